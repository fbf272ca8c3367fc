import pytest

from algebra import Diagram, Formula, InputError, Plot, Table


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (Table, (["L"], ["L"], []), "needs a caption first"),
        (Table, ("T", "LG", []), "the header must be a list"),
        (Table, ("T", [], []), "has no columns"),
        (Table, ("T", ["L", "G"], [[4, 8], [6]]), "row 2 of the table 'T' has 1 cells"),
        (Formula, ("F",), "has no equations"),
        (Formula, ("F", (None, 1)), "expected a sympy expression, or a pair"),
        (Plot, ("P", [1j]), "series must name its points"),
        (Plot, ("P", {"z": []}), "has no points"),
        (Plot, ("P", {"z": [float("inf")]}), "must be a finite complex number"),
        (Diagram, ("D", {}), "a graph from sector_graph"),
    ],
)
def test_bad_input(kind, arguments, message):
    with pytest.raises(InputError, match=message):
        kind(*arguments)
