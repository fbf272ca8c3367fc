"""The worked examples at L = 6 and L = 10. Everything here is exact."""

from sympy import I, Mul, sqrt

from algebra import L, claim, exact, prove

from ..model import E, H, Q
from .ansatz import U, Z, energy, phase_shift
from .cyclotomic import Cyclotomic, rank
from .roots import Limit, Roots, free_solutions, kinetic
from .roots import phase_shift as shift
from .vectors import apply, degeneracy, is_eigenvector
from .wavefunction import bethe_vector

zeta = Cyclotomic.root_of_unity(12)
i, root_3 = zeta**3, zeta + 1 / zeta
LOWER_LEVELS = {"2 - √3": 2 - root_3, "2": 2 * zeta**0, "2 + √3": 2 + root_3}
BY_RANKS = "Ranks of Bethe vectors, each an eigenvector of H, over a cyclotomic field."


def printed_z_squared(root_3, i):
    return root_3 / 2 * (root_3 + i), (root_3 + i) / (2 * root_3)


def corrected_u(sign, root_3, i):
    return -i * (14 * root_3 + 9 * sign) / 39


def equation_for_z(z_squared, u, sign):
    return z_squared**3, sign * I**-3 * shift(u, z_squared)


def b_3_and_b_4():
    z_squared = printed_z_squared(root_3, i)
    return [Roots(6, sign, z_squared, (corrected_u(sign, root_3, i),)) for sign in (1, -1)]


def non_free_solutions():
    conjugates = [
        Roots(6, -roots.sign, tuple(y.conjugate() for y in roots.z_squared), (-roots.u[0],))
        for roots in b_3_and_b_4()
    ]
    return b_3_and_b_4() + conjugates


def eigenspace_dimension(vectors, size, level):
    return rank([vector for vector in vectors if is_eigenvector(H, size, vector, level)])


def states(solutions, level):
    """How many independent eigenvectors of this level the solutions give."""
    vectors = [bethe_vector(roots) for roots in solutions if not any(roots.errors())]
    return eigenspace_dimension(vectors, solutions[0].size, level)


def dressed(size, *limits):
    return [roots.with_limits(limit) for roots in free_solutions(size, 2) for limit in limits]


@claim(
    "In sector (2, 1) the equation for u says that u = 0 or Λ = L",
    label="eq:baeLambda6b",
    source="Section 3.1",
)
def test_two_walls_are_free_below_the_top():
    u, z = U[0], Z[:2]
    denominator = Mul(*(u + (root - 1 / root) ** 2 for root in z))
    return 1 - Mul(*(phase_shift(u, root) for root in z)), 2 * u * (energy(L, z) - L) / denominator


@claim(
    "L = 6: one of u = (−9 ± 14√3)/39 solves the Bethe equations, for either sign",
    label="eq:baeLambda6a",
    source="Section 3.1.1",
    erratum="misprint",
)
def test_six_sites_roots_printed():
    def is_solution(sign, u):
        return bool(prove(*equation_for_z(printed_z_squared(sqrt(3), I)[0], u, sign)))

    choices = [(sign, (-9 + root * 14 * sqrt(3)) / 39) for sign in (1, -1) for root in (1, -1)]
    found = any(is_solution(*choice) for choice in choices)
    return exact(found, True, sizes=[6], method="The equation for z₁, for both u and both signs.")


@claim(
    "L = 6: u = −i(14√3 ± 9)/39 solves the Bethe equations with the sign ±, and Λ = 6",
    label="eq:baeLambda6a",
    source="Section 3.1.1",
    corrects=test_six_sites_roots_printed,
)
def test_six_sites_roots():
    z_squared = [y.expand() for y in printed_z_squared(sqrt(3), I)]
    identities = [(6 + sum(map(kinetic, z_squared)), 6)]
    for sign in (1, -1):
        u = corrected_u(sign, sqrt(3), I)
        identities += [equation_for_z(y, u, sign) for y in z_squared]
        identities.append((Mul(*(shift(u, y) for y in z_squared)), 1))
    return identities


@claim(
    "L = 6: sector (2, 1) has two independent solutions that are not free",
    source="Section 3.1.1",
    erratum="misprint",
)
def test_non_free_count_printed():
    return exact(states(non_free_solutions(), 6), 2, sizes=[6], method=BY_RANKS)


