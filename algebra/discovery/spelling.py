"""The letters of the automata, which are Pauli operators, in the other bases."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from flint import fmpq
from sympy import Expr

from algebra.automata.automaton import Automaton, by_state, explore
from algebra.automata.letters import OPERATOR_BITS, Letter, letter, operator_of
from algebra.automata.reduction import minimal
from algebra.errors import InputError
from algebra.finite.majorana import from_pauli
from algebra.finite.operators import Operator
from algebra.finite.readable import BASES, Word, words
from algebra.scalars.monomials import ONE


def require_basis(basis: Any) -> None:
    if basis is not None and basis not in BASES:
        raise InputError(f"unknown basis {basis!r}; choose from {', '.join(BASES)}")


def without_strings(automaton: Automaton, modes: int) -> Automaton:
    """The automaton whose letters are each site's Majorana operators, without later sites' strings.

    Its states guess the parity of the fermions that are still to come.
    """
    string, ends = (1 << modes) - 1, by_state(automaton.ends)

    def step(state: tuple[int, int]) -> Iterator[tuple[Letter, tuple[int, int], fmpq]]:
        for symbol, target, weight in automaton.edges[state[0]]:
            later = state[1] ^ is_odd(symbol)
            x, z = operator_of(symbol)
            yield symbol & ~OPERATOR_BITS | letter(x, z ^ string * later), (target, later), weight

    starts = {(s, odd): w for s, w in by_state(automaton.starts).items() for odd in (0, 1)}
    return minimal(
        explore(
            starts, step, lambda state: not state[1] and ends.get(state[0], {}), automaton.markers
        )
    )


def is_odd(symbol: Letter) -> int:
    return operator_of(symbol)[0].bit_count() % 2


@lru_cache(maxsize=4096)
def spelled(symbol: Letter, modes: int, basis: str) -> dict[Word, Expr]:
    """The letter as a combination of products of operators on one site."""
    return words(Operator(modes, {ONE: {from_pauli(*operator_of(symbol)): 1}}), basis)
