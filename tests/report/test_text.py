import pytest

from algebra.report.latex.names import math_name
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


@pytest.mark.parametrize("name", ["Q", r"H_{\mathrm{ap}}", "S_+^2", r"\hat{a}_1 b_2", r"\{a\}"])
def test_a_name_is_latex(name):
    assert math_name(name) == name


@pytest.mark.parametrize("name", ["a_b_c", "50%", "a&b", "{a", "a}", "a_", "a^b^c", "a\\", "x$"])
def test_a_name_that_is_not_latex_is_text(name):
    assert math_name(name) == rf"\textup{{{text(name)}}}"
