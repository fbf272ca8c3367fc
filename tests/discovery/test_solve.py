import pytest
from notation import N, X, Y, Z, c, cd, every, hop, i, j, line, n
from sympy import I, IndexedBase, Rational, Sum, Symbol, conjugate, cos, exp, re, sqrt, symbols

from algebra import InputError, L, Sizes, UndecidedError, comm, dagger, prove, solve_for, trace

a, b, d, g = symbols("a b d g")
x, y, t = symbols("x y t", real=True)


@pytest.mark.parametrize(
    ("lhs", "rhs", "unknowns", "expected"),
    [
        (every(Z(j)), a * L + b * N, [a, b], [{a: 1, b: -2}]),
        (every(Z(j)), a + b * N, [a, b], []),
        ((a + b) * N, d * N, [a, b, d], [{a: d - b}]),
        ((a + b) * N, d * N, [d, a, b], [{d: a + b}]),
        (comm(a * N, hop), 0, a, [{}]),
        (a * g * N, cos(t) * N, a, [{a: cos(t) / g}]),
        (a * n(1) + b * X(1), sqrt(1 + t**2) * n(1), {a, b}, [{a: sqrt(1 + t**2), b: 0}]),
        (a * n(1) + b * n(j), n(1), (a, b), [{a: 1, b: 0}]),
        (trace(N**2), 2**L * (a * L + b * L**2), [a, b], [dict.fromkeys((a, b), Rational(1, 4))]),
    ],
    ids=range(9),
)
def test_linear(lhs, rhs, unknowns, expected):
    assert solve_for(lhs, rhs, unknowns) == expected


def test_short_chains_alone_do_not_settle_the_answer():
    late = (L - 1) * (L - 2) * (L - 3) * (L - 4) * (L - 5) * (L - 6) * (L - 7) * (L - 8) * (L - 9)
    assert solve_for(a * N + b * late * N, N, [a, b]) == [{a: 1, b: 0}]


def test_the_answer_depends_on_the_sizes():
    assert solve_for((-1) ** L * N, a * N, a) == []
    assert solve_for((-1) ** L * N, a * N, a, sizes=Sizes(3, 2)) == [{a: -1}]


def test_where():
    H = Sum(line.cd(j) * line.c(j + 1), (j, 1, L - 1))
    assert solve_for(comm(line.c(i), H), a * line.c(i + 1), a, where=i < L) == [{a: 1}]


def test_the_third_charge_of_the_xxz_chain():
    H = every(X(j) * X(j + 1) + Y(j) * Y(j + 1) + g * Z(j) * Z(j + 1))

    def twist(first, second):
        return X(first) * Y(second) - Y(first) * X(second)

    left, right = Z(j - 1) * twist(j, j + 1), twist(j - 1, j) * Z(j + 1)
    ansatz = every(Z(j) * twist(j - 1, j + 1) + a * left + b * right)
    assert solve_for(comm(H, ansatz), 0, [a, b], Sizes(4)) == [{a: -g, b: -g}]


def test_indexed_unknowns():
    A = IndexedBase("A")
    assert solve_for(A[0] + A[1] * n(1), Z(1), [A[0], A[1]]) == [{A[0]: 1, A[1]: -2}]


