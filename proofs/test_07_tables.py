"""The paper's four tables. ℓ counts the levels, and G the states of zero energy."""

from itertools import pairwise

import pytest
from sympy import Rational, sqrt

from algebra import Table, claim, exact, numerical, spectrum

from .diagonalisation import BY_POLYNOMIALS, BY_RANKS, dimensions, levels, zero_energy_states
from .model import D, D_odd, H, H_ap

TABLE_1 = {"label": "tab:degeneracy", "source": "Table 1"}
SIZES = range(4, 13)
BOUNDARIES = {"periodic": H, "antiperiodic": H_ap}


def columns(periodic, antiperiodic, sizes=SIZES):
    return {
        boundary: {f"L = {size}": entry for size, entry in zip(sizes, column, strict=True)}
        for boundary, column in zip(BOUNDARIES, (periodic, antiperiodic), strict=True)
    }


PRINTED_G = columns([8, 8, 0, 16, 32, 32, 0, 64, 128], [4, 8, 16, 16, 16, 32, 64, 64, 64])
PRINTED_LEVELS = columns([2, 6, 4, 15, 7, 54, 46, 204, 80], [3, 5, 4, 14, 20, 54, 94, 210, 201])


def computed(count, sizes=SIZES):
    periodic, antiperiodic = ([count(h, size) for size in sizes] for h in BOUNDARIES.values())
    return columns(periodic, antiperiodic, sizes)


def level_count(hamiltonian, size):
    return len(levels(hamiltonian, size))


def side_by_side(caption, **tables):
    header = [f"{boundary}: {name}" for boundary in BOUNDARIES for name in tables]
    cells = [table[boundary] for boundary in BOUNDARIES for table in tables.values()]
    rows = [[size, *(column[size] for column in cells)] for size in cells[0]]
    return Table(caption, ["", *header], rows)


@claim("Table 1: the numbers G of zero-energy states", **TABLE_1)
def test_ground_state_degeneracies():
    found = computed(zero_energy_states)
    table = side_by_side("Table 1: the states of zero energy", G=found)
    return exact(found, PRINTED_G, sizes=SIZES, method=BY_POLYNOMIALS, exhibits=[table])


@claim("Table 1: the numbers of levels, as printed", erratum=True, **TABLE_1)
def test_numbers_of_levels_printed():
    return exact(computed(level_count), PRINTED_LEVELS, sizes=SIZES, method=BY_POLYNOMIALS)


@claim(
    "Table 1: the numbers of levels, with ten entries corrected",
    corrects=test_numbers_of_levels_printed,
    **TABLE_1,
)
def test_numbers_of_levels():
    found = computed(level_count)
    expected = columns([2, 5, 4, 15, 7, 56, 45, 215, 79], [3, 5, 4, 15, 19, 56, 45, 215, 201])
    table = side_by_side("Table 1: the numbers of levels", printed=PRINTED_LEVELS, exact=found)
    return exact(found, expected, sizes=SIZES, method=BY_POLYNOMIALS, exhibits=[table])


@pytest.mark.slow
@claim("Table 1, continued to L = 13 and 14", source="Not in the paper")
def test_larger_rings():
    sizes = (13, 14)
    found = {"G": computed(zero_energy_states, sizes), "levels": computed(level_count, sizes)}
    expected = {
        "G": columns([128, 0], [128, 256], sizes),
        "levels": columns([819, 558], [819, 558], sizes),
    }
    table = side_by_side("Table 1, continued", **found)
    return exact(found, expected, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[table])


@claim("L = 11: the two closest levels are 3.01·10⁻⁷ apart", source="Not in the paper")
def test_closest_levels():
    energies = [level.enclosure(digits=20)[0] for level in levels(H, 11)]
    gap = min(higher - lower for lower, higher in pairwise(energies))
    method = "Certified enclosures of the exact levels."
    return numerical(gap, Rational(301, 10**9), tolerance=5e-10, sizes=[11], method=method)


@claim("Table 2: the levels at L = 6, to three decimals", label="tab:L6energies", source="Table 2")
def test_six_sites_levels_rounded():
    expected = [(0.268, 16), (2.000, 16), (3.732, 16), (6.000, 16)]
    return numerical(levels(H, 6), expected, tolerance=5e-4, sizes=[6], method=BY_POLYNOMIALS)


