"""verdicts.json. docs/report.md describes the format."""

import json
import platform
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from algebra.report.record.run import Coverage, Record, Run

FORMAT = "chainproof-verdicts"
FORMAT_VERSION = 1
LIBRARIES = ("sympy", "python-flint", "mpmath", "numpy", "scipy", "networkx", "pytest")


def verdicts_json(run: Run) -> str:
    reports = run.reports
    numbers = {r.id: k for part in reports.values() for k, r in enumerate(part.records, 1)}
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "partial": bool(run.partial_because),
        "partial_because": run.partial_because,
        "counts": run.counts,
        "reports": {name: part.counts for name, part in reports.items()},
        "other_failures": run.other_failures,
        "claims": [_claim(record, numbers[record.id], run) for record in run.records],
        "manuscript": run.coverage and _manuscript(run.coverage),
        "tools": tool_versions(),
    }
    return json.dumps(content, indent=1, allow_nan=False) + "\n"


def _manuscript(coverage: Coverage) -> dict[str, Any]:
    content = {
        key: getattr(coverage, key) for key in ("name", "equations", "unclaimed", "warnings")
    }
    if coverage.readings:
        content["readings"] = [
            {key: value for key, value in reading.items() if key != "typeset"}
            for reading in coverage.readings
        ]
    return content


def _claim(record: Record, number: int, run: Run) -> dict[str, Any]:
    return {
        "id": record.id,
        "report": record.report,
        "number": number,
        "title": record.title,
        "statement": record.statement,
        "labels": record.labels,
        "source": record.source,
        "erratum": record.erratum,
        "conjecture": record.conjecture,
        "misprint": record.misprint,
        "headline": record.headline,
        "new": record.new,
        "corrects": [erratum.id for erratum in run.corrected(record)],
        "outcome": record.outcome,
        "standing": record.standing,
        "verified": record.verified,
        "sizes": record.scope,
        "holds": record.holds,
        "holds_from": record.holds_from,
        "message": record.message,
        "results": record.results,
        "printed": record.printed,
    }


def tool_versions() -> dict[str, str]:
    versions = {"chainproof": _version("chainproof"), "Python": platform.python_version()}
    return versions | {name: _version(name) for name in LIBRARIES}


def _version(distribution: str) -> str:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return "unknown"
