"""What the first page and the entries say."""

import re

import pytest
from projects import REPORT, Project

CLAIMS = r'''
    from sympy import Matrix, Rational, Symbol
    z = Symbol("z")
    pairs = define("P", Sum(cd(j) * cd(j + 1), (j, 1, L)))
    LONG = sum(Symbol(f"x_{k}") * n(1) for k in range(200))

    @claim("Novel", new=True)
    def test_new(): return comm(N, pairs), 2 * pairs

    @claim("Unfounded", new=True)
    def test_unfounded(): return N, 0

    @claim("A slip in a sign", erratum="misprint")
    def test_slip(): return define("A", n(1) + n(2) + z), n(1) - n(2) + z

    @claim("No slip in a sign", corrects=test_slip)
    def test_no_slip(): return define("A", n(1) - n(2) + z), n(1) - n(2) + z

    @claim("Short rings", erratum=True)
    def test_error(): return acomm(c(1), cd(3)), 0

    @claim("Conservation", headline=True, label=["number", "unknown"], source="Section 2")
    def test_headline():
        """Hopping moves 100% of the fermions."""
        return comm(K, N), 0

    @claim("Long", exhibits=[Formula("The roots", (z**8, -1))])
    def test_long(): return LONG, LONG

    @claim("A value of a function")
    def test_value(): return define(r"\psi(1)", z**77), z**76 * z

    spin = Chain("open", site=Spin(Symbol("s")))

    @claim("Any spin")
    def test_spin(): return [(comm(spin.Sz(1), spin.Sp(1)), spin.Sp(1)), (n(1) ** 2, n(1))]

    @claim("Matrices", erratum="misprint")
    def test_matrices(): return Matrix([[1, spin.Sz(1) ** 2]]), Matrix([[1, Rational(1, 4)]])

    @claim("Large matrices")
    def test_large():
        M = Matrix(3, 3, lambda row, column: n(row + 1) * c(column + 1) + row * z)
        return M * M, M * M

    @pytest.mark.parametrize("size", [4, 6], ids=["Δ=1", "Δ=2"])
    @claim("Counted")
    def test_counted(size):
        return exact(size, size, method="A way of counting that takes a good many words to tell.")
'''
PAPER = (
    r"\begin{equation}\label{number}\end{equation} \begin{equation}\label{unknown}\end{equation}"
)


def written(folder, *options):
    project = Project(folder).claims(CLAIMS).write("paper.tex", PAPER)
    project.write("paper.aux", r"\newlabel{number}{{12}{3}}")
    project.pytest(*REPORT, "--manuscript=paper.tex", *options)
    body = project.read("out/report.tex").partition(r"\begin{document}")[2]
    return re.sub(r"\\brk\{\d+\}|\\nolinebreak\[3\]|\\math(open|close)", "", body).replace(
        "\n", " "
    )


@pytest.fixture(scope="module")
def brief(tmp_path_factory):
    return written(tmp_path_factory.mktemp("brief"))


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return written(tmp_path_factory.mktemp("full"), "--report-detail=full")


def test_the_first_page_goes_from_the_main_results_to_the_counts(brief):
    first_page = brief.partition(r"\clearpage")[0]
    order = [
        *("Failures", "Unfounded", "Main results", "[K, N] = 0", "Proved} for every L"),
        *("Errors that change a result", "Short rings", r"It holds for every L~$\geq$~3"),
        *(
            "Results that the paper lacks",
            "Novel",
            "[N, P] = 2 P",
            "13 claims:",
            "1 error, 2 misprints",
        ),
    ]
    assert re.search(".*".join(map(re.escape, order)), first_page)
    assert "slip" not in first_page and first_page.count("Unfounded") == 1


def test_equations_are_cited_by_number_where_it_is_known(brief):
    assert r"Section 2, Eq.~(12), \texttt{unknown}" in brief


def test_the_definitions_of_a_misprint_and_its_correction_show_what_differs(brief):
    assert re.findall(r"\\changed\{(.*?)\}", brief) == ["+", "-"]
    assert re.search(r"Misprints.*\\highlight\{A\} slip.*\\highlight\{No\} slip", brief)


def test_a_claim_is_explained_by_its_docstring_and_its_formulas(brief):
    assert r"Hopping moves 100\% of the fermions." in brief
    assert r"[{The roots; for reference}]{z^{8} = -1}" in brief


def test_a_symbolic_spin_and_a_failing_entry_are_named(brief):
    assert "open with spin~$s$" in brief and "every spin" in brief
    assert r"$s = 1$, $(\text{lhs} - \text{rhs})_{1,2} =" in brief


def test_large_matrices_are_shown_by_entries(brief, full):
    assert r"of two $3 \times 3$ matrices" in brief
    assert [text.count(r"\text{entry") for text in (brief, full)] == [0, 9]


def test_a_method_is_told_once(brief):
    assert brief.count("a good many words") == 1 and "weighted automaton" not in brief


def test_a_parameter_id_is_shown_as_typed(brief):
    assert r"Counted [$\Delta$=1]" in brief


def test_full_detail_adds_derivations_and_expansions(brief, full):
    assert [text.count(r"\derivation{") for text in (brief, full)] == [1, 2]
    assert [text.count("x_{99}") for text in (brief, full)] == [0, 2]
    assert [text.count("z^{77}") for text in (brief, full)] == [1, 2]
