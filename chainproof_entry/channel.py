"""How the library reaches the pytest plugin, which must not import it: it brings in sympy."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from chainproof_entry import library

# The attribute of a test function that holds its `Claim`.
ATTRIBUTE = "__chainproof_claim__"

# Every `Claim` that this process has declared, in order.
declared: list[Any] = []

# While the plugin runs a test, the list to which a claim adds its `Judgement`.
judgements: ContextVar[list[Any] | None] = ContextVar("judgements", default=None)
proof_required: ContextVar[bool] = ContextVar("proof_required", default=False)

# Called when `claim` is imported: the first sign that a project states claims.
on_first_use: list[Callable[[], None]] = []


def claim_of(function: Any) -> Any:
    return getattr(function, ATTRIBUTE, None)


@contextmanager
def holding(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def taken_as_true(verdict: Any) -> None:
    """Called by `bool` of a verdict that was meant for every size and is only checked."""
    __tracebackhide__ = True
    if proof_required.get() and not library.holds(sys._getframe(2).f_globals.get("__name__", "")):
        raise AssertionError(
            f"--require-proof is given, but this identity is {verdict}\n"
            "To accept finite evidence, give prove a finite list of sizes."
        )
