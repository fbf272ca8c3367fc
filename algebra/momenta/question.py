"""The question that the automata answer, for an identity that may hold momenta."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from algebra.automata.automaton import NoAutomaton
from algebra.automata.emptiness import Word
from algebra.automata.question import Instance, Question
from algebra.errors import LimitError
from algebra.expressions.sizes import Sizes
from algebra.momenta.rewriting import rewritings
from algebra.tree.identity import Identity
from algebra.tree.nodes import Node

_Answer = Instance | NoAutomaton | None
_DOUBT = (
    "with its waves reduced modulo L, and variables in place of them and of other functions of "
    "momenta, the identity fails at L = {}, so a proof would have to use more about their values"
)


def first_nonzero(
    identity: Identity, node: Node, sizes: Sizes, failing: int | None = None
) -> Instance | None:
    """The node is zero at all smaller sizes; None means at all. `failing` is one where it is not.

    An instance that comes from a rewriting is in doubt, and names no indices.
    """
    latest: Instance | None = None
    obstacles: list[NoAutomaton] = []
    ways = _rewritten(identity, node, sizes), _as_it_stands(identity, node, sizes)
    try:
        # The identity's faults and its `where` seldom hold a wave.
        for found in chain(*ways[:: 1 if node is identity.difference else -1]):
            if isinstance(found, NoAutomaton):
                obstacles.append(found)
            elif found is None or not found.doubt or (failing and found.size >= failing):
                return found
            elif latest is None or found.size > latest.size:
                latest = found
    except LimitError:
        if latest is None:
            raise
    if latest is None:
        raise obstacles[0]
    return latest


def _as_it_stands(identity: Identity, node: Node, sizes: Sizes) -> Iterator[_Answer]:
    try:
        yield Question(identity, node, sizes.start).first_nonzero(sizes)
    except NoAutomaton as obstacle:
        yield obstacle


def _rewritten(identity: Identity, node: Node, sizes: Sizes) -> Iterator[_Answer]:
    for rewriting in rewritings(identity, node, sizes):
        if isinstance(rewriting, NoAutomaton):
            yield rewriting
            continue
        with suppress(NoAutomaton):
            found = Question(*rewriting, sizes.start).first_nonzero(sizes)
            yield found and Instance(found.size, {}, Word((), None), _DOUBT.format(found.size))
