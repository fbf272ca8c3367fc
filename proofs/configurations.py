"""Operators that the paper describes by pictures of neighbouring sites, such as 1000 -> 1110."""

from sympy import Expr, I, Mul

from algebra import define

from .model import ring

_raising = define(r"\sigma^{+}", lambda x: (ring.X(x) - I * ring.Y(x)) / 2)
_lowering = define(r"\sigma^{-}", lambda x: (ring.X(x) + I * ring.Y(x)) / 2)
_ON_A_SITE = {"00": lambda x: 1 - ring.n(x), "01": _raising, "10": _lowering, "11": ring.n}


def move(before: str, after: str, first: Expr) -> Expr:
    """Turns the occupations `before`, from the site `first` on, into `after`, with no sign."""

    def at(x: Expr) -> Expr:
        changes = enumerate(zip(before, after, strict=True))
        return Mul(*(_ON_A_SITE[old + new](x + offset) for offset, (old, new) in changes))

    return define(rf"(|{after}\rangle\langle {before}|)", at)(first)
