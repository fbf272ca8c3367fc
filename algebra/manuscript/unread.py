"""The refusal to read an equation."""

from algebra.errors import InputError


class Unread(InputError):
    """`advice` is what a `% chainproof:` comment could say to settle it."""

    def __init__(self, reason: str, advice: str = "") -> None:
        super().__init__(reason)
        self.reason, self.advice = reason, advice
