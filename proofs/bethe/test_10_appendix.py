"""The ground states of the appendix

L = 4n, and the z are a full family of 2n free roots, with zᴸ = η i⁻²ⁿ. N is the number of solutions
of the equation for u, with ∞, and ρ(u) is the right side of that equation.
"""

from math import comb, prod

from sympy import Product, binomial

from algebra import Formula, claim, exact, numerical

from ..model import H
from ..tabulation import across, follows, k, n
from .ansatz import eta, j, l, phase_shift, u, z
from .cyclotomic import Cyclotomic
from .ground_states import (
    bare_ground_state,
    bethe_count,
    free_count,
    ground_state_pairs,
    is_indeterminate,
    product_at_zero,
    product_over_u,
    root_count,
)
from .roots import pair_polynomial
from .roots import phase_shift as exact_shift
from .spans import BY_RANKS, IN_A_FIELD
from .vectors import degeneracy

SOURCE = "Appendix A"
BARE = {(n, η): bare_ground_state(n, η) for n in range(1, 7) for η in (1, -1)}
SIZES = sorted({roots.size for roots in BARE.values()})


def small(slow):
    return range(1, 4 if slow else 3)


def equation_for_u(top, values):
    """The product up to `top`, at k = 2, for the first Cooper pair."""
    found = {}
    for value in values:
        factors = BARE[value, 1].z_squared[: top.subs({n: value, k: 2})]
        pair = ground_state_pairs(value)[0]
        found[value] = prod((exact_shift(pair, y) for y in factors), start=pair**0).as_sympy()
    return follows(Product(phase_shift(u[l], z[j]), (j, 1, top)), 1, [n], found, IN_A_FIELD)


@claim(
    "A Cooper pair of sector (2n, 2) solves the equation for u, with a product up to k",
    label="eq:GSdeg2",
    source=SOURCE,
    erratum="misprint",
)
def test_u_equation_printed():
    """Sections 2 and 3.3 have the right limit."""
    return equation_for_u(k, [2])


@claim(
    "A Cooper pair of sector (2n, 2) solves the equation for u, with a product up to 2n",
    label="eq:GSdeg2",
    source=SOURCE,
    corrects=test_u_equation_printed,
)
def test_u_equation():
    return equation_for_u(2 * n, range(2, 7))


