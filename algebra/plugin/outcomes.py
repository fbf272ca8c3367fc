"""A claim's record, brought up to date after each phase of its test."""

from typing import Any

import pytest

from algebra.report.record.run import Record


def update(
    record: Record, report: pytest.TestReport, call: pytest.CallInfo[None], judgement: Any
) -> None:
    if report.when == "setup":  # A plugin may run a test again.
        record.outcome, record.status, record.scope, record.message = "not run", None, "", ""
    if report.when == "call" and judgement:
        # Not at the top: the process that only gathers records has no use for sympy.
        from algebra.report.record.results import as_data, scope_of

        record.status, record.scope = judgement.status, scope_of(judgement)
        record.results = list(map(as_data, judgement.results))
    if report.passed and report.when != "call":
        return
    if report.when != "teardown" or not record.is_failure:
        record.outcome, record.message = _outcome(report, call, judgement)


def _outcome(
    report: pytest.TestReport, call: pytest.CallInfo[None], judgement: Any
) -> tuple[str, str]:
    if report.when == "call" and judgement and judgement.objection:
        return "failed" if judgement.results else "error", judgement.objection
    if report.passed:
        return ("passed", "") if judgement else ("not run", "its function was never called")
    if report.skipped and isinstance(report.longrepr, tuple):
        return "skipped", report.longrepr[2].removeprefix("Skipped: ")
    if call.excinfo is None:  # such as a strict xfail that passed
        return "failed", report.longreprtext
    error = call.excinfo.value
    if isinstance(error, pytest.xfail.Exception):
        return "skipped", f"xfail: {error}"
    if isinstance(error, pytest.fail.Exception):
        return "failed" if report.when == "call" else "error", str(error)
    deliberate = report.when == "call" and isinstance(error, AssertionError)
    return "failed" if deliberate else "error", f"{type(error).__name__}: {error}"
