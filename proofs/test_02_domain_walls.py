"""Domain walls

Section 1.2. Each hop is an entry of H between two pictures of four sites. H is self-adjoint, so the
hop back has the same sign.
"""

from sympy import Sum

from algebra import L, Sizes, claim, comm, dagger, define

from .configurations import move
from .model import D, D_odd, H, d, e, i, n, p, w

SOURCE = "Section 1.2"
IN_THE_BULK = {"source": SOURCE, "sizes": Sizes(5), "where": i <= L - 3}

diagonal = define(
    r"H_{\mathrm{diag}}",
    Sum(
        dagger(d(i)) * d(i) + d(i) * dagger(d(i)) + dagger(e(i)) * e(i) + e(i) * dagger(e(i)),
        (i, 1, L),
    ),
)


def hop(before, after, sign):
    """H takes one configuration of four sites to the other, with this amplitude."""
    return move(after, after, i) * H * move(before, before, i), sign * move(before, after, i)


@claim("A single wall hops by two sites", label="eq:process1", **IN_THE_BULK)
def test_single_wall_hops():
    return [hop("1000", "1110", 1), hop("0111", "0001", -1)]


@claim("A pair of walls hops by one site", label="eq:oddprocess", **IN_THE_BULK)
def test_pair_of_walls_hops():
    return [hop("0100", "0010", 1), hop("1011", "1101", -1)]


@claim("The diagonal part counts equal second neighbours", source=SOURCE, sizes=Sizes(2))
def test_diagonal_part():
    """The second sum counts the walls that are well separated from the wall before them."""
    return [
        (diagonal, Sum(p(i - 1) * p(i + 1) + n(i - 1) * n(i + 1), (i, 1, L))),
        (diagonal, L - 2 * Sum((1 - w(i - 1)) * w(i), (i, 1, L))),
    ]


@claim("The number of walls is conserved", source=SOURCE)
def test_walls_are_conserved():
    return comm(H, D), 0


@claim("The number of odd walls is conserved", source=SOURCE, sizes=Sizes(2, 2))
def test_odd_walls_are_conserved():
    return comm(H, D_odd), 0
