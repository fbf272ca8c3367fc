import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import pytest
from sympy import Sum, sqrt

from algebra import Chain, InputError, L, define, export_graph, indices, sector_graph
from algebra.sectors.export import tikz

ring = Chain("periodic")
(j,) = indices("j")
N = Sum(ring.n(j), (j, 1, L))
AWKWARD = ["a_b & 5% #1", r"$\frac{", r"\input{x}", '<Γ†> "é" ~^', "S₊\x00\n漢"]


@pytest.fixture(scope="module")
def graph():
    return sector_graph(2, (N, ring.n(1)), dict.fromkeys(AWKWARD, ring.cd(1)))


def test_graphml_keeps_every_fact(tmp_path):
    graph = sector_graph(3, (N,), {"<add>": Sum(ring.cd(j), (j, 1, L)), "T": ring.T})
    export_graph(graph, tmp_path / "sectors.graphml")
    read = nx.read_graphml(tmp_path / "sectors.graphml")
    assert (read.graph["format_version"], read.graph["size"]) == (1, 3)
    sector = {node: (value,) for node, value in read.nodes(data="label_1")}
    assert {sector[a]: dim for a, dim in read.nodes(data="dim")} == dict(graph.nodes(data="dim"))
    edges = {(sector[a], sector[b], e["map"], e["rank"]) for a, b, e in read.edges(data=True)}
    assert edges == set(graph.edges(keys=True, data="rank"))


@pytest.mark.parametrize("suffix", [".svg", ".graphml"])
def test_xml_is_well_formed_whatever_the_names(graph, suffix, tmp_path):
    export_graph(graph, tmp_path / f"sectors{suffix}")
    assert ElementTree.parse(tmp_path / f"sectors{suffix}").getroot().tag.endswith(suffix[1:])


@pytest.mark.parametrize(
    ("suffix", "start"),
    [(".PNG", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml"), (".tex", b"\\begin{tikz")],
)
def test_the_suffix_chooses_the_format_and_files_are_reproducible(graph, suffix, start, tmp_path):
    files = [tmp_path / f"{name}{suffix}" for name in "ab"]
    for file in files:
        export_graph(graph, str(file))
    assert files[0].read_bytes().startswith(start)
    assert files[0].read_bytes() == files[1].read_bytes()


@pytest.mark.parametrize("labels", [(), (sqrt(2) * N, ring.Z(1) / 2, ring.n(2))])
@pytest.mark.parametrize("suffix", [".tex", ".graphml"])
def test_any_number_of_labels(labels, suffix, tmp_path):
    export_graph(sector_graph(2, labels, {"A": ring.c(1)}), tmp_path / f"sectors{suffix}")
    assert ("sqrt(2)" in (tmp_path / f"sectors{suffix}").read_text()) == bool(labels)


@pytest.mark.skipif(not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="no TeX")
def test_names_stay_text_in_latex(graph, tmp_path):
    preamble = r"\documentclass{article}\usepackage{tikz}\begin{document}"
    scaled = rf"\resizebox{{10cm}}{{!}}{{{tikz(graph)}}}"
    (tmp_path / "page.tex").write_text(preamble + scaled + r"\end{document}", encoding="ascii")
    options = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    subprocess.run(["pdflatex", *options, "page"], cwd=tmp_path, check=True, capture_output=True)
    text = subprocess.check_output(["pdftotext", "page.pdf", "-"], cwd=tmp_path).decode()
    for shown in (r"\input{x}", "& 5% #1", "[U+6F22]"):
        assert shown in text


def test_a_label_keeps_its_subscript(tmp_path):
    graph = sector_graph(2, (define(r"N_{\mathrm{odd}}", ring.n(1)),), {"a_b": ring.c(1)})
    assert r"N\textsubscript{odd}" in tikz(graph) and r"a\_b" in tikz(graph)
    export_graph(graph, tmp_path / "sectors.svg")
    assert "N_odd" not in (tmp_path / "sectors.svg").read_text()


def test_failures_leave_an_earlier_file_alone(graph, tmp_path):
    file = tmp_path / "sectors.svg"
    file.write_text("earlier")
    with pytest.raises(InputError, match="expected a graph from sector_graph"):
        export_graph(nx.path_graph(3), file)
    with pytest.raises(InputError, match=r"cannot tell a format from 'sectors.doc'; use \.tex"):
        export_graph(graph, tmp_path / "sectors.doc")
    with pytest.raises(InputError, match=r"cannot write .*missing.*: No such file"):
        export_graph(graph, tmp_path / "missing" / "sectors.tex")
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_text() == "earlier"
