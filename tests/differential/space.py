"""The oracle's states at one size, and its sparse matrices of site operators, T and kets.

Nothing here comes from algebra. Mode 0 is the fastest digit of a state. A ket |s> is |s><0..0|.

With bosons the space holds the states up to some total number, and one more that stands for all
the rest. Every step into, within or out of that one has the amplitude NaN. So an entry of any
product is either exact or NaN, and the cut cannot give a wrong number.
"""

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product

import numpy as np
from scipy import sparse

from differential.syntax import BOSON, FERMION

MAX_STATES = 330
BOSON_TOTALS = range(7, 1, -1)


class Meaningless(Exception):
    """A site off an open chain, a fractional site or bound, or an mps that does not close."""


class OutOfReach(Exception):
    """The value needs more bosons than the space has, or overflows."""


@cache
def local_matrix(kind, name, levels):
    """An operator of one mode, without the string of a fermion."""
    level = np.arange(levels)
    if kind.name == "Clock":
        phases = np.exp(2j * np.pi * level / levels)
        return np.diag(phases) if name == "Z" else np.roll(np.eye(levels), 1, axis=0)
    s = (levels - 1) / 2
    squares = s * (s + 1) - (s - level) * (s - level + 1) if kind.name == "Spin" else level
    down = np.diag(np.sqrt(squares[1:]), 1)
    x, y, z = down + down.T, 1j * (down.T - down), np.diag(2 * (s - level))
    return {
        **dict.fromkeys(("c", "b", "Sp"), down),
        **dict.fromkeys(("cd", "bd", "Sm"), down.T),
        "n": np.diag(level),
        "X": x,
        "Y": y,
        "Z": z,
        "Sx": x / 2,
        "Sy": y / 2,
        "Sz": z / 2,
    }[name]


def levels_of(kind):
    """None for a boson."""
    if kind.name == "Spin":
        return int(2 * Fraction(kind.parameter)) + 1
    return 2 if kind == FERMION else kind.parameter


def most_bosons(size, kinds):
    """The total number at which the space is cut. None if the oracle cannot reach this size."""
    bounded = math.prod(levels_of(kind) or 1 for kind in kinds) ** size
    modes = size * kinds.count(BOSON)
    return next((n for n in BOSON_TOTALS if bounded * math.comb(n + modes, n) <= MAX_STATES), None)


class Space:
    def __init__(self, size, kinds):
        self.size, self.kinds, self.modes = size, kinds, kinds * size
        self.most, self.is_cut = most_bosons(size, kinds), BOSON in kinds
        self.levels = [levels_of(kind) or self.most + 1 for kind in kinds]
        self._fermions = [mode for mode, kind in enumerate(self.modes) if kind == FERMION]
        self.states = [()]
        for levels in self.levels * size:
            longer = ((*state, level) for level, state in product(range(levels), self.states))
            self.states = [state for state in longer if self.bosons(state) <= self.most]
        self.number = {state: number for number, state in enumerate(self.states)}
        self.one = sparse.eye_array(len(self.states) + self.is_cut, dtype=complex, format="csr")
        self.translation, self.reflection = cache(self._translation), cache(self._reflection)
        self._on_modes = {}

    def bosons(self, state):
        return sum(level for level, kind in zip(state, self.modes, strict=False) if kind == BOSON)

    def _matrix(self, entries, outside=np.nan):
        """From (row, column, value). `outside` is the entry of the states past the cut."""
        last = len(self.states)
        entries = [*entries, (last, last, outside) if self.is_cut and outside else (0, 0, 0)]
        rows, columns, values = zip(*entries, strict=True)
        matrix = sparse.csr_array((values, (rows, columns)), self.one.shape, complex)
        matrix.eliminate_zeros()
        return matrix

    def on_mode(self, matrix, place, flavour, is_odd):
        key = matrix.tobytes(), place * len(self.kinds) + flavour, is_odd
        if key not in self._on_modes:
            self._on_modes[key] = self._matrix(self._entries(matrix, *key[1:]))
        return self._on_modes[key]

    def _entries(self, matrix, mode, is_odd):
        last, is_boson = len(self.states), self.modes[mode] == BOSON
        raises, lowers = (is_boson and matrix[corner] != 0 for corner in ((1, 0), (0, 1)))
        images = [[(row, x) for row, x in enumerate(line) if x] for line in matrix.T.tolist()]
        for column, state in enumerate(self.states):
            sign = self._string(state, mode) if is_odd else 1
            for level, value in images[state[mode]]:
                row = self.number.get((*state[:mode], level, *state[mode + 1 :]))
                if row is not None:
                    yield row, column, sign * value
            if (raises or lowers) and self.bosons(state) == self.most:
                yield (last, column, np.nan) if raises else (column, last, np.nan)

    def _string(self, state, mode):
        return (-1) ** sum(state[other] for other in self._fermions if other < mode)

    def _sign(self, toggled):
        """Of the state that c or cd, whichever acts, make of the vacuum in this order of modes."""
        state, sign = [0] * len(self.modes), 1
        for mode in toggled:
            sign *= self._string(state, mode)
            state[mode] ^= 1
        return sign

    def _occupied(self, state):
        """In the order in which their creation operators act."""
        return [mode for mode in reversed(self._fermions) if state[mode]]

    def _translation(self, boundary, twist):
        width, flips = len(self.kinds), boundary == "particle-hole"
        # On the particle-hole chain the first site fills, one flavour after another.
        filled = [mode for mode in self._fermions if flips and mode < width]

        def entry(column, state):
            wrapped = state[-width:]
            moved = [(mode + width) % len(state) for mode in self._occupied(state)]
            value = self._sign(filled + moved) * complex(twist) ** -sum(wrapped)
            if flips:
                wrapped = [top - 1 - x for top, x in zip(self.levels, wrapped, strict=True)]
            return self.number[(*wrapped, *state[:-width])], column, value

        return self._matrix(entry(*numbered) for numbered in enumerate(self.states))

    def _reflection(self, with_signs):
        width = len(self.kinds)
        image = [site * width + f for site in reversed(range(self.size)) for f in range(width)]

        def entry(column, state):
            sign = self._sign(image[mode] for mode in self._occupied(state)) if with_signs else 1
            return self.number[tuple(state[mode] for mode in image)], column, sign

        return self._matrix(entry(*numbered) for numbered in enumerate(self.states))

    def _column(self, amplitudes):
        if not amplitudes.keys() <= self.number.keys():
            raise OutOfReach
        return self._matrix(((self.number[state], 0, x) for state, x in amplitudes.items()), 0)

    def ket(self, pattern):
        return self._column({tuple(map(int, (pattern * len(self.modes))[: len(self.modes)])): 1})

    def mps(self, cell, ends):
        start = ends[0][None, :] if ends else np.eye(cell[0].shape[1])
        end = ends[1][:, None] if ends else start
        if cell[(len(self.modes) - 1) % len(cell)].shape[2] != len(end):
            raise Meaningless
        paths = {(): start}
        for mode in range(len(self.modes)):
            steps = product(paths.items(), enumerate(cell[mode % len(cell)]))
            paths = {(*state, level): x @ step for (state, x), (level, step) in steps}
            paths = {state: x for state, x in paths.items() if x.any()}
        return self._column({state: np.trace(x @ end) for state, x in paths.items()})


space_of = lru_cache(maxsize=128)(Space)
