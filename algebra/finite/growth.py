"""Refusing a product along the chain before its terms have filled the limit."""

from collections.abc import Iterable
from functools import reduce
from operator import or_

from algebra.budget import require
from algebra.finite.operators import Operator

WATCHED_TERMS = 20_000
EXPONENTIAL = 1.5  # the least growth in one step that is extrapolated
MARGIN = 100  # by which an extrapolation must pass the limit


def reach(operators: Iterable[Operator]) -> int:
    """The bits of a word that these operators can change."""
    bits = 0
    for operator in operators:
        if operator.is_polynomial():
            own = reduce(or_, set().union(*operator.parts.values()), 0)
            bits |= own | operator.space.fields(own)
    return bits


def require_small_product(factors: Iterable[Operator]) -> None:
    """The numbers of words multiply, as long as the factors are on different modes."""
    taken, count = 0, 1
    for factor in factors:
        own = reach([factor])
        if own & taken or not factor.is_polynomial():
            return
        taken, count = taken | own, count * len(set().union(*factor.parts.values()))
        require("terms", count, "a product")


def require_slow_growth(before: int, after: int, steps_left: int, what: str) -> None:
    """One step took the number of terms from `before` to `after`. Those left bring new modes."""
    require("terms", after, what)
    if after > WATCHED_TERMS and before > WATCHED_TERMS / 10 and after > EXPONENTIAL * before:
        expected = after * (after / before) ** min(steps_left, 64)
        require("terms", int(expected / MARGIN), f"{what}, at the rate at which it grows,")
