from itertools import permutations

import pytest
from sympy import I, Rational, Symbol, cos, cosh, exp, pi, sin, sinh, sqrt, symbols

from algebra.discovery.field import Field, readable

g, t = symbols("g t", real=True)


@pytest.mark.parametrize(
    ("terms"),
    [
        (cos(t) ** 2, sin(t) ** 2, Rational(-1)),
        (exp(I * t / 2) * (exp(I * t / 2) + 1), -exp(I * t), -exp(I * t / 2)),
        ((sqrt(g) + 1) ** 2, -g - 1, -2 * sqrt(g)),
        ((sqrt(1 + g) + 1) ** 2, -g - 2, -2 * sqrt(1 + g)),
        (g * exp(I * pi / 4), -g / sqrt(2), -I * g / sqrt(2)),
        ((sqrt(2) + sqrt(3)) ** 2, -2 * sqrt(6), Rational(-5)),
    ],
    ids=str,
)
def test_hidden_zeros_are_zero_and_nothing_else_is(terms):
    field = Field(terms)
    first, second, third = map(field.element, terms)
    assert not first + second + third
    assert first + second


@pytest.mark.parametrize("number", [Rational(3), I, sqrt(2) + I, 2 ** Rational(1, 3)], ids=str)
def test_quotients_agree_with_floating_point(number):
    values = [g + number, number * g**2 - t, 1 / (t - number * g)]
    field, point = Field(values), {g: 0.3, t: 1.7}
    for x, y, z in permutations(values):
        element = (field.element(x) - field.element(y)) / field.element(z)
        found = complex(field.expression(element).subs(point))
        assert found == pytest.approx(complex(((x - y) / z).subs(point)))


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ((exp(2 * I * t) + 1) * exp(-I * t) / 2, cos(t)),
        ((exp(2 * t) - 1) / (exp(2 * t) + 1), sinh(t) / cosh(t)),
        ((g**2 - 1) / (g - 1), g + 1),
        (exp(I * t), exp(I * t)),
        (sin(2 * t) / sin(t), 2 * cos(t)),
        (Symbol("q") ** -2, Symbol("q") ** -2),
    ],
    ids=str,
)
def test_readable(value, expected):
    assert readable(value) == expected
