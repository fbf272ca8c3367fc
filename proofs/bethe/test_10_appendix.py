"""The appendix's count of the ground states at L = 4n that Cooper pairs give."""

from functools import cache
from math import comb, prod

import numpy as np
import pytest

from algebra import Table, claim, exact, numerical

from ..model import H
from .cyclotomic import Cyclotomic, rank
from .ground_states import free_ground_states, ground_state_pairs
from .roots import Limit, free_solutions, kinetic, pair_polynomial, phase_shift
from .solver import solve
from .vectors import as_array, degeneracy, is_eigenvector, relative_residual
from .wavefunction import bethe_vector

SOURCE = "Appendix A"
N_VALUES = range(1, 7)
SIZES = [4 * n for n in N_VALUES]
IN_A_FIELD = "Exact arithmetic in the field of the L-th roots of unity."
BY_RANKS = "Ranks of Bethe vectors, each with HΨ = 0, over a cyclotomic field."
SMALL_N = [1, 2, pytest.param(3, marks=pytest.mark.slow)]


def bare_ground_states():
    """Both sets of z for each n, by L and by the sign in z^L = ±i^(-L/2)."""
    return {(4 * n, r.sign): r for n in N_VALUES for r in free_solutions(4 * n, 2 * n)}


def root_count(roots):
    """The number of solutions u, with ∞, and whether 0 is one, once common factors are cancelled.

    A factor with z = ±1 is u/u. It cancels, and any other factor is -1 at u = 0.
    """
    zero_solves = sum(bool(kinetic(y)) for y in roots.z_squared) % 2 == 0
    return len(pair_polynomial(roots).coefficients()) - 1 + zero_solves + 1, zero_solves


def binomial(n, k):
    return comb(n, k) if k >= 0 else 0


