import random
import re

import pytest
from sympy import I, Mul, Product, Rational, S, Sum, Symbol, exp, expand, floor, symbols

from algebra import Chain, L, comm, dagger, define, indices, ket
from algebra.report.latex.formulas.printer import Printer

i, j = indices("i j")
x, y = symbols("x y")
ring = Chain("periodic")
c, cd, n = ring.c, ring.cd, ring.n
Q = define("Q", Sum(c(j), (j, 1, L)))
E = define("E", Product(c(2 * j) - cd(2 * j), (j, 1, L / 2)))
p = define("p", lambda site: 1 - n(site))


def printed(expression):
    return re.sub(r"\\left|\\right| ", "", Printer().doprint(expression))


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        ((-1) ** (L / 2) * dagger(Q) * E, r"(-1)^{L/2}Q^{\dagger}E"),
        (L - Q, "L-Q"),
        (p(j + 1) * (1 - n(j)), "p_{j+1}(1-n_{j})"),
        (cd(1) ** 2, r"(c^{\dagger}_{1})^{2}"),
        (comm(Q, E) ** 2, "[Q,E]^{2}"),
        (Sum(c(j), (j, 1, L)) * Q, r"(\sum_{j=1}^{L}c_{j})Q"),
        (Sum(x**j, (j, 1, L)) * Q, r"(\sum_{j=1}^{L}x^{j})Q"),
        (Sum(-n(j), (j, 1, L)), r"\sum_{j=1}^{L}(-n_{j})"),
        (Product(c(i), (j, i, L), (i, 1, L)), r"\prod_{i=1}^{L}\prod_{j=i}^{L}c_{i}"),
        (x ** (ring.Z(j) / 2), "x^{Z_{j}/2}"),
        (exp(I * x / 2) * c(1), r"\mathrm{e}^{\mathrm{i}x/2}c_{1}"),
        (3 * 2**L, r"3\cdot2^{L}"),
        (floor((L + 2) / 4), r"\lfloor\frac{L+2}{4}\rfloor"),
        (dagger(ket("01")) * ket("1"), r"\langle{}0101\cdots||11\cdots\rangle{}"),
        (define("f", lambda u: u**2)(x), "f(x)"),
        (Symbol("Δ") * Symbol("mu_1"), r"\mu_{1}\Delta"),
        (Chain("open", flavours=("up", "a_%")).c(1, "a_%"), r"c_{1,\text{a\_\%}}"),
    ],
    ids=str,
)
def test_formulas_read_as_in_a_paper(expression, latex):
    assert printed(expression) == latex


A, B = symbols("A B", commutative=False)
LETTERS = {"x": x, "y": y, "A": A, "B": B, "i": I}


def read_back(latex):
    """What a reader makes of the formula. Whatever follows a slash divides."""
    tokens = re.findall(
        r"\\t?frac|\d+|[xyABi()+^{}/-]", re.sub(r"\\(left|right|mathrm|cdot)", " ", latex)
    )

    def total():
        value = S.Zero if tokens[0] == "-" else product()
        while tokens and tokens[0] in "+-":
            value += (-1 if tokens.pop(0) == "-" else 1) * product()
        return value

    def product():
        value = power()
        while tokens and tokens[0] not in "+-)}":
            if tokens[0] == "/":
                tokens.pop(0)
                return value / product()
            value *= power()
        return value

    def power():
        base = atom()
        return base ** (tokens.pop(0) and atom()) if tokens and tokens[0] == "^" else base

    def atom():
        token = tokens.pop(0)
        if token in "({":
            return (total(), tokens.pop(0))[0]
        return atom() / atom() if "frac" in token else LETTERS.get(token) or S(int(token))

    return total()


def scalar(rng, depth):
    if not depth:
        return rng.choice([x, y, x, y, I, S(-1), S(2), Rational(-3, 2), Rational(1, 5)])
    a, b = scalar(rng, depth - 1), scalar(rng, depth - 1)
    return rng.choice(
        [a + b, a - b, a * b, a / (b + 7 * x), (a + 7 * y) ** rng.choice([-2, -1, 2])]
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_printed_formula_means_the_expression(seed):
    rng = random.Random(seed)
    a, b, d = (scalar(rng, rng.randrange(5)) for _ in range(3))
    expression = rng.choice([a, a * A * (b - B) - d * (B * A) ** 2, Mul(a, A + b * B, A) + d])
    point = {x: Rational(3, 11), y: Rational(-5, 13)}
    assert expand((read_back(Printer().doprint(expression)) - expression).xreplace(point)) == 0
