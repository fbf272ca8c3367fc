"""Sections 1 to 3: the mirror symmetry, the degeneracies and the first excited level."""

import pytest
from sympy import I, Poly, Rational, Symbol, cos, pi

from algebra import Table, claim, exact

from .diagonalisation import BY_POLYNOMIALS, BY_RANKS, dimensions, levels, zero_energy_states
from .model import H, H_ap

ON_THE_RING = BY_POLYNOMIALS + " The boundary is periodic."
UP_TO_12 = range(3, 13)
L_4N = (4, 8, 12)
x = Symbol("x")


def mirrored(first, second, size):
    """Both sides of: the levels of `first` are L minus those of `second`, equally degenerate.

    Equal minimal polynomials throughout mean equal characteristic polynomials.
    """
    found = [
        (level.minimal_polynomial(x).monic(), level.degeneracy) for level in levels(first, size)
    ]
    expected = [
        (level.minimal_polynomial(x).compose(Poly(size - x, x)).monic(), level.degeneracy)
        for level in reversed(levels(second, size))
    ]
    return exact(found, expected, sizes=[size], method=BY_POLYNOMIALS)


@claim("L = 4n: the periodic spectrum is symmetric under Λ → L − Λ", source="Section 2")
def test_mirror():
    return [mirrored(H, H, size) for size in L_4N]


@claim("L = 4n: so is the antiperiodic spectrum", source="Section 2")
def test_antiperiodic_mirror():
    return [mirrored(H_ap, H_ap, size) for size in L_4N]


@claim("L = 4n − 2: Λ → L − Λ exchanges the spectra of the two boundaries", source="Section 2")
def test_mixed_mirror():
    return [mirrored(H, H_ap, size) for size in (2, 6, 10)]


@pytest.mark.slow
@claim("L = 14: Λ → L − Λ exchanges the spectra of the two boundaries", source="Section 2")
def test_mixed_mirror_at_14():
    return mirrored(H, H_ap, 14)


@claim("L = 4n: the levels run from 0 to L", source="Section 2")
def test_range():
    found = {size: (levels(H, size)[0].energy, levels(H, size)[-1].energy) for size in L_4N}
    return exact(found, {size: (0, size) for size in L_4N}, sizes=L_4N, method=BY_POLYNOMIALS)


@claim("L = 4n − 2: the top periodic level is L, the lowest antiperiodic one 0", source="Section 2")
def test_mixed_range():
    sizes = (2, 6, 10)
    found = {size: (levels(H, size)[-1].energy, levels(H_ap, size)[0].energy) for size in sizes}
    return exact(found, {size: (size, 0) for size in sizes}, sizes=sizes, method=BY_POLYNOMIALS)


@claim("For odd L the two boundaries have the same spectrum", source="Not in the paper")
def test_odd_rings():
    sizes = UP_TO_12[::2]
    found, expected = ({size: levels(h, size) for size in sizes} for h in (H, H_ap))
    return exact(found, expected, sizes=sizes, method=BY_POLYNOMIALS)


def other_than_powers_of_two(size):
    return [level for level in levels(H, size) if level.degeneracy.bit_count() > 1]


@claim(
    "Read as a rule without exceptions: the degeneracy is a power of two",
    source="Section 1",
    erratum="misprint",
)
def test_powers_of_two_printed():
    found = {size: [lv.degeneracy for lv in other_than_powers_of_two(size)] for size in UP_TO_12}
    return exact(found, {size: [] for size in UP_TO_12}, sizes=UP_TO_12, method=ON_THE_RING)


@claim(
    "Almost all degeneracies are powers of two, as Section 2 says: up to L = 12, all but three "
    "on the periodic chain",
    source="Section 2",
    corrects=test_powers_of_two_printed,
)
def test_powers_of_two():
    found = [(size, *level) for size in UP_TO_12 for level in other_than_powers_of_two(size)]
    expected = [(8, 4, 96), (12, 4, 320), (12, 8, 320)]
    table = Table("Degeneracies that are no power of two", ["L", "Λ", "degeneracy"], found)
    return exact(found, expected, sizes=UP_TO_12, method=ON_THE_RING, exhibits=[table])


def least_degeneracies(sizes):
    return {size: min(level.degeneracy for level in levels(H, size)) for size in sizes}


@claim(
    "The least degeneracy is 8 at L = 7, 9, 11 and 16 at L = 6, 10; it doubles along L = 4, 8, 12",
    source="Not in the paper",
)
def test_least_degeneracy():
    expected = {7: 8, 9: 8, 11: 8, 6: 16, 10: 16, 4: 8, 8: 16, 12: 32}
    return exact(least_degeneracies(expected), expected, sizes=expected, method=BY_POLYNOMIALS)


@pytest.mark.slow
@claim("The least degeneracy is still 8 at L = 13, and 16 at L = 14", source="Not in the paper")
def test_least_degeneracy_up_to_14():
    expected = {13: 8, 14: 16}
    return exact(least_degeneracies(expected), expected, sizes=expected, method=BY_POLYNOMIALS)


def witten_bound_is_attained(sizes):
    found = {size: zero_energy_states(H, size) for size in sizes}
    bound = {size: abs(((1 + I) ** size + (1 - I) ** size).expand()) for size in sizes}
    rows = [(size, found[size], bound[size]) for size in sizes]
    table = Table("Zero-energy states and the Witten index", ["L", "G", "|index|"], rows)
    return exact(found, bound, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[table])


@claim("G attains the Witten bound |(1 + i)ᴸ + (1 − i)ᴸ|", source="Not in the paper", new=True)
def test_witten_bound():
    return witten_bound_is_attained(UP_TO_12)


@pytest.mark.slow
@claim("G attains the Witten bound at L = 13 and 14", source="Not in the paper")
def test_witten_bound_up_to_14():
    return witten_bound_is_attained((13, 14))


@claim("L = 4n: the gap is 4 (1 − cos(π/2n))", source="Section 3.4", conjecture=True)
def test_gap():
    found = {size: levels(H, size)[1].energy - levels(H, size)[0].energy for size in L_4N}
    expected = {size: 4 * (1 - cos(pi / Rational(size, 2))) for size in L_4N}
    rows = [(size, *levels(H, size)[1]) for size in L_4N]
    table = Table("The first excited level", ["L", "Λ", "degeneracy"], rows)
    return exact(found, expected, sizes=L_4N, method=BY_POLYNOMIALS, exhibits=[table])


@claim(
    "L = 4, 8, 12: the first excited level lies in m = 2n ± 2 with every k, and in m = 2n with "
    "k ≠ 0, 2n",
    source="Section 3.4",
)
def test_sectors_of_the_first_excited_level():
    found = {size: set(dimensions(size, levels(H, size)[1].energy)) for size in L_4N}
    expected = {
        size: {
            (m, k)
            for m, k in dimensions(size)
            if abs(m - size // 2) == 2 or (m == size // 2 and k not in (0, m))
        }
        for size in L_4N
    }
    return exact(found, expected, sizes=L_4N, method=BY_RANKS)
