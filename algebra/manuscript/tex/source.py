"""From the bytes of a file to TeX's tokens."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from algebra.errors import InputError

PARAGRAPH = r"\par"
_COMMENT = re.compile(r"%[%\s]*chainproof\s*:([^\n]*)", re.IGNORECASE)
_TOKEN = r"\\[%s]+|\\.|%%[^\n]*|[ \t\n]+|."
_TOKENS = {
    at: re.compile(_TOKEN % f"a-zA-Z{'@' * at}", re.DOTALL)  # \makeatletter makes @ a letter
    for at in (False, True)
}


class Place(NamedTuple):
    file: str  # relative to the main file's folder
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Token(NamedTuple):
    """A character or a command. `order` counts the tokens that were read from files before it."""

    text: str
    place: Place
    order: int = 0


def is_command(text: str) -> bool:
    return len(text) > 1 and text[0] == "\\"


def spelled(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens)


class Source:
    """One text, read a token at a time, since what was read decides how the rest is."""

    def __init__(self, text: str, place: Place, path: Path | None = None) -> None:
        self.text, self.place, self.path = text, place, path
        self.folder = path and path.parent  # where its own inputs are looked for first
        self.position = 0
        self.skips_space = self.starts_line = True

    def next(self, at_is_letter: bool) -> tuple[str, Place] | None:
        """The next token. Of comments, only those for chainproof are kept, with their %."""
        while found := _TOKENS[at_is_letter].match(self.text, self.position):
            text, place = found[0], self.place
            self.skip_to(found.end())
            if text[0] == "%":
                self.skip_to(self.position + 1)
                self.skips_space = self.starts_line = True
                if comment := _COMMENT.match(text):
                    return "%" + re.split(r"(?<!\\)%", comment[1])[0], place
            elif text[0] in " \t\n":
                if text.count("\n") + self.starts_line > 1:
                    return PARAGRAPH, place
                if not self.skips_space:
                    return " ", place
            else:
                self.skips_space, self.starts_line = is_command(text) and text[1].isalpha(), False
                return ("\\ " if text in ("\\\n", "\\\t") else text), place
        return None

    def skip_to(self, position: int) -> None:
        if lines := self.text.count("\n", self.position, position):
            self.place = Place(self.place.file, self.place.line + lines)
        self.position = position

    def skip(self, pattern: str) -> None:
        """Step over verbatim text."""
        if found := re.compile(pattern, re.DOTALL).match(self.text, self.position):
            self.skip_to(found.end())
            self.skips_space = False

    def end_with_this_line(self) -> None:
        self.text = self.text[: self.position] + self.text[self.position :].partition("\n")[0]


def text_of(path: Path) -> str:
    """With Unix line ends. Decoded by its byte-order mark, else as UTF-8, else as Latin-1."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the manuscript {path}: {error.strerror}") from None
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = content.decode("utf-32", "replace")
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", "replace")
    else:
        # Line by line, since a manuscript with several authors often mixes the two.
        lines = content.removeprefix(codecs.BOM_UTF8).splitlines()
        text = "\n".join(map(_decoded_line, lines))
    if "\0" in text or text.startswith("%PDF-"):
        raise InputError(f"{path} is not LaTeX source in UTF-8 or Latin-1; give the .tex file")
    return re.sub(r"\r\n?", "\n", text)


def _decoded_line(line: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):  # cp1252 is what Windows means by Latin-1.
        try:
            return line.decode(encoding)
        except UnicodeDecodeError:
            continue
    return line.decode("latin-1")
