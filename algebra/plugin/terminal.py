"""The summary at the end of a run."""

from typing import Any

from algebra.report.record.run import MAIN_REPORT, Coverage, Record, Run, counted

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
_MARKS = {"headline": "headline", "new": "new result", "misprint": "misprint"}


def write_claims(terminal: Any, run: Run, report: str) -> None:
    terminal.section("claims" if report == MAIN_REPORT else f"claims: {report}")
    # Deselected claims are only counted, or they would bury the few that -k chose.
    for record in (record for record in run.records if record.outcome != "deselected"):
        colour = "red" if record.is_failure else _COLOURS.get(record.standing, "yellow")
        word = record.level if record.outcome == "passed" else record.standing
        terminal.write(f"{word.upper() if record.is_failure else word:<11}", **{colour: True})
        terminal.line(" ".join(f"{record.full_title}  {_remark(record)}".split()))
    counts = (counted(n, *_COUNTED.get(word, (word, word))) for word, n in run.counts.items())
    terminal.line(f"{counted(len(run.records), 'claim')}: {', '.join(counts)}", bold=True)
    passed = [record for record in run.records if record.outcome == "passed"]
    marked = {noun: sum(getattr(r, flag) for r in passed) for flag, noun in _MARKS.items()}
    if any(marked.values()):
        terminal.line(f"Among them: {', '.join(counted(n, w) for w, n in marked.items() if n)}")
    if run.partial_because:
        terminal.line(f"This run is partial: {'; '.join(run.partial_because)}.", yellow=True)


def _remark(record: Record) -> str:
    if record.outcome == "passed":
        kind = "erratum" * record.erratum + "conjecture" * record.conjecture
        kind = "misprint" if record.misprint else kind
        remarks = [record.scope, kind, "new" * record.new, record.holds]
    elif record.standing == "refuted":
        remarks = [record.scope, record.holds]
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
