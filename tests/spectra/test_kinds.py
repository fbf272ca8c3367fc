"""Every kind of site, against plain numpy matrices and known spectra."""

import random
from collections import Counter
from functools import reduce
from itertools import combinations_with_replacement, product
from math import comb

import numpy as np
import pytest
from sympy import I, IndexedBase, Matrix, Product, Rational, Sum, Symbol, cos, exp, pi, sqrt

from algebra import (
    Boson,
    Chain,
    Clock,
    Fermion,
    InputError,
    L,
    LimitError,
    Spin,
    dagger,
    exact_matrix,
    indices,
    ket,
    limits,
    matrix_product,
    mps,
    sparse_matrix,
    spectrum,
)

(j,) = indices("j")
HALF = Rational(1, 2)
one, bosons = Chain("periodic", site=Spin(1)), Chain("periodic", site=Boson())
b, bd, n = bosons.b, bosons.bd, bosons.n
N = Sum(n(j), (j, 1, L))
HOP = Sum(bd(j) * b(j + 1) + bd(j + 1) * b(j), (j, 1, L))
HUBBARD = -HOP + Sum(n(j) * (n(j) - 1), (j, 1, L))
AKLT_STATE = [
    Matrix([[0, sqrt(2)], [0, 0]]),
    Matrix([[-1, 0], [0, 1]]),
    Matrix([[0, 0], [-sqrt(2), 0]]),
]


def spin(s):
    heights = np.arange(s, -s - 1, -1)
    up = np.diag(np.sqrt(s * (s + 1) - heights[1:] * (heights[1:] + 1)), 1)
    return {
        "Sp": up,
        "Sm": up.T,
        "Sz": np.diag(heights),
        "Sx": (up + up.T) / 2,
        "Sy": (up - up.T) / 2j,
    }


def clock(d):
    return {"X": np.roll(np.eye(d), 1, 0), "Z": np.diag(np.exp(2j * np.pi * np.arange(d) / d))}


def ladder(levels, names):
    down = np.diag(np.sqrt(np.arange(1, levels)), 1)
    return dict(zip(names, (down, down.T, down.T @ down), strict=True))


PLAIN = {
    Fermion(): ladder(2, ("c", "cd", "n")),
    Boson(): ladder(4, ("b", "bd", "n")),
    **{Spin(s): spin(s) for s in (0.5, 1, 1.5)},
    **{Clock(d): clock(d) for d in (2, 3, 4)},
}


def count_of(kind):
    return len(next(iter(PLAIN[kind].values())))


def plain(modes, mode, name):
    factors = [np.eye(count_of(kind)) for kind in modes]
    for earlier in range(mode):
        if name in ("c", "cd") and modes[earlier] == Fermion():
            factors[earlier] = np.diag([1, -1])
    factors[mode] = PLAIN[modes[mode]][name]
    return reduce(np.kron, factors)


def dense(expression, size, sector=None):
    return sparse_matrix(expression, size, sector=sector).toarray()


def repeated(levels):
    return np.repeat([float(x.energy) for x in levels], [x.degeneracy for x in levels])


def dot(chain, a, b, *flavour):
    return sum(S(a, *flavour) * S(b, *flavour) for S in (chain.Sx, chain.Sy, chain.Sz))


def aklt(chain, last):
    bond = dot(chain, j, j + 1)
    return Sum(bond / 2 + bond**2 / 6 + Rational(1, 3), (j, 1, last))


