import pytest
from sympy import CRootOf, GoldenRatio, I, Rational, Symbol, cbrt, cos, exp, pi, sqrt

from algebra import InputError, LimitError
from algebra.spectra.fields import field_of

x = Symbol("x")


@pytest.mark.parametrize(
    ("numbers", "degree"),
    [
        ([Rational(2, 3)], 1),
        ([sqrt(2), sqrt(3), sqrt(6) / 5], 4),
        ([GoldenRatio, sqrt(5), cos(pi / 5)], 2),
        ([exp(2 * pi * I / 3), I, sqrt(3)], 4),
        ([cbrt(2), cbrt(2) * exp(2 * pi * I / 3)], 6),
        ([1 / (3 + sqrt(2)), sqrt(2)], 2),
        ([CRootOf(x**5 - x - 1, 0)], 5),
    ],
)
def test_each_element_has_the_value_of_its_number(numbers, degree):
    field, elements = field_of(numbers)
    assert field.degree == degree
    generator = complex(field.conjugates()[0])
    values = [sum(float(q) * generator**k for k, q in enumerate(e.coeffs())) for e in elements]
    assert values == pytest.approx([complex(number) for number in numbers])


def test_transcendental_numbers_are_refused():
    with pytest.raises(InputError, match=r"exp\(I\) is not known to be an algebraic number"):
        field_of([exp(I)])


@pytest.mark.parametrize(
    "numbers",
    [[exp(2 * pi * I / 101)], [cos(pi / 100003)], [sqrt(p) for p in (2, 3, 5, 7, 11, 13, 17)]],
)
def test_a_large_field_is_refused(numbers):
    with pytest.raises(LimitError, match="past the fixed limit of 32"):
        field_of(numbers)


def test_roots_of_unity_stay_right_when_the_field_grows():
    numbers = [exp(2 * pi * I / 3), sqrt(2), I, exp(-I * pi / 6)]
    field, elements = field_of(numbers)
    assert field.degree == 8
    assert [complex(field.to_sympy(x)) for x in elements] == pytest.approx(
        list(map(complex, numbers))
    )
