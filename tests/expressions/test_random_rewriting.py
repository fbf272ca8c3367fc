"""Random rewriters on random expressions keep the matrix, or raise InputError."""

import operator
import random
from collections import Counter

import numpy as np
import pytest
import sympy
from notation import i, j, k, ring
from plain_matrices import ONE, SITES, matrix, product, projector, raised, site_matrix
from sympy import I, KroneckerDelta, Piecewise, Product, Rational, S, Sum, cos, exp, sin
from sympy.physics.quantum import Dagger, qapply

from algebra import InputError, L, acomm, comm, dagger, define, trace

t, q = sympy.Symbol("t", real=True), sympy.Symbol("q")
VALUES = {t: Rational(3, 7), q: Rational(2, 3) + I / 5, i: S(2), L: S(SITES)}


class Generator:
    """Each method gives an expression, and a function from values to the matrix that is meant."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.choose = self.random.choice
        self.made = []

    def scalar(self, bound):
        index = self.choose(bound)
        value = self.choose(
            [
                *(S(2), S(-1), Rational(1, 2), I, t, t, q, 1 / q, t + 1, 1 / (t + 1), t**2),
                *(cos(t), sin(t) ** 2, exp(I * t), sympy.sqrt(2), index, (-1) ** index),
                KroneckerDelta(index, self.choose([i, 2])),
                Piecewise((t, index < self.choose([i, 2])), (1, True)),
            ]
        )
        return value, lambda v: complex(value.xreplace(v)) * ONE

    def leaf(self, bound, letters=("c", "cd", "n", "X", "Y", "Z")):
        letter, site = self.choose(letters), self.choose([S(1), S(2), bound[-1], bound[-1] + 1])
        return getattr(ring, letter)(site), lambda v: site_matrix(letter, int(site.xreplace(v)))

    def operator(self, depth, bound=(i,)):
        # Sympy's rules wake up where the same thing occurs twice.
        usable = [made for scope, made in self.made if scope == bound]
        if usable and self.random.random() < 0.3:
            return self.choose(usable)
        made = self.leaf(bound) if depth == 0 else self.composite(depth, bound)
        self.made.append((bound, made))
        return made

    def composite(self, depth, bound):
        kind = self.choose([*"+++***ss--eSSP", "power", "other", "other"])
        if kind in "SP" and len(bound) < 3:
            return self.loop(Sum if kind == "S" else Product, depth, bound)
        (a, A), (b, B) = (self.operator(depth - 1, bound) for _ in range(2))
        (s, number), (x, X) = self.scalar(bound), self.leaf(bound, "XYZ")
        (d, D), (e, E) = (self.leaf(bound, "nZ") for _ in range(2))
        base, when = self.choose([2, -1, q, S.Exp1]), self.choose(bound) < self.choose([i, 2, 3])
        options = {
            "+": [(lambda: a + s * b, lambda v: A(v) + number(v) @ B(v))],
            "s": [(lambda: s * a, lambda v: number(v) @ A(v))],
            "-": [(lambda: a * b - b * a, lambda v: A(v) @ B(v) - B(v) @ A(v))],
            "e": [
                (
                    lambda: exp(x + d) * exp(-d) * exp(-x),
                    lambda v: product(raised(np.e, m) for m in (X(v) + D(v), -D(v), -X(v))),
                ),
                (
                    lambda: base**x * base ** (s * d),
                    lambda v: product(
                        raised(S(base).xreplace(v), m) for m in (X(v), number(v) @ D(v))
                    ),
                ),
                (
                    lambda: exp(s * x + t) * a * exp(-s * x),
                    lambda v: (
                        raised(np.e, number(v) @ X(v) + float(v[t]) * ONE)
                        @ A(v)
                        @ raised(np.e, -number(v) @ X(v))
                    ),
                ),
            ],
            "power": [
                (lambda: a**2, lambda v: A(v) @ A(v)),
                (lambda: (x * d) ** (L - 1), lambda v: X(v) @ D(v) @ X(v) @ D(v)),
                (
                    lambda: a / (x * (t + 2 + d)),
                    lambda v: A(v) @ np.linalg.inv(X(v) @ (float(v[t] + 2) * ONE + D(v))),
                ),
            ],
            "other": [
                (lambda: comm(a, b), lambda v: A(v) @ B(v) - B(v) @ A(v)),
                (lambda: acomm(a, b), lambda v: A(v) @ B(v) + B(v) @ A(v)),
                (lambda: define("A", a), A),
                (lambda: dagger(a), lambda v: A(v).conj().T),
                (lambda: trace(a) * b, lambda v: np.trace(A(v)) * B(v)),
                (lambda: KroneckerDelta(d, e) * a, lambda v: projector(D(v), E(v)) @ A(v)),
                (
                    lambda: b * Piecewise((a, when), (s, True)) * x,
                    lambda v: B(v) @ (A(v) if when.xreplace(v) else number(v)) @ X(v),
                ),
            ],
        }.get(kind, [(lambda: a * b, lambda v: A(v) @ B(v))])
        build, meant = self.choose(options)
        return build(), meant

    def loop(self, kind, depth, bound):
        index = (j, k)[len(bound) - 1]
        body, meant = self.operator(depth - 1, (*bound, index))
        ends = [(1, L), (1, L), (1, 2), (3, 1), (5, L), (bound[-1] + 1, L), (2, bound[-1] - 2)]
        lower, upper = map(S, self.choose(ends))

        def value(v):
            places = range(int(lower.xreplace(v)), int(upper.xreplace(v)) + 1)
            terms = [meant({**v, index: S(place)}) for place in places]
            return sum(terms, 0 * ONE) if kind is Sum else product(terms)

        return kind(body, (index, lower, upper)), value


def renamed(expression, choose):
    part = choose([p for p in sympy.preorder_traversal(expression) if isinstance(p, sympy.Expr)])
    return expression if part.is_commutative else expression.subs(part, define("B", part))


FUNCTIONS = """
    simplify factor cancel together expand expand_mul expand_power_exp expand_power_base powsimp
    expand_multinomial expand_trig expand_log expand_func expand_complex powdenest trigsimp fu
    exptrigsimp nsimplify radsimp ratsimp combsimp gammasimp logcombine signsimp separatevars
    factor_terms factor_nc gcd_terms terms_gcd sqf collect_const piecewise_fold kroneckersimp
    sqrtdenest hyperexpand besselsimp refine horner N
