"""The three-way comparisons. Each returns an outcome to count, or raises Disagreement."""

import random
import re
from itertools import product

import sympy

from algebra import InputError, LimitError, Sizes, UndecidedError, limits, prove
from algebra.automata.automaton import NoAutomaton
from algebra.automata.faults import fault_count
from algebra.automata.question import SHARED_UP_TO, Question
from algebra.budget import working
from algebra.expressions.chain import SiteOperator
from algebra.finite.evaluate import Evaluator, holds_at
from algebra.tree.identity import read_identity
from differential import readings
from differential.oracle import Meaningless, Oracle, term_counts
from differential.rendering import rendered
from differential.syntax import LOOPS

TOLERANCE = 1e-9
ASSIGNMENTS_PER_SIZE = 3
ORACLE_MODES = 7
LIMITS = {"states": 1500, "transitions": 20_000, "terms": 30_000, "seconds": 3, "engine_seconds": 3}

THREE_WAYS = "compared three ways"
TWO_ENGINES = "the two engines compared"
NO_AUTOMATON = "no automaton"
AT_LIMIT = "hit a limit"
UNDECIDED = "undecided coefficient"
REFUSED = "refused, because sympy may have rearranged or rounded it"
LOST_IN_SYMPY = "sympy dropped the flavours or a meaningless term"


class Disagreement(AssertionError):
    pass


class _LostInSympy(Exception):
    """Sympy's own simplification, such as 0 * c(L + 1) = 0, changed what the case asks."""


