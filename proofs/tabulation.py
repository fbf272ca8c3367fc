"""Finite evidence in a form that can be read: against a formula, or as a table by size."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sympy import Expr, Symbol, sympify

from algebra import Formula, L, Table, exact

# The paper's letters for L/4, the number of walls and the number of odd walls.
n = Symbol("n", integer=True, positive=True)
m, k = (Symbol(name, integer=True, nonnegative=True) for name in "mk")


def follows(
    name: str | Expr,
    formula: Expr | int,
    variables: Sequence[Symbol],
    found: Mapping[Any, Any],
    method: str = "",
    exhibits: Iterable[Any] = (),
) -> Any:
    """The evidence for name = formula. `found` has the left side at each value of the variables.

    The first variable is L or n, and gives the sizes.

    >>> follows("G", 2 ** (2 * n + 1), [n], {1: 8, 2: 32})
    checked at L = 4, 8
    >>> follows("G", 2**L, [L], {4: 8})
    refuted: at L = 4, found 8, expected 16
    """
    computed, expected, sizes = {}, {}, set()
    for key, value in found.items():
        point = dict(zip(variables, key if isinstance(key, tuple) else [key], strict=True))
        place = ", ".join(f"{variable} = {number}" for variable, number in point.items())
        computed[place], expected[place] = value, sympify(formula).subs(point).doit().expand()
        sizes.add(point[L] if L in point else 4 * point[n])
    shown = [Formula("", (name, formula)), *exhibits]
    return exact(computed, expected, sizes=sorted(sizes), method=method, exhibits=shown)


def holds(lhs: Expr, rhs: Expr | int, values: Iterable[int], exhibits: Iterable[Any] = ()) -> Any:
    """The evidence for lhs = rhs, two formulas in n, at these values of n.

    >>> holds((-1) ** (2 * n), 1, [1, 2])
    checked at L = 4, 8
    """
    found = {value: lhs.subs(n, value).doit().expand() for value in values}
    return follows(lhs, rhs, [n], found, exhibits=exhibits)


def across(caption: str, heading: str, rows: Mapping[str, Mapping[Any, Any]]) -> Table:
    """A table that runs across the page, with a column for each key of the rows.

    >>> table = across("Ground states", "L", {"G": {4: 8, 6: 0}})
    >>> table.header, table.rows
    (('L', 4, 6), (('G', 8, 0),))
    """
    keys = list(dict.fromkeys(key for row in rows.values() for key in row))
    cells = [[name, *(row.get(key, "") for key in keys)] for name, row in rows.items()]
    return Table(caption, [heading, *keys], cells)
