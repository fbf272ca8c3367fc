"""Sparse integer matrices in the basis of levels.

`space` packs a state into some bits. The entry <row|A|column> has the key row | column << bits.
"""

from collections import defaultdict
from collections.abc import Iterable

from algebra.budget import require, tick
from algebra.finite.majorana import Terms, as_pauli
from algebra.finite.space import Space


def projector(states: Iterable[int], bits: int) -> Terms:
    return {state | state << bits: 1 for state in states}


def shift(space: Space, inverse: bool) -> Terms:
    """The matrix of T, or of its inverse."""
    identity = projector(space.states(), space.state_bits)
    return shifted(space, identity, space.size - 1 if inverse else 1, False)


def shifted(space: Space, matrix: Terms, power: int, from_right: bool) -> Terms:
    """T**power * matrix, or matrix * T**power, for 0 <= power <= L."""
    side, sites = (space.state_bits, space.size - power) if from_right else (0, power)
    states, entries = (1 << space.state_bits) - 1, {}
    for key, value in matrix.items():
        sign, image = space.shifted_state(key >> side & states, sites)
        entries[key & ~(states << side) | image << side] = sign * value
        if len(entries) % 4096 == 0:
            _account(entries)
    return entries


def trace(matrix: Terms, bits: int) -> int:
    return sum(value for key, value in matrix.items() if key % (1 << bits) == key >> bits)


def product(left: Terms, right: Terms, bits: int) -> Terms:
    rows = (1 << bits) - 1
    columns = defaultdict(list)
    for key, value in left.items():
        columns[key >> bits].append((key & rows, value))
    result: Terms = defaultdict(int)
    for count, (key, y) in enumerate(right.items()):
        column = key & ~rows
        for row, x in columns.get(key & rows, ()):
            result[row | column] += x * y
        if count % 1024 == 0:
            _account(result)
    return result


def polynomial_times_matrix(polynomial: Terms, matrix: Terms, bits: int) -> Terms:
    return _acted([(*as_pauli(mask), value) for mask, value in polynomial.items()], matrix)


def matrix_times_polynomial(matrix: Terms, polynomial: Terms, bits: int) -> Terms:
    """The transpose of X^x Z^z acts on the column."""
    paulis = ((*as_pauli(mask), value) for mask, value in polynomial.items())
    return _acted([(x << bits, z << bits, _signed(v, x & z)) for x, z, v in paulis], matrix)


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
