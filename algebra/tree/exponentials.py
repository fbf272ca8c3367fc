"""base**A as a product of polynomials, where the terms of A commute with each other.

Each term of A is a scalar times an operator O with O**3 = O, so its exponential is a quadratic in
O, and a sum in the exponent becomes a product. A sum of any one operator on each site also works.
"""

from sympy import Expr, Pow, log

from algebra.errors import InputError
from algebra.formulas.analysis import conjugated
from algebra.formulas.build import call, minus, plus, times
from algebra.formulas.data import ONE, ZERO, Formula
from algebra.formulas.reading import written as as_written
from algebra.tree.build import product, total
from algebra.tree.exponent_terms import Context, Term, Unsupported, over, terms_of
from algebra.tree.nodes import IDENTITY, Local, Node, Scalar
from algebra.tree.single_site import single_site_exponential


def exponential(base: Formula, flipped: bool, exponent: Node, written: Expr) -> Node:
    """With `flipped`, the conjugate of base's logarithm is used: it has the right branch."""

    def raised(scalar: Formula) -> Formula:
        if flipped:
            return conjugated(call(Pow, base, conjugated(scalar)))
        return call(Pow, base, scalar)

    try:
        terms = [
            _with_numbers(term) for term in terms_of(exponent, {}) if term.coefficient is not ZERO
        ]
        if not all(factor.kind.parity for term in terms for factor in term.factors):
            raise Unsupported
        if _commute([factor for term in terms for factor in term.factors]):
            groups: dict[Context, list[Node]] = {}
            for context, coefficient, factors in terms:
                values = raised(coefficient), raised(times(-ONE, coefficient))
                groups.setdefault(context, []).append(_quadratic(factors, *values))
            return product(over(context, product(body)) for context, body in groups.items())
        logarithm = call(log, base)
        return single_site_exponential(
            terms, as_written(conjugated(logarithm) if flipped else logarithm)
        )
    except Unsupported:
        raise InputError(
            f"{written}: an exponent must be built from n and Z alone, from X alone or Y alone, "
            "or be one operator on a single site, or its sum over different sites"
        ) from None


def _with_numbers(term: Term) -> Term:
    """The term with cd(j) c(j) read as n(j)."""
    factors: list[Local] = []
    for factor in term.factors:
        place = factor.site, factor.mode, factor.chain
        if factor.name == "c" and factors and factors[-1] is Local("cd", *place):
            factors[-1] = Local("n", *place)
        else:
            factors.append(factor)
    return term._replace(factors=tuple(factors))


def _commute(factors: list[Local]) -> bool:
    """Whether the factors commute wherever their sites fall. A twist turns X towards Y."""
    kinds = {factor.name for factor in factors}
    twisted = any(factor.chain.boundary == "twisted" for factor in factors)
    return kinds <= {"n", "Z"} or (kinds in ({"X"}, {"Y"}) and not twisted)


def _quadratic(factors: tuple[Local, ...], at_one: Formula, at_minus_one: Formula) -> Node:
    """f(O) from f(1) and f(-1), where f(0) = 1 and O is the product of the factors."""
    operator = product(factors)
    if all(factor.name == "n" for factor in factors):
        return total([IDENTITY, product([Scalar(minus(at_one, ONE)), operator])])
    odd = times(ONE / 2, minus(at_one, at_minus_one))
    even = minus(times(ONE / 2, plus(at_one, at_minus_one)), ONE)
    square = product(factors * 2)
    return total([IDENTITY, product([Scalar(odd), operator]), product([Scalar(even), square])])
