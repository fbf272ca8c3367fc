"""The engines' results as numbers that the oracle can be compared with.

An operator A is read as <u|A|v> between two fixed product states with generic entries. That is
linear in A, and costs an automaton one pass along the chain.
"""

import math
from functools import cache, lru_cache, reduce
from itertools import product

import numpy as np
import sympy

from algebra.automata.letters import markers_of, operator_of, split_monomial
from algebra.automata.positions import BIT_OF
from algebra.formulas.values import value_at
from algebra.scalars.monomials import expression_of
from differential import oracle, rendering

MAX_MODES = 30
_draw = np.random.default_rng(0).uniform
_BRAS, _KETS = _draw(0.8, 1.2, (2, MAX_MODES, 2)) * np.exp(1j * _draw(0, 7, (2, MAX_MODES, 2)))
_X, _Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])
# By mode, then by x + 2 z for the operator X^x Z^z.
_PAULI = [
    [complex(bra @ matrix @ ket) for matrix in (np.eye(2), _X, _Z, _X @ _Z)]
    for bra, ket in zip(_BRAS, _KETS, strict=True)
]


@cache
def _states(modes):
    return [reduce(np.kron, side[:modes][::-1]) for side in (_BRAS, _KETS)]


@cache
def _number(monomial):
    scalar = expression_of(monomial)
    values = {symbol: oracle.COUPLINGS[name] for name, symbol in rendering.COUPLINGS.items()}
    values |= {J: oracle.indexed_coupling(int(J.indices[0])) for J in scalar.atoms(sympy.Indexed)}
    return complex(scalar.xreplace({key: sympy.sympify(value) for key, value in values.items()}))


def of_matrix(matrix):
    bra, ket = _states(len(matrix).bit_length() - 1)
    return bra @ matrix @ ket


def dense(operator):
    """A finite operator as the oracle's kind of matrix."""
    operator, matrix = operator.as_matrix(), np.zeros((2**operator.modes,) * 2, complex)
    for monomial, entries in operator.parts.items():
        for key, value in entries.items():
            column, row = divmod(key, len(matrix))
            matrix[row, column] += _number(monomial) * (value / operator.denominator)
    return matrix


@lru_cache(maxsize=1 << 16)
def _of_majoranas(mask, modes):
    """On its own mode a is X and b is X Z. Each later Majorana operator leaves a Z there."""
    value = 1
    for mode in range(modes):
        a, b, later = mask >> 2 * mode & 1, mask >> 2 * mode + 1 & 1, mask >> 2 * mode + 2
        value *= _PAULI[mode][(a ^ b) + 2 * (b ^ later.bit_count() & 1)]
    return value


@lru_cache(maxsize=1 << 16)
def _of_entry(key, modes):
    return math.prod(_BRAS[m, key >> m & 1] * _KETS[m, key >> modes + m & 1] for m in range(modes))


def of_finite(operator):
    of_key = _of_entry if operator.is_matrix else _of_majoranas
    return sum(
        _number(monomial) * (value / operator.denominator) * of_key(key, operator.modes)
        for monomial, terms in operator.parts.items()
        for key, value in terms.items()
    )


class AutomatonReading:
    """The cases of a Question, at given sizes and values of the free indices."""

    def __init__(self, question, width):
        self._cases, self._width = question.cases, width
        self._transfers = {}
        self.has_stand_ins = bool(question._obstacle)

    def at(self, size, indices):
        return sum(
            self._weight(automaton, size, markers)
            for scope, automaton in self._cases
            if len(automaton)
            for markers in _marker_sites(scope, size, indices)
        )

    def _weight(self, automaton, size, markers):
        start, end = (np.zeros(len(automaton), complex) for _ in range(2))
        for vector, side in ((start, automaton.starts), (end, automaton.ends)):
            for monomial, weights in side.items():
                for state, weight in weights.items():
                    vector[state] += _number(monomial) * float(weight)
        for site in range(size):
            here = sum(BIT_OF[marker] for marker, place in markers.items() if place == site + 1)
            start = start @ self._transfer(automaton, site, here)
        return start @ end

    def _transfer(self, automaton, site, markers):
        key = automaton, site, markers
        if key not in self._transfers:
            matrix = self._transfers[key] = np.zeros((len(automaton),) * 2, complex)
            for source, edges in enumerate(automaton.edges):
                for symbol, target, weight in edges:
                    if markers_of(symbol) == markers:
                        matrix[source, target] += float(weight) * _of_letter(
                            symbol, site, self._width
                        )
        return self._transfers[key]


@cache
def _of_letter(symbol, site, width):
    (x, z), value = operator_of(symbol), _number(split_monomial(symbol)[1])
    for flavour in range(width):
        value *= _PAULI[site * width + flavour][(x >> flavour & 1) + 2 * (z >> flavour & 1)]
    return value


def _marker_sites(scope, size, indices):
    """Every way to place the markers so that the indices have these values."""
    markers = list(set().union(*(formula.variables for formula in scope.values())) - {"L"})
    for sites in product(range(1, size + 1), repeat=len(markers)):
        placed = dict(zip(markers, sites, strict=True))
        if all(value_at(x, {**placed, "L": size}) == indices[name] for name, x in scope.items()):
            yield placed
