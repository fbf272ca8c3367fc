"""Whether a coefficient is zero: yes, no, or an error that says we cannot tell."""

from contextlib import suppress
from functools import lru_cache, reduce
from operator import add

from flint import fmpq_mpoly
from sympy import (
    Abs,
    Dummy,
    Expr,
    I,
    Indexed,
    Mul,
    Symbol,
    conjugate,
    cosh,
    exp,
    minimal_polynomial,
)
from sympy.polys.polyerrors import NotAlgebraic

from algebra.errors import UndecidedError
from algebra.scalars.intervals import excludes_zero
from algebra.scalars.monomials import Monomial, Weight, expression_of, to_sympy
from algebra.scalars.tower import Tower

_MEROMORPHIC = {
    *("Add", "Mul", "exp", "conjugate", "re", "im"),
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"),
}


def is_zero(weight: Weight) -> bool:
    """Whether the weight vanishes for every value of its symbols."""
    if all(map(is_independent, weight)):
        return not weight
    tower, polynomials = _tower(tuple(sorted(weight)))
    if tower.is_zero(reduce(add, (polynomials[m] * q for m, q in weight.items()))):
        return True
    value = to_sympy(weight)
    if excludes_zero(value):
        return False
    if value.is_number:  # The tower does not know the polynomials of CRootOf and its like.
        with suppress(NotAlgebraic, NotImplementedError):
            return bool(minimal_polynomial(value.doit(), Dummy()).is_Symbol)
    raise UndecidedError(
        f"cannot decide whether the coefficient {value} is zero; "
        "simplify it, or write it with plain symbols"
    )


@lru_cache(maxsize=1 << 16)
def is_independent(monomial: Monomial) -> bool:
    """Products of I and integer powers of free symbols are linearly independent over Q."""
    for factor in Mul.make_args(expression_of(monomial)):
        # An unevaluated g**1 or g**0 would pass for a monomial of its own.
        is_power = factor.is_Pow and factor.exp.is_Integer and factor.exp not in (0, 1)
        base = factor.base if is_power else factor
        free = isinstance(base, Symbol | Indexed) and not base.is_zero and not base.is_prime
        if factor not in (1, I) and not free:
            return False
    return True


def is_invertible(scalar: Expr) -> bool:
    """True only if it is certainly not zero, for any value of its symbols at which it is defined.

    >>> t = Symbol("t", real=True)
    >>> is_invertible(1 + t**2), is_invertible(1 + t)
    (True, False)
    """
    if scalar.is_number:
        return excludes_zero(scalar)
    if isinstance(scalar, Symbol | Indexed):
        return scalar.is_zero is False
    if scalar.is_Mul:
        return all(map(is_invertible, scalar.args))
    if scalar.is_Pow or isinstance(scalar, Abs | conjugate):
        return is_invertible(scalar.args[0])
    if scalar.is_Add:
        return any(
            all(map(_is_nonnegative, terms)) and any(map(is_invertible, terms))
            for terms in (scalar.args, [-term for term in scalar.args])
        )
    return isinstance(scalar, exp) or (isinstance(scalar, cosh) and _is_real(scalar.args[0]))


def is_regular(scalar: Expr) -> bool:
    """True only if it is certainly no zero divisor: it is not zero on a dense set of values.

    >>> t = Symbol("t", real=True)
    >>> is_regular(1 + t), is_regular(Abs(t) + t)
    (True, False)
    """
    if is_invertible(scalar):
        return True
    if scalar.is_Mul:
        return all(map(is_regular, scalar.args))
    if scalar.is_Pow or isinstance(scalar, Abs):
        return is_regular(scalar.args[0])
    return _is_meromorphic(scalar) and excludes_zero(scalar)


def _is_meromorphic(scalar: Expr) -> bool:
    """In the real and imaginary parts of symbols whose values are not isolated."""
    if scalar.is_number:
        return True
    if isinstance(scalar, Symbol | Indexed):
        return not scalar.is_integer
    if scalar.is_Pow and scalar.exp.is_Integer:
        return _is_meromorphic(scalar.base)
    if scalar.is_Pow:
        return scalar.base.is_number and is_invertible(scalar.base) and _is_meromorphic(scalar.exp)
    return type(scalar).__name__ in _MEROMORPHIC and all(map(_is_meromorphic, scalar.args))


def _is_real(scalar: Expr) -> bool:
    if scalar.is_Atom or isinstance(scalar, Indexed):
        return bool(scalar.is_real)
    if scalar.is_Pow:
        base, exponent = scalar.args
        return (
            _is_real(base) if exponent.is_Integer else _is_nonnegative(base) and _is_real(exponent)
        )
    name = type(scalar).__name__
    return name in ("Abs", "re", "im") or (name in _MEROMORPHIC and all(map(_is_real, scalar.args)))


def _is_nonnegative(scalar: Expr) -> bool:
    if scalar.is_Atom or isinstance(scalar, Indexed):
        return bool(scalar.is_nonnegative)
    if scalar.is_Add or scalar.is_Mul:
        return all(map(_is_nonnegative, scalar.args))
    if scalar.is_Pow:
        base, exponent = scalar.args
        is_square = exponent.is_Integer and exponent.is_even and _is_real(base)
        return is_square or (_is_nonnegative(base) and _is_real(exponent))
    return isinstance(scalar, Abs) or (isinstance(scalar, exp | cosh) and _is_real(scalar.args[0]))


@lru_cache(maxsize=256)
def _tower(monomials: tuple[Monomial, ...]) -> tuple[Tower, dict[Monomial, fmpq_mpoly]]:
    tower = Tower(monomials)
    return tower, tower.polynomials(monomials)
