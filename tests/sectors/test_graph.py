import copy
import io
import pickle
from math import comb

import networkx as nx
import numpy as np
import pytest
from sympy import I, Rational, Sum, Symbol, cos, exp, pi, sqrt

from algebra import (
    Chain,
    InputError,
    L,
    LimitError,
    dagger,
    indices,
    sector_graph,
    shortest_word,
    sparse_matrix,
    spectrum,
)

ring = Chain("periodic")
c, cd, n, X, Y, Z = ring.c, ring.cd, ring.n, ring.X, ring.Y, ring.Z
(j,) = indices("j")
N = Sum(n(j), (j, 1, L))
RAISE = Sum(X(j) - I * Y(j), (j, 1, L)) / 2
HEISENBERG = Sum(X(j) * X(j + 1) + Y(j) * Y(j + 1) + Z(j) * Z(j + 1), (j, 1, L))


def dims(graph):
    return dict(graph.nodes(data="dim"))


def ranks(graph):
    return {edge[:3]: edge[3] for edge in graph.edges(keys=True, data="rank")}


def in_floats(size, operator, H=0, energy=0):
    """The dimensions and ranks between sectors of N, from singular values."""
    shifted = sparse_matrix(H, size).toarray() - float(energy) * np.eye(2**size)
    bases = {}
    for count in range(size + 1):
        states = np.eye(2**size)[:, np.bitwise_count(np.arange(2**size)) == count]
        values, vectors = np.linalg.eigh(states.T @ shifted @ states)
        if (here := abs(values) < 1e-9).any():
            bases[count,] = states @ vectors[:, here]
    matrix = sparse_matrix(operator, size).toarray()
    found = {
        (a, b, "A"): np.linalg.matrix_rank(bases[b].conj().T @ matrix @ bases[a], tol=1e-9)
        for a in bases
        for b in bases
    }
    return {a: bases[a].shape[1] for a in bases}, {edge: r for edge, r in found.items() if r}


def test_a_fermion_mode_has_binomial_ranks():
    graph = sector_graph(6, (N,), {"add": Sum(cd(j), (j, 1, L))})
    assert isinstance(graph, nx.MultiDiGraph)
    assert dims(graph) == {(k,): comb(6, k) for k in range(7)}
    assert ranks(graph) == {((k,), (k + 1,), "add"): comb(5, k) for k in range(6)}
    assert all(type(value) is int for sector in graph for value in sector)


@pytest.mark.parametrize(
    "operator",
    [
        RAISE,
        ring.T - 1,
        ring.T - exp(2 * pi * I / 5),
        Sum(cd(j) * c(j + 1) + cd(j + 1) * c(j), (j, 1, L)) - 2 * cos(2 * pi / 5),
        Sum(sqrt(j) * X(j), (j, 1, 3)),
        0,
    ],
)
def test_ranks_agree_with_singular_values(operator):
    graph = sector_graph(5, (N,), {"A": operator})
    assert (dims(graph), ranks(graph)) == in_floats(5, operator)


def test_a_tiny_entry_counts():
    graph = sector_graph(1, (), {"A": X(1) + 1 + n(1) / 10**40})
    assert ranks(graph) == {((), (), "A"): 2}


@pytest.mark.parametrize(
    ("H", "operator", "size"),
    [
        (HEISENBERG, RAISE, 6),
        (HEISENBERG / 3 + X(1) * X(2) + Y(1) * Y(2) + Z(1) * Z(2), RAISE, 5),
        (sqrt(2) * (2 * n(1) * n(2) - 1), X(3), 3),
        (sqrt(5) * HEISENBERG, RAISE, 5),
        (I * ring.T - I * dagger(ring.T), ring.T - I, 4),
    ],
)
def test_each_level_agrees_with_floating_point(H, operator, size):
    for level in spectrum(H, size):
        graph = sector_graph(size, (N,), {"A": operator}, hamiltonian=H, energy=level.energy)
        assert (dims(graph), ranks(graph)) == in_floats(size, operator, H, level.energy)


