"""Couplings by site, and other coefficients without an automaton.

The near misses fail only beyond the finite engine's first look, so the automata must find them.
"""

import pytest
from notation import N, assert_proved, c, cd, every, i, j, k, line, n
from sympy import (
    Abs,
    Function,
    I,
    IndexedBase,
    Min,
    Mod,
    Product,
    Sum,
    Symbol,
    conjugate,
    cos,
    exp,
    floor,
    pi,
    sin,
    sqrt,
)

from algebra import L, Sizes, acomm, comm, dagger, holds_for, prove

J, h, f = IndexedBase("J"), IndexedBase("h", real=True), Function("f")
alpha, u = Symbol("alpha", positive=True), Symbol("u")
LATE = Sum(1, (k, 6, L))  # zero up to L = 5


def pairs(term):
    return Sum(term, (i, 1, L), (j, 1, L))


def ordered(term):
    return Sum(term, (j, i + 1, L), (i, 1, L))


TRUE_AND_FALSE = {
    "J[j]": (comm(c(i), every(J[j] * cd(j) * c(j + 1))), J[i] * c(i + 1), J[i + 1] * c(i + 1)),
    "no wrapping": (
        Sum(J[j + 1] * n(j + 1), (j, 1, L)),
        every(J[j] * n(j)) + (J[L + 1] - J[1]) * n(1),
        every(J[j] * n(j)),
    ),
    "wrapping written out": (
        every(J[Mod(j, L) + 1] * n(j + 1)),
        every(J[j] * n(j)),
        every(J[j + 1] * n(j + 1)),
    ),
    "complex": (dagger(every(J[j] * c(j))), every(conjugate(J[j]) * cd(j)), every(J[j] * cd(j))),
    "inverse": (acomm(every(J[j] * c(j)), every(cd(j) / J[j])), L, every(J[j] / J[1])),
    "rational": (
        every(n(j) / (u - J[j])) * u - every(J[j] * n(j) / (u - J[j])),
        N,
        every(n(j) / (u - J[j])),
    ),
    "phase": (
        every(cos(h[j] - h[j + 1]) * n(j)),
        every((cos(h[j]) * cos(h[j + 1]) + sin(h[j]) * sin(h[j + 1])) * n(j)),
        every(cos(h[j] + h[j + 1]) * n(j)),
    ),
    "product": (
        Product(J[j], (j, 1, L)) * Product(n(j) / J[j], (j, 2, L)),
        J[1] * Product(n(j), (j, 2, L)),
        J[L] * Product(n(j), (j, 2, L)),
    ),
    "two couplings to a site": (
        Sum(J[k] * n((k + 1) // 2), (k, 1, 2 * L)),
        every((J[2 * j - 1] + J[2 * j]) * n(j)),
        every(2 * J[2 * j] * n(j)),
    ),
    "function": (comm(c(i), every(f(u, j) * n(j))), f(u, i) * c(i), f(u, i + 1) * c(i)),
    "table": (
        comm(c(k), pairs(J[i, j] * cd(i) * c(j))),
        every(J[k, j] * c(j)),
        every(J[j, k] * c(j)),
    ),
    "a table of rank one is not enough": (
        pairs(J[i, j] * n(i)) * pairs(J[i, j] * n(j)),
        pairs(J[i, j] * n(j)) * pairs(J[i, j] * n(i)),
        pairs(J[i, j] * n(i) * n(j)) * pairs(J[i, j]),
    ),
    "bond": (
        Product(J[j, j + 1], (j, 1, L)) * Product(1 / J[j - 1, j], (j, 2, L)),
        J[L, L + 1],
        J[L + 1, L],
    ),
    "shifted": (
        every(n(j) / j),
        Sum(n(j + 1) / (j + 1), (j, 0, L - 1)),
        Sum(n(j) / (j + 1), (j, 1, L)),
    ),
    "odd kernel": (
        ordered(n(i) * n(j) / sin(pi * (i - j) / L)),
        Sum(-n(i) * n(j) / sin(pi * (i - j) / L), (j, 1, i - 1), (i, 1, L)),
        Sum(n(i) * n(j) / sin(pi * (i - j) / L), (j, 1, i - 1), (i, 1, L)),
    ),
}


@pytest.mark.parametrize("name", TRUE_AND_FALSE)
def test_for_all_values(name):
    lhs, rhs, wrong = TRUE_AND_FALSE[name]
    assert prove(lhs, rhs).status == "proved"
    assert prove(LATE * lhs, LATE * wrong).size == 6


def test_a_determinant_needs_a_table_of_rank_two():
    minor = J[1, 5] * J[2, j] - J[2, 5] * J[1, j]
    assert prove(Sum(minor * n(j), (j, 6, L))).size == 6


@pytest.mark.parametrize(
    "hopping",
    [
        ordered(cd(i) * c(j) / Abs(i - j) ** alpha),
        ordered(exp(I * h[i, j]) * cd(i) * c(j)),
        Sum(cd(j) * c(j + k) / Min(k, L - k) ** alpha, (k, 1, L - 1), (j, 1, L)),
        Sum(J[k] * cd(j) * c(j + k), (k, 1, L - 1), (j, 1, L)),
        Sum(J[j] * cd(2 * j - 1) * c(2 * j), (j, 1, L // 2)),
        Sum(sqrt(j * (L - j)) * line.cd(j) * line.c(j + 1), (j, 1, L - 1)),
        every((floor(sqrt(j)) + j**j + f(j / 2)) * cd(j) * c(j + 1)),
        Product(1 + j * n(j) / L, (j, 1, L)),
    ],
    ids=str,
)
def test_any_coefficient_conserves_the_number(hopping):
    assert_proved(comm(N, hopping))
    assert prove(LATE * comm(N, hopping * c(1))).size == 6


def test_a_failure_for_arbitrary_values_refutes_nothing():
    verdict = prove(every(n(j) / j / (j + 1)), every(n(j) / j - n(j) / (j + 1)))
    assert verdict.status == "checked"
    assert "the coefficient 1/" in verdict.reason
    assert "with arbitrary values in its place the identity fails at L = 1" in verdict.reason


def test_inverses_are_named_and_families_are_found():
    assert prove(every(c(j) ** 2 / J[j])).nonzero == (J[j],)
    assert holds_for(every(J[j]) * acomm(c(1), cd(3))) == [Sizes(3)]
    assert holds_for(every(J[j]), L * J[1]) == []
