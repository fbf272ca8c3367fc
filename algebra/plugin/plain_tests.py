"""Tests that lack their @claim. pytest only warns of what a test returns."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import pytest

from chainproof_entry import library


@contextmanager
def refusing_a_result(item: pytest.Function, among_claims: bool) -> Iterator[None]:
    """Fail the test if it returns an identity or evidence; among claims, if it returns anything."""
    function: Callable[..., Any] = item.obj

    @wraps(function)
    def test(*arguments: Any, **fixtures: Any) -> Any:
        __tracebackhide__ = True
        returned = function(*arguments, **fixtures)
        if returned is not None and (among_claims or _is_statement(returned)):
            __tracebackhide__ = False  # Or pytest adds a line about hidden frames.
            pytest.fail(
                f"{item.name} returns a value that nothing judges. "
                'Put @claim("its title") above it, or use assert.',
                pytrace=False,
            )
        return returned

    if not (inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function)):
        item.obj = test
    try:
        yield
    finally:
        item.obj = function


def _is_statement(value: Any) -> bool:
    if isinstance(value, tuple | list):
        return any(map(_is_statement, value))
    sympy = sys.modules.get("sympy")
    return library.holds(type(value).__module__) or bool(sympy and isinstance(value, sympy.Basic))
