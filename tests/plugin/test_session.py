from xml.etree import ElementTree

import pytest
from projects import REPORT, Project, summary

EVERY_KIND = """
    @claim("Number", label="eq:N")
    def test_number():
        return comm(K, N), 0

    @claim("Finite <&>")
    def test_finite():
        return comm(no_automaton, N), 0

    @pytest.mark.parametrize("size", [4, 6])
    @claim("Close")
    def test_close(size, tmp_path):
        return numerical(0.1, 0, tolerance=0.5, sizes=[size])

    @claim("Printed", erratum=True)
    def test_printed():
        return comm(K, n(1)), 0

    @claim("Guess", conjecture=True, corrects=test_printed)
    def named_otherwise():
        return exact(1, 1, sizes=range(2, 9))

    @claim("Wrong")
    def test_wrong():
        return N**2, N

    @claim("Broken")
    def test_broken():
        return 1 / 0

    @pytest.mark.slow
    @claim("Slow")
    def test_slow():
        return c(1) ** 2, 0

    @claim("Unwanted")
    def test_unwanted():
        return c(1) ** 2, 0
"""
TRUE = '@claim("True")\ndef test_true(): return c(1) ** 2, 0\n'


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="module")
def every_kind(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("claims")).claims(EVERY_KIND)
    return project, project.pytest(*REPORT, "-k", "not unwanted", "--junitxml=junit.xml")


def test_the_summary_shows_each_claim(every_kind):
    _, result = every_kind
    assert result.returncode == 1
    assert summary(result) == [
        "proved Number (every L >= 1)",
        "checked Finite <&> (L = 1, 2, ..., 8)",
        "numerical Close [size = 4] (L = 4)",
        "numerical Close [size = 6] (L = 6)",
        "refuted Printed (L = 2; erratum)",
        "checked Guess (L = 2, 3, ..., 8; conjecture)",
        "REFUTED Wrong (L = 2)",
        "ERROR Broken (ZeroDivisionError: division by zero)",
        "skipped Slow (slow: run it with --slow)",
        "10 claims: 1 proved, 1 checked, 2 numerical, 1 conjecture, 1 erratum refuted as expected, "
        "1 refuted, 1 error, 1 skipped, 1 deselected",
    ]
    assert (
        "partial: 1 claim ended in an error; 1 claim skipped; 1 claim deselected" in result.stdout
    )


def test_a_refutation_shows_its_witness_and_none_of_our_frames(every_kind):
    _, result = every_kind
    assert "Wrong: refuted at L = 2: lhs - rhs = 2*n(1)*n(2)" in result.stdout
    assert "algebra/" not in result.stdout and "hidden" not in result.stdout


def test_verdicts(every_kind):
    verdicts = every_kind[0].verdicts
    assert (verdicts["format_version"], verdicts["partial"]) == (1, True)
    by_title = {entry["title"]: entry for entry in verdicts["claims"]}
    verified = {title for title, entry in by_title.items() if entry["verified"]}
    assert verified == {"Number", "Finite <&>", "Close", "Guess"}
    assert by_title["Guess"]["corrects"] == ["test_claims.py::test_printed"]
    assert by_title["Number"]["results"][0]["sizes"] == {"start": 1, "step": 1}
    witness = {"size": 2, "indices": {}, "terms": "2*n(1)*n(2)", "omitted": 0}
    assert by_title["Wrong"]["results"][0]["witness"] == witness


def test_junit(every_kind):
    cases = {c.get("name"): c for c in ElementTree.parse(every_kind[0].folder / "junit.xml").iter()}
    properties = {p.get("name"): p.get("value") for p in cases["test_finite"].iter("property")}
    assert properties == {"claim": "Finite <&>", "standing": "checked", "sizes": "L = 1, 2, ..., 8"}
    assert "refuted at L = 2" in cases["test_wrong"].find("failure").text


def test_xdist_gives_the_same_results_in_the_same_order(every_kind, project):
    alone, alone_result = every_kind
    result = project.claims(EVERY_KIND).pytest(*REPORT, "-k", "not unwanted", "-n", "2")
    assert summary(result) == summary(alone_result)
    for name in ("out/verdicts.json", "out/report.tex"):
        assert project.read(name) == alone.read(name)


