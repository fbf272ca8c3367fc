from functools import reduce

import numpy as np
import pytest
from sympy import I, Matrix, Rational, Sum, Symbol, cos, exp, pi, sin, sqrt

from algebra import (
    Chain,
    InputError,
    L,
    LimitError,
    dagger,
    exact_matrix,
    indices,
    ket,
    sparse_matrix,
)

ring = Chain("periodic")
c, cd, n = ring.c, ring.cd, ring.n
(j,) = indices("j")


def dense(expression, size):
    return sparse_matrix(expression, size).toarray()


def lowering(mode, modes):
    factors = [np.diag([1, -1])] * mode + [np.array([[0, 1], [0, 0]])]
    return reduce(np.kron, factors + [np.eye(2)] * (modes - mode - 1))


@pytest.mark.parametrize("site", [1, 2, 3])
def test_site_one_is_the_most_significant_bit(site):
    assert (dense(c(site), 3) == lowering(site - 1, 3)).all()


def test_flavours_are_ordered_within_a_site():
    ladder = Chain("open", flavours=("up", "down"))
    assert (dense(ladder.c(1, "down"), 2) == lowering(1, 4)).all()
    assert (dense(ladder.c(2, "up"), 2) == lowering(2, 4)).all()


def test_only_complex_operators_get_complex_entries():
    assert (dense(ring.Y(1), 1) == [[0, -1j], [1j, 0]]).all()
    assert sparse_matrix(ring.Y(1) * ring.Y(2), 2).dtype == float


def test_translation_moves_a_fermion_on():
    T = dense(ring.T, 4)
    assert (T @ dense(c(4), 4) @ T.T == dense(c(1), 4)).all()


def test_kets_are_columns_and_bras_are_rows():
    column = np.eye(8)[:, [0b110]]
    assert np.array_equal(dense(ket("110"), 3), column)
    assert np.array_equal(dense(dagger(ket("110")), 3), column.T)
    assert np.array_equal(dense(cd(1) * cd(2) * ket("0"), 3), column)


def test_scalars_are_multiples_of_the_identity():
    assert (dense(L / 2, 3) == 1.5 * np.eye(8)).all()
    assert sparse_matrix(0, 2).shape == (4, 4)
    assert exact_matrix(0, 2).is_zero_matrix


def test_a_hidden_zero_is_not_stored():
    t = Symbol("t")
    assert sparse_matrix((cos(t) ** 2 + sin(t) ** 2 - 1) * c(1) + n(2), 2).nnz == 2


def test_entries_are_summed_before_they_are_rounded():
    assert dense(2**80 * n(1) + 3 - 2**80 * n(2), 2)[3, 3] == 3
    assert dense((sqrt(10**40 + 1) - 10**20) * n(1), 1)[1, 1] == pytest.approx(5e-21, abs=0)


def test_transcendental_numbers_are_welcome():
    assert dense(exp(I) * pi * n(1), 1)[1, 1] == pytest.approx(np.exp(1j) * np.pi)


def test_exact_entries():
    matrix = exact_matrix(sqrt(2) * c(1) - I * cd(1) + n(1) / 3, 1)
    assert matrix.to_Matrix() == Matrix([[0, sqrt(2)], [-I, Rational(1, 3)]])


@pytest.mark.parametrize(
    ("expression", "size", "message"),
    [
        (Symbol("g") * n(1), 2, "symbolic matrix element g; give each coupling a value"),
        (n(j), 2, "the index j is free"),
        (n(1), 0, "the size must be a positive integer"),
        (n(1), 2.5, "the size must be a positive integer"),
        ("n(1)", 2, "expected an operator"),
        (10**400 * n(1), 1, "too large for a float; use exact_matrix"),
    ],
)
def test_bad_input(expression, size, message):
    with pytest.raises(InputError, match=message):
        sparse_matrix(expression, size)


@pytest.mark.parametrize("size", [40, 10**12])
def test_a_huge_matrix_is_refused(size):
    with pytest.raises(LimitError, match=r"a matrix in .* dimensions passes the limit terms="):
        sparse_matrix(Sum(n(j), (j, 1, L)), size)
