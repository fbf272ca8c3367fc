"""The action of H on walls

W is the paper's state with two walls, at the positions in its subscript.
"""

from sympy import Product

from algebra import Formula, L, Sizes, claim, define, exact, indices, ket, prove

from ..model import H, cd
from .hopping import image_by_the_rules
from .vectors import column
from .walls import walls_of

a, b, j = indices("a b j")
EVEN = Sizes(2, 2)


def filled(first, last):
    return Product(cd(j), (j, first, last))


TWO_WALLS = [
    define(r"W^{\epsilon=0}", lambda x_1, x_2: filled(x_1 + 1, x_2) * ket("0")),
    define(r"W^{\epsilon=1}", lambda x_1, x_2: filled(1, x_1) * filled(x_2 + 1, L) * ket("0")),
]


def action(x_2, diagonal, moves, where):
    """H on walls at a and x₂. `moves` gives the sign of each shift of the two, at ϵ = 0."""
    for ε, W in enumerate(TWO_WALLS):
        hops = sum(sign * W(a + s, x_2 + t) for (s, t), sign in moves.items())
        yield prove(H * W(a, x_2), diagonal * W(a, x_2) + (-1) ** ε * hops, EVEN, (a > 2) & where)


@claim(
    "H on two walls of either parity: distant, at distance 2, and adjacent",
    label=["eq:m=2k=0gen", "eq:m=2k=0exc", "eq:m=2k=1gen", "eq:m=2k=1exc"],
    source="Section 4",
)
def test_two_walls():
    outward = {(-2, 0): -1, (0, 2): 1}
    return [
        *action(b, L - 4, outward | {(2, 0): -1, (0, -2): 1}, (b > a + 2) & (b <= L - 2)),
        *action(a + 2, L - 4, outward, a <= L - 4),
        *action(a + 1, L - 2, outward | {(-1, -1): 1, (1, 1): 1}, a <= L - 3),
    ]


@claim("These hops and the boundary condition give all of H", source="Sections 4.1 and 4.2")
def test_any_number_of_walls():
    """A wall that crosses the boundary changes ϵ. The sign is −1 if both it and k − 1 are odd."""
    sizes = [4, 6, 8, 10]
    states = [(size, row) for size in sizes for row in range(2**size)]
    boundary = r"\psi_\epsilon(x_2,\ldots,x_m,x_1+L)", r"\pm\psi_{1-\epsilon}(x_1,\ldots,x_m)"
    return exact(
        {(size, row): column(H, size, row) for size, row in states},
        {(size, row): image_by_the_rules(walls_of(row, size), size) for size, row in states},
        sizes=sizes,
        method="Every entry of H, for any number of walls.",
        exhibits=[Formula("", boundary)],
    )
