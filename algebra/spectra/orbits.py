"""The joint eigenvectors of operators that permute the basis states and give them phases."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from algebra.budget import tick


class Permutation(NamedTuple):
    """It takes |x> to z**powers[x] |images[x]>, for a primitive root of unity z."""

    images: np.ndarray
    powers: np.ndarray


class Orbits(NamedTuple):
    """An orbit holds at most one vector: the sum of z**powers[x] |x>, with 0 at its first state."""

    leaders: np.ndarray  # the first state of each orbit that holds one
    vectors: np.ndarray  # for each state, the place of its orbit among those, or -1
    powers: np.ndarray


def fixed_vectors(permutations: Sequence[Permutation], count: int, order: int) -> Orbits:
    """A basis of the vectors that all the permutations keep, where z has this order."""
    first, powers = np.arange(count), np.zeros(count, dtype=np.int64)
    changed = True
    while changed:
        tick("following orbits")
        changed = False
        for images, steps in permutations:
            lower = np.flatnonzero(first < first[images])
            first[images[lower]], powers[images[lower]] = first[lower], powers[lower] + steps[lower]
            changed |= len(lower) > 0
    holds = first == np.arange(count)
    for images, steps in permutations:
        holds[first[(powers + steps - powers[images]) % order != 0]] = False
    vectors = np.where(holds, np.cumsum(holds) - 1, -1)[first]
    return Orbits(np.flatnonzero(holds), vectors, powers % order)
