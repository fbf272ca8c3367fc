"""Accidents that must not leave a gate green. Each is added to the starter."""

import re
import shlex
from textwrap import dedent

import pytest
from projects import REPORT, Project, summary

from algebra.command.init import WORKFLOW, write_starter

IMPORTS = """
import pytest
from sympy import Sum, pi, sin
from chainproof import *
from proofs.model import H, N, c, cd, j, n

ONLY_CHECKED = comm(Sum(n(j), (j, 1, L // 2)), N), 0
"""
ACCIDENTS = """
    import functools

    @claim("Shadowed")
    def test_twice(): return N, 0

    @claim("Shadowing")
    def test_twice(): return N, N

    for k in range(3):
        @claim("Looped")
        def test_loop(k=k): return k, 2

    for power in (2, 1):
        @claim(f"Late {power}")
        def late(): return N**power, N
        globals()[f"test_late_{power}"] = late
    del late

    A = N
    @claim("Redefined")
    def test_redefined(): return A, 0
    A = 0

    class Symmetries:
        @claim("In a class")
        def test_method(self): return N, 0

    @claim("Outer")
    def test_outer():
        return N, N

        @claim("Indented")
        def test_inner(): return N, 0

    def test_host():
        @claim("Never called")
        def inner(): return N, 0

    def test_caller():
        @claim("Called")
        def inner(): return N, N
        inner()

    @pytest.mark.xfail
    @claim("Excused")
    def test_excused(): return N, 0

    @pytest.mark.xfail(run=False)
    @claim("Excused unseen")
    def test_unseen(): return N, 0

    @claim("Excuses itself")
    def test_itself(): pytest.xfail("later")

    def muffled(test):
        @functools.wraps(test)
        def quiet():
            try: test()
            except BaseException: pass
        return quiet

    @muffled
    @claim("Muffled")
    def test_muffled(): return N, 0

    @(lambda test: functools.wraps(test)(lambda: None))
    @claim("Replaced")
    def test_replaced(): return N, 0

    def test_undecorated(): return N, 0

    def test_discarded():
        prove(N, 0)

    def test_only_checked(): assert prove(*ONLY_CHECKED)

    def test_checked_by_choice():
        assert prove(*ONLY_CHECKED, sizes=[2, 3])
        assert prove(*ONLY_CHECKED).status == "checked"

    @claim("Finite lemma", finite=True)
    def test_lemma():
        assert prove(*ONLY_CHECKED)
        return N, N

    @claim("Nothing returned", erratum=True)
    def test_none(): return exact(None, 4)

    @claim("Keys of text", erratum=True)
    def test_keys(): return exact({"4": 8}, {4: 8})

    @claim("Short rings", erratum="misprint")
    def test_short(): return acomm(c(1), cd(3)), 0
"""
LEFT_OUT = """
    @pytest.mark.skip(reason="later")
    @claim("Skipped")
    def test_skipped(): return N, 0

    @claim("Needs a module")
    def test_needs(): pytest.importorskip("absent")

    @pytest.mark.parametrize("k", [])
    @claim("No cases")
    def test_empty(k): return N, k

    if False:
        @claim("Conditional")
        def test_conditional(): return N, 0
"""
WITH_AND_WITHOUT_XDIST = [(), ("-n", "2")]


def false(title):
    return f'@claim("{title}")\ndef test_false(): return N, 0\n'


class Starter(Project):
    def __init__(self, folder):
        self.folder = folder
        write_starter(folder)

    def claims(self, text, name="proofs/test_more.py"):
        return self.write(name, IMPORTS + dedent(text))

    def workflow(self, *arguments, without=""):
        command = shlex.split(re.search("python -m pytest (.*)", self.read(WORKFLOW))[1])
        return self.pytest(*(word for word in command if word != without), *REPORT, *arguments)


@pytest.fixture
def starter(tmp_path):
    return Starter(tmp_path)


@pytest.fixture(scope="module", params=WITH_AND_WITHOUT_XDIST, ids=["alone", "xdist"])
def accidents(request, tmp_path_factory):
    starter = Starter(tmp_path_factory.mktemp("starter")).claims(ACCIDENTS)
    starter.claims(false("Misnamed file"), "proofs/lemmas.py")
    starter.claims(false("Imported file"), "proofs/imported.py")
    starter.write("proofs/test_importer.py", "from . import imported")
    return starter, starter.workflow(*request.param, "-rfE", "--junitxml=junit.xml")


def test_each_claim_is_judged_or_named(accidents):
    starter, result = accidents
    assert result.returncode == 1
    strays = ["Shadowed", "Looped", "Looped", "In a class", "Indented", "Never called"]
    strays += ["Misnamed file", "Imported file"]
    claims = starter.verdicts["claims"]
    found = [claim["title"] for claim in claims if claim["message"].startswith("never judged")]
    assert sorted(found) == sorted(strays)
    assert len({claim["id"] for claim in claims}) == len(claims)
    for title in strays:
        assert re.search(rf"^{title} \(proofs/\w+.py:\d+::.*never judged", result.stdout, re.M)
    assert "pytest collects only files named test_*.py or *_test.py" in result.stdout
    assert starter.verdicts["partial"] and "Shadowed" in starter.read("junit.xml")


