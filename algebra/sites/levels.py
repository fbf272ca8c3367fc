"""A kind with finitely many levels, given by the matrices of its operators.

Its letters are the identity and the matrix units other than |0><0|.
"""

from sympy import Expr, S

from algebra.errors import LimitError
from algebra.sites.kind import IDENTITY, ONE, Key, Kind, Terms, levels_of_unit, unit_name

Entries = dict[tuple[int, int], Expr]  # by row and column

MAX_LEVELS = 256


class Levels(Kind):
    @property
    def dimension(self) -> int:
        raise NotImplementedError

    def entries(self, name: str) -> Entries:
        """The matrix of one of its own operators."""
        raise NotImplementedError

    def scale(self, level: int) -> Expr:
        """The length that the letters give this level. A good choice keeps them rational."""
        return S.One

    def matrix(self, name: str) -> Entries:
        if self.dimension > MAX_LEVELS:
            raise LimitError(f"{self} has more than {MAX_LEVELS} levels")
        if name == ONE:
            return {(level, level): S.One for level in range(self.dimension)}
        unit = levels_of_unit(name)
        return self.entries(name) if unit is None else {unit: S.One}

    def in_vacuum(self, name: str) -> Expr:
        return self.matrix(name).get((0, 0), S.Zero)

    def letters(self, name: str) -> Terms:
        matrix = self.matrix(name).items()
        return self._from_units({(r, c): x * self.scale(c) / self.scale(r) for (r, c), x in matrix})

    def product(self, left: Key, right: Key) -> Terms:
        return self._from_units({(left[0], right[1]): S.One}) if left[1] == right[0] else {}

    def trace(self, key: Key) -> Expr:
        return S(self.dimension if key == IDENTITY else int(key[0] == key[1]))

    def spelled(self, key: Key) -> tuple[Expr, tuple[str, ...]]:
        return self.scale(key[0]) / self.scale(key[1]), (unit_name(*key),)

    def _from_units(self, units: Entries) -> Terms:
        terms: Terms = {key: value for key, value in units.items() if key != (0, 0)}
        if corner := units.get((0, 0)):
            terms[IDENTITY] = corner
            for level in range(1, self.dimension):
                terms[level, level] = terms.get((level, level), S.Zero) - corner
        return terms
