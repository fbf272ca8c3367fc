"""Scattering

Where the walls p, p + 1, … are close, H demands that a combination of amplitudes vanish. As in the
paper, ψ lists their positions, and then the numbers of the odd walls. It is the ansatz, for any ϵ
and any values of z and u. Other walls only add a common factor, and are left out.
"""

from collections.abc import Callable
from functools import partial
from itertools import product

import pytest
from sympy import I, Symbol

from algebra import Formula, claim, define, exact

from .ansatz import U, Z, f, g, signed_permutations
from .collisions import SIZE, Group, p, unknown, x
from .collisions import ansatz as ψ
from .collisions import sigma as σ


def two_apart(ψ, σ):
    return σ * (ψ([x + 2, x + 2]) - ψ([x, x]))


def adjacent(ψ, σ, odd, other):
    return 2 * ψ([x, x + 1], odd) + σ * (
        ψ([x + 2, x + 1], odd)
        - ψ([x, x - 1], odd)
        + ψ([x - 1, x], other)
        + ψ([x + 1, x + 2], other)
    )


def three_adjacent(ψ, σ, odd, left, right):
    return 4 * ψ([x, x + 1, x + 2], *odd) + σ * (
        ψ([x + 2, x + 1, x + 2], *odd)
        + ψ([x, x + 1, x], *odd)
        - ψ([x, x - 1, x + 2], *odd)
        - ψ([x, x + 3, x + 2], *odd)
        + ψ([x - 1, x, x + 2], *left)
        - ψ([x, x + 2, x + 3], *right)
    )


def even_even_odd(ψ, σ, last_sign=-1):
    return 2 * ψ([x, x + 2, x + 3], p + 2) + σ * (
        ψ([x, x + 2, x + 1], p + 2)
        - ψ([x, x + 4, x + 3], p + 2)
        + ψ([x + 2, x + 2, x + 3], p + 2)
        - ψ([x, x, x + 3], p + 2)
        - ψ([x, x + 1, x + 2], p + 1)
        + last_sign * ψ([x, x + 3, x + 4], p + 1)
    )


odd_even = partial(adjacent, odd=p, other=p + 1)
even_odd = partial(adjacent, odd=p + 1, other=p)
even_odd_even = partial(three_adjacent, odd=[p + 1], left=[p], right=[p + 2])
odd_even_odd = partial(three_adjacent, odd=[p, p + 2], left=[p + 1, p + 2], right=[p, p + 1])

PRINTED: dict[Group, Callable] = {
    Group((0, 2), x_is_odd=False): two_apart,
    Group((0, 1), x_is_odd=True): odd_even,
    Group((0, 1), x_is_odd=False): even_odd,
    Group((0, 1, 2), x_is_odd=False): even_odd_even,
    Group((0, 1, 2), x_is_odd=True): odd_even_odd,
    Group((0, 2, 3), x_is_odd=False): even_even_odd,
}
UNWRITTEN = [
    Group((0, 2), True),
    Group((0, 1, 3), True),
    Group((0, 1, 3), False),
    Group((0, 2, 3), True),
]


def two_walls(second="z_{\\pi_2}", group="S_2", odd=False):
    """The ansatz for two walls at ϵ = 0, as the report shows it."""
    name = r"\psi(x_1,x_2;p)" if odd else r"\psi(x_1,x_2)"
    weight = r"\mathrm{sign}(\pi)" + r"\,\phi_p(u;\pi)" * odd
    wave = rf"(\mathrm{{i}}z_{{\pi_1}})^{{x_1}}({second})^{{x_2}}"
    return [Formula("at ϵ = 0", (name, rf"\sum_{{\pi\in {group}}}{weight}\,{wave}"))]


@claim(
    "Each distant wall moves freely, and adds z² + z⁻² − 2 to Λ",
    label=["eq:eo2d", "eq:ArbEvenZeroOdd"],
    source="Sections 4.1 and 4.2",
)
def test_distant_walls():
    """Walls with the wave (iz)ˣ hop with the sign −, and those with zˣ with the sign +."""
    z = Symbol("z")
    gain = define(r"\lambda", z**2 + z**-2 - 2)
    return [
        (sign * (base ** (x + 2) + base ** (x - 2)) - 2 * base**x, gain * base**x)
        for sign, base in [(-1, I * z), (1, z)]
    ]


