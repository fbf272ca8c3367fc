"""Products of site operators that commute wherever their sites fall."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations

from sympy import Expr, S

from algebra.expressions.chain import Chain
from algebra.scalars.monomials import to_sympy, weight_of
from algebra.sites.levels import Levels
from algebra.tree.functions import matrices
from algebra.tree.functions.eigenvalues import Matrix
from algebra.tree.functions.matrices import Roots
from algebra.tree.functions.terms import Unsupported
from algebra.tree.nodes import Local

MAX_ROOTS = 64


def is_unbounded(factor: Local) -> bool:
    """Whether it is a boson's n or the Sz of any spin, if it is diagonal at all."""
    return factor.kind.dimension is None and factor.name in factor.kind.operators


def all_commute(factors: Iterable[Local]) -> bool:
    by_mode: dict[int, set[tuple[str, Chain]]] = {}
    for factor in factors:
        kind = factor.kind
        if kind.named(factor.name).is_odd:
            return False
        if isinstance(kind, Levels):
            by_mode.setdefault(factor.mode, set()).add((factor.name, factor.chain))
        elif not kind.is_diagonal(factor.name):
            return False
    return all(_commute(mode, frozenset(names)) for mode, names in by_mode.items())


@lru_cache(maxsize=256)
def _commute(mode: int, names: frozenset[tuple[str, Chain]]) -> bool:
    if all(chain.kinds[mode].is_diagonal(name) for name, chain in names):
        return True
    images = [image for name, chain in names for image in _images(name, mode, chain)]
    return all(matrices.commute(a, b) for a, b in combinations(images, 2))


def _images(name: str, mode: int, chain: Chain) -> list[Matrix]:
    """What a boundary can make of the operator.

    A twist makes any combination of its harmonics. Those of a charge are nilpotent, so if they
    commute, a polynomial for the operator itself serves for them all.
    """
    kind = chain.kinds[mode]
    assert isinstance(kind, Levels)
    forms = [
        chain._wrapped(mode, name, winding) for winding in range(1 + (chain.boundary != "open"))
    ]
    if chain.boundary == "twisted":
        forms[1:] = [part for _, part in kind.harmonics(name)]
    return [matrices.on_mode(form, 0, [kind]) for form in forms]


@lru_cache(maxsize=256)
def _roots(name: str, mode: int, chain: Chain) -> Roots:
    if not isinstance(chain.kinds[mode], Levels):
        return {S.Zero: 1, S.One: 1}  # of the projector onto a level
    return matrices.annihilating_roots(_images(name, mode, chain))


def roots_of(factors: Iterable[Local]) -> Roots:
    """For their product. They all commute, and none is unbounded."""
    spectra = [_roots(factor.name, factor.mode, factor.chain) for factor in factors]
    if nilpotent := [roots[S.Zero] for roots in spectra if list(roots) == [0]]:
        return {S.Zero: min(nilpotent)}
    result: Roots = {S.One: 1}
    for roots in spectra:
        result = matrices.merged((_product(x, y), 1) for x in result for y in roots)
        if max(roots.values()) > 1 or len(result) > MAX_ROOTS:
            raise Unsupported("one of its terms has too many eigenvalues")
    return result


def _product(x: Expr, y: Expr) -> Expr:
    return to_sympy(weight_of(x * y))
