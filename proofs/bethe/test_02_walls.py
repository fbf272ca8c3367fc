"""The action of H on walls

W(a, b) is the paper's state with two walls, at a and b, and its subscript is ε.
"""

from sympy import Product, latex

from algebra import Formula, L, Sizes, claim, define, exact, indices, ket

from ..model import H, cd
from .hopping import image_by_the_rules
from .vectors import column
from .walls import walls_of

a, b, j = indices("a b j")
EVEN = Sizes(2, 2)


def filled(first, last):
    return Product(cd(j), (j, first, last))


TWO_WALLS = [
    lambda x_1, x_2: filled(x_1 + 1, x_2) * ket("0"),
    lambda x_1, x_2: filled(1, x_1) * filled(x_2 + 1, L) * ket("0"),
]
STATES = Formula("", *((f"W_{ε}(a,b)", state(a, b)) for ε, state in enumerate(TWO_WALLS)))


def W(ε, x_1, x_2):
    return define(f"W_{ε}({latex(x_1)},{latex(x_2)})", TWO_WALLS[ε](x_1, x_2))


def action(x_1, x_2, diagonal, moves):
    """H on two walls. `moves` gives the sign of each shift of the two, at ε = 0."""

    def image(ε):
        hops = sum(sign * W(ε, x_1 + s, x_2 + t) for (s, t), sign in moves.items())
        return diagonal * W(ε, x_1, x_2) + (-1) ** ε * hops

    return [(H * W(ε, x_1, x_2), image(ε)) for ε in (0, 1)]


OUTWARD = {(-2, 0): -1, (0, 2): 1}


@claim(
    "H on two distant walls, of either parity",
    label=["eq:m=2k=0gen", "eq:m=2k=1gen"],
    source="Section 4",
    sizes=EVEN,
    where=(a > 2) & (b > a + 2) & (b <= L - 2),
    exhibits=[STATES],
)
def test_two_distant_walls():
    return action(a, b, L - 4, OUTWARD | {(2, 0): -1, (0, -2): 1})


@claim(
    "H on two walls at distance 2",
    label="eq:m=2k=0exc",
    source="Section 4",
    sizes=EVEN,
    where=(a > 2) & (a <= L - 4),
)
def test_two_walls_two_apart():
    return action(a, a + 2, L - 4, OUTWARD)


@claim(
    "H on two adjacent walls",
    label="eq:m=2k=1exc",
    source="Section 4",
    sizes=EVEN,
    where=(a > 2) & (a <= L - 3),
)
def test_two_adjacent_walls():
    return action(a, a + 1, L - 2, OUTWARD | {(-1, -1): 1, (1, 1): 1})


@claim("These hops and the boundary condition give all of H", source="Sections 4.1 and 4.2")
def test_any_number_of_walls():
    """A wall that crosses the boundary changes ε. The sign is −1 if both it and k − 1 are odd."""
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
