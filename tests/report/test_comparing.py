import pytest

from algebra.report.latex.formulas.comparing import excerpt

LONG = [f"x_{{{k}}} y_{{{k}}}" for k in range(100)]


@pytest.mark.parametrize(
    ("formula", "rival", "marked"),
    [
        (r"A = \left(-1\right)^{L/2} B C", "A = B C", r"A = \changed{\left(-1\right)^{L/2}} B C"),
        ("A = B C", r"A = \left(-1\right)^{L/2} B C", "A = B C"),
        (r"A \left(b + c\right)", r"A \left(b + d\right)", r"A \left(b + \changed{c}\right)"),
        ("z_{1}^{2} = 1", "z_{1}^{3} = 1", r"\changed{z_{1}^{2}} = 1"),
        ("f(x,y) + 1", "f(x,z) + 1", r"\changed{f(x,y)} + 1"),
        (r"\left(a\right)^{2} b", r"\left(a\right)^{3} b", r"\left(a\right)^{\changed{2}} b"),
        ("A = B", "x y z + w", "A = B"),
    ],
)
def test_what_differs_is_marked(formula, rival, marked):
    assert excerpt(formula, None, rival) == marked


@pytest.mark.parametrize("form", ["{} = 0", r"Q = \sum_{{j}} \left({}\right)"])
def test_a_long_formula_keeps_its_start_and_the_sign_that_differs(form):
    printed = form.format(" + ".join(LONG))
    shown = excerpt(printed.replace("+ x_{70}", "- x_{70}"), 50, printed)
    assert r"\cdots \mathbin{\changed{-}} x_{70} y_{70} + \cdots" in shown
    assert "x_{0}" in shown and "x_{30}" not in shown


def test_both_sides_and_both_arguments_stay():
    total = " + ".join(LONG)
    shown = excerpt(rf"\left[{total}, B\right] = - C + {total}", 60)
    assert r"\cdots, B\right] = - C + x_{0}" in shown and shown.endswith(r"\cdots")
