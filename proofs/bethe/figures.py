"""The solutions in the paper's figures, found from their captions, and plots of them."""

from collections.abc import Iterable
from typing import Any

from algebra import Formula, Plot, numerical

from ..model import H
from .roots import Limit, Number, Roots
from .solver import solve
from .vectors import relative_residual
from .wavefunction import bethe_vector

ROUNDING = 0.0005  # the captions give Λ to three decimals


def captioned(size: int, m: int, k: int, energy: float, free: bool) -> Roots:
    """The solver's first solution whose Λ rounds to that of the caption."""
    window = (energy - ROUNDING, energy + ROUNDING)
    found = solve(size, m, k, energy=window, unpaired=0 if free else None)
    return next(roots for roots in found if roots.is_free == free)


def figure(roots: Roots, features: Formula, errors: Iterable[Number]) -> Any:
    """The evidence that the roots are an eigenstate, and that the errors of its features vanish."""
    found = {
        "features": max(float(error.abs_upper()) for error in errors),
        "Bethe equations": max(float(error.abs_upper()) for error in roots.errors()),
        "eigenvector": relative_residual(H, roots.size, bethe_vector(roots), roots.energy()),
    }
    series = {
        "z": [complex(y) ** 0.5 for y in roots.z_squared],
        "u": [0j if u is Limit.ZERO else complex(u) for u in roots.u if u is not Limit.INFINITY],
    }
    listed = "; ".join(f"{name} = {', '.join(map(_short, row))}" for name, row in series.items())
    caption = f"Λ = {complex(roots.energy()).real:.5f}, η = {roots.sign}; {listed}"
    caption += ", ∞." if Limit.INFINITY in roots.u else "."
    return numerical(
        found,
        dict.fromkeys(found, 0),
        tolerance=1e-30,
        sizes=[roots.size],
        method="The Bethe equations and HΨ = ΛΨ hold too, in ball arithmetic.",
        exhibits=[features, Plot(caption.replace("-", "−"), series=series, unit_circle=True)],
    )


def _short(point: complex) -> str:
    """
    >>> _short(0.5 - 0.25j), _short(1e-20 + 2j), _short(0j)
    ('0.5-0.25i', '2i', '0')
    """
    real, imaginary = round(point.real, 3), round(point.imag, 3)
    text = f"{real:g}" * bool(real) + f"{imaginary:+g}i" * bool(imaginary)
    return text.removeprefix("+") or "0"
