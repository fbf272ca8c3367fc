import random
import shutil
from importlib.resources import files

import pytest

from algebra.escaping import latex_text
from algebra.report.latex.engine import compile_tex
from algebra.report.latex.formulas.names import math_name
from algebra.report.latex.text import text


@pytest.mark.parametrize(
    ("given", "latex"),
    [
        (r"_%&#$\input{x}", r"\_\%\&\#\$\textbackslash{}input\{x\}"),
        ("a\n\nb\tc", "a b c"),
        ("--slow", r"-\kern0pt{}-slow"),
        ("e\u0301 Ł", r"\'{e} \L{}"),
        ("z⁻²", r"z\textsuperscript{$-$}\textsuperscript{2}"),
        ("量\x00", "[U+91CF][U+0000]"),
        ("", ""),
    ],
)
def test_text_stays_text(given, latex):
    assert text(given) == latex


@pytest.mark.parametrize(
    "name", ["Q", r"H_{\mathrm{ap}}", "S_{+}^{2}", r"\hat{a}_{1}\mu b", r"\{a\}"]
)
def test_a_name_is_latex(name):
    assert math_name(name) == name


@pytest.mark.parametrize(
    "name",
    ["a_b_c", "50%", "a&b", "{a", "a}", "a_", "a^b^c", "a\\", "x$", r"\H", r"\c", "S^+'", r"\hat"],
)
def test_a_name_that_is_not_latex_is_text(name):
    assert math_name(name) == rf"\textup{{{latex_text(name)}}}"


def test_a_command_that_is_no_mathematics_is_never_run():
    assert math_name(r"\input{x}") == r"{\spelled{input}}{x}"
    assert math_name(r"A_{\text{\par 5%}}") == r"A_{{\textup{\textbackslash{}par 5\%}}}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX")
def test_any_name_compiles():
    pieces = r"""a H 2 + ' ^ ^ _ _ { { } } ( [ ] \hat \frac \mathrm \sqrt \alpha \H \c \par \end
        \bigstar \neq \rm \, \{ \text{b_} \left \dagger \sin \' \bar \operatorname
        † ₊ ² Γ é ′ ≠ ℤ " ~"""
    choose = random.Random(0)
    names = {" ".join(choose.choices(pieces.split(), k=choose.randint(1, 6))) for _ in range(9000)}
    formulas = {math_name(name) for name in names}
    formulas = {latex for latex in formulas if not latex.startswith(r"\textup")}
    assert len(formulas) > 1000
    preamble = files("algebra.report.latex.pages").joinpath("preamble.tex").read_text()
    body = "\n\n".join(f"${latex}$" for latex in sorted(formulas))
    source = rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    compiled = compile_tex(source, "pdflatex")
    assert compiled.pdf, compiled.first_error
