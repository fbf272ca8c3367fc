"""The names of operators and symbols, made safe for a formula."""

import re
import unicodedata
from itertools import groupby

from algebra.report.latex.text import MATH, script_of, text

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)


def math_name(name: str) -> str:
    r"""A name is LaTeX. One that TeX would reject, or that would end the formula, is set as text.

    >>> print(math_name("Γ₊"), math_name("hop_left_2"))
    \Gamma _{+} \textup{hop\_left\_2}
    """
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if re.fullmatch(r"\$[^$]+\$", name):
        name = name[1:-1]
    latex = "".join(_run(script, "".join(run)) for script, run in groupby(name, script_of))
    # define("H_hop", ...) means the whole word as the subscript.
    latex = re.sub(r"(?<!\\)_([a-zA-Z0-9]{2,})$", r"_{\\mathrm{\1}}", latex)
    is_identifier = name.isidentifier() and name.count("_") > 1
    return (
        latex.strip()
        if _is_well_formed(latex) and not is_identifier
        else rf"\textup{{{text(name)}}}"
    )


def commands_in(latex: str) -> set[str]:
    return set(re.findall(r"\\([a-zA-Z]+)", latex))


def _run(script: str, characters: str) -> str:
    if script:
        plain = _run("", unicodedata.normalize("NFKD", characters))
        return f"{'_' if script == 'sub' else '^'}{{{plain}}}"
    return "".join(map(_character, characters))


def _character(character: str) -> str:
    if character.isascii() and character.isprintable():
        return character
    if character == "†":
        return r"^{\dagger}"
    return MATH[character] + " " if character in MATH else rf"{{\textup{{{text(character)}}}}}"


def _is_well_formed(latex: str) -> bool:
    """Whether the braces balance, and no symbol has two subscripts or two superscripts."""
    tokens = [token for token in _TOKEN.findall(latex) if token != " "]
    scripts: list[set[str]] = [set()]  # those of the last symbol, at each depth of braces
    for previous, token in zip(["", *tokens], tokens, strict=False):
        awaited = previous in ("_", "^")
        if token in ("%", "#", "&", "$", "\\", "\\\\") or (awaited and token in ("_", "^", "}")):
            return False
        if token in ("_", "^"):
            if token in scripts[-1]:
                return False
            scripts[-1].add(token)
        elif token == "}":
            scripts.pop()
            if not scripts:
                return False
        else:
            if not awaited and not (token == "{" and previous.startswith("\\")):
                scripts[-1] = set()
            if token == "{":
                scripts.append(set())
    return len(scripts) == 1 and tokens[-1:] not in ([], ["_"], ["^"])
