"""The finite engine against plain matrices, and its witnesses against the engine."""

import random
from functools import reduce
from itertools import product

import numpy as np
import pytest
from sympy import I, Rational, S

from algebra import Boson, Chain, Clock, Fermion, Spin, acomm, comm, dagger, ket, trace
from algebra.finite.evaluate import Evaluator
from algebra.finite.readable import leading_terms
from algebra.scalars.monomials import to_sympy
from algebra.tree.identity import read_identity

CUTOFF = 11  # Only the lowest levels of a boson are compared, and no product reaches this one.
HALF = Rational(1, 2)


def spin(s):
    heights = np.arange(s, -s - 1, -1)
    up = np.diag(np.sqrt((s - heights[1:]) * (s + heights[1:] + 1)), 1)
    x, y, z = (up + up.T) / 2, (up - up.T) / 2j, np.diag(heights)
    pauli = {"X": 2 * x, "Y": 2 * y, "Z": 2 * z} if s == 0.5 else {}
    return {"Sx": x, "Sy": y, "Sz": z, "Sp": up, "Sm": up.T, **pauli}


def clock(d):
    return {"X": np.roll(np.eye(d), 1, 0), "Z": np.diag(np.exp(2j * np.pi * np.arange(d) / d))}


def ladder(name, levels):
    down = np.diag(np.sqrt(np.arange(1, levels)), 1)
    return {name: down, name + "d": down.T, "n": down.T @ down}


MATRICES = {
    Fermion(): ladder("c", 2) | {name: spin(0.5)[name] for name in "XYZ"},
    Boson(): ladder("b", CUTOFF),
    **{Spin(s): spin(s) for s in (0.5, 1, 1.5, 2)},
    **{Clock(d): clock(d) for d in (2, 3, 4, 5)},
}
SITES = [
    (3, [Fermion()]),
    (3, [Spin(HALF)]),
    (3, [Spin(1)]),
    (2, [Spin(1.5)]),
    (2, [Spin(2)]),
    (3, [Clock(3)]),
    (2, [Clock(4)]),
    (2, [Clock(5)]),
    (2, [Boson()]),
    (3, [Spin(HALF), Fermion()]),
    (2, [Fermion(), Clock(2), Fermion()]),
    (2, [Spin(1), Fermion(), Spin(HALF)]),
    (2, [Boson(), Fermion()]),
    (2, [Spin(HALF), Boson()]),
]


class Plain:
    """Random expressions, each with its matrix. Mode 0 is the first Kronecker factor."""

    def __init__(self, size, kinds, seed):
        self.size, self.kinds, self.random = size, kinds, random.Random(seed)
        self.chain = Chain("periodic", site={f"m{k}": kind for k, kind in enumerate(kinds)})
        self.modes = kinds * size
        self.counts = [kind.dimension or CUTOFF for kind in self.modes]
        self.states = list(product(*map(range, self.counts)))
        self.low = list(product(*(range(kind.dimension or 3) for kind in self.modes)))
        self.index = {levels: k for k, levels in enumerate(self.states)}

    def local(self):
        mode = self.random.randrange(len(self.modes))
        kind, (site, flavour) = self.modes[mode], divmod(mode, len(self.kinds))
        name, matrix = self.random.choice(list(MATRICES[kind].items()))
        operator = getattr(self.chain, name)(site + 1, f"m{flavour}")
        if isinstance(kind, Spin | Clock) and self.random.random() < 0.15:
            matrix = np.reshape(self.random.choices([0, 0, 1, -2], k=matrix.size), matrix.shape)
            operator = self.chain.op(matrix, site + 1, f"m{flavour}")
        factors = [np.eye(count) for count in self.counts]
        for earlier in range(mode if name in ("c", "cd") else 0):
            if self.modes[earlier] == Fermion():
                factors[earlier] = np.diag([1, -1])
        factors[mode] = matrix
        return operator, reduce(np.kron, factors)

    def translation(self):
        matrix, width = np.zeros((len(self.states),) * 2), len(self.kinds)
        for levels in self.states:
            fermions = [m * (k == Fermion()) for m, k in zip(levels, self.modes, strict=True)]
            image = self.index[levels[-width:] + levels[:-width]]
            matrix[image, self.index[levels]] = (-1) ** (
                sum(fermions[-width:]) * sum(fermions[:-width])
            )
        return self.chain.T, matrix

    def unit(self):
        row, column = self.random.choices(self.low, k=2)
        matrix = np.zeros((len(self.states),) * 2)
        matrix[self.index[row], self.index[column]] = 1
        return ket("".join(map(str, row))) * dagger(ket("".join(map(str, column)))), matrix

    def expression(self, depth, leaves):
        if not depth:
            return self.random.choice(leaves)()
        (a, x), (b, y) = (self.expression(depth - 1, leaves) for _ in range(2))
        return self.random.choice(
            [
                lambda: (a + b, x + y),
                lambda: (a + I * b / 3, x + 1j * y / 3),
                lambda: (a * b, x @ y),
                lambda: (dagger(a) * b + 1, x.conj().T @ y + np.eye(len(x))),
                lambda: (comm(a, b), x @ y - y @ x),
                lambda: (acomm(a, b), x @ y + y @ x),
            ]
        )()

    def value(self, expression):
        return Evaluator(self.size, self.kinds).at(read_identity(expression).difference, {})

    def columns(self, operator):
        matrix = np.zeros((len(self.states), len(self.low)), complex)
        numbers = {}
        for column, image in enumerate(operator.columns(self.low)):
            for levels, weight in image.items():
                key = frozenset(weight.items())
                if key not in numbers:
                    numbers[key] = complex(to_sympy(weight))
                matrix[self.index[levels], column] = numbers[key]
        return matrix


def cases(size, kinds):
    for seed in range(6):
        plain = Plain(size, kinds, seed)
        leaves = [plain.local] * 4 + [plain.translation, plain.unit][: seed % 3]
        yield plain, *plain.expression(3, leaves)


@pytest.mark.parametrize(("size", "kinds"), SITES, ids=str)
def test_random_expressions_have_the_right_matrix_and_trace(size, kinds):
    for plain, expression, matrix in cases(size, kinds):
        expected = matrix[:, [plain.index[levels] for levels in plain.low]]
        assert np.allclose(plain.columns(plain.value(expression)), expected), expression
        if Boson() not in kinds and not expression.is_number:
            found = to_sympy(plain.value(trace(expression)).coefficient(0))
            assert np.isclose(complex(found), matrix.trace()), expression


@pytest.mark.parametrize(("size", "kinds"), SITES, ids=str)
def test_a_witness_is_a_true_part_of_the_difference(size, kinds):
    for plain, expression, _ in cases(size, kinds):
        anchor = plain.local()[0]  # It tells an expression of kets alone what the sites hold.
        operator, identity = plain.value(expression), read_identity(expression + anchor, anchor)
        piece, omitted = leading_terms(operator, identity, 3)
        rest = plain.value(expression - piece)
        assert leading_terms(rest, identity, 0) == (S.Zero, omitted), expression
        assert bool(rest.support()) == bool(omitted)
        assert (piece != 0) == bool(operator.support())
