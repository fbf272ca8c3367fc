"""Each equation as it was read, beside its source."""

import re
import shutil

import pytest

from algebra import Chain, define
from algebra.report.latex.engine import compile_tex
from algebra.report.latex.pages.document import document
from algebra.report.latex.typeset import typeset_definitions
from algebra.report.record.run import Coverage, Record, Run

n = Chain("open").n


def reading(kind, line, source, **others):
    return {"kind": kind, "file": "a_b.tex", "line": line, "labels": [], "source": source, **others}


DEFINED = reading(
    "defined", 3, "A = n_1", text="A", typeset=typeset_definitions([(define("A", n(1)), n(1))])
)
UNREAD = reading(
    "unread", 9, "\\input{x} % $\n\\ldots", reason="J is unknown", advice="% chainproof: real J"
)


def typeset(records, readings):
    return document(Run(records, coverage=Coverage("a_b.tex", 0, [], [], readings=readings)), "a4")


def test_a_claim_stands_once_under_its_source():
    record = Record("id", "key", 0, "A² = A", section="a_b.tex", outcome="passed", status="proved")
    source = typeset([record], [DEFINED, reading("claim", 5, "A^2 = A", claim="id"), UNREAD])
    order = [
        r"\source{a\_b.tex:3}",
        "= n_{1}",
        r"\source{a\_b.tex:5}",
        r"\claim{1}",
        "J is unknown",
    ]
    assert re.search(".*".join(map(re.escape, order)), source, re.DOTALL)
    assert source.count(r"\claim{1}") == 1
    assert r"1 claim, 1 definition, \badge{unverified}{1 unread}" in source


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX")
def test_a_manuscript_without_claims_compiles_and_its_source_stays_text():
    source = typeset([], [DEFINED, UNREAD])
    assert "nothing is verified" in source and "This run is complete" not in source
    assert r"\textbackslash{}input\{x\} \% \$" in source
    compiled = compile_tex(source, "pdflatex")
    assert compiled.pdf, compiled.first_error
