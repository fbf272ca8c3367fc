"""The entry point. Every pytest run on the machine loads it, so it stays small and passive.

The rest of the plugin is imported when a claim is collected or one of our options is given.
"""

import os
from collections.abc import Generator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import pytest

from chainproof_entry import channel, library

PREFIX = "--chainproof-"
OPTIONS: dict[str, dict[str, Any]] = {
    "report": {"metavar": "DIR", "help": "write report.tex, report.pdf and verdicts.json to DIR"},
    "report-paper": {"choices": ("a4", "letter"), "help": "the report's paper size (default: a4)"},
    "report-detail": {
        "choices": ("brief", "full"),
        "default": "brief",
        "help": "how much of each claim the report shows (default: brief)",
    },
    "report-engine": {
        "choices": ("pdflatex", "lualatex", "none"),
        "help": "what compiles the report (default: the first of these that is installed)",
    },
    "manuscript": {
        "metavar": "FILE",
        "help": "match the claims' labels with this LaTeX file, and prove what it prints there",
    },
    "set": {
        "metavar": "CONVENTION",
        "action": "append",
        "help": 'as a chainproof comment at the top of the manuscript, such as "chain periodic"',
    },
    "notation": {"metavar": "FILE", "help": "lend the manuscript the names of this Python model"},
    "require-proof": {
        "action": "store_true",
        "help": "fail identities that are only checked, unless they opt for finite evidence",
    },
    "require-complete": {
        "action": "store_true",
        "help": "fail if any claim is skipped, deselected, unread or otherwise left out",
    },
    "slow": {"action": "store_true", "help": "also run the claims marked slow"},
}
SLOW_MARKER = "slow: a claim that runs only with --slow"
LATEX = (".tex", ".ltx")
SESSION = "chainproof-session"


def _destination(name: str) -> str:
    return "chainproof_" + name.replace("-", "_")


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("chainproof", "claims about quantum chains")
    for name, settings in OPTIONS.items():
        described = {**settings, "help": f"{settings['help']}. Short form: --{name}"}
        group.addoption(PREFIX + name, dest=_destination(name), **described)


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(parser: pytest.Parser, args: list[str]) -> Generator[None]:
    """Take a short name only if it is used and nobody else has it: many projects own a --slow."""
    yield
    if any(str(argument).startswith(("@", *(f"--{n}" for n in OPTIONS))) for argument in args):
        unknown = {word.partition("=")[0] for word in parser.parse_known_and_unknown_args(args)[1]}
        group = parser.getgroup("chainproof")
        for name, settings in OPTIONS.items():
            if f"--{name}" in unknown:
                group.addoption(f"--{name}", dest=_destination(name), **settings)


def pytest_configure(config: pytest.Config) -> None:
    def register_marker() -> None:
        names = (line.split(":")[0].split("(")[0].strip() for line in config.getini("markers"))
        if "slow" not in names:
            config.addinivalue_line("markers", SLOW_MARKER)

    if library.is_loaded():
        register_marker()
    else:
        channel.on_first_use.append(register_marker)
        config.add_cleanup(lambda: channel.on_first_use.remove(register_marker))
    config.pluginmanager.register(_Watcher(config), "chainproof-watcher")


def _is_asked_for(config: pytest.Config) -> bool:
    names = ("report", "manuscript", "require-proof", "require-complete")
    is_given = any(config.getoption(_destination(name)) not in (None, False) for name in names)
    return is_given or bool(manuscripts_in(config))


def manuscripts_in(config: pytest.Config) -> list[Path]:
    """The LaTeX files named on the command line, unless they are meant as doctests."""
    start, doctests = config.invocation_params.dir, config.getoption("doctestglob", None) or ()
    paths = (Path(os.path.abspath(start / name.partition("::")[0])) for name in config.args)
    return [
        path
        for path in dict.fromkeys(paths)
        if path.suffix.lower() in LATEX and path.is_file() and not any(map(path.match, doctests))
    ]


def _session(config: pytest.Config) -> Any:
    if not config.pluginmanager.has_plugin(SESSION):
        watcher: Any = config.pluginmanager.get_plugin("chainproof-watcher")
        session = library.load("plugin.session").ClaimSession(
            config, watcher.mishaps, watcher.offered, manuscripts_in(config)
        )
        config.pluginmanager.register(session, SESSION)
    return config.pluginmanager.get_plugin(SESSION)


class _Watcher:
    """Wakes the plugin at the first claim, whether it is collected here or by an xdist worker."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        # Whatever failed, or was skipped whole, perhaps before the first claim was seen.
        self.mishaps: list[pytest.CollectReport | pytest.TestReport] = []
        self.offered: set[Path] = set()  # the Python files that pytest looked at

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        # xdist's controller collects nothing.
        if self.config.pluginmanager.has_plugin("dsession") and _is_asked_for(self.config):
            _session(self.config)

    def pytest_collection_modifyitems(self) -> None:
        # No sooner: until its tests are imported, the project's own `algebra` may be out of sight.
        if _is_asked_for(self.config) or library.is_loaded():
            _session(self.config)

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self) -> Generator[None, Any, Any]:
        if manuscripts_in(self.config):  # Later, "not found" would hide why one is refused.
            _session(self.config)
        with self._demanding():
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self) -> Generator[None, Any, Any]:
        with self._demanding():
            return (yield)

    def _demanding(self) -> AbstractContextManager[None]:
        return channel.holding(channel.proof_required, self.config.option.chainproof_require_proof)

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> Any:
        if file_path.suffix == ".py":
            self.offered.add(file_path)
        elif file_path.suffix.lower() in LATEX and file_path in manuscripts_in(self.config):
            collector = library.load("plugin.manuscripts").ManuscriptFile
            return collector.from_parent(parent, path=file_path, claims=_session(self.config))
        return None

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if isinstance(item, pytest.Function) and channel.claim_of(item.obj):
            _session(self.config).add(item)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if hasattr(report, "chainproof"):  # a worker's inventory
            if not hasattr(self.config, "workerinput"):
                _session(self.config).receive(report.longrepr)
                report.outcome = "passed"
        elif not report.passed:
            self.mishaps.append(report)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            self.mishaps.append(report)
        if hasattr(report, "chainproof"):
            _session(self.config).receive(report.chainproof)
