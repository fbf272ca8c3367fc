"""The comparisons that several of the claims on Bethe states rest on."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sympy import Expr, I, radsimp

from algebra import exact, numerical

from ..model import H
from .roots import Roots
from .small_rings import LOWER_LEVELS
from .spans import BY_RANKS, states
from .vectors import relative_residual
from .wavefunction import bethe_vector


def are_eigenvectors(solutions: Sequence[Roots], *exhibits: Any, tolerance: float = 1e-30) -> Any:
    """Each of these solutions, given as balls, has Ψ ≠ 0 and HΨ = ΛΨ."""
    return numerical(
        max(relative_residual(H, r.size, bethe_vector(r), r.energy()) for r in solutions),
        0,
        tolerance=tolerance,
        sizes=sorted({roots.size for roots in solutions}),
        method="A bound on max |(H − Λ)Ψ| / max |Ψ|, in ball arithmetic.",
        exhibits=exhibits,
    )


def give_lower_levels(solutions: Sequence[Roots], each: int, *exhibits: Any) -> Any:
    """At L = 6, these exact solutions give this many states of each level below 6."""
    found = {f"Λ = {name}": states(solutions, level) for name, level in LOWER_LEVELS.items()}
    return exact(found, dict.fromkeys(found, each), sizes=[6], method=BY_RANKS, exhibits=exhibits)


def solve_six_sites(solutions: Mapping[str, tuple[Iterable[Expr], Expr]], *exhibits: Any) -> Any:
    """At L = 6, with the upper sign, the equation for each z² demands the u beside it."""

    def demanded(y: Expr) -> Expr:
        u = (y + 1 / y - 2) * (I**-3 + y**3) / (I**-3 - y**3)
        return radsimp(u.expand(complex=True)).expand().factor()

    return exact(
        {name: {demanded(y) for y in z_squared} for name, (z_squared, _) in solutions.items()},
        {name: {u} for name, (_, u) in solutions.items()},
        sizes=[6],
        method="The equation for each z, with η = 1, solved for u.",
        exhibits=exhibits,
    )
