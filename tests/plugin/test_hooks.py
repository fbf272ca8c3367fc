"""A project that states no claims must not notice the plugin."""

import pytest
from projects import Project, summary

OWN_OPTIONS = """
    def pytest_addoption(parser):
        parser.addoption("--slow", action="store_true")
        parser.addoption("--report", default="theirs")
"""


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def test_nothing_heavy_is_imported_and_nothing_is_printed(project):
    project.write(
        "test_plain.py",
        """
        import sys

        def test_imports():
            assert not {"algebra", "chainproof", "sympy", "numpy"} & set(sys.modules)
        """,
    )
    result = project.pytest()
    assert result.returncode == 0, result.stdout
    assert len(result.stdout.splitlines()) == 2


def test_a_project_keeps_its_own_options_and_its_own_slow_marker(project):
    project.write("pytest.ini", "[pytest]\nmarkers = slow: theirs")
    project.write("conftest.py", OWN_OPTIONS)
    project.write(
        "test_plain.py",
        """
        import pytest

        @pytest.mark.slow
        def test_options(pytestconfig):
            assert pytestconfig.getoption("--report") == "html"
        """,
    )
    result = project.pytest("--report", "html")
    assert "1 passed" in result.stdout
    assert not (project.folder / "html").exists()


def test_an_unregistered_slow_marker_is_still_an_error(project):
    project.write("test_plain.py", "import pytest\n@pytest.mark.slow\ndef test_it(): pass")
    assert "'slow' not found in `markers`" in project.pytest().stdout


def test_claims_work_beside_a_projects_own_options(project):
    project.write("conftest.py", OWN_OPTIONS)
    project.claims('@pytest.mark.slow\n@claim("Slow")\ndef test_it(): return c(1) ** 2, 0')
    result = project.pytest(
        "--slow", "--report=html", "--chainproof-report=out", "--report-engine=none"
    )
    assert summary(result)[0] == "proved Slow (every L >= 1)"
    assert project.standings == {"Slow": "proved"}


def test_a_claim_gates_without_the_plugin(project):
    project.claims('@claim("False")\ndef test_it(): return n(1), 0')
    result = project.pytest("-p", "no:chainproof")
    assert result.returncode == 1
    assert "False: refuted at L = 1" in result.stdout
