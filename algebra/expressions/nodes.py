"""The nodes that we add to sympy's. They stay unevaluated, so that a claim prints as written."""

from typing import Any

from sympy import Add, Basic, Expr, Mod, Mul, Product, Sum, adjoint, conjugate
from sympy.core.symbol import Str
from sympy.printing.precedence import PRECEDENCE

from algebra.expressions.names import flavour_latex, plain_text


class Node(Expr):
    """The base of our nodes."""

    is_number = False

    def __new__(cls, *args: Basic) -> Any:
        node = super().__new__(cls, *args)
        hash(node)  # Cached level by level, or a deep nest would overflow the stack later.
        return node

    def _eval_adjoint(self) -> Expr:
        return Adjoint(self)

    def _eval_conjugate(self) -> Expr | None:
        return self._eval_adjoint() if self.is_commutative else None

    def has(self, *patterns: Any) -> bool:
        # Sympy's LaTeX printer asks this, and would bracket a name for the sum behind it.
        return patterns not in ((Sum,), (Product,), (Mod,)) and super().has(*patterns)

    def _pretty(self, printer: Any) -> Any:
        # Printers go by the name of a class, and would take our Trace for sympy's.
        return printer.emptyPrinter(self)


class Operator(Node):
    is_commutative = False


class Wrapper(Node):
    """A node that is a scalar exactly when its body is one."""

    body = property(lambda self: self.args[0])

    def _eval_is_commutative(self) -> bool:
        return bool(self.body.is_commutative)


class Defined(Wrapper):
    """An expression under a name: Defined(body, name, *subscripts)."""

    name = property(lambda self: self.args[1].name)
    subscripts = property(lambda self: self.args[2:])

    @property
    def precedence(self) -> int:
        return PRECEDENCE["Pow" if "^" in self.name else "Atom"]

    def doit(self, **hints: Any) -> Expr:
        return self.body.doit(**hints)

    def _sympystr(self, printer: Any) -> str:
        subscripts = ", ".join(map(printer._print, self.subscripts))
        return plain_text(self.name) + (f"({subscripts})" if subscripts else "")

    def _latex(self, printer: Any) -> str:
        if not self.subscripts:
            return self.name
        name = f"{{{self.name}}}" if "_" in self.name else self.name
        subscripts = (
            flavour_latex(s.name) if isinstance(s, Str) else printer._print(s)
            for s in self.subscripts
        )
        return f"{name}_{{{','.join(subscripts)}}}"


class Adjoint(Wrapper):
    precedence = PRECEDENCE["Pow"]

    def doit(self, **hints: Any) -> Expr:
        return adjoint_of(self.body.doit(**hints))

    def _eval_adjoint(self) -> Expr:
        return self.body

    def _sympystr(self, printer: Any) -> str:
        return f"dagger({printer._print(self.body)})"

    def _latex(self, printer: Any) -> str:
        if isinstance(self.body, Ket):
            return rf"\langle {self.body.dotted_pattern} |"
        body = printer._print(self.body)
        if not isinstance(self.body, Node) or "^" in body:
            body = rf"\left({body}\right)"
        return body + r"^{\dagger}"


class Reflected(Wrapper):
    def _sympystr(self, printer: Any) -> str:
        return f"reflect({printer._print(self.body)})"

    def _latex(self, printer: Any) -> str:
        return rf"\mathcal{{R}}\left({printer._print(self.body)}\right)"


class Overlap(Wrapper):
    """bra * operator * ket, marked as the number that it is."""

    is_commutative = True


class Bracket(Operator):
    """a * b + sign * b * a."""

    sign: int
    delimiters: tuple[str, str]

    def doit(self, **hints: Any) -> Expr:
        a, b = (argument.doit(**hints) for argument in self.args)
        return a * b + self.sign * b * a

    def _eval_adjoint(self) -> Expr:
        return self.func(*map(adjoint_of, reversed(self.args)))

    def _sympystr(self, printer: Any) -> str:
        return f"{type(self).__name__.lower()}({', '.join(map(printer._print, self.args))})"

    def _latex(self, printer: Any) -> str:
        opening, closing = self.delimiters
        return rf"\left{opening}{', '.join(map(printer._print, self.args))}\right{closing}"


class Comm(Bracket):
    sign = -1
    delimiters = ("[", "]")


class Acomm(Bracket):
    sign = 1
    delimiters = (r"\{", r"\}")


class Trace(Node):
    is_commutative = True
    body = property(lambda self: self.args[0])

    def _eval_adjoint(self) -> Expr:
        return Trace(adjoint_of(self.body))

    def _sympystr(self, printer: Any) -> str:
        return f"trace({printer._print(self.body)})"

    def _latex(self, printer: Any) -> str:
        return rf"\operatorname{{tr}}\left({printer._print(self.body)}\right)"


class Ket(Operator):
    pattern = property(lambda self: self.args[0].name)
    dotted_pattern = property(lambda self: self.pattern + r"\cdots")

    def _sympystr(self, printer: Any) -> str:
        return f"ket({self.pattern!r})"

    def _latex(self, printer: Any) -> str:
        return rf"| {self.dotted_pattern} \rangle"


class Raised(Operator):
    """base**exponent, for a scalar base and an operator in the exponent."""


class Cases(Operator):
    """A Piecewise of operators: Cases(Tuple(value, condition), ...)."""


class Projector(Operator):
    """KroneckerDelta(a, b) of diagonal operators: the projector onto the states where a = b."""


def adjoint_of(expression: Expr) -> Expr:
    """The adjoint, pushed inward as far as it reads well. Sympy's own misorders products."""
    if isinstance(expression, Node):
        return expression._eval_adjoint()
    if isinstance(expression, Add | Mul):
        return expression.func(*map(adjoint_of, reversed(expression.args)))
    if isinstance(expression, Sum):
        return Sum(adjoint_of(expression.function), *expression.limits)
    if expression.is_Pow and expression.exp.is_Integer:
        return adjoint_of(expression.base) ** expression.exp
    if isinstance(expression, adjoint):
        return expression.args[0]
    if expression.is_commutative and not expression.has(Node, Sum, Product):
        return conjugate(expression)
    return Adjoint(expression)
