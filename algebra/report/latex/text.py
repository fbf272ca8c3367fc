"""Users' text as LaTeX. The result is ASCII, and shows the text; it never acts as markup."""

import re
import unicodedata
from itertools import pairwise

from algebra.sectors.text import latex_text

LONGEST_WORD = 14
_SIGNS = frozenset("=≠≥≤+−±")

_TEXT = {
    **{special: "\\" + special for special in "&%#$_{}"},
    **{plain: plain for plain in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "\u00a0": "~",
    "\u00ad": r"\-",
    "ß": r"\ss{}",
    **dict(zip("‘’“”‐‑", ("`{}", "'{}", "``{}", "''{}", "-", "-"), strict=True)),
    **{
        character: rf"\{command}{{}}"
        for character, command in re.findall(
            r"(\S)(\w+)",
            "æae ÆAE œoe ŒOE øo ØO łl ŁL ıi ðdh ÐDH þth ÞTH đdj ĐDJ ŋng §S ¶P £pounds …ldots "
            "–textendash —textemdash «guillemotleft »guillemotright „quotedblbase ©copyright "
            "¿textquestiondown ¡textexclamdown °textdegree †textdagger ‡textdaggerdbl €texteuro",
        )
    },
}
_MORE_ACCENTS = {"\u0306": "u", "\u030a": "r", "\u030b": "H", "\u0328": "k", "\u0323": "d"}
MATH = {
    character: rf"\{command}"
    for character, command in re.findall(
        r"(\S)([a-zA-Z]\S*)",
        "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
        "λlambda μmu µmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi "
        "ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega "
        "±pm ∓mp ×times ·cdot ⋅cdot ÷div ∘circ ⊗otimes ⊕oplus ∗ast ≤leq ≥geq ≠neq ≈approx ≃simeq "
        "≅cong ∼sim ≡equiv ∝propto ≪ll ≫gg →rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow "
        "⇔Leftrightarrow ↦mapsto ↑uparrow ↓downarrow ∞infty √surd ∑Sigma ∏Pi ∫smallint ∂partial "
        "∇nabla ∈in ∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ∀forall ∃exists ¬neg ∧wedge ∨vee "
        "⟨langle ⟩rangle 〈langle 〉rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert ⊥perp ∥parallel "
        "⋯cdots •bullet ●bullet ○circ ℏhbar ħhbar ℓell ✓checkmark ℕmathbb{N} ℤmathbb{Z} "
        "ℚmathbb{Q} ℝmathbb{R} ℂmathbb{C}",
    )
} | {
    "−": "-",
    "′": r"{}^{\prime}",
    "⁄": "/",
    # The Greek letters that look like Latin ones have no commands.
    **{g: rf"\mathrm{{{l}}}" for g, l in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)},
}
_GREEK_ACCENTS = {"\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}


def text(value: object) -> str:
    r"""
    >>> print(text("Q† & 5% of Λ, Erdős"))
    Q$^{\dagger}$ \& 5\% of $\Lambda$, Erd\H{o}s
    """
    words = re.split(r"[^\S\u00a0]+", unicodedata.normalize("NFC", str(value)).strip())
    pieces = [_word(words[0])]
    for before, word in pairwise(words):  # A line should not end inside "k = 2".
        pieces.append(r"\nolinebreak[3] " * (word in _SIGNS or before in _SIGNS) or " ")
        pieces.append(_word(word))
    return "".join(pieces)


def relations(sentence: str) -> str:
    """One of our own sentences, with the signs that the terminal has to spell out."""
    for typed, sign in ((">=", "≥"), ("!=", "≠"), ("...", "…"), (" - ", " − ")):
        sentence = sentence.replace(typed, sign)
    return text(re.sub(r"\bL ([=≥]) ", "L\u00a0\\1\u00a0", sentence))


def _word(word: str) -> str:
    pieces = []
    for position, character in enumerate(word):
        previous = word[position - 1] if position else ""
        if len(word) > LONGEST_WORD and position and not script_of(character):
            if previous in "_/.,:-" and not character.isdigit():
                pieces.append(r"\allowbreak{}")
            elif position % 6 == 0:
                pieces.append(r"\penalty9000{}")
        if character == previous and character in "-<>,'":  # TeX would join the two.
            pieces.append(r"\kern0pt{}")
        is_adjoint = character == "†" and (previous.isalnum() or previous in tuple(")]₊₋"))
        pieces.append(r"$^{\dagger}$" if is_adjoint else _character(character))
    return "".join(pieces)


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in MATH:
        return f"${MATH[character]}$"
    parts = unicodedata.normalize("NFKD", character)
    if script := script_of(character):
        return rf"\text{script}script{{{text(parts)}}}"
    if len(parts) == 2 and parts[0].isascii() and parts[1] in _MORE_ACCENTS:
        return rf"\{_MORE_ACCENTS[parts[1]]}{{{text(parts[0])}}}"
    if len(parts) == 2 and parts[0] in MATH and parts[1] in _GREEK_ACCENTS:
        return rf"$\{_GREEK_ACCENTS[parts[1]]}{{{MATH[parts[0]]}}}$"
    if unicodedata.decomposition(character).startswith("<") and parts.strip():  # ½, ﬁ, 𝒩
        return text(parts)
    return latex_text(character)


def script_of(character: str) -> str:
    """ "sub" or "super" for characters such as ₊ and ², else ""."""
    kind = unicodedata.decomposition(character).partition(" ")[0]
    return kind.strip("<>") if kind in ("<sub>", "<super>") else ""
