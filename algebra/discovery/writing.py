"""Terms as the sums and products that a user would write."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

from sympy import (
    Add,
    And,
    Expr,
    KroneckerDelta,
    Mul,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    count_ops,
    floor,
)
from sympy.logic.boolalg import Boolean

from algebra.discovery.field import readable
from algebra.discovery.patterns import PLACES
from algebra.discovery.terms import HOLE, Term, Terms, is_odd, total
from algebra.expressions.chain import Chain, SiteOperator
from algebra.expressions.sizes import Sizes
from algebra.expressions.symbols import Index, L, index_named
from algebra.finite.majorana import bits
from algebra.finite.readable import Word, word_operator
from algebra.formulas.analysis import period_of
from algebra.formulas.data import variable
from algebra.formulas.reading import read

_Limit = tuple[Symbol, Expr, Expr]


class _Summand(NamedTuple):
    limits: tuple[_Limit, ...]  # innermost first
    guard: Boolean
    coefficient: Expr
    operator: Expr


def is_ring(chain: Chain) -> bool:
    return chain.boundary not in ("open", "empty")


def unused_indices(*expressions: Expr) -> tuple[Index, ...]:
    """Enough indices for a term, with names that are not free in these expressions."""
    taken = {symbol.name for expression in expressions for symbol in expression.free_symbols}
    names = (f"{name}{number or ''}" for number in count() for name in "jklm")
    fresh = (index_named(name) for name in names if name not in taken)
    return tuple(next(fresh) for _ in range(len(PLACES) + 1))


@dataclass(frozen=True)
class Writer:
    chain: Chain
    wraps: bool  # whether single sums go all the way round the ring
    sizes: Sizes
    indices: tuple[Index, ...]  # for sums and products
    free: tuple[Expr, ...] = ()  # the site of each marker, in terms of a free index
    is_implied: Callable[[Boolean], bool] = lambda _: False

    def expression(self, terms: Terms) -> Expr:
        groups: dict[tuple[tuple[_Limit, ...], Boolean], list[_Summand]] = defaultdict(list)
        for term, formula in terms.items():
            for summand in self._strided(self._summand(term, total(formula))):
                groups[summand.limits, summand.guard].append(summand)
        parts = []
        for (limits, guard), summands in groups.items():
            part = _collected(summands)
            part = Sum(part, *limits) if limits else part
            parts.append(part if guard is S.true else Piecewise((part, guard), (0, True)))
        return Add(*parts)

    def _summand(self, term: Term, coefficient: Expr) -> _Summand:
        indices, inner = iter(self.indices), term.pieces[1:-1]
        anchors = [
            next((self.free[next(bits(s.markers))] - k for k, s in enumerate(p) if s.markers), None)
            for p in inner
        ]
        places = [next(indices) if anchor is None else anchor for anchor in anchors]
        summed = [k + 1 for k, anchor in enumerate(anchors) if anchor is None]
        starts, string = term.starts(places), next(indices)
        coefficient = coefficient.xreplace(dict(zip(PLACES, places, strict=False)))
        factors = []
        for k, piece in enumerate(term.pieces):
            for offset, site in enumerate(piece):
                factors += self._operators(site.word, starts[k] + offset)
                for marker in bits(site.markers):
                    coefficient *= KroneckerDelta(self.free[marker], starts[k] + offset)
            if k < len(term.runs) and term.runs[k]:
                bounds = starts[k] + len(piece), starts[k + 1] - 1
                body = Mul(*self._operators(term.runs[k], string))
                factors.append(Product(body, (string, *bounds)))
        if not any(is_odd(kind for _, kind in run) for run in term.runs):
            sign, factors = _creators_first(factors)
            coefficient *= sign
        limits = tuple(self._limit(term, starts, summed, k) for k in reversed(summed))
        guards = (g for g in self._guards(term, starts, summed) if not self.is_implied(g))
        return _Summand(limits, And(*guards), coefficient, Mul(*factors))

    def _limit(self, term: Term, starts: list[Expr], summed: list[int], k: int) -> _Limit:
        lengths = list(map(len, term.pieces))
        if self.wraps and not (term.at_boundary or any(term.runs)) and len(term.runs) == 2:
            return starts[k], S.One, L
        if not term.ordered:
            return starts[k], S.One, L if self.wraps else L + 1 - lengths[k]
        fixed = next(later for later in range(k, len(starts)) if later not in summed)
        return starts[k], starts[k - 1] + lengths[k - 1], starts[fixed] - sum(lengths[k:fixed])

    def _guards(self, term: Term, starts: list[Expr], summed: list[int]) -> Iterator[Boolean]:
        """What keeps the pieces at free indices in their order, and on an open chain."""
        anchored = [k for k in range(1, len(term.runs)) if k not in summed]
        for k, following in pairwise(anchored if term.ordered else ()):
            yield starts[k] + len(term.pieces[k]) <= starts[following]
        for k in anchored if self.chain.boundary == "open" else ():
            offset, index = starts[k].as_coeff_Add()
            if offset < 0:
                yield index > -offset
            if (overhang := offset + len(term.pieces[k]) - 1) > 0:
                yield index < L + 1 - overhang

    def _strided(self, summand: _Summand) -> list[_Summand]:
        """One sum for each sublattice, where that is shorter than a periodic coefficient."""
        if len(summand.limits) != 1:
            return [summand]
        ((index, lower, upper),) = summand.limits
        period = period_of(read(summand.coefficient, {index: variable("j")})) or 1
        if period == 1 or not lower.is_Integer or upper.free_symbols != {L}:
            return [summand]
        classes = []
        for first in range(lower, lower + period):
            if (value := readable(summand.coefficient.xreplace({index: S(first)}))) != 0:
                limit = index, S.One, self._rounded_down((upper - first) / period + 1, period)
                operator = summand.operator.xreplace({index: period * (index - 1) + first})
                classes.append(_Summand((limit,), summand.guard, value, operator))
        length = sum(1 + count_ops(part.coefficient) for part in classes)
        return classes if length < count_ops(summand.coefficient) else [summand]

    def _rounded_down(self, bound: Expr, period: int) -> Expr:
        if self.sizes.step % period:
            return floor(bound)
        return bound - bound.xreplace({L: S(self.sizes.start)}) % 1

    def _operators(self, word: Word, site: Expr) -> list[Expr]:
        return [
            1 - word_operator(((mode, "n"),), self.chain, site)
            if kind == HOLE
            else word_operator(((mode, kind),), self.chain, site)
            for mode, kind in word
        ]


def _creators_first(factors: list[Expr]) -> tuple[int, list[Expr]]:
    """The sign and the factors with each cd before each c. The even factors stay in place."""
    kinds = [factor.letter if isinstance(factor, SiteOperator) else None for factor in factors]
    creators, annihilators = ([k for k, x in enumerate(kinds) if x == y] for y in ("cd", "c"))
    source = dict(zip(sorted(creators + annihilators), creators + annihilators, strict=True))
    exchanges = sum(a < b for a in annihilators for b in creators)
    return (-1) ** exchanges, [factors[source.get(k, k)] for k in range(len(factors))]


def _collected(summands: list[_Summand]) -> Expr:
    """The sum, with each symbolic coefficient and each leading string written once."""
    groups = defaultdict(list)
    for summand in summands:
        number, rest = summand.coefficient.as_coeff_Mul()
        if rest.could_extract_minus_sign():
            number, rest = -number, -rest
        first, *others = Mul.make_args(summand.operator)
        if isinstance(first, Product):
            groups[rest * first].append((number, Mul(*others)))
        else:
            groups[rest].append((number, summand.operator))
    parts = []
    for rest, members in groups.items():
        common = members[0][0] if len(members) == 1 else min(abs(number) for number, _ in members)
        if any(not (number / common).is_Integer for number, _ in members):
            common = S.One
        parts.append(common * rest * Add(*(number / common * op for number, op in members)))
    return Add(*parts)
