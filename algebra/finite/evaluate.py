"""The tree at one size."""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from operator import mul
from typing import Any

from sympy import Expr, I, S, Symbol

from algebra.budget import require, tick, working
from algebra.errors import InputError
from algebra.expressions.sizes import positive_integer
from algebra.expressions.symbols import Index, L
from algebra.finite import fock
from algebra.finite.operators import Operator, total
from algebra.scalars.monomials import ONE, to_sympy, weight_of
from algebra.tree import nodes
from algebra.tree.formulas import Values, holds_at, integer_at, is_defined, replaced, substituted
from algebra.tree.identity import Identity, read_identity


def operator_at(expression: Any, size: int) -> Operator:
    """An expression without free indices, as an exact operator on `size` sites."""
    size = positive_integer(size, "the size")
    identity = read_identity(expression)
    if identity.free:
        names = ", ".join(map(str, identity.free.values()))
        raise InputError(f"the index {names} is free; sum over it, or give it a value with .subs")
    with working(f"the operator at L = {size}"):
        return Evaluator(size, identity.modes_per_site).at(identity.difference, {})


def assignments(identity: Identity, size: int) -> Iterator[dict[Index, int]]:
    """The values of the free indices that meet the condition, in lexicographic order."""
    count = len(identity.free)
    require("assignments", size**count, f"trying {count} free indices at L = {size}")
    for sites in product(range(1, size + 1), repeat=count):
        tick(f"indices {sites}")
        values = dict(zip(identity.free, sites, strict=True))
        if identity.condition is S.true or holds_at(identity.condition, {**values, L: size}):
            yield values


