"""Operator identities of the model that the paper does not state."""

from sympy import I, Product

from algebra import L, Sizes, acomm, claim, comm, dagger, exact, prove, trace

from .model import C, D, D_odd, H, H_ap, K, Q, S, S_ap, S_minus, S_plus, i, w

SOURCE = "Not in the paper"
EVEN = Sizes(2, 2)


@claim("S² = L − H, so every level lies between 0 and L", source=SOURCE, new=True)
def test_square_of_the_shift():
    return [(S**2, L - H), (S_ap**2, L - H_ap), (dagger(S_ap), S_ap)]


@claim("S splits into a second pair of supercharges", source=SOURCE, sizes=EVEN, new=True)
def test_splitting_of_the_shift():
    return [
        (S, S_plus + S_minus),
        (S_plus**2, 0),
        (comm(H, S_plus), 0),
        (comm(D, S_plus), 0),
        (comm(D_odd, S_plus), S_plus),
    ]


@claim("The number of walls grades the supersymmetry", source=SOURCE)
def test_witten_grading():
    return [
        (I**D, Product(1 + (I - 1) * w(i), (i, 1, L))),
        ((I**D) ** 2, 1),
        (acomm(I**D, Q), 0),
        (acomm(I**D, dagger(Q)), 0),
    ]


@claim("The Witten index", source=SOURCE, new=True)
def test_witten_index():
    return trace(I**D), (1 + I) ** L + (1 - I) ** L


@claim(
    "The Witten index for L = 4n, whose modulus bounds the number of ground states",
    source=SOURCE,
    sizes=Sizes(4, 4),
)
def test_witten_index_at_4n():
    return trace(I**D), (-1) ** (L / 4) * 2 ** (L / 2 + 1)


@claim("S₊C is a symmetry", source=SOURCE, sizes=EVEN)
def test_cubic_symmetry():
    return comm(H, S_plus * C), 0


@claim("The Cooper-pair operator K is a symmetry", source=SOURCE, sizes=EVEN, new=True)
def test_cooper_pair_operator_is_a_symmetry():
    return comm(H, K), 0


@claim("K sends the sector (m, k) to (m, k + 2)", source=SOURCE, sizes=EVEN)
def test_cooper_pair_operator_adds_two_odd_walls():
    return [(comm(D, K), 0), (comm(D_odd, K), 2 * K)]


@claim("K is not zero from L = 8, and C alone is no symmetry", source=SOURCE)
def test_cooper_pair_operator_is_not_trivial():
    sizes = range(2, 14, 2)
    found = {
        "sizes with K ≠ 0": [size for size in sizes if not prove(K, 0, [size])],
        "[H, C] = 0 at L = 8": prove(comm(H, C), 0, [8]).status,
    }
    expected = {"sizes with K ≠ 0": [8, 10, 12], "[H, C] = 0 at L = 8": "refuted"}
    return exact(found, expected, sizes=sizes, method="Exact operators at each size.")
