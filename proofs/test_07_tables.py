"""The paper's four tables

G is the number of states of zero energy, and ℓ the number of levels.
"""

from itertools import pairwise

import pytest
from sympy import Rational, sqrt

from algebra import Formula, Table, claim, exact, numerical, spectrum

from .diagonalisation import (
    BOUNDARIES,
    BY_POLYNOMIALS,
    BY_RANKS,
    dimensions,
    levels,
    zero_energy_states,
)
from .model import D, D_odd, H
from .tabulation import across

SIZES = range(4, 13)


def level_count(hamiltonian, size):
    return len(levels(hamiltonian, size))


def table_1(caption, count, periodic, antiperiodic, sizes=SIZES):
    """The evidence that `count` gives these two rows."""
    found = {name: {size: count(h, size) for size in sizes} for name, h in BOUNDARIES.items()}
    rows = (dict(zip(sizes, row, strict=True)) for row in (periodic, antiperiodic))
    stated = dict(zip(BOUNDARIES, rows, strict=True))
    table = across(caption, "L", stated)
    return exact(found, stated, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[table])


@claim("Table 1: the numbers G of zero-energy states", label="tab:degeneracy", source="Table 1")
def test_ground_state_degeneracies():
    periodic, antiperiodic = [8, 8, 0, 16, 32, 32, 0, 64, 128], [4, 8, 16, 16, 16, 32, 64, 64, 64]
    return table_1("G", zero_energy_states, periodic, antiperiodic)


@claim("Table 1: the numbers ℓ of levels", erratum=True, label="tab:degeneracy", source="Table 1")
def test_numbers_of_levels_printed():
    """At L = 10 the paper's own mirror symmetry demands that the two numbers be equal."""
    periodic, antiperiodic = [2, 6, 4, 15, 7, 54, 46, 204, 80], [3, 5, 4, 14, 20, 54, 94, 210, 201]
    return table_1("ℓ", level_count, periodic, antiperiodic)


@claim(
    "Table 1: the numbers ℓ of levels, with ten entries corrected",
    corrects=test_numbers_of_levels_printed,
    label="tab:degeneracy",
    source="Table 1",
)
def test_numbers_of_levels():
    periodic, antiperiodic = [2, 5, 4, 15, 7, 56, 45, 215, 79], [3, 5, 4, 15, 19, 56, 45, 215, 201]
    return table_1("ℓ", level_count, periodic, antiperiodic)


@pytest.mark.slow
@claim("Table 1, continued to L = 13 and 14", source="Not in the paper")
def test_larger_rings():
    sizes, rows = (13, 14), {}
    for name, h in BOUNDARIES.items():
        rows[name] = [
            count(h, size) for size in sizes for count in (zero_energy_states, level_count)
        ]
    expected = {"periodic": [128, 819, 0, 558], "antiperiodic": [128, 819, 256, 558]}
    header = ["", "G, L = 13", "ℓ, L = 13", "G, L = 14", "ℓ, L = 14"]
    table = Table("Longer rings", header, [[name, *row] for name, row in rows.items()])
    return exact(rows, expected, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[table])


@claim("L = 11: the two closest levels", source="Not in the paper")
def test_closest_levels():
    energies = [level.enclosure(digits=20)[0] for level in levels(H, 11)]
    gap, stated = min(b - a for a, b in pairwise(energies)), Rational(301, 10**9)
    shown = Formula("", (r"\min\,(\Lambda_{a+1}-\Lambda_a)", r"3.01\cdot10^{-7}"))
    method = "Certified enclosures of the exact levels."
    return numerical(gap, stated, tolerance=5e-10, sizes=[11], method=method, exhibits=[shown])


