"""The conversions, against OpenFermion's own models, transforms and matrices."""

import random
from fractions import Fraction

import numpy as np
import pytest
from sympy import I, Product, Rational, Sum, Symbol, cos, exp, pi, sin, sqrt

from algebra import (
    Chain,
    InputError,
    L,
    LimitError,
    comm,
    dagger,
    from_openfermion,
    indices,
    ket,
    prove,
    sparse_matrix,
    to_fermion_operator,
    to_qubit_operator,
)

of = pytest.importorskip("openfermion")

(j,) = indices("j")
ring = Chain("periodic")
c, cd, n, X, Y, Z = ring.c, ring.cd, ring.n, ring.X, ring.Y, ring.Z
spinful = Chain("periodic", flavours=("up", "down"))
both = pytest.mark.parametrize("convert", [to_fermion_operator, to_qubit_operator])


def hubbard(U):
    c, cd, n = spinful.c, spinful.cd, spinful.n
    hop = sum(cd(j, s) * c(j + 1, s) for s in spinful.flavours)
    return Sum(-hop - dagger(hop) + U * n(j, "up") * n(j, "down"), (j, 1, L))


def random_operator(kind, actions, seed):
    """Unordered products with repeated modes. Dyadic coefficients keep the floats exact."""
    rng = random.Random(seed)
    result = kind()
    for _ in range(6):
        term = [(rng.randrange(4), rng.choice(actions)) for _ in range(rng.randrange(6))]
        result += kind(term, complex(rng.randint(1, 8), rng.randint(-8, 8)) / 4)
    return result


def test_site_one_is_mode_zero():
    assert to_fermion_operator(cd(1) * c(3), 3).terms == {((0, 1), (2, 0)): 1}
    assert to_qubit_operator(X(1) * Y(2) * Z(3), 3).terms == {((0, "X"), (1, "Y"), (2, "Z")): 1}
    assert from_openfermion(of.FermionOperator("2 0^"), ring) == c(3) * cd(1)
    assert from_openfermion(of.QubitOperator("X0 Y1 Z2"), ring) == X(1) * Y(2) * Z(3)


def test_hubbard_ring_is_openfermions():
    theirs = of.fermi_hubbard(4, 1, tunneling=1, coulomb=2.5)
    ours = hubbard(Rational(5, 2))
    assert to_fermion_operator(ours, 4).terms == of.normal_ordered(theirs).terms
    assert to_qubit_operator(ours, 4).terms == of.jordan_wigner(theirs).terms
    assert prove(from_openfermion(theirs, spinful), ours, sizes=[4]).status == "checked"
    assert prove(from_openfermion(of.jordan_wigner(theirs), spinful), ours, sizes=[4])
    assert not prove(from_openfermion(theirs, spinful), hubbard(2), sizes=[4])


def test_three_flavours():
    ladder = Chain("open", flavours=("a", "b", "c"))
    operator = ladder.cd(2, "c") * ladder.c(1, "b")
    assert to_fermion_operator(operator, 2).terms == {((5, 1), (1, 0)): 1}
    assert from_openfermion(of.FermionOperator("5^ 1"), ladder) == operator


@pytest.mark.parametrize("seed", range(15))
def test_random_fermion_operators(seed):
    theirs = random_operator(of.FermionOperator, (0, 1), seed)
    ours = from_openfermion(theirs)
    assert to_fermion_operator(ours, 4).terms == of.normal_ordered(theirs).terms
    assert to_qubit_operator(ours, 4).terms == of.jordan_wigner(theirs).terms


@pytest.mark.parametrize("seed", range(15))
def test_random_qubit_operators(seed):
    theirs = random_operator(of.QubitOperator, "XYZ", seed)
    ours = from_openfermion(theirs)
    assert to_qubit_operator(ours, 4).terms == theirs.terms
    fermions = of.normal_ordered(of.reverse_jordan_wigner(theirs))
    assert to_fermion_operator(ours, 4).terms == fermions.terms


@both
@pytest.mark.parametrize(
    "operator",
    [
        ring.T,
        Chain("particle-hole").T,
        Chain("twisted", phase=pi / 3).T * c(2),
        ket("011") * dagger(ket("100")),
        Sum(Chain("twisted", phase=pi / 5).cd(j + 1) * c(j) + sqrt(2) * Y(j), (j, 1, L)),
    ],
)
def test_matrices_agree(convert, operator):
    theirs = of.get_sparse_operator(convert(operator, 3), n_qubits=3)
    np.testing.assert_allclose(theirs.toarray(), sparse_matrix(operator, 3).toarray(), atol=1e-14)


@pytest.mark.parametrize(
    ("boundary", "terms"),
    [
        ("periodic", {((2, 1), (0, 0)): 1}),
        ("antiperiodic", {((2, 1), (0, 0)): -1}),
        ("particle-hole", {((2, 1), (0, 1)): 1}),
        ("empty", {}),
    ],
)
def test_boundaries(boundary, terms):
    chain = Chain(boundary)
    assert to_fermion_operator(chain.cd(L) * chain.c(L + 1), 3).terms == terms


