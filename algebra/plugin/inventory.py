"""Which claims there are, including those that this run leaves out."""

import inspect
import os
import re
import sys
from fnmatch import fnmatch
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

from algebra.report.record.run import Record
from chainproof_entry import channel

_STATES_A_CLAIM = re.compile(rb"^\s*@(\w+\.)*claim\(", re.MULTILINE)


def record_of(item: pytest.Function, position: int) -> Record:
    stated = channel.claim_of(item.obj)
    return Record(
        id=item.nodeid,
        key=stated.key,
        position=position,
        title=stated.title,
        labels=list(stated.labels),
        source=stated.source,
        erratum=stated.erratum,
        conjecture=stated.conjecture,
        misprint=stated.misprint,
        headline=stated.headline,
        new=stated.new,
        corrects=stated.corrects and stated.corrects.key,
        parameters=_parameters(item),
        section=item.path.relative_to(_home(item.path)).as_posix(),
        docstring=_paragraphs(item.module),
    )


def _parameters(item: pytest.Function) -> str:
    """pytest's id, but "n = 3" where that would be a bare "3"."""
    if not hasattr(item, "callspec"):
        return ""
    values = item.callspec.params
    if sorted(item.callspec.id.split("-")) == sorted(map(str, filter(_is_count, values.values()))):
        return ", ".join(f"{name} = {value}" for name, value in values.items())
    return item.callspec.id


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


def heading(items: list[pytest.Function]) -> tuple[str, str]:
    """The report's title and opening words: the docstring of the package that holds the claims."""
    homes = {_home(item.path) for item in items}
    if len(homes) == 1:
        wanted = str(homes.pop() / "__init__.py")
        for module in list(sys.modules.values()):
            if getattr(module, "__dict__", {}).get("__file__") == wanted:
                title, *rest = _paragraphs(module) or [""]
                return title.removesuffix("."), "\n\n".join(rest)
    return "", ""


def omissions(config: pytest.Config, items: list[pytest.Function], seen: set[Path]) -> list[str]:
    """Claims that pytest never collected, and so cannot list as deselected."""
    reasons = []
    if any("::" in argument for argument in config.args):
        reasons.append("claims were chosen by name")
    if config.getoption("lf", False) and config.cache.get("cache/lastfailed", None):
        reasons.append("only the last failures were run")
    patterns = config.getini("python_files")
    missed = {
        path.relative_to(home).as_posix()
        for home in {_home(item.path) for item in items}
        for path in _python_files(home, config.getini("norecursedirs"))
        if path not in seen
        and any(path.match(pattern) for pattern in patterns)
        and _states_a_claim(path)
    }
    if missed:
        names = sorted(missed)
        more = f" and {len(names) - 3} more files" if len(names) > 3 else ""
        reasons.append(f"the claims in {', '.join(names[:3])}{more} were not collected")
    return reasons


def _states_a_claim(path: Path) -> bool:
    return os.access(path, os.R_OK) and bool(_STATES_A_CLAIM.search(path.read_bytes()))


def _python_files(home: Path, ignored: list[str]) -> list[Path]:
    found = []
    for folder, folders, files in os.walk(home):
        folders[:] = [
            name
            for name in folders
            if not any(fnmatch(name, pattern) for pattern in ignored)
            and not os.path.exists(os.path.join(folder, name, "pyvenv.cfg"))
        ]
        found += [Path(folder, name) for name in files if name.endswith(".py")]
    return found


def _home(path: Path) -> Path:
    """The outermost package that holds the file, or else its folder."""
    home = path.parent
    while all((folder / "__init__.py").is_file() for folder in (home, home.parent)):
        if home == home.parent:
            break
        home = home.parent
    return home


def _paragraphs(module: ModuleType) -> list[str]:
    text = inspect.cleandoc(module.__doc__ or "")
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]
