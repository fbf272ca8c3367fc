import pytest
from sympy import I, Rational, Sum, Symbol, diag, factorial, sqrt

from algebra import Boson, Chain, Clock, Fermion, L, Spin, comm, dagger, indices, ket, prove
from algebra.finite import readable

(j,) = indices("j")
half, one, five = (Chain(site=Spin(s)) for s in (Rational(1, 2), 1, 5))
potts, bose = Chain(site=Clock(5)), Chain(site=Boson())
mixed = Chain(site={"link": Spin(Rational(1, 2)), "f": Fermion(), "b": Boson()})
s, gamma = Symbol("s"), mixed.majorana


@pytest.mark.parametrize(
    ("claim", "piece"),
    [
        (comm(one.Sx(1), one.Sy(1)) * one.Sx(2), I * one.Sz(1) * one.Sx(2)),
        (one.Sx(1) ** 3 + one.Sz(2) ** 2, one.Sx(1) + one.Sz(2) ** 2),
        (one.Sy(1) ** 4, one.Sy(1) ** 2),
        (one.Sp(1) * one.Sm(1), 2 + one.Sz(1) - one.Sz(1) ** 2),
        (comm(one.Sz(1), one.Sp(1) ** 2), 2 * one.Sp(1) ** 2),
        (half.X(1) * half.Y(1) * half.X(2), I * half.Z(1) * half.X(2)),
        (half.Sx(1) * half.Sy(1), I * half.Sz(1) / 2),
        (half.Z(1) * half.Sp(1) * half.Z(2), half.Sp(1) * half.Z(2)),
        (potts.X(1) ** 7 * potts.Z(2) ** 4, potts.X(1) ** 2 * dagger(potts.Z(2))),
        (bose.b(1) * bose.bd(1), 1 + bose.bd(1) * bose.b(1)),
        (bose.b(1) * bose.n(1) * bose.bd(1), 1 + 2 * bose.n(1) + bose.n(1) ** 2),
        (comm(bose.T, bose.b(1)), bose.b(2) * bose.T - bose.b(1) * bose.T),
        (one.op(diag(2, 0, 0), 1) ** 2, one.op(diag(4, 0, 0), 1)),
        (
            mixed.c(1) * mixed.X(1, "link") * mixed.cd(2) * mixed.bd(1),
            -mixed.cd(2) * mixed.X(1, "link") * mixed.c(1) * mixed.bd(1),
        ),
        (
            gamma(4) * gamma(1) * gamma(3) * mixed.n(1, "b"),
            gamma(1) * mixed.n(1, "b") * gamma(3) * gamma(4),
        ),
        (comm(bose.b(1), 3 ** bose.n(1)), 2 * 3 ** bose.n(1) * bose.b(1)),
        (one.Sm(2) * ket("01"), sqrt(2) * ket("02")),
        (bose.bd(1) ** 3 * ket("91"), bose.bd(1) ** 12 * ket("01") / sqrt(factorial(9))),
        (five.Sm(1) ** 10 * ket("0"), five.Sm(1) ** 10 * ket("00")),
        (dagger(ket("1")) * bose.b(2), sqrt(2) * dagger(ket("12"))),
    ],
    ids=str,
)
def test_a_witness_is_in_the_operators_that_were_written(claim, piece):
    witness = prove(claim, 0, [2]).witness
    assert (witness.piece, witness.omitted) == (piece, 0)


def test_a_witness_for_every_spin_names_one():
    chain = Chain(site=Spin(s))
    witness = prove(chain.Sx(1) ** 2, s / 2).witness
    assert witness.values == {s: 1}
    assert witness.piece == one.Sx(1) ** 2 - Rational(1, 2)


def test_of_a_large_operator_only_the_widest_words_are_rewritten(monkeypatch):
    claim = Sum(one.Sx(j) * one.Sx(j + 1) ** 2 + one.Sx(j), (j, 1, L))
    monkeypatch.setattr(readable, "MAX_REWRITTEN", 5)
    witness = prove(claim, 0, [3]).witness
    assert (witness.piece, witness.omitted) == (one.Sx(1) * one.Sx(2) ** 2, None)
