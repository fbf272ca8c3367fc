"""Sections 3.1 and 3.2: the worked examples at L = 6 and L = 10."""

from sympy import I, Mul, conjugate, sqrt

from algebra import Formula, L, claim, define, exact

from ..model import E, Q
from ..tabulation import across
from .ansatz import U, Z, energy, phase_shift
from .evidence import give_lower_levels, solve_six_sites
from .roots import Limit, free_solutions
from .small_rings import (
    i,
    images,
    one_odd_wall,
    ten_sites_construction,
    top_solutions,
)
from .spans import BY_RANKS, dimension, eigenstate, states

Z_SQUARED = sqrt(3) / 2 * (sqrt(3) + I), (sqrt(3) + I) / (2 * sqrt(3))
U_MINUS, U_PLUS = (-9 - 14 * sqrt(3)) / 39, (-9 + 14 * sqrt(3)) / 39


def top_roots(sign, factor):
    """The roots at Λ = 6, as the report shows them."""
    return Formula(
        "",
        ("z_1^2", rf"\tfrac{{\sqrt{{3}}}}{{2}}(\sqrt{{3}}{sign}\mathrm{{i}})"),
        ("z_2^2", rf"\tfrac{{1}}{{2\sqrt{{3}}}}(\sqrt{{3}}{sign}\mathrm{{i}})"),
        (r"u_\pm", rf"\tfrac{{1}}{{39}}{factor}(-9\pm14\sqrt{{3}})"),
    )


def free_equation(sign, caption=""):
    return Formula(caption, ("z_j^6", sign + r"\mathrm{i}^{-3}"))


@claim(
    "In sector (2, 1) the equation for u says that u = 0 or Λ = L",
    label="eq:baeLambda6b",
    source="Section 3.1",
)
def test_two_walls_are_free_below_the_top():
    u, z = U[0], Z[:2]
    Λ = define(r"\Lambda", energy(L, z))
    denominator = Mul(*(u + (root - 1 / root) ** 2 for root in z))
    return 1 - Mul(*(phase_shift(u, root) for root in z)), 2 * u * (Λ - L) / denominator


@claim(
    "L = 6: two solutions of sector (2, 1), with real u",
    label="eq:baeLambda6a",
    source="Section 3.1.1",
    erratum="misprint",
)
def test_six_sites_roots_printed():
    """A factor i is lost in u, and a sign ∓ in z. For η = −1 too, these z need an imaginary u."""
    solutions = {"u₋": (Z_SQUARED, U_MINUS), "u₊": (Z_SQUARED, U_PLUS)}
    return solve_six_sites(solutions, top_roots("+", ""))


@claim(
    "L = 6: two solutions of sector (2, 1), with imaginary u",
    label="eq:baeLambda6a",
    source="Section 3.1.1",
    corrects=test_six_sites_roots_printed,
)
def test_six_sites_roots():
    solutions = {"u₋": (Z_SQUARED, I * U_MINUS), "u₊": (map(conjugate, Z_SQUARED), I * U_PLUS)}
    return solve_six_sites(solutions, top_roots(r"\mp", r"\mathrm{i}"))


@claim("L = 6: b₁, …, b₄ give all 16 states with Λ = 6", source="Section 3.1.1")
def test_top_level():
    """b₃ and b₄ are the Bethe states of the two corrected solutions."""
    b = [{0b000000: i**0}, {0b111111: i**0}, *map(eigenstate, top_solutions())]
    shown = Formula(
        "",
        ("b_1", r"|000000\rangle"),
        ("b_2", r"|111111\rangle"),
        ("b_3", r"\Psi(z_1,z_2;u_-)"),
        ("b_4", r"\Psi(z_1,z_2;u_+)"),
        (r"\mathrm{rank}\{b_a,Qb_a,Eb_a,EQb_a\}", 16),
    )
    found = dimension(b + images(6, [Q, E, E * Q], b), 6, level=6)
    return exact(found, 16, sizes=[6], method=BY_RANKS, exhibits=[shown])


@claim(
    "L = 6: the free roots give each lower level twice in sector (2, 0)",
    label="eq:baeL6",
    source="Section 3.1.2",
)
def test_lower_levels_without_odd_walls():
    return give_lower_levels(free_solutions(6, 2), 2, free_equation(r"\pm"))


@claim(
    "L = 6: with one sign, u = 0 and ∞ give each lower level four times in (2, 1)",
    source="Section 3.1.2",
    erratum="misprint",
)
def test_lower_levels_printed():
    """The ± is dropped. The paper's total of twelve states is right."""
    shown = free_equation("-", "for u = 0"), free_equation("+", "for u = ∞")
    return give_lower_levels(one_odd_wall(6, signs=[1]), 4, *shown)


@claim(
    "L = 6: with both signs, u = 0 and ∞ give each lower level four times in (2, 1)",
    source="Section 3.1.2",
    corrects=test_lower_levels_printed,
)
def test_lower_levels():
    shown = free_equation(r"\mp", "for u = 0"), free_equation(r"\pm", "for u = ∞")
    return give_lower_levels(one_odd_wall(6, signs=[1, -1]), 4, *shown)


@claim("L = 10, Λ = 6: four Bethe states in (2, 0), and four in (2, 1)", source="Section 3.2")
def test_ten_sites():
    """In (2, 1) the paper's count holds for finite u, and also for the upper sign alone."""
    solutions = {
        "(2, 0)": free_solutions(10, 2),
        "(2, 1), finite u": one_odd_wall(10, limits=[Limit.ZERO]),
        "(2, 1), η = 1": one_odd_wall(10, signs=[1]),
        "(2, 1), any u and η": one_odd_wall(10),
    }
    found = {name: states(some, level=6) for name, some in solutions.items()}
    table = across("L = 10, Λ = 6", "sector", {"Bethe states": found})
    expected = dict(zip(found, [4, 4, 4, 8], strict=True))
    return exact(found, expected, sizes=[10], method=BY_RANKS, exhibits=[table])


@claim("L = 10, Λ = 6: the paper's steps give all 64 states", source="Section 3.2")
def test_ten_sites_construction():
    """B and B′ are the Bethe states of (2, 0), and those of (2, 1) with η = 1."""
    found = ten_sites_construction()
    expected = dict(zip(found, [4, 4, 4, 12, 2, 2, 4, 32], strict=True))
    table = across("L = 10, Λ = 6", "step", {"new states": found})
    return exact(found, expected, sizes=[10], method=BY_RANKS, exhibits=[table])