class _Typed:
    """A case, and the same as a user would have typed it."""

    def __init__(self, case):
        self.case, self.width = case, len(case.flavours) or 1
        try:
            self.lhs, self.rhs, self.where = (
                part and rendered(part, case.flavours) for part in (case.lhs, case.rhs, case.where)
            )
        except ZeroDivisionError:
            raise _LostInSympy from None
        self.identity = read_identity(self.lhs, self.rhs, self.where)
        if self.identity.flavours != case.flavours:
            raise _LostInSympy

    def sizes(self, modes=ORACLE_MODES):
        return range(self.case.start, modes // self.width + 1, self.case.step)

    def assignments(self, size):
        names = self.case.free
        return [
            dict(zip(names, sites, strict=True))
            for sites in product(range(1, size + 1), repeat=len(names))
        ]

    def some_assignments(self, size):
        choices = self.assignments(size)
        count = min(len(choices), ASSIGNMENTS_PER_SIZE)
        return random.Random(f"{self.case}{size}").sample(choices, count)

    def allows(self, oracle, indices):
        return self.case.where is None or oracle.value(self.case.where, indices)

    def difference(self, oracle, indices):
        """lhs - rhs, and the error that floats may have in it. None where it has no meaning."""
        try:
            lhs, rhs = (oracle.matrix(side, indices) for side in (self.case.lhs, self.case.rhs))
        except Meaningless:
            return None, 0
        return lhs - rhs, TOLERANCE * max(1, abs(lhs).max(), abs(rhs).max())

    def missed_fault(self, place):
        """The engines accept what the oracle refuses. That is right only if they never saw it."""
        written = [part for side in (self.case.lhs, self.case.rhs) for part in side.walk()]
        seen = [part for side in (self.lhs, self.rhs) for part in sympy.preorder_traversal(side)]
        dropped = (
            sum(p.tag == "site" for p in written) > sum(isinstance(p, SiteOperator) for p in seen)
            or sum(p.tag in LOOPS for p in written)
            > sum(len(getattr(p, "limits", ())) for p in seen)
            or any(p.tag == "if" and p.args[-1].args == (0,) for p in written)
            or sum(p.tag == "**" for p in written) > sum(p.is_Pow for p in seen)
            or sum(p.tag == "Mod" for p in written) > sum(isinstance(p, sympy.Mod) for p in seen)
        )
        return _LostInSympy() if dropped else Disagreement(f"no error at {place}")


def _outcome(compare, case):
    try:
        with limits(**LIMITS):
            return compare(_Typed(case))
    except LimitError:
        return AT_LIMIT
    except UndecidedError:
        return UNDECIDED
    except _LostInSympy:
        return LOST_IN_SYMPY
    except InputError as error:
        if not re.search("sympy may have|sympy lists the innermost|the float", str(error)):
            raise
        return REFUSED


def compare_values(case):
    """The automaton, the finite engine and the oracle on lhs - rhs, and on where it has meaning."""
    return _outcome(_compare_values, case)


def compare_verdict(case):
    """The status, smallest failing size, witness or error of `prove` against the oracle."""
    return _outcome(_compare_verdict, case)


def compare_long_chain(case):
    """The two engines beyond the oracle's reach, where the automata leave out short rings."""
    return _outcome(_compare_long_chain, case)


def _automaton(typed, shortest=1):
    """The automaton's value as a function of size and indices. None stands for no meaning."""
    identity = typed.identity
    with working("compiling"):
        values, faults = (
            readings.AutomatonReading(Question(identity, node, shortest), typed.width)
            for node in (identity.difference, fault_count(identity))
        )
    if values.has_stand_ins:  # They are tested by their verdicts.
        raise NoAutomaton
    return lambda *place: None if abs(faults.at(*place)) > 1e-6 else values.at(*place)


def _compare_long_chain(typed):
    identity, size = typed.identity, SHARED_UP_TO + 1
    try:
        automaton = _automaton(typed, size)
    except NoAutomaton:
        return NO_AUTOMATON
    for length in (size, size + 1):
        evaluator = Evaluator(length, typed.width)
        for indices in typed.some_assignments(length):
            values = {index: indices[index] for index in identity.free}
            if holds_at(identity.condition, {**values, "L": length}):
                found = automaton(length, indices), _finite_value(evaluator, identity, indices)
                if not _agree(*found, 1e-6 * max(1, abs(found[1] or 0))):
                    raise Disagreement(f"at L = {length}, {indices} the engines have {found}")
    return TWO_ENGINES


def _compare_values(typed):
    identity, automaton = typed.identity, None
    try:
        automaton, outcome = _automaton(typed), THREE_WAYS
    except (NoAutomaton, LimitError) as obstacle:
        outcome = NO_AUTOMATON if isinstance(obstacle, NoAutomaton) else AT_LIMIT
    for size in typed.sizes():
        oracle, evaluator = Oracle(size, typed.width), Evaluator(size, typed.width)
        for indices in typed.some_assignments(size):
            place = f"L = {size}, {indices}"
            if not typed.allows(oracle, indices):
                if automaton and not _agree(automaton(size, indices), 0, 1e-6):
                    raise Disagreement(f"the automaton ignores `where` at {place}")
                continue
            matrix, error = typed.difference(oracle, indices)
            found = {"finite engine": _finite_value(evaluator, identity, indices)}
            if automaton:
                found["automaton"] = automaton(size, indices)
            if matrix is None and None not in found.values():
                raise typed.missed_fault(place)
            expected = None if matrix is None else readings.of_matrix(matrix)
            if not all(
                _agree(value, expected, error * 2**oracle.space.modes) for value in found.values()
            ):
                raise Disagreement(f"at {place} the oracle has {expected}, against {found}")
    return outcome


def _finite_value(evaluator, identity, indices):
    try:
        with working("evaluating"):
            operator = evaluator.at(identity.difference, {i: indices[i] for i in identity.free})
    except InputError:
        return None
    return readings.of_finite(operator)


def _agree(value, expected, error):
    return value is expected if None in (value, expected) else abs(value - expected) <= error


def _survey(typed, sizes):
    """The sizes with something to check, those without meaning, and the first failure at each."""
    tried, faulty, failing = [], [], {}
    for size in sizes:
        oracle = Oracle(size, typed.width)
        allowed = [indices for indices in typed.assignments(size) if typed.allows(oracle, indices)]
        tried += [size] * bool(allowed)
        for indices in allowed:
            matrix, error = typed.difference(oracle, indices)
            if matrix is None:
                faulty.append(size)
                break
            if size not in failing and abs(matrix).max() > error:
                failing[size] = indices, matrix, error
    return tried, faulty, failing


def _compare_verdict(typed):
    case = typed.case
    sizes = typed.sizes(ORACLE_MODES - len(case.free))
    tried, faulty, failing = _survey(typed, sizes)
    if case.is_true and failing:
        raise Disagreement(f"the oracle refutes a true identity at L = {min(failing)}")
    try:
        verdict = prove(typed.lhs, typed.rhs, Sizes(case.start, case.step), typed.where)
    except InputError as error:
        named = re.search(r" at L = (\d+)", str(error))
        if named is None:
            expected = "nothing to check" in str(error) and not tried
        else:
            size = int(named[1])
            if faulty and faulty[0] < size:
                raise typed.missed_fault(f"L = {faulty[0]}") from error
            expected = size in faulty or size >= sizes.stop
        if not expected:
            raise Disagreement(f"the oracle sees no cause for: {error}") from error
        return "error"
    # The finite engine alone knows nothing beyond the sizes that it reached.
    reach = verdict.size or max(verdict.checked_sizes) if verdict.reason else sizes.stop + 1
    if faulty and faulty[0] < reach:
        raise typed.missed_fault(f"L = {faulty[0]}")
    smallest = min((size for size in failing if size <= reach), default=None)
    beyond = verdict.size and (verdict.size >= sizes.stop or verdict.size in faulty)
    if verdict.size != smallest and (smallest or case.is_true or not beyond):
        raise Disagreement(f"{verdict.status} at {verdict.size}, but it first fails at {smallest}")
    if smallest:
        _check_witness(typed, verdict.witness, *failing[smallest])
    return verdict.status


def _check_witness(typed, witness, indices, matrix, error):
    if witness.omitted is None:  # The finite engine ran out of time.
        raise LimitError
    if any(indices[symbol.name] != value for symbol, value in witness.indices.items()):
        raise Disagreement(f"the witness is {witness}, but it first fails at {indices}")
    piece = Evaluator(witness.size, typed.width).at(read_identity(witness.piece).difference, {})
    counts = zip(
        term_counts(matrix, error), term_counts(matrix - readings.dense(piece), error), strict=True
    )
    if not any(whole > rest == witness.omitted for whole, rest in counts):
        raise Disagreement(f"the witness {witness} is not a part of lhs - rhs")