@claim(
    "L = 6: the two solutions and their complex conjugates give four independent states",
    source="Section 3.1.1",
    corrects=test_non_free_count_printed,
)
def test_non_free_count():
    return exact(states(non_free_solutions(), 6), 4, sizes=[6], method=BY_RANKS)


def generated_at_the_top(solutions):
    b = [{0b000000: i**0}, {0b111111: i**0}, *map(bethe_vector, solutions)]
    images = [apply(operator, 6, vector) for operator in (Q, E, E * Q) for vector in b]
    return eigenspace_dimension(b + images, 6, 6)


@claim(
    "L = 6: b₁, ..., b₄ and their images under Q, E and EQ span all 16 states with Λ = 6",
    source="Section 3.1.1",
    erratum="misprint",
)
def test_top_level_printed():
    method = BY_RANKS + " b₃ and b₄ have the printed z and the corrected u."
    return exact(generated_at_the_top(b_3_and_b_4()), 16, sizes=[6], method=method)


@claim(
    "L = 6: EQ only exchanges b₃ and b₄; with their complex conjugates all 16 states are reached",
    source="Section 3.1.1",
    corrects=test_top_level_printed,
)
def test_top_level():
    b_3, b_4 = map(bethe_vector, b_3_and_b_4())
    found = {
        "EQb₃, b₄": rank([apply(E * Q, 6, b_3), b_4]),
        "EQb₄, b₃": rank([apply(E * Q, 6, b_4), b_3]),
        "all": generated_at_the_top(non_free_solutions()),
    }
    return exact(found, {"EQb₃, b₄": 1, "EQb₄, b₃": 1, "all": 16}, sizes=[6], method=BY_RANKS)


@claim(
    "L = 6: the free roots give each lower level twice in sector (2, 0)",
    label="eq:baeL6",
    source="Section 3.1.2",
)
def test_lower_levels_without_odd_walls():
    found = {name: states(free_solutions(6, 2), level) for name, level in LOWER_LEVELS.items()}
    return exact(found, dict.fromkeys(LOWER_LEVELS, 2), sizes=[6], method=BY_RANKS)


def lower_states_with_one_odd_wall(signs):
    solutions = [roots for roots in dressed(6, *Limit) if roots.sign in signs]
    return sum(states(solutions, level) for level in LOWER_LEVELS.values())


@claim(
    "L = 6: z⁶ = −i⁻³ with u = 0 and z⁶ = i⁻³ with u = ∞ give twelve states of sector (2, 1)",
    source="Section 3.1.2",
    erratum="misprint",
)
def test_lower_levels_printed():
    return exact(lower_states_with_one_odd_wall([1]), 12, sizes=[6], method=BY_RANKS)


@claim(
    "L = 6: z⁶ = ∓i⁻³ with u = 0 and z⁶ = ±i⁻³ with u = ∞ give twelve states of sector (2, 1)",
    source="Section 3.1.2",
    corrects=test_lower_levels_printed,
)
def test_lower_levels():
    return exact(lower_states_with_one_odd_wall([1, -1]), 12, sizes=[6], method=BY_RANKS)


@claim("L = 10, Λ = 6: the four states of sector (2, 0) are Bethe states", source="Section 3.2")
def test_ten_sites_without_odd_walls():
    found = states(free_solutions(10, 2), 6), degeneracy(H, 10, 2, 0, level=6)
    return exact(found, (4, 4), sizes=[10], method=BY_RANKS)


@claim(
    "Read with u = ∞ allowed: only four states of (2, 1) at L = 10, Λ = 6 are Bethe states",
    source="Section 3.2",
    erratum="misprint",
)
def test_ten_sites_printed():
    method = BY_RANKS + " As in the count at L = 6, u = 0 and u = ∞ are taken with both signs."
    return exact(states(dressed(10, *Limit), 6), 4, sizes=[10], method=method)


@claim(
    "L = 10, Λ = 6: four states of (2, 1) are Bethe states with finite u; with u = ∞, all eight",
    source="Sections 3.2 and 5",
    corrects=test_ten_sites_printed,
)
def test_ten_sites():
    found = {
        "degeneracy": degeneracy(H, 10, 2, 1, level=6),
        "u = 0 or ∞": states(dressed(10, *Limit), 6),
        "finite u": states(dressed(10, Limit.ZERO), 6),
    }
    expected = {"degeneracy": 8, "u = 0 or ∞": 8, "finite u": 4}
    method = BY_RANKS + " Since Λ ≠ L, the only finite u is 0."
    return exact(found, expected, sizes=[10], method=method)
