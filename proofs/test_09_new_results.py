"""Operator identities of the model that the paper does not state."""

from sympy import I

from algebra import L, Sizes, acomm, claim, comm, dagger, exact, exact_matrix, trace

from .model import C, D, D_odd, H, H_ap, K, Q, S, S_ap, S_minus, S_plus
from .tabulation import across

EVEN = Sizes(2, 2)


@claim("S² = L − H, so every level lies between 0 and L", new=True)
def test_square_of_the_shift():
    return [(S**2, L - H), (S_ap**2, L - H_ap), (dagger(S_ap), S_ap)]


@claim("S splits into a second pair of supercharges", sizes=EVEN, new=True)
def test_splitting_of_the_shift():
    return [
        (S, S_plus + S_minus),
        (S_plus**2, 0),
        (comm(H, S_plus), 0),
        (comm(D, S_plus), 0),
        (comm(D_odd, S_plus), S_plus),
    ]


@claim("The Witten index, with the number of walls as the grading", new=True)
def test_witten_index():
    """Its modulus is a lower bound on the number of zero-energy states: 2²ⁿ⁺¹ for L = 4n."""
    grading = I**D
    return [
        (trace(grading), (1 + I) ** L + (1 - I) ** L),
        (grading**2, 1),
        (acomm(grading, Q), 0),
        (acomm(grading, dagger(Q)), 0),
    ]


@claim("A symmetry K sends the sector (m, k) to (m, k + 2)", sizes=Sizes(8, 2), new=True)
def test_cooper_pair_operator(slow):
    """H commutes with both parts of K, and so with K. On shorter rings K is zero."""
    parts = [(comm(H, S_plus * C), 0), (comm(H, S_minus), 0)]
    return [(comm(H, K), 0)] * slow + [(comm(D_odd, K), 2 * K), (comm(D, K), 0), *parts]


@claim("K is not zero at L = 8 and 10, and C alone is no symmetry", source="Not in the paper")
def test_cooper_pair_operator_is_not_trivial():
    sizes = range(2, 12, 2)
    operators = {"rank of K": K, "rank of [H, C]": comm(H, C)}
    found = {
        name: {size: exact_matrix(operator, size).rank() for size in sizes}
        for name, operator in operators.items()
    }
    expected = {
        "rank of K": {2: 0, 4: 0, 6: 0, 8: 8, 10: 80},
        "rank of [H, C]": {2: 0, 4: 0, 6: 8, 8: 36, 10: 176},
    }
    return exact(found, expected, sizes=sizes, exhibits=[across("Exact ranks", "L", found)])
