"""Finite operators as expressions again, in the operators that the user wrote."""

from bisect import bisect_left
from collections import defaultdict
from contextlib import suppress

from sympy import Add, Expr, I, Mul, S, factor_terms

from algebra.budget import limits, require, tick
from algebra.errors import LimitError
from algebra.expressions.chain import Chain
from algebra.expressions.functions import dagger, ket
from algebra.finite.majorana import as_pauli, bits
from algebra.finite.operators import Operator
from algebra.scalars.monomials import Weight, accumulate, to_sympy
from algebra.scalars.zero import is_zero
from algebra.tree.identity import Identity
from algebra.tree.nodes import Local, walk
from algebra.tree.shapes import Shape

BASES = ("fermions", "majoranas", "spins")
MAX_NORMAL_ORDERED = 20_000

# A product of operators on increasing modes. Beside c, cd, n, X, Y, Z the kinds are the Majorana
# operators "a" = cd + c and "b" = cd - c, and "ab" = 1 - 2 n.
Word = tuple[tuple[int, str], ...]

_NORMAL_ORDERED = {
    "a": (("cd", 1), ("c", 1)),
    "b": (("cd", 1), ("c", -1)),
    "ab": (("", 1), ("n", -2)),
}


def words(operator: Operator, basis: str) -> dict[Word, Expr]:
    """The nonzero coefficients of a polynomial, in one of BASES."""
    if basis == "spins":
        spelled = ((_spin_word(*as_pauli(key)), key) for key in operator.support())
        return {word: phase * to_sympy(operator.coefficient(key)) for (word, phase), key in spelled}
    weights = {_majorana_word(key): operator.coefficient(key) for key in operator.support()}
    if basis == "fermions":
        for mode in sorted({mode for word in weights for mode, _ in word}):
            weights = _normal_ordered(weights, mode)
    return {word: to_sympy(weight) for word, weight in weights.items() if not is_zero(weight)}


def _normal_ordered(weights: dict[Word, Weight], mode: int) -> dict[Word, Weight]:
    """One mode in c, cd and n. Going mode by mode lets terms cancel before they multiply up."""
    result: dict[Word, Weight] = defaultdict(dict)
    for word, weight in weights.items():
        place = bisect_left(word, (mode, ""))
        if place < len(word) and word[place][0] == mode:
            images = [
                (word[:place] + ((mode, kind),) * bool(kind) + word[place + 1 :], factor)
                for kind, factor in _NORMAL_ORDERED[word[place][1]]
            ]
        else:
            images = [(word, 1)]
        for image, factor in images:
            for monomial, value in weight.items():
                accumulate(result[image], monomial, factor * value)
    result = {word: weight for word, weight in result.items() if weight}
    require("terms", len(result), "normal ordering")
    tick(f"{len(result)} normal-ordered terms")
    return result


def word_operator(word: Word, chain: Chain, first_site: Expr = S.One) -> Expr:
    """The word as an expression, with mode 0 on `first_site`."""
    factors = []
    for mode, kind in word:
        offset, flavour = divmod(mode, len(chain.flavours) or 1)
        place = (first_site + offset, *chain.flavours[flavour : flavour + 1])
        if kind in _NORMAL_ORDERED:
            terms = _NORMAL_ORDERED[kind]
            factors.append(Add(*(x * getattr(chain, k)(*place) if k else x for k, x in terms)))
        else:
            factors.append(getattr(chain, kind)(*place))
    return Mul(*factors)


def notation(identity: Identity) -> tuple[Chain, str]:
    """A chain of the identity, and the basis nearest to how it is written."""
    leaves = [node for node in walk(identity.difference) if isinstance(node, Local)]
    kinds = {leaf.name for leaf in leaves}
    spins = kinds & {"X", "Y"} or kinds == {"Z"}
    chain = min((leaf.chain for leaf in leaves), key=str, default=identity.chain)
    return chain, "spins" if spins and not kinds & {"c", "cd"} else "fermions"


def leading_terms(operator: Operator, identity: Identity, count: int) -> tuple[Expr, int]:
    """The sum of the simplest few terms, and how many others there are."""
    if operator.is_matrix:
        keys = operator.support()
        shown = [(_matrix_unit(k, operator.modes, identity.shape), k) for k in keys[:count]]
        terms = [factor_terms(to_sympy(operator.coefficient(key))) * unit for unit, key in shown]
        return Add(*terms), len(keys) - len(terms)
    chain, basis = notation(identity)
    keys = sorted(operator.support(), key=int.bit_count)
    coefficients, others = {}, 0
    if basis == "fermions" and len(keys) <= MAX_NORMAL_ORDERED:
        with suppress(LimitError), limits(terms=MAX_NORMAL_ORDERED):
            coefficients = words(operator, basis)
    if not coefficients:  # Terms correspond one to one, so only the simplest are converted.
        basis = "majoranas" if basis == "fermions" else basis
        coefficients, others = words(operator.restricted(keys[:1000]), basis), len(keys[1000:])
    simplest = sorted(coefficients, key=lambda word: (len(word), word))[:count]
    terms = [factor_terms(coefficients[word]) * _creators_first(word, chain) for word in simplest]
    return Add(*terms), others + len(coefficients) - len(terms)


def _creators_first(word: Word, chain: Chain) -> Expr:
    """The same operator, in the order in which hopping is usually typed."""
    kinds = [kind for _, kind in word]
    swaps = sum(kinds[:place].count("c") for place, kind in enumerate(kinds) if kind == "cd")
    ordered = tuple(sorted(word, key=lambda factor: factor[1] != "cd"))
    return (-1) ** swaps * word_operator(ordered, chain)


def _majorana_word(mask: int) -> Word:
    kinds: dict[int, str] = defaultdict(str)
    for bit in bits(mask):
        kinds[bit // 2] += "ab"[bit % 2]
    return tuple(kinds.items())


def _spin_word(x: int, z: int) -> tuple[Word, Expr]:
    """X^x Z^z as a phase times a word, since X Z = -I Y."""
    word = tuple((m, " XZY"[(x >> m & 1) + 2 * (z >> m & 1)]) for m in bits(x | z))
    return word, (-I) ** (x & z).bit_count()


def _matrix_unit(key: int, modes: int, shape: Shape) -> Expr:
    row, column = (format(state, f"0{modes}b")[::-1] for state in divmod(key, 1 << modes)[::-1])
    left = S.One if shape == Shape.BRA else ket(row)
    return left if shape == Shape.KET else left * dagger(ket(column))
