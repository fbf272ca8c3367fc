import pytest

from algebra import InputError
from algebra.manuscript import read_manuscript


def equation(label):
    return rf"\begin{{equation}} x \label{{{label}}} \end{{equation}}" + "\n"


@pytest.fixture
def read(tmp_path):
    def read(main, **others):
        for name, content in {"main": main, **others}.items():
            path = tmp_path / (name.replace("__", "/") + ".tex")
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_manuscript(tmp_path / "main.tex")

    return read


def places(manuscript):
    return [(label.name, label.file, label.line) for label in manuscript.equations]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    text = f"% {equation('old')}Schrödinger\n{equation('eq:é')}".replace("\n", newline)
    assert places(read(text.encode(encoding))) == [("eq:é", "main.tex", 3)]


def test_a_label_matches_however_its_accent_is_stored(read):
    assert read(equation("eq:e\u0301")).complaint("eq:é") is None


def test_only_labels_in_mathematics_are_equations(read):
    manuscript = read(
        r"""\section{A}\label{sec:a} one \\[2pt] \label{item}
        \begin{subequations}\label{eq:all}\begin {align*}
        \begin{cases} x \end{cases} \label {a} \\[1ex] \label[equation]{b}
        \end{align*}\end{subequations} \[ \label{c} \] \labelsep{no}
        \begin{figure} \label{eq:figure} \end{figure}"""
    )
    assert [label.name for label in manuscript.equations] == ["eq:all", "a", "b", "c"]
    assert set(manuscript.labels) == {"sec:a", "item", "eq:all", "a", "b", "c", "eq:figure"}


@pytest.mark.parametrize(
    "hidden",
    [
        r"% \label{no}",
        r"line \\% \label{no}",
        r"% \begin{verbatim}",
        r"\verb|\label{no}|",
        "\\begin{verbatim}\n\\label{no} 5%\\end{verbatim}",
        "\\begin{comment}\n\\input{absent}\\label{no}\\end{comment}",
        r"\iffalse \ifx ab \fi $a \iff b$ \ifthenelse{a}{b}{c} \label{no} \fi",
        r"\newcommand{\unused}{\label{no}} \let\ifdraft\iffalse",
    ],
)
def test_what_tex_does_not_read(read, hidden):
    manuscript = read(hidden + "\n" + equation("yes"))
    assert places(manuscript) == [("yes", "main.tex", hidden.count("\n") + 2)]
    assert list(manuscript.labels) == ["yes"] and not manuscript.warnings


@pytest.mark.parametrize("before", [r"5\% ", r"\verb|%| ", r"\url{a%20b} ", r"\iffalse a \else "])
def test_what_only_looks_like_a_comment(read, before):
    assert list(read(before + equation("yes")).labels) == ["yes"]


def test_reading_ends_with_the_document_or_the_input(read):
    main = r"\begin{document}\input{a}\subfile{b}\label{main}\end{document}\label{no}"
    b = r"\begin{document}\label{b}\end{document}\label{after}"
    manuscript = read(main, a="\\label{a}\\endinput\n\\label{never}", b=b)
    assert list(manuscript.labels) == ["a", "b", "main"]


def test_shorthands(read):
    manuscript = read(
        r"""\newcommand{\be}{\begin{equation}} \def\ee{\end{equation}}
        \newcommand\eq[2]{\begin{equation}\label{eq:#1} #2\end{equation}}
        \newenvironment{eqs}{\begin{align}}{\end{align}} \def\lb{\label} \let\la\label
        \be \label{a} \ee \label{text} \eq{b}{\frac{1}{2}} \begin{eqs}\label{c}\end{eqs}
        \be \lb{d} \la{e} \ee \newcommand{\al}[1]{\begin{align}#1\end{align}} \al{x \label{f}}"""
    )
    assert [label.name for label in manuscript.equations] == ["a", "eq:b", "c", "d", "e", "f"]


def test_inputs_are_followed_in_order(read):
    manuscript = read(
        "\\input{parts/a}\n\\begin{equation}\\input c \\end{equation}\\import{parts/}{d}",
        parts__a="\n" + equation("a") + r"\include{parts/b.tex}",
        parts__b=equation("b").encode("utf-8-sig"),
        c=r"\label{c}",
        parts__d=r"\input{e}",
        parts__e=equation("e"),
    )
    assert places(manuscript) == [
        *(("a", "parts/a.tex", 2), ("b", "parts/b.tex", 1), ("c", "c.tex", 1)),
        ("e", "parts/e.tex", 1),
    ]


def test_missing_inputs_and_repeated_labels_are_warned_of(read):
    manuscript = read(equation("a") + "\\input{epsf}\n" + equation("a"))
    assert manuscript.warnings == [
        "main.tex:2 inputs 'epsf', which was not found; its labels are not counted",
        "the label 'a' is at main.tex:1 and again at main.tex:3",
    ]


def test_a_circle_of_inputs_is_refused(read):
    with pytest.raises(InputError, match=r"main.tex inputs itself, by way of a.tex"):
        read(r"\input{a}", a=r"\input{main}")


@pytest.mark.parametrize("content", [b"%PDF-1.5\n", "text".encode("utf-16-le")])
def test_other_files_are_refused(read, content):
    with pytest.raises(InputError, match="is not LaTeX source"):
        read(content)


def test_an_empty_manuscript_is_refused(read):
    with pytest.raises(InputError, match=r"main\.tex is empty"):
        read("\n")
