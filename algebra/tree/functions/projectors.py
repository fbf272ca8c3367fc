"""KroneckerDelta(A, B) and Mod(A, m) of diagonal operators."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import product as combinations
from math import gcd, lcm, prod
from typing import NamedTuple

import sympy
from sympy import And, Expr, I, Le, Pow, Rational, S, exp, pi

from algebra.formulas.analysis import as_linear, denominator_of, is_integer, is_nonnegative
from algebra.formulas.build import call, fixed, is_call, minus, plus, times
from algebra.formulas.data import ONE, ZERO, Call, Formula, Number, Whole, linear, variable
from algebra.formulas.domain import is_stepwise
from algebra.formulas.values import as_number, scalar_at
from algebra.scalars.monomials import weight_of
from algebra.scalars.zero import is_zero
from algebra.sites.kind import unit_name
from algebra.sites.ladder import Ladder
from algebra.sites.levels import Levels
from algebra.tree import nodes
from algebra.tree.build import difference, product, scalar, total, when
from algebra.tree.functions.exponentials import exponential
from algebra.tree.functions.polynomials import eigenprojector
from algebra.tree.functions.terms import Context, Term, Unsupported, choice, needing, terms_of
from algebra.tree.functions.words import is_unbounded, roots_of
from algebra.tree.nodes import IDENTITY, Local, Node, Scalar

Series = list[Node]  # the projectors onto the counts 0, 1, 2, ... as far as they are needed

MAX_STATES = 256
MAX_COUNT = 32
MAX_MODULUS = 48


def projector(operator: Node) -> Node:
    """Onto the states on which a diagonal operator is zero."""
    terms = _diagonal_terms(operator)
    places = {(f.site, f.mode, f.chain): f.kind for term in terms for f in term.factors}
    states = prod(kind.dimension or MAX_STATES + 1 for kind in places.values())
    if states > MAX_STATES or any(term.context for term in terms):
        return needing(_by_counting(terms, operator), operator)
    parts = []
    for levels in combinations(*(range(kind.dimension or 0) for kind in places.values())):
        level_of = dict(zip(places, levels, strict=True))
        values = (
            times(
                term.coefficient, *(_value(f, level_of[f.site, f.mode, f.chain]) for f in term[2])
            )
            for term in terms
        )
        if (weight := delta(plus(*values))) is not ZERO:
            units = (Local(unit_name(m, m), *place) for place, m in level_of.items())
            parts.append(product([Scalar(weight), *units]))
    return total(parts) if parts else needing(nodes.ZERO, operator)


def delta(value: Formula) -> Formula:
    """1 where the scalar is zero, and 0 elsewhere."""
    if value.is_fixed and (number := scalar_at(value, {})).is_number:
        return ONE if is_zero(weight_of(number)) else ZERO
    if not (is_stepwise(value) or is_integer(value)):
        raise Unsupported("its values depend on a coupling, or on an index other than by steps")
    return call(sympy.KroneckerDelta, value, ZERO)


def of_remainder(
    function: Callable[[Formula], Formula], operator: Node, modulus: Number, written: Expr
) -> Node:
    """A function of Mod(operator, modulus), as its Fourier series."""
    denominator = lcm(modulus.denominator, *map(_denominator, _diagonal_terms(operator)))
    if (period := int(modulus * denominator)) > MAX_MODULUS:
        raise Unsupported(f"it has more than {MAX_MODULUS} remainders")
    values = [function(linear(Fraction(r, denominator))) for r in range(period)]
    parts = []
    for k in range(period):
        phases = (fixed(exp(2 * pi * I * Rational(-k * r % period, period))) for r in range(period))
        amplitude = times(ONE / period, plus(*map(times, values, phases)))
        exponent = product([scalar(2 * pi * I * Rational(k * denominator, period)), operator])
        wave = exponential(fixed(S.Exp1), False, exponent, written)
        parts.append(product([Scalar(amplitude), wave]))
    return total(parts) if period > 1 else needing(total(parts), operator)


def _diagonal_terms(operator: Node) -> list[Term]:
    terms = terms_of(operator)
    for factor in (factor for term in terms for factor in term.factors):
        if not factor.kind.is_diagonal(factor.name):
            raise Unsupported(f"{factor} is not diagonal")
    return terms


def _value(factor: Local, level: int) -> Formula:
    assert isinstance(factor.kind, Levels)
    return fixed(factor.kind.matrix(factor.name).get((level, level), S.Zero))


def _rational_values(factors: list[Local] | tuple[Local, ...]) -> list[Number]:
    roots = roots_of(factors)
    if not all(root.is_Rational for root in roots):
        raise Unsupported("its terms have values that are not rational")
    return list(map(as_number, roots))


def _denominator(term: Term) -> int:
    """A multiple of the term that has whole values."""

    def of(x: Formula) -> int:
        if is_call(x, sympy.Mul):
            assert isinstance(x, Call)
            return prod(map(of, x.arguments))
        is_sign = isinstance(x, Call) and x.function is Pow and x.arguments[0] is -ONE
        if is_integer(x.arguments[1] if is_sign and isinstance(x, Call) else x):
            return 1
        if (denominator := denominator_of(x)) is None:
            raise Unsupported("its coefficients are not rational")
        return denominator

    values = _rational_values([factor for factor in term.factors if not is_unbounded(factor)])
    spins = sum(is_unbounded(f) and f.kind.in_vacuum(f.name) != 0 for f in term.factors)
    return of(term.coefficient) * lcm(*(x.denominator for x in values)) * 2**spins


class _Counter(NamedTuple):
    """A term that is `least` plus one of its `rises`, or plus `rises[0]` times an endless level."""

    term: Term
    least: Formula
    rises: list[Number]

    @property
    def is_endless(self) -> bool:
        return any(map(is_unbounded, self.term.factors))


def _by_counting(terms: list[Term], operator: Node) -> Node:
    """The operator is its least value plus a count in whole steps, and so is its negative."""
    found = None
    for sign in (1, -1):
        signed = (term._replace(coefficient=times(ONE * sign, term.coefficient)) for term in terms)
        counters = list(map(_counter, signed))
        rises = [Fraction(rise) for counter in counters for rise in counter.rises]
        if any(rise < 0 for rise in rises):
            continue
        step = Fraction(
            gcd(*(x.numerator for x in rises)) or 1, lcm(*(x.denominator for x in rises))
        )
        least = plus(*(_summed(c.term.context, c.least) for c in counters))
        wanted = times(linear(-1 / step), least)
        wanted = as_linear(wanted) or wanted
        if (count := wanted.number) is not None and count <= MAX_COUNT:
            if count < 0 or not isinstance(count, int):
                return nodes.ZERO
            series = (_series(counter, step, count) for counter in counters if any(counter.rises))
            return reduce(_convolved, series, _constant(count))[count]
        if not any(counter.is_endless for counter in counters):
            found = sign / step, wanted, [(c.term.context, max(c.rises) / step) for c in counters]
    if found is None:
        raise Unsupported(
            f"endless levels are counted only up to a fixed number, at most {MAX_COUNT}, "
            "and all with one sign"
        )
    scale, wanted, heights = found
    if not (is_stepwise(wanted) or denominator_of(wanted)):
        raise Unsupported("its values depend on a coupling, or on an index other than by steps")
    most = plus(*(_summed(context, linear(height)) for context, height in heights))
    return _lagrange(product([Scalar(linear(scale)), operator]), wanted, most)


def _counter(term: Term) -> _Counter:
    if not term.factors:
        return _Counter(term, term.coefficient, [0])
    if (weight := term.coefficient.number) is None:
        raise Unsupported("the coefficients of its operators are not rational numbers")
    if not any(map(is_unbounded, term.factors)):
        values = [weight * value for value in _rational_values(term.factors)]
        return _Counter(term, linear(min(values)), [value - min(values) for value in values])
    if len(term.factors) > 1:
        raise Unsupported("it multiplies an operator that has endless levels by another")
    kind = term.factors[0].kind
    assert isinstance(kind, Ladder)
    start, step = kind.height(S.Zero), kind.height(S.One) - kind.height(S.Zero)
    return _Counter(term, times(term.coefficient, fixed(start)), [weight * int(step)])


def _summed(context: Context, value: Formula) -> Formula:
    for scope in reversed(context) if value is not ZERO else ():
        if isinstance(scope, nodes.When) or scope.index in value.variables:
            raise Unsupported("the number of its terms has no simple formula")
        count = plus(minus(scope.upper, scope.lower), ONE)
        value = times(value, count if is_nonnegative(count) else call(sympy.Max, count, ZERO))
    return value


def _constant(count: int) -> Series:
    return [IDENTITY] + [nodes.ZERO] * count


def _series(counter: _Counter, step: Fraction, count: int) -> Series:
    context, _, factors = counter.term
    series: Series = [nodes.ZERO] * (count + 1)
    if counter.is_endless:
        (height,) = factors
        if height.chain.boundary == "particle-hole":
            raise Unsupported("on the particle-hole chain, a spin needs a fixed value")
        for level, at in enumerate(range(0, count + 1, int(counter.rises[0] / step))):
            series[at] = Local(unit_name(level, level), height.site, height.mode, height.chain)
    else:
        roots = roots_of(factors)
        for root, rise in zip(roots, counter.rises, strict=True):
            if rise / step <= count:
                series[int(rise / step)] = eigenprojector(product(factors), roots, root)
    for scope in reversed(context):
        if isinstance(scope, nodes.When):
            series = [
                choice(scope.condition, *x) for x in zip(series, _constant(count), strict=True)
            ]
        else:
            rows = tuple((*[nodes.ZERO] * k, *series[: count + 1 - k]) for k in range(count + 1))
            loop = nodes.Grid(rows), scope.index, scope.lower, scope.upper, False
            series = [nodes.ProductOver(*loop, (0, k)) for k in range(count + 1)]
    return series


def _convolved(left: Series, right: Series) -> Series:
    diagonals = (zip(left, right[k::-1], strict=False) for k in range(len(left)))
    return [total(product(x) for x in pairs if nodes.ZERO not in x) for pairs in diagonals]


def _lagrange(excess: Node, wanted: Formula, most: Formula) -> Node:
    """For an operator with whole values from -wanted to most - wanted. It has no automaton."""
    index = "count#" + "".join(sorted(excess.free))
    factor = difference(IDENTITY, product([Scalar(call(Pow, variable(index), -ONE)), excess]))
    ranges = (minus(ZERO, wanted), -ONE), (ONE, minus(most, wanted))
    possible = call(And, call(Whole, wanted), call(Le, ZERO, wanted), call(Le, wanted, most))
    return when(possible, product(nodes.ProductOver(factor, index, *x, False) for x in ranges))
