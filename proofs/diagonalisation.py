"""The model's exact spectra and sector graphs, each computed once for all the claims."""

from functools import cache

import networkx as nx
from sympy import Expr, Poly, Symbol

from algebra import dagger, sector_graph, spectrum

from .model import D, D_odd, E, Gamma, H, H_ap, P, Q, S, T

SYMMETRIES = {"Q": Q, "Q†": dagger(Q), "S": S, "T": T, "E": E, "P": P, "Γ": Gamma}
BOUNDARIES = {"periodic": H, "antiperiodic": H_ap}
BY_POLYNOMIALS = "Integer characteristic polynomials, factored, with their roots isolated."
BY_RANKS = "Exact ranks of the operators between sectors."

levels = cache(spectrum)


def zero_energy_states(hamiltonian: Expr, size: int) -> int:
    """The paper's G. It is 0 where the lowest level is positive."""
    return sum(level.degeneracy for level in levels(hamiltonian, size) if level.energy == 0)


def factors(hamiltonian: Expr, size: int, mirrored: bool = False) -> dict[Poly, int]:
    """The factors of det(x - H), or of det(x - L + H), with their multiplicities."""
    x = Symbol("x")
    found = {level.minimal_polynomial(x): level.degeneracy for level in levels(hamiltonian, size)}
    argument = Poly(size - x if mirrored else x, x)
    return {factor.compose(argument).monic(): power for factor, power in found.items()}


@cache
def sectors(
    size: int, energy: Expr | int | None = None, maps: tuple[str, ...] = tuple(SYMMETRIES)
) -> nx.MultiDiGraph:
    """The sectors (m, k) under the named symmetries: whole, or at one level of H."""
    named = {name: SYMMETRIES[name] for name in maps}
    hamiltonian = None if energy is None else H
    return sector_graph(size, (D, D_odd), named, hamiltonian=hamiltonian, energy=energy)


def dimensions(size: int, energy: Expr | int | None = None) -> dict[tuple[int, int], int]:
    return dict(sectors(size, energy, maps=()).nodes(data="dim"))
