"""The three figures of Bethe roots

The solver is given only the size, the sector and Λ of each caption. Each z stands for ±z.
"""

from itertools import combinations_with_replacement
from math import cos, pi

import pytest
from flint import acb, ctx

from algebra import Formula, claim, numerical

from .ansatz import j, z
from .figures import ROUNDING, captioned, figure
from .roots import BITS


@pytest.fixture(autouse=True)
def full_precision():
    with ctx.workprec(BITS):
        yield


@claim(
    "L = 16, sector (6, 3): six 8th roots of unity give Λ = 6.613",
    label="fig:BetheRoots1",
    source="Figure 1",
    erratum="misprint",
)
def test_first_figure_printed():
    """Nor does it help to read the caption as one on z². The picture itself was not compared."""
    choices = combinations_with_replacement([2 * cos(pi * a / 4) - 2 for a in range(5)], 6)
    nearest = min((16 + sum(chosen) for chosen in choices), key=lambda level: abs(level - 6.613))
    return numerical(
        nearest,
        6.613,
        tolerance=ROUNDING,
        sizes=[16],
        method="The nearest Λ over all choices of six z with z¹⁶ = 1, even with repetitions.",
        exhibits=[Formula("", (z[j] ** 8, 1))],
    )


@claim(
    "L = 16, sector (6, 3): six 16th roots of −1 give Λ = 6.613",
    label="fig:BetheRoots1",
    source="Figure 1",
    corrects=test_first_figure_printed,
)
def test_first_figure():
    """Two u form an imaginary Cooper pair, as the caption says."""
    roots = captioned(16, 6, 3, 6.613, free=True)
    u_1, u_2 = (u for u in roots.u if isinstance(u, acb))
    errors = [*(y**8 + 1 for y in roots.z_squared), u_1 + u_2, u_1.real]
    return figure(roots, Formula("", (z[j] ** 16, -1)), errors)


@claim(
    "L = 10, sector (4, 2), Λ = 6.721: not free, with two z off the unit circle",
    label="fig:BetheRoots3",
    source="Figure 2",
)
def test_second_figure():
    roots = captioned(10, 4, 2, 6.721, free=False)
    y_1, y_2 = (y for y in roots.z_squared if not abs(y).contains(1))
    return figure(roots, Formula("for these two", ("z_2", "1/z_1^*")), [y_1 * y_2.conjugate() - 1])


@claim(
    "L = 16, sector (6, 3), Λ = 2.226: not free, with all six z on the unit circle",
    label="fig:BetheRoots2",
    source="Figure 3",
)
def test_third_figure():
    roots = captioned(16, 6, 3, 2.226, free=False)
    return figure(roots, Formula("", ("|z_j|", 1)), [abs(y) - 1 for y in roots.z_squared])
