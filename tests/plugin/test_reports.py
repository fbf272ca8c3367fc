"""A package of claims with a report of its own."""

import pytest
from projects import REPORT, Project

PAPER = '@claim("Of the paper")\ndef test_paper(): return c(1) ** 2, 0'
EXTRA = '@claim("An extra")\ndef test_extra(): return exact(1, 1)'
PACKAGE = '"""Other chains.\n\nNot of the paper."""\n__report__ = "extras"'


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path).write("proofs/__init__.py", '"""The paper."""')
    project.write("proofs/extra/__init__.py", PACKAGE).claims(EXTRA, "proofs/extra/test_a.py")
    return project.write("proofs/later/__init__.py", "").claims(PAPER, "proofs/later/test_b.py")


def written(project):
    return {path.name for path in (project.folder / "out").iterdir()}


def test_each_report_counts_its_own_claims_and_the_verdicts_keep_all(project):
    assert "claims: extras" in project.pytest(*REPORT).stdout
    main, extras = project.read("out/report.tex"), project.read("out/extras.tex")
    assert "1 claim:} 1 proved." in main and "An extra" not in main
    assert "1 claim:} 1 checked" in extras and r"Other chains\par" in extras
    verdicts = project.verdicts
    assert verdicts["counts"] == {"proved": 1, "checked": 1}
    assert verdicts["reports"] == {"report": {"proved": 1}, "extras": {"checked": 1}}
    assert [(c["report"], c["number"]) for c in verdicts["claims"]] == [
        ("report", 1),
        ("extras", 1),
    ]

    (project.folder / "out/extras.pdf").touch()
    project.write("out/copy.tex", main).pytest(*REPORT, "proofs/later")
    assert written(project) == {"report.tex", "verdicts.json", "copy.tex"}


def test_somebodys_own_file_is_refused_before_any_claim_runs(project):
    result = project.write("out/extras.pdf", "mine").pytest(*REPORT)
    assert "extras.pdf was not written by chainproof" in result.stdout
    assert result.returncode == pytest.ExitCode.USAGE_ERROR and written(project) == {"extras.pdf"}


def test_a_name_that_is_no_plain_file_name_is_refused(project):
    result = project.write("proofs/extra/__init__.py", '__report__ = "../x"').pytest(*REPORT)
    assert "__report__ must be a string of small letters" in result.stdout and result.returncode
