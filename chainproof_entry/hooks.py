"""The entry point. Every pytest run on the machine loads it, so it stays small and passive.

The rest of the plugin is imported when a claim is collected or one of our options is given.
"""

from collections.abc import Generator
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
    "manuscript": {"metavar": "FILE", "help": "match the claims' labels with this LaTeX file"},
    "require-proof": {
        "action": "store_true",
        "help": "fail identities that are only checked, unless they opt for finite evidence",
    },
    "slow": {"action": "store_true", "help": "also run the claims marked slow"},
}
SLOW_MARKER = "slow: a claim that runs only with --slow"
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
    options = config.option
    return options.chainproof_report is not None or options.chainproof_manuscript is not None


def _session(config: pytest.Config) -> Any:
    if not config.pluginmanager.has_plugin(SESSION):
        watcher: Any = config.pluginmanager.get_plugin("chainproof-watcher")
        session = library.load("plugin.session").ClaimSession(config, watcher.mishaps)
        config.pluginmanager.register(session, SESSION)
    return config.pluginmanager.get_plugin(SESSION)


class _Watcher:
    """Wakes the plugin at the first claim, whether it is collected here or by an xdist worker."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        # Whatever failed, or was skipped whole, perhaps before the first claim was seen.
        self.mishaps: list[pytest.CollectReport | pytest.TestReport] = []

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        # xdist's controller collects nothing.
        if self.config.pluginmanager.has_plugin("dsession") and _is_asked_for(self.config):
            _session(self.config)

    def pytest_collection_modifyitems(self) -> None:
        # No sooner: until its tests are imported, the project's own `algebra` may be out of sight.
        if _is_asked_for(self.config):
            _session(self.config)

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if isinstance(item, pytest.Function) and channel.claim_of(item.obj):
            _session(self.config).add(item)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if not report.passed:
            self.mishaps.append(report)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            self.mishaps.append(report)
        if hasattr(report, "chainproof"):
            _session(self.config).receive(report)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        if inventory := getattr(node, "workeroutput", {}).get("chainproof"):
            _session(self.config).receive_inventory(inventory)
