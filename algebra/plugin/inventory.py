"""Which claims there are, and what pytest's tests say about them."""

import inspect
import json
import re
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pytest

from algebra.plugin.reports import report_of
from algebra.report.record.run import Record
from chainproof_entry import channel

# pytest writes ids in ASCII.
_ESCAPE = re.compile(r"\\(\\|x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8})")


@dataclass
class Inventory:
    """What one process has learnt. xdist's workers send it to the controller in instalments."""

    records: list[Record] = field(default_factory=list)  # of tests
    strays: list[Record] = field(default_factory=list)  # of claims that are no test
    settled: list[str] = field(default_factory=list)  # the keys of strays that turned up
    omissions: list[str] = field(default_factory=list)
    complaints: list[str] = field(default_factory=list)  # each fails the run
    heading: list[str] = field(default_factory=list)
    readings: list[dict[str, Any]] = field(default_factory=list)  # of a manuscript's equations

    def packed(self) -> str:
        return json.dumps(asdict(self))

    def add(self, packed: str) -> None:
        for name, values in json.loads(packed).items():
            if name in ("records", "strays"):
                values = [Record(**fields) for fields in values]
            if name != "readings" or not self.readings:  # Every worker sends them all.
                getattr(self, name).extend(values)


def record_of(stated: Any, name: str, path: Path) -> Record:
    return Record(
        id=name,
        key=stated.key,
        position=0,
        title=stated.title,
        labels=list(stated.labels),
        source=stated.source,
        erratum=stated.erratum,
        conjecture=stated.conjecture,
        misprint=stated.misprint,
        headline=stated.headline,
        new=stated.new,
        corrects=stated.corrects and stated.corrects.key,
        **place_of(path),
        statement=_paragraphs(stated.function.__doc__),
    )


def record_of_test(item: pytest.Function, position: int) -> Record:
    record = record_of(channel.claim_of(item.obj), item.nodeid, item.path)
    record.position, record.parameters = position, _parameters(item)
    record.docstring = _paragraphs(item.module.__doc__)
    return record


def _parameters(item: pytest.Function) -> str:
    """pytest's id, but "n = 3" where that would be a bare "3"."""
    if not hasattr(item, "callspec"):
        return ""
    values = item.callspec.params
    if sorted(item.callspec.id.split("-")) == sorted(map(str, filter(_is_count, values.values()))):
        return ", ".join(f"{name} = {value}" for name, value in values.items())
    return _ESCAPE.sub(_unescaped, item.callspec.id)


def _unescaped(escape: re.Match[str]) -> str:
    character = escape[0].encode().decode("unicode_escape", "ignore")
    return character if character and character.isprintable() else escape[0]


def _is_count(value: Any) -> bool:
    return isinstance(value, int)


def is_imported_erratum(item: pytest.Function, items: list[pytest.Function]) -> bool:
    """Importing an erratum for `corrects=` makes pytest collect it a second time."""
    stated = channel.claim_of(item.obj)
    return (
        stated.erratum
        and item.function.__module__ != item.module.__name__
        and any(
            other.module is item.module and channel.claim_of(other.obj).corrects is stated
            for other in items
        )
        and any(
            other.module.__name__ == item.function.__module__
            and channel.claim_of(other.obj).key == stated.key
            for other in items
        )
    )


def heading(items: list[pytest.Function]) -> list[str]:
    """The report's title and opening words: the docstring of the package that holds the claims."""
    homes = {home_of(item.path) for item in items}
    if len(homes) == 1:
        wanted = str(homes.pop() / "__init__.py")
        for module in list(sys.modules.values()):
            if getattr(module, "__dict__", {}).get("__file__") == wanted:
                title, *rest = _paragraphs(module.__doc__) or [""]
                return [title.removesuffix("."), "\n\n".join(rest)]
    return ["", ""]


def place_of(path: Path) -> dict[str, Any]:
    """The fields of a record that say where the report shows a claim of this file."""
    report, docstring = report_of(path)
    section = path.relative_to(home_of(path)).as_posix()
    return {"section": section, "report": report, "heading": _paragraphs(docstring)}


def home_of(path: Path) -> Path:
    """The outermost package that holds the file, or else its folder."""
    home = path.parent
    while all((folder / "__init__.py").is_file() for folder in (home, home.parent)):
        if home == home.parent:
            break
        home = home.parent
    return home


def _paragraphs(docstring: str | None) -> list[str]:
    text = inspect.cleandoc(docstring or "")
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]
