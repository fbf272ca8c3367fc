import pickle

import pytest
from sympy import I, Product, Rational, Sum, Symbol, exp, pi

from algebra import (
    Boson,
    Chain,
    Clock,
    InputError,
    L,
    Spin,
    indices,
    sector_graph,
    shortest_word,
)

(j,) = indices("j")
bosons, one = Chain(site=Boson()), Chain(site=Spin(1))
N, ADD = Sum(bosons.n(j), (j, 1, L)), Sum(bosons.bd(j), (j, 1, L))
HOP = Sum(bosons.bd(j) * bosons.b(j + 1) + bosons.bd(j + 1) * bosons.b(j), (j, 1, L))


def ranks(graph):
    return {(*source, *target): rank for source, target, rank in graph.edges(data="rank")}


def test_the_edge_spins_of_the_aklt_chain_are_a_singlet_and_a_triplet():
    bond = sum(S(j) * S(j + 1) for S in (one.Sx, one.Sy, one.Sz))
    H = Sum(bond / 2 + bond**2 / 6 + Rational(1, 3), (j, 1, L - 1))
    labels, maps = [Sum(one.Sz(j), (j, 1, L))], {"up": Sum(one.Sp(j), (j, 1, L))}
    graph = sector_graph(4, labels, maps, hamiltonian=H, energy=0)
    assert dict(graph.nodes(data="dim")) == {(-1,): 1, (0,): 2, (1,): 1}
    assert ranks(graph) == {(-1, 0): 1, (0, 1): 1}


def test_the_charge_of_a_clock():
    potts = Chain(site=Clock(3))
    graph = sector_graph(3, [Product(potts.Z(j), (j, 1, L))], {"X": potts.X(1)})
    assert [dim for _, dim in graph.nodes(data="dim")] == [9, 9, 9]
    ((_, (target,), rank),) = graph.out_edges((1,), data="rank")
    assert (complex(target), rank) == (pytest.approx(complex(exp(2 * pi * I / 3))), 9)


def test_a_range_of_boson_numbers_gives_that_part_of_the_graph():
    graph = sector_graph(3, [N], {"add": ADD}, sector={N: range(4)})
    assert dict(graph.nodes(data="dim")) == {(0,): 1, (1,): 3, (2,): 6, (3,): 10}
    assert ranks(graph) == {(0, 1): 1, (1, 2): 3, (2, 3): 6}
    assert graph.graph["sector"] == f"{N} in range(0, 4)"
    assert shortest_word(pickle.loads(pickle.dumps(graph)), (0,), (3,)) == ["add"] * 3


def test_one_level_of_bosons():
    graph = sector_graph(
        3, [N], {"add": ADD}, hamiltonian=HOP - 2 * N, energy=-3, sector={N: (1, 2)}
    )
    assert dict(graph.nodes(data="dim")) == {(1,): 2, (2,): 2}
    assert ranks(graph) == {(1, 2): 2}


def test_a_fixed_number_with_finer_labels():
    graph = sector_graph(2, [bosons.n(1)], {"left": bosons.bd(1) * bosons.b(2)}, sector={N: 2})
    assert ranks(graph) == {(0, 1): 1, (1, 2): 1}


@pytest.mark.parametrize(
    ("maps", "options", "message"),
    [
        ({}, {}, "bosons are never truncated"),
        ({"add": ADD}, {"sector": {N: 2}}, "the map add does not keep the sector"),
        ({"add": ADD}, {"sector": {N: range(3), bosons.n(1): 0}}, r"reaches \|1"),
        ({}, {"sector": {N: 1, bosons.T: 1}}, "only spectrum takes a sector of momentum"),
        (
            {},
            {"sector": {N: range(3)}, "hamiltonian": ADD + ADD.adjoint(), "energy": 0},
            "the Hamiltonian does not keep the sector",
        ),
    ],
)
def test_bosons_are_never_truncated(maps, options, message):
    with pytest.raises(InputError, match=message):
        sector_graph(3, [N], maps, **options)


def test_a_symbolic_spin_is_refused():
    with pytest.raises(InputError, match="give its symbol a value"):
        sector_graph(2, [Chain(site=Spin(Symbol("s"))).Sz(1)], {})
