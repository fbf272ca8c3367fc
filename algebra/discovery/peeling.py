"""A closed form, layer by layer: write the terms with the most runs, subtract them, and go on.

So the bulk comes first, and the boundary terms are whatever it leaves over.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from math import gcd
from typing import NamedTuple

from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from algebra.automata.acceptors import integral
from algebra.automata.arithmetic import multiply, with_markers
from algebra.automata.automaton import Automaton
from algebra.automata.compiler import compiled
from algebra.automata.conditions import acceptor
from algebra.automata.positions import BIT_OF
from algebra.automata.setting import Setting
from algebra.budget import current, require, working
from algebra.discovery.patterns import MAX_PLACES, Pattern, Reader
from algebra.discovery.recurrences import NoClosedForm
from algebra.discovery.spelling import without_strings
from algebra.discovery.terms import Terms, in_basis, with_holes, without_order
from algebra.discovery.writing import Writer, is_ring, unused_indices
from algebra.expressions import symbols
from algebra.expressions.chain import Chain, SiteOperator, Translation
from algebra.expressions.sizes import Sizes
from algebra.formulas.analysis import as_linear
from algebra.formulas.build import substituted
from algebra.formulas.data import Formula, L, variable
from algebra.formulas.reading import read
from algebra.tree.divisors import divisors_of
from algebra.tree.identity import Identity, read_identity
from algebra.tree.nodes import Local, Loop, Node

MAX_TERMS = 500
MISMATCH = "the terms that were read off do not add up to it"


class Peeled(NamedTuple):
    bulk: Expr
    boundary: Expr
    rest: Reader  # of the operator minus these two


class Peeler:
    def __init__(self, identity: Identity, sizes: Sizes, basis: str) -> None:
        self._identity, self._sizes, self._basis = identity, sizes, basis
        count = len(identity.free)
        require("states", 2**count, f"marking {count} free indices")
        # The marker of j stands at 2 j if that is the site that j addresses.
        self._strides = {i: _stride(identity.difference, i) or 1 for i in identity.free}
        self._markers: dict[str, Formula] = {
            index: variable(marker) / self._strides[index]
            for index, marker in zip(identity.free, BIT_OF, strict=False)
        }
        self._allowed = multiply(
            self._acceptor(substituted(identity.condition, self._markers)),
            *map(integral, self._markers.values()),
        )
        self._is_implied = lru_cache(self._holds_wherever_allowed)
        self.whole = self._reader(S.Zero)

    def peeled(self) -> Peeled:
        """A form that agrees with the operator on all long chains of the family."""
        found, written, depth = Peeled(S.Zero, S.Zero, self.whole), 0, MAX_PLACES + 2
        while found.rest.patterns:
            previous, depth = depth, max(len(pattern.runs) for pattern in found.rest.patterns)
            if depth >= previous:
                raise NoClosedForm(MISMATCH)
            layer = [pattern for pattern in found.rest.patterns if len(pattern.runs) == depth]
            if (written := written + len(layer)) > MAX_TERMS:
                raise NoClosedForm(f"it has more than {MAX_TERMS} kinds of terms")
            formulas = {pattern: found.rest.formula(pattern) for pattern in layer}
            terms = in_basis(formulas, self._identity.modes_per_site, self._basis)
            options = []
            for option in self._options(found, terms):
                options.append(option)
                if not option.rest.patterns:
                    break
            found = min(options, key=lambda option: len(option.rest.patterns))
        return found

    def at_size(self, size: int) -> Expr:
        """The operator at one size, term by term."""
        words = {Pattern((word,), ()): {S.One: c} for word, c in self.whole.terms_at(size)}
        terms = in_basis(words, self._identity.modes_per_site, self._basis)
        return next(self._writers()).expression(with_holes(terms, False))

    def _options(self, found: Peeled, terms: Terms) -> Iterator[Peeled]:
        """The terms added in each way that the chains of the operator offer."""
        tried = set()
        for writer, arranged in product(self._writers(), (without_order(terms), terms)):
            merged = with_holes(arranged, writer.wraps)
            bulk, boundary = (
                writer.expression({t: f for t, f in merged.items() if t.at_boundary == side})
                for side in (False, True)
            )
            if (bulk, boundary) not in tried:
                tried.add((bulk, boundary))
                bulk, boundary = found.bulk + bulk, found.boundary + boundary
                yield Peeled(bulk, boundary, self._reader(bulk + boundary))

    def _writers(self) -> Iterator[Writer]:
        identity = self._identity
        indices = unused_indices(identity.lhs, identity.where)
        free = tuple(self._strides[index] * symbol for index, symbol in identity.free.items())
        for chain in chains_of(identity):
            writer = Writer(chain, is_ring(chain), self._sizes, indices, free, self._is_implied)
            yield writer
            if writer.wraps:
                yield replace(writer, wraps=False)

    def _reader(self, known: Expr) -> Reader:
        identity, modes = self._identity, self._identity.modes_per_site
        rest = read_identity(identity.lhs, known, identity.where)
        setting = Setting(identity.kinds, 1, current(), frozenset(divisors_of(rest)))
        with working("reading the operator", "engine_seconds"):
            automaton = compiled(rest.difference, self._markers, setting)
            automaton = multiply(self._allowed, automaton)
            if self._basis != "spins":
                automaton = without_strings(automaton, modes)
            return Reader(automaton, self._sizes)

    def _acceptor(self, condition: Formula) -> Automaton:
        return with_markers(acceptor(condition), (1 << len(self._markers)) - 1)

    def _holds_wherever_allowed(self, condition: Boolean) -> bool:
        markers = {symbol: self._markers[index] for index, symbol in self._identity.free.items()}
        return not len(
            multiply(self._allowed, self._acceptor(read(~condition, {**markers, symbols.L: L})))
        )


@lru_cache(maxsize=4096)
def _stride(node: Node, index: str) -> int:
    """The greatest common factor of the index in the sites where it is free."""
    if index not in node.free or (isinstance(node, Loop) and node.index == index):
        return 0
    if isinstance(node, Local):
        site = as_linear(node.site)
        return abs(factor) if site and isinstance(factor := site.slope(index), int) else 1
    return gcd(*(_stride(child, index) for child in node.children))


def chains_of(identity: Identity) -> list[Chain]:
    """The chains that it is written in, the periodic one first."""
    chains = {operator.chain for operator in identity.lhs.atoms(SiteOperator, Translation)}
    ordered = sorted(chains, key=lambda chain: (chain.boundary != "periodic", str(chain)))
    return ordered or [identity.chain]