def test_require_proof_and_slow(project):
    project.claims(EVERY_KIND).pytest(*REPORT, "--require-proof", "--slow", "-k", "finite or slow")
    assert (project.standings["Finite <&>"], project.standings["Slow"]) == ("failed", "proved")
    assert (
        "Checked" not in project.read("out/report.tex").partition("Method")[0].split("document}")[1]
    )


def test_a_true_claim_whose_test_does_not_pass_is_not_verified(project):
    project.claims(
        """
        @pytest.fixture
        def bad_start(): raise OSError("start")

        @pytest.fixture
        def bad_end():
            yield
            raise OSError("end")

        @claim("Setup")
        def test_setup(bad_start): return c(1) ** 2, 0

        @claim("Teardown")
        def test_teardown(bad_end): return c(1) ** 2, 0

        @claim("Assertion")
        def test_assertion():
            assert 1 == 2

        @pytest.mark.xfail
        @claim("Excused")
        def test_excused(): return n(1), 0

        @pytest.mark.xfail(strict=True)
        @claim("Strict")
        def test_strict(): return c(1) ** 2, 0

        @claim("Skips itself")
        def test_skips(): pytest.skip("not today")
        """
    ).pytest(*REPORT)
    assert list(project.standings.values()) == [
        *("error", "error", "failed", "refuted", "failed", "skipped")
    ]
    assert not any(entry["verified"] for entry in project.verdicts["claims"])
    assert r"\badge{proved}" not in project.read("out/report.tex")


@pytest.mark.parametrize("workers", [[], ["-n", "1"]])
def test_stopping_at_the_first_failure_is_a_partial_run(project, workers):
    project.claims(
        """
        import time

        @claim("False")
        def test_false(): return n(1), 0

        @pytest.mark.parametrize("k", range(9))
        @claim("Later")
        def test_later(k):
            time.sleep(0.2)
            return 1, 1
        """
    )
    project.pytest(*REPORT, "-x", *workers)
    assert project.standings == {"False": "refuted", "Later": "not run"}


def test_a_crashed_worker_is_an_error(project):
    project.claims(f'{TRUE}@claim("Crash")\ndef test_crash(): __import__("os")._exit(3)')
    project.pytest(*REPORT, "-n", "1")
    assert project.standings == {"True": "proved", "Crash": "error"}


@pytest.mark.parametrize(
    ("arguments", "reasons"),
    [
        ([], []),
        (["test_a.py"], ["the claims in test_b.py were not collected"]),
        (["test_a.py::test_true", "test_b.py"], ["claims were chosen by name"]),
    ],
)
def test_claims_that_were_never_collected_make_a_run_partial(project, arguments, reasons):
    project.claims(TRUE, "test_a.py").claims(TRUE, "test_b.py").pytest(*REPORT, *arguments)
    assert project.verdicts["partial_because"] == reasons
    assert ("This run is partial" in project.read("out/report.tex")) == bool(reasons)


def test_files_that_fail_to_import_make_a_run_partial(project):
    project.write("test_a.py", "import absent").claims(TRUE, "test_b.py")
    project.write("test_c.py", "import pytest\npytest.importorskip('absent')")
    project.pytest(*REPORT, "--continue-on-collection-errors")
    reasons = ["test_a.py could not be collected", "test_c.py was skipped whole"]
    assert project.verdicts["partial_because"] == reasons


def test_an_erratum_imported_for_its_correction_counts_once(project):
    project.write("proofs/__init__.py", '"""My title.\n\nMy paper."""')
    project.claims('@claim("A", erratum=True)\ndef test_a(): return n(1), 0', "proofs/test_a.py")
    project.claims(
        'from .test_a import test_a\n@claim("B", corrects=test_a)\ndef test_b(): return 1, 1',
        "proofs/test_b.py",
    )
    assert summary(project.pytest(*REPORT))[:-1] == [
        "refuted A (L = 1; erratum)",
        "proved B (independent of L)",
    ]
    assert r"My title\par" in project.read("out/report.tex")


def test_a_run_that_is_interrupted_or_runs_nothing_leaves_the_previous_report(project):
    project.claims(TRUE).pytest(*REPORT)
    before = {path.name: path.read_bytes() for path in (project.folder / "out").iterdir()}
    project.claims(f'{TRUE}@claim("Stop")\ndef test_stop(): raise KeyboardInterrupt')
    assert "The run was interrupted" in project.pytest(*REPORT).stdout
    project.pytest(*REPORT, "--collect-only")
    project.write("test_claims.py", "def test_plain(): pass")
    assert "No claim was collected" in project.pytest(*REPORT).stdout
    assert {path.name: path.read_bytes() for path in (project.folder / "out").iterdir()} == before