@pytest.mark.parametrize(
    ("lhs", "rhs", "unknowns", "expected"),
    [
        (a * b * N, 0, [a, b], [{a: 0}, {b: 0}]),
        (a * b * N, N, [a, b], [{a: 1 / b}]),
        (a * b * n(1) + a * d * X(1), 0, [a, b, d], [{a: 0}, {b: 0, d: 0}]),
        (a * b * N, d * g * N, [a, b, d, g], [{a: d * g / b}, {b: 0, d: 0}, {b: 0, g: 0}]),
        ((a * X(1) + b * Z(1)) ** 2, 1, [a, b], [{a: s * sqrt(1 - b**2)} for s in (1, -1)]),
        (a**2 * N, g * N, a, [{a: sqrt(g)}, {a: -sqrt(g)}]),
        (N / a, a * N / 4, a, [{a: 2}, {a: -2}]),
        ((a**2 - 1) / (a - 1) * N, 0, a, [{a: -1}]),
        (a**L, (-1) ** L, a, [{a: -1}]),
        (
            (a + b * n(1)) ** 2,
            a + b * n(1),
            [a, b],
            [{a: 0, b: 0}, {a: 0, b: 1}, {a: 1, b: 0}, {a: 1, b: -1}],
        ),
    ],
    ids=range(10),
)
def test_every_branch_of_a_nonlinear_problem(lhs, rhs, unknowns, expected):
    found = solve_for(lhs, rhs, unknowns)
    assert len(found) == len(expected)
    assert all(solution in found for solution in expected)


def test_the_plane_waves_that_fit_every_even_ring():
    wave = every(a**j * cd(j))
    found = solve_for(comm(hop, wave), b * wave, [a, b], Sizes(2, 2))
    assert found == [{a: 0}, {a: -1, b: -2}, {a: 1, b: 2}]


@pytest.mark.parametrize(
    ("lhs", "rhs", "unknowns", "expected"),
    [
        (dagger(a * c(1)) + b * c(1), (1 + I) * cd(1) + g * c(1), [a, b], [{a: 1 - I, b: g}]),
        (dagger(a * c(1)), g * cd(1), [a], [{a: conjugate(g)}]),
        (dagger(a * c(1)), b * cd(1), [b, a], [{b: conjugate(a)}]),
        (dagger(a * N), a * N, [a], [{a: re(a)}]),
        (dagger(a * N) + a * N, I * N, [a], []),
        (dagger(a * c(1)) * a * c(1), -n(1) + (a - conjugate(a)) * X(1), [a], []),
        ((x + I * y) * N, (1 + 2 * I) * N, [x, y], [{x: 1, y: 2}]),
        (x**2 * N, -N, [x], []),
    ],
    ids=range(8),
)
def test_complex_and_real_unknowns(lhs, rhs, unknowns, expected):
    assert solve_for(lhs, rhs, unknowns) == expected
    assert all(prove(lhs.subs(s), rhs.subs(s)).status == "proved" for s in expected)


def test_a_declared_sign_chooses_the_root():
    p = Symbol("p", positive=True)
    assert solve_for(p**2 * N, 2 * N, p) == [{p: sqrt(2)}]


@pytest.mark.parametrize(
    ("lhs", "rhs", "unknown", "message"),
    [
        (exp(I * x) * N, N, x, "not a polynomial in the unknowns; give that function a symbol"),
        (a**5 * N, (a + 1) * N, a, r"a\*\*5 - a - 1 = 0, which has no solution in simple radicals"),
        (dagger(a * c(1)) * a * c(1), n(1), a, "not always real; declare the unknowns real"),
        (a * every(n(j) * n(2 * j)), every(n(j) * n(2 * j)), a, "cannot be proved: .* distances"),
    ],
    ids=range(4),
)
def test_what_cannot_be_solved_or_proved_is_refused(lhs, rhs, unknown, message):
    with pytest.raises(UndecidedError, match=message):
        solve_for(lhs, rhs, unknown)


@pytest.mark.parametrize(
    ("unknowns", "sizes", "message"),
    [
        ([], None, "there are no unknowns"),
        ("a", None, "must be a sympy Symbol, not 'a'"),
        ([2 * a], None, "must be a sympy Symbol"),
        ([L], None, "L cannot be an unknown"),
        ([j], None, "j cannot be an unknown"),
        ([Symbol("a", real=True)], None, "the unknown a is on neither side"),
        ([a], range(2, 6), "sizes must be a family"),
    ],
)
def test_bad_input(unknowns, sizes, message):
    with pytest.raises(InputError, match=message):
        solve_for(a * n(j), L * n(j), unknowns, sizes)
