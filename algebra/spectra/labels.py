"""Diagonal operators, whose eigenvalues label the basis states."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from sympy import Expr, Integer

from algebra.errors import InputError
from algebra.expressions.floats import without_floats
from algebra.expressions.symbols import L, as_expression
from algebra.scalars.monomials import weight_of
from algebra.scalars.zero import is_zero
from algebra.spectra.entries import Space

Eigenvalue: TypeAlias = int | Expr


def eigenvalues(space: Space, label: Any) -> tuple[list[Eigenvalue], np.ndarray]:
    """The different eigenvalues in increasing order, and which of them each basis state has."""
    (matrix,) = space.operators([label])
    rows, columns = matrix.codes.nonzero()
    if (rows != columns).any():
        first = (rows != columns).argmax()
        start, end = (ket_text(states[first], space.modes) for states in (columns, rows))
        raise InputError(
            f"the label {label} is not diagonal in the occupations at L = {space.size}: "
            f"it takes {start} to {end}"
        )
    codes, examples, kinds = np.unique(matrix.codes.diagonal(), True, True)
    # The user's own form of each value reads better than its coordinates in the field.
    written = space.entries(label)
    values = [written.number(code) for code in written.codes.diagonal()[examples].tolist()]
    order = sorted(range(len(codes)), key=lambda k: values[k].evalf(50).as_real_imag())
    ordered = [int(values[k]) if values[k].is_Integer else values[k] for k in order]
    return ordered, np.argsort(order)[kinds]


def states_of(space: Space, sector: Mapping[Any, Any]) -> np.ndarray:
    """The basis states on which each label has the given value."""
    chosen = np.ones(2**space.modes, dtype=bool)
    for label, value in sector.items():
        wanted = without_floats(as_expression(value, f"a number as the value of {label}"))
        wanted = wanted.xreplace({L: Integer(space.size)})
        if not wanted.is_number:
            raise InputError(f"expected a number as the value of {label}, not {value!r}")
        values, kinds = eigenvalues(space, label)
        chosen &= np.array([is_zero(weight_of(wanted - other)) for other in values])[kinds]
    if not chosen.any():
        raise InputError(f"no state at L = {space.size} has {sector_text(sector)}")
    return np.flatnonzero(chosen)


def sector_text(sector: Mapping[Any, Any]) -> str:
    return ", ".join(f"{label} = {value}" for label, value in sector.items())


def ket_text(state: int, modes: int) -> str:
    return f"|{state:0{modes}b}>"
