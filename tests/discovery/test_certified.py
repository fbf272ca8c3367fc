"""An empty or complete list is certain, or there is an error."""

import pytest
from sympy import (
    Abs,
    I,
    Rational,
    Sum,
    Symbol,
    atan,
    conjugate,
    cos,
    im,
    log,
    pi,
    re,
    sin,
    sqrt,
    symbols,
)

from algebra import Chain, L, UndecidedError, conserved_charges, indices, solve_for

(j,) = indices("j")
ring = Chain("periodic")
X, Y, Z = ring.X, ring.Y, ring.Z
a, b, q = symbols("a b q")
t = Symbol("t", real=True)
QUARTER = atan(Rational(1, 2)) + atan(Rational(1, 3))  # pi/4, by a relation that we do not know
EQUAL = [
    (Abs(q) ** 2, q * conjugate(q)),
    (log(4), 2 * log(2)),
    (re(q) ** 2 + im(q) ** 2, Abs(q) ** 2),
    (1 / (sqrt(1 + t**2) + t), sqrt(1 + t**2) - t),
]


def xyz(x, y):
    return Sum(x * X(j) * X(j + 1) + y * Y(j) * Y(j + 1) + Z(j) * Z(j + 1), (j, 1, L))


def test_real_and_imaginary_parts_of_a_parameter():
    found = solve_for(re(q) * X(1) + im(q) * Y(1), a * ring.c(1) + q * ring.cd(1), [a])
    assert found == [{a: conjugate(q)}]


@pytest.mark.parametrize(("x", "y"), EQUAL, ids=str)
def test_related_coefficients(x, y):
    assert solve_for(x * X(1) + Z(1), a * (y * X(1) + Z(1)), [a]) == [{a: 1}]
    assert solve_for(x * X(1) + 2 * Z(1), a * (y * X(1) + Z(1)), [a]) == []
    squares = solve_for(x * X(1) + Z(1), a**2 * y * X(1) + a * b * Z(1), [a, b])
    assert squares == [{a: -1, b: -1}, {a: 1, b: 1}]
    assert conserved_charges(xyz(x, y), 1) == [Sum(Z(j), (j, 1, L))]
    assert conserved_charges(xyz(x, 2 * y), 1) == []


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [(QUARTER, pi / 4, "cannot decide whether the"), (Abs(t), t, "may vanish on a whole region")],
    ids=str,
)
def test_a_doubtful_pivot_is_an_error(x, y, message):
    with pytest.raises(UndecidedError, match=message):
        solve_for(x * X(1) + Z(1), a * (y * X(1) + Z(1)), [a])
    with pytest.raises(UndecidedError, match=message):
        conserved_charges(xyz(x, y), 1)


def test_a_groebner_basis_does_not_divide_by_a_hidden_zero():
    with pytest.raises(UndecidedError, match="cannot decide whether the"):
        solve_for(a**2 * X(1) + a**3 * Z(1), QUARTER**2 * X(1) + (pi / 4) ** 3 * Z(1), [a])


@pytest.mark.parametrize(("x", "y"), [(cos(t), sin(t)), (I, q)], ids=str)
def test_every_branch_over_algebraic_numbers_and_symbols(x, y):
    found = solve_for((a**2 + b**2 - x**2 - y**2) * X(1) + a * b * Z(1), x * y * Z(1), [a, b])
    assert {(s[a], s[b]) for s in found} == {(x, y), (y, x), (-x, -y), (-y, -x)}
