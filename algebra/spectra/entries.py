"""The exact entries of operators at one size, with site 1 as the most significant bit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import lcm
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly
from scipy.sparse import csr_array
from sympy import Expr, S

from algebra.budget import require, tick
from algebra.errors import InputError
from algebra.expressions.sizes import positive_integer
from algebra.expressions.symbols import as_expression
from algebra.finite.evaluate import Evaluator
from algebra.finite.majorana import as_pauli
from algebra.finite.operators import Operator
from algebra.scalars.monomials import Weight, expression_of, to_sympy
from algebra.scalars.zero import is_zero
from algebra.spectra.fields import NumberField, field_of
from algebra.tree.identity import read_identity
from algebra.tree.shapes import Shape
from algebra.tree.survey import survey


@dataclass(frozen=True)
class Entries:
    """A sparse matrix. The code k > 0 stands for weights[k - 1], and -k for its negative."""

    codes: csr_array
    weights: list[Weight]

    def number(self, code: int) -> Expr:
        return (1 if code > 0 else -1) * to_sympy(self.weights[abs(code) - 1]) if code else S.Zero


@dataclass(frozen=True)
class FieldMatrix:
    """Coded like `Entries`, by values with integer coordinates over one denominator."""

    codes: csr_array
    values: list[fmpq_poly]
    denominator: int
    field: NumberField

    def value(self, code: int) -> fmpq_poly:
        return self.values[code - 1] if code > 0 else -self.values[-code - 1]


class Space:
    """The Fock space on which some expressions act, at one size."""

    def __init__(self, size: int, expressions: Sequence[Any]) -> None:
        self.size = positive_integer(size, "the size")
        flavours = survey([as_expression(e) for e in expressions], S.true).flavours
        self._modes_per_site = max(len(flavours), 1)
        self.modes = self.size * self._modes_per_site

    def require_exact_work(self, task: str) -> None:
        require("modes", self.modes, f"{task} on {self.modes} modes")

    def entries(self, expression: Any) -> Entries:
        """The matrix of an operator, the column of a ket or the row of a bra."""
        require("terms", 2 ** min(self.modes, 256), f"a matrix on {self.modes} modes")
        operator, shape = self._evaluated(expression)
        rows, columns, table = _positions(operator)
        distinct, codes = _coded(table)
        weights = [
            {
                m: fmpq(x, operator.denominator)
                for m, x in zip(operator.parts, row, strict=True)
                if x
            }
            for row in distinct
        ]
        present = np.array([False, *(not is_zero(weight) for weight in weights)])
        weights = [weight for weight, kept in zip(weights, present[1:], strict=True) if kept]
        codes = np.sign(codes) * (np.cumsum(present) * present)[abs(codes)]
        rows, columns = (reversed_bits(states, self.modes) for states in (rows, columns))
        counts = [1 if shape == flat else 2**self.modes for flat in (Shape.BRA, Shape.KET)]
        matrix = csr_array((codes, (rows, columns)), shape=tuple(counts), dtype=np.int64)
        matrix.eliminate_zeros()
        return Entries(matrix, weights)

    def operators(self, expressions: Sequence[Any]) -> list[FieldMatrix]:
        """Square matrices over one number field."""
        matrices = [self.entries(expression) for expression in expressions]
        for matrix, expression in zip(matrices, expressions, strict=True):
            if 1 in matrix.codes.shape:
                raise InputError(f"{expression} is a state, where an operator is needed")
            require_numbers(matrix.weights, expression)
        monomials = sorted({m for matrix in matrices for weight in matrix.weights for m in weight})
        field, elements = field_of([expression_of(monomial) for monomial in monomials])
        element_of = dict(zip(monomials, elements, strict=True))
        return [_over(field, element_of, matrix) for matrix in matrices]

    def vanishes(self, expression: Expr) -> bool:
        return not self._evaluated(expression)[0].support()

    def _evaluated(self, expression: Any) -> tuple[Operator, Shape]:
        identity = read_identity(as_expression(expression))
        if identity.free:
            names = ", ".join(map(str, identity.free.values()))
            raise InputError(
                f"the index {names} is free; sum over it, or give it a value with .subs"
            )
        evaluator = Evaluator(self.size, self._modes_per_site)
        return evaluator.at(identity.difference, {}), identity.shape


def _positions(operator: Operator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows, columns (mode m at bit m) and, for each entry, the integer factor of each monomial."""
    parts = list(operator.parts.values())
    fits = all(sum(map(abs, terms.values())) < 2**62 for terms in parts)
    integer = np.int64 if fits else object
    if operator.is_matrix or not parts:
        keys = sorted(set().union(*parts))
        table = np.array([[terms.get(key, 0) for terms in parts] for key in keys], dtype=integer)
        columns, rows = np.divmod(np.array(keys, dtype=np.int64), 2**operator.modes)
        return rows, columns, table.reshape(len(keys), len(parts))
    by_flip = defaultdict(list)
    for position, terms in enumerate(parts):
        for mask, value in terms.items():
            flip, read = as_pauli(mask)
            by_flip[flip].append((position, read, value))
    states = np.arange(2**operator.modes)
    pieces, count = [], 0
    for flip, diagonal in by_flip.items():
        table = np.zeros((len(states), len(parts)), dtype=integer)
        for position, read, value in diagonal:
            tick(f"{count} matrix entries")
            odd = np.bitwise_count(states & read) & 1
            table[:, position] += np.array([value, -value], dtype=integer)[odd]
        columns = np.flatnonzero((table != 0).any(axis=1))
        pieces.append((columns ^ flip, columns, table[columns]))
        count += len(columns)
        require("terms", count, "a matrix")
    rows, columns, table = map(np.concatenate, zip(*pieces, strict=True))
    return rows, columns, table


