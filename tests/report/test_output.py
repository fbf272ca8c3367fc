import os
import signal
from pathlib import Path

import pytest

from algebra import ChainproofError, InputError
from algebra.report import output
from algebra.report.latex.engine import Compiled
from algebra.report.output import check_destination, write_report
from algebra.report.record.run import Record, Run


def run(title):
    return Run([Record("test_a.py::test_a", "key", 0, title, section="test_a.py")])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def write(tmp_path, monkeypatch):
    def write(title, tex=lambda: Compiled(b"pdf", "")):
        monkeypatch.setattr(output, "compile_tex", lambda source, engine: tex())
        return write_report(run(title), tmp_path, None, "pdflatex")

    write("Old")
    return write


def test_an_interrupt_while_tex_runs_leaves_the_old_report(write, tmp_path):
    before = contents(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        write("New", lambda: signal.raise_signal(signal.SIGINT))
    assert contents(tmp_path) == before


def test_an_interrupt_between_two_files_waits_for_the_last(write, tmp_path, monkeypatch):
    def replace(source, target):
        os.replace(source, target)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write("New", lambda: Compiled(b"New", ""))
    assert [b"New" in content for content in contents(tmp_path).values()] == [True] * 3


def test_a_missing_package_is_named_and_the_old_pdf_goes(write, tmp_path):
    notes = write("New", lambda: Compiled(None, "! LaTeX Error: File `pgfplots.sty' not found."))
    assert "TeX lacks pgfplots.sty" in notes[1] and "texlive-pictures" in notes[1]
    assert set(contents(tmp_path)) == {"report.tex", "verdicts.json"}


def test_a_tex_error_is_named_and_its_log_kept(write, tmp_path):
    with pytest.raises(ChainproofError, match=r"pdflatex failed: Missing \$ inserted. l.7 x"):
        write("New", lambda: Compiled(None, "! Missing $ inserted.\n<text>\nl.7 x\n"))
    assert set(contents(tmp_path)) == {"report.tex", "report.log", "verdicts.json"}


def test_our_own_report_may_be_replaced(write, tmp_path):
    check_destination(tmp_path, None)
    write("New")
    assert b"New" in contents(tmp_path)["report.tex"]


@pytest.mark.parametrize("name", ["report.tex", "report.pdf", "verdicts.json"])
def test_somebodys_own_report_is_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name} was not written by chainproof"):
        check_destination(tmp_path, None)


def test_bad_destinations(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="file is not one"):
        check_destination(tmp_path / "file" / "report", None)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="lualatex is not on the PATH"):
        check_destination(tmp_path, "lualatex")
