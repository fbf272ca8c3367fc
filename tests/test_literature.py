"""Identities from the literature on chains, each with a near miss, and what their users see."""

import pytest
from sympy import (
    Eq,
    I,
    IndexedBase,
    Matrix,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    binomial,
    conjugate,
    diag,
    exp,
    eye,
    factorial,
    pi,
    sqrt,
    symbols,
)

from algebra.report.latex.formulas.printer import Printer
from algebra.report.record.results import scope_of_result
from chainproof import (
    Boson,
    Chain,
    Clock,
    Fermion,
    InputError,
    L,
    Sizes,
    Spin,
    acomm,
    comm,
    dagger,
    define,
    indices,
    ket,
    matrix_product,
    mps,
    prove,
    trace,
)

i, j, k = indices("i j k")
g, h = symbols("g h", real=True)
s, u, v, z = symbols("s u v z")
m = Symbol("m", integer=True, nonnegative=True)
half, one, spins = (Chain("periodic", site=Spin(x)) for x in (S.Half, 1, s))
bosons, clocks = Chain("periodic", site=Boson()), Chain("periodic", site=Clock(3))
vacuum = ket("0")


def total(term, last=L):
    return Sum(term, (j, 1, last))


def hermitian(a):
    return a + dagger(a)


def exchange(chain, x, y):
    return sum(A(x) * A(y) for A in (chain.Sx, chain.Sy, chain.Sz))


def monodromy(x):
    Sz, Sp, Sm = spins.Sz(j), spins.Sp(j), spins.Sm(j)
    return matrix_product(Matrix([[x + Sz, Sm], [Sp, x - Sz]]), (j, 1, L))


# Each is true for x = 1 and false for x = 2.


def aklt_tower(x):
    up, bond = Matrix([[0, 1], [0, 0]]), exchange(one, j, j + 1)
    state = total((-1) ** j * one.Sp(j) ** 2) ** m * mps(
        [sqrt(2) * up, diag(-1, 1), -sqrt(2) * up.T]
    )
    H = total(Rational(1, 3) + bond / 2 + bond**2 / 6)
    return H * state / factorial(m), 2 * x * m * state / factorial(m), Sizes(4, 2)


def pxp_scar(x):
    first = [[[1, 0, 0], [0, 1, 0]], [[0, 0, 0], [sqrt(2), 0, sqrt(2)]]]
    second = [[[0, -1], [x, 0], [0, 0]], [[sqrt(2), 0], [0, 0], [-sqrt(2), 0]]]
    H = total((1 + half.Z(j - 1)) * half.X(j) * (1 + half.Z(j + 1)))
    return H * mps(first, second), 0, Sizes(4, 2)


def majumdar_ghosh(x):
    dimers = mps([[[1, 0]], [[0, 1]]], [[[0], [1]], [[-1], [0]]])
    H = total(exchange(half, j, j + 1) + x * exchange(half, j, j + 2) / 2)
    return H * dimers, -3 * L / 8 * dimers, Sizes(4, 2)


def disordered_ssh(x):
    line, V, W = Chain("open", flavours=("A", "B")), IndexedBase("V"), IndexedBase("W", real=True)
    H = total(hermitian(V[j] * line.cd(j, "A") * line.c(j, "B")))
    H += total(hermitian(W[j] * line.cd(j + 1, "A") * line.c(j, "B")), L - 1)
    decay = Product(-x * conjugate(V[k]) / W[k], (k, 1, j - 1))
    remainder = conjugate(V[L]) * decay.subs(j, L) * line.cd(L, "B")
    return comm(H, total(decay * line.cd(j, "A"))), remainder


def chiral_potts(x):
    def charge(a):
        return total(sum(a**n / (1 - exp(-2 * pi * I * n / 3)) for n in (1, 2)))

    A, B = charge(clocks.X(j)), charge(clocks.Z(j) / clocks.Z(j + 1))
    return comm(A, comm(A, comm(A, B))), 9 * x * comm(A, B)


def quantum_link_gauss_law(x):
    chain = Chain("periodic", site={"f": Fermion(), "E": Spin(s)})
    H = total(hermitian(chain.cd(j) * chain.Sp(j) * chain.c(j + 1)) + g * chain.Sz(j) ** 2)
    return comm(H, chain.Sz(i) - chain.Sz(i - 1) - x * chain.n(i)), 0


def discrete_self_trapping(x):
    def t(w):
        lax = Matrix([[w + bosons.n(j), bosons.bd(j)], [bosons.b(j), x]])
        return matrix_product(lax, (j, 1, L)).trace()

    return comm(t(u), t(v)), 0


def exponential_series(x):
    def term(n):
        return bosons.bd(1) ** n * vacuum / factorial(n)

    return bosons.b(1) * term(m + x), term(m)


def rotated_monodromy(x):
    M = define("M", monodromy)
    return comm(total(spins.Sz(j)), M(u)), x * comm(M(u), diag(1, -1) / 2)


