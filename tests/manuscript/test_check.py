"""`chainproof check`, `pytest paper.tex` and `--manuscript`, as a user runs them."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from projects import REPORT, Project

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE = (DOCS / "example.tex").read_text(encoding="utf-8")
PAPER = r"""% chainproof: chain periodic
\begin{equation} N = \sum_j n_j, \qquad K = \sum_j (c_j^\dagger c_{j+1} + h.c.) \end{equation}
\begin{equation} [N, c_1] = -c_1 \label{lowers} \end{equation}
\begin{equation} [N, W] = 0 \label{unknown} \end{equation}
"""


def chainproof(project, *arguments):
    start = "from chainproof_entry.command import main; raise SystemExit(main())"
    inherited = {name: x for name, x in os.environ.items() if not name.startswith("PYTEST_")}
    return subprocess.run(
        [sys.executable, "-P", "-c", start, *arguments],
        cwd=project.folder,
        env=inherited | {"PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path).write("paper.tex", PAPER)


def test_a_verdict_for_each_equation(project):
    result = chainproof(project, "check", "--report-engine", "none", "paper.tex", "--report", "out")
    assert result.returncode == 0
    assert result.stdout.splitlines()[2:8] == [
        "paper.tex:2: defined  N = Σ_j n_j",
        "paper.tex:2: defined  K = Σ_j (c_j†c_{j+1} + h.c.)",
        "paper.tex:3: proved  [N, c_1] = -c_1  (every L >= 1)",
        "paper.tex:4: unread  [N, W] = 0",
        "    W is neither built in, declared nor defined; try % chainproof: define W = ...",
        "paper.tex: 2 defined, 1 proved, 0 refuted, 1 unread",
    ]
    verdicts = project.verdicts
    (claim,) = verdicts["claims"]
    assert (claim["labels"], claim["source"], claim["standing"]) == (
        ["lowers"],
        "paper.tex:3",
        "proved",
    )
    assert verdicts["partial_because"] == ["1 equation unread"]
    readings = verdicts["manuscript"]["readings"]
    assert [(one["kind"], one["claim"]) for one in readings[2:]] == [
        ("claim", claim["id"]),
        ("unread", None),
    ]
    assert "The manuscript, as read" in project.read("out/report.tex")


def test_the_manual_shows_what_the_example_gives(tmp_path):
    page = (DOCS / "manuscripts.md").read_text(encoding="utf-8")
    shown = page.partition("[100%]\n")[2].partition("```")[0].splitlines()[1:]
    result = chainproof(
        Project(tmp_path).write("docs/example.tex", EXAMPLE), "check", "docs/example.tex"
    )
    assert result.stdout.splitlines()[2:] == shown


def test_a_claim_for_every_spin_says_so(project):
    project.write("paper.tex", r"\[ \vec S_1^2 = s(s+1), \quad 4 (S^z_1)^2 = 1 \]")
    project.pytest("paper.tex", "--set", "site spin s", *REPORT)
    proved, refuted = project.verdicts["claims"]
    assert (proved["sizes"], proved["results"][0]["spins"]) == (
        "every L >= 1 and every spin s",
        ["s"],
    )
    assert refuted["results"][0]["witness"]["values"] == {"s": "1"}


def test_an_unread_equation_is_incomplete_unless_skipped(project):
    result = chainproof(project, "check", "paper.tex", "--require-complete")
    assert result.returncode == 1 and "some equations are unread" in result.stdout
    project.write("paper.tex", PAPER.replace("[N, W]", "% chainproof: skip\n[N, W]"))
    # Python claims beside the manuscript are no part of this run.
    project.claims("@claim('Elsewhere')\ndef test_it(): return N, N")
    assert project.pytest("paper.tex", "--require-complete").returncode == 0


def test_a_refuted_equation_fails_unless_it_is_an_erratum(project):
    project.write("paper.tex", PAPER.replace("= -c_1", "= c_1"))
    result = project.pytest("paper.tex", "-n", "2", *REPORT)
    assert result.returncode == 1 and "paper.tex:3: refuted" in result.stdout
    assert "with the opposite sign" in result.stdout
    assert len(project.verdicts["manuscript"]["readings"]) == 4
    project.write("paper.tex", PAPER.replace("= -c_1", "= c_1 % chainproof: erratum\n"))
    result = project.pytest("paper.tex")
    assert result.returncode == 0 and "paper.tex:3: erratum" in result.stdout


def test_a_run_that_read_nothing_fails(project):
    project.write("paper.tex", r"\[ \sum_j n_{j+1} = \sum_j n_j \]")
    result = chainproof(project, "check", "paper.tex")
    assert result.returncode == 1 and "no equation of the manuscript was read" in result.stdout
    assert chainproof(project, "check", "paper.tex", "--set", "chain periodic").returncode == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.tex"], "there is no file absent.tex"),
        (["pytest.ini"], "is not LaTeX source"),
        (["paper.tex", "--set", "chain round"], "--set: in 'chainproof: chain round'"),
        (["paper.tex", "--notation", "absent.py"], "--notation takes a Python file"),
    ],
)
def test_bad_input(project, arguments, message):
    result = chainproof(project, "check", *arguments)
    assert result.returncode and message in result.stdout and "Traceback" not in result.stdout


def test_a_model_lends_its_names(project):
    model = r"""
    from sympy import Symbol
    W = define("W", Symbol("Delta", real=True) * K)
    p = define(r"\hat p", lambda x: 1 - n(x))
    """
    project.claims(model, "model.py")
    project.write("paper.tex", PAPER + r"\[ W = \Delta K, \quad \hat{p}_j c_j = c_j \]")
    result = chainproof(project, "check", "paper.tex", "--notation", "model.py")
    assert "paper.tex: 0 defined, 6 proved, 0 refuted, 0 unread" in result.stdout


def test_a_claim_and_its_printed_equation_cannot_drift_apart(project):
    project.claims(
        """
        @claim("Lowering", label=["lowers", "unknown"])
        def test_lowering():
            return comm(N, c(1)), -c(1)

        @claim("Signs", label="even", sizes=Sizes(2, 2), where=j < L)
        def test_signs():
            return (-1) ** L * acomm(c(j), cd(L)), 0
        """
    )
    text = PAPER.partition("N = ")[2].partition("\n")[2]
    text += r"\[ \{c_j, c_L^\dagger\} + (-1)^L = 1 \label{even} \]"
    project.write("paper.tex", text)
    assert project.pytest("--manuscript=paper.tex", *REPORT).returncode == 0
    printed = [one["status"] for claim in project.verdicts["claims"] for one in claim["printed"]]
    assert printed == ["proved", "unread", "proved"]
    project.write("paper.tex", text.replace("= -c_1", "= c_1"))
    result = project.pytest("--manuscript=paper.tex")
    assert result.returncode == 1
    assert "paper.tex:1 prints [N, c_1] = c_1, which is refuted at L = 1" in result.stdout


def test_an_erratum_that_the_manuscript_has_mended(project):
    project.claims(
        "@claim('Raising', label='lowers', erratum=True)\ndef test_it(): return comm(N, c(1)), c(1)"
    )
    assert (
        "but what paper.tex:3 prints is proved" in project.pytest("--manuscript=paper.tex").stdout
    )


def test_init_gates_the_manuscript(tmp_path):
    project = Project(tmp_path).write("text/my paper.tex", EXAMPLE)
    assert chainproof(project, "init").returncode == 0
    workflow = project.read(".github/workflows/manuscript.yml")
    (command,) = (shlex.split(line) for line in workflow.splitlines() if "chainproof check" in line)
    result = chainproof(project, *command[1:], "--report-engine=none")
    assert result.returncode == 0 and "0 refuted, 0 unread" in result.stdout


def test_init_does_not_choose_between_manuscripts(tmp_path):
    project = Project(tmp_path).write("a.tex", EXAMPLE).write("b.tex", EXAMPLE)
    assert "To gate one of a.tex, b.tex" in chainproof(project, "init").stdout
    project.write("proofs/model.py", "# mine")
    assert chainproof(project, "init", "--manuscript", "b.tex").returncode == 0
    assert "check b.tex" in project.read(".github/workflows/manuscript.yml")


def test_a_manuscript_that_is_refused_says_why(project):
    project.write("runaway.tex", r"\def\a{\a\a} \[ \a \]")
    for files, message in [
        (["runaway.tex"], r"\a does not stop expanding"),
        (["paper.tex", "runaway.tex"], "a run takes one manuscript"),
    ]:
        result = project.pytest(*files)
        assert result.returncode == 4 and message in result.stdout
