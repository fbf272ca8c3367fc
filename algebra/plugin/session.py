"""The plugin proper: it follows each claim through a run, and sums the run up.

Under xdist the workers collect and run, and the controller sums up. Records pass between them as
JSON: with each test's report, and in an inventory when a worker ends.
"""

import json
from collections.abc import Generator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytest

from algebra.errors import ChainproofError
from algebra.manuscript import Manuscript, normalised, read_manuscript
from algebra.plugin import inventory, outcomes, terminal
from algebra.report.output import check_destination, write_report
from algebra.report.record.run import Coverage, Record, Run
from chainproof_entry import channel

_JUDGEMENT = pytest.StashKey[Any]()


class ClaimSession:
    def __init__(self, config: pytest.Config, mishaps: list[Any]) -> None:
        self.config, self.mishaps = config, mishaps
        self.items: list[pytest.Function] = []
        self.records: dict[str, Record] = {}
        self.omissions: list[str] = []
        self.heading = ("", "")
        self.notes: list[str] = []
        self.ran = self.interrupted = False
        self.run: Run | None = None
        self.folder: Path | None = None
        self.manuscript: Manuscript | None = None
        # Bad paths are refused now, not after a long run.
        start, options = config.invocation_params.dir, config.option
        try:
            if options.chainproof_report is not None:
                self.folder = start / Path(options.chainproof_report).expanduser()
                check_destination(self.folder, options.chainproof_report_engine)
            if options.chainproof_manuscript is not None:
                path = start / Path(options.chainproof_manuscript).expanduser()
                self.manuscript = read_manuscript(path)
        except ChainproofError as error:
            raise pytest.UsageError(str(error)) from None

    def add(self, item: pytest.Function) -> None:
        self.items.append(item)

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Generator[None]:
        for copy in [i for i in self.items if inventory.is_imported_erratum(i, self.items)]:
            items.remove(copy)
            self.items.remove(copy)
        yield
        # The project may have a --slow of its own, which then serves for both.
        if not (self.config.option.chainproof_slow or self.config.getoption("--slow", False)):
            for item in self.items:
                if item.get_closest_marker("slow"):
                    item.add_marker(pytest.mark.skip(reason="slow: run it with --slow"))

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        chosen = set(session.items)
        for position, item in enumerate(self.items):
            record = self.records[item.nodeid] = inventory.record_of(item, position)
            record.outcome = "not run" if item in chosen else "deselected"
        broken = {self.config.rootpath / report.fspath for report in self.mishaps}
        seen = broken | {item.path for item in self.items}
        self.omissions = inventory.omissions(self.config, self.items, seen)
        self.heading = inventory.heading(self.items)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self) -> Generator[None, Any, Any]:
        options = self.config.option
        self.ran = not (options.collectonly or getattr(options, "setuponly", False))
        return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None]:
        __tracebackhide__ = True
        judgements: list[Any] = []
        listening = channel.judgements.set(judgements)
        demanding = channel.proof_required.set(self.config.option.chainproof_require_proof)
        try:
            yield
        finally:
            channel.judgements.reset(listening)
            channel.proof_required.reset(demanding)
            if record := self.records.get(item.nodeid):
                own = [judgement for judgement in judgements if judgement.claim.key == record.key]
                item.stash[_JUDGEMENT] = own[-1] if own else None
        if record and (complaints := self._label_complaints(record)):
            __tracebackhide__ = False  # Or pytest adds a line about hidden frames.
            pytest.fail("\n".join(complaints), pytrace=False)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, Any, Any]:
        report = yield
        if record := self.records.get(item.nodeid):
            judgement = item.stash.get(_JUDGEMENT, None)
            outcomes.update(record, report, call, judgement)
            if call.when == "call" and judgement and judgement.results and self.folder:
                from algebra.report.latex.typeset import typeset

                record.typeset = typeset(judgement)
            if call.when == "teardown":
                report.user_properties += [
                    ("claim", record.title),
                    ("standing", record.standing),
                    ("sizes", record.scope),
                ]
                report.chainproof = json.dumps(asdict(record))
        return report

    def receive(self, report: Any) -> None:
        self.ran = True
        self.records[report.nodeid] = Record(**json.loads(report.chainproof))

    def receive_inventory(self, sent: str) -> None:
        records, self.omissions, self.heading = json.loads(sent)
        for fields in records:
            self.records.setdefault(fields["id"], Record(**fields))

    def pytest_keyboard_interrupt(self) -> None:
        self.interrupted = True

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if hasattr(self.config, "workeroutput"):
            waiting = [r for r in self.records.values() if r.outcome in ("deselected", "not run")]
            sent = [list(map(asdict, waiting)), self.omissions, self.heading]
            self.config.workeroutput["chainproof"] = json.dumps(sent)
            return
        self.run = self._summed_up()
        # A skipped claim has no test that could fail on its label.
        failed = any(self._label_complaints(r) for r in self.run.records if r.outcome == "skipped")
        if self.folder and self.ran:
            # xdist ends a run at --maxfail as if it had been interrupted.
            stopped = 0 < (self.config.option.maxfail or 0) <= session.testsfailed
            finished = exitstatus in (0, 1, pytest.ExitCode.NO_TESTS_COLLECTED)
            if (self.interrupted or not finished) and not stopped:
                self.notes.append(f"The run was interrupted, so {self.folder} is left as it was.")
            elif not self.run.records:
                self.notes.append(f"No claim was collected, so {self.folder} is left as it was.")
            else:
                failed |= not self._write_report(self.run, self.folder)
        if failed and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _write_report(self, run: Run, folder: Path) -> bool:
        options = self.config.option
        try:
            self.notes += write_report(
                run, folder, options.chainproof_report_paper, options.chainproof_report_engine
            )
        except ChainproofError as error:
            self.notes.append(f"ERROR: {error}")
            return False
        return True

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.run and self.run.records and self.ran:
            terminal.write_claims(terminalreporter, self.run)
        if self.run and self.run.coverage:
            complaints = [
                f"{record.id}: {complaint}"
                for record in self.run.records
                for complaint in self._label_complaints(record)
            ]
            terminal.write_coverage(terminalreporter, self.run.coverage, complaints)
        for note in self.notes:
            terminalreporter.line(note, red=note.startswith("ERROR"))

    def _summed_up(self) -> Run:
        omissions, others = list(self.omissions), set()
        for report in self.mishaps:
            record = self.records.get(report.nodeid)
            if report.when == "collect":
                fate = "could not be collected" if report.failed else "was skipped whole"
                omissions.append(f"{report.nodeid} {fate}")
            elif record is None:
                others.add(report.nodeid)
            elif not record.is_failure:  # Its worker crashed, or another plugin failed it.
                record.outcome, record.message = "error", report.longreprtext
        # A folder's own claims come before those of its subfolders.
        records = sorted(self.records.values(), key=lambda r: (r.section.count("/"), r.position))
        omissions = list(dict.fromkeys(omissions))
        detail = self.config.option.chainproof_report_detail
        return Run(records, omissions, len(others), *self.heading, self._coverage(), detail)

    def _coverage(self) -> Coverage | None:
        if self.manuscript is None:
            return None
        claimed = {normalised(label) for r in self.records.values() for label in r.labels}
        equations = self.manuscript.equations
        unclaimed = [
            {"label": label.name, "file": label.file, "line": label.line}
            for label in equations
            if label.name not in claimed
        ]
        path, warnings = self.manuscript.path, self.manuscript.warnings
        return Coverage(path.name, len(equations), unclaimed, warnings, path)

    def _label_complaints(self, record: Record) -> list[str]:
        if self.manuscript is None:
            return []
        return list(filter(None, map(self.manuscript.complaint, record.labels)))
