"""A term as a user would type it, with sympy and the public names."""

import math
import operator
from fractions import Fraction
from functools import partial

import sympy

import algebra
from differential.syntax import BINDERS, Term

COUPLINGS = {
    **{name: sympy.Symbol(name, real=True) for name in ("g", "t", "phi")},
    "p": sympy.Symbol("p", positive=True),
    "z": sympy.Symbol("z"),
}
RANGED = {
    "s": sympy.Symbol("s", positive=True),
    "M": sympy.Symbol("M", integer=True, nonnegative=True),
    "K": sympy.Symbol("K", integer=True),
    **{name: sympy.Symbol(name) for name in "wv"},
}
INDEXED = {
    **{name: sympy.IndexedBase(name) for name in "JW"},
    **{name: sympy.IndexedBase(name, real=True) for name in "hV"},
}
FLAVOURS = "up", "down", "third"


def _sympys(function, body):
    """Sympy turns transpose(2**A) into 2**A, and garbles adjoint((-1)**A). A name hides A."""
    bases = [power.base for power in body.atoms(sympy.Pow) if not power.exp.is_commutative]
    hidden = any(function is sympy.transpose or not base.is_positive for base in bases)
    return function(algebra.define("A", body) if hidden else body)


_FUNCTIONS = {
    "+": operator.add,
    "*": operator.mul,
    "**": operator.pow,
    "L": lambda: algebra.L,
    "index": lambda name: RANGED.get(name) or algebra.indices(name)[0],
    "number": lambda value: sympy.Rational(Fraction(value)),
    "float": lambda value: sympy.Float(float(value)),
    "constant": lambda name: getattr(sympy, name),
    "coupling": COUPLINGS.__getitem__,
    "indexed": lambda name, *subscripts: INDEXED[name][subscripts],
    "matrix": lambda *entries: sympy.Matrix(*[math.isqrt(len(entries))] * 2, entries),
    "entry": lambda grid, corner: grid[corner] if corner else grid.trace(),
    "mps": lambda cell, ends: algebra.mps(
        *cell, **dict(zip(("left", "right"), ends, strict=False))
    ),
    "sum": sympy.Sum,
    "product": sympy.Product,
    "matrix_product": algebra.matrix_product,
    "if": lambda condition, then, otherwise: sympy.Piecewise((then, condition), (otherwise, True)),
    "element": lambda bra, middle, ket: bra * middle * ket,
    **{f.__name__: partial(_sympys, f) for f in (sympy.adjoint, sympy.conjugate, sympy.transpose)},
    "define": lambda body: algebra.define("A", body),
    "fixed": lambda length, body: body.subs(algebra.L, length),
    **{n: getattr(algebra, n) for n in ("dagger", "comm", "acomm", "trace", "reflect", "ket")},
}


def site_of(kind):
    parameters = [] if kind.parameter is None else [RANGED.get(kind.parameter, kind.parameter)]
    return getattr(algebra, kind.name)(*map(sympy.sympify, parameters))


def rendered(term, kinds):
    flavours = FLAVOURS[: len(kinds)] if len(kinds) > 1 else ()

    def chain(boundary):
        phase = boundary.phase and rendered(boundary.phase, kinds)
        if len(set(kinds)) == 1:
            return algebra.Chain(boundary.name, flavours, phase, site_of(kinds[0]))
        site = dict(zip(flavours, map(site_of, kinds), strict=True))
        return algebra.Chain(boundary.name, phase=phase, site=site)

    def inner(part):
        if type(part) is tuple:
            return tuple(map(inner, part))
        return rendered(part, kinds) if isinstance(part, Term) else part

    args = inner(term.args)
    if term.tag == "site":
        name, site, flavour, boundary = args
        place = site, *flavours[flavour : flavour + 1]
        if isinstance(name, str):
            return getattr(chain(boundary), name)(*place)
        return chain(boundary).op(name, *place)
    if term.tag == "T":
        return chain(args[0]).T
    if term.tag in BINDERS:
        name, lower, upper, body = args
        args = body, (algebra.indices(name)[0], lower, upper)
    return (_FUNCTIONS.get(term.tag) or getattr(sympy, term.tag))(*args)