def test_a_map_need_only_keep_the_chosen_level():
    graph = sector_graph(2, (N,), {"A": X(2) + X(1) * n(1)}, hamiltonian=n(1), energy=0)
    assert ranks(graph) == {((0,), (1,), "A"): 1, ((1,), (0,), "A"): 1}


def test_labels_need_not_be_integers():
    assert list(sector_graph(1, (Z(1) / 2, sqrt(2) * n(1)), {})) == [
        (-Rational(1, 2), sqrt(2)),
        (Rational(1, 2), 0),
    ]
    twice = sqrt(3 + 2 * sqrt(2)) * n(1) + (1 + sqrt(2)) * n(2)
    assert list(dims(sector_graph(2, (twice,), {})).values()) == [1, 2, 1]
    assert list(sector_graph(2, (I**N,), {})) == [(-1,), (I,), (1,)]


def test_flavours():
    ladder = Chain("open", flavours=("up", "down"))
    labels = [Sum(ladder.n(j, s), (j, 1, L)) for s in ladder.flavours]
    flip = Sum(ladder.cd(j, "up") * ladder.c(j, "down"), (j, 1, L))
    graph = sector_graph(2, labels, {"flip": flip, "one": 1})
    assert graph.nodes[1, 1]["dim"] == ranks(graph)[(1, 1), (1, 1), "one"] == 4
    assert ranks(graph)[(1, 1), (2, 0), "flip"] == 1


def test_networkx_can_write_the_graph():
    file = io.BytesIO()
    nx.write_graphml(sector_graph(2, (N,), {"up": RAISE}), file)
    assert nx.parse_graphml(file.getvalue().decode()).number_of_edges() == 2


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda g: g.copy(), lambda g: pickle.loads(pickle.dumps(g))]
)
def test_a_copy_keeps_the_operators(duplicate):
    graph = sector_graph(2, (N,), {"up": RAISE}, hamiltonian=HEISENBERG, energy=2)
    assert shortest_word(duplicate(graph), (0,), (2,)) == ["up", "up"]


@pytest.mark.parametrize(
    ("labels", "maps", "level", "message"),
    [
        ((X(1),), {}, {}, r"the label X\(1\) is not diagonal .* takes \|000> to \|100>"),
        (N, {}, {}, "labels must be a tuple"),
        ((N,), [RAISE], {}, "maps must give each operator a name"),
        ((N,), {RAISE: "up"}, {}, "maps must give each operator a name"),
        ((N,), {"A": Symbol("g") * X(1)}, {}, "symbolic matrix element g"),
        ((N,), {}, {"energy": 1}, "give both hamiltonian= and energy="),
        ((N,), {}, {"hamiltonian": N, "energy": 0.5}, "0.5 is not a level at L = 3"),
        ((N,), {}, {"hamiltonian": X(1), "energy": 1}, "does not conserve the labels"),
        ((N,), {}, {"hamiltonian": I * N, "energy": 0}, "is not Hermitian"),
        ((N,), {"up": RAISE}, {"hamiltonian": N, "energy": 1}, "the map up takes states .* out of"),
        # The conjugate level is another level.
        ((), {"Y": Y(1)}, {"hamiltonian": X(1) + Z(1), "energy": sqrt(2)}, "out of the level"),
        ((), {"A": X(1) * Z(1)}, {"hamiltonian": X(1) + Z(1), "energy": sqrt(2)}, "out of the"),
    ],
)
def test_bad_input(labels, maps, level, message):
    with pytest.raises(InputError, match=message):
        sector_graph(3, labels, maps, **level)


def test_a_size_past_the_limit_is_refused():
    with pytest.raises(LimitError, match=r"graph in \d+ dimensions passes the limit dimension="):
        sector_graph(40, (N,), {})
