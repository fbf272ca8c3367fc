"""The ansatz solves the eigenvalue equation away from the boundary, for all values of z and u."""

from functools import partial
from itertools import product

import pytest
from sympy import Add, I, symbols

from algebra import L, Table, claim, exact

from .ansatz import U, Z, energy, f, g, plane_wave, signed_permutations
from .collisions import SIZE, Group, on_ansatz, unknown, x
from .walls import Walls

EPSILON_AND_P = list(product((0, 1), (1, 2)))
FROM_H = "The row of the matrix of H, minus the row for distant walls, against the condition."


# The printed conditions. ψ takes the offsets of the walls from x_p, and the odd walls.
# σ is (-1)^(ε + p - 1).
def two_apart(ψ, σ, p):
    return σ * (ψ([2, 2], []) - ψ([0, 0], []))


def adjacent(ψ, σ, odd, other):
    return 2 * ψ([0, 1], [odd]) + σ * (
        ψ([2, 1], [odd]) - ψ([0, -1], [odd]) + ψ([-1, 0], [other]) + ψ([1, 2], [other])
    )


def odd_even(ψ, σ, p):
    return adjacent(ψ, σ, p, p + 1)


def even_odd(ψ, σ, p):
    return adjacent(ψ, σ, p + 1, p)


def three_adjacent(ψ, σ, odd, left, right):
    return 4 * ψ([0, 1, 2], odd) + σ * (
        ψ([2, 1, 2], odd)
        + ψ([0, 1, 0], odd)
        - ψ([0, -1, 2], odd)
        - ψ([0, 3, 2], odd)
        + ψ([-1, 0, 2], left)
        - ψ([0, 2, 3], right)
    )


def even_odd_even(ψ, σ, p):
    return three_adjacent(ψ, σ, [p + 1], [p], [p + 2])


def odd_even_odd(ψ, σ, p):
    return three_adjacent(ψ, σ, [p, p + 2], [p + 1, p + 2], [p, p + 1])


def even_even_odd(ψ, σ, p, last_sign=-1):
    return 2 * ψ([0, 2, 3], [p + 2]) + σ * (
        ψ([0, 2, 1], [p + 2])
        - ψ([0, 4, 3], [p + 2])
        + ψ([2, 2, 3], [p + 2])
        - ψ([0, 0, 3], [p + 2])
        - ψ([0, 1, 2], [p + 1])
        + last_sign * ψ([0, 3, 4], [p + 1])
    )


def printed(condition, epsilon, p, **options):
    return partial(condition, σ=(-1) ** (epsilon + p - 1), p=p, **options)


def solved(condition, walls):
    return [(on_ansatz(printed(condition, *case), walls, *case), 0) for case in EPSILON_AND_P]


def solved_as_derived_from_H(offsets, x_is_odd):
    return [
        (on_ansatz(Group(offsets, x_is_odd, *case).condition, len(offsets), *case), 0)
        for case in EPSILON_AND_P
    ]


@claim(
    "Distant walls of either parity move freely, with Λ = L + Σ (z² + z⁻² − 2)",
    label=["eq:eo2d", "eq:ArbEvenZeroOdd"],
    source="Sections 4.1 and 4.2",
)
def test_distant_walls():
    def equation(epsilon, m):
        positions = symbols(f"x_1:{m + 1}", integer=True)
        wave = plane_wave(epsilon, positions, Z[:m])
        hops = (
            (-1) ** (epsilon + p) * wave.subs(position, position + step)
            for p, position in enumerate(positions, 1)
            for step in (-2, 2)
        )
        return energy(L, Z[:m]) * wave, (L - 2 * m) * wave + Add(*hops)

    # ψ is a sum of such waves, with weights that do not change when a wall moves by 2.
    return [equation(epsilon, m) for m in (2, 4) for epsilon in (0, 1)]


@claim(
    "The conditions on two and three close walls are those of H",
    label=["eq:eo10", "eq:eo01"],
    source="Sections 4.1 and 4.2",
)
def test_conditions_follow_from_H():
    cases = [
        (two_apart, (0, 2), False),
        (odd_even, (0, 1), True),
        (even_odd, (0, 1), False),
        (even_odd_even, (0, 1, 2), False),
        (odd_even_odd, (0, 1, 2), True),
        (even_even_odd, (0, 2, 3), False),
    ]
    found, expected = {}, {}
    for (condition, offsets, x_is_odd), (epsilon, p) in product(cases, EPSILON_AND_P):
        name = f"{condition.__name__}, ε = {epsilon}, p = {p}"
        found[name] = Group(offsets, x_is_odd, epsilon, p).condition(unknown)
        expected[name] = printed(condition, epsilon, p)(unknown).expand()
    method = FROM_H + " The misprinted sign in the condition at distances 2 and 1 is corrected."
    rows = [[found[f"{condition.__name__}, ε = 0, p = 1"]] for condition, _, _ in cases]
    table = Table("The conditions at ε = 0, p = 1", ["this must vanish"], rows)
    return exact(found, expected, sizes=[SIZE], method=method, exhibits=[table])


