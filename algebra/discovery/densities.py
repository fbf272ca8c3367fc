"""The local density of a sum, and those whose sums commute with it on the infinite chain.

A word on the line is an integer with the bits x and z of each mode side by side. It starts on site
0, and stands for the sum of all its translates.
"""

from collections import defaultdict
from collections.abc import Iterator

from sympy import Expr, Poly, S

from algebra.automata.letters import letter, operator_of
from algebra.budget import require, tick
from algebra.discovery.elimination import Vector, null_space
from algebra.discovery.field import Field
from algebra.discovery.patterns import PLACES, Letters, Pattern, Reader
from algebra.discovery.peeling import Peeler
from algebra.discovery.recurrences import Formula
from algebra.discovery.spelling import is_odd
from algebra.discovery.terms import in_basis, total
from algebra.expressions.sizes import Sizes
from algebra.expressions.symbols import L
from algebra.finite import majorana
from algebra.finite.readable import Word
from algebra.tree.identity import read_identity

Density = dict[Letters, Expr]


def uniform_part(H: Reader, fermionic: bool) -> Density:
    """A density that commutes with every translation-invariant charge of H.

    Such a charge commutes with each translate of H, and so with their average. Where couplings
    grow with j or L, the fastest growth decides. Terms that are not local leave no such handle.
    """
    bulk = _local_part(H) or {}
    if fermionic and any(sum(map(is_odd, pattern.pieces[1])) % 2 for pattern in bulk):
        return {}
    couplings = {p.pieces[1]: Poly(f.get(S.One, 0), PLACES[0], L) for p, f in bulk.items()}
    fastest = max((p.monoms()[0] for p in couplings.values() if p), default=(0, 0))
    return {word: c for word, p in couplings.items() if (c := p.coeff_monomial(fastest))}


def local_density(operator: Expr, sizes: Sizes, basis: str, site: Expr) -> dict[Word, Expr] | None:
    """The terms that begin at a site far from the ends, with mode 0 on that site.

    The operator is their sum over the chain, apart from constants and terms at the ends. The
    result is None if it has terms that are not local.

    >>> from sympy import Sum
    >>> from algebra import Chain, indices
    >>> n, (j,) = Chain("periodic").n, indices("j")
    >>> local_density(Sum(j * n(j - 1) * n(j), (j, 1, L)), Sizes(), "fermions", j)
    {((0, 'n'), (1, 'n')): j + 1}
    """
    identity = read_identity(operator)
    modes = identity.modes_per_site
    if (bulk := _local_part(Peeler(identity, sizes, basis).whole)) is None:
        return None
    return {
        tuple(
            (offset * modes + mode, kind)
            for offset, (word, _) in enumerate(term.pieces[1])
            for mode, kind in word
        ): total(formula).xreplace({PLACES[0]: site})
        for term, formula in in_basis(bulk, modes, basis).items()
    }


def _local_part(operator: Reader) -> dict[Pattern, Formula] | None:
    """The terms that move along the chain, if each is one short piece among identities."""
    bulk = [pattern for pattern in operator.patterns if len(pattern.runs) > 1]
    if any(len(runs) > 2 or any(runs) or pieces[0] or pieces[-1] for pieces, runs in bulk):
        return None
    return {pattern: operator.formula(pattern) for pattern in bulk}


class Line:
    """Words of spins, or of Majorana operators, on sites with this many modes."""

    def __init__(self, modes: int, fermionic: bool) -> None:
        self._modes, self._fermionic = modes, fermionic
        self._width = 2 * modes

    def words(self, support: int) -> Iterator[Letters]:
        """Those that start on the first site and fit the support, the shortest first."""
        return map(self._letters, self._codes(support))

    def commuting_densities(self, h: Density, support: int) -> list[Density]:
        """A reduced basis, in the order of the supports."""
        reach = max(map(len, h), default=1)
        placed = max(len(h), 1) * (support + reach - 1)
        count = 1 << min(self._width * support, 64)
        require("terms", count * placed, f"the search for charges on {support} sites")
        field, codes = Field(h.values()), self._codes(support)
        # Every translate of h that meets a word which starts on the site reach - 1.
        parts: dict[Expr, majorana.Terms] = defaultdict(dict)
        for word, coupling in h.items():
            for site in range(reach - len(word), support + reach - 1):
                parts[coupling][self._mask(self._code(word) << site * self._width)] = 1
        modes = (support + 2 * reach) * self._modes
        multiples = {(c, k): field.element(c * k) for c in parts for k in (-2, 2)}
        rows: dict[int, Vector] = defaultdict(dict)
        for column, code in enumerate(codes):
            tick(f"commuting word {column} of {len(codes)}")
            word_mask = {self._mask(code << (reach - 1) * self._width): 1}
            for coupling, terms in parts.items():
                for mask, factor in majorana.bracket(terms, word_mask, -1, modes).items():
                    row, value = rows[self._at_origin(mask)], multiples[coupling, factor]
                    row[column] = row[column] + value if column in row else value
        equations = ({k: value for k, value in row.items() if value} for row in rows.values())
        return [
            {
                self._letters(codes[k]): field.expression(value)
                for k, value in sorted(vector.items())
            }
            for vector in null_space(equations, len(codes), field.one)
        ]

    def _codes(self, support: int) -> list[int]:
        return [code for code in range(1 << self._width * support) if code % (1 << self._width)]

    def _mask(self, code: int) -> int:
        """The Majorana monomial of a word. For fermions the code is that monomial."""
        return code if self._fermionic else majorana.from_pauli(*_apart(code))

    def _at_origin(self, mask: int) -> int:
        code = mask if self._fermionic else _together(*majorana.as_pauli(mask))
        return code >> ((code & -code).bit_length() - 1) // self._width * self._width

    def _code(self, word: Letters) -> int:
        of_site = majorana.from_pauli if self._fermionic else _together
        return sum(of_site(*operator_of(a)) << k * self._width for k, a in enumerate(word))

    def _letters(self, code: int) -> Letters:
        of_site = majorana.as_pauli if self._fermionic else _apart
        shifts = range(0, code.bit_length(), self._width)
        return tuple(letter(*of_site((code >> shift) % (1 << self._width))) for shift in shifts)


def _together(x: int, z: int) -> int:
    return int(f"{x:b}", 4) | int(f"{z:b}", 4) << 1


def _apart(code: int) -> tuple[int, int]:
    digits = f"0{code:b}"[::-1]
    return int(digits[::2][::-1], 2), int(digits[1::2][::-1], 2)
