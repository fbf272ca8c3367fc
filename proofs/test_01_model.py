"""Section 1.1: fermions, the supercharge and the Hamiltonian."""

from sympy import KroneckerDelta, Product, Sum

from algebra import L, Sizes, acomm, claim, comm, dagger, define, exact, ket, prove

from .configurations import move
from .model import H_I, H_II, H_III, H, N, Q, Q_ap, c, cd, d, e, i, j, n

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


@claim("The supercharge is nilpotent", source=SOURCE, headline=True)
def test_supercharge_is_nilpotent():
    return Q**2, 0


@claim("The antiperiodic supercharge is nilpotent", source="Section 2")
def test_antiperiodic_supercharge_is_nilpotent():
    return Q_ap**2, 0


@claim("The Hamiltonian splits into three terms", label="eq:modeldef", source=SOURCE)
def test_hamiltonian_splits():
    return H, H_I + H_II + H_III


@claim(
    "The first term is the Hamiltonian of the supercharge without e", source=SOURCE, sizes=Sizes(3)
)
def test_first_term_is_supersymmetric():
    Q_I = define("Q_I", Sum(dagger(d(i)), (i, 1, L)))
    return H_I, acomm(dagger(Q_I), Q_I)


@claim("The first two terms conserve the fermion number", source=SOURCE)
def test_fermion_number_conserved_in_part():
    return [(comm(H_I, N(L)), 0), (comm(H_II, N(L)), 0)]


@claim("The third term does not conserve the fermion number", source=SOURCE)
def test_fermion_number_is_not_conserved():
    sizes = range(4, 9)
    found = [prove(comm(H_III, N(L)), sizes=[size]).status for size in sizes]
    method = "The commutator of the third term with the fermion number, at each size."
    return exact(found, ["refuted"] * len(sizes), sizes=sizes, method=method)


@claim("A term that creates two fermions", source=SOURCE, sizes=Sizes(4), where=i <= L - 3)
def test_pair_creation():
    return dagger(e(i + 1)) * dagger(d(i + 2)), move("1000", "1110", i)
