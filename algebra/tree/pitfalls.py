"""Input that would be read as something other than what was meant, and is refused."""

from collections.abc import Collection

from sympy import Basic, Dummy, Mul, Piecewise, Product, Sum, Symbol

from algebra.errors import InputError
from algebra.expressions.chain import SiteOperator, Translation
from algebra.expressions.nodes import Ket, Reflected

_WITHOUT_PIECEWISE = "state the condition with bounds, KroneckerDelta or Heaviside"


def refuse_pitfalls(parts: Collection[Basic], free: Collection[Symbol]) -> None:
    """`parts` are all the subexpressions of an identity, and `free` its free symbols."""
    _require_one_reflection([part for part in parts if isinstance(part, Reflected)])
    has_piecewise = any(isinstance(part, Piecewise) for part in parts)
    for loop in parts:
        if isinstance(loop, Sum | Product):
            _require_inner_limit_first(loop, free)
            if has_piecewise:
                _require_conditions_in_place(loop)
                _require_factors_in_place(loop)


def _require_one_reflection(reflections: list[Reflected]) -> None:
    """Reflecting fermions and reflecting spins are different unitaries. They agree on n and Z."""
    kinds = set()
    for reflected in reflections:
        kinds |= {operator.letter for operator in reflected.atoms(SiteOperator)}
        kinds |= {"T"} if reflected.has(Translation) else set()
        if kinds & {"X", "Y"} and kinds & {"c", "cd", "T"}:
            raise InputError(
                f"with {reflected}, the identity mixes X or Y with fermions under reflect, "
                "and they reflect differently"
            )
        if reflected.has(Ket):
            raise InputError(f"{reflected}: reflect takes operators, not kets")


def _require_inner_limit_first(loop: Sum | Product, free: Collection[Symbol]) -> None:
    for position, outer in enumerate(loop.limits):
        for inner in loop.limits[:position]:
            if inner[0] in free and outer[1:].has(inner[0]):
                raise InputError(
                    f"the bounds {outer} of {loop} leave {inner[0]} free, because sympy lists "
                    f"the innermost limit first: write {outer}, {inner}"
                )


def _require_conditions_in_place(loop: Sum | Product) -> None:
    """Sympy lifts a Piecewise to the top of a sum, even out of an inner sum over its own index."""
    if isinstance(loop.function, Piecewise):
        used = set().union(*(branch.cond.free_symbols for branch in loop.function.args))
        for inner in loop.function.atoms(Sum, Product):
            if lifted := used.intersection(inner.variables):
                raise InputError(
                    f"sympy may have lifted a Piecewise out of the range of "
                    f"{min(map(str, lifted))} in {loop}; {_WITHOUT_PIECEWISE}"
                )


def _require_factors_in_place(loop: Sum | Product) -> None:
    """While sympy builds a sum, it takes a Piecewise without the sum's index for a number."""
    for factors in (product.args_cnc()[1] for product in loop.function.atoms(Mul)):
        if len(factors) < 2:
            continue
        for index in loop.variables:
            numbers = {part: Dummy() for part in factors[0].atoms(Piecewise) if not part.has(index)}
            if factors[0].xreplace(numbers).is_commutative:
                raise InputError(
                    f"sympy may have moved {factors[0]} past other operators in {loop}; "
                    + _WITHOUT_PIECEWISE
                )