@claim("Table 2: the levels are 2 − √3, 2, 2 + √3 and 6", label="tab:L6energies", source="Table 2")
def test_six_sites_levels():
    expected = [(2 - sqrt(3), 16), (2, 16), (2 + sqrt(3), 16), (6, 16)]
    table = Table("The levels at L = 6", ["Λ", "degeneracy"], levels(H, 6))
    return exact(levels(H, 6), expected, sizes=[6], method=BY_POLYNOMIALS, exhibits=[table])


@claim("Table 3: the sectors at L = 6", label="tab:L6sectors", source="Table 3")
def test_six_sites_sectors():
    printed = {(0, 0): 2, (2, 0): 6, (2, 2): 6, (2, 1): 18}
    printed |= {(4, 2): 18, (4, 1): 6, (4, 3): 6, (6, 3): 2}
    return exact(dimensions(6), printed, sizes=[6], method="The diagonals of the two labels.")


def degeneracies_at_six_sites(m, k):
    """Of each level of the whole ring, from the lowest."""
    own = dict(spectrum(H, 6, sector={D: m, D_odd: k}))
    return [own.get(level.energy, 0) for level in levels(H, 6)]


@claim(
    "L = 6: four vectors of sector (2, 1) have Λ = 6", source="Section 3.1.2", erratum="misprint"
)
def test_top_level_count_printed():
    return exact(degeneracies_at_six_sites(2, 1)[-1], 4, sizes=[6], method=BY_POLYNOMIALS)


@claim(
    "L = 6: six vectors of sector (2, 1) have Λ = 6, which leaves twelve for the lower levels",
    source="Section 3.1.2",
    corrects=test_top_level_count_printed,
)
def test_top_level_count():
    return exact(degeneracies_at_six_sites(2, 1), [4, 4, 4, 6], sizes=[6], method=BY_POLYNOMIALS)


@claim(
    "L = 6: (2, 0), (2, 2), (4, 1) and (4, 3) hold each lower level twice", source="Section 3.1.2"
)
def test_six_sites_lower_levels():
    found = {sector: degeneracies_at_six_sites(*sector) for sector in dimensions(6)}
    expected = {(2, 0): [2, 2, 2, 0], (2, 2): [2, 2, 2, 0], (4, 1): [2, 2, 2, 0]}
    expected |= {(4, 3): [2, 2, 2, 0], (2, 1): [4, 4, 4, 6], (4, 2): [4, 4, 4, 6]}
    expected |= {(0, 0): [0, 0, 0, 2], (6, 3): [0, 0, 0, 2]}
    header = ["m", "k", *(level.energy for level in levels(H, 6))]
    rows = [(*sector, *counts) for sector, counts in found.items()]
    table = Table("L = 6: the degeneracy of each level in each sector", header, rows)
    return exact(found, expected, sizes=[6], method=BY_POLYNOMIALS, exhibits=[table])


@claim("Table 4: Λ = 6 at L = 10, sector by sector", label="tab:L10deg", source="Table 4")
def test_ten_sites_sectors():
    printed = {
        (0, 0): 0,
        (2, 0): 4,
        (2, 2): 4,
        (2, 1): 8,
        (4, 0): 0,
        (4, 1): 4,
        (4, 3): 4,
        (4, 2): 8,
    }
    # The table leaves out (4, 4), which is the image of (4, 0) under T and not under E.
    printed[4, 4] = printed[4, 0]
    expected = printed | {(10 - m, 5 - k): count for (m, k), count in printed.items()}
    found = {sector: dimensions(10, 6).get(sector, 0) for sector in dimensions(10)}
    rows = [(m, k, count) for (m, k), count in found.items() if m < 5]
    table = Table("L = 10: the degeneracy of Λ = 6", ["m", "k", "degeneracy"], rows)
    return exact(found, expected, sizes=[10], method=BY_RANKS, exhibits=[table])


@claim("L = 10: no level is more degenerate than Λ = 6, and Λ = 10 equals it", source="Section 3.2")
def test_ten_sites_most_degenerate():
    most = max(level.degeneracy for level in levels(H, 10))
    found = [level for level in levels(H, 10) if level.degeneracy == most]
    return exact(found, [(6, 64), (10, 64)], sizes=[10], method=BY_POLYNOMIALS)
