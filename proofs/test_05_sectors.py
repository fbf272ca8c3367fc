"""Sections 2 and 3: how the symmetries map the sectors (m, k), of m walls with k odd ones."""

from math import comb

from sympy import Product

from algebra import Diagram, L, Sizes, claim, comm, dagger, exact, orbits, shortest_word

from .diagonalisation import BY_RANKS, dimensions, sectors
from .model import D, D_odd, E, Gamma, P, Q, S, T, i, w

EVEN = Sizes(2, 2)
GRAPH_SIZES = (4, 6, 8, 10, 12)


def sends(operator, m, k):
    """The operator takes a state of the sector (D, D_odd) to one of the sector (m, k)."""
    return [(D * operator, operator * m), (D_odd * operator, operator * k)]


@claim("Q sends (m, k) to (m + 2, k + 1)", source="Section 2", sizes=EVEN)
def test_supercharge():
    return [(comm(D, Q), 2 * Q), (comm(D_odd, Q), Q)]


@claim("Q† sends (m, k) to (m − 2, k − 1)", source="Section 2", sizes=EVEN)
def test_adjoint_supercharge():
    return [(comm(D, dagger(Q)), -2 * dagger(Q)), (comm(D_odd, dagger(Q)), -dagger(Q))]


@claim("S sends (m, k) to (m, k + 1) and (m, k − 1)", source="Section 2", sizes=EVEN)
def test_shift():
    # The double commutator multiplies each part of S by the square of its change of k.
    return [(comm(D, S), 0), (comm(D_odd, comm(D_odd, S)), S)]


@claim("T sends (m, k) to (m, m − k)", source="Section 3", sizes=EVEN)
def test_translation():
    return sends(T, D, D - D_odd)


@claim("E sends (m, k) to (L − m, L/2 − m + k)", source="Section 2", sizes=EVEN, erratum="misprint")
def test_wall_exchange_printed():
    return sends(E, L - D, L / 2 - D + D_odd)


@claim(
    "E sends (m, k) to (L − m, L/2 − k)",
    source="Section 3",
    sizes=EVEN,
    corrects=test_wall_exchange_printed,
)
def test_wall_exchange():
    return sends(E, L - D, L / 2 - D_odd)


@claim("E and T together send (m, k) to (L − m, L/2 − m + k)", source="Section 3", sizes=EVEN)
def test_wall_exchange_with_translation():
    return sends(E * T, L - D, L / 2 - D + D_odd)


@claim("P and Γ keep every sector", source="Section 2", sizes=EVEN)
def test_parity_and_particle_hole():
    return [(comm(label, symmetry), 0) for symmetry in (P, Gamma) for label in (D, D_odd)]


@claim("P is (−1)ᵏ, so it splits no sector", source="Not in the paper", sizes=EVEN)
def test_parity_counts_odd_walls():
    return P, Product(1 - 2 * w(2 * i - 1), (i, 1, L / 2))


@claim("Sector (m, k) has 2 C(L/2, k) C(L/2, m − k) states, for even m", source="Not in the paper")
def test_dimensions():
    expected = {
        size: {
            (odd + even, odd): 2 * comb(size // 2, odd) * comb(size // 2, even)
            for odd in range(size // 2 + 1)
            for even in range(odd % 2, size // 2 + 1, 2)
        }
        for size in GRAPH_SIZES
    }
    found = {size: dimensions(size) for size in GRAPH_SIZES}
    return exact(found, expected, sizes=GRAPH_SIZES, method="The diagonals of the two labels.")


def targets(size, m, k):
    return {
        "Q": [(m + 2, k + 1)],
        "Q†": [(m - 2, k - 1)],
        "S": [(m, k - 1), (m, k + 1)],
        "T": [(m, m - k)],
        "E": [(size - m, size // 2 - k)],
        "P": [(m, k)],
        "Γ": [(m, k)],
    }


@claim("The sector graph has every edge that these maps allow, and no other", source="Section 3")
def test_edges():
    found = {size: set(sectors(size).edges) for size in GRAPH_SIZES}
    expected = {
        size: {
            (source, target, name)
            for source in sectors(size)
            for name, allowed in targets(size, *source).items()
            for target in allowed
            if target in sectors(size)
        }
        for size in GRAPH_SIZES
    }
    picture = Diagram("The sectors (m, k) at L = 10, and each symmetry's ranks", sectors(10))
    return exact(found, expected, sizes=GRAPH_SIZES, method=BY_RANKS, exhibits=[picture])


@claim("T, E, P and Γ map each sector onto its image", source="Section 3")
def test_invertible_maps():
    found, expected = {}, {}
    for size in GRAPH_SIZES:
        for source, target, name, rank in sectors(size).edges(keys=True, data="rank"):
            if name in ("T", "E", "P", "Γ"):
                found[size, name, source] = rank, rank
                expected[size, name, source] = dimensions(size)[source], dimensions(size)[target]
    return exact(found, expected, sizes=GRAPH_SIZES, method=BY_RANKS)


@claim("L = 6: up to T and E, the sectors are (0, 0), (2, 0) and (2, 1)", source="Section 3.1")
def test_orbits():
    expected = [[(0, 0), (6, 3)], [(2, 0), (2, 2), (4, 1), (4, 3)], [(2, 1), (4, 2)]]
    return exact(orbits(sectors(6), ["T", "E"]), expected, sizes=[6], method=BY_RANKS)


@claim(
    "L = 10: products of the symmetries reach only 12 of the 18 sectors from (2, 0)",
    source="Not in the paper",
)
def test_reach_of_the_symmetries():
    graph = sectors(10)
    found = {sector for sector in graph if shortest_word(graph, (2, 0), sector) is not None}
    expected = {(m, k) for m, k in graph if 0 < m < 10 and abs(2 * k - m) <= 2}
    method = "A search through all products, each multiplied out exactly, until none is new."
    return exact(found, expected, sizes=[10], method=method)
