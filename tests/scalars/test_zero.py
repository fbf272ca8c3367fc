import pytest
from sympy import (
    Abs,
    Function,
    GoldenRatio,
    I,
    IndexedBase,
    Rational,
    Symbol,
    conjugate,
    cos,
    cosh,
    exp,
    im,
    log,
    pi,
    re,
    sin,
    sinh,
    sqrt,
    symbols,
    tan,
)

from algebra import InputError
from algebra.scalars.monomials import weight_of
from algebra.scalars.zero import is_independent, is_zero

g, q = symbols("g q")
s, t = symbols("s t", real=True)
m = Symbol("m", integer=True)
f, J = Function("f"), IndexedBase("J")

ZEROS = [
    1 / (q - 1) - 1 / (q + 1) - 2 / (q**2 - 1),
    sin(s + t) - sin(s) * cos(t) - cos(s) * sin(t),
    tan(t / 2) - sin(t) / (1 + cos(t)),
    cosh(g) ** 2 - sinh(g) ** 2 - 1,
    (sqrt(q) + 1 / sqrt(q)) ** 2 - q - 1 / q - 2,
    1 / (sqrt(1 + t**2) + t) - sqrt(1 + t**2) + t,
    sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)),
    exp(I * pi / 4) * sqrt(2) - 1 - I,
    cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
    sin(pi / 5) * sin(2 * pi / 5) - sqrt(5) / 4,
    sum(1 / sin(pi * k / 7) ** 2 for k in range(1, 7)) - 16,
    GoldenRatio**2 - GoldenRatio - 1,
    Abs(g) ** 2 - g * conjugate(g),
    re(g) + I * im(g) - g,
    log(6) - log(2) - log(3),
    6**g - 2**g * 3**g,
    4**g - 2 ** (2 * g) + 12**t - 4**t * 3**t,
    I**g - (-1) ** (g / 2),
    1 / (q - 1) + 1 / (q**2 - 1) + 1 / (q**2 - q) - (q**2 + 3 * q + 1) / (q**3 - q),
    (q + 1) / (1 / (q - 1) + 1 / (q**2 - 1) + 1 / (q**2 - q))
    - (q + 1) * (q**3 - q) / (q**2 + 3 * q + 1),
    1 / (1 + sqrt(1 + 1 / g)) - g * (sqrt(1 + 1 / g) - 1),
    (cube_root := (1 + 1 / g) ** Rational(1, 3)) ** 2 + cube_root + 1 - 1 / (g * (cube_root - 1)),
    exp(-2 * I * pi / 5) + exp(2 * I * pi / 5) - 1 / GoldenRatio,
]


@pytest.mark.parametrize("scalar", ZEROS, ids=str)
def test_zeros_and_their_neighbours(scalar):
    assert is_zero(weight_of(scalar))
    # With a symbol in it, no minimal polynomial can stand in for the tower.
    assert is_zero(weight_of(scalar * Symbol("x")))
    assert not is_zero(weight_of(scalar + Rational(1, 10**60)))


@pytest.mark.parametrize(
    "scalar",
    [
        g - conjugate(g),
        sqrt(g**2) - g,
        Abs(t) - t,
        sqrt(g * q) - sqrt(g) * sqrt(q),
        (-1) ** m - 1,
        sqrt(2) + sqrt(3) + sqrt(5 + 2 * sqrt(6)),
        exp(I * pi / 4) * sqrt(2) - 1 + I,
        (-8) ** Rational(1, 3) + 2,
        exp(pi * sqrt(163)) - 640320**3 - 744,
        f(1) - f(2),
        J[1] * cos(t) - J[2],
    ],
    ids=str,
)
def test_not_zero(scalar):
    assert not is_zero(weight_of(scalar))


def test_what_is_declared_about_a_symbol_counts():
    naught, prime = Symbol("naught", zero=True), Symbol("prime", prime=True)
    assert is_independent(*weight_of(I * g / q**2))
    assert not any(is_independent(*weight_of(symbol)) for symbol in (naught, prime, tan(t)))


@pytest.mark.parametrize(
    "hidden", [cos(t) ** 2 + sin(t) ** 2 - 1, sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3)]
)
def test_a_denominator_that_is_zero(hidden):
    with pytest.raises(InputError, match=r"denominator .* is zero"):
        is_zero(weight_of(1 / hidden + 1))
