"""Sparse integer matrices in the basis of occupations.

A state has mode m at bit m. The entry <row|A|column> has the key row | column << modes.
"""

from collections import defaultdict

from algebra.budget import require, tick
from algebra.finite.majorana import Terms, as_pauli


def _states(modes: int) -> range:
    require("terms", 1 << modes, f"a matrix on {modes} modes")
    return range(1 << modes)


def identity(modes: int) -> Terms:
    return {state | state << modes: 1 for state in _states(modes)}


def shift(modes: int, step: int, inverse: bool) -> Terms:
    """Every fermion moves on by `step` modes. Those that wrap pass all the others."""
    entries = {}
    for state in _states(modes):
        wrapping, staying = divmod(state, 1 << modes - step)
        moved = staying << step | wrapping
        key = state | moved << modes if inverse else moved | state << modes
        entries[key] = -1 if wrapping.bit_count() & staying.bit_count() & 1 else 1
    return entries


def trace(matrix: Terms, modes: int) -> int:
    return sum(value for key, value in matrix.items() if key % (1 << modes) == key >> modes)


def product(left: Terms, right: Terms, modes: int) -> Terms:
    rows = (1 << modes) - 1
    columns = defaultdict(list)
    for key, value in left.items():
        columns[key >> modes].append((key & rows, value))
    result: Terms = defaultdict(int)
    for count, (key, y) in enumerate(right.items()):
        column = key & ~rows
        for row, x in columns.get(key & rows, ()):
            result[row | column] += x * y
        if count % 1024 == 0:
            _account(result)
    return result


def polynomial_times_matrix(polynomial: Terms, matrix: Terms, modes: int) -> Terms:
    return _acted([(*as_pauli(mask), value) for mask, value in polynomial.items()], matrix)


def matrix_times_polynomial(matrix: Terms, polynomial: Terms, modes: int) -> Terms:
    """The transpose of X^x Z^z acts on the column."""
    paulis = ((*as_pauli(mask), value) for mask, value in polynomial.items())
    return _acted([(x << modes, z << modes, _signed(v, x & z)) for x, z, v in paulis], matrix)


def _signed(value: int, mask: int) -> int:
    return -value if mask.bit_count() & 1 else value


def _acted(paulis: list[tuple[int, int, int]], matrix: Terms) -> Terms:
    # Terms with one x hit the same entries and mostly cancel, so they are summed first.
    by_flip = defaultdict(list)
    for x, z, value in paulis:
        by_flip[x].append((z, value))
    result: Terms = defaultdict(int)
    for x, diagonal in by_flip.items():
        read = 0
        for z, _ in diagonal:
            read |= z
        sums: dict[int, int] = {}
        for key, entry in matrix.items():
            seen = key & read
            if seen not in sums:
                sums[seen] = sum(_signed(value, z & seen) for z, value in diagonal)
                if len(diagonal) > 256:
                    _account(result)
            if sums[seen]:
                result[key ^ x] += sums[seen] * entry
        _account(result)
    return result


def _account(result: Terms) -> None:
    require("terms", len(result), "a matrix")
    tick(f"{len(result)} matrix entries")
