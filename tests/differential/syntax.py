"""The generator's own syntax tree. It simplifies nothing, and knows neither sympy nor algebra."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

LOOPS = ("sum", "product")
BINDERS = (*LOOPS, "matrix_product")


class Kind(NamedTuple):
    name: str
    parameter: Any = None  # the spin, "s" for every spin, or the levels of a clock


FERMION, BOSON, ANY_SPIN = Kind("Fermion"), Kind("Boson"), Kind("Spin", "s")


class Boundary(NamedTuple):
    name: str
    phase: Any = None


@dataclass(frozen=True, eq=False)
class Term:
    """A tag with arguments. A loop's are the index name, its two bounds and its body."""

    tag: str
    args: tuple

    def __add__(self, other):
        return term("+", self, lifted(other))

    def __radd__(self, other):
        return lifted(other) + self

    def __mul__(self, other):
        return term("*", self, lifted(other))

    def __rmul__(self, other):
        return lifted(other) * self

    def __neg__(self):
        return -1 * self

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return other + -self

    def __truediv__(self, divisor):
        return self * (divisor**-1 if isinstance(divisor, Term) else Fraction(1, divisor))

    def __floordiv__(self, divisor):
        return term("floor", self / divisor)

    def __mod__(self, modulus):
        return term("Mod", self, lifted(modulus))

    def __pow__(self, exponent):
        return term("**", self, lifted(exponent))

    def __rpow__(self, base):
        return lifted(base) ** self

    @property
    def children(self):
        return [argument for argument in self.args if isinstance(argument, Term)]

    @cached_property
    def free(self):
        """The names of its free indices, in order."""
        if self.tag == "index":
            return self.args
        names = [set(child.free) for child in self.children]
        if self.tag in BINDERS:
            names[-1].discard(self.args[0])
        return tuple(sorted(set().union(*names)))

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    def with_index(self, name, value):
        """The value in place of a free index. It must hold no other index."""
        if name not in self.free:
            return self
        if self.tag == "index":
            return value
        args = [a.with_index(name, value) if isinstance(a, Term) else a for a in self.args]
        if self.tag in BINDERS and self.args[0] == name:
            args[-1] = self.args[-1]
        return term(self.tag, *args)

    def __repr__(self):
        if self.tag in ("number", "index", "constant", "coupling"):
            return str(self.args[0])
        if self.tag == "site":
            kind, site, flavour, boundary = self.args
            return f"{boundary.name}.{kind}({site}, {flavour})"
        if self.tag in ("+", "*", "**"):
            return f"({self.args[0]} {self.tag} {self.args[1]})"
        return f"{self.tag}({', '.join(map(str, self.args))})" if self.args else self.tag


def term(tag, *args):
    return Term(tag, args)


def lifted(value):
    return value if isinstance(value, Term) else term("number", value)


def call(tag, *args):
    """A term whose arguments are all terms or numbers."""
    return term(tag, *map(lifted, args))


def loop(tag, name, lower, upper, body):
    return term(tag, name, lifted(lower), lifted(upper), lifted(body))


def index(name):
    return term("index", name)


def indexed(name, *subscripts):
    """J[j] and W[i, j] are complex, h[j] and V[i, j] real."""
    return term("indexed", name, *map(lifted, subscripts))


L = term("L")
I = term("constant", "I")
PI = term("constant", "pi")
# g, t and phi are real, p is positive, and z is complex.
g, t, phi, p, z = (term("coupling", name) for name in ("g", "t", "phi", "p", "z"))
# Symbols that a claim ranges over, as it does over its free indices: the spin, a Majorana index,
# the exponent of a tower, an integer momentum, and the L-th roots of 1 and of -1.
SPIN, A, M, K, ROOT, ANTIROOT = map(index, ("s", "a", "M", "K", "w", "v"))


class Case(NamedTuple):
    """The claim lhs = rhs at L = start, start + step, and so on."""

    lhs: Term
    rhs: Term = lifted(0)
    where: Term | None = None
    kinds: tuple[Kind, ...] = (FERMION,)  # none if both sides are numbers
    start: int = 1
    step: int = 1
    is_true: bool = False  # by construction

    @property
    def free(self):
        parts = (self.lhs, self.rhs, self.where)
        names = {name for part in parts if part is not None for name in part.free}
        return sorted(names | ({"s"} if ANY_SPIN in self.kinds else set()))