class Evaluator:
    """Evaluates nodes at one size, and remembers those that will be met again."""

    def __init__(self, size: int, modes_per_site: int) -> None:
        require("states", size * modes_per_site, f"the number of modes at L = {size}")
        self.size = size
        self.modes_per_site = modes_per_site
        self.modes = size * modes_per_site
        self._known: dict[tuple[Any, ...], Operator] = {}

    def at(self, node: nodes.Node, indices: Values) -> Operator:
        return self._value(node, {**indices, L: self.size})

    def _value(self, node: nodes.Node, values: Values) -> Operator:
        if len(node.free) > 1:
            return self._compute(node, values)
        key = (node, *(values[index] for index in node.free))
        if key not in self._known:
            self._known[key] = self._compute(node, values)
        return self._known[key]

    def _compute(self, node: nodes.Node, values: Values) -> Operator:
        match node:
            case nodes.Local():
                return self._local(node, values)
            case nodes.Scalar():
                return self._function(node.value, {}, values)
            case nodes.Mul():
                factors = [self._value(part, values) for part in node.parts]
                # A ket on the right is one column, so everything stays small from that end.
                if factors[-1].is_matrix:
                    return reduce(lambda right, left: left * right, reversed(factors))
                return reduce(mul, factors)
            case nodes.Add():
                return total(self.modes, [self._value(part, values) for part in node.parts])
            case nodes.Bracket():
                left, right = self._value(node.left, values), self._value(node.right, values)
                return left.bracket(right, node.sign)
            case nodes.Power():
                return self._power(node, values)
            case nodes.SumOver():
                return self._sum(self._bodies(node, values))
            case nodes.ProductOver():
                factors = list(self._bodies(node, values))[:: -1 if node.descending else 1]
                return reduce(mul, factors, self._scalar(S.One))
            case nodes.When():
                present = holds_at(node.condition, values)
                return self._value(node.body, values) if present else self._scalar(S.Zero)
            case nodes.Trace():
                return self._value(node.body, values).trace()
            case nodes.Function():
                results = (self._value(argument, values) for argument in node.arguments)
                numbers = (to_sympy(result.coefficient(0)) for result in results)
                known = dict(zip(node.placeholders, numbers, strict=True))
                return self._function(node.value, known, values)
            case nodes.Shift():
                entries = fock.shift(self.modes, self.modes_per_site, node.inverse)
            case nodes.State():
                entries = fock.pattern_state(node.pattern, self.modes, node.bra)
        return Operator(self.modes, {ONE: entries}, is_matrix=True)

    def _scalar(self, value: Expr) -> Operator:
        return Operator.scalar(self.modes, weight_of(value))

    def _function(self, formula: Expr, known: dict[Symbol, Expr], values: Values) -> Operator:
        value = formula if formula.is_Rational else replaced(substituted(formula, values), known)
        if not is_defined(value):
            raise InputError(f"the coefficient {formula} is undefined at {_place(formula, values)}")
        return self._scalar(value)

    def _sum(self, terms: Iterator[Operator]) -> Operator:
        batch: list[Operator] = []
        held = 0
        for term in terms:
            batch.append(term)
            held += sum(map(len, term.parts.values()))
            if held > 1 << 20:
                batch, held = [total(self.modes, batch)], 0
        return total(self.modes, batch)

    def _bodies(self, loop: nodes.Loop, values: Values) -> Iterator[Operator]:
        lower, upper = (self._bound(bound, values) for bound in loop.formulas)
        require("assignments", upper - lower, f"the range of {loop.index.name}")
        for value in range(lower, upper + 1):
            tick(f"{loop.index.name} = {value}")
            yield self._value(loop.body, {**values, loop.index: value})

    def _bound(self, bound: Expr, values: Values) -> int:
        value = integer_at(bound, values)
        if value is None:
            raise InputError(
                f"the bound {bound} is not an integer at {_place(bound, values)}"
                + _suggestion(bound)
            )
        return value

    def _power(self, node: nodes.Power, values: Values) -> Operator:
        exponent = integer_at(node.exponent, values)
        if exponent is None or exponent < 0:
            raise InputError(
                f"the power {node.exponent} of an operator is not an integer >= 0 "
                f"at {_place(node.exponent, values)}"
            )
        require("assignments", exponent, f"the power {exponent}")
        base = self._value(node.body, values)
        if exponent < 2:
            return base if exponent else self._scalar(S.One)
        result = base.squared()
        for _ in range(exponent - 2):
            result = result * base
        return result

    def _local(self, node: nodes.Local, values: Values) -> Operator:
        site = integer_at(node.site, values)
        if site is None:
            place = _place(node.site, values)
            raise InputError(
                f"the site of {node} is not an integer at {place}{_suggestion(node.site)}"
            )
        winding, position = divmod(site - 1, self.size)
        if winding and node.chain.boundary == "open":
            raise InputError(
                f"{node} is off the open chain at {_place(node.site, values)}; its sites are "
                "1..L, counted from 1: narrow the bounds, "
                '`where` or `sizes`, or use Chain("empty"), where c = 0 outside 1..L'
            )
        mode = position * self.modes_per_site + node.flavour
        if not winding:
            return self._on_mode(node.kind, mode)
        terms = node.chain._wrapped(node.kind, winding)
        return total(self.modes, (self._scalar(x) * self._on_mode(k, mode) for x, k in terms))

    def _on_mode(self, kind: str, mode: int) -> Operator:
        a, b = 1 << 2 * mode, 2 << 2 * mode
        string = a - 1
        terms, denominator = {
            "1": ({0: 1}, 1),
            "c": ({a: 1, b: -1}, 2),
            "cd": ({a: 1, b: 1}, 2),
            "n": ({0: 1, a | b: -1}, 2),
            "Z": ({a | b: 1}, 1),
            "X": ({string | a: 1}, 1),
            "Y": ({string | b: 1}, 1),
        }[kind]
        operator = Operator(self.modes, {ONE: terms}, denominator)
        return self._scalar(I) * operator if kind == "Y" else operator


def _place(formula: Expr, values: Values) -> str:
    used = [L, *sorted(nodes.indices_in(formula), key=str)]
    return ", ".join(f"{str(symbol).partition('#')[0]} = {values[symbol]}" for symbol in used)


def _suggestion(formula: Expr) -> str:
    """The sizes at which a formula such as L/2 is an integer."""
    slope = formula.coeff(L)
    if formula.free_symbols != {L} or not slope.is_Rational or slope == 0:
        return ""
    for start in range(1, min(slope.q, 1000) + 1):
        if integer_at(formula, {L: start}) is not None:
            return f"; use sizes=Sizes({start}, {slope.q}), or round it with //"
    return ""
