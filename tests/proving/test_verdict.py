import pytest
from notation import N, T, X, Y, Z, c, cd, hop, i, j, ladder, n
from sympy import I, Product, Sum, Symbol, latex

from algebra import L, Sizes, acomm, comm, dagger, ket, prove

g = Symbol("g")


@pytest.mark.parametrize(
    ("lhs", "sizes", "text"),
    [
        (acomm(c(i), cd(j)), None, "L = 1, i = 1, j = 1: lhs - rhs = 1"),
        (
            comm(hop, n(1)),
            Sizes(3),
            "L = 3: lhs - rhs = -cd(1)*c(2) + cd(2)*c(1) + cd(3)*c(1) + ... (1 more term)",
        ),
        (g * X(1) * Y(1) * X(2), Sizes(2), "L = 2: lhs - rhs = I*g*Z(1)*X(2)"),
        (ladder.n(1, "down"), None, "L = 1: lhs - rhs = n(1, 'down')"),
        (cd(2) * ket("10"), Sizes(3), "L = 3: lhs - rhs = -ket('111')"),
        (dagger(ket("10")), Sizes(2), "L = 2: lhs - rhs = dagger(ket('10'))"),
    ],
)
def test_the_witness_is_in_the_users_operators(lhs, sizes, text):
    assert str(prove(lhs, 0, sizes).witness) == text


@pytest.mark.parametrize("lhs", [cd(1) * c(2) * n(3), I * Y(1) * Z(3) + X(2), c(1) * ket("1")])
def test_a_short_witness_is_the_whole_difference(lhs):
    witness = prove(lhs, 0, Sizes(3)).witness
    assert witness.omitted == 0
    assert prove(lhs, witness.piece, sizes=[3])


def test_the_witness_of_a_translation_shows_matrix_elements():
    witness = prove(T, 1).witness
    assert (witness.size, witness.omitted) == (2, 2)
    assert witness.piece.has(ket("01") * dagger(ket("10")))


def test_a_long_product_is_not_multiplied_out():
    witness = prove(Product(c(j) + cd(j), (j, 1, L)), 0, Sizes(40)).witness
    assert (len(witness.piece.args), witness.omitted) == (40, 0)


def test_text_and_latex():
    proved = prove(comm(n(i), c(j)) / g, 0, Sizes(2, 2), i < j)
    assert str(proved) == "proved for L = 2, 4, 6, ..., where i < j, provided g != 0"
    assert "confirmed by the finite engine at L = 2, 4." in proved.method
    assert latex(proved).endswith(r"\text{proved for } L = 2, 4, 6, \ldots,\ i < j,\ g \neq 0")
    checked = prove(comm(N, Sum(n(j), (j, 1, L // 2))), check_sizes=[2, 5])
    assert str(checked).startswith(
        "checked at L = 2, 5 only: the sum from 1 to floor(L/2) has no automaton"
    )
    assert "checked only at } L = 2, 5" in checked._repr_latex_()
    assert "proved" not in checked.method
    refuted = prove(c(i), 0)
    assert latex(refuted) == r"c_{i} \neq 0 \qquad \text{refuted at } L = 1,\ i = 1"
    assert refuted.method.endswith("confirmed by the finite engine.")
