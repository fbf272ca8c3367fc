"""The functions that build operators from operators."""

from collections.abc import Callable
from typing import Any

from sympy import Basic, Expr
from sympy.core.symbol import Str

from algebra.errors import InputError
from algebra.expressions.nodes import Acomm, Comm, Defined, Ket, Reflected, Trace, adjoint_of
from algebra.expressions.symbols import as_expression


def dagger(operator: Any) -> Expr:
    """The adjoint. It conjugates every symbol that is not declared real.

    >>> from algebra import Chain
    >>> ring = Chain("periodic")
    >>> dagger(ring.cd(1) * ring.c(2))
    cd(2)*c(1)
    """
    return adjoint_of(as_expression(operator))


def comm(a: Any, b: Any) -> Expr:
    """The commutator a b - b a.

    >>> from algebra import Chain
    >>> ring = Chain("periodic")
    >>> comm(ring.n(1), ring.c(1)).doit()
    -c(1)*n(1) + n(1)*c(1)
    """
    return Comm(as_expression(a), as_expression(b))


def acomm(a: Any, b: Any) -> Expr:
    """The anticommutator a b + b a.

    >>> from algebra import Chain, prove
    >>> ring = Chain("periodic")
    >>> print(prove(acomm(ring.c(1), ring.cd(1)), 1))
    proved for every L >= 1
    """
    return Acomm(as_expression(a), as_expression(b))


def trace(operator: Any) -> Expr:
    """The trace over the Fock space, a scalar.

    >>> from algebra import Chain, L, prove
    >>> print(prove(trace(Chain("periodic").n(1)), 2 ** (L - 1)))
    proved for every L >= 1
    """
    return Trace(as_expression(operator))


def reflect(operator: Any) -> Expr:
    """The operator conjugated by the reflection j -> L + 1 - j.

    c(j) -> c(L + 1 - j) and X(j) -> X(L + 1 - j) are different unitaries, which agree on n and Z.
    So one identity may reflect fermions and T, or X and Y, but not both.

    >>> from algebra import Chain, L, prove
    >>> c = Chain("open").c
    >>> print(prove(reflect(c(1)), c(L)))
    proved for every L >= 1
    """
    return Reflected(as_expression(operator))


def define(name: str, body: Any) -> Any:
    """The same operator, printed as `name` (LaTeX). A function of sites gives a function.

    >>> from algebra import Chain
    >>> n = Chain("periodic").n
    >>> p = define("p", lambda x: 1 - n(x))
    >>> define("A", p(1) * p(2)) + p(3)
    A + p(3)
    """
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"define takes a name first, such as define('Q', ...), not {name!r}")
    if callable(body) and not isinstance(body, Basic):
        return _defined_function(name, body)
    return Defined(as_expression(body), Str(name))


def _defined_function(name: str, function: Callable[..., Any]) -> Callable[..., Expr]:
    def at(*arguments: Any) -> Expr:
        subscripts = [Str(a) if isinstance(a, str) else as_expression(a) for a in arguments]
        values = [s.name if isinstance(s, Str) else s for s in subscripts]
        return Defined(as_expression(function(*values)), Str(name), *subscripts)

    # For readers of a model, which must know the name and the arity without calling it.
    vars(at).update(defined_name=name, __wrapped__=function)
    return at


def ket(pattern: str) -> Expr:
    """The product state that repeats these levels along the modes, cut off at the end.

    >>> from algebra import Chain, prove
    >>> print(prove(Chain("periodic").n(1) * ket("10"), ket("10")))
    proved for every L >= 1
    """
    if not isinstance(pattern, str) or not pattern or set(pattern) - set("0123456789"):
        raise InputError(f"a ket is a string of levels, such as '0011' or '012', not {pattern!r}")
    return Ket(Str(pattern))
