"""How the symmetries map the sectors

The sector (m, k) has m walls, k of them at odd positions. D counts the walls, and D with
the subscript “odd” the odd ones.
"""

import pytest
from sympy import Product, binomial

from algebra import Diagram, L, Sizes, claim, comm, dagger, exact, orbits, shortest_word

from .diagonalisation import BY_RANKS, dimensions, sectors
from .model import D, D_odd, E, Gamma, P, Q, S, T, i, w
from .tabulation import follows, k, m

EVEN = Sizes(2, 2)
GRAPH_SIZES = (4, 6, 8, 10)


def sends(operator, m, k):
    """The operator takes a state of the sector (D, D_odd) to one of the sector (m, k)."""
    return [(D * operator, operator * m), (D_odd * operator, operator * k)]


@claim("Q sends (m, k) to (m + 2, k + 1), and Q† to (m − 2, k − 1)", source="Section 2", sizes=EVEN)
def test_supercharge():
    return sends(Q, D + 2, D_odd + 1) + sends(dagger(Q), D - 2, D_odd - 1)


@claim("S sends (m, k) to (m, k + 1) and (m, k − 1)", source="Section 2", sizes=EVEN)
def test_shift():
    """The double commutator multiplies each part of S by the square of its change of k."""
    return [(comm(D, S), 0), (comm(D_odd, comm(D_odd, S)), S)]


@claim("E sends (m, k) to (L − m, L/2 − m + k)", source="Section 2", sizes=EVEN, erratum="misprint")
def test_wall_exchange_printed():
    """This is the map of ET. Section 3 has both maps right."""
    return sends(E, L - D, L / 2 - D + D_odd)


@claim(
    "E sends (m, k) to (L − m, L/2 − k)",
    source="Section 3",
    sizes=EVEN,
    corrects=test_wall_exchange_printed,
)
def test_wall_exchange():
    return sends(E, L - D, L / 2 - D_odd)


@claim(
    "T sends (m, k) to (m, m − k), and ET to (L − m, L/2 − m + k)", source="Section 3", sizes=EVEN
)
def test_translation():
    return sends(T, D, D - D_odd) + sends(E * T, L - D, L / 2 - D + D_odd)


@claim("The fermion parity is that of k, and Γ keeps m and k", source="Section 4.2.2", sizes=EVEN)
def test_parity_counts_odd_walls():
    parity = Product(1 - 2 * w(2 * i - 1), (i, 1, L / 2))
    return [(P, parity), (comm(D, Gamma), 0), (comm(D_odd, Gamma), 0)]


@claim("The dimensions of the sectors, for even m", source="Not in the paper")
def test_dimensions():
    found = {
        (size, walls, odd): dimensions(size).get((walls, odd), 0)
        for size in GRAPH_SIZES
        for walls in range(0, size + 1, 2)
        for odd in range(walls + 1)
    }
    dimension = 2 * binomial(L / 2, k) * binomial(L / 2, m - k)
    return follows(r"\mathrm{dim}(m,k)", dimension, [L, m, k], found)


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


@claim("No symmetry vanishes between two sectors that these maps join", source="Not in the paper")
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
    graph = sectors(6, maps=("Q", "S", "T", "E"))
    picture = Diagram("The sectors (m, k) at L = 6, with the ranks of Q, S, T and E", graph)
    return exact(found, expected, sizes=GRAPH_SIZES, method=BY_RANKS, exhibits=[picture])


@claim("L = 6: up to T and E, the sectors are (0, 0), (2, 0) and (2, 1)", source="Section 3.1")
def test_orbits():
    found = {f"orbit of {orbit[0]}": set(orbit) for orbit in orbits(sectors(6), ["T", "E"])}
    expected = {
        "orbit of (0, 0)": {(0, 0), (6, 3)},
        "orbit of (2, 0)": {(2, 0), (2, 2), (4, 1), (4, 3)},
        "orbit of (2, 1)": {(2, 1), (4, 2)},
    }
    return exact(found, expected, sizes=[6])


@pytest.mark.slow
@claim(
    "L = 10: no product of the symmetries leads from (2, 0) to six of the 18 sectors",
    source="Not in the paper",
)
def test_reach_of_the_symmetries():
    graph = sectors(10)
    found = {sector for sector in graph if shortest_word(graph, (2, 0), sector) is None}
    expected = {(0, 0), (4, 0), (4, 4), (6, 1), (6, 5), (10, 5)}
    method = "A search through all products, each multiplied out exactly, until none is new."
    return exact({"out of reach": found}, {"out of reach": expected}, sizes=[10], method=method)
