"""The finite engine's three duties: the fallback, and confirming proofs and counterexamples."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice, product
from typing import NoReturn

from sympy import Expr, Mul, Rational, S, Symbol

from algebra.automata.automaton import NoAutomaton
from algebra.automata.letters import factors_of
from algebra.automata.question import Instance
from algebra.budget import current, limits, require, working
from algebra.errors import InputError, InternalError, LimitError
from algebra.expressions.sizes import Sizes
from algebra.finite.evaluate import Evaluator, assignments
from algebra.finite.readable import leading_terms, notation
from algebra.proving.denominators import denominators
from algebra.proving.telling import is_vacuous, telling_sizes
from algebra.proving.verdict import CHECKED_SPINS, Witness
from algebra.scalars.monomials import to_sympy, weight_of
from algebra.scalars.zero import is_zero
from algebra.tree.identity import Identity, read_identity

FIRST_LOOK_SIZES = 2, 4  # at least two sizes, and all up to 4
SIZES_SCANNED = 64  # in search of sizes at which `where` can hold
CONFIRM_SHARE = 0.2  # of the finite engine's time limit
CONFIRM_ASSIGNMENTS = 5_000
WITNESS_TERMS = 3
SECOND_LOOK_TERMS = 50_000
VACUOUS_SIZES = 4  # tried beyond a size at which every term is zero
ALL_SPINS = tuple(Rational(twice, 2) for twice in range(1, 41))

_thorough = ContextVar("thorough", default=False)


@contextmanager
def thorough() -> Iterator[None]:
    """Within it, a proof is also confirmed at sizes that say more than the smallest do."""
    token = _thorough.set(True)
    try:
        yield
    finally:
        _thorough.reset(token)


def first_sizes(identity: Identity, sizes: Sizes, least: int, up_to: int) -> Iterator[int]:
    """The first few sizes at which there is something to check."""
    count = in_vain = 0
    for size in islice(sizes, SIZES_SCANNED):
        if count >= least and size > up_to:
            return
        if next(assignments(identity, size), None) is not None:
            count += 1
            yield size
        else:
            in_vain += size ** len(identity.free)
            require("assignments", in_vain, "looking for indices that meet `where`")


def check(
    identity: Identity, sizes: Iterable[int], all_needed: bool
) -> tuple[tuple[int, ...], Witness | None]:
    """The sizes that pass, up to the first that fails. Optional sizes end at the first limit."""
    passed: list[int] = []
    limit = "seconds" if all_needed else "engine_seconds"
    try:
        with working("checking", limit):
            for size in sizes:
                tried, witness = _check_at(identity, size)
                if witness:
                    return tuple(passed), witness
                if tried:
                    passed.append(size)
    except LimitError:
        if all_needed or not passed:
            raise
    if not passed:
        raise InputError(f"nothing to check: where={identity.where} holds at no size tried")
    return tuple(passed), None


def first_look(identity: Identity, sizes: Sizes) -> tuple[tuple[int, ...], Witness | None]:
    """Like `check`, on the smallest sizes, as far as the finite engine reaches them quickly."""
    passed, witness = [], None
    with _modestly():
        for size in first_sizes(identity, sizes, *FIRST_LOOK_SIZES):
            if witness := _check_at(identity, size, spins=CHECKED_SPINS[:2])[1]:
                break
            passed.append(size)
    return tuple(passed), witness


def second_look(
    identity: Identity, sizes: Sizes, seen: tuple[int, ...]
) -> tuple[tuple[int, ...], Witness | None]:
    """Where the terms neither all wrap nor all vanish, and past the constants in the input."""
    passed: list[int] = []
    if not (_thorough.get() and seen):
        return (), None
    with _modestly(), limits(terms=min(current().terms, SECOND_LOOK_TERMS)):
        for least in telling_sizes(identity):
            for size in islice(sizes._from_on(least), VACUOUS_SIZES):
                if size > max(passed or seen):
                    tried, witness = _check_at(identity, size, spins=CHECKED_SPINS[:2])
                    if witness:
                        return tuple(passed), witness
                    passed += [size] * tried
                fixed = islice(_for_spins(identity, CHECKED_SPINS[1:]), 1)
                if not any(is_vacuous(each, size) for each, _ in fixed):
                    break
    return tuple(passed), None


@contextmanager
def _modestly() -> Iterator[None]:
    modest = limits(assignments=min(current().assignments, CONFIRM_ASSIGNMENTS))
    with suppress(LimitError), modest, working("confirming", "engine_seconds", CONFIRM_SHARE):
        yield


def confirm_failure(identity: Identity, failure: Instance, early: Witness | None) -> Witness | None:
    """The finite engine's own witness, at the lowest index values if there are few to try.

    None if the failure was in doubt, and could not be confirmed.
    """
    size = failure.size
    if early and early.size < size:
        raise InternalError(f"the automata first fail at L = {size}, but at {early}")
    if early and early.size == size:
        return early
    try:
        with working("confirming", "engine_seconds", CONFIRM_SHARE):
            witness = _check_at(identity, size, [failure.indices], ALL_SPINS)[1]
            if (witness or failure.doubt) and 1 < size ** len(identity.free) <= CONFIRM_ASSIGNMENTS:
                witness = _check_at(identity, size, spins=ALL_SPINS)[1]
    except LimitError:
        return None if failure.doubt else _unconfirmed(identity, failure)
    if witness is None and not failure.doubt:
        raise InternalError(f"the automata refute the identity at L = {size}, but it holds there")
    return witness


def meet_fault(identity: Identity, fault: Instance) -> NoReturn:
    """The finite engine meets the fault, and raises the error that names it."""
    for fixed, _ in islice(_for_spins(identity, ALL_SPINS), 1):
        Evaluator(fault.size, fixed.kinds).at(fixed.difference, fault.indices)
    if fault.word.coefficient is None:
        raise NoAutomaton(f"it could not be shown to have a meaning at L = {fault.size}")
    raise InternalError(f"the engines disagree on whether L = {fault.size} is meaningful")


def _unconfirmed(identity: Identity, failure: Instance) -> Witness:
    """The automaton's own term."""
    chain, factors = notation(identity)[0], [to_sympy(failure.word.coefficient or {})]
    for site, symbol in enumerate(failure.word.letters, 1):
        for mode, kind, key in factors_of(symbol):
            number, names = kind.spelled(key)
            factors += [number, *(chain._on(mode, name, S(site)) for name in names)]
    return Witness(failure.size, _as_written(identity, failure.indices), Mul(*factors), None)