def _coded(table: np.ndarray) -> tuple[list[list[int]], np.ndarray]:
    """The different rows up to sign, and the code of each row. No row is zero."""
    if not len(table):
        return [], np.zeros(0, dtype=np.int64)
    signs = np.where(table[np.arange(len(table)), (table != 0).argmax(axis=1)] > 0, 1, -1)
    table = table * signs[:, None]
    kinds = np.zeros(len(table), dtype=np.int64)
    for column in table.T:
        ranks = np.unique(column, return_inverse=True)[1]
        _, firsts, kinds = np.unique(kinds * len(table) + ranks, True, True)
    return table[firsts].tolist(), signs * (kinds + 1)


def _over(field: NumberField, element_of: dict[int, fmpq_poly], matrix: Entries) -> FieldMatrix:
    """Coded afresh, since different weights can be one number."""
    values = [sum(element_of[m] * q for m, q in weight.items()) for weight in matrix.weights]
    denominator = lcm(*(int(fmpq_poly(value).denom()) for value in values))
    coordinates = [
        [int(fmpq_poly(v)[k] * denominator) for k in range(field.degree)] for v in values
    ]
    distinct, new_codes = _coded(np.array(coordinates, dtype=object))
    codes = matrix.codes.copy()
    codes.data = np.sign(codes.data) * new_codes[abs(codes.data) - 1]
    return FieldMatrix(codes, list(map(fmpq_poly, distinct)), denominator, field)


def require_numbers(weights: list[Weight], expression: Any) -> None:
    monomials = {monomial for weight in weights for monomial in weight}
    if all(expression_of(monomial).is_number for monomial in monomials):
        return
    for value in map(to_sympy, weights):
        if not value.is_number:
            raise InputError(
                f"{expression} has the symbolic matrix element {value}; "
                "give each coupling a value with .subs"
            )


def reversed_bits(states: np.ndarray, modes: int) -> np.ndarray:
    result = np.zeros_like(states)
    for bit in range(modes):
        result |= ((states >> bit) & 1) << (modes - 1 - bit)
    return result
