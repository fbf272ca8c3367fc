"""report.tex, put together from the records of a run."""

import re
from importlib.resources import files
from itertools import groupby
from pathlib import PurePosixPath

from algebra.report.latex import glossary
from algebra.report.latex.entries import Derivations, entries
from algebra.report.latex.summary import state, summary
from algebra.report.latex.tables import Cell, table
from algebra.report.latex.text import text
from algebra.report.record.run import Coverage, Record, Run, counted
from algebra.report.record.verdicts import tool_versions

LONGEST_HEADING = 60
BOUNDARIES = {
    "periodic": "$c_{j+L} = c_j$",
    "antiperiodic": "$c_{j+L} = -c_j$",
    "particle-hole": r"$c_{j+L} = c^{\dagger}_j$",
    "twisted": r"$c_{j+L} = \mathrm{e}^{\mathrm{i}\phi} c_j$, for the angle $\phi$ stated",
    "open": r"no site outside $1, \ldots, L$ occurs",
    "empty": r"$c_j = 0$ outside $1, \ldots, L$",
}
CONVENTIONS = r"""
The sites are $1, \ldots, L$. The operators $c_j$, $c^{\dagger}_j$ and $n_j = c^{\dagger}_j c_j$
annihilate, create and count a fermion. The spins are $Z_j = 1 - 2n_j$, $X_j = Z_1 \cdots Z_{j-1}
(c^{\dagger}_j + c_j)$ and $Y_j = \mathrm{i} Z_1 \cdots Z_{j-1} (c^{\dagger}_j - c_j)$. The
translation $T$ obeys $T c_j T^{\dagger} = c_{j+1}$, and $\mathcal{R}$ reflects $j \mapsto L + 1 -
j$. A ket such as $|0101\cdots\rangle$ repeats its occupations along the chain. A scalar stands
for that multiple of the identity, and $\mathrm{i}$ is the imaginary unit. A product runs from
left to right in increasing index; an empty sum is $0$ and an empty product is $1$. A free index
takes every value from $1$ to $L$.
"""
DERIVATIONS = r"""
The proofs above do not rest on these derivations, which are for the reader who wants to follow a
bracket by hand. The finite engine found each step and the automata then proved it. A derivation
starts at the size at which its separations are distinct; the claim's proof covers shorter chains
too. For brevity, $\bar{n}_j = 1 - n_j$.
"""


def document(run: Run, paper: str) -> str:
    sections = [list(group) for _, group in groupby(run.records, lambda record: record.section)]
    leading = [records for records in sections if _folder(records) == _folder(sections[0])]
    scope, derivations = glossary.shared(leading), Derivations()
    body = [
        summary(run),
        r"\needlines{12}{\parskip=0pt \tableofcontents}",
        *_conventions(run.records, scope),
        *_claims(sections, run, scope, derivations),
    ]
    if derivations.entries:
        body += [_heading("Derivations"), DERIVATIONS, *derivations.entries]
    if run.coverage:
        body += [_heading("The manuscript"), _coverage(run.coverage)]
    body += [_heading("Method"), _resource("method.tex"), _heading("Tool versions"), _tools()]
    return "\n".join(
        [
            rf"\documentclass[10pt,{paper}paper]{{article}}",
            _resource("preamble.tex"),
            rf"\fancyfoot[L]{{\small\badge{{refuted}}{{{state(run).capitalize()}}}}}",
            r"\begin{document}",
            *body,
            "\\end{document}\n",
        ]
    )


def _folder(section: list[Record]) -> PurePosixPath:
    return PurePosixPath(section[0].section).parent


def _resource(name: str) -> str:
    return files("algebra.report.latex").joinpath(name).read_text(encoding="ascii")


def _gathered(records: list[Record], key: str) -> list:
    parts = (part for record in records for part in record.typeset.get("parts", ()))
    return [value for part in parts for value in part.get(key, ())]


def _heading(title: str, level: str = "section") -> str:
    bookmark = re.sub(r"[^A-Za-z0-9 .,:()-]", "", title)
    return rf"\needlines{{8}}\{level}{{\texorpdfstring{{{text(title)}}}{{{bookmark}}}}}"


def _conventions(records: list[Record], scope: glossary.Scope) -> list[str]:
    chains = _gathered(records, "chains")
    lines = [_heading("Conventions and definitions"), CONVENTIONS]
    if any(flavours for _, flavours in chains):
        lines.append("In $c_{j,s}$, $s$ is a flavour. Modes are ordered by site, then by flavour.")
    if used := [name for name in BOUNDARIES if any(name == boundary for boundary, _ in chains)]:
        meanings = "; ".join(rf"\emph{{{name}}}, {BOUNDARIES[name]}" for name in used)
        lines.append(
            rf"\par The boundary named beside a formula says what a site beyond the ends means: "
            f"{meanings}. Where a formula mixes boundaries, a subscript tells them apart. "
            r"Spins follow the same rule, with $(X_j + \mathrm{i} Y_j)/2$ in place of $c_j$."
        )
    if scope:
        lines.append(
            r"\par These names keep their meaning unless a section or claim gives another."
        )
        lines.append(glossary.listing(scope))
    return lines


def _claims(
    sections: list[list[Record]], run: Run, outer: glossary.Scope, derivations: Derivations
) -> list[str]:
    lines = []
    for folder, group in groupby(sections, _folder):
        lines.append(_heading(": ".join(["Claims", *map(_name, folder.parts)])))
        for records in group:
            scope = glossary.introduced(glossary.used_by(records), outer)
            title, introduction = _opening(records[0])
            lines += [_heading(title, "subsection"), text(introduction) + r"\keepon"]
            if scope:
                lines += [r"In this section:\keepon", glossary.listing(scope)]
            lines += entries(records, run, outer | scope, derivations)
    return lines


def _opening(record: Record) -> tuple[str, str]:
    """The heading of a file's section and its first words, from its docstring and its name."""
    first, second, *_ = [*record.docstring, "", ""]
    if second and len(first) <= LONGEST_HEADING:
        return first.removesuffix("."), second
    return _name(PurePosixPath(record.section).stem, first), first


def _name(stem: str, context: str = "") -> str:
    """
    >>> _name("test_02_domain_walls"), _name("test_xxz", "Charges of the XXZ ring.")
    ('Domain walls', 'XXZ')
    """
    words = re.sub(r"^\d+_", "", re.sub(r"^test_|_test$", "", stem)).replace("_", " ").split()
    spelled = re.search(rf"\b{'[ –-]'.join(map(re.escape, words))}\b", context, re.IGNORECASE)
    name = (spelled[0] if spelled else " ".join(words)) or stem
    return name[0].upper() + name[1:]


def _coverage(coverage: Coverage) -> str:
    equations, missing = counted(coverage.equations, "labelled equation"), len(coverage.unclaimed)
    lines = [
        rf"\texttt{{{text(coverage.name)}}} has {equations}, of which {missing or 'none'} "
        f"{'have' if missing > 1 else 'has'} no claim."
        if missing
        else rf"\texttt{{{text(coverage.name)}}} has {equations}, and none is without a claim.",
        *(rf"\par Warning: {text(warning)}." for warning in coverage.warnings),
    ]
    if missing:
        keys = ("label", "file", "line")
        rows = [[Cell.of_text(label[key]) for key in keys] for label in coverage.unclaimed]
        lines.append(table(list(map(Cell.of_text, keys)), rows))
    return "\n".join(lines)


def _tools() -> str:
    versions = (f"{text(name)}~{text(number)}" for name, number in tool_versions().items())
    return ", ".join(versions) + r", \LaTeX~\fmtversion."
