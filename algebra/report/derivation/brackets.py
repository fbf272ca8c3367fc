"""A bracket of two local sums, worked out separation by separation.

The finite engine finds each step. A derivation is given only if `prove` then proves every step.
"""

from dataclasses import dataclass

from sympy import Add, Expr, Mul, S, Sum

from algebra.errors import ChainproofError
from algebra.expressions.chain import Chain, SiteOperator
from algebra.expressions.nodes import Bracket
from algebra.expressions.sizes import Sizes
from algebra.expressions.symbols import L, index_named
from algebra.finite.evaluate import operator_at
from algebra.finite.readable import notation, word_operator, words
from algebra.proving.decide import prove
from algebra.proving.verdict import Verdict
from algebra.report.derivation.densities import (
    NoDerivation,
    NotLocal,
    bracket_in,
    contributions,
    density,
)
from algebra.report.derivation.local_terms import Lattice, Terms, added, shortened
from algebra.tree.identity import read_identity

CELLS = (1, 2, 3, 4)
MOST_TERMS = 120  # in all the contributions together; more could not be followed by hand


@dataclass(frozen=True)
class Derivation:
    """bracket = total, where the contributions add up to remainder + g(j + 1) - g(j)."""

    bracket: Bracket
    lattice: Lattice
    sizes: Sizes
    densities: tuple[Expr, Expr]
    contributions: dict[int, Terms]
    remainder: Terms
    potential: Terms  # g
    total: Expr
    has_ends: bool


def derive(verdict: Verdict) -> Derivation | None:
    """The derivation of a proved identity, or None if it is about no bracket of local sums."""
    if verdict.status != "proved" or not isinstance(verdict.sizes, Sizes):
        return None
    bracket = bracket_in(verdict.lhs, verdict.rhs)
    if bracket is None or len(chains := bracket.atoms(Chain)) != 1:
        return None
    identity = read_identity(bracket)
    if identity.free or identity.fixed_length > 1:
        return None
    taken = {symbol.name for symbol in bracket.free_symbols}
    j = index_named(next(name for name in ("j", "m", "k", "j_0") if name not in taken))
    for cell in CELLS:
        if verdict.sizes.start % cell or verdict.sizes.step % cell:
            continue
        lattice = Lattice(next(iter(chains)), notation(identity)[1], cell, j)
        try:
            return _derived(bracket, lattice, verdict)
        except NotLocal:
            continue
        except ChainproofError as error:
            raise NoDerivation(str(error)) from None
    return None


def _derived(bracket: Bracket, lattice: Lattice, verdict: Verdict) -> Derivation:
    a, b = (density(side, lattice) for side in bracket.args)
    found = contributions(type(bracket), a, b, lattice)
    shown = {r: lattice.expression(terms) for r, terms in found.items()}
    if (count := sum(len(Add.make_args(value)) for value in shown.values())) > MOST_TERMS:
        raise NoDerivation(f"its {len(found)} separations give {count} terms")
    remainder, potential = _telescoped(found, lattice)
    shortest = len(found) * lattice.cell
    start = next(size for size in verdict.sizes if size >= shortest)
    sizes = Sizes(start, verdict.sizes.step)  # type: ignore[union-attr]
    bulk, g = lattice.expression(remainder), lattice.expression(potential)
    steps = [(bracket.func(a, lattice.at(b, r)), value) for r, value in shown.items()]
    steps.append((Add(*shown.values()), bulk + lattice.at(g, 1) - g))
    for lhs, rhs in steps:
        _confirm_locally(lhs, rhs, lattice)
    has_ends = not _is_ring_of(bracket, (a, b), lattice, sizes)
    total = _with_ends(bracket, bulk, lattice, sizes) if has_ends else _over_ring(bulk, lattice)
    if (bracket, total) != (verdict.lhs, verdict.rhs):
        _confirm(bracket, total, sizes)
    return Derivation(bracket, lattice, sizes, (a, b), found, remainder, potential, total, has_ends)


def _telescoped(found: dict[int, Terms], lattice: Lattice) -> tuple[Terms, Terms]:
    """The shortest remainder, and its potential, that moving terms along the chain leaves."""
    summed = added(found.values())
    forms = [added(map(shortened, found.values())), summed]
    choices = [(summed, {}), *((lattice.aligned(form), lattice.potential(form)) for form in forms)]
    # A particle-hole ring takes only some densities into themselves, so a move may change the sum.
    if lattice.chain.boundary == "particle-hole" and lattice.aligned(summed):
        return choices[0]
    return min(choices, key=lambda choice: len(shortened(choice[0])))


def _confirm(lhs: Expr, rhs: Expr, sizes: Sizes) -> None:
    if prove(lhs, rhs, sizes).status != "proved":
        raise NoDerivation("one of its steps could not be proved")


def _confirm_locally(lhs: Expr, rhs: Expr, lattice: Lattice) -> None:
    """At one j. The steps use only the anticommutation relations, which are the same at all."""
    cells = [cell for side in (lhs, rhs) for cell in lattice.reach(side)]
    place = {lattice.j: S(1 - min(cells))}
    length = (max(cells) - min(cells) + 1) * lattice.cell
    _confirm(lhs.xreplace(place), rhs.xreplace(place), Sizes(length))


def _over_ring(summand: Expr, lattice: Lattice) -> Expr:
    return Sum(summand, (lattice.j, 1, L / lattice.cell)) if summand != 0 else S.Zero


def _is_ring_of(
    bracket: Bracket, densities: tuple[Expr, Expr], lattice: Lattice, sizes: Sizes
) -> bool:
    """Whether each side is the sum of its density round a ring, which takes it into itself."""
    if lattice.chain.boundary in ("open", "empty"):
        return False
    for side, summand in dict(zip(bracket.args, densities, strict=True)).items():
        for shift in (0, 1):
            ring_sum = _over_ring(lattice.at(summand, shift), lattice)
            if prove(side, ring_sum, sizes).status != "proved":
                return False
    return True


def _with_ends(bracket: Bracket, bulk: Expr, lattice: Lattice, sizes: Sizes) -> Expr:
    """The bulk wherever it fits on the chain, and what that leaves at the two ends."""
    reach = lattice.reach(bulk)
    inside = (lattice.j, 1 - reach[0], L / lattice.cell - reach[-1])
    total = Sum(bulk, inside) if bulk != 0 else S.Zero
    fixed = [o.site.subs(L, 0) for o in bracket.atoms(SiteOperator) if o.free_symbols <= {L}]
    margin = 2 * sizes.start + max((abs(site) for site in fixed if site.is_Integer), default=0)
    size = next(size for size in sizes if size >= 2 * margin)
    middle = size // 2 * (len(lattice.chain.flavours) or 1)

    def placed(mode: int, kind: str) -> Expr:
        return word_operator(
            ((mode, kind),), lattice.chain, S.One if mode < middle else 1 + L - size
        )

    ends = words(operator_at(bracket - total, size), lattice.basis)
    if len(ends) > MOST_TERMS:
        raise NoDerivation(f"the ends of the chain give {len(ends)} terms")
    return total + Add(*(x * Mul(*(placed(*f) for f in word)) for word, x in ends.items()))
