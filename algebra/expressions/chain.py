"""A chain: the meaning of a site outside 1..L, and the operators that carry that meaning."""

from collections.abc import Iterable
from typing import Any

from sympy import Add, Basic, Eq, Expr, I, Integer, Mod, Piecewise, S, Tuple, exp, floor
from sympy.core.symbol import Str
from sympy.printing.precedence import PRECEDENCE

from algebra.errors import InputError
from algebra.expressions.floats import without_floats
from algebra.expressions.names import flavour_latex
from algebra.expressions.nodes import Adjoint, Operator
from algebra.expressions.symbols import L, as_expression

BOUNDARIES = ("periodic", "antiperiodic", "particle-hole", "twisted", "open", "empty")
ADJOINT_KIND = {"c": "cd", "cd": "c"}

# A linear combination of the operators on one site, by kind; the kind "1" is the identity.
Combination = list[tuple[Expr, str]]

_PARTICLE_HOLE: dict[str, Combination] = {
    "c": [(S.One, "cd")],
    "cd": [(S.One, "c")],
    "n": [(S.One, "1"), (S.NegativeOne, "n")],
    "X": [(S.One, "X")],
    "Y": [(S.NegativeOne, "Y")],
    "Z": [(S.NegativeOne, "Z")],
}


class Chain(Basic):
    """The operators of a chain with the given boundary.

    "periodic": c(j+L) = c(j). "antiperiodic": -c(j). "particle-hole": cd(j).
    "twisted": exp(I*phase) c(j). "open": a site outside 1..L is an error. "empty": c = 0 there.

    >>> ladder = Chain("periodic", flavours=("up", "down"))
    >>> ladder.cd(1, "up") * ladder.c(2, "down")
    cd(1, 'up')*c(2, 'down')
    """

    is_Atom = True  # Keeps sympy's summation from treating a chain as a term.

    def __new__(
        cls, boundary: str = "periodic", flavours: Iterable[str] = (), phase: Any = None
    ) -> "Chain":
        if str(boundary) not in BOUNDARIES:
            raise InputError(f"unknown boundary {boundary!r}; choose from {', '.join(BOUNDARIES)}")
        listed = isinstance(flavours, Iterable) and not isinstance(flavours, str | set | frozenset)
        names = [str(name) for name in flavours] if listed else []
        if not listed or len(set(names)) < len(names):
            raise InputError(f"flavours must be a tuple of distinct names, not {flavours!r}")
        if (str(boundary) == "twisted") != (phase is not None):
            raise InputError(
                'a phase goes with the boundary "twisted": Chain("twisted", phase=phi)'
            )
        arguments = [Str(str(boundary)), Tuple(*map(Str, names))]
        if phase is not None:
            phase = without_floats(as_expression(phase, "a real phase"))
            if not phase.is_real:
                raise InputError(f"the phase {phase} must be real: declare it with real=True")
            arguments.append(phase)
        return super().__new__(cls, *arguments)

    @property
    def boundary(self) -> str:
        return self.args[0].name

    @property
    def flavours(self) -> tuple[str, ...]:
        return tuple(name.name for name in self.args[1])

    @property
    def twist(self) -> Expr:
        """The factor in c(j+L) = twist * c(j), on the chains that have one."""
        if self.boundary == "twisted":
            return exp(I * self.args[2])
        return S.NegativeOne if self.boundary == "antiperiodic" else S.One

    def c(self, site: Any, flavour: str | None = None) -> Expr:
        """The annihilation operator."""
        return self._operator("c", site, flavour)

    def cd(self, site: Any, flavour: str | None = None) -> Expr:
        """The creation operator."""
        return self._operator("cd", site, flavour)

    def n(self, site: Any, flavour: str | None = None) -> Expr:
        """The number operator."""
        return self._operator("n", site, flavour)

    def X(self, site: Any, flavour: str | None = None) -> Expr:
        """The spin Z(1)...Z(j-1) (cd(j) + c(j))."""
        return self._operator("X", site, flavour)

    def Y(self, site: Any, flavour: str | None = None) -> Expr:
        """The spin I Z(1)...Z(j-1) (cd(j) - c(j))."""
        return self._operator("Y", site, flavour)

    def Z(self, site: Any, flavour: str | None = None) -> Expr:
        """The spin 1 - 2 n(j)."""
        return self._operator("Z", site, flavour)

    @property
    def T(self) -> Expr:
        """The translation: T c(j) dagger(T) = c(j+1), by this chain's boundary."""
        return Translation(self)

    def _operator(self, kind: str, site: Any, flavour: str | None) -> Expr:
        names = self.flavours
        if flavour is None and not names:
            position = 0
        elif flavour is not None and str(flavour) in names:
            position = names.index(str(flavour))
        elif names:
            raise InputError(f"{kind}({site}, {flavour!r}) needs one of the flavours {names}")
        else:
            raise InputError(f"{kind}({site}, {flavour!r}): this chain has no flavours")
        place = without_floats(as_expression(site, f"a site in {kind}({site!r})"))
        if not place.is_commutative or (place.is_number and not place.is_Integer):
            raise InputError(f"the site in {kind}({site}) is not an integer")
        return SiteOperator(Str(kind), place, Integer(position), self, L)

    def _wrapped(self, kind: str, winding: Any) -> Combination:
        """The operator at site j + winding * L, in terms of those at site j."""
        if winding == 0 or self.boundary == "periodic":
            return [(S.One, kind)]
        if self.boundary == "particle-hole":
            return _PARTICLE_HOLE[kind] if winding % 2 else [(S.One, kind)]
        if self.boundary in ("empty", "open"):
            # Both engines report a site that is off an open chain; its value is never used.
            return [(S.One, "1")] if kind == "Z" else []
        forth, back = self.twist**winding, self.twist**-winding
        cosine, sine = (forth + back) / 2, I * (back - forth) / 2
        rotated = {
            "c": [(forth, "c")],
            "cd": [(back, "cd")],
            "X": [(cosine, "X"), (-sine, "Y")],
            "Y": [(cosine, "Y"), (sine, "X")],
        }
        return [term for term in rotated.get(kind, [(S.One, kind)]) if term[0] != 0]

    def _opposite(self) -> "Chain":
        """The chain with the opposite twist: its mirror image, and its complex conjugate."""
        if self.boundary != "twisted":
            return self
        return Chain("twisted", self.flavours, -self.args[2])

    def _sympystr(self, printer: Any) -> str:
        flavours = f", flavours={self.flavours!r}" if self.flavours else ""
        phase = f", phase={self.args[2]}" if self.boundary == "twisted" else ""
        return f"Chain({self.boundary!r}{flavours}{phase})"

    def _latex(self, printer: Any) -> str:
        return rf"\text{{{self.boundary} chain}}"