@claim(
    "The ansatz with z₂ⱼ solves the condition for even walls at distance 2",
    source="Section 4.2.1",
    erratum="misprint",
    exhibits=two_walls(second="z_{2}"),
)
def test_even_walls_printed():
    """The index of the second z lacks the permutation, which all later formulas have."""

    def orders(z):
        return [(A, [pi[0], z[1]]) for A, pi in signed_permutations(z)]

    return two_apart(partial(ψ, orders=orders), σ), 0


@claim(
    "The ansatz with z₂ⱼ permuted solves the condition for even walls at distance 2",
    source="Sections 4.1.1 and 4.2.1",
    corrects=test_even_walls_printed,
    exhibits=two_walls(),
)
def test_even_walls():
    return two_apart(ψ, σ), 0


@claim("f and g solve the two scattering equations", source="Section 4.1.2")
def test_scattering_equations():
    u, z_1, z_2 = U[0], Z[0], Z[1]
    a = define("a", lambda y, z: z * (2 - y**2 - z**-2))
    b = define("b", lambda y, z: -I * y * (y**-2 - z**2))
    X = define("X", lambda y, z: a(y, z) * g(u, y) + b(y, z) * f(u, y) * g(u, z))
    Y = define("Y", lambda y, z: a(y, z) * f(u, y) * g(u, z) + b(y, z) * g(u, y))
    return [(X(z_1, z_2), X(z_2, z_1)), (Y(z_1, z_2), Y(z_2, z_1))]


@claim(
    "Summed over Sₙ, the ansatz for 2n walls solves the conditions for adjacent walls",
    source="Section 4.2.2",
    erratum="misprint",
    exhibits=two_walls(group="S_1", odd=True),
)
def test_adjacent_walls_printed():
    """Shown for n = 1. The later formulas have S₂ₙ."""
    one_term = partial(ψ, orders=lambda z: [(1, z)])
    return [(odd_even(one_term, σ), 0), (even_odd(one_term, σ), 0)]


@claim(
    "Summed over S₂ₙ, the ansatz for 2n walls solves the conditions for adjacent walls",
    label=["eq:eo10", "eq:eo01", "eq:eom10", "eq:eom01"],
    source="Sections 4.1.2 and 4.2.2",
    corrects=test_adjacent_walls_printed,
    exhibits=two_walls(odd=True),
)
def test_adjacent_walls():
    return [(odd_even(ψ, σ), 0), (even_odd(ψ, σ), 0)]


@claim(
    "Three adjacent walls, of which one or two are odd",
    label=["eq:eoem", "eq:oeom"],
    source="Sections 4.2.2 and 4.2.3",
)
def test_three_adjacent_walls():
    return [(even_odd_even(ψ, σ), 0), (odd_even_odd(ψ, σ), 0)]


@claim(
    "Walls at distances 2 and 1, with the term ψ(x, x + 3, x + 4) added",
    label="eq:eem",
    source="Section 4.2.2",
    erratum="misprint",
)
def test_even_even_odd_printed():
    return even_even_odd(ψ, σ, last_sign=1), 0


@claim(
    "Walls at distances 2 and 1, with the term ψ(x, x + 3, x + 4) subtracted",
    label="eq:eem",
    source="Section 4.2.2",
    corrects=test_even_even_odd_printed,
)
def test_even_even_odd():
    return even_even_odd(ψ, σ), 0


@pytest.mark.slow
@claim("The groups of close walls that the paper calls similar", source="Sections 4.2.2 and 4.2.3")
def test_remaining_groups():
    return [(group.condition(ψ, σ), 0) for group in UNWRITTEN]


@claim("All these conditions follow from H", source="Sections 4.1 and 4.2")
def test_conditions_follow_from_H():
    """Each is the row of H for its group, minus the row for distant walls, at either ϵ and p."""
    conditions = PRINTED | {group: group.condition for group in UNWRITTEN}
    found, expected = {}, {}
    for (group, condition), ε, first in product(conditions.items(), (0, 1), (1, 2)):
        found[group, ε, first] = group.row(unknown, ε, first)
        expected[group, ε, first] = condition(unknown, (-1) ** (ε + first - 1)).expand()
    hops = r"\sum_{j=1}^m(-1)^{\epsilon+j}(\psi(x_j-2)+\psi(x_j+2))"
    shown = Formula("for distant walls", (r"H\psi", rf"(L-2m)\psi+{hops}"))
    return exact(found, expected, sizes=[SIZE], exhibits=[shown])
