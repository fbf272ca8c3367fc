"""The three figures of Bethe roots. The solver is given only the size, the sector and Λ."""

from itertools import combinations_with_replacement

import pytest
from flint import acb, ctx

from algebra import Plot, Table, claim, numerical

from ..model import H
from .cyclotomic import Cyclotomic
from .roots import BITS, Limit, Roots
from .solver import solve
from .vectors import relative_residual
from .wavefunction import bethe_vector

ROUNDING = 0.0005  # the captions give Λ to three decimals
METHOD = (
    "The solver's first solution whose Λ rounds to that of the caption. The errors are upper "
    "bounds from ball arithmetic; that of the eigenvector is max |(H - Λ)Ψ| / max |Ψ|."
)


@pytest.fixture(autouse=True)
def full_precision():
    with ctx.workprec(BITS):
        yield


def solutions(size, m, k, energy, free):
    window = (energy - ROUNDING, energy + ROUNDING)
    found = solve(size, m, k, energy=window, unpaired=0 if free else None)
    return [roots for roots in found if roots.is_free == free]


def largest(errors):
    return max(float(error.abs_upper()) for error in errors)


def table_of(roots):
    def digits(part):
        return "0" if part.contains(0) else part.str(30, radius=False)

    named = [("z²", y) for y in roots.z_squared] + [("u", u) for u in roots.u]
    rows = [
        [name, root.value, ""]
        if isinstance(root, Limit)
        else [name, digits(root.real), digits(root.imag)]
        for name, root in named
    ]
    return Table(f"The roots, with sign {roots.sign:+}", ["", "real part", "imaginary part"], rows)


def figure(roots, errors):
    """The evidence that these roots are an eigenstate with the caption's features, and its plot."""
    errors = errors | {
        "Bethe equations": largest(roots.errors()),
        "eigenvector": relative_residual(H, roots.size, bethe_vector(roots), roots.energy()),
    }
    series = {
        "z": [complex(y) ** 0.5 for y in roots.z_squared],
        "u": [0j if u is Limit.ZERO else complex(u) for u in roots.u if u is not Limit.INFINITY],
    }
    caption = (
        f"L = {roots.size}, sector ({len(roots.z_squared)}, {len(roots.u)}), "
        f"Λ = {roots.energy().real.str(30, radius=False)}. Each z is one of ±z."
    )
    if Limit.INFINITY in roots.u:
        caption += " One more u is at ∞."
    return numerical(
        errors,
        dict.fromkeys(errors, 0),
        tolerance=1e-30,
        sizes=[roots.size],
        method=METHOD,
        exhibits=[Plot(caption, series=series, unit_circle=True), table_of(roots)],
    )


@claim(
    "Six z that are 8th roots of unity, or whose squares are, give Λ = 6.613 at L = 16",
    label="fig:BetheRoots1",
    source="Figure 1",
    erratum="misprint",
)
def test_first_figure_printed():
    eighth_roots = [Cyclotomic.root_of_unity(8) ** power for power in range(5)]
    # z² and 1/z² have the same energy, so half of the circle is enough.
    choices = combinations_with_replacement(eighth_roots, 6)
    energies = [complex(Roots(16, 1, chosen).energy().enclosure()).real for chosen in choices]
    return numerical(
        min(energies, key=lambda energy: abs(energy - 6.613)),
        6.613,
        tolerance=ROUNDING,
        sizes=[16],
        method="The nearest Λ over all choices of six z² with z¹⁶ = 1, even with repetitions.",
    )


@claim(
    "L = 16, sector (6, 3), Λ = 6.613: free roots with z¹⁶ = −1, and an imaginary Cooper pair",
    label="fig:BetheRoots1",
    source="Figure 1",
    corrects=test_first_figure_printed,
)
def test_first_figure():
    roots = solutions(16, 6, 3, 6.613, free=True)[0]
    first, second = (u for u in roots.u if isinstance(u, acb))
    errors = {
        "z¹⁶ = -1": largest(y**8 + 1 for y in roots.z_squared),
        "imaginary pair": largest([first + second, first.real]),
    }
    return figure(roots, errors)


@claim(
    "L = 10, sector (4, 2), Λ = 6.721: not free, with two z off the unit circle, z and 1/z*",
    label="fig:BetheRoots3",
    source="Figure 2",
)
def test_second_figure():
    roots = solutions(10, 4, 2, 6.721, free=False)[0]
    first, second = (y for y in roots.z_squared if not abs(y).contains(1))
    return figure(roots, {"z → 1/z*": largest([first * second.conjugate() - 1])})


@claim(
    "L = 16, sector (6, 3), Λ = 2.226: not free, with all six z on the unit circle",
    label="fig:BetheRoots2",
    source="Figure 3",
)
def test_third_figure():
    roots = solutions(16, 6, 3, 2.226, free=False)[0]
    return figure(roots, {"|z| = 1": largest(abs(y) - 1 for y in roots.z_squared)})
