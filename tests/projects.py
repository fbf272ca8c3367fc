"""Small projects on disk, on which pytest runs as a user would run it."""

import json
import os
import re
import subprocess
import sys
from textwrap import dedent

PRELUDE = """
import pytest
from sympy import Sum, sin, pi
from algebra import *

(j,) = indices("j")
ring = Chain("periodic")
c, cd, n = ring.c, ring.cd, ring.n
N = define("N", Sum(n(j), (j, 1, L)))
K = define("K", Sum(cd(j) * c(j + 1) + cd(j + 1) * c(j), (j, 1, L)))
no_automaton = Sum(n(j), (j, 1, L // 2))
"""
REPORT = ("--report=out", "--report-engine=none")


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.write("pytest.ini", "[pytest]\naddopts = --strict-markers\nfilterwarnings = error")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text), encoding="utf-8")
        return self

    def claims(self, text, name="test_claims.py"):
        return self.write(name, PRELUDE + dedent(text))

    def pytest(self, *arguments, **environment):
        inherited = {name: x for name, x in os.environ.items() if not name.startswith("PYTEST_")}
        return subprocess.run(
            [sys.executable, "-m", "pytest", "-q", *arguments],
            cwd=self.folder,
            env=inherited | {"PYTHONUTF8": "1"} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
        )

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    @property
    def verdicts(self):
        return json.loads(self.read("out/verdicts.json"))

    @property
    def standings(self):
        return {entry["title"]: entry["standing"] for entry in self.verdicts["claims"]}


def summary(result):
    """The lines of the terminal's section on claims, up to the counts."""
    found = re.search(r"=+ claims =+\n(.*?^\d+ claims?: .*?)$", result.stdout, re.S | re.M)
    assert found, result.stdout
    return [" ".join(line.split()) for line in found[1].splitlines()]
