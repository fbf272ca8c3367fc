import re

import pytest
from sympy import I, Product, Sum, Symbol, expand

from algebra import (
    Boson,
    Chain,
    Fermion,
    L,
    Sizes,
    Spin,
    acomm,
    comm,
    dagger,
    define,
    indices,
    prove,
)
from algebra.report.derivation import brackets as derivation
from algebra.report.derivation.brackets import NoDerivation, derive
from algebra.report.latex.derivation_text import derivation_latex

j, k = indices("j k")
ring, wire = Chain("periodic"), Chain("open")
gauge = Chain("periodic", site={"f": Fermion(), "s": Spin(0.5)})
one, bosons = Chain(site=Spin(1)), Chain(site=Boson())
c, cd, n = ring.c, ring.cd, ring.n


def over(summand, last=L):
    return Sum(summand, (j, 1, last))


def current(chain, x):
    return I * (chain.cd(x) * chain.c(x + 1) - chain.cd(x + 1) * chain.c(x))


def hop(chain, x):
    return chain.cd(x) * chain.c(x + 1) + chain.cd(x + 1) * chain.c(x)


N, K, J = over(n(j)), over(hop(ring, j)), over(current(ring, j))
Q = over((1 - n(j - 1)) * cd(j) * (1 - n(j + 1)))


def contributions(found):
    return {r: found.lattice.expression(terms) for r, terms in found.contributions.items()}


def test_contributions_that_cancel_after_a_shift():
    found = derive(prove(comm(N, over(cd(j) * c(j + 1)))))
    assert contributions(found) == {-1: -cd(j - 1) * c(j), 0: cd(j) * c(j + 1)}
    assert found.total == 0
    assert "$r = 0$ cancels $r = -1$" in derivation_latex(found)["steps"]


def test_contributions_that_telescope():
    found = derive(prove(K * J, J * K))
    assert prove(contributions(found)[0], 2 * I * (n(j + 1) - n(j)), Sizes(2)).status == "proved"
    assert not found.remainder and found.potential
    assert "g_{j+1}" in derivation_latex(found)["steps"]


def test_a_remainder_is_the_other_side():
    pairs = over(cd(j) * cd(j + 1))
    found = derive(prove(comm(N, pairs), 2 * pairs))
    assert expand(found.total.function) == 2 * cd(j) * cd(j + 1)


@pytest.mark.parametrize(
    "sides",
    [
        (Q**2, 0),
        (K * N - N * K, 0),
        (comm(define("H", acomm(Q, dagger(Q))), Q), 0),
        (comm(Symbol("t") * K + 3, Sum(n(j), (j, 0, L - 1))), 0),
        (comm(over(ring.X(j) * ring.X(j + 1) + ring.Y(j) * ring.Y(j + 1)), over(ring.Z(j))), 0),
        (comm(over(Product(n(k), (k, j, j + 2))), N), 0),
    ],
)
def test_other_ways_to_write_a_bracket(sides):
    assert derive(prove(*sides)).total == 0


def test_a_derivation_ends_with_the_claim():
    charge = define("Q", Q)
    assert derivation_latex(derive(prove(charge**2)))["conclusion"].endswith("Q^{2}\\brk{3} = 0$.")
    conclusion = derivation_latex(derive(prove(comm(N, charge), charge)))["conclusion"]
    assert re.search(r"\\sum.*= Q\}", conclusion)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (gauge.cd(j) * gauge.Z(j, "s") * gauge.c(j + 1), gauge.n(j)),
        (one.Sx(j) * one.Sx(j + 1) + one.Sy(j) * one.Sy(j + 1), one.Sz(j)),
        (bosons.bd(j) * bosons.b(j + 1) + bosons.n(j) ** 2, bosons.n(j)),
    ],
)
def test_other_kinds_of_site(a, b):
    found = derive(prove(comm(over(a), over(b))))
    assert found.total == 0 and any(found.contributions.values())


def test_a_staggered_sum_has_cells_of_two_sites():
    found = derive(prove(comm(over((-1) ** j * n(j)), over(cd(j) * cd(j + 1))), 0, Sizes(2, 2)))
    assert (found.lattice.cell, found.total) == (2, 0)


def test_an_open_chain_leaves_terms_at_its_ends():
    bracket = comm(over(hop(wire, j), L - 1), over(current(wire, j), L - 1))
    ends = 2 * I * (wire.n(L) - wire.n(1))
    found = derive(prove(bracket, ends))
    assert found.has_ends and expand(found.total - ends) == 0


@pytest.mark.parametrize(
    "verdict",
    [
        lambda: prove(comm(K, n(1))),
        lambda: prove(comm(K, N), sizes=[4]),
        lambda: prove(comm(K, ring.T)),
        lambda: prove(comm(N, over(j * n(j)))),
        lambda: prove(acomm(N, N), 2 * N * N),
        lambda: prove(dagger(K), K),
    ],
)
def test_what_has_no_derivation(verdict):
    assert derive(verdict()) is None


def test_a_wrong_step_is_never_shown(monkeypatch):
    correct = derivation.Lattice.terms

    def doubled(*arguments):
        return {word: 2 * x for word, x in correct(*arguments).items()}

    monkeypatch.setattr(derivation.Lattice, "terms", doubled)
    with pytest.raises(NoDerivation, match="one of its steps could not be proved"):
        derive(prove(comm(K, J)))


def test_one_too_long_to_follow_is_left_out_with_a_reason(monkeypatch):
    monkeypatch.setattr(derivation, "MOST_TERMS", 3)
    with pytest.raises(NoDerivation, match="its 3 separations give 6 terms"):
        derive(prove(comm(K, J)))
