"""The ground states and the lowest free excitations at L = 4n."""

from sympy import I, Symbol, cos, exp, pi, series

from algebra import Table, claim, exact

from ..model import H
from .ansatz import energy
from .cyclotomic import rank
from .roots import Roots, free_solutions, ring_phase
from .vectors import is_eigenvector
from .walls import sector
from .wavefunction import bethe_vector

n = Symbol("n", positive=True)
LAMBDA = {1: 2 * (1 - cos(pi / n)), -1: 4 * (1 - cos(pi / (2 * n)))}
N_VALUES = range(1, 9)
SIZES = [4 * value for value in N_VALUES]
IN_A_FIELD = "Exact arithmetic in the field of the L-th roots of unity."


def z_squared(n, family, without=()):
    """The squares of the z⁺ or of the z⁻, for j = 1, ..., 2n."""
    omega = ring_phase(4 * n)
    return tuple(omega ** (2 * j + (family < 0)) for j in range(1, 2 * n + 1) if j not in without)


def solution(n, family, without=()):
    return Roots(4 * n, family * (-1) ** n, z_squared(n, family, without))


def excited(n, family):
    return solution(n, family, without=(1, 2 * n) if family > 0 else (2 * n - 1, 2 * n))


def level(n, family):
    """Λ⁺ or Λ⁻, in the field of the roots."""
    omega = ring_phase(4 * n)
    return 2 - omega**2 - omega**-2 if family > 0 else 4 - 2 * omega - 2 / omega


def for_both_families(function, values=N_VALUES):
    return {(4 * n, family): function(n, family) for n in values for family in (1, -1)}


@claim(
    "z⁺ and z⁻ solve the free equations, with Λ = 0",
    label=["eq:BeqFFL4n", "eq:ffsol"],
    source="Section 3.3",
)
def test_ground_state_roots():
    def holds(n, family):
        roots = solution(n, family)
        return not any(roots.errors()) and roots.energy() == 0

    found = for_both_families(holds)
    return exact(found, dict.fromkeys(found, True), sizes=SIZES, method=IN_A_FIELD)


@claim(
    "The two free ground states span sector (2n, 0), as do |0011…⟩ and |1100…⟩",
    source="Section 3.3",
)
def test_ground_states_without_odd_walls():
    found, expected = {}, {}
    for n in range(1, 5):
        vectors = [bethe_vector(solution(n, family)) for family in (1, -1)]
        states = sorted(format(walls.row(4 * n), f"0{4 * n}b") for walls in sector(4 * n, 2 * n, 0))
        found[4 * n] = states, rank([v for v in vectors if is_eigenvector(H, 4 * n, v, 0)])
        expected[4 * n] = ["0011" * n, "1100" * n], 2
    return exact(found, expected, sizes=list(found), method=IN_A_FIELD)


@claim(
    "In sector (2n − 2, 0), Λ = 4n + Σ (z² + z⁻²) is the eigenvalue",
    source="Section 3.4",
    erratum="misprint",
)
def test_excited_energy_printed():
    def holds(n, family):
        roots = excited(n, family)
        printed = 4 * n + sum(y + 1 / y for y in roots.z_squared)
        return is_eigenvector(H, 4 * n, bethe_vector(roots), printed)

    found = for_both_families(holds, (2, 3))
    return exact(found, dict.fromkeys(found, True), sizes=[8, 12], method=IN_A_FIELD)


@claim(
    "In sector (2n − 2, 0), Λ = 4n + Σ (z² + z⁻² − 2) is the eigenvalue, and it is Λ⁺ or Λ⁻",
    label="eq:exc",
    source="Section 3.4",
    corrects=test_excited_energy_printed,
)
def test_excited_energy():
    def holds(n, family):
        roots = excited(n, family)
        is_level = is_eigenvector(H, 4 * n, bethe_vector(roots), roots.energy())
        return not any(roots.errors()) and is_level and roots.energy() == level(n, family)

    found = for_both_families(holds, range(2, 5))
    return exact(found, dict.fromkeys(found, True), sizes=SIZES[1:4], method=IN_A_FIELD)


@claim("Leaving two roots out of a ground state raises Λ by Λ⁺ or Λ⁻", source="Section 3.4")
def test_energy_of_two_holes():
    holes = {1: [1, exp(I * pi / (2 * n))], -1: [exp(I * pi / (4 * n)), exp(-I * pi / (4 * n))]}
    return [(-energy(0, holes[family]), LAMBDA[family]) for family in (1, -1)]


@claim("Λ⁻ comes from leaving out z₁ and z₂ₙ₋₁", source="Section 3.4", erratum="misprint")
def test_holes_printed():
    return holes_give_the_level(lambda n: (1, 2 * n - 1))


@claim(
    "Λ⁻ comes from leaving out z₂ₙ and z₂ₙ₋₁",
    source="Section 3.4",
    corrects=test_holes_printed,
)
def test_holes():
    return holes_give_the_level(lambda n: (2 * n, 2 * n - 1))


def holes_give_the_level(holes):
    found = {4 * n: solution(n, -1, holes(n)).energy() == level(n, -1) for n in N_VALUES[1:]}
    return exact(found, dict.fromkeys(found, True), sizes=list(found), method=IN_A_FIELD)


@claim("Λ⁺ and Λ⁻ are the lowest levels of their signs in sector (2n − 2, 0)", source="Section 3.4")
def test_lowest_free_levels():
    def is_lowest(n, family):
        sign = excited(n, family).sign
        others = (roots for roots in free_solutions(4 * n, 2 * n - 2) if roots.sign == sign)
        steps = [roots.energy() - level(n, family) for roots in others]
        return not all(steps) and all(step.enclosure().real > 0 for step in steps if step)

    found = for_both_families(is_lowest, range(2, 7))
    method = "All the free solutions: equalities in a cyclotomic field, signs by ball arithmetic."
    return exact(found, dict.fromkeys(found, True), sizes=SIZES[1:6], method=method)


@claim("Λ⁻ < Λ⁺ for every n", source="Section 3.4", erratum="misprint")
def test_order_of_the_levels_printed():
    found = {4 * value: bool((LAMBDA[1] - LAMBDA[-1]).subs(n, value) > 0) for value in N_VALUES}
    return exact(found, dict.fromkeys(found, True), sizes=SIZES, method="The two closed forms.")


@claim(
    "Λ⁺ − Λ⁻ = Λ⁻ cos(π/2n), which is positive for n > 1 and zero at n = 1",
    source="Section 3.4",
    corrects=test_order_of_the_levels_printed,
)
def test_order_of_the_levels():
    return LAMBDA[1] - LAMBDA[-1], LAMBDA[-1] * cos(pi / (2 * n))


@claim("Λ⁻ = π²/2n² + O(1/n⁴), so this bound on the gap falls as 1/L²", source="Section 3.4")
def test_asymptotics():
    t = Symbol("t", positive=True)
    expansion = series(LAMBDA[-1].subs(n, 1 / t), t, 0, 5).removeO()
    found = [expansion.coeff(t, power) for power in range(5)]
    return exact(
        found,
        [0, 0, pi**2 / 2, 0, -(pi**4) / 96],
        method="The Taylor coefficients of Λ⁻ = 4 (1 − cos(π/2n)) in 1/n, up to the fourth.",
        exhibits=[Table("The expansion of Λ⁻", ["power of 1/n", "coefficient"], enumerate(found))],
    )
