"""Running text: escaped, and with the places where a line may end."""

import re
import unicodedata
from itertools import pairwise

from algebra.escaping import latex_characters, script_of

LONGEST_WORD = 14
_SIGNS = frozenset("=≠≥≤+−±")
_PROGRESSION = re.compile(r"(\d+, ){2,3}…(, \d+)?")
_IN_PAIR = re.compile(r"\(\w{1,3},")  # as in "(2, 0)"


def text(value: object) -> str:
    r"""
    >>> print(text("5%  at\nk = 2"))
    5\% at k\nolinebreak[3] =\nolinebreak[3] 2
    """
    words = re.split(r"[^\S\u00a0\u202f]+", unicodedata.normalize("NFC", str(value)).strip())
    pieces = [_word(words[0])]
    for before, word in pairwise(words):
        is_tied = word in _SIGNS or before in _SIGNS or bool(_IN_PAIR.fullmatch(before))
        pieces.append(r"\nolinebreak[3] " if is_tied else " ")
        pieces.append(_word(word))
    return "".join(pieces)


def relations(sentence: str) -> str:
    """One of our own sentences, with the signs that the terminal has to spell out."""
    for typed, sign in ((">=", "≥"), ("!=", "≠"), ("...", "…"), (" - ", " − ")):
        sentence = sentence.replace(typed, sign)
    sentence = _PROGRESSION.sub(lambda found: found[0].replace(" ", "\u202f"), sentence)
    return text(re.sub(r"\bL ([=≥]) ", "L\u00a0\\1\u00a0", sentence))


def clipped(words: str, longest: int) -> str:
    return words[:longest] + " […]" * (len(words) > longest)


def _word(word: str) -> str:
    pieces = []
    for position, latex in enumerate(latex_characters(word)):
        if len(word) > LONGEST_WORD and position and not script_of(word[position]):
            if word[position - 1] in "_/.,:-" and word[position] not in "0123456789\u202f":
                pieces.append(r"\allowbreak{}")
            elif position % 6 == 0:
                pieces.append(r"\penalty9000{}")
        pieces.append(latex)
    return "".join(pieces)
