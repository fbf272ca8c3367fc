"""`prove`. This is the only place that says "proved"."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from algebra.automata.automaton import NoAutomaton
from algebra.automata.faults import fault_count
from algebra.automata.question import Instance, Question
from algebra.budget import working
from algebra.errors import InputError, InternalError, LimitError
from algebra.expressions.sizes import Sizes, listed_sizes
from algebra.formulas.data import TRUE
from algebra.proving.denominators import denominators
from algebra.proving.finite_checks import (
    check,
    confirm_failure,
    first_look,
    first_sizes,
    meet_fault,
    second_look,
)
from algebra.proving.verdict import Verdict, Witness
from algebra.tree.identity import Identity, read_identity
from algebra.tree.nodes import IDENTITY, ZERO

SECOND_OPINION_SHARE = 0.1  # of the time limit
FALLBACK_SIZES = 3, 8  # at least three sizes, and all up to 8


def prove(
    lhs: Any,
    rhs: Any = 0,
    sizes: Sizes | Iterable[int] | int | None = None,
    where: Any = None,
    *,
    check_sizes: Iterable[int] | int | None = None,
) -> Verdict:
    """Decide whether lhs = rhs at all these sizes, for all free indices that meet `where`.

    An identity that has no automaton, or outgrows the limits, is only checked: at `check_sizes`,
    or at the first few sizes. So is one whose `sizes` is a finite list.

    >>> from sympy import Sum
    >>> from algebra import Chain, L, Sizes, comm, indices
    >>> (j,) = indices("j")
    >>> ring = Chain("periodic")
    >>> hop = Sum(ring.cd(j) * ring.c(j + 1), (j, 1, L))
    >>> prove(comm(hop, Sum(ring.n(j), (j, 1, L))))
    proved for every L >= 1
    >>> prove(comm(hop, ring.n(1))).size
    2
    """
    identity = read_identity(lhs, rhs, where)
    family = Sizes(identity.fixed_length) if sizes is None else sizes
    if not isinstance(family, Sizes):
        family = listed_sizes(family, "sizes")
    chosen = None if check_sizes is None else listed_sizes(check_sizes, "check_sizes")
    if strays := [size for size in chosen or () if size not in family]:
        raise InputError(f"check_sizes has L = {strays[0]}, which is not among the sizes: {family}")
    claim = Verdict(
        "checked",
        identity.lhs,
        identity.rhs,
        family,
        identity.where,
        nonzero=denominators(identity),
        spins=tuple(identity.spins.values()),
    )
    if not isinstance(family, Sizes):
        return _checked(claim, identity, chosen or family, "only these sizes were claimed", True)
    passed, early = first_look(identity, family)
    try:
        # Once a small size has failed, the automata are only a second opinion.
        with working("proving", "engine_seconds", SECOND_OPINION_SHARE if early else 1):
            failure = _first_failure(identity, family)
    except (NoAutomaton, LimitError) as obstacle:
        reason = str(obstacle)  # Handled below, where the automata's memory is free again.
    else:
        if not failure:
            return _proved(claim, identity, family, passed, early)
        if witness := confirm_failure(identity, failure, early):
            return replace(claim, status="refuted", witness=witness)
        reason = failure.doubt
    if early:
        return replace(claim, status="refuted", checked_sizes=passed, reason=reason, witness=early)
    fallback = chosen or first_sizes(identity, family, *FALLBACK_SIZES)
    return _checked(claim, identity, fallback, reason, bool(chosen))


def _first_failure(identity: Identity, sizes: Sizes) -> Instance | None:
    restricted = identity.free or identity.condition is not TRUE
    if restricted and not Question(identity, IDENTITY, sizes.start).first_nonzero(sizes):
        raise InputError(f"nothing to check: where={identity.where} never holds for {sizes}")
    faults = fault_count(identity)
    if faults is not ZERO and (
        fault := Question(identity, faults, sizes.start).first_nonzero(sizes)
    ):
        meet_fault(identity, fault)
    return Question(identity, identity.difference, sizes.start).first_nonzero(sizes)


def _proved(
    claim: Verdict, identity: Identity, sizes: Sizes, passed: tuple[int, ...], early: Witness | None
) -> Verdict:
    further, witness = ((), early) if early else second_look(identity, sizes, passed)
    if witness:
        raise InternalError(f"the automata found a proof, but at {witness}")
    nonzero = denominators(identity, everywhere=True)
    return replace(claim, status="proved", checked_sizes=passed + further, nonzero=nonzero)


def _checked(
    claim: Verdict, identity: Identity, sizes: Iterable[int], reason: str, all_needed: bool
) -> Verdict:
    passed, witness = check(identity, sizes, all_needed)
    checked = replace(claim, checked_sizes=passed, reason=reason)
    return replace(checked, status="refuted", witness=witness) if witness else checked
