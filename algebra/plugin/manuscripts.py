"""`pytest paper.tex`: the claims of a manuscript as tests."""

import runpy
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

from algebra.claims.statement import claim
from algebra.errors import ChainproofError, InputError
from algebra.manuscript.equations import Equation, equations_in, settle
from algebra.manuscript.model import lent_by
from algebra.proving.verdict import Verdict
from algebra.report.latex.typeset import typeset_definitions


class ManuscriptFile(pytest.Module):
    """Each claim is decided as it is collected, since only that tells some from the unread."""

    def __init__(self, *arguments: Any, claims: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.claims = claims

    def _getobj(self) -> ModuleType:
        return ModuleType(self.path.name)

    def collect(self) -> Iterator[pytest.Function]:
        try:
            equations = self._equations()
        except ChainproofError as error:
            self.claims.refusal = str(error)
            return
        names: Counter[str] = Counter()
        readings = []
        for equation in equations:
            reading = _as_data(equation)
            if equation.kind == "claim":
                file, line = equation.statement.place
                name = f"line{line}" if file == self.path.name else f"{file}-line{line}"
                names[name] += 1
                name += f"-{names[name]}" * (names[name] > 1)
                item = _Test.from_parent(self, name=name, callobj=_as_test(equation))
                item.extra_keyword_matches.update(equation.statement.labels)
                item.place = self.path.parent / file, line - 1
                reading["claim"] = item.nodeid
                yield item
            elif equation.kind == "defined" and self.claims.folder:
                reading["typeset"] = typeset_definitions(equation.definitions)
            readings.append(reading)
        self.claims.readings = readings

    def _equations(self) -> list[Equation]:
        notation = self.config.option.chainproof_notation
        lent = lent_by(_names_in(self.config.invocation_params.dir / notation)) if notation else ()
        equations = equations_in(self.claims.manuscript, *lent)
        if self.claims.ran:
            settle(equations)
        return equations


def _as_test(equation: Equation) -> Callable[..., None]:
    statement = equation.statement

    @claim(
        statement.text,
        label=statement.labels,
        source=str(statement.place),
        erratum=equation.erratum,
    )
    def printed() -> list[Verdict]:
        return equation.verdicts

    return printed


class _Test(pytest.Function):
    place: tuple[Path, int]

    def reportinfo(self) -> tuple[Path, int, str]:
        return *self.place, self.name


def _names_in(path: Path) -> dict[str, Any]:
    """The model is the user's own Python, named by an option, and is run."""
    path = path.expanduser()
    if not path.is_file():
        raise InputError(f"--notation takes a Python file, and there is none at {path}")
    top, parts = path.resolve().parent, [path.stem]
    while (top / "__init__.py").is_file() and top != top.parent:
        top, parts = top.parent, [top.name, *parts]
    sys.path.insert(0, str(top))
    try:
        if len(parts) > 1:  # It may import its neighbours in the package.
            return runpy.run_module(".".join(parts))
        return runpy.run_path(str(path))
    except Exception as error:
        raise InputError(f"cannot run {path}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(str(top))


def _as_data(equation: Equation) -> dict[str, Any]:
    statement = equation.statement
    return {
        "kind": equation.kind,
        "file": statement.place.file,
        "line": statement.place.line,
        "labels": statement.labels,
        "source": statement.display.source,
        "text": statement.text,
        "claim": None,
        "reason": equation.reason,
        "advice": equation.advice,
        "notes": equation.notes,
    }
