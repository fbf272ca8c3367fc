import pytest
from notation import N, c, cd, hop, i, j, line, n
from sympy import I, KroneckerDelta, Mod, Mul, Product, Sum, Symbol, cos, pi, sin

from algebra import L, Sizes, UndecidedError, acomm, comm, holds_for, prove
from algebra.proving import families

g, t = Symbol("g"), Symbol("t", real=True)
Gamma = Product(c(j) + cd(j), (j, 1, L))


@pytest.mark.parametrize(
    ("lhs", "rhs", "expected"),
    [
        (comm(hop, N), 0, [Sizes(1)]),
        (comm(hop, n(1)), 0, []),
        (Mul(*(N - m for m in range(6))), 0, []),
        (acomm(c(1), cd(4)), 0, [Sizes(4)]),
        (Gamma**2, 1, [Sizes(1, 4), Sizes(4, 4)]),
        (Gamma * c(i), c(i) * Gamma, []),
        (Sum(1, (j, 1, L / 2)), L / 2, [Sizes(2, 2)]),
        (line.n(5) ** 2, n(5), [Sizes(5)]),
        (sin(pi * L / 7) * g * hop, 0, [Sizes(7, 7)]),
        (Mod(L, 2) * Mod(L, 3) * n(1), 0, [Sizes(2, 2), Sizes(3, 3)]),
        (KroneckerDelta(L, 50) * n(1), 0, [Sizes(51)]),
        ((cos(t) ** 2 + sin(t) ** 2) * n(i), (-1) ** L * n(i), [Sizes(2, 2)]),
    ],
)
def test_families(lhs, rhs, expected):
    assert holds_for(lhs, rhs) == expected


def test_a_family_needs_something_to_check():
    assert holds_for(c(i) ** 2, where=i > L) == []


def test_a_family_is_proved_whatever_the_probe_says(monkeypatch):
    monkeypatch.setattr(families, "nonzero_lengths", lambda *_: set())
    monkeypatch.setattr(families, "MAX_STEP", 4)
    assert holds_for((-1) ** L, 1) == [Sizes(2, 2)]
    assert holds_for(KroneckerDelta(L, 3) * n(1)) == [Sizes(4)]


@pytest.mark.parametrize("late", [450, 500, 900])
def test_a_single_late_failure(late):
    assert holds_for(KroneckerDelta(L, late) * n(1)) == [Sizes(late + 1)]


def test_no_automaton_no_family():
    with pytest.raises(UndecidedError, match=r"no family of sizes can be proved.*two distances"):
        holds_for(Sum(n(j), (j, 1, L // 2)))


@pytest.mark.parametrize(
    ("lhs", "rhs", "sizes", "hint"),
    [
        (
            (-1) ** (L / 2) * hop,
            hop,
            Sizes(2, 2),
            "holds for L = 4n; for L = 4n+2 with the opposite sign",
        ),
        (comm(N, c(i)), c(i), None, "holds for every L >= 1 with the opposite sign"),
        (comm(N, g * c(i)), I * c(i), None, "holds for every L >= 1 with rhs multiplied by I*g"),
        (acomm(c(1), cd(4)), 0, None, "holds for every L >= 4"),
        (Mod(L, 2) + KroneckerDelta(L, 4), 0, None, "holds for L = 2n >= 6"),
        (L * hop, hop, None, ""),
        (comm(hop, n(1)), hop, None, ""),
    ],
)
def test_a_refutation_says_what_would_hold(lhs, rhs, sizes, hint):
    verdict = prove(lhs, rhs, sizes)
    assert verdict.hint == hint
    assert str(verdict).endswith(hint)
