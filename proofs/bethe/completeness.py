"""The space that the symmetries generate from the Bethe states, in floats."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from scipy.linalg import orth, svd
from scipy.sparse import csr_array

from algebra import dagger, sparse_matrix

from ..model import E, Gamma, M, P, Q, S, T
from .roots import Limit, Roots
from .singular import singular_solutions
from .solver import solve
from .vectors import as_array
from .wavefunction import bethe_vector


def closure(columns: np.ndarray, maps: Sequence[csr_array]) -> np.ndarray:
    """An orthonormal basis of the least space that holds the columns and that the maps preserve."""
    basis = new = orth(columns, rcond=1e-8)
    while new.size:
        known = basis.shape[1]
        for matrix in maps:
            images = matrix @ new
            vectors, weights, _ = svd(
                images - basis @ (basis.conj().T @ images), full_matrices=False
            )
            basis = np.hstack([basis, vectors[:, weights > 1e-6]])
        new = basis[:, known:]
    return basis


def finite_solutions(size: int) -> list[Roots]:
    """The regular solutions with m ≤ L/2 and k ≤ m/2 that have no u = ∞."""
    sectors = [(m, k) for m in range(0, size // 2 + 1, 2) for k in range(m // 2 + 1)]
    found = (roots for sector in sectors for roots in solve(size, *sector))
    return [roots for roots in found if Limit.INFINITY not in roots.u]


def independent(size: int, solutions: Iterable[Roots]) -> int:
    """The rank of the normalised Bethe vectors."""
    vectors = [as_array(bethe_vector(roots), size) for roots in solutions]
    return int(np.linalg.matrix_rank(vectors, tol=1e-8))


def generated(size: int, solutions: Iterable[Roots]) -> np.ndarray:
    """An orthonormal basis of all that the paper's symmetries make of these states."""
    levels = defaultdict(list)
    for roots in solutions:
        offset = round(complex(roots.energy()).real - size / 2, 8)
        # M joins the levels Λ and L - Λ.
        levels[offset if size % 4 else abs(offset)].append(as_array(bethe_vector(roots), size))
    return np.hstack([closure(np.transpose(level), _maps(size)) for level in levels.values()])


def spanned(size: int) -> tuple[int, int]:
    """The dimension of that space for the regular solutions, and with the singular ones."""
    regular = generated(size, finite_solutions(size))
    without = int(np.linalg.matrix_rank(regular, tol=1e-6))
    if without == 2**size:
        return without, without
    both = np.hstack([regular, generated(size, singular_solutions(size))])
    return without, int(np.linalg.matrix_rank(both, tol=1e-6))


@cache
def _maps(size: int) -> list[csr_array]:
    mirror = [] if size % 4 else [M]
    return [
        sparse_matrix(operator, size) for operator in (Q, dagger(Q), S, T, E, P, Gamma, *mirror)
    ]
