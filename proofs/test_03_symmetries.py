"""Section 2: the symmetries Q, T, P, Γ, E and S."""

from sympy import Product, Sum

from algebra import L, Sizes, acomm, claim, comm, dagger

from .model import H_III, E, Gamma, H, P, Q, S, T, c, d, e, gamma, i, n, p, w

SOURCE = "Section 2"
EVEN = Sizes(2, 2)


@claim("The supercharges commute with the Hamiltonian", source=SOURCE)
def test_supersymmetry():
    return [(comm(H, Q), 0), (comm(H, dagger(Q)), 0)]


@claim("Translation is a symmetry", source=SOURCE)
def test_translation():
    return [(T * c(i) * dagger(T), c(i + 1)), (comm(H, T), 0)]


@claim("Fermion parity is a symmetry", source=SOURCE)
def test_parity():
    return [
        (P, Product(p(i) - n(i), (i, 1, L))),
        (acomm(Q, P), 0),
        (acomm(dagger(Q), P), 0),
        (comm(H, P), 0),
    ]


@claim("Γ exchanges fermions and holes, and is a symmetry", source=SOURCE)
def test_particle_hole_symmetry():
    return [
        (Gamma * n(i), p(i) * Gamma),
        (Gamma * dagger(d(i)), (-1) ** (L - 1) * e(i) * Gamma),
        (comm(H, Gamma), 0),
    ]


@claim("Γ commutes or anticommutes with the supercharges", source=SOURCE)
def test_particle_hole_and_supercharges():
    return [(q * Gamma + (-1) ** L * Gamma * q, 0) for q in (Q, dagger(Q))]


@claim("E exchanges walls and non-walls, and is a symmetry", source=SOURCE, sizes=EVEN)
def test_walls_and_non_walls():
    return [(E * w(i), (1 - w(i)) * E), (E * H, H * E)]


@claim("E turns the hopping of pairs of walls into that of single walls", source=SOURCE, sizes=EVEN)
def test_wall_exchange_of_the_hopping_terms():
    hop = dagger(d(i)) * d(i + 1) + e(i) * dagger(e(i + 1))
    return E * Sum(hop + dagger(hop), (i, 1, L)), H_III * E


@claim("E exchanges Q and Q†", source=SOURCE, sizes=Sizes(4, 2), erratum=True)
def test_wall_exchange_of_supercharges_printed():
    """The paper states this for even L and uses it at L = 6."""
    return [(E * Q, dagger(Q) * E), (E * dagger(Q), Q * E)]


@claim(
    "E exchanges Q and Q†, up to a sign",
    source=SOURCE,
    sizes=EVEN,
    corrects=test_wall_exchange_of_supercharges_printed,
    headline=True,
)
def test_wall_exchange_of_supercharges():
    """The sign affects neither EH = HE nor the states that the paper builds with E."""
    sign = (-1) ** (L / 2)
    return [(E * Q, sign * dagger(Q) * E), (E * dagger(Q), sign * Q * E)]


@claim("S is a symmetry, and each of its summands is self-adjoint", source=SOURCE)
def test_shift_symmetry():
    summand = n(i - 1) * gamma(i) * p(i + 1) + p(i - 1) * gamma(i) * n(i + 1)
    return [(comm(H, S), 0), (dagger(S), S), (dagger(summand), summand)]


@claim("S anticommutes with the supercharges", source=SOURCE, headline=True)
def test_shift_and_supercharges():
    return [(acomm(Q, S), 0), (acomm(dagger(Q), S), 0)]