class SiteOperator(Operator):
    """One of c, cd, n, X, Y, Z at a site.

    The last argument is the length at which the site wraps. It is L until `.subs(L, 6)` fixes it,
    so that c(j + 1) of a six-site ring still comes back to site 1.
    """

    def __new__(cls, kind: Str, site: Expr, flavour: Integer, chain: Chain, length: Expr) -> Expr:
        if not length.is_Integer or chain.boundary == "open":
            length = L
        operator = super().__new__(cls, kind, site, flavour, chain, length)
        return operator.resolved() if site.is_Integer and length != L else operator

    letter = property(lambda self: self.args[0].name)
    site = property(lambda self: self.args[1])
    flavour = property(lambda self: int(self.args[2]))
    chain = property(lambda self: self.args[3])
    length = property(lambda self: self.args[4])

    @property
    def free_symbols(self) -> set[Basic]:
        # With L among them, .subs(L, 6) also enters a sum whose bounds do not mention L.
        return self.site.free_symbols | self.chain.free_symbols | self.length.free_symbols

    @property
    def precedence(self) -> int:
        return PRECEDENCE["Pow" if self.letter == "cd" else "Atom"]

    def resolved(self) -> Expr:
        """An operator of a ring of fixed length, with its wrapping written out."""
        site, winding = Mod(self.site - 1, self.length) + 1, floor((self.site - 1) / self.length)

        def wound(times: Any) -> Expr:
            return Add(
                *(
                    factor
                    if kind == "1"
                    else factor * self.func(Str(kind), site, *self.args[2:4], L)
                    for factor, kind in self.chain._wrapped(self.letter, times)
                )
            )

        if self.chain.boundary not in ("particle-hole", "empty"):
            return wound(winding)
        unchanged = winding if self.chain.boundary == "empty" else Mod(winding, 2)
        return Piecewise((wound(0), Eq(unchanged, 0)), (wound(1), True))

    def _eval_adjoint(self) -> Expr:
        return self.func(Str(ADJOINT_KIND.get(self.letter, self.letter)), *self.args[1:])

    def _sympystr(self, printer: Any) -> str:
        flavour = f", {self.chain.flavours[self.flavour]!r}" if self.chain.flavours else ""
        return f"{self.letter}({printer._print(self.site)}{flavour})"

    def _latex(self, printer: Any) -> str:
        subscript = printer._print(self.site)
        if self.chain.flavours:
            subscript += "," + flavour_latex(self.chain.flavours[self.flavour])
        symbol = r"c^{\dagger}" if self.letter == "cd" else self.letter
        return f"{symbol}_{{{subscript}}}"


class Translation(Operator):
    """The translation by one site."""

    def __new__(cls, chain: Chain) -> "Translation":
        if chain.boundary in ("open", "empty"):
            raise InputError(f"T is not defined on an {chain.boundary} chain: it does not close")
        return super().__new__(cls, chain)

    chain = property(lambda self: self.args[0])

    def _eval_adjoint(self) -> Expr:
        return Adjoint(self)

    def _sympystr(self, printer: Any) -> str:
        return "T"

    _latex = _sympystr
