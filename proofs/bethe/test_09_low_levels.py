"""Sections 3.3 and 3.4: the ground states and the lowest free excitations at L = 4n."""

from sympy import I, Sum, Symbol, cos, exp, pi, series

from algebra import Formula, claim, define, exact

from ..tabulation import follows, holds, n
from .ansatz import energy, j
from .ground_states import lowest_free_level
from .roots import free_solutions
from .spans import BY_RANKS, states
from .walls import sector

z_plus = define("z^{(+)}", lambda j: exp(I * pi * j / (2 * n)))
z_minus = define("z^{(-)}", lambda j: exp(I * pi * (2 * j + 1) / (4 * n)))
Λ_plus = define(r"\Lambda^{(+)}", 2 * (1 - cos(pi / n)))
Λ_minus = define(r"\Lambda^{(-)}", 4 * (1 - cos(pi / (2 * n))))
N_VALUES = range(1, 7)


@claim(
    "The two families of free roots",
    label=["eq:BeqFFL4n", "eq:ffsol", "eq:exc"],
    source="Section 3.3",
)
def test_ground_state_roots():
    return [(z_plus(j) ** (4 * n), 1), (z_minus(j) ** (4 * n), -1)]


@claim("Each full family has Λ = 0", source="Section 3.3")
def test_ground_state_energy():
    sums = (Sum(energy(0, [z(j)]), (j, 1, 2 * n)) for z in (z_plus, z_minus))
    return [holds(4 * n + total, 0, N_VALUES) for total in sums]


@claim("Their two states span sector (2n, 0), as do |0011…⟩ and |1100…⟩", source="Section 3.3")
def test_ground_states_without_odd_walls():
    values = range(1, 4)
    rows = {
        n: {f"{state.row(4 * n):0{4 * n}b}" for state in sector(4 * n, 2 * n, 0)} for n in values
    }
    ranks = {n: states(free_solutions(4 * n, 2 * n), level=0) for n in values}
    basis = Formula("", (r"\mathrm{basis}(2n,0)", r"\{|0011\ldots\rangle,|1100\ldots\rangle\}"))
    expected = {n: {"0011" * n, "1100" * n} for n in values}
    return [
        follows(r"\mathrm{rank}\{\Psi^{(+)},\Psi^{(-)}\}", 2, [n], ranks, BY_RANKS),
        exact(rows, expected, sizes=[4 * n for n in values], exhibits=[basis]),
    ]


@claim("With two roots left out, Λ = 4n + Σ (z² + z⁻²)", source="Section 3.4", erratum="misprint")
def test_excited_energy_printed():
    """The paper's results Λ⁺ and Λ⁻ have the −2."""
    total = Sum(z_minus(j) ** 2 + z_minus(j) ** -2, (j, 1, 2 * n - 2))
    return holds(4 * n + total, Λ_minus, [2, 3])


@claim(
    "With two roots left out, Λ = 4n + Σ (z² + z⁻² − 2)",
    source="Section 3.4",
    corrects=test_excited_energy_printed,
)
def test_excited_energy():
    total = Sum(z_minus(j) ** 2 + z_minus(j) ** -2 - 2, (j, 1, 2 * n - 2))
    return holds(4 * n + total, Λ_minus, N_VALUES[1:])


@claim("Λ⁻ leaves out the root exp(iπ/4n), which is z₁", source="Section 3.4", erratum="misprint")
def test_holes_printed():
    """Only the index is wrong. The sign of a root does not matter, so squares are compared."""
    return z_minus(1) ** 2, exp(I * pi / (2 * n))


@claim(
    "Λ⁻ leaves out the root exp(iπ/4n), which is z₂ₙ",
    source="Section 3.4",
    corrects=test_holes_printed,
)
def test_holes():
    return z_minus(2 * n) ** 2, exp(I * pi / (2 * n))


@claim("Leaving out two roots costs Λ⁺ or Λ⁻, and Λ⁻ is the lower for n > 1", source="Section 3.4")
def test_energy_of_two_holes():
    """The index j counts modulo 2n, so these are the two roots next to z = 1."""
    return [
        (-Sum(energy(0, [z_plus(j)]), (j, 0, 1)), Λ_plus),
        (-Sum(energy(0, [z_minus(j)]), (j, -1, 0)), Λ_minus),
        (Λ_plus - Λ_minus, Λ_minus * cos(pi / (2 * n))),
    ]


@claim("These are the lowest levels of each family in sector (2n − 2, 0)", source="Section 3.4")
def test_lowest_free_levels():
    method = "All the free solutions: equalities in a cyclotomic field, order by ball arithmetic."
    return [
        follows(
            rf"\min_{{z^L={family}}}\Lambda",
            level,
            [n],
            {value: lowest_free_level(value, family) for value in N_VALUES[1:]},
            method,
        )
        for family, level in [(1, Λ_plus), (-1, Λ_minus)]
    ]


@claim("This bound on the gap falls as 1/L²", source="Section 3.4")
def test_asymptotics():
    t = Symbol("t", positive=True)
    found = series(Λ_minus.doit().subs(n, 1 / t), t, 0, 4).removeO().subs(t, 1 / n)
    shown = Formula("", (Λ_minus, r"\frac{\pi^2}{2n^2}+O(n^{-4})"))
    return exact(found, pi**2 / (2 * n**2), method="The Taylor series in 1/n.", exhibits=[shown])