"""
REWRITERS = {
    **{name: getattr(sympy, name) for name in FUNCTIONS.split()},
    "doit": lambda e: e.doit(),
    "shallow doit": lambda e: e.doit(deep=False),
    "fixed doit": lambda e: e.subs(L, SITES).doit(),
    "simplify without doit": lambda e: sympy.simplify(e, doit=False),
    "deep factor": lambda e: sympy.factor(e, deep=True),
    "deep together": lambda e: sympy.together(e, deep=True),
    "forced expand": lambda e: e.expand(force=True),
    "forced powsimp": lambda e: sympy.powsimp(e, force=True, deep=True),
    "collect": lambda e: sympy.collect(e.expand(), t),
    "collect an operator": lambda e: sympy.collect(e, ring.X(1)),
    "apart": lambda e: sympy.apart(e, t),
    "rewrite exp": lambda e: e.rewrite(exp),
    "rewrite cos": lambda e: e.rewrite(cos),
    "rewrite Piecewise": lambda e: e.rewrite(Piecewise),
    "rewrite Sum": lambda e: e.rewrite(Sum),
    "fraction": lambda e: operator.truediv(*e.as_numer_denom()),
    "content": lambda e: sympy.Mul(*e.as_content_primitive()),
    "normal": lambda e: e.normal(),
    "subs": lambda e: e.subs(t, VALUES[t]).subs(i, j).subs(j, i),
    "qapply": qapply,
    "Eq": lambda e: sympy.Eq(e + ring.c(3), ring.cd(3)).simplify().lhs - ring.c(3),
}
VIEWS = {
    "Dagger": (Dagger, lambda m: m.conj().T),
    "adjoint": (sympy.adjoint, lambda m: m.conj().T),
    "conjugate": (sympy.conjugate, np.conj),
    "transpose": (sympy.transpose, np.transpose),
}


def assert_same(expression, meant, story, tolerance=1e-8):
    error = np.abs(matrix(expression, VALUES) - meant).max()
    assert error <= tolerance * (1 + np.abs(meant).max()), f"{story} gave {expression}"


def try_rewriters(seed, count=4):
    generator, outcomes = Generator(seed), Counter()
    expression, value = generator.operator(generator.choose([1, 2, 2, 3]))
    meant = value(VALUES)
    assert_same(expression, meant, f"building {seed}")
    for _ in range(count):
        name = generator.choose([*REWRITERS, *VIEWS, *["rename", "simplify", "doit"] * 3])
        rewrite, view = VIEWS.get(name, (REWRITERS.get(name), lambda m: m))
        try:
            result = rewrite(expression) if rewrite else renamed(expression, generator.choose)
        except InputError:
            outcomes[f"refused {name}"] += 1
            continue
        assert_same(result, view(meant), f"{name} of {expression}")
        outcomes["kept"] += 1
        if generator.random.random() < 0.5 and sympy.count_ops(result) < 60:
            expression, meant = result, view(meant)
    return outcomes


def try_derivative(seed):
    expression, value = Generator(seed).operator(2)
    step = Rational(1, 10**5)
    after, before = (value({**VALUES, t: VALUES[t] + change}) for change in (step, -step))
    slope = (after - before) / float(2 * step)
    assert_same(expression.diff(t), slope, f"diff of {expression}", 1e-6)
    head = expression.series(t, VALUES[t], 2).removeO().subs(t, VALUES[t] + 1)
    assert_same(head, value(VALUES) + slope, f"series of {expression}", 1e-6)


@pytest.mark.parametrize("block", range(4))
def test_rewriters_keep_the_matrix(block):
    outcomes = sum(map(try_rewriters, range(20 * block, 20 * block + 20)), Counter())
    assert outcomes["kept"] >= 0.9 * outcomes.total()


def test_derivatives_and_series_match_differences():
    for seed in range(30):
        try_derivative(seed)
