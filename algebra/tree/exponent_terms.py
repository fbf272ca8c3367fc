"""An exponent multiplied out into terms, each under its sums and conditions."""

from typing import NamedTuple

from sympy import Dummy

from algebra.budget import require
from algebra.formulas.build import Scope, negation, substituted, times
from algebra.formulas.data import ONE, Formula, variable
from algebra.tree import nodes
from algebra.tree.build import product, total
from algebra.tree.nodes import IDENTITY, Local, Node, Scalar

Context = tuple[nodes.SumOver | nodes.When, ...]  # outermost first; their bodies are unused


class Term(NamedTuple):
    context: Context
    coefficient: Formula
    factors: tuple[Local, ...]


class Unsupported(Exception):
    """The exponent is not of a form whose exponential we can write down."""


def terms_of(node: Node, renaming: Scope) -> list[Term]:
    """The node multiplied out, with fresh names for its bound indices."""
    match node:
        case Scalar():
            return [Term((), substituted(node.value, renaming), ())]
        case Local():
            site = substituted(node.site, renaming)
            return [Term((), ONE, (Local(node.name, site, node.mode, node.chain),))]
        case nodes.Add():
            return [term for part in node.parts for term in terms_of(part, renaming)]
        case nodes.Mul():
            terms = [Term((), ONE, ())]
            for part in node.parts:
                more = terms_of(part, renaming)
                require("assignments", len(terms) * len(more), "the number of terms in an exponent")
                terms = [
                    Term(a.context + b.context, times(a.coefficient, b.coefficient), a[2] + b[2])
                    for a in terms
                    for b in more
                ]
            return terms
        case nodes.Power() if isinstance(count := node.exponent.number, int):
            return terms_of(product([node.body] * count), renaming)
        case nodes.SumOver():
            index = f"{node.index}#{Dummy().dummy_index}"
            bounds = (substituted(bound, renaming) for bound in node.formulas)
            scope: nodes.SumOver | nodes.When = nodes.SumOver(IDENTITY, index, *bounds)
            inner = terms_of(node.body, {**renaming, node.index: variable(index)})
        case nodes.When():
            scope = nodes.When(IDENTITY, substituted(node.condition, renaming))
            inner = terms_of(node.body, renaming)
        case _:
            raise Unsupported
    return [term._replace(context=(scope, *term.context)) for term in inner]


def over(context: Context, body: Node) -> Node:
    """The product of the body over the range of the context."""
    for scope in reversed(context):
        if isinstance(scope, nodes.When):
            body = total(
                [nodes.When(body, scope.condition), nodes.When(IDENTITY, negation(scope.condition))]
            )
        else:
            body = nodes.ProductOver(body, scope.index, scope.lower, scope.upper, False)
    return body
