"""Which report a claim goes into. A package gets one of its own by `__report__ = "name"`."""

import ast
from pathlib import Path

import pytest

from algebra.report.record.run import MAIN_REPORT, REPORT_NAME


def report_of(path: Path) -> tuple[str, str]:
    """The name of the file's report, and the docstring of the package that asks for it.

    The packages are read and not imported, since a claim that is never collected needs one too.
    """
    for folder in path.parents:
        package = folder / "__init__.py"
        try:
            source = package.read_bytes()
            module = ast.parse(source) if b"__report__" in source else None
        except (OSError, SyntaxError, ValueError):
            break
        for statement in reversed(module.body if module else []):
            if module and (value := _assigned(statement)) is not None:
                return _name(value, package), ast.get_docstring(module) or ""
    return MAIN_REPORT, ""


def _assigned(statement: ast.stmt) -> ast.expr | None:
    match statement:
        case ast.Assign([ast.Name("__report__")], value):
            return value
        case ast.AnnAssign(ast.Name("__report__"), _, annotated):
            return annotated
    return None


def _name(value: ast.expr, package: Path) -> str:
    match value:
        case ast.Constant(str(name)) if REPORT_NAME.fullmatch(name):
            return name
    raise pytest.UsageError(
        f"{package}: __report__ must be a string of small letters, digits, - and _, such as "
        f'"gallery", not {ast.unparse(value)}'
    )