def case_count(n, k, product):
    """The appendix's binomial for the "+1 equation" and the "-1 equation"."""
    if k % 2:
        return binomial(n - 1, (k - 1) // 2)
    return binomial(n - 1, k // 2 if product > 0 else (k - 2) // 2)


def printed_count(n, k, product):
    return 0 if n % 2 and product < 0 else case_count(n, k, product)


def product_over_u(roots):
    return -1 if Limit.ZERO in roots.u else 1


def is_indeterminate(roots):
    """Whether the equations contain 0/0, from u = 0 together with z = ±1."""
    return Limit.ZERO in roots.u and not all(map(kinetic, roots.z_squared))


@cache
def ground_vectors(n, k):
    """The solutions of sector (2n, k) whose wave function is a ground state, with that function."""
    vectors = [(roots, bethe_vector(roots)) for roots in free_ground_states(n, k)]
    return [(r, v) for r, v in vectors if not any(r.errors()) and is_eigenvector(H, 4 * n, v, 0)]


def count_states(n, k, condition):
    return rank([vector for roots, vector in ground_vectors(n, k) if condition(roots)])


def u_equation_holds(factors):
    found = {}
    for key, roots in bare_ground_states().items():
        z_squared = roots.z_squared[: factors(roots)]
        for r, u in enumerate(ground_state_pairs(roots.size // 4), 1):
            found[*key, r] = prod(phase_shift(u, y) for y in z_squared) == 1
    return exact(found, dict.fromkeys(found, True), sizes=SIZES[1:], method=IN_A_FIELD)


@claim(
    "The Cooper pairs of sector (2n, 2) solve the equation for u with a product up to j = k",
    label="eq:GSdeg2",
    source=SOURCE,
    erratum="misprint",
)
def test_u_equation_printed():
    return u_equation_holds(factors=lambda roots: 2)


@claim(
    "The Cooper pairs of sector (2n, 2) solve the equation for u with a product up to j = 2n",
    label="eq:GSdeg2",
    source=SOURCE,
    corrects=test_u_equation_printed,
)
def test_u_equation():
    return u_equation_holds(factors=lambda roots: roots.size // 2)


@claim(
    "The finite nonzero u are n − 1 imaginary pairs, ±2i sin θ tan θ with θ = πr/2n",
    label="eq:u",
    source="Section 3.3 and Appendix A; the closed form is not in the paper",
)
def test_imaginary_pairs():
    found, expected = {}, {}
    for key, roots in bare_ground_states().items():
        pairs, u = ground_state_pairs(roots.size // 4), Cyclotomic.unknown(roots.size)
        imaginary = {repr(v * v) for v in pairs if v and v.conjugate() == -v}
        found[key] = len(imaginary), pair_polynomial(roots) == prod(u * u - v * v for v in pairs)
        expected[key] = roots.size // 4 - 1, True
    return exact(found, expected, sizes=SIZES, method=IN_A_FIELD)


@claim(
    "With u = 0, u = ∞ and Cooper pairs, the product over the u is −1 if one u is 0, and else 1",
    label="eq:GSdegSelfCons",
    source=SOURCE,
)
def test_product_over_u():
    found, expected = {}, {}
    for n in N_VALUES[:4]:
        solutions = [roots for k in range(2 * n + 1) for roots in free_ground_states(n, k)]
        cases = [(roots, y) for roots in solutions for y in roots.z_squared]
        found[4 * n] = sum(
            prod(phase_shift(u, y) for u in roots.u) == product_over_u(roots) for roots, y in cases
        )
        expected[4 * n] = 2 * n * 2 ** (n + 2)
    method = IN_A_FIELD + (
        " Each of the 2n roots z of each of the 2ⁿ⁺² solutions is tried. The factors of u = 0 and"
        " u = ∞ are taken as their limits −1 and 1."
    )
    return exact(found, expected, sizes=SIZES[:4], method=method)


@claim(
    "With zᴸ = −i⁻²ⁿ there are 2n solutions u for even n and 2n − 1 for odd n; "
    "with +i⁻²ⁿ the reverse",
    source=SOURCE,
)
def test_number_of_roots():
    found = {key: root_count(roots)[0] for key, roots in bare_ground_states().items()}
    expected = {
        (size, sign): size // 2 - ((size // 4 % 2 == 0) == (sign > 0)) for size, sign in found
    }
    method = (
        "The roots of the rational function, with ∞, after cancelling the factor u/u of z = ±1."
    )
    return exact(found, expected, sizes=SIZES, method=method)


def zero_solves_for_parity(parity, signs):
    counts = {key: root_count(r) for key, r in bare_ground_states().items() if r.sign in signs}
    found = {key: zero_solves for key, (_, zero_solves) in counts.items()}
    expected = {key: count % 2 == parity for key, (count, _) in counts.items()}
    method = "The rational function at u = 0, after cancelling the factor u/u of z = ±1."
    return exact(found, expected, sizes=SIZES, method=method)


@claim(
    "With zᴸ = +i⁻²ⁿ, u = 0 is a solution when the number of solutions is odd",
    source=SOURCE,
    erratum="misprint",
)
def test_zero_root_printed():
    return zero_solves_for_parity(1, signs=[1])


@claim(
    "With either sign, u = 0 is a solution when the number of solutions is even",
    source=SOURCE,
    corrects=test_zero_root_printed,
)
def test_zero_root():
    return zero_solves_for_parity(0, signs=[1, -1])


@claim(
    "For odd n the −1 equation has no solution, since u = 0 is not allowed",
    source=SOURCE,
    erratum="misprint",
)
def test_case_list_printed():
    def counted(roots):
        return product_over_u(roots) < 0 and not is_indeterminate(roots)

    cases = [(1, 1), (1, 2), (3, 1)]
    found = {(4 * n, k): count_states(n, k, counted) for n, k in cases}
    expected = {(4 * n, k): printed_count(n, k, -1) for n, k in cases}
    method = BY_RANKS + " Only solutions with zᴸ = −1, where no factor is 0/0, are counted."
    return exact(found, expected, sizes=[4, 12], method=method)


@pytest.mark.parametrize("n", SMALL_N)
@claim(
    "The four binomials count independent ground states for every n, and for each of the signs ±",
    label="eq:GSdeg1",
    source=SOURCE,
    corrects=test_case_list_printed,
)
def test_case_list(n):
    found: dict[tuple, int] = {}
    expected: dict[tuple, int] = {}
    for k in range(2 * n + 1):
        for sign, product in [(1, 1), (1, -1), (-1, 1), (-1, -1)]:
            case = sign, product
            found[k, case] = count_states(n, k, lambda r, c=case: (r.sign, product_over_u(r)) == c)
            expected[k, case] = case_count(n, k, product)
        found[k, "all"] = count_states(n, k, lambda roots: True)
        expected[k, "all"] = 2 * (case_count(n, k, 1) + case_count(n, k, -1))
    method = BY_RANKS + " Where u = 0 meets z = ±1, u is set to 0 first."
    return exact(found, expected, sizes=[4 * n], method=method)


@pytest.mark.parametrize("n", SMALL_N)
@claim(
    "The eight printed cases count the solutions with the upper sign and without 0/0",
    source=SOURCE,
)
def test_what_the_printed_cases_count(n):
    def count(k, product):
        return count_states(
            n, k, lambda r: r.sign > 0 and product_over_u(r) == product and not is_indeterminate(r)
        )

    cases = [(k, product) for k in range(2 * n + 1) for product in (1, -1)]
    found = {case: count(*case) for case in cases}
    expected = {case: printed_count(n, *case) for case in cases}
    return exact(found, expected, sizes=[4 * n], method=BY_RANKS)


@claim(
    "The printed cases add up to 2ⁿ⁺¹ for even n and 2ⁿ for odd n; all free ones to 2ⁿ⁺²",
    source=SOURCE,
)
def test_totals():
    found, expected = {}, {}
    for n in N_VALUES:
        sectors = range(2 * n + 1)
        printed = sum(printed_count(n, k, product) for k in sectors for product in (1, -1))
        found[4 * n] = printed, sum(len(free_ground_states(n, k)) for k in sectors)
        expected[4 * n] = 2 ** (n + 1 - n % 2), 2 ** (n + 2)
    return exact(found, expected, sizes=SIZES, method="Sums over k of the numbers of solutions.")


@claim("The count is a lower bound: sector (2n, k) has 2 C(2n, k) ground states", source=SOURCE)
def test_count_against_exact_degeneracies():
    found, expected, rows = {}, {}, []
    for n in (1, 2, 3):
        for k in range(2 * n + 1):
            printed = printed_count(n, k, 1) + printed_count(n, k, -1)
            free, total = len(free_ground_states(n, k)), degeneracy(H, 4 * n, 2 * n, k, level=0)
            found[4 * n, k] = printed <= free <= total, total
            expected[4 * n, k] = True, 2 * comb(2 * n, k)
            rows.append([4 * n, k, printed, free, total])
    header = ["L", "k", "appendix", "free solutions", "ground states"]
    return exact(
        found,
        expected,
        sizes=SIZES[:3],
        method="The rank of the integer matrix of H in each sector.",
        exhibits=[Table("Ground states with m = L/2", header, rows)],
    )


@pytest.mark.parametrize("n", SMALL_N)
@claim(
    "The ground states that the count misses are Bethe states too, with unpaired u",
    source="Not in the paper",
)
def test_all_ground_states_are_bethe_states(n):
    size, found, expected = 4 * n, {}, {}
    for k in range(n + 1):
        vectors = map(bethe_vector, solve(size, 2 * n, k, energy=(0, 0)))
        ground = [as_array(v, size) for v in vectors if relative_residual(H, size, v, 0) < 1e-30]
        found[k] = int(np.linalg.matrix_rank(ground, tol=1e-8))
        expected[k] = degeneracy(H, size, 2 * n, k, level=0)
    return numerical(
        found,
        expected,
        tolerance=1e-8,
        sizes=[size],
        method="The number of singular values above 1e-8 of the normalised Bethe vectors with "
        "|HΨ| < 1e-30 |Ψ|, against the exact degeneracy, for k ≤ n. T gives the other sectors.",
    )