@claim(
    "The ansatz for even walls, with z₂ⱼ not permuted, excludes coinciding walls",
    source="Section 4.2.1",
    erratum="misprint",
)
def test_even_walls_printed():
    def misprinted(offsets, odd):
        x_1, x_2 = (x + offset for offset in offsets)
        orders = signed_permutations(Z[:2])
        return Add(*(A * I**x_1 * z[0] ** x_1 * Z[1] ** x_2 for A, z in orders))

    return two_apart(misprinted, 1, 1), 0


@claim(
    "The ansatz for even walls, with z₂ⱼ permuted by π too, excludes coinciding walls",
    source="Sections 4.1.1 and 4.2.1",
    corrects=test_even_walls_printed,
)
def test_even_walls():
    return solved(two_apart, walls=2)


@claim("f and g solve the two scattering equations", source="Section 4.1.2")
def test_scattering_equations():
    u = U[0]
    first = second = 0
    for A, (a, b) in signed_permutations(Z[:2]):
        direct, exchanged = b * (2 - a**2 - b**-2), -I * a * (a**-2 - b**2)
        first += A * (direct * g(u, a) + exchanged * f(u, a) * g(u, b))
        second += A * (direct * f(u, a) * g(u, b) + exchanged * g(u, a))
    return [(first, 0), (second, 0)]


@claim(
    "The ansatz holds for an odd wall just before an even one",
    label=["eq:eo10", "eq:Bdef", "eq:eom10"],
    source="Sections 4.1.2 and 4.2.2",
)
def test_odd_even():
    return solved(odd_even, walls=2)


@claim(
    "The ansatz holds for an odd wall just after an even one",
    label=["eq:eo01", "eq:Bdef", "eq:eom01"],
    source="Sections 4.1.2 and 4.2.2",
)
def test_even_odd():
    return solved(even_odd, walls=2)


@claim(
    "The ansatz holds for three adjacent walls, one odd", label="eq:eoem", source="Section 4.2.2"
)
def test_even_odd_even():
    return solved(even_odd_even, walls=3)


@claim(
    "The ansatz holds for three adjacent walls, two odd", label="eq:oeom", source="Section 4.2.3"
)
def test_odd_even_odd():
    return solved(odd_even_odd, walls=3)


@claim(
    "The ansatz holds for walls at distances 2 and 1, with the last term added",
    label="eq:eem",
    source="Section 4.2.2",
    erratum="misprint",
)
def test_even_even_odd_printed():
    return on_ansatz(printed(even_even_odd, 0, 1, last_sign=1), walls=3, epsilon=0, p=1), 0


@claim(
    "The ansatz holds for walls at distances 2 and 1, with the last term subtracted",
    label="eq:eem",
    source="Section 4.2.2",
    corrects=test_even_even_odd_printed,
)
def test_even_even_odd():
    return solved(even_even_odd, walls=3)


@claim(
    "Walls at distances 1 and 2 include one odd wall if the first is even",
    source="Section 4.2.2",
    erratum="misprint",
)
def test_mirrored_group_printed():
    odd = Walls((2, 3, 5, 8), epsilon=0).odd
    return exact(len(odd), 1, sizes=[8], method="The odd walls among those at 2, 3, 5 and 8.")


@claim(
    "The ansatz holds for walls at distances 1 and 2 of which only the first is odd",
    source="Section 4.2.2",
    corrects=test_mirrored_group_printed,
)
def test_mirrored_group():
    return solved_as_derived_from_H((0, 1, 3), x_is_odd=True)


@pytest.mark.parametrize(
    ("offsets", "x_is_odd"),
    [
        pytest.param((0, 2), True, id="odd-odd"),
        pytest.param((0, 1, 3), False, id="even-odd-odd", marks=pytest.mark.slow),
        pytest.param((0, 2, 3), True, id="odd-odd-even"),
        pytest.param((0, 2, 4), False, id="even-even-even"),
        pytest.param((0, 2, 4), True, id="odd-odd-odd", marks=pytest.mark.slow),
    ],
)
@claim(
    "The ansatz holds for the groups of close walls that the paper does not write out",
    source="Sections 4.2.3 and 4.2.4",
)
def test_remaining_groups(offsets, x_is_odd):
    return solved_as_derived_from_H(offsets, x_is_odd)
