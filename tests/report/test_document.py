"""A report of awkward claims compiles, stays on the page and shows its text."""

import re
import shutil
import subprocess

import pytest
from projects import REPORT, Project

from algebra.report.latex.engine import compile_tex

TITLE = r"Sign_s % & # \input{x} $ ^ ~ <a|b> Schrödinger Erdős Łukasz"
AWKWARD = rf"""
    from sympy import Function, IndexedBase, Matrix, Mul, Piecewise, Symbol, sqrt, symbols
    from algebra.escaping import MATH

    TITLE = r"{TITLE}"
    x = symbols("x0:60")
    wide = sum(x[k] * cd(1) * c(k + 1) for k in range(60))

    @claim(TITLE + " Γ† 量子", label="eq:" + "a_b%" * 40, source=TITLE)
    def test_title():
        return comm(K, N), 0

    @claim("W" * 300 + " " + " ".join(map(chr, range(1, 0x250))) + "".join(MATH))
    def test_characters():
        names = ["Γ₊", "a_b_c", "50%", r"\Ham", "H_hop", r"\hat Q", "a" * 200, "S'", "Q†", "é",
                 r"\H", r"\c", "S^+'", "S'_+", r"\par"]
        named = sum(define(name, n(1)) ** 2 * dagger(define(name, c(1))) for name in names)
        odd = Symbol("a%b") * Symbol("μ") ** 2 * Symbol("t'") * IndexedBase("J_a")[1] * n(1)
        return [(named, named), (odd, odd), (Function("f_%")(x[0]),) * 2]

    @claim("Long formulas")
    def test_long():
        tall = Piecewise((sum(x), L > 2), (0, True))
        scalars = [sum(x) / (1 + sum(x)), sqrt(sum(x)), 2 ** sum(x), 7**400, Mul(*x), tall]
        return [prove(a, a, [2]) for a in (comm(wide, N), *(s * n(1) for s in scalars))]

    @claim("[A] long witness", erratum=True)
    def test_witness():
        return sum(1 / (x[0] + k * x[1]) ** 2 for k in range(1, 60)), 0

    @claim("A huge coefficient", erratum="misprint")
    def test_huge():
        return 2**20000 * n(1) + n(2) / 3**10000, 0

    @claim("Huge values", erratum="misprint")
    def test_huge_values():
        return exact({{"a": 2**20000, "b": {{2**20000}}}}, {{"a": 1, "b": {{1}}}})

    @claim("Printed table", erratum=True)
    def test_printed():
        return exact({{TITLE: 6, 2: "y" * 400}}, {{TITLE: 5, 2: ""}}, method=TITLE,
                     exhibits=[Table("Printed", ["L", "levels"], [[4, 2], [5, 6]])])

    @claim("Corrected table", corrects=test_printed)
    def test_exhibits():
        graph = sector_graph(6, [N], {{"a_%": Sum(cd(j), (j, 1, L))}})
        return exact(5, 5, sizes=[5], exhibits=[
            Table("Corrected", ["L", "levels"], [[4, 2], [5, 5]]),
            Table(TITLE, range(40), [[10**k for k in range(40)]] * 3),
            Table("Long", ["[a]", "*", "W" * 90],
                  [[k, sum(x[:k % 9]), "word " * (k % 30)] for k in range(70)]),
            Formula(TITLE, define("B", wide), (r"\H_{{+}}", sqrt(sum(x)), 1), Matrix([[1, x[0]]])),
            Table("Numbers", ["a"], [[1e-300 + 2j], [2**20000], [True], [(1, {{2.5}})], [None]]),
            Table("Empty", ["a"], []),
            Plot(TITLE, {{TITLE * 3: [1e-300j, 1], "far": [1e12 + 3j], "none": []}}, True),
            Plot("One point", {{"z": [0]}}),
            Plot("Tiny", {{"z": [1e-20, 2e-20j]}}),
            Diagram(TITLE, graph),
        ])

    @pytest.mark.skip
    @pytest.mark.parametrize("k", range(40))
    @claim("Skipped")
    def test_skipped(k):
        return 1, 1

    @claim("A name with another meaning")
    def test_again():
        first = sqrt(sum(x[:20])) * n(1)
        return define("N", first + n(2)), define("K", first) + n(2)

    @claim("Matrix products", headline=True)
    def test_matrices():
        spin = Chain("open", site=Spin(Symbol("s")))
        T = matrix_product(Matrix([[1, spin.Sp(j)], [0, x[0]]]), (j, 1, L))
        state = mps([[[1, 0], [0, 1]], [[0, 1], [0, 0]]])
        return [(T[1, 0], 0), (2 * T, T + T), (dagger(state) * c(1) ** 2 * state, 0)]

    @claim("Refuted")
    def test_refuted():
        return N**2, N

    @claim("Error")
    def test_error():
        raise RuntimeError(TITLE * 50)
"""


@pytest.fixture(scope="module", params=["brief", "full"])
def source(tmp_path_factory, request):
    project = Project(tmp_path_factory.mktemp("awkward")).claims(AWKWARD)
    result = project.pytest(*REPORT, "--report-paper=letter", f"--report-detail={request.param}")
    assert project.verdicts["counts"] == {
        "proved": 4,
        "checked": 2,
        "erratum": 4,
        "refuted": 1,
        "error": 1,
        "skipped": 40,
    }, result.stdout
    return project.read("out/report.tex")


def test_it_compiles_with_nothing_off_the_page(source, tmp_path):
    is_brief = "This is the brief report" in source
    engine, paper, size = ("lualatex", "letter", "612") if is_brief else ("pdflatex", "a4", "595")
    if not (shutil.which(engine) and shutil.which("pdftotext")):
        pytest.skip(f"needs {engine} and pdftotext")
    compiled = compile_tex(source.replace("letterpaper", f"{paper}paper"), engine)
    assert compiled.pdf, compiled.first_error
    assert not re.findall(r"Overfull.*|Missing character.*|.*undefined.*", compiled.log)
    assert "write18 enabled" not in compiled.log and "system commands enabled" not in compiled.log
    (tmp_path / "report.pdf").write_bytes(compiled.pdf)
    page = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "report.pdf", "-"]).decode()
    assert f'<page width="{size}' in page
    assert {"Sign_s", "%", "#", r"\input{x}", "$"} <= set(re.findall(r">([^<]+)</word>", page))


def test_every_part_is_typeset(source):
    assert "could not be typeset" not in source


def test_the_first_page_leads_with_failures_and_errata(source):
    first_page = source.partition(r"\needlines{12}\contents")[0]
    assert "2 of 52 claims failed" in first_page and "This run is partial" in first_page
    assert re.search(r"Printed table.*Refuted.*Corrected table.*Checked", first_page, re.S)


def test_entries_that_a_correction_changes_are_marked(source):
    assert re.findall(r"\\differs\{(\d)\}", source) == ["6", "5"] * 2  # on page 1, and below


def test_a_huge_number_is_given_by_its_ends_and_its_length(source):
    assert re.search(r"398027\\ldots309376.*6021~digits", source)


def test_a_long_scalar_witness_is_given_at_a_point(source):
    assert "At $x_{0} = 1$, $x_{1} = 2$" in source
