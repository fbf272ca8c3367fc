"""The spaces that exact Bethe states span."""

from collections.abc import Iterable, Sequence

from algebra import InputError

from ..model import H, K
from .cyclotomic import Cyclotomic, rank
from .roots import Number, Roots, pair_polynomial
from .solver import cooper_pairs
from .vectors import Vector, apply, is_eigenvector
from .wavefunction import bethe_vector

IN_A_FIELD = "Exact arithmetic in a cyclotomic field."
BY_RANKS = "Ranks of vectors, each an eigenvector of H, over a cyclotomic field."


def eigenstate(roots: Roots, level: Number | None = None) -> Vector:
    """Ψ if the roots solve the equations and HΨ = ΛΨ, at `level` if that is given. Else zero."""
    if any(roots.errors()) or (level is not None and roots.energy() != level):
        return {}
    vector = bethe_vector(roots)
    return vector if is_eigenvector(H, roots.size, vector, roots.energy()) else {}


def states(solutions: Iterable[Roots], level: Number | None = None) -> int:
    """How many independent eigenvectors the solutions give.

    >>> from .roots import free_solutions
    >>> states(free_solutions(6, 2)), states(free_solutions(6, 2), level=2)
    (6, 2)
    """
    return rank([eigenstate(roots, level) for roots in solutions])


def dimension(vectors: Iterable[Vector], size: int, level: Number) -> int:
    """The dimension of the span of those vectors that have this energy."""
    return rank([vector for vector in vectors if is_eigenvector(H, size, vector, level)])


def with_one_pair(roots: Roots) -> list[Vector]:
    """Vectors with the same span as the states that have one more pair, without solving for u.

    Ψ(u, -u) is a polynomial in u. Modulo the equation for u, which has simple roots, its values
    at the roots and its coefficients are related by an invertible Vandermonde matrix.
    """
    equation = pair_polynomial(roots)
    degree = len(equation.coefficients()) - 1
    if 2 * len(cooper_pairs(roots.enclosure())) != degree:
        raise InputError(f"The equation {equation} = 0 for u has a multiple root.")
    vectors: list[Vector] = [{} for _ in range(degree)]
    for row, value in bethe_vector(roots.with_pairs(Cyclotomic.unknown(equation.order))).items():
        for power, coefficient in enumerate(value.remainder(equation).coefficients()):
            vectors[power][row] = coefficient
    return vectors


def image_under_K(roots: Roots, span: Sequence[Vector]) -> str:
    """Where KΨ lies: "zero", "in the span" or "elsewhere"."""
    image = apply(K, roots.size, bethe_vector(roots))
    if not any(image.values()):
        return "zero"
    return "in the span" if rank([*span, image]) == rank(span) else "elsewhere"