def test_the_tests_that_fail(accidents):
    failed = re.findall(r"^(?:FAILED|ERROR) \S+::test_(\w+)", accidents[1].stdout, re.M)
    assert set(failed) == {
        *("late_2", "redefined", "excused", "unseen", "itself", "muffled", "replaced"),
        *("undecorated", "only_checked", "none", "keys"),
    }


@pytest.mark.parametrize(
    "message",
    [
        "xfail does not excuse a claim. Record a statement that is known to be false with erratum=",
        "Late 2: the claim reads power, which changed after it was declared",
        "Replaced: its function was never called",
        'test_undecorated returns a value that nothing judges. Put @claim("its title") above it',
        "the result of prove(...) is thrown away",
        "--require-proof is given, but this identity is checked at",
        "InputError: cannot compare None with a value",
        "InputError: cannot compare keys, text with a value",
    ],
)
def test_the_cause_is_named(accidents, message):
    assert message in accidents[1].stdout


def test_an_erratum_of_short_rings_says_from_where_it_holds(accidents):
    starter, result = accidents
    assert "refuted Short rings (L = 1; misprint; holds for every L >= 3)" in summary(result)
    (short,) = (claim for claim in starter.verdicts["claims"] if claim["title"] == "Short rings")
    assert (short["holds"], short["holds_from"]) == ("holds for every L >= 3", 3)


@pytest.mark.parametrize("workers", WITH_AND_WITHOUT_XDIST)
def test_a_stray_fails_a_run_whose_tests_all_pass(starter, workers):
    starter.claims(false("Shadowed") + "def test_false(): pass")
    result = starter.pytest(*workers)
    assert result.returncode == 1
    assert "6 passed, 1 error" in result.stdout
    assert "6 passed, 1 error" in starter.pytest("--lf").stdout


@pytest.mark.parametrize("workers", WITH_AND_WITHOUT_XDIST)
def test_claims_left_out_fail_only_a_complete_run(starter, workers):
    starter.claims(LEFT_OUT)
    starter.claims('pytest.importorskip("absent")\n' + false("Unimported"), "proofs/test_extra.py")
    starter.claims(false("Ignored"), "proofs/test_ignored.py")
    starter.write("proofs/conftest.py", 'collect_ignore = ["test_ignored.py"]')
    starter.claims(false("Built"), "proofs/build/test_it.py").write("proofs/build/__init__.py", "")
    assert starter.workflow(*workers, without="--require-complete").returncode == 0
    assert starter.verdicts["partial"]
    result = starter.workflow(*workers)
    assert result.returncode == 1
    named = re.findall(r"^  (.+?)(?: \[.*\])? \(proofs/", result.stdout, re.M)
    assert sorted(set(named)) == [  # Under CI, pytest repeats the message in its summary.
        *("Built", "Conditional", "Ignored", "Needs a module", "No cases", "Skipped", "Unimported")
    ]


@pytest.mark.parametrize(
    "selection",
    [
        ("-k", "number"),
        ("-k", "number", "-n", "1"),
        ("proofs/test_symmetries.py::test_number",),
        ("proofs/test_correction.py",),
    ],
)
def test_a_selection_passes_unless_the_run_must_be_complete(starter, selection):
    starter.claims("class TestMore:\n    " + false("Other").replace("\ndef", "\n    def"))
    starter.claims(
        """
        from . import test_symmetries as first

        @claim("Correction", corrects=first.test_current_as_first_stated)
        def test_correction(): return N, N
        """,
        "proofs/test_correction.py",
    )
    assert starter.pytest(*selection).returncode == 0
    result = starter.pytest(*selection, "--require-complete")
    assert result.returncode == 1
    assert "\n  Other (proofs/test_more.py" in result.stdout


def test_a_complete_run_needs_a_claim(tmp_path):
    result = (
        Project(tmp_path).write("test_it.py", "def test_it(): pass").pytest("--require-complete")
    )
    assert result.returncode == 1
    assert "no claim was collected" in result.stdout


@pytest.mark.parametrize("restarts", ["0", "1"])
def test_a_worker_that_dies_at_once_loses_no_claim(starter, restarts):
    starter.claims(
        """
        @pytest.fixture
        def fatal(): __import__("os")._exit(3)

        @claim("Crash")
        def test_crash(fatal): return N, N
        """
    )
    assert starter.workflow("-n", "1", "--max-worker-restart", restarts).returncode == 1
    rest = {"not run": 5} if restarts == "0" else {"proved": 3, "checked": 1, "erratum": 1}
    assert starter.verdicts["counts"] == {"error": 1, **rest}
    assert starter.verdicts["partial"]


def test_leaving_early_is_no_success(starter):
    starter.claims('def test_leave(): pytest.exit("enough", returncode=0)')
    result = starter.pytest()
    assert result.returncode == 1
    assert "test_symmetries.py::test_number): not run" in result.stdout


def test_an_identity_without_any_claim_fails_and_other_results_do_not(tmp_path):
    project = Project(tmp_path).write("pytest.ini", "[pytest]")
    project.write(
        "test_it.py",
        """
        from chainproof import L

        def test_identity(): return L, 0
        def test_other(): return "done"
        """,
    )
    assert "1 failed, 1 passed" in project.pytest().stdout


def test_a_proof_is_required_while_a_file_is_imported(starter):
    starter.claims("assert prove(*ONLY_CHECKED)")
    assert "but this identity is checked" in starter.workflow().stdout
