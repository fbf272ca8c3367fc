from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, fmpq
from sympy import Float, Matrix, Rational, Symbol, cos, pi, sin, sqrt

from algebra import Chain, InputError, Sizes, exact, numerical

t = Symbol("t")
ring = Chain("periodic")


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        ((1, 2), [1, 2]),
        (np.array([[1, 2]]), Matrix([[1, 2]])),
        ({"b": 1, "a": range(2)}, {"a": [0, 1], "b": 1}),
        (fmpq(1, 3), Fraction(1, 3)),
        ((1 + sqrt(3)) ** 2, 4 + 2 * sqrt(3)),
        (cos(t) ** 2 + sin(t) ** 2, 1),
        ({(1 + sqrt(2)) ** 2, 0}, {0, 3 + 2 * sqrt(2)}),
        (ring.cd(1) * ring.c(1), ring.n(1)),
        ({(1 + sqrt(2)) ** 2: None}, {3 + 2 * sqrt(2): None}),
    ],
)
def test_equal_values_in_different_forms(found, expected):
    assert exact(found, expected, sizes=4).status == "checked"


@pytest.mark.parametrize(
    ("found", "expected", "message"),
    [
        ([1, 2], [1, 3], "at [1], found 2, expected 3"),
        ([1], [1, 2], "at [1], found nothing, expected 2"),
        ({4: {"G": 8}}, {4: {}}, "at 4, G, found 8, expected nothing"),
        ({"b", "a"}, {"a"}, "found {a, b}, expected {a}"),
        (1 + Rational(1, 10**40), 1, "expected 1"),
        ({4: 8}, {6: 8}, "at 4, found 8, expected nothing"),
        ({(), (1,)}, {(1,), (1, 2)}, "found {(), (1,)}"),
        (True, False, "found True"),
        (10**5000, 1, "too many digits"),
        (ring.n(1), ring.n(2), "found n(1)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_first_difference_is_named(found, expected, message):
    evidence = exact(found, expected, sizes=[2])
    assert not evidence and evidence.status == "refuted"
    assert message in str(evidence)


@pytest.mark.parametrize(
    "value", [1.0, 1j, Float(1), np.float64(1), mpmath.mpf(1), {1.0}, {0.5: 1}]
)
def test_floats_are_not_exact(value):
    with pytest.raises(InputError, match="got a floating-point number"):
        exact(value, value)


@pytest.mark.parametrize(
    ("found", "expected", "options", "message"),
    [
        ([], [], {}, "nothing to check"),
        ({4: []}, {4: []}, {}, "nothing to check"),
        (1, 1, {"sizes": []}, "sizes is empty"),
        (1, 1, {"sizes": Sizes(2)}, "must be a finite list"),
        (1, 1, {"sizes": [0]}, "positive integer"),
        ([1], 1, {}, "cannot compare a sequence with a value"),
        ("1", 1, {}, "cannot compare text with a value"),
        (None, 4, {}, "cannot compare None with a value"),
        ([[1]], [None], {}, "cannot compare a sequence with None"),
        (True, 4, {}, "cannot compare a truth value with a value"),
        (lambda: 4, 4, {}, "cannot compare a function with a value"),
        (Rational(0, 1) / 0, 4, {}, "an undefined value"),
        ({"4": 8, 6: 1}, {4: 8, 6: 1}, {}, "cannot compare keys, text with a value"),
        ({("4", 1): 8}, {(4, 1): 8}, {}, "cannot compare keys, a sequence of"),
        ({(4,): 8}, {4: 8}, {}, "cannot compare keys, a sequence of"),
        ({"4"}, {4}, {}, "cannot compare members, text with a value"),
        (ring.n(1), ring.n(2), {}, "needs sizes="),
        (1, 1, {"method": 3}, "method must be a sentence"),
        (1, 1, {"exhibits": ["table"]}, "a Table, a Plot or a Diagram"),
    ],
)
def test_bad_input(found, expected, options, message):
    with pytest.raises(InputError, match=message):
        exact(found, expected, **options)


def test_the_tolerance_is_absolute_and_the_largest_deviation_is_kept():
    evidence = numerical([1000.25, 1j], [1000, 1j + 0.125], tolerance=0.25)
    assert (evidence.status, evidence.deviation) == ("numerical", 0.25)
    assert numerical(1000.25, 1000, tolerance=0.24).status == "refuted"
    assert numerical([1], [1, 2], tolerance=10).status == "refuted"


def test_no_rounding_hides_a_difference():
    assert not numerical(pi, float(pi), tolerance=1e-25)
    assert not numerical(10**100 + sqrt(2), 10**100, tolerance=1)
    with mpmath.workdps(40):
        close = +mpmath.pi
    assert numerical(close, pi, tolerance=1e-38)
    assert not numerical(close, pi, tolerance=1e-45)


def test_a_ball_must_lie_within_the_tolerance():
    assert numerical(arb(1, 1e-9), 1, tolerance=1e-6)
    with pytest.raises(InputError, match="error bounds are too wide"):
        numerical(arb(1, 1e-3), 1, tolerance=1e-6)


@pytest.mark.parametrize(
    ("found", "tolerance", "message"),
    [
        (float("nan"), 1, "neither confirms nor refutes"),
        (float("inf"), 1, "neither confirms nor refutes"),
        (t, 1, "compares numbers, not t"),
        (None, 1, "compares numbers"),
        (0, 0, "must be a positive number"),
        (0, float("inf"), "must be a positive number"),
    ],
)
def test_bad_numbers(found, tolerance, message):
    with pytest.raises(InputError, match=message):
        numerical(found, 0, tolerance=tolerance)
