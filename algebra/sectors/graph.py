"""The graph whose nodes are sectors and whose edges are the maps between them."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from algebra.budget import working
from algebra.errors import InputError
from algebra.sectors.action import Action
from algebra.spectra.energies import to_number, to_root


class SectorGraph(nx.MultiDiGraph):
    """The matrices stay out of the graph's data, so that networkx can still write it to a file."""

    action: Action | None = None

    def copy(self, as_view: bool = False) -> "SectorGraph":
        duplicate = super().copy(as_view)
        duplicate.action = self.action
        return duplicate

    def subgraph(self, nodes: Any) -> "SectorGraph":
        view = super().subgraph(nodes)
        view.action = self.action
        return view


def sector_graph(
    size: int,
    labels: Sequence[Any],
    maps: Mapping[str, Any],
    *,
    hamiltonian: Any = None,
    energy: Any = None,
    sector: Mapping[Any, Any] | None = None,
) -> nx.MultiDiGraph:
    """The sectors of some diagonal operators on `size` sites, and how each map links them.

    A node is a tuple of eigenvalues of the labels, with its dimension `dim`. An edge has a map's
    name as its key, and the exact `rank` of the map from one sector to the other. With
    `hamiltonian` and `energy`, both count the states of that level only.

    `sector` keeps only some states, which bosons need. Every map must keep a single value, as in
    {N: 3}. A collection, as in {N: range(4)}, gives the part of the graph between those values.

    >>> from sympy import Sum
    >>> from algebra import Chain, L, indices
    >>> chain, (j,) = Chain("open"), indices("j")
    >>> graph = sector_graph(3, [Sum(chain.n(j), (j, 1, L))], {"add": Sum(chain.cd(j), (j, 1, L))})
    >>> dict(graph.nodes(data="dim"))
    {(0,): 1, (1,): 3, (2,): 3, (3,): 1}
    >>> graph.edges[(1,), (2,), "add"]
    {'rank': 2}
    """
    _require_arguments(labels, maps, hamiltonian, energy)
    with working(f"the sector graph at L = {size}"):
        action = Action(size, labels, maps, hamiltonian, energy, sector)
        graph = SectorGraph(size=action.size, labels=", ".join(map(str, labels)))
        graph.action = action
        if energy is not None:
            graph.graph["energy"] = str(to_number(to_root(energy)))
        if sector:
            graph.graph["sector"] = action.restriction
        for node in action.states:
            if dimension := action.dimension(node):
                graph.add_node(node, dim=dimension)
        if not graph:
            raise InputError(f"{energy} is not a level at L = {size}; take one from spectrum()")
        for name in maps:
            for source, target in action.links(name):
                if rank := action.rank(name, source, target):
                    graph.add_edge(source, target, key=name, rank=rank)
    return graph


def _require_arguments(labels: Any, maps: Any, hamiltonian: Any, energy: Any) -> None:
    if not isinstance(labels, tuple | list):
        raise InputError(f"labels must be a tuple of operators, such as (N,), not {labels!r}")
    if not isinstance(maps, Mapping) or not all(isinstance(name, str) for name in maps):
        raise InputError(f"maps must give each operator a name, as in {{'Q': Q}}, not {maps!r}")
    if (hamiltonian is None) != (energy is None):
        raise InputError("to restrict the graph to a level, give both hamiltonian= and energy=")