@claim("Table 2: the levels at L = 6", label="tab:L6energies", source="Table 2")
def test_six_sites_levels():
    energies, printed = [2 - sqrt(3), 2, 2 + sqrt(3), 6], ["0.268", "2.000", "3.732", "6.000"]
    found = [(f"{float(energy):.3f}", energy, count) for energy, count in levels(H, 6)]
    expected = list(zip(printed, energies, [16] * 4, strict=True))
    table = Table("L = 6", ["Λ", *printed], [["exactly", *energies], ["degeneracy", *[16] * 4]])
    return exact(found, expected, sizes=[6], method=BY_POLYNOMIALS, exhibits=[table])


@claim("Table 3: the sectors at L = 6", label="tab:L6sectors", source="Table 3")
def test_six_sites_sectors():
    printed = {(0, 0): 2, (2, 0): 6, (2, 2): 6, (2, 1): 18}
    printed |= {(4, 2): 18, (4, 1): 6, (4, 3): 6, (6, 3): 2}
    table = across("L = 6", "(m, k)", {"dimension": printed})
    return exact(dimensions(6), printed, sizes=[6], exhibits=[table])


def degeneracies_at_six_sites(m, k):
    """Of each level of the whole ring, from the lowest."""
    own = dict(spectrum(H, 6, sector={D: m, D_odd: k}))
    return [own.get(level.energy, 0) for level in levels(H, 6)]


def at_the_top(count):
    shown = Formula("in sector (2, 1)", (r"\mathrm{dim}\,\mathrm{ker}(H-6)", count))
    found = degeneracies_at_six_sites(2, 1)[-1]
    return exact(found, count, sizes=[6], method=BY_POLYNOMIALS, exhibits=[shown])


@claim(
    "L = 6: four of the 18 vectors of sector (2, 1) have Λ = 6",
    source="Section 3.1.2",
    erratum="misprint",
)
def test_top_level_count_printed():
    """The same sentence leaves twelve for the lower levels, which is right."""
    return at_the_top(4)


@claim(
    "L = 6: six of the 18 vectors of sector (2, 1) have Λ = 6",
    source="Section 3.1.2",
    corrects=test_top_level_count_printed,
)
def test_top_level_count():
    return at_the_top(6)


@claim("L = 6: the sectors of the three lower levels", source="Section 3.1.2")
def test_six_sites_lower_levels():
    stated = {
        (0, 0): 0,
        (2, 0): 2,
        (2, 2): 2,
        (2, 1): 4,
        (4, 2): 4,
        (4, 1): 2,
        (4, 3): 2,
        (6, 3): 0,
    }
    found = {sector: degeneracies_at_six_sites(*sector)[:3] for sector in dimensions(6)}
    expected = {sector: [count] * 3 for sector, count in stated.items()}
    table = across("L = 6, each Λ < 6", "(m, k)", {"degeneracy": stated})
    return exact(found, expected, sizes=[6], method=BY_POLYNOMIALS, exhibits=[table])


@claim("Table 4: Λ = 6 at L = 10, sector by sector", label="tab:L10deg", source="Table 4")
def test_ten_sites_sectors():
    """The other sectors follow by E, and (4, 4) by T."""
    printed = {(0, 0): 0, (2, 0): 4, (2, 2): 4, (2, 1): 8}
    printed |= {(4, 0): 0, (4, 1): 4, (4, 3): 4, (4, 2): 8}
    half = printed | {(4, 4): printed[4, 0]}
    expected = half | {(10 - m, 5 - k): count for (m, k), count in half.items()}
    found = {sector: dimensions(10, 6).get(sector, 0) for sector in dimensions(10)}
    table = across("L = 10, Λ = 6", "(m, k)", {"degeneracy": printed})
    return exact(found, expected, sizes=[10], method=BY_RANKS, exhibits=[table])


@claim("L = 10: no level is more degenerate than Λ = 6", source="Section 3.2")
def test_ten_sites_most_degenerate():
    most = max(level.degeneracy for level in levels(H, 10))
    found = {f"Λ = {energy}": count for energy, count in levels(H, 10) if count == most}
    return exact(found, {"Λ = 6": 64, "Λ = 10": 64}, sizes=[10], method=BY_POLYNOMIALS)
