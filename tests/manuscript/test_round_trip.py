"""Random expressions, printed in random styles, are read back as themselves."""

import random

import pytest
from manuscripts import equations
from sympy import Add, I, Mul, Product, Rational, Sum, Symbol

from algebra import Chain, L, Spin, acomm, comm, dagger, indices, prove

t, q = Symbol("t", real=True), Symbol("q")
FERMIONS, SPINS = Chain("periodic"), Chain("periodic", site=Spin(Rational(1, 2)))
PREAMBLE = r"\def\dg{^\dagger}\newcommand{\half}[1][2]{\frac{1}{#1}}\def\paren#1{\left(#1\right)}"


class Writer:
    """Each method gives some LaTeX with the expression that it stands for."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.has_spins = seed % 2

    def one(self, *choices):
        return self.random.choice(choices)

    def bracketed(self, text):
        styles = "(%s)", r"\left(%s\right)", r"\bigl( %s \bigr)", r"\paren{%s}", r"\pqty{%s}"
        return self.one(*styles) % text

    def operator(self, bound):
        shift = self.one(0, 0, 1, -1)
        if bound:
            letter = self.one(*bound)
            text, site = letter + (f"{shift:+}" if shift else ""), indices(letter)[0] + shift
        else:
            text, site = self.one(("1", 1), ("2", 2), ("L", L), ("L-1", L - 1))
        below = f"_{text}" if len(text) == 1 and self.one(0, 1) else f"_{{{text}}}"
        if self.has_spins:
            above, method = self.one(("x", "X"), ("y", "Y"), ("z", "Z"), ("+", "Sp"), ("-", "Sm"))
            letter = self.one(r"\sigma", r"\hat\sigma", r"\hat{\sigma}", "σ")
            scripts = self.one(f"^{above}{below}", f"{below}^{{{above}}}")
            return letter + scripts, getattr(SPINS, method)(site)
        c, up = self.one("c", r"\hat c", r"\hat{c}"), self.one(r"^\dagger", r"^{\dag}", r"\dg")
        return self.one(
            (self.one("n", r"\hat n") + below, FERMIONS.n(site)),
            (c + self.one("", "^{}", r"^{\vphantom{\dagger}}") + below, FERMIONS.c(site)),
            (self.one(c + up + below, c + below + up, f"{{{c}{below}}}{up}"), FERMIONS.cd(site)),
        )

    def scalar(self):
        return self.one(
            (self.one("t", "{t}"), t),
            (self.one("q^*", r"\bar{q}", r"q^{\ast}"), q.conjugate()),
            (self.one("i", r"\mathrm{i}", r"{\rm i}"), I),
            (
                self.one(r"\frac12", r"\tfrac{1}{2}", r"\half{}", "0.5", r"{1\over2}"),
                Rational(1, 2),
            ),
            (self.one(r"\half[3]", r"\dfrac13"), Rational(1, 3)),
            ("2", 2),
        )

    def factor(self, bound, depth):
        kind = self.one("operator", "operator", "bracket", "power", "dagger", "commutator", "big")
        if depth == 0 or kind == "operator":
            return self.operator(bound)
        if kind == "big":
            return self.big(bound, depth)
        text, value = self.formula(bound, depth - 1)
        if kind == "commutator":
            other, second = self.formula(bound, depth - 1)
            styles = [
                (style, comm) for style in ("[%s,%s]", r"\left[%s,\,%s\right]", r"\comm{%s}{%s}")
            ]
            styles += [(style, acomm) for style in (r"\{%s,%s\}", "[%s,%s]_+", r"\acomm{%s}{%s}")]
            style, bracket = self.one(*styles)
            return style % (text, other), bracket(value, second)
        script, value = {"power": ("^2", value**2), "dagger": (r"\dg", dagger(value))}.get(
            kind, ("", value)
        )
        return self.bracketed(text) + script, value

    def big(self, bound, depth):
        letter = next(letter for letter in "jlm" if letter not in bound)
        limits = self.one(
            "_%s", "_{%s=1}^L", r"\limits_{%s = 1}^{L}", r"^L_{%s=1}", r"_{1\le %s\leq L}"
        )
        (first, a), (second, b) = self.operator([letter]), self.operator([letter])
        inner, value = self.factor([*bound, letter], depth - 1)
        if self.one(0, 0, 1):
            text, value = (
                rf"\prod{limits % letter} {first} {second}",
                Product(a * b, (*indices(letter), 1, L)),
            )
        else:  # Without brackets, the sum reaches over its second term.
            summand = self.one(str, self.bracketed)(f"{first} {inner} - {second}")
            text, value = (
                rf"\sum{limits % letter} {summand}",
                Sum(a * value - b, (*indices(letter), 1, L)),
            )
        return self.bracketed(text), value

    def formula(self, bound, depth, breaks=("",)):
        text, terms = "", []
        for number in range(self.one(1, 2)):
            factors = [self.scalar() for _ in range(self.one(0, 1))]
            factors += [self.factor(bound, depth) for _ in range(self.one(1, 2))]
            sign = self.one("+", "-") if number else self.one("", "", "-")
            joint = self.one(" ", " ", r"\,", r" \cdot ", r"\times ", "\n>")
            text += f" {self.one(*breaks) * number}{sign} " + joint.join(
                word for word, _ in factors
            )
            terms.append(Mul(-1 if sign == "-" else 1, *(value for _, value in factors)))
        return text, Add(*terms)


@pytest.mark.parametrize("seed", range(60))
def test_round_trip(seed):
    writer = Writer(seed)
    text, expected = writer.formula([], 2, breaks=("", r"\nonumber \\ &", r"\\[1ex] &\qquad"))
    equals, stop = writer.one("=", ":=", r"\equiv"), writer.one("", ".", ",")
    display = rf"\begin{{align}} W &{equals} {text} {stop}\end{{align}}"
    site = "site spin 1/2" if writer.has_spins else "site fermion"
    (equation,) = equations(f"{PREAMBLE}\n{display}", "chain periodic", site, "real t", "complex q")
    assert equation.kind == "defined", (text, equation.reason)
    assert prove(equation.definitions[0][1], expected, sizes=[3]), text
