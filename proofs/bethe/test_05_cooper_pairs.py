"""Section 2: Cooper pairs (u, −u) cost no energy, and the operator K creates them."""

from collections import Counter

from sympy import I, symbols

from algebra import Formula, claim, exact

from .ansatz import f
from .evidence import are_eigenvectors
from .ground_states import free_ground_states, ground_state_pairs
from .roots import free_solutions
from .solver import cooper_pairs, solve
from .spans import image_under_K, with_one_pair
from .wavefunction import bethe_vector

u, z = symbols("u z")
ADDS_A_PAIR = r"K\,\Psi(z;\ldots)", r"\sum_u a_u\Psi(z;\ldots,u,-u)"


@claim(
    "A pair (u, −u) drops out of the equations for z", label="eq:bae_u", source="Sections 2 and 3.3"
)
def test_pair_cancels():
    """Each u brings the factor f(u, z)/i. Imaginary u and u* are such a pair.

    It follows too that −u solves the equation for u if u does.
    """
    return f(u, z) * f(-u, z), I**2


@claim(
    "u = 0 only changes the sign of the equations for z, and u = ∞ changes nothing",
    label="eq:GSdegSelfCons",
    source="Section 3.1 and Appendix A",
)
def test_zero_and_infinity():
    s = (z - 1 / z) ** 2
    return [(f(u, z) / I, -1 + 2 * u / (u + s)), (f(u, z) / I, 1 - 2 * s / (u + s))]


@claim("A pair can also be added to a solution that is not free", source="Section 2")
def test_pair_on_an_interacting_state():
    bare = next(roots for roots in solve(14, 6, 1, starts=100) if not roots.is_free)
    paired = [bare.with_pairs(value) for value in cooper_pairs(bare)]
    equation = r"H\,\Psi(z;u_1,u,-u)", r"\Lambda(z)\,\Psi(z;u_1,u,-u)"
    return are_eigenvectors(paired, Formula("for one solution of sector (6, 1)", equation))


@claim("K creates a Cooper pair on each free state of sector (m, 0) with m ≥ 4", new=True)
def test_K_adds_a_pair(slow):
    """The authors write that they could not find such an operator, and expect such a sum."""
    sectors = [(8, 4), (10, 4)] + [(12, 4), (12, 6)] * slow
    found = {
        place: Counter(image_under_K(r, with_one_pair(r)) for r in free_solutions(*place))
        for place in sectors
    }
    return exact(
        found,
        {place: {"in the span": counts.total()} for place, counts in found.items()},
        sizes=sorted({size for size, _ in sectors}),
        method="Ranks over a cyclotomic field, for every free state with 4 ≤ m ≤ L/2.",
        exhibits=[Formula("not zero", ADDS_A_PAIR)],
    )


@claim(
    "K also adds a pair to the free ground states with k = 1 or 2, unless none is left",
    source="Not in the paper",
)
def test_K_adds_a_further_pair(slow):
    values, found, expected = (2, 3) if slow else (2,), [], []
    for n in values:
        for roots in (roots for k in (1, 2) for roots in free_ground_states(n, k)):
            unused = [value for value in ground_state_pairs(n) if value not in roots.u]
            found.append(image_under_K(roots, [bethe_vector(roots.with_pairs(v)) for v in unused]))
            expected.append("in the span" if unused else "zero")
    shown = Formula("over the pairs not yet in Ψ", ADDS_A_PAIR)
    method = "Ranks over a cyclotomic field."
    return exact(found, expected, sizes=[4 * n for n in values], method=method, exhibits=[shown])