def random_model(choose, kinds, size):
    """A chain, an operator that keeps the number of bosons, and its plain matrix."""
    chain = Chain("periodic", site=dict(zip("abc", kinds, strict=False)))
    modes, ours, theirs = kinds * size, 0, 0
    for _ in range(4):
        factors = []
        for mode in choose.choices(range(len(modes)), k=choose.randint(1, 3)):
            if modes[mode] == Boson():
                other = choose.choice([m for m, kind in enumerate(modes) if kind == Boson()])
                factors += [(mode, "bd"), (other, "b")]
            else:
                factors.append((mode, choose.choice(list(PLAIN[modes[mode]]))))
        term = choose.choice([1, -HALF, I])
        matrix = complex(term) * reduce(np.matmul, (plain(modes, *factor) for factor in factors))
        for mode, name in factors:
            term *= getattr(chain, name)(mode // len(kinds) + 1, "abc"[mode % len(kinds)])
        ours, theirs = ours + term, theirs + matrix
    return chain, ours, theirs


@pytest.mark.parametrize("seed", range(24))
def test_random_operators_agree_with_plain_matrices(seed):
    choose = random.Random(seed)
    kinds = [list(PLAIN)[seed % len(PLAIN)], choose.choice([Fermion(), Boson(), *PLAIN])]
    kinds = kinds[: 1 + (seed >= len(PLAIN))]
    size = 4 - len(kinds)
    chain, ours, theirs = random_model(choose, kinds, size)
    numbers = [chain.n(j, f) for f, kind in zip("ab", kinds, strict=False) if kind == Boson()]
    sector = {Sum(sum(numbers), (j, 1, L)): 3} if numbers else None
    modes = kinds * size
    states = np.array(list(product(*(range(count_of(kind)) for kind in modes))))
    kept = states[:, [kind == Boson() for kind in modes]].sum(axis=1) == 3 * bool(numbers)
    theirs = theirs[kept][:, kept]
    np.testing.assert_allclose(dense(ours, size, sector), theirs, atol=1e-11)
    levels = spectrum(ours + dagger(ours), size, sector)
    expected = np.linalg.eigvalsh(theirs + theirs.conj().T)
    np.testing.assert_allclose(repeated(levels), expected, atol=1e-10)


def test_a_state_is_indexed_by_its_levels():
    assert dense(one.Sz(1) * ket("201"), 3)[:, 0].tolist() == (-np.eye(27)[2 * 9 + 1]).tolist()
    assert dense(dagger(ket("12")), 2).tolist() == [np.eye(9)[5].tolist()]
    assert dense(n(1), 3, {N: 2}).diagonal().tolist() == [0, 0, 0, 1, 1, 2]
    assert exact_matrix(bd(1) * ket("1"), 2, sector={N: 3}).to_Matrix() == Matrix(
        [0, 0, sqrt(2), 0]
    )
    assert dense(dagger(ket("12")), 2, {N: 3}).tolist() == [[0, 1, 0, 0]]


def test_translation_on_every_kind():
    mixed = Chain("periodic", site={"S": Spin(1), "f": Fermion(), "b": Boson()})
    sector = {Sum(mixed.n(j, "b"), (j, 1, L)): 1}
    T = dense(mixed.T, 3, sector)
    assert (dense(mixed.T + dagger(mixed.T), 3, sector) == T + T.T).all()
    for at in (lambda k: mixed.Sx(k) * mixed.c(k), lambda k: mixed.bd(k) * mixed.b(k + 1)):
        assert (T @ dense(at(3), 3, sector) @ T.T == dense(at(1), 3, sector)).all()


def test_a_matrix_product_state():
    tables = [np.array(table, dtype=float) for table in AKLT_STATE]
    amplitudes = [np.trace(x @ y @ z) for x, y, z in product(tables, repeat=3)]
    np.testing.assert_allclose(dense(one.T * mps(AKLT_STATE), 3)[:, 0], amplitudes, atol=1e-12)
    assert exact_matrix(aklt(one, L) * mps(AKLT_STATE), 4).is_zero_matrix


def test_a_transfer_matrix():
    lax = Matrix([[2 + one.Sz(j), one.Sm(j)], [one.Sp(j), 2 - one.Sz(j)]])
    S = PLAIN[Spin(1)]
    table = [[2 * np.eye(3) + S["Sz"], S["Sm"]], [S["Sp"], 2 * np.eye(3) - S["Sz"]]]
    paths = product(range(2), repeat=3)
    expected = sum(np.kron(np.kron(table[x][y], table[y][z]), table[z][x]) for x, y, z in paths)
    np.testing.assert_allclose(dense(matrix_product(lax, (j, 1, L)).trace(), 3), expected)


def test_a_product_along_the_chain_keeps_its_order():
    S = [
        plain([Spin(1)] * 3, site, "Sp") + plain([Spin(1)] * 3, (site + 1) % 3, "Sz")
        for site in range(3)
    ]
    ours = Product(one.Sp(j) + one.Sz(j + 1), (j, 1, L))
    np.testing.assert_allclose(dense(ours, 3), S[0] @ S[1] @ S[2], atol=1e-12)
    np.testing.assert_allclose(dense(dagger(ours), 3), (S[0] @ S[1] @ S[2]).T, atol=1e-12)


def test_aklt_has_one_ground_state_on_a_ring_and_four_on_a_line():
    assert spectrum(aklt(one, L), 4)[:2] == [(0, 1), (Rational(1, 3), 3)]
    assert spectrum(aklt(Chain("open", site=Spin(1)), L - 1), 5)[0] == (0, 4)


@pytest.mark.parametrize("s", [HALF, 1, 3 * HALF, 2])
def test_a_ring_of_four_spins_is_solved_by_adding_them(s):
    expected = Counter()
    for left, right in product(range(int(2 * s) + 1), repeat=2):
        for total in range(abs(left - right), left + right + 1):
            energy = (total * (total + 1) - left * (left + 1) - right * (right + 1)) // 2
            expected[energy] += 2 * total + 1
    assert dict(spectrum(Sum(dot(Chain(site=Spin(s)), j, j + 1), (j, 1, L)), 4)) == expected


def test_the_potts_chain():
    potts = Chain("periodic", site=Clock(3))
    bonds, field = Sum(potts.Z(j) * dagger(potts.Z(j + 1)), (j, 1, L)), Sum(potts.X(j), (j, 1, L))
    assert spectrum(-bonds - dagger(bonds), 3) == [(-6, 3), (0, 18), (3, 6)]
    critical = -bonds - field - dagger(bonds + field)
    # On two sites, "equal" and "different" span [[-4, -2 sqrt(2)], [-2 sqrt(2), 0]].
    assert spectrum(critical, 2)[0] == (-2 - 2 * sqrt(3), 1)
    expected = np.linalg.eigvalsh(dense(critical, 5))
    np.testing.assert_allclose(repeated(spectrum(critical, 5)), expected, atol=1e-10)


def test_free_bosons_have_the_sums_of_their_modes_as_levels():
    modes = [2 * cos(2 * pi * k / 6) for k in range(6)]
    expected = Counter(map(sum, combinations_with_replacement(modes, 4)))
    assert dict(spectrum(HOP, 6, sector={N: 4})) == expected


def test_bose_hubbard():
    assert spectrum(HUBBARD, 2, {N: 2}) == [(1 - sqrt(17), 1), (2, 1), (1 + sqrt(17), 1)]
    for size, number in (5, 5), (2, 30):  # With its square roots, the field would be far too large.
        expected = np.linalg.eigvalsh(dense(HUBBARD, size, {N: number}))
        np.testing.assert_allclose(repeated(spectrum(HUBBARD, size, {N: number})), expected)


def test_the_kondo_lattice():
    kondo = Chain("periodic", site={"up": Fermion(), "down": Fermion(), "S": Spin(HALF)})
    c, cd, n = kondo.c, kondo.cd, kondo.n
    flip = kondo.Sp(j) * cd(j, "down") * c(j, "up")
    exchange = Sum(flip + dagger(flip) + kondo.Sz(j) * (n(j, "up") - n(j, "down")), (j, 1, L)) / 2
    assert spectrum(exchange, 1) == [(-Rational(3, 4), 1), (0, 4), (Rational(1, 4), 3)]
    hop = Sum(sum(cd(j, s) * c(j + 1, s) for s in ("up", "down")), (j, 1, L))
    H, filling = exchange - hop - dagger(hop), {Sum(n(j, "up") + n(j, "down"), (j, 1, L)): 1}
    # One electron on L sites: the ground state has the total spin (L - 1) / 2.
    assert spectrum(H, 4, filling)[0].degeneracy == 4
    np.testing.assert_allclose(
        repeated(spectrum(H, 3)), np.linalg.eigvalsh(dense(H, 3)), atol=1e-10
    )


def test_a_number_that_bosons_share_with_a_spin():
    cavity = Chain("open", site={"a": Boson(), "S": Spin(HALF)})
    H = cavity.bd(1) * cavity.Sm(1) + cavity.b(1) * cavity.Sp(1)
    assert spectrum(H, 1, {cavity.n(1) + cavity.Sz(1): 4.5}) == [(-sqrt(5), 1), (sqrt(5), 1)]


def test_one_label_bounds_the_bosons_of_another():
    pair = Chain("open", flavours=("a", "b"), site=Boson())
    A, B = (Sum(pair.n(j, flavour), (j, 1, L)) for flavour in "ab")
    assert spectrum(B, 3, {A - B: -1, -A: -2}) == [(3, comb(4, 2) * comb(5, 3))]
    with pytest.raises(InputError, match="bosons on site 1 in flavour number 2"):
        spectrum(B, 3, {A: 2})


def test_several_values_and_labels_that_are_no_sums():
    assert spectrum(N, 2, {N: [0, 2]}) == [(0, 1), (2, 3)]
    assert spectrum(N, 3, {N: range(4), n(1) * n(2): 1}) == [(2, 1), (3, 1)]


def test_a_small_sector_of_a_long_chain():
    ring = Chain("periodic")
    hop, number = Sum(ring.cd(j) * ring.c(j + 1), (j, 1, L)), Sum(ring.n(j), (j, 1, L))
    assert (dense(hop, 70, {number: 1}) == np.roll(np.eye(70), 1, 0)).all()
    assert (dense(dagger(ring.T), 70, {number: 1}) == np.roll(np.eye(70), 1, 0)).all()
    assert spectrum(HOP, 48, {N: 1})[0] == (-2, 1)


def test_couplings_by_site():
    J = IndexedBase("J", real=True)
    H = Sum(J[j] * one.Sz(j), (j, 1, L))
    assert exact_matrix(H, 2).to_Matrix()[2, 2] == J[1] - J[2]
    for function in (sparse_matrix, spectrum):
        with pytest.raises(InputError, match=r"element .*J\[\d\].*as with .replace\(J\[j\], 1 / j"):
            function(H, 2)
    assert spectrum(H.replace(J[j], 1 / j), 2)[0] == (-3 * HALF, 1)


@pytest.mark.parametrize("function", [sparse_matrix, exact_matrix, spectrum])
def test_a_symbolic_spin_needs_a_value(function):
    s = Symbol("s")
    H = Chain(site=Spin(s)).Sz(1)
    with pytest.raises(InputError, match=r"Spin\(s\) has no matrices; give its symbol a value"):
        function(H, 2)
    assert dense(H.subs(s, 1), 1).diagonal().tolist() == [1, 0, -1]


@pytest.mark.parametrize("function", [sparse_matrix, exact_matrix, spectrum])
@pytest.mark.parametrize(
    ("operator", "sector", "message"),
    [
        (HOP, None, r"never truncated; fix their number with sector=\{N: 3\}"),
        (HOP, {n(1): 1}, "nothing bounds the number of bosons on site 2"),
        (HOP, {n(1) - n(2): 0}, "nothing bounds"),
        (b(1) + bd(1), {N: 1}, r"does not keep the sector .* = 1 at L = 2: it reaches \|\d\d>"),
        (b(1) + bd(1), {N: range(12)}, r"in range\(0, 12\) at L = 2: it reaches \|1,11>"),
        (HOP, {N: -1}, "no state at L = 2 has"),
        (HOP, {N: HALF}, "no state at L = 2 has"),
        (HOP, {N: sqrt(2)}, "no state at L = 2 has"),
        (HOP, {N: []}, "gives no value"),
        (HOP, 3, "a sector maps labels to values"),
    ],
)
def test_bosons_are_never_truncated(function, operator, sector, message):
    with pytest.raises(InputError, match=message):
        function(operator, 2, sector=sector)


@pytest.mark.parametrize("state", [ket("1") + ket("2"), dagger(ket("1") + ket("2"))])
def test_a_state_must_lie_in_the_sector(state):
    with pytest.raises(InputError, match=r"does not lie in the sector .* reaches \|22>"):
        sparse_matrix(state, 2, sector={N: 2})


def test_the_limit_counts_dimensions():
    Sz = Sum(one.Sz(j), (j, 1, L))
    with pytest.raises(LimitError, match="in 19683 dimensions passes the limit dimension=16384"):
        spectrum(Sz, 9)
    assert spectrum(Sz, 9, {Sz: 0}) == [(0, 3139)]
    with pytest.raises(LimitError, match=f"in {comb(39, 20)} dimensions"):
        spectrum(HOP, 20, {N: 20})
    with pytest.raises(LimitError, match="counting the states of the sector passes the limit"):
        spectrum(HOP, 3, {N: 10**30})
    with limits(modes=3), pytest.raises(LimitError, match=r"9 dimensions .* dimension=8"):
        spectrum(Sz, 2)
    with limits(dimension=9):
        assert len(spectrum(Sz, 2)) == 5


def test_modes_stand_for_a_dimension():
    with limits(modes=16) as wider:
        assert (wider.modes, wider.dimension) == (16, 2**16)
    with pytest.raises(InputError, match="give only one of them"), limits(modes=3, dimension=9):
        pass


def test_exponentials_of_bosons():
    parity = exp(I * pi * n(1))
    assert dense(parity, 2, {N: 2}).diagonal().tolist() == [1, -1, 1]
    assert spectrum(n(1), 2, {N: 3, parity: -1}) == [(1, 1), (3, 1)]
    with pytest.raises(InputError, match="nothing bounds the number of bosons"):
        spectrum(n(1), 1, {2 ** n(1): 2})
