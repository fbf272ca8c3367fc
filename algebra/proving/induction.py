"""An identity with powers A**m, for every m: the general step, and the first few m one by one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile

from sympy import Expr, S

from algebra.automata.automaton import NoAutomaton
from algebra.automata.question import Instance
from algebra.budget import working
from algebra.errors import ChainproofError, LimitError
from algebra.expressions.sizes import Sizes
from algebra.proving.goals import failures, in_doubt
from algebra.proving.hints import ratio_of
from algebra.proving.instances import exponents, instance
from algebra.reductions.towers import Towers, tower_symbols
from algebra.tree import nodes
from algebra.tree.identity import Identity
from algebra.tree.shapes import Shape

FURTHER_VALUES = 4  # tried one by one if the general step fails
FURTHER_SHARE = 0.2  # of the time limit
RATIO_SIZES = 4
_NO_STEP = (
    "the step from one power to the next fails at L = {size}, but no power that was tried does"
)


def tower_failures(
    identity: Identity, sizes: Sizes, first: Callable[[Identity, Sizes], list[Instance]]
) -> list[Instance]:
    """There are none only if it holds for every exponent. `first` decides one with fewer symbols."""

    def at(symbol: Expr, value: Expr) -> Iterator[Instance]:
        fixed = instance(identity, {symbol: value})
        for failure in first(fixed, sizes) if fixed else ():
            yield failure._replace(values=((symbol, value), *failure.values))

    operators = replace(identity, shape=Shape.OPERATOR)
    towers = Towers(
        identity.difference,
        lambda node: not any(failures(operators, node, sizes)),
        lambda x, base: _factors(identity, sizes, x, base),
    )
    whole = identity if identity.shape == Shape.KET else operators
    symbols, found, obstacle = tower_symbols(identity.difference), [], None
    try:
        steps = (failure for goal in towers.goals() for failure in failures(whole, goal, sizes))
        found = [in_doubt(failure, _NO_STEP) for failure in steps]
    except NoAutomaton as error:
        obstacle = error
    general = bool(found or obstacle)
    for symbol in symbols:
        least = towers.least(symbol)
        for value in takewhile(least.__gt__, map(int, exponents(symbol))):
            found += at(symbol, S(value))
        further = islice((x for x in exponents(symbol) if x >= least), FURTHER_VALUES * general)
        with suppress(LimitError, NoAutomaton), working("proving", "engine_seconds", FURTHER_SHARE):
            for value in further:
                found += at(symbol, value)
    if obstacle and not found:
        raise obstacle
    return found


def _factors(identity: Identity, sizes: Sizes, x: nodes.Node, base: nodes.Node) -> list[Expr]:
    """Guesses of a q with x base = q base x, and then 1 and -1."""
    pair = replace(identity, sides=(nodes.Mul((x, base)), nodes.Mul((base, x))))
    parts, guesses = nodes.walk(x), list[Expr]()
    if any(isinstance(part, nodes.Shift | nodes.ProductOver) for part in parts) or not x.children:
        with suppress(ChainproofError), working("proving", "engine_seconds", FURTHER_SHARE):
            ratios = (
                ()
                if identity.spins
                else (ratio_of(pair, size) for size in sizes.first(RATIO_SIZES))
            )
            guesses += islice((q for q in ratios if q not in (None, 0, 1)), 1)
    return list(dict.fromkeys([*guesses, S.One, S.NegativeOne]))