def _for_spins(
    identity: Identity, spins: Iterable[Expr]
) -> Iterator[tuple[Identity, dict[Symbol, Expr]]]:
    """The identity for each value of its spins at which no denominator vanishes."""
    if not identity.spins:
        yield identity, {}
        return
    for chosen in sorted(product(spins, repeat=len(identity.spins)), key=max):
        values = dict(zip(identity.spins.values(), chosen, strict=True))
        if not any(is_zero(weight_of(x.xreplace(values))) for x in denominators(identity)):
            lhs, rhs = (side.xreplace(values) for side in (identity.lhs, identity.rhs))
            yield read_identity(lhs, rhs, identity.where), values


def _check_at(
    identity: Identity,
    size: int,
    choices: list[dict[str, int]] | None = None,
    spins: Iterable[Expr] = CHECKED_SPINS,
) -> tuple[bool, Witness | None]:
    """Whether there was anything to try, and the first failure."""
    tried = False
    for fixed, chosen in _for_spins(identity, spins):
        evaluator = Evaluator(size, fixed.kinds)
        for values in choices or assignments(identity, size):
            tried = True
            difference = evaluator.at(fixed.difference, values).without_zeros()
            if difference.parts:
                piece, omitted = leading_terms(difference, fixed, WITNESS_TERMS)
                return True, Witness(size, _as_written(identity, values), piece, omitted, chosen)
    return tried, None


def _as_written(identity: Identity, values: dict[str, int]) -> dict[Symbol, int]:
    return {symbol: values[index] for index, symbol in identity.free.items()}
