"""A claim as it was declared: what it says, where it stands, and which variables it reads."""

import dis
import inspect
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from types import CodeType, FrameType, FunctionType
from typing import Any

from algebra.claims.exhibits import Exhibit
from chainproof_entry import channel


@dataclass(frozen=True)
class Origin:
    site: str  # file:line of the call of `claim`
    file: str  # whose import declared the claim; another file than the site's, given a factory
    line: int
    number: int  # among the claims of that file


@dataclass(frozen=True)
class Claim:
    title: str
    function: FunctionType
    origin: Origin
    labels: tuple[str, ...]
    source: str | None
    sizes: Any
    where: Any
    check_sizes: Any
    erratum: bool
    corrects: "Claim | None"
    require_proof: bool
    finite: bool
    conjecture: bool
    misprint: bool
    headline: bool
    new: bool
    exhibits: tuple[Exhibit, ...]
    variables: dict[str, Any] = field(compare=False)  # as they were at the declaration

    @property
    def key(self) -> str:
        """The same in every process of a run, and for every import of a file."""
        return f"{self.origin.file}:{self.origin.line}:{self.origin.number}:{self.title}"

    def rebound(self) -> list[str]:
        """The variables that the function would not find as they were at its declaration."""
        now = variables_of(self.function)
        return [
            name
            for name, then in self.variables.items()
            if then is not None and name in now and not _is_same(then, now[name])
        ]


def site_of(frame: FrameType) -> tuple[str, int]:
    # Cached bytecode keeps its old file name when a project is moved.
    file = frame.f_globals.get("__file__") or frame.f_code.co_filename
    return os.path.realpath(file), frame.f_lineno


def origin_of(site: tuple[str, int], frame: FrameType) -> Origin:
    """`frame` is the one that applies the decorator."""
    written = "{}:{}".format(*site)
    if channel.judgements.get() is not None:  # A running test declares it.
        return Origin(written, *site, 0)
    top = frame
    while top.f_code.co_name != "<module>" and top.f_back:
        top = top.f_back
    numbers = top.f_globals.setdefault("__chainproof_numbers__", count(1))
    return Origin(written, *site_of(top), next(numbers))


def variables_of(function: FunctionType) -> dict[str, Any]:
    """The values, where they exist, of the outer variables that the function reads."""
    function = inspect.unwrap(function)
    if not isinstance(function, FunctionType):
        return {}
    scope, code = function.__globals__, function.__code__
    values = {name: scope[name] for name in _globals_read(code) if name in scope}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # It has no value yet.
            values[name] = cell.cell_contents
    return values


def _globals_read(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant)


def _is_same(one: Any, other: Any) -> bool:
    try:
        return one is other or bool(one == other)
    except (TypeError, ValueError):  # arrays
        return False
