"""Bosons and true spins, against OpenFermion's own models and matrices."""

import numpy as np
import pytest
from sympy import I, Rational, Sum, Symbol, sqrt

from algebra import (
    Boson,
    Chain,
    Clock,
    Fermion,
    InputError,
    L,
    Spin,
    comm,
    dagger,
    from_openfermion,
    indices,
    ket,
    prove,
    sparse_matrix,
    to_boson_operator,
    to_fermion_operator,
    to_qubit_operator,
)

of = pytest.importorskip("openfermion")

(j,) = indices("j")
bosons, spins = Chain("periodic", site=Boson()), Chain("periodic", site=Spin(0.5))
mixed = Chain("periodic", site={"S": Spin(0.5), "f": Fermion()})
b, bd, n = bosons.b, bosons.bd, bosons.n
HUBBARD = Sum(-bd(j) * b(j + 1) - bd(j + 1) * b(j) + 2 * n(j) * (n(j) - 1), (j, 1, L))


def test_bose_hubbard_both_ways():
    theirs = of.bose_hubbard(4, 1, 1.0, 4.0)
    assert to_boson_operator(HUBBARD, 4).terms == of.normal_ordered(theirs).terms
    assert prove(from_openfermion(theirs), HUBBARD, sizes=[4]).status == "checked"


def test_normal_ordering_is_that_of_openfermion():
    theirs = of.BosonOperator("2 0 2^ 0 0^ 1^ 0^ 2", 0.5) + of.BosonOperator("1 1^", 1j)
    assert to_boson_operator(from_openfermion(theirs), 3).terms == of.normal_ordered(theirs).terms


def test_flavours_boundaries_and_exact_coefficients():
    ladder, g = Chain("antiperiodic", flavours=("a", "b"), site=Boson()), Symbol("g")
    ours = sqrt(2) * g * ladder.bd(2, "b") * ladder.b(3, "a")
    theirs = to_boson_operator(ours, 2, exact=True)
    assert theirs.terms == {((0, 0), (3, 1)): -sqrt(2) * g}
    assert prove(from_openfermion(theirs, ladder), ours, sizes=[2]).status == "checked"


@pytest.mark.parametrize(
    ("ours", "terms"),
    [
        (L / 2, {(): 1.5}),
        (comm(bosons.T, HUBBARD), {}),
        (bosons.T * b(1) * dagger(bosons.T), {((1, 0),): 1}),
    ],
)
def test_what_reduces_to_a_polynomial_converts(ours, terms):
    assert to_boson_operator(ours, 3).terms == terms


@pytest.mark.parametrize(
    "ours",
    [
        Sum(spins.Sp(j) * spins.Sy(j + 1) + I * spins.Z(j) + spins.Sx(j), (j, 1, L)),
        spins.T + ket("01") * dagger(ket("1")),
        Sum(mixed.cd(j) * mixed.Sm(j + 1) * mixed.c(j + 2) + mixed.c(j), (j, 1, L)),
        mixed.T,
    ],
)
def test_spins_and_mixtures_as_qubits(ours):
    expected = sparse_matrix(ours, 3).toarray()
    theirs = of.get_sparse_operator(to_qubit_operator(ours, 3), len(expected).bit_length() - 1)
    np.testing.assert_allclose(theirs.toarray(), expected, atol=1e-12)


def test_qubits_land_on_true_spins():
    assert from_openfermion(of.QubitOperator("X0 Y2"), spins) == spins.X(1) * spins.Y(3)
    assert to_qubit_operator(spins.Sy(2), 2, exact=True).terms == {((1, "Y"),): Rational(1, 2)}


@pytest.mark.parametrize(
    ("convert", "ours", "message"),
    [
        (to_fermion_operator, spins.X(1), r"holds a Spin\(1/2\), .*use to_qubit_operator"),
        (to_fermion_operator, mixed.c(1), r"FermionOperator holds only Fermion\(\)"),
        (to_qubit_operator, b(1), r"holds a Boson\(\), .*use to_boson_operator"),
        (to_qubit_operator, Chain(site=Spin(1)).Sz(1), r"holds a Spin\(1\), .*use sparse_matrix"),
        (to_qubit_operator, Chain(site=Clock(3)).X(1), r"holds a Clock\(3\)"),
        (to_qubit_operator, Chain(site=Spin(Symbol("s"))).Sz(1), r"holds a Spin\(s\)"),
        (to_boson_operator, Chain().c(1), "use to_fermion_operator"),
        (to_boson_operator, bosons.T, "no polynomial in b and bd"),
        (to_boson_operator, b(1) + ket("0") * dagger(ket("0")), "no polynomial in b and bd"),
        (to_boson_operator, bd(1) * ket("0"), "is a state, not an operator"),
    ],
)
def test_what_a_conversion_cannot_take(convert, ours, message):
    with pytest.raises(InputError, match=message):
        convert(ours, 2)


@pytest.mark.parametrize(
    ("theirs", "chain", "message"),
    [
        (of.BosonOperator("0^"), Chain(), r"term \[0\^\], mode 0 is a Fermion\(\) on this chain"),
        (of.FermionOperator("1^ 2"), mixed, r"mode 2 is a Spin\(1/2\)"),
        (of.QubitOperator("X0"), Chain(site=Clock(3)), "a QubitOperator holds only"),
    ],
)
def test_a_chain_of_the_wrong_kind(theirs, chain, message):
    with pytest.raises(InputError, match=message):
        from_openfermion(theirs, chain)
