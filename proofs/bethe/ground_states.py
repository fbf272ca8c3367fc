"""The lowest states at L = 4n: the Cooper pairs in closed form, and counts of states."""

from collections.abc import Callable
from functools import cache

import numpy as np
from sympy import Expr

from algebra import UndecidedError

from ..model import H
from .cyclotomic import Cyclotomic, rank
from .roots import (
    Limit,
    Roots,
    free_solutions,
    imaginary_unit,
    kinetic,
    pair_polynomial,
    precise,
    ring_phase,
)
from .solver import solve
from .spans import eigenstate
from .vectors import Vector, as_array, relative_residual
from .wavefunction import bethe_vector


def ground_state_pairs(n: int) -> list[Cyclotomic]:
    """u = 2i sin θ tan θ for θ = πr / 2n, r = 1, ..., n - 1: one u from each Cooper pair.

    >>> [u * u for u in ground_state_pairs(2)]
    [-2]
    """
    omega = ring_phase(4 * n)
    phases = (omega**r for r in range(1, n))
    return [-imaginary_unit(omega) * (w - 1 / w) ** 2 / (w + 1 / w) for w in phases]


def free_ground_states(n: int, k: int) -> list[Roots]:
    """The solutions in sector (2n, k) whose z are all the free roots of one sign, exactly."""
    pairs = ground_state_pairs(n)
    return [roots for bare in free_solutions(4 * n, 2 * n) for roots in bare.dressings(pairs, k)]


def bare_ground_state(n: int, sign: int) -> Roots:
    """The solution in sector (2n, 0) with z^L = sign · i^(-L/2)."""
    return next(roots for roots in free_solutions(4 * n, 2 * n) if roots.sign == sign)


def product_at_zero(roots: Roots) -> int:
    """The right side of the equation for u, as u → 0. The factor of z = ±1 is u/u, and cancels."""
    return (-1) ** sum(bool(kinetic(y)) for y in roots.z_squared)


def root_count(roots: Roots) -> int:
    """The number of solutions u of that equation, with ∞.

    >>> root_count(bare_ground_state(2, 1)), root_count(bare_ground_state(2, -1))
    (3, 4)
    """
    return len(pair_polynomial(roots).coefficients()) + (product_at_zero(roots) == 1)


def product_over_u(roots: Roots) -> int:
    """Whether a free solution belongs to the appendix's "+1 equation" or to its "-1 equation"."""
    return -1 if Limit.ZERO in roots.u else 1


def is_indeterminate(roots: Roots) -> bool:
    """Whether the equations contain 0/0, from u = 0 together with z = ±1."""
    return Limit.ZERO in roots.u and not all(map(kinetic, roots.z_squared))


@cache
def _ground_vectors(n: int, k: int) -> list[tuple[Roots, Vector]]:
    return [(roots, eigenstate(roots, 0)) for roots in free_ground_states(n, k)]


def free_count(n: int, k: int, condition: Callable[[Roots], bool] = bool) -> int:
    """The number of independent ground states from the free solutions that meet the condition."""
    return rank([vector for roots, vector in _ground_vectors(n, k) if condition(roots)])


def bethe_count(n: int, k: int) -> int:
    """The number of independent ground states from all the solutions found, in floats."""
    size = 4 * n
    vectors = map(bethe_vector, solve(size, 2 * n, k, energy=(0, 0)))
    ground = [as_array(v, size) for v in vectors if relative_residual(H, size, v, 0) < 1e-30]
    return int(np.linalg.matrix_rank(ground, tol=1e-8))


@precise
def lowest_free_level(n: int, family: int) -> Expr:
    """The least Λ in sector (2n - 2, 0) among the solutions with z^L = family.

    >>> lowest_free_level(2, 1)
    2
    """
    solutions = free_solutions(4 * n, 2 * n - 2)
    levels = [roots.energy() for roots in solutions if roots.sign == family * (-1) ** n]
    lowest = min(levels, key=lambda level: complex(level.enclosure()).real)
    if not all(level == lowest or (level - lowest).enclosure().real > 0 for level in levels):
        raise UndecidedError(f"The free levels at L = {4 * n} are too close to be ordered.")
    return lowest.as_sympy()
