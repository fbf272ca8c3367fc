"""docs/findings.md names real claims, leaves out no erratum or new result, and ranks as they do."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/findings.md").read_text(encoding="utf-8")
FILES = [file for file in (ROOT / "proofs").rglob("test_*.py") if file.parent.name != "gallery"]
# The decorators of each claim.
STATED = {
    name: decorators
    for file in FILES
    for decorators, name in re.findall(
        r"^(@claim\(.*?)^def (test_\w+)", file.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )
}


def named(text):
    return set(re.findall(r"`(test_\w+)`", text))


def test_every_named_claim_exists():
    assert named(PAGE) <= set(STATED)


@pytest.mark.parametrize(
    ("heading", "mark"),
    [
        ("Errors that change a result", "erratum=True"),
        ("Misprints", 'erratum="misprint"'),
        ("Results that the paper lacks", "new=True"),
    ],
)
def test_each_marked_claim_stands_under_its_heading(heading, mark):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    marked = {name.removesuffix("_printed") for name, text in STATED.items() if mark in text}
    assert marked
    assert marked <= named(section)
