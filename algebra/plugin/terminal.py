"""The summary at the end of a run."""

from typing import Any

from algebra.report.record.run import Coverage, Record, Run, counted

_COLOURS = {
    "proved": "green",
    "checked": "cyan",
    "numerical": "cyan",
    "conjecture": "cyan",
    "erratum": "purple",
}
_COUNTED = {
    "conjecture": ("conjecture", "conjectures"),
    "erratum": ("erratum refuted as expected", "errata refuted as expected"),
    "error": ("error", "errors"),
}


def write_claims(terminal: Any, run: Run) -> None:
    terminal.section("claims")
    # Deselected claims are only counted, or they would bury the few that -k chose.
    for record in (record for record in run.records if record.outcome != "deselected"):
        colour = "red" if record.is_failure else _COLOURS.get(record.standing, "yellow")
        word = record.level if record.outcome == "passed" else record.standing
        terminal.write(f"{word.upper() if record.is_failure else word:<11}", **{colour: True})
        terminal.line(" ".join(f"{record.full_title}  {_remark(record)}".split()))
    counts = (counted(n, *_COUNTED.get(word, (word, word))) for word, n in run.counts.items())
    terminal.line(f"{counted(len(run.records), 'claim')}: {', '.join(counts)}", bold=True)
    if run.partial_because:
        terminal.line(f"This run is partial: {'; '.join(run.partial_because)}.", yellow=True)


def _remark(record: Record) -> str:
    if record.outcome == "passed":
        kind = "erratum" * record.erratum + "conjecture" * record.conjecture
        remarks = [record.scope, kind]
    elif record.standing == "refuted":
        remarks = [record.scope]
    else:
        remarks = [record.message.partition("\n")[0][:200]]
    return f"({'; '.join(filter(None, remarks))})" if any(remarks) else ""


def write_coverage(terminal: Any, coverage: Coverage, complaints: list[str]) -> None:
    terminal.section("manuscript")
    for warning in coverage.warnings:
        terminal.line(f"warning: {warning}", yellow=True)
    for complaint in complaints:
        terminal.line(complaint, red=True)
    equations = counted(coverage.equations, "labelled equation")
    missing = len(coverage.unclaimed)
    terminal.line(f"{coverage.name}: {equations}, {missing} without a claim{':' * bool(missing)}")
    for label in coverage.unclaimed:
        terminal.line(f"  {label['label']}  ({label['file']}:{label['line']})")
