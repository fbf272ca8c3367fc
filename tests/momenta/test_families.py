"""`holds_for` and hints, for claims about momenta."""

from sympy import Eq, I, Sum, Symbol, cos, exp, pi

from algebra import Chain, L, Sizes, holds_for, indices, prove

(j,) = indices("j")
z = Symbol("z")
ring = Chain("periodic")


def test_the_sizes_of_a_sum_of_waves():
    assert holds_for(Sum(exp(2 * pi * I * j / L), (j, 1, L))) == [Sizes(2)]
    assert holds_for(Sum(cos(2 * pi * j / L) ** 2, (j, 1, L)), L / 2) == [Sizes(3)]


def test_a_hint_mends_a_sign():
    mode = Sum(z**j * ring.cd(j), (j, 1, L))
    verdict = prove(ring.T * mode, -mode * ring.T / z, where=Eq(z**L, 1))
    assert verdict.hint == "holds for every L >= 1 with the opposite sign"
