"""The two names of the package, and projects that have taken one of them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from projects import REPORT, Project

import algebra
import chainproof
from algebra.command.init import write_starter

OWN_TEST = "import algebra\ndef test_own(): assert algebra.OWNER == 'project'"


def test_both_names_give_the_same_objects():
    assert dir(chainproof) == chainproof.__all__ == algebra.__all__
    assert all(getattr(chainproof, name) is getattr(algebra, name) for name in algebra.__all__)
    with pytest.raises(AttributeError, match="'chainproof' has no attribute 'proof'"):
        chainproof.proof  # noqa: B018


@pytest.mark.parametrize("own", ["algebra.py", "algebra/__init__.py", "tests/algebra.py"])
def test_a_project_keeps_its_own_algebra(tmp_path, own):
    project = Project(tmp_path).write(own, "OWNER = 'project'").write("tests/test_it.py", OWN_TEST)
    result = project.pytest(*REPORT)
    assert result.returncode == 0, result.stdout


def test_a_folder_without_an_init_is_still_found(tmp_path):
    project = Project(tmp_path / "project").write("algebra/groups.py", "ORDER = 6")
    project.write("test_it.py", "from algebra.groups import ORDER\ndef test_it(): assert ORDER")
    result = project.pytest(PYTHONPATH=str(Path(algebra.__file__).parents[1]))
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("workers", [(), ("-n", "1")])
def test_claims_work_beside_a_projects_own_algebra(tmp_path, workers):
    write_starter(tmp_path)
    project = Project(tmp_path).write("algebra.py", "OWNER = 'project'")
    project.write("proofs/test_z.py", OWN_TEST)
    result = project.pytest(*REPORT, "--require-proof", "--require-complete", *workers)
    assert result.returncode == 0, result.stdout
    assert project.verdicts["counts"] == {"proved": 3, "checked": 1, "erratum": 1}


def test_every_name_loads_beside_a_projects_own_algebra(tmp_path):
    (tmp_path / "algebra.py").write_text("raise SystemExit('the wrong algebra')")
    code = "from chainproof import *; from chainproof_entry.command import main; exit(main())"
    subprocess.run([sys.executable, "-c", code, "init", "new"], cwd=tmp_path, check=True)
    assert (tmp_path / "new/proofs/model.py").exists()


def test_a_type_checker_sees_every_signature(tmp_path):
    pytest.importorskip("mypy")
    names = [f"{module}.{name}" for module in ("algebra", "chainproof") for name in algebra.__all__]
    lines = ["import algebra, chainproof", *(f"reveal_type({name})" for name in names)]
    (tmp_path / "user.py").write_text("\n".join([*lines, "chainproof.Sizes('two')"]))
    options = ["--follow-imports=silent", "--no-site-packages", "--ignore-missing-imports"]
    shown = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "user.py"],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(Path(algebra.__file__).parents[1])},
        capture_output=True,
        text=True,
    ).stdout
    types = dict(zip(names, re.findall('Revealed type is "(.*)"', shown), strict=True))
    # L is a symbol, and sympy is out of sight here.
    assert {name for name in names if types[name] == "Any"} <= {"algebra.L", "chainproof.L"}
    assert types["chainproof.prove"].endswith("verdict.Verdict")
    assert 'Argument 1 to "Sizes" has incompatible type "str"' in shown
