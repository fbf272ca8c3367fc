"""What H demands of a wave function where walls are close, beyond the equation for distant walls.

A group of walls p, p + 1, ... stands near x. A condition is a function of ψ and σ that must
vanish, where ψ(positions, *odd) takes the numbers of the odd walls and σ is (-1)^(ε + p - 1).
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Add, Expr, Symbol, latex, symbols

from algebra import define

from ..model import H
from .ansatz import Orders, psi, signed_permutations
from .vectors import column
from .walls import Walls, walls_of

Amplitude = Callable[..., Expr]

# Long enough to keep three walls and two more out of each other's reach, and off the boundary.
SIZE = 16
x, p, epsilon = symbols("x p epsilon", integer=True)
sigma = define(r"\sigma", (-1) ** (epsilon + p - 1))


def unknown(positions: Sequence[Expr], *odd: Expr) -> Symbol:
    """An amplitude about which nothing is assumed."""
    parts = (",".join(map(latex, part)) for part in (positions, odd) if part)
    return Symbol(rf"\psi({';'.join(parts)})".replace(" ", ""))


def ansatz(positions: Sequence[Expr], *odd: Expr, orders: Orders = signed_permutations) -> Expr:
    """The amplitude of the Bethe ansatz, up to a factor that all terms of a condition share.

    The other walls, the u that they carry and x itself only add factors that are symmetric in the
    z of the group. What remains depends on ε and p through σ alone.
    """
    offsets, numbers = [place - x for place in positions], [int(q - p) + 1 for q in odd]
    plus, minus = (psi(value, offsets, numbers, orders=orders) for value in (0, 1))
    return define(unknown(positions, *odd).name, ((1 + sigma) * plus + (1 - sigma) * minus) / 2)


class Group(NamedTuple):
    """Two or three walls at x + offsets."""

    offsets: tuple[int, ...]
    x_is_odd: bool

    def row(self, amplitude: Amplitude, epsilon: int, first: int) -> Expr:
        """The row of H minus that of distant walls, if the group starts at wall 1 or 2."""
        origin = 4 * first - self.x_is_odd
        positions = [4] * (first - 1) + [origin + offset for offset in self.offsets]
        positions += [SIZE - 2] * (len(positions) % 2)
        state = Walls(tuple(positions), epsilon)

        entries = column(H, SIZE, state.row(SIZE)).items()
        row = Counter({walls_of(target, SIZE): entry for target, entry in entries})
        row[state] -= SIZE - 2 * len(positions)
        for number, position in enumerate(positions, 1):
            for step in (-2, 2):
                moved = (*positions[: number - 1], position + step, *positions[number:])
                row[Walls(moved, epsilon)] -= (-1) ** (epsilon + number)

        def term(other: Walls) -> Expr:
            numbers = range(first, first + len(self.offsets))
            places = [x + other.positions[number - 1] - origin for number in numbers]
            return amplitude(places, *(p + q - first for q in other.odd if q in numbers))

        return Add(*(entry * term(other) for other, entry in row.items() if entry))

    def condition(self, amplitude: Amplitude, sign: Expr | int) -> Expr:
        """The condition that these rows give, in the paper's form."""
        plus, minus = (self.row(amplitude, value, 1) for value in (0, 1))
        return (plus + minus) / 2 + sign * ((plus - minus) / 2)
