import random

import pytest
from sympy import Mul, Product, Sum, Symbol

from algebra import Chain, InputError, L, indices, to_fermion_operator, to_qubit_operator
from algebra.finite.evaluate import operator_at
from algebra.finite.readable import words
from algebra.interop.products import fermion_words

j, k = indices("j k")
ring = Chain("periodic")


@pytest.mark.parametrize("seed", range(30))
def test_long_products_agree_with_the_finite_engine(seed):
    choose = random.Random(seed)
    chain = Chain(choose.choice(["periodic", "antiperiodic", "particle-hole"]))
    kinds = [chain.c, chain.cd, chain.n]
    letters = [choose.choice(kinds)(j + shift) for shift in choose.sample(range(7), 7)]
    letters.insert(choose.randrange(7), chain.X(2) + Symbol("g") * chain.c(j))
    string = Product(j * choose.choice(kinds)(k), (k, j, L - 1))
    expression = Sum(Mul(*letters) + string * chain.cd(3), (j, 1, L))
    assert fermion_words(expression, 6) == words(operator_at(expression, 6), "fermions")


def test_a_long_product_is_one_term():
    pytest.importorskip("openfermion")
    creators = Mul(*(ring.cd(site) for site in range(40, 0, -1)))
    term = tuple((mode, 1) for mode in range(39, -1, -1))
    assert to_fermion_operator(creators, 40).terms == {term: 1}
    assert len(to_fermion_operator(Product(ring.n(j), (j, 1, L)), 30).terms) == 1
    with pytest.raises(InputError, match="is not an integer at L = 5"):
        to_fermion_operator(Product(ring.n(j), (j, 1, L / 2)), 5)


@pytest.mark.parametrize(
    ("convert", "operator"), [(to_fermion_operator, ring.c(1)), (to_qubit_operator, ring.Z(1))]
)
def test_float_results_take_any_float(convert, operator):
    pytest.importorskip("openfermion")
    assert list(convert((0.1 + 0.2) * operator, 1).terms.values()) == [0.1 + 0.2]
    with pytest.raises(InputError, match="write it exactly"):
        convert((0.1 + 0.2) * operator, 1, exact=True)
