"""What `prove` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from sympy import Expr, Rational, S, Symbol, latex
from sympy.logic.boolalg import Boolean

from algebra.expressions.sizes import Sizes
from algebra.proving.hints import hint_for
from algebra.writing import written
from chainproof_entry import channel

CHECKED_SPINS = S.Half, S.One, Rational(3, 2)


@dataclass(frozen=True)
class Witness:
    """At this size and these index values, lhs - rhs is `piece` plus `omitted` further terms.

    `omitted` is None when the finite engine could not reach the size to count them. `values` holds
    the other symbols that the claim ranges over, such as a spin.
    """

    size: int
    indices: dict[Symbol, int]
    piece: Expr
    omitted: int | None
    values: dict[Symbol, Expr] = field(default_factory=dict)

    @property
    def place(self) -> str:
        named = {"L": self.size, **self.indices, **self.values}
        return ", ".join(f"{name} = {value}" for name, value in named.items())

    def __str__(self) -> str:
        rest = "" if self.omitted == 0 else " + ..."
        if self.omitted:
            rest += f" ({self.omitted} more term{'s' * (self.omitted > 1)})"
        return f"{self.place}: lhs - rhs = {written(self.piece)}{rest}"


@dataclass(frozen=True, repr=False)
class Verdict:
    """The answer to one identity. It is falsy when refuted.

    "proved" holds for every size in `sizes` and every value of the symbols for which nothing in
    `nonzero` vanishes. "checked" holds exactly at `checked_sizes` and says nothing of others.
    """

    status: Literal["proved", "checked", "refuted"]
    lhs: Expr
    rhs: Expr
    sizes: Sizes | tuple[int, ...]
    where: Boolean
    checked_sizes: tuple[int, ...] = ()  # at which the finite engine found it true
    reason: str | None = None  # why the automata gave no answer
    nonzero: tuple[Expr, ...] = ()
    witness: Witness | None = field(default=None, hash=False)
    spins: tuple[Symbol, ...] = ()  # the symbols that stand for every spin

    def __bool__(self) -> bool:
        if self.status == "checked" and isinstance(self.sizes, Sizes):
            channel.taken_as_true(self)
        return self.status != "refuted"

    @property
    def size(self) -> int | None:
        """The smallest failing L."""
        return self.witness.size if self.witness else None

    @cached_property
    def hint(self) -> str:
        """For a refutation: where the identity does hold, and any factor that mends it."""
        return hint_for(self.lhs, self.rhs, self.where, self.sizes, self.size) if self.size else ""

    @property
    def method(self) -> str:
        sizes = ", ".join(map(str, self.checked_sizes))
        if self.reason:
            return f"Exact computation at single sizes, because {self.reason}."
        if self.witness:
            confirmed = self.witness.omitted is not None
            return "Shortest counterexample from the weighted automaton of lhs - rhs; " + (
                "confirmed by the finite engine."
                if confirmed
                else "too large for the finite engine."
            )
        return "The weighted automaton of lhs - rhs is zero; " + (
            f"confirmed by the finite engine at L = {sizes}."
            if sizes
            else "the smallest size is too large for the finite engine."
        )

    def __str__(self) -> str:
        if self.witness:
            return "\n".join(filter(None, [f"refuted at {self.witness}", self.hint]))
        provisos = "" if self.where is S.true else f", where {self.where}"
        if self.nonzero:
            provisos += ", provided " + " and ".join(f"{written(d)} != 0" for d in self.nonzero)
        spins = " and ".join(map(str, self.spins))
        if self.status == "proved":
            return f"proved for {self.sizes}{spins and f' and every spin {spins}'}{provisos}"
        sizes = ", ".join(map(str, self.checked_sizes))
        if spins:
            sizes += f" and {spins} = {', '.join(map(str, CHECKED_SPINS))}"
        return f"checked at L = {sizes} only{provisos}: {self.reason}"

    __repr__ = __str__

    def _latex(self, printer: Any = None) -> str:
        sides = latex(self.lhs), latex(self.rhs)
        if self.witness:
            named = self.witness.indices | self.witness.values
            at = r",\ ".join(f"{latex(s)} = {latex(v)}" for s, v in named.items())
            scope = rf"\text{{refuted at }} L = {self.size}" + (rf",\ {at}" if at else "")
            return rf"{sides[0]} \neq {sides[1]} \qquad {scope}"
        if self.status == "proved":
            scope = rf"\text{{proved for }} {latex(self.sizes)}"
        else:
            scope = rf"\text{{checked only at }} L = {', '.join(map(str, self.checked_sizes))}"
        if self.spins:
            values = ", ".join(map(latex, CHECKED_SPINS)) + r", \ldots" * (self.status == "proved")
            scope += rf",\ {', '.join(map(latex, self.spins))} = {values}"
        provisos = [latex(self.where)] * (self.where is not S.true)
        provisos += [rf"{latex(denominator)} \neq 0" for denominator in self.nonzero]
        return rf"{sides[0]} = {sides[1]} \qquad " + r",\ ".join([scope, *provisos])

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex()}$"