def tangent_of_a_ring_state(x):
    tensor = [[[1, 0], [0, h]], [[0, g], [g, 0]]]
    return g * mps(tensor).diff(g), x * total(half.Sm(j) * half.Sp(j)) * mps(tensor)


def tangent_of_an_open_state(x):
    state = mps([[[1, 0]], [[0, g]]], [[[1], [0]], [[0], [h]]], left=[g], right=[g**2])
    return g * state.diff(g), (3 * x + total(half.Sm(j) * half.Sp(j)) / 2) * state, Sizes(2, 2)


@pytest.mark.parametrize(
    ("identity", "size"),
    [
        (aklt_tower, 4),
        (pxp_scar, 4),
        (majumdar_ghosh, 4),
        (disordered_ssh, 2),
        (chiral_potts, 2),
        (quantum_link_gauss_law, 2),
        (discrete_self_trapping, 3),
        (exponential_series, 1),
        (rotated_monodromy, 1),
        (tangent_of_a_ring_state, 2),
        (tangent_of_an_open_state, 2),
    ],
)
def test_identity_and_near_miss(identity, size):
    assert prove(*identity(1)).status == "proved"
    assert prove(*identity(2)).size == size


def test_a_majorana_index_may_name_its_site():
    ring, twisted = Chain("periodic"), Chain("antiperiodic")
    assert prove(acomm(ring.majorana(j), ring.Z((j + 1) // 2))).status == "proved"
    seam = (ring.majorana(j + 1) - twisted.majorana(j + 1)) * ring.Z((j + 1) // 2)
    assert prove(seam).witness.place == "L = 1, j = 2"


def test_functions_take_matrices():
    b, bd = bosons.b(1), bosons.bd(1)
    M = Matrix([[0, u * b], [0, 0]])
    assert dagger(M) == Matrix([[0, 0], [conjugate(u) * bd, 0]])
    assert prove(acomm(M, dagger(M)), u * conjugate(u) * diag(b * bd, bd * b)).status == "proved"
    assert prove(comm(b * eye(2), bd), eye(2)).status == "proved"
    assert str(define("S", Matrix([b, bd]))[1]) == "S^2"
    assert str(define("M", monodromy)(u)[0, 1]) == "M^12(u)"


def test_a_whole_matrix_product_is_typeset_once():
    verdict = prove(monodromy(u), monodromy(u).T)
    assert [Printer().doprint(x).count(r"\prod") for x in (verdict.lhs, verdict.rhs)] == [1, 4]


def test_witnesses_are_tidy():
    assert str(prove(one.Sz(1) ** 2).witness) == "L = 1: lhs - rhs = Sz(1)**2"
    w = exp(2 * pi * I / 3)
    assert prove((1 / (1 - w) + 1 / (1 - w**2)) * clocks.X(1)).witness.piece == clocks.X(1)


def test_a_check_names_the_powers_tried():
    verdict = prove(bosons.b(1) ** m * bosons.bd(1) ** m * vacuum, factorial(m) * vacuum, [1, 2])
    assert scope_of_result(verdict) == "L = 1, 2 and m = 0, 1, 2, 3, 4"


def test_factorials_and_binomials_are_seen_to_be_nonzero():
    n = Symbol("n", integer=True, nonnegative=True)
    assert not prove(factorial(n) * half.X(1))
    assert not prove(binomial(u, n) * half.X(1))


def test_reasons_hold_what_was_written():
    assert "that 2*s be an integer" in prove(Product(spins.Sz(1) - s + k, (k, 0, 2 * s))).reason
    assert "to the power j has" in prove(comm(total(half.Z(j)), half.T**j), check_sizes=[2]).reason


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: trace(monodromy(u)), r"write M\.trace\(\)"),
        (lambda: comm(eye(2), eye(3)), "square matrices of one size"),
        (lambda: prove(exp(u * bosons.bd(1))), "from n or Sz, .* order by order"),
        (lambda: prove(Chain("open").majorana(j + 1)), r"majorana\(j \+ 1\) is off the open"),
        (lambda: prove(Chain("open", site=Clock(3)).X(0)), "`where` or `sizes`$"),
        (lambda: prove(half.X(1) / (z - 1), where=Eq(z**L, 1)), "undefined at L = 1, z = 1$"),
        (lambda: prove(half.X(1) ** m, where=m <= L), "every value of the exponent m"),
        (lambda: prove(IndexedBase("a")[m] * (half.X(1) ** (2 * m) - 1)), "over 1..L only"),
        (lambda: prove(Product(k, (k, 1, m)) * half.X(1) ** m), "over 1..L only"),
        (lambda: prove(spins.Sz(1), where=s >= 1), "every value of the spin s"),
    ],
)
def test_errors_are_in_the_users_terms(action, message):
    with pytest.raises(InputError, match=message):
        action()
