"""H as the paper describes it: hops of walls, and a rule for the walls that cross the boundary."""

from collections import Counter
from collections.abc import Iterator

from .walls import Walls


def renumbered(state: Walls, size: int, forward: bool) -> tuple[int, Walls]:
    """The boundary condition: the first wall becomes the last, or the last becomes the first."""
    x = state.positions
    carried = x[0] if forward else x[-1]
    positions = (*x[1:], carried + size) if forward else (carried - size, *x[:-1])
    # The number of fermions has the parity of k.
    sign = -1 if carried % 2 and len(state.odd) % 2 == 0 else 1
    return sign, Walls(positions, 1 - state.epsilon)


def moves_of_the_first_wall(state: Walls, size: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The terms of H in which the first wall hops, alone or with the wall next to it."""
    x = state.positions
    around = (x[-1] - size, *x, x[0] + size)
    yield -2, x
    for step in (-2, 2):
        if around[0] < x[0] + step < around[2]:
            yield -((-1) ** state.epsilon), (x[0] + step, *x[1:])
    if x[1] == x[0] + 1:
        yield 2, x
        for step in (-1, 1):
            if around[0] < x[0] + step and x[1] + step < around[3]:
                yield (-1) ** state.epsilon, (x[0] + step, x[1] + step, *x[2:])


def image_by_the_rules(state: Walls, size: int) -> dict[int, int]:
    """The column of H for this state."""
    image, sign = Counter({state: size}), 1
    for _ in state.positions:
        for entry, positions in moves_of_the_first_wall(state, size):
            target = Walls(positions, state.epsilon)
            while target.positions[0] < 1 or target.positions[-1] > size:
                crossing, target = renumbered(target, size, forward=target.positions[0] < 1)
                entry *= crossing
            image[target] += sign * entry
        crossing, state = renumbered(state, size, forward=True)
        sign *= crossing
    return {target.row(size): entry for target, entry in image.items() if entry}
