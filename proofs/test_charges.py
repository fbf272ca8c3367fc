"""The local charges of the periodic chain."""

from sympy import Add, I, Sum, symbols

from algebra import (
    Formula,
    L,
    Sizes,
    claim,
    comm,
    conserved_charges,
    dagger,
    define,
    exact,
    solve_for,
)

from .model import D, H, Q, S, delta, gamma, j, n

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


@claim("The sum of all γ is conserved", source="Not in the paper")
def test_sum_of_majoranas():
    total = Sum(gamma(j), (j, 1, L))
    return [(total, Q + dagger(Q) + S), (comm(H, total), 0)]


@claim("A further local charge R, on five sites", sizes=Sizes(5), new=True)
def test_charge_on_five_sites():
    return [(comm(H, R), 0), (comm(D, R), 0), (dagger(R), R)]


@claim("A search finds no other translation-invariant charge", source="Not in the paper")
def test_no_further_charge(slow):
    """On long rings, every charge F of short range has this form."""
    sites, weights = 6 if slow else 5, symbols("a:7")
    known = Add(*(a * charge for a, charge in zip(weights, (L, *KNOWN), strict=True)))
    charges = conserved_charges(H, sites)
    of_this_form = [F for F in charges if solve_for(F, known, weights, LONG)]
    return exact(
        {"independent charges": len(charges), "of this form": len(of_this_form)},
        {"independent charges": len(KNOWN), "of this form": len(KNOWN)},
        method="The exact null space of the commutator with H, on all local terms, even or odd.",
        exhibits=[Formula(f"for terms on up to {sites} adjacent sites", ("F", known))],
    )
