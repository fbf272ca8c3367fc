"""Section 3.2: the symmetries on one level, Λ = 6 at L = 10."""

from algebra import Diagram, claim, exact, exact_matrix

from .diagonalisation import BY_RANKS, sectors
from .model import D, D_odd, E, H, Q, S, T
from .tabulation import across


@claim(
    "Each arrow of the paper's figure is injective", label="fig:L10symmetries", source="Section 3.2"
)
def test_figure_of_maps():
    drawn = [
        ((2, 0), (4, 1), "Q"),
        ((2, 1), (4, 2), "Q"),
        ((2, 2), (4, 3), "Q"),
        ((4, 2), (2, 1), "Q†"),
        ((4, 1), (4, 2), "S"),
        ((4, 3), (4, 2), "S"),
        ((2, 0), (2, 2), "T"),
    ]
    graph = sectors(10, 6, maps=("Q", "Q†", "S", "T"))
    found = {edge: graph.get_edge_data(*edge, default={}).get("rank", 0) for edge in drawn}
    injective = {edge: graph.nodes[edge[0]]["dim"] for edge in drawn}
    picture = Diagram(
        "L = 10, Λ = 6: the arrows, with their ranks", graph.edge_subgraph(drawn).copy()
    )
    return exact(found, injective, sizes=[10], method=BY_RANKS, exhibits=[picture])


@claim("The four states of sector (2, 0) alone give all 64", source="Not in the paper")
def test_ten_sites_from_one_sector():
    first, *others = (exact_matrix(operator, 10) for operator in (D - 2, D_odd, H - 6))
    states = first.vstack(*others).nullspace().transpose()
    found = {"(2, 0)": states.rank()}
    for name, symmetry in {"T": T, "S": S, "Q": Q, "E": E}.items():
        states = states.hstack(exact_matrix(symmetry, 10) * states)
        found[f"then {name}"] = states.rank()
    expected = dict(zip(found, [4, 8, 16, 32, 64], strict=True))
    table = across("Each symmetry doubles the span", "step", {"states": found})
    return exact(found, expected, sizes=[10], exhibits=[table])
