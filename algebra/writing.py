"""Values as text, the same in every process."""

import sys
from collections.abc import Callable, Set
from contextlib import suppress
from typing import Any

from flint import fmpz
from sympy import Basic
from sympy.printing.str import StrPrinter

END_DIGITS = 10


def written(value: Any, form: Callable[[Any], str] = str) -> str:
    """
    >>> written({2, 1}), written(2**20000)
    ('{1, 2}', '3980276840...3406309376 (too many digits: 6021)')
    """
    if isinstance(value, Set):
        return "{" + ", ".join(sorted(map(written, value))) + "}"
    if form is str and isinstance(value, Basic):
        form = _Text().doprint
    for printer in (form, _Abridging().doprint):
        with suppress(ValueError):  # Python refuses to print thousands of digits.
            return printer(value)
    return "(too many digits to print)"


class _Text(StrPrinter):
    def parenthesize(self, item: Any, level: int, strict: bool = False) -> str:
        """Sz(1)**2 needs none of the brackets that keep two superscripts apart in LaTeX."""
        if getattr(item, "is_closed_in_text", False):
            return self._print(item)
        return super().parenthesize(item, level, strict)


class _Abridging(_Text):
    def _print_int(self, number: Any) -> str:
        digits = str(fmpz(abs(int(number))))
        if len(digits) > sys.get_int_max_str_digits():
            ends = f"{digits[:END_DIGITS]}...{digits[-END_DIGITS:]}"
            digits = f"{ends} (too many digits: {len(digits)})"
        return "-" * bool(number < 0) + digits

    def _print_Rational(self, number: Any) -> str:
        top, bottom = map(self._print_int, (number.numerator, number.denominator))
        return top if bottom == "1" else f"{top}/{bottom}"

    _print_Integer = _print_Fraction = _print_Rational
