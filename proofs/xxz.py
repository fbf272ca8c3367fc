"""The levels of H_I and of the XXZ chain, momentum by momentum, in floats.

Deleting the hole to the right of each fermion turns f fermions on L sites, no two of them adjacent,
into f reversed spins on L - f sites.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
from sympy import Expr, Rational, Sum, pi

from algebra import Chain, L, define, sparse_matrix

from .model import H_I, T, j

DELTA = Rational(-1, 2)


def xxz(chain: Chain) -> Expr:
    X, Y, Z = chain.X, chain.Y, chain.Z
    bond = X(j) * X(j + 1) + Y(j) * Y(j + 1) - DELTA * Z(j) * Z(j + 1)
    return define(r"H_{\mathrm{XXZ}}", Sum(bond, (j, 1, L)) / 2)


@cache
def _matrix(operator: Expr, size: int) -> np.ndarray:
    return sparse_matrix(operator, size).toarray()


def _levels(h: Expr, shift: Expr, size: int, rows: Iterable[int], turn: Rational) -> np.ndarray:
    """The levels among these states at which the translation is exp(2πi turn)."""
    block = np.ix_(*[list(rows)] * 2)
    # The translation is unitary, so its Hermitian part is 2 only where it is 1.
    moved = _matrix(shift, size)[block] / np.exp(2j * np.pi * float(turn))
    values, vectors = np.linalg.eigh(moved + moved.conj().T)
    basis = vectors[:, values > 2 - 1e-9]
    return np.linalg.eigvalsh(basis.conj().T @ _matrix(h, size)[block] @ basis)


def hard_core_levels(size: int, f: int, turn: Rational) -> np.ndarray:
    """The levels of H_I with f fermions, no two adjacent, at the momentum 2π turn."""
    filled = (row for row in range(2**size) if row.bit_count() == f)
    apart = (row for row in filled if not row & (row << 1 | row >> (size - 1)))
    return _levels(H_I, T, size, apart, turn)


def xxz_levels(size: int, f: int, turn: Rational) -> np.ndarray:
    """The levels of the XXZ ring with f reversed spins, at the momentum 2π turn.

    Its twist is set by the momentum. T is that of the Jordan-Wigner fermions, whose twist differs
    from that of the spins by the sign (-1)^(f - 1).
    """
    spins = Chain("twisted", phase=pi * (2 * turn + f - 1))
    fermions = Chain("twisted", phase=pi * (2 * turn))
    rows = (row for row in range(2**size) if row.bit_count() == f)
    return _levels(xxz(spins), fermions.T, size, rows, turn)
