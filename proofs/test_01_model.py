"""The model

Section 1.1. A picture such as |010⟩⟨000| changes the occupations from the site in its subscript on,
without a sign, and kills all other states. The boundary that the paper calls antiperiodic is the
particle-hole one, and its operators have the subscript “ap”.
"""

from sympy import KroneckerDelta, Product, Rational, Sum

from algebra import Formula, L, Sizes, acomm, claim, comm, dagger, define, ket, numerical

from .configurations import move
from .model import H_I, H_II, H_III, H, N, P, Q, Q_ap, c, cd, d, e, i, j, n, p, ring
from .xxz import hard_core_levels, xxz, xxz_levels

SOURCE = "Section 1.1"


@claim("The anticommutation relations", source=SOURCE)
def test_anticommutation_relations():
    return [
        (acomm(cd(i), c(j)), KroneckerDelta(i, j)),
        (acomm(cd(i), cd(j)), 0),
        (acomm(c(i), c(j)), 0),
        (cd(i) * c(i), n(i)),
    ]


@claim("Basis states are ordered products on the vacuum", source=SOURCE, sizes=Sizes(2, 2))
def test_basis_states():
    return [
        (c(i) * ket("0"), 0),
        (Product(cd(j), (j, 1, L)) * ket("0"), ket("1")),
        (Product(cd(2 * j), (j, 1, L / 2)) * ket("0"), ket("01")),
        (n(i) * ket("01"), (1 + (-1) ** i) / 2 * ket("01")),
    ]


@claim(
    "d† creates a solitary fermion, e a solitary hole, and they kill all other states",
    source=SOURCE,
    sizes=Sizes(3),
    where=(i > 1) & (i < L),
)
def test_action_of_d_and_e():
    sign = (-1) ** N(i - 1)
    return [
        (dagger(d(i)), sign * move("000", "010", i - 1)),
        (e(i), sign * move("111", "101", i - 1)),
    ]


@claim("d and e are not canonical fermions", source=SOURCE, sizes=Sizes(2))
def test_d_and_e_are_not_canonical():
    return [
        (acomm(dagger(d(i)), d(i)), p(i - 1) * p(i + 1)),
        (acomm(dagger(e(i)), e(i)), n(i - 1) * n(i + 1)),
    ]


@claim("The supercharge is nilpotent", source=SOURCE, headline=True)
def test_supercharge_is_nilpotent():
    return Q**2, 0


@claim("The antiperiodic supercharge is nilpotent", source="Section 2")
def test_antiperiodic_supercharge_is_nilpotent():
    return Q_ap**2, 0


@claim("No level is negative, and the positive ones form doublets", source="Section 1")
def test_doublets():
    """Q₁ is self-adjoint, so on a positive level it pairs the states of opposite fermion parity."""
    Q_1 = define("Q_1", Q + dagger(Q))
    return [(Q_1**2, H), (acomm(Q_1, P), 0)]


@claim("The Hamiltonian splits into three terms", label="eq:modeldef", source=SOURCE)
def test_hamiltonian_splits():
    return H, H_I + H_II + H_III


@claim(
    "The first term is the Hamiltonian of the supercharge without e", source=SOURCE, sizes=Sizes(3)
)
def test_first_term_is_supersymmetric():
    Q_I = define("Q_I", Sum(dagger(d(i)), (i, 1, L)))
    return H_I, acomm(dagger(Q_I), Q_I)


@claim("Without adjacent fermions, the first term is an XXZ chain with Δ = −1/2", source=SOURCE)
def test_first_term_is_xxz():
    """With f fermions, the XXZ ring has L − f sites, f reversed spins and the same momentum q."""
    sizes, found, expected = (6, 7), {}, {}
    for size in sizes:
        for f in range(1, size // 2 + 1):
            for turn in (Rational(a, size) for a in range(size)):
                place = f"L = {size}, f = {f}, q/2π = {turn}"
                found[place] = hard_core_levels(size, f, turn)
                expected[place] = xxz_levels(size - f, f, turn) + 3 * (size - f) / 4
    levels = r"\Lambda(H_I)", r"\Lambda(H_{\mathrm{XXZ}}) + \tfrac{3}{4}(L-f)"
    shown = Formula("on L − f sites, twisted by q + π(f − 1)", levels, xxz(ring))
    method = "All the levels, for each f ≥ 1 and each q."
    return numerical(found, expected, tolerance=1e-10, sizes=sizes, method=method, exhibits=[shown])


@claim("Only the third term changes the fermion number, and by two", source=SOURCE)
def test_fermion_number():
    pairs = dagger(e(i)) * dagger(d(i + 1)) + dagger(e(i + 1)) * dagger(d(i))
    A = define("A", Sum(pairs, (i, 1, L)))
    return [
        (comm(N(L), H_I), 0),
        (comm(N(L), H_II), 0),
        (comm(N(L), H_III), 2 * A - 2 * dagger(A)),
    ]


@claim("A term that creates two fermions", source=SOURCE, sizes=Sizes(4), where=i <= L - 3)
def test_pair_creation():
    return dagger(e(i + 1)) * dagger(d(i + 2)), move("1000", "1110", i)
