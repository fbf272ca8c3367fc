"""A judgement as plain data."""

import math
from typing import Any

from sympy import Indexed, KroneckerDelta, S, Symbol

from algebra.claims.comparison import written
from algebra.claims.evidence import Evidence
from algebra.claims.judging import Judgement, Result
from algebra.expressions.nodes import Ket, Trace
from algebra.expressions.sizes import Sizes
from algebra.expressions.symbols import Index
from algebra.proving.verdict import Verdict

DIFFERENCES_KEPT = 100


def scope_of(judgement: Judgement) -> str:
    """The sizes of the parts that decide the claim's status."""
    status = judgement.status
    deciding = [result for result in judgement.results if result.status == status]
    if failing := [
        r.size for r in deciding if isinstance(r, Verdict) and r.size and depends_on_size(r)
    ]:
        return f"L = {min(failing)}"
    if all(isinstance(result, Evidence) for result in deciding):
        sizes = tuple(sorted({size for result in deciding for size in result.sizes}))
        return "some of " * (status == "refuted" and len(sizes) > 1) + _at(sizes)
    return "; ".join(dict.fromkeys(filter(None, map(scope_of_result, deciding))))


def depends_on_size(verdict: Verdict) -> bool:
    """False for an identity of plain numbers and symbols, whose L would only mislead."""
    if verdict.sizes != Sizes() or verdict.where is not S.true or verdict.status == "checked":
        return True
    return any(
        not side.is_commutative
        or side.has(Trace, Index, Indexed, KroneckerDelta, Ket)
        or any(symbol.name == "L" for symbol in side.atoms(Symbol))
        for side in (verdict.lhs, verdict.rhs)
    )


def scope_of_result(result: Result) -> str:
    if isinstance(result, Verdict) and not depends_on_size(result):
        return "independent of L"
    if result.status == "proved":
        return str(result.sizes)
    if isinstance(result, Evidence):
        return _at(result.sizes)
    return _at((result.size,) if result.size else result.checked_sizes)


def _at(sizes: tuple[int, ...]) -> str:
    return f"L = {abridged(sizes)}" if sizes else ""


def abridged(sizes: tuple[int, ...]) -> str:
    """
    >>> abridged((4, 6, 8, 10, 12)), abridged((4, 5, 6, 8, 10))
    ('4, 6, ..., 12', '4, 5, 6, 8, 10')
    """
    if len(sizes) > 4 and sizes == tuple(range(sizes[0], sizes[-1] + 1, sizes[1] - sizes[0])):
        return f"{sizes[0]}, {sizes[1]}, ..., {sizes[-1]}"
    return ", ".join(map(str, sizes))


def as_data(result: Result) -> dict[str, Any]:
    return _identity(result) if isinstance(result, Verdict) else _values(result)


def _identity(verdict: Verdict) -> dict[str, Any]:
    sizes, witness = verdict.sizes, verdict.witness
    return {
        "kind": "identity",
        "status": verdict.status,
        "lhs": written(verdict.lhs),
        "rhs": written(verdict.rhs),
        "sizes": {"start": sizes.start, "step": sizes.step}
        if isinstance(sizes, Sizes)
        else list(sizes),
        "where": None if verdict.where is S.true else str(verdict.where),
        "nonzero": list(map(str, verdict.nonzero)),
        "checked_sizes": list(verdict.checked_sizes),
        "method": verdict.method,
        "witness": witness
        and {
            "size": witness.size,
            "indices": {str(index): value for index, value in witness.indices.items()},
            "terms": written(witness.piece),
            "omitted": witness.omitted,
        },
    }


def _values(evidence: Evidence) -> dict[str, Any]:
    return {
        "kind": "values",
        "status": evidence.status,
        "sizes": list(evidence.sizes),
        "method": evidence.method,
        "compared": len(evidence.pairs),
        "differing": len(evidence.differences),
        "differences": [
            {"at": pair.place, "found": written(pair.found), "expected": written(pair.expected)}
            for pair in evidence.differences[:DIFFERENCES_KEPT]
        ],
        "tolerance": evidence.tolerance,
        "deviation": None if evidence.deviation == math.inf else evidence.deviation,
    }