def test_without_tex_the_run_says_what_to_install_and_succeeds(project):
    result = project.claims(TRUE).pytest("--report", "out", PATH="")
    assert result.returncode == 0
    assert "apt-get install texlive-latex-base" in result.stdout
    assert {p.name for p in (project.folder / "out").iterdir()} == {"report.tex", "verdicts.json"}


MANUSCRIPT = r"\begin{align} a \label{eq:one} \\ b \label{eq:two} \end{align} \label{tab:1}"


def test_the_manuscript_link(project):
    project.write("paper.tex", MANUSCRIPT).claims(
        """
        @claim("Linked", label=["eq:one", "tab:1"])
        def test_linked(): return c(1) ** 2, 0

        @claim("Stale", label="eq:tow")
        def test_stale(): return c(1) ** 2, 0
        """
    )
    result = project.pytest(*REPORT, "--manuscript", "paper.tex")
    assert result.returncode == 1
    assert "the label 'eq:tow' is not in paper.tex; did you mean 'eq:two'?" in result.stdout
    assert "2 labelled equations, 1 without a claim:\n  eq:two  (paper.tex:1)" in result.stdout
    assert project.standings == {"Linked": "proved", "Stale": "failed"}
    assert list(project.verdicts["manuscript"]) == ["name", "equations", "unclaimed", "warnings"]


def test_a_stale_label_fails_even_if_its_claim_is_skipped(project):
    project.write("paper.tex", MANUSCRIPT)
    project.claims('@pytest.mark.slow\n@claim("Slow", label="gone")\ndef test_it(): return 1, 1')
    result = project.pytest("--manuscript=paper.tex")
    assert result.returncode == 1
    assert "the label 'gone' is not in paper.tex" in result.stdout


def test_a_missing_manuscript_is_refused_before_the_run(project):
    result = project.claims(TRUE).pytest("--manuscript=absent.tex")
    assert result.returncode == pytest.ExitCode.USAGE_ERROR
    assert "cannot read the manuscript" in result.stdout


def test_headlines_new_results_and_misprints(project):
    result = project.claims(
        '''
        @claim("Main", headline=True, new=True)
        def test_main():
            """First
            paragraph.

            Second."""
            return c(1) ** 2, 0

        @claim("Slip", erratum="misprint")
        def test_slip(): return n(1), 0
        '''
    ).pytest(*REPORT)
    assert summary(result)[:2] == [
        "proved Main (every L >= 1; new)",
        "refuted Slip (L = 1; misprint)",
    ]
    assert "Among them: 1 headline, 1 new result, 1 misprint" in result.stdout
    main, slip = project.verdicts["claims"]
    flags = ("headline", "new", "erratum", "misprint")
    assert [main[flag] for flag in flags] == [True, True, False, False]
    assert [slip[flag] for flag in flags] == [False, False, True, True]
    assert main["statement"] == ["First paragraph.", "Second."]


def test_a_parameter_is_shown_as_it_was_typed(project):
    result = project.claims(
        r"""
        @pytest.mark.parametrize("case", ["Δ=1", r"\u0394 é"])
        @claim("Case")
        def test_case(case): return c(1) ** 2, 0
        """
    ).pytest()
    assert summary(result)[:2] == [
        "proved Case [Δ=1] (every L >= 1)",
        r"proved Case [\u0394 é] (every L >= 1)",
    ]


def test_huge_integers_and_a_narrow_console(project):
    project.claims(
        """
        @claim("Łukasz's Γ†", erratum=True)
        def test_erratum(): return 2**20000 * n(1) / 3, 0

        @claim("Values", erratum=True)
        def test_values(): return exact({2**20000: [-(2**20000)]}, {2**20000: [1]})

        @claim("Δ is false")
        def test_false(): return 2**20000 * n(1), 0
        """
    )
    result = project.pytest(*REPORT, PYTHONIOENCODING="ascii")
    assert list(project.standings.values()) == ["erratum", "erratum", "refuted"], result.stdout
    assert summary(result)[0] == r"refuted \u0141ukasz's \u0393\u2020 (L = 1; erratum)"
    terms = project.verdicts["claims"][0]["results"][0]["witness"]["terms"]
    assert terms == "3980276840...3406309376 (too many digits: 6021)*n(1)/3"
