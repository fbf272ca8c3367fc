from algebra.report.latex.pages.citations import citations

AUX = r"""
\newlabel{plain}{{12}{3}}
\newlabel{linked}{{A.3b}{4}{The {$H_{I}$} term}{equation.A.3b}{}}
\newlabel{linked@cref}{{[equation][3][]A.3b}{4}}
\newlabel{eq:tagged}{{{$\ast $}}{4}}
\newlabel{levels}{{\relax 1}{5}{Levels}{table.caption.2}{}}
\newlabel{fig:roots}{{2}{5}}
\newlabel{thm}{{7}{5}}
\newlabel{unnumbered}{{}{5}}
\newlabel{broken}{{3
\@input{chapter.aux}
\@input{missing.aux}
"""


def test_labels_are_cited_by_their_numbers(tmp_path):
    (tmp_path / "paper.aux").write_text(AUX)
    (tmp_path / "chapter.aux").write_text(r"\newlabel{sec:far}{{4.2}{9}}")
    assert citations(tmp_path / "paper.tex", {"plain"}) == {
        "plain": "Eq. (12)",
        "linked": "Eq. (A.3b)",
        "eq:tagged": "Eq. (*)",
        "levels": "Table 1",
        "fig:roots": "Figure 2",
        "thm": "thm (7)",
        "sec:far": "Section 4.2",
    }


def test_without_an_aux_file_there_are_no_numbers(tmp_path):
    assert citations(tmp_path / "paper.tex", {"plain"}) == {}