@both
def test_scalars_and_zero(convert):
    t = Symbol("t")
    assert convert(L / 2, 3).terms == {(): 1.5}
    assert convert((cos(t) ** 2 + sin(t) ** 2 - 1) * n(1), 3).terms == {}
    assert from_openfermion(convert(comm(n(1), n(2)), 3)) == 0
    assert from_openfermion(convert(7, 3)) == 7


def test_types_of_coefficients():
    g = Symbol("g")
    terms = to_qubit_operator(X(1) / 3 + I * Y(1) + g * Z(1), 1).terms
    assert [(type(value), value) for value in terms.values()] == [
        (float, 1 / 3),
        (complex, 1j),
        (Symbol, g),
    ]


@both
def test_exact_round_trip(convert):
    operator = hubbard(Symbol("U")) + sqrt(2) * exp(I * pi / 7) * spinful.c(1, "up")
    back = from_openfermion(convert(operator, 3, exact=True), spinful)
    assert prove(back, operator, sizes=[3])


@both
@pytest.mark.parametrize("exact", [False, True])
def test_small_terms_are_kept_with_a_warning(convert, exact):
    operator = n(1) + Rational(1, 10**12) * n(2)
    with pytest.warns(UserWarning, match=r"1 of \d terms, such as \[(1\^ 1|Z1)\].*1e-08") as seen:
        converted = convert(operator, 2, exact=exact)
    assert seen[0].filename == __file__
    assert any(0 < abs(value) < 1e-11 for value in converted.terms.values())


def test_small_terms_come_back():
    theirs = of.FermionOperator("0^ 0", 1e-30)
    assert prove(from_openfermion(theirs), n(1) / 10**30).status == "proved"
    assert prove(from_openfermion(theirs), 0).status == "refuted"


def test_cancellation_happens_before_rounding():
    operator = (2**53 * n(1) + cd(1) * c(1)) - 2**53 * n(1) ** 2
    assert to_fermion_operator(operator, 1).terms == {((0, 1), (0, 0)): 1}


@both
@pytest.mark.parametrize("power", [400, -400])
def test_coefficients_beyond_floats(convert, power):
    with pytest.raises(InputError, match="does not fit a float; pass exact=True"):
        convert(Rational(10) ** power * n(1), 1)


@pytest.mark.parametrize(
    ("given", "read"),
    [
        (0.1, Rational(1, 10)),
        (1 / 3, Rational(1, 3)),
        (0.5 - 0.2j, Rational(1, 2) - I / 5),
        (np.float64(0.3), Rational(3, 10)),
        (np.complex128(2j), 2 * I),
        (np.int64(4), 4),
        (Fraction(2, 7), Rational(2, 7)),
        (0.25 * Symbol("g"), Symbol("g") / 4),
    ],
)
def test_coefficients_are_read_exactly(given, read):
    assert from_openfermion(of.QubitOperator("Z0", given), ring) == read * Z(1)


def test_other_floats_are_read_only_on_request():
    theirs = of.FermionOperator("1^ 0", 2**0.5)
    with pytest.raises(InputError, match=r"term \[1\^ 0\], the float 1.414.*binary_floats=True"):
        from_openfermion(theirs)
    ours = from_openfermion(theirs, ring, binary_floats=True)
    assert ours == Rational(*(2**0.5).as_integer_ratio()) * cd(2) * c(1)
    assert to_fermion_operator(ours, 2).terms == theirs.terms


@pytest.mark.parametrize("value", [float("nan"), float("inf"), complex(1, float("-inf"))])
def test_coefficients_that_are_not_finite(value):
    theirs = of.QubitOperator()
    theirs.terms[((0, "X"),)] = value
    with pytest.raises(InputError, match=r"term \[X0\], the coefficient .* is not finite"):
        from_openfermion(theirs)


def test_a_mode_beyond_the_size_does_not_wrap_by_default():
    with pytest.raises(InputError, match=r"c\(5\) is off the open chain"):
        to_fermion_operator(from_openfermion(of.FermionOperator("4")), 3)


def test_a_long_string_is_one_qubit_term_but_too_many_fermion_terms():
    string = Product(c(2 * j) - cd(2 * j), (j, 1, L / 2))
    assert len(to_qubit_operator(string, 256).terms) == 1
    with pytest.raises(LimitError, match="to_qubit_operator does not need"):
        to_fermion_operator(string, 256)


@both
@pytest.mark.parametrize(
    ("operator", "size", "message"),
    [
        (n(j), 3, "the index j is free"),
        (cd(1) * ket("0"), 3, "is a state, not an operator"),
        (dagger(ket("0")), 3, "is a state, not an operator"),
        (n(1), 0, "the size"),
        (n(1), L, "the size"),
        ("0^ 1", 3, "expected an operator"),
    ],
)
def test_bad_input(convert, operator, size, message):
    with pytest.raises(InputError, match=message):
        convert(operator, size)


def test_bad_input_from_openfermion():
    with pytest.raises(InputError, match="or a BosonOperator, not a QuadOperator"):
        from_openfermion(of.QuadOperator("q0"))
    with pytest.raises(InputError, match=r"chain must be a Chain.*not 'periodic'"):
        from_openfermion(of.FermionOperator("0^"), "periodic")
