"""The exponential of any operator on one site, as a polynomial in that operator."""

import sympy
from sympy import Dummy, Expr, I, Matrix, exp, eye, kronecker_product

from algebra.expressions.symbols import Index
from algebra.expressions.symbols import L as LENGTH
from algebra.formulas.analysis import is_nonnegative
from algebra.formulas.build import minus, substituted, times
from algebra.formulas.data import Formula, L, Linear, linear, variable
from algebra.formulas.reading import read, written
from algebra.tree import nodes
from algebra.tree.build import power, product, total
from algebra.tree.exponent_terms import Context, Term, Unsupported, over
from algebra.tree.nodes import IDENTITY, Local, Node, Scalar


def single_site_exponential(terms: list[Term], logarithm: Expr) -> Node:
    """The exponential of one operator on one site, or of its sum over different sites."""
    constants = [term for term in terms if not term.factors and not term.context]
    terms = [_with_common_index(term) for term in terms if term not in constants]
    factors = [factor for term in terms for factor in term.factors]
    kinds = {factor.name for factor in factors}
    places = {(factor.site, factor.chain) for factor in factors}
    contexts = {term.context for term in terms}
    if len(places) > 1 or len(contexts) > 1 or (kinds & {"X", "Y"} and kinds & {"c", "cd"}):
        raise Unsupported
    (site, chain), context = places.pop(), contexts.pop()
    odd = any(sum(f.name in ("c", "cd") for f in term.factors) % 2 for term in terms)
    if chain.boundary == "empty" or (context and (odd or not _sites_differ(context, site))):
        raise Unsupported
    modes = len(chain.flavours) or 1
    matrix = sum(
        (written(term.coefficient) * _matrix(term.factors, modes) for term in terms),
        sympy.zeros(2**modes),
    )
    used = set().union(*(term.coefficient.variables for term in terms + constants))
    names = {written(variable(name)): variable(name) for name in used}
    names |= {index: variable(index.name) for index in logarithm.atoms(Index)} | {LENGTH: L}
    operator = total(product([Scalar(term.coefficient), *term.factors]) for term in terms)
    polynomial = total(
        product(
            [
                Scalar(read(coefficient, names)),
                power(operator, linear(degree)) if degree else IDENTITY,
            ]
        )
        for degree, coefficient in enumerate(_interpolation(matrix, logarithm))
    )
    scale = Scalar(read(exp(logarithm * sum(written(t.coefficient) for t in constants)), names))
    return product([scale, over(context, polynomial)])


def _with_common_index(term: Term) -> Term:
    """The term with one name for its summation index, so that separate sums can be joined."""
    if len(term.context) != 1 or not isinstance(scope := term.context[0], nodes.SumOver):
        return term
    common = "site#"
    renaming = {scope.index: variable(common)}
    return Term(
        (nodes.SumOver(IDENTITY, common, scope.lower, scope.upper),),
        substituted(term.coefficient, renaming),
        tuple(Local(f.name, substituted(f.site, renaming), f.mode, f.chain) for f in term.factors),
    )


def _sites_differ(context: Context, site: Formula) -> bool:
    """Whether the sum visits no site twice, on any ring."""
    if len(context) != 1 or not isinstance(scope := context[0], nodes.SumOver):
        return False
    stride = site.slope(scope.index) if isinstance(site, Linear) else 0
    if not isinstance(stride, int) or stride == 0:
        return False
    return is_nonnegative(minus(L - 1, times(linear(abs(stride)), minus(scope.upper, scope.lower))))


def _matrix(factors: tuple[Local, ...], modes: int) -> Matrix:
    lowering, sign = Matrix([[0, 1], [0, 0]]), Matrix([[1, 0], [0, -1]])
    single = {"c": lowering, "cd": lowering.T, "n": lowering.T * lowering, "Z": sign}
    single |= {"X": lowering + lowering.T, "Y": I * (lowering.T - lowering)}
    result = eye(2**modes)
    for factor in factors:
        string = [sign if factor.name in ("c", "cd") else eye(2)] * factor.mode
        after = [eye(2)] * (modes - 1 - factor.mode)
        result *= kronecker_product(*string, single[factor.name], *after)
    return result


def _interpolation(matrix: Matrix, logarithm: Expr) -> list[Expr]:
    """The coefficients of a polynomial p with p(matrix) = exp(logarithm * matrix)."""
    x = Dummy()
    roots = sympy.roots(matrix.charpoly(x), cubics=False, quartics=False)
    if sum(roots.values()) < matrix.rows:
        raise Unsupported
    simple = sympy.prod([matrix - root * eye(matrix.rows) for root in roots], eye(matrix.rows))
    if simple.expand().is_zero_matrix:
        roots = dict.fromkeys(roots, 1)
    degree = sum(roots.values())
    conditions = [(root, order) for root, count in roots.items() for order in range(count)]
    powers = Matrix([[(x**k).diff(x, d).subs(x, r) for k in range(degree)] for r, d in conditions])
    values = Matrix([logarithm**d * exp(logarithm * r) for r, d in conditions])
    return [sympy.cancel(c) for c in powers.inv(method="ADJ") * values]
