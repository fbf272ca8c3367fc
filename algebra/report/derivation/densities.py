"""Reading an identity as a bracket of two sums of local terms."""

from contextlib import suppress
from dataclasses import replace

from sympy import Add, Expr, Mul, Product, S, Sum

from algebra.expressions.chain import SiteOperator, Translation
from algebra.expressions.nodes import (
    Acomm,
    Adjoint,
    Bracket,
    Comm,
    Defined,
    Ket,
    Reflected,
    Trace,
    adjoint_of,
)
from algebra.expressions.symbols import L
from algebra.report.derivation.local_terms import Lattice, Terms, added

WIDEST_DENSITY = 8  # sites
MOST_PRODUCTS = 3000


class NotLocal(Exception):
    """The operator is no sum of like terms on a few adjacent sites."""


class NoDerivation(Exception):
    """The identity is about a bracket of local sums, but the message says why none is shown."""


def bracket_in(lhs: Expr, rhs: Expr) -> Bracket | None:
    """The bracket that the identity is about: [A, B] = ..., A B = B A, A A = ..., and the like."""
    if lhs.is_commutative and rhs.is_commutative:
        return None
    for side in (lhs, rhs, lhs - rhs):
        operators = Mul(*(factor for factor in Mul.make_args(side) if not factor.is_commutative))
        while isinstance(operators, Defined) and side is lhs:
            operators = operators.body
        if isinstance(operators, Bracket):
            return operators
        if operators.is_Pow and operators.exp == 2 and not operators.is_commutative:
            return Acomm(operators.base, operators.base)
        if operators.is_Add and len(operators.args) == 2:
            (x, one), (y, other) = (term.args_cnc() for term in operators.args)
            ratio = Mul(*x) / Mul(*y)
            if len(one) == 2 and one == other[::-1] and ratio in (1, -1):
                pair = other if Mul(*x).could_extract_minus_sign() else one
                return (Acomm if ratio == 1 else Comm)(*pair)
    return None


def density(operator: Expr, lattice: Lattice) -> Expr:
    """The a(j) whose sum is the operator, apart from constants and terms at the ends."""
    if operator.is_commutative:
        return S.Zero
    if isinstance(operator, Defined):
        return density(operator.body, lattice)
    if isinstance(operator, Adjoint):
        return adjoint_of(density(operator.body, lattice))
    if isinstance(operator, Sum):
        return _summand(operator, lattice)
    if isinstance(operator, Bracket):
        return _bracket_density(operator, lattice)
    if operator.is_Add:
        return Add(*(density(term, lattice) for term in operator.args))
    scalars, factors = operator.args_cnc()
    if len(factors) == 1 and scalars and not Mul(*scalars).has(L, Trace):
        return Mul(*scalars) * density(factors[0], lattice)
    sites = (o.site for o in operator.atoms(SiteOperator))
    if _is_plain(operator) and all(site.is_Integer or (site - L).is_Integer for site in sites):
        return S.Zero
    raise NotLocal


def _bracket_density(bracket: Bracket, lattice: Lattice) -> Expr:
    if lattice.cell > 1:  # Site by site if it can be, which gives shorter terms.
        with suppress(NotLocal):
            single, j = _bracket_density(bracket, replace(lattice, cell=1)), lattice.j
            return Add(*(single.xreplace({j: lattice.cell * j - k}) for k in range(lattice.cell)))
    a, b = (density(side, lattice) for side in bracket.args)
    found = contributions(type(bracket), a, b, lattice)
    return lattice.expression(added(found.values()))


def _unrolled(operator: Expr) -> Expr:
    """With each sum or product of a fixed few terms written out."""

    def is_short(loop: Expr) -> bool:
        if not isinstance(loop, Sum | Product) or len(loop.limits) > 1:
            return False
        span = loop.limits[0][2] - loop.limits[0][1]
        return span.is_Integer and span < WIDEST_DENSITY

    def written_out(loop: Expr) -> Expr:
        ((index, lower, upper),) = loop.limits
        terms = (loop.function.xreplace({index: lower + k}) for k in range(upper - lower + 1))
        return (Add if isinstance(loop, Sum) else Mul)(*terms)

    return operator.replace(is_short, written_out)


def _summand(total: Sum, lattice: Lattice) -> Expr:
    *inner, (index, lower, upper) = total.limits
    body = _unrolled(Sum(total.function, *inner) if inner else total.function)
    per_cell = upper.coeff(L) * lattice.cell
    if not (_is_plain(body) and lower.is_Integer and per_cell.is_Integer and per_cell > 0):
        raise NotLocal
    j = lattice.j
    summand = Add(*(body.xreplace({index: per_cell * j - back}) for back in range(per_cell)))
    offsets = [o.site - lattice.cell * j for o in summand.atoms(SiteOperator)]
    if not offsets or not all(offset.is_Integer for offset in offsets):
        raise NotLocal
    if max(offsets) - min(offsets) >= WIDEST_DENSITY or _coefficients_vary(summand, lattice):
        raise NotLocal
    return summand


def _is_plain(operator: Expr) -> bool:
    return not operator.has(Sum, Product, Translation, Ket, Trace, Reflected)


def _coefficients_vary(operator: Expr, lattice: Lattice) -> bool:
    if isinstance(operator, SiteOperator):
        return False
    if isinstance(operator, Defined):
        return _coefficients_vary(operator.body, lattice)
    return operator in (lattice.j, L) or any(_coefficients_vary(a, lattice) for a in operator.args)


def contributions(bracket: type[Bracket], a: Expr, b: Expr, lattice: Lattice) -> dict[int, Terms]:
    """bracket(a(j), b(j + r)) for each r at which the two overlap. It must vanish at all others."""
    if a == 0 or b == 0:
        raise NotLocal
    counts = [len(lattice.terms(summand)) for summand in (a, b)]
    if counts[0] * counts[1] > MOST_PRODUCTS:
        raise NoDerivation("its local terms expand to {} and {} products".format(*counts))
    left, right = lattice.reach(a), lattice.reach(b)
    first, last = left[0] - right[-1], left[-1] - right[0]
    found = {r: lattice.terms(bracket(a, lattice.at(b, r))) for r in range(first - 1, last + 2)}
    if found.pop(first - 1) or found.pop(last + 1):
        raise NotLocal
    return found
