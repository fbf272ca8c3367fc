"""Sections 3 and 5: whether the symmetries supply the states that the ansatz misses."""

from algebra import Formula, claim, numerical

from ..tabulation import across
from .completeness import independent, spanned
from .evidence import are_eigenvectors
from .singular import singular_solutions
from .solver import solve


@claim("L = 10: four states of sector (4, 2) with Λ = 10 have singular Bethe roots", new=True)
def test_singular_roots():
    """They have two bound pairs of opposite momenta, and a Cooper pair on the pole.

    Ψ is the limit of the ansatz as both momenta are twisted by δ → 0. Here δ = 10⁻²⁰.
    """
    regular, singular = solve(10, 4, 2, energy=(10, 10), starts=0), singular_solutions(10)
    new = independent(10, regular + singular) - independent(10, regular)
    roots = Formula(
        "w⁵ = −1, w ≠ −1",
        ("(z_1z_2)^2", "(z_3z_4)^{-2}", "w"),
        ("u_1", "-u_2", "(z_1-1/z_1)^2", "-(z_2-1/z_2)^2"),
    )
    count = Formula("beside the regular states", (r"\mathrm{rank}\{\Psi\}", 4))
    return [
        are_eigenvectors(singular, roots, tolerance=1e-18),
        numerical(new, 4, tolerance=1e-8, sizes=[10], exhibits=[count]),
    ]


@claim(
    "The symmetries generate every eigenvector from the Bethe states",
    source="Sections 3 and 5",
    conjecture=True,
)
def test_symmetries_complete_the_ansatz(slow):
    """No root is ∞. At L = 10, eight states need the singular roots."""
    sizes = (4, 6, 8, 10) if slow else (4, 6)
    reached = {size: spanned(size) for size in sizes}
    found = {
        "from regular roots": {size: regular for size, (regular, _) in reached.items()},
        "with singular ones": {size: both for size, (_, both) in reached.items()},
    }
    everything = {size: 2**size for size in sizes}
    all_but_eight = {size: 2**size - 8 * (size == 10) for size in sizes}
    return numerical(
        found,
        {"from regular roots": all_but_eight, "with singular ones": everything},
        tolerance=1e-6,
        sizes=sizes,
        method="Q, Q†, S, T, E, P, Γ and, at L = 4n, M act on the Bethe states with m ≤ L/2 and "
        "k ≤ m/2 until their span stops growing. Singular values above 10⁻⁶ count.",
        exhibits=[across("States reached", "L", {"all states": everything} | found)],
    )
