import numpy as np
import pytest
from sympy import Product, Sum

from algebra import Chain, L, LimitError, indices, sector_graph
from algebra.sectors.curves import along
from algebra.sectors.layout import layout

ring = Chain("periodic")
(j,) = indices("j")
LABELS = [Sum(ring.n(2 * j - shift), (j, 1, L / 2)) for shift in (0, 1)]


def test_nodes_lie_on_the_grid_of_labels():
    centres = {node.label: node.centre for node in layout(sector_graph(4, LABELS, {})).nodes}
    step = centres["1,0"].real
    assert step > 0
    assert centres == pytest.approx({f"{a},{b}": step * (a + 1j * b) for a, b in np.ndindex(3, 3)})


def test_arrows_miss_the_nodes_and_labels_miss_each_other():
    maps = {"add": Sum(ring.cd(j), (j, 1, L)), "T": ring.T, "flip": Product(ring.X(j), (j, 1, L))}
    drawing = layout(sector_graph(6, LABELS, maps))
    assert drawing.texts[0].text == "Map add"
    centres = np.array([node.centre for node in drawing.nodes])
    for arrow in drawing.arrows:
        assert abs(along(arrow.curve)[:, None] - centres).min() > drawing.radius - 1e-9
    places = np.array([arrow.label_at for arrow in drawing.arrows])
    assert (abs(places[:, None] - places) + np.eye(len(places))).min() > 0.3


def test_a_one_to_one_map_is_listed_and_gets_no_panel():
    maps = {"add": Sum(ring.cd(j), (j, 1, L)), "flip": Product(ring.X(j), (j, 1, L))}
    drawing = layout(sector_graph(6, LABELS, maps))
    legend = " ".join(text.text for text in drawing.texts)
    assert "Map flip takes sector onto sector: (0,0)↔(3,3)" in legend
    assert legend.count("↔") == 8 and len(drawing.nodes) == 16


def test_only_equal_opposite_edges_share_an_arrow():
    maps = {"even": ring.X(1), "uneven": ring.cd(1) + ring.c(1) * ring.n(2)}
    arrows = layout(sector_graph(2, (ring.n(1),), maps)).arrows
    found = {(arrow.label, arrow.both_ways) for arrow in arrows}
    assert found == {("even 2", True), ("uneven 2", False), ("uneven 1", False)}


def test_a_map_is_left_out_only_if_it_is_invertible_in_every_sector():
    drawing = layout(sector_graph(2, (ring.n(1),), {"Z": ring.Z(2), "n": ring.n(2)}))
    assert [arrow.label for arrow in drawing.arrows] == ["n 1", "n 1"]
    assert drawing.texts[-1].text.endswith("not drawn: Z")


def test_too_many_sectors_are_refused():
    with pytest.raises(LimitError, match=r"512 sectors .* fixed limit of 400"):
        layout(sector_graph(9, [ring.n(site) for site in range(1, 10)], {}))
