"""The local charges of the periodic chain, as far as terms on six adjacent sites."""

from functools import cache

from sympy import Add, I, Sum, symbols

from algebra import (
    L,
    Sizes,
    Table,
    claim,
    comm,
    conserved_charges,
    dagger,
    define,
    exact,
    solve_for,
)

from .model import D, H, Q, S, delta, gamma, j, n

SOURCE = "Not in the paper"
LONG = Sizes(8)  # No term of H meets a term on six sites at both of its ends.

Z = define("Z", lambda x: 1 - 2 * n(x))


def density(x):
    """The sixth charge that the search finds, in Majorana operators."""
    z, g, d = ([operator(x + k) for k in range(5)] for operator in (Z, gamma, delta))
    pairs = (
        z[0] * z[1] * d[2] * d[3]
        + d[0] * d[1] * z[2] * z[3]
        - z[0] * d[1] * z[2] * d[3]
        - d[0] * z[1] * d[2] * z[3]
        - 2 * z[0] * d[1] * d[2] * z[3]
        + z[0] * (g[1] * g[2] - g[1] * g[3] + g[2] * g[3]) * z[4]
        - 2 * g[0] * g[1]
        - g[0] * g[2]
    )
    return I * pairs + z[0] * g[1] * g[2] * g[3] * d[4] - d[0] * g[1] * g[2] * g[3] * z[4]


R = define("R", Sum(density(j), (j, 1, L)))
KNOWN = (Q, dagger(Q), S, D, H, R)


@cache
def charges(support):
    return conserved_charges(H, support)


@claim("The sum of all γ is conserved", source=SOURCE, new=True)
def test_sum_of_majoranas():
    total = Sum(gamma(j), (j, 1, L))
    return [(total, Q + dagger(Q) + S), (comm(H, total), 0)]


@claim("A charge R on five sites", source=SOURCE, sizes=Sizes(5), new=True)
def test_charge_on_five_sites():
    return [(dagger(R), R), (comm(H, R), 0), (comm(D, R), 0)]


@claim("The number of translation-invariant charges on up to six sites", source=SOURCE)
def test_number_of_charges():
    counts = {support: len(charges(support)) for support in range(1, 7)}
    return exact(
        counts,
        {1: 1, 2: 3, 3: 5, 4: 5, 5: 6, 6: 6},
        method="The exact null space of the commutator with H on all local terms, even or odd.",
        exhibits=[Table("Charges besides the identity", ["sites", "charges"], counts.items())],
    )


@claim("Each charge on six sites is made of Q, Q†, S, D, H and R", source=SOURCE, sizes=LONG)
def test_no_further_charge():
    weights = symbols("a:7")
    ansatz = Add(*(a * charge for a, charge in zip(weights, (L, *KNOWN), strict=True)))
    identities = []
    for number, charge in enumerate(charges(6), 1):
        (solution,) = solve_for(charge, ansatz, weights, LONG)
        identities.append((define(f"F_{number}", charge), ansatz.xreplace(solution)))
    return identities