@claim("The finite nonzero u are n − 1 imaginary pairs", label="eq:u", source="Section 3.3")
def test_imaginary_pairs():
    """Their closed form is not in the paper."""
    found, expected = {}, {}
    for place, roots in BARE.items():
        u, pairs = Cyclotomic.unknown(roots.size), ground_state_pairs(roots.size // 4)
        found[place] = pair_polynomial(roots)
        expected[place] = prod((u * u - v * v for v in pairs), start=u**0)
    closed_form = "u", r"\pm2\mathrm{i}\,\sin\frac{\pi r}{2n}\,\tan\frac{\pi r}{2n}"
    shown = Formula("r = 1, …, n − 1", closed_form)
    return exact(found, expected, sizes=SIZES, method=IN_A_FIELD, exhibits=[shown])


@claim("There are 2n or 2n − 1 solutions u", source=SOURCE)
def test_number_of_roots():
    found = {place: root_count(roots) for place, roots in BARE.items()}
    return follows("N", 2 * n - (1 + eta * (-1) ** n) / 2, [n, eta], found)


def zero_is_a_root(sign, name, places):
    found = {f"n = {n}, η = {η}": product_at_zero(BARE[n, η]) for n, η in places}
    expected = dict(zip(found, (sign * (-1) ** root_count(BARE[p]) for p in places), strict=True))
    sizes = sorted({4 * n for n, _ in places})
    return exact(found, expected, sizes=sizes, exhibits=[Formula("", (r"\rho(0)", name))])


@claim("u = 0 is a solution if N is odd, for η = 1", source=SOURCE, erratum="misprint")
def test_zero_root_printed():
    """For “odd number of solutions” read “odd n”. The list of cases that follows is right."""
    return zero_is_a_root(-1, "-(-1)^N", [(1, 1), (2, 1)])


@claim(
    "u = 0 is a solution if N is even, for η = 1", source=SOURCE, corrects=test_zero_root_printed
)
def test_zero_root():
    """So it is for η = −1, as the paper says."""
    return zero_is_a_root(1, "(-1)^N", list(BARE))


def printed_count(n, k, product):
    """The appendix's eight cases."""
    pairs = k // 2 if product > 0 else (k - 1) // 2
    return comb(n - 1, pairs) if pairs >= 0 and (product > 0 or n % 2 == 0) else 0


@claim("The eight cases count independent ground states", label="eq:GSdeg1", source=SOURCE)
def test_case_list(slow):
    """They are those with the upper sign in the Bethe equations, and with no factor 0/0."""

    def count(n, k, product):
        def is_counted(roots):
            return (roots.sign, product_over_u(roots)) == (1, product) and not is_indeterminate(
                roots
            )

        return free_count(n, k, is_counted)

    cases = [(n, k, product) for n in small(slow) for k in range(2 * n + 1) for product in (1, -1)]
    shown = [
        Formula("the +1 equation", ("G_+", r"\binom{n-1}{\lfloor k/2\rfloor}")),
        Formula("the −1 equation; 0 for odd n", ("G_-", r"\binom{n-1}{\lfloor(k-1)/2\rfloor}")),
    ]
    return exact(
        {case: count(*case) for case in cases},
        {case: printed_count(*case) for case in cases},
        sizes=[4 * n for n in small(slow)],
        method=BY_RANKS,
        exhibits=shown,
    )


@claim("Their sum over k is proportional to 2ⁿ", source=SOURCE)
def test_totals():
    found = {
        n: sum(printed_count(n, k, product) for k in range(2 * n + 1) for product in (1, -1))
        for n in range(1, 9)
    }
    return follows(r"\sum_k(G_++G_-)", 2**n * (3 + (-1) ** n) / 2, [n], found)


@claim("With both signs, the free solutions give 2ⁿ⁺² ground states", source="Not in the paper")
def test_both_signs(slow):
    """Where u = 0 meets z = ±1, u is set to 0 first. That gives true eigenvectors too."""
    found = {n: sum(free_count(n, k) for k in range(2 * n + 1)) for n in small(slow)}
    return follows(r"\mathrm{rank}\{\Psi\}", 2 ** (n + 2), [n], found, BY_RANKS)


@claim("The number of ground states in sector (2n, k), for L = 4n", new=True)
def test_ground_states_by_sector():
    """The appendix offers its count only as a lower bound."""
    places = [(n, k) for n in (1, 2, 3) for k in range(2 * n + 1)]
    found = {(n, k): degeneracy(H, 4 * n, 2 * n, k, level=0) for n, k in places}
    method = "The rank of the integer matrix of H in each sector."
    return follows("G(2n,k)", 2 * binomial(2 * n, k), [n, k], found, method)


@claim("The other ground states are Bethe states too, with unpaired u", source="Not in the paper")
def test_all_ground_states_are_bethe_states(slow):
    places = [(n, k) for n in small(slow) for k in range(n + 1)]
    found = {(4 * n, k): bethe_count(n, k) for n, k in places}
    n = max(small(slow))
    rows = {
        "appendix": {k: printed_count(n, k, 1) + printed_count(n, k, -1) for k in range(n + 1)},
        "free solutions": {k: free_count(n, k) for k in range(n + 1)},
        "all solutions": {k: found[4 * n, k] for k in range(n + 1)},
    }
    return numerical(
        found,
        {(4 * n, k): 2 * comb(2 * n, k) for n, k in places},
        tolerance=1e-8,
        sizes=[4 * n for n in small(slow)],
        method="Singular values above 10⁻⁸, for the Bethe vectors with |HΨ| < 10⁻³⁰ |Ψ|.",
        exhibits=[across(f"Ground states in sector ({2 * n}, k); T gives the larger k", "k", rows)],
    )
