"""Why a run must fail although each of its tests may have passed."""

from collections import Counter
from typing import Any

from algebra.plugin.inventory import Inventory
from algebra.report.record.run import Record, Run

_UNJUDGED = ("skipped", "deselected", "not run")


def objections(run: Run, inventory: Inventory, complete: bool, is_green: bool) -> list[str]:
    """`complete` is --require-complete, and `is_green` says that pytest has found no fault."""
    strays = {record.key for record in inventory.strays}
    lines = [_named(r) for r in run.records if r.key in strays and r.is_failure]
    lines += inventory.complaints
    if complete:
        gaps = [_named(r) for r in run.records if r.outcome in _UNJUDGED] + run.omissions
        if gaps or not run.records:
            lines.append("--require-complete is given, but this run is partial:")
            lines += [f"  {gap}" for gap in gaps or ["no claim was collected"]]
    elif is_green:  # Something ended the run early, and called that a success.
        lines += [_named(record) for record in run.records if record.outcome == "not run"]
    return lines


def on_reading(readings: list[dict[str, Any]], complete: bool) -> str:
    """The objection to how much of a manuscript was read, if there is one."""
    kinds = Counter(reading["kind"] for reading in readings)
    if not kinds["claim"] + kinds["defined"]:
        return "no equation of the manuscript was read"
    if complete and kinds["unread"]:
        return (
            "--require-complete is given, but some equations are unread. "
            "Settle each, or put '% chainproof: skip' before its display."
        )
    return "--require-complete is given, but no claim was read" * (complete and not kinds["claim"])


def _named(record: Record) -> str:
    fate = "" if record.is_failure else record.outcome
    return ": ".join(filter(None, [f"{record.full_title} ({record.id})", fate, record.message]))
