"""Users' text as LaTeX. The result is ASCII and needs no package; it never acts as markup."""

import re
import unicodedata
from collections.abc import Callable


def _by_character(table: str) -> list[tuple[str, str]]:
    return [(entry[0], "\\" + entry[1:]) for entry in table.split()]


MATH = dict(
    _by_character(
        "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
        "λlambda μmu µmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi "
        "ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega "
        "±pm ∓mp ×times ·cdot ⋅cdot ÷div ∘circ ⊗otimes ⊕oplus ∗ast ≤leq ≥geq ≠neq ≈approx ≃simeq "
        "≅cong ∼sim ≡equiv ∝propto ≪ll ≫gg →rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow "
        "⇔Leftrightarrow ↦mapsto ↑uparrow ↓downarrow ∞infty √surd ∑Sigma ∏Pi ∫smallint ∂partial "
        "∇nabla ∈in ∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ∀forall ∃exists ¬neg ∧wedge ∨vee "
        "⟨langle ⟩rangle 〈langle 〉rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert ⊥perp ∥parallel "
        "⋯cdots •bullet ●bullet ○circ ℏhbar ħhbar ℓell ✓surd ℕmathbf{N} ℤmathbf{Z} ℚmathbf{Q} "
        "ℝmathbf{R} ℂmathbf{C} ɛvarepsilon"
    )
) | {
    "−": "-",
    "′": r"{}^{\prime}",
    "⁄": "/",
    # The Greek letters that look like Latin ones have no commands.
    **{g: rf"\mathrm{{{l}}}" for g, l in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)},
}
_TEXT = {
    **{special: "\\" + special for special in "&%#$_{}"},
    **{
        character: command + "{}"
        for character, command in _by_character(
            "\\textbackslash ^textasciicircum ~textasciitilde <textless >textgreater |textbar "
            "`textasciigrave ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi §S ¶P £pounds …ldots –textendash "
            "—textemdash ©copyright ¿textquestiondown ¡textexclamdown °textdegree †textdagger "
            "‡textdaggerdbl €texteuro"
        )
    },
    # LaTeX's default font encoding lacks these.
    **{
        character: rf"\UseTextSymbol{{T1}}{{{command}}}"
        for character, command in _by_character(
            '"textquotedbl ðdh ÐDH þth ÞTH đdj ĐDJ ŋng «guillemotleft »guillemotright „quotedblbase'
        )
    },
    **dict(zip("‘’“”‐‑", ("`{}", "'{}", "``{}", "''{}", "-", "-"), strict=True)),
    "\u00a0": "~",
    "\u202f": r"\,",
    "\u00ad": r"\-",
}
_ACCENTS = dict(
    _by_character(
        "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv "
        "\u0323d \u0327c \u0328UseTextAccent{T1}{\\k}"
    )
)
_GREEK_ACCENTS = dict(_by_character("\u0301acute \u0302hat \u0303tilde \u0304bar"))
_LIGATURE = re.compile(r"--|,,|''|[!?][‘“]")


def printable(text: str, available: Callable[[str], bool] = lambda character: True) -> str:
    """The text, with the code of each character that cannot be shown."""
    return "".join(c if c.isprintable() and available(c) else _code(c) for c in text)


def latex_text(text: str) -> str:
    r"""
    >>> print(latex_text("Q† & 5% of Λ, Erdős"))
    Q$^{\dagger}$ \& 5\% of $\Lambda$, Erd\H{o}s
    """
    return "".join(latex_characters(unicodedata.normalize("NFC", text)))


def latex_characters(text: str) -> list[str]:
    """The LaTeX of each character."""
    pieces = []
    for previous, character in zip(" " + text, text, strict=False):
        is_adjoint = character == "†" and (previous.isalnum() or previous in ")]₊₋")
        apart = r"\kern0pt{}" * bool(_LIGATURE.fullmatch(previous + character))
        pieces.append(r"$^{\dagger}$" if is_adjoint else apart + _character(character))
    return pieces


def script_of(character: str) -> str:
    """ "sub" or "super" for characters such as ₊ and ², else ""."""
    kind = unicodedata.decomposition(character).partition(" ")[0]
    return kind.strip("<>") if kind in ("<sub>", "<super>") else ""


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in MATH:
        return f"${MATH[character]}$"
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFKD", character)
    if script := script_of(character):
        return rf"\text{script}script{{{latex_text(parts)}}}"
    if len(parts) == 2 and parts[0].isascii() and parts[0].isalpha() and parts[1] in _ACCENTS:
        return f"{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    if len(parts) == 2 and parts[0] in MATH and parts[1] in _GREEK_ACCENTS:
        return f"${_GREEK_ACCENTS[parts[1]]}{{{MATH[parts[0]]}}}$"
    if unicodedata.decomposition(character).startswith("<") and parts.strip():  # ½, ﬁ, 𝒩
        return latex_text(parts)
    return _code(character)


def _code(character: str) -> str:
    return f"[U+{ord(character):04X}]"
