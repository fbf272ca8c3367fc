"""Short manuscripts, read as `chainproof check` reads them."""

import tempfile
from pathlib import Path

from algebra.manuscript import read_manuscript
from algebra.manuscript.equations import equations_in, settle


def equations(text, *conventions, decided=True):
    """Each line that starts with neither % nor \\begin, \\def or > is a display."""
    lines = [line.strip() for line in text.strip().splitlines()]
    body = [
        line.removeprefix(">")
        if line.startswith(("%", r"\begin", r"\def", ">"))
        else rf"\[{line}\]"
        for line in lines
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "paper.tex")
        path.write_text("\n".join(body), encoding="utf-8")
        found = equations_in(read_manuscript(path, conventions))
    if decided:
        settle(found)
    return found


def word(equation):
    if equation.kind != "claim":
        return equation.kind
    statuses = {verdict.status for verdict in equation.verdicts}
    return next(status for status in ("refuted", "checked", "proved") if status in statuses)


def words(text, *conventions):
    return " ".join(map(word, equations(text, *conventions)))


def claims(text, *conventions):
    """The verdicts, with the reason for whatever is unread."""
    found = [one for one in equations(text, *conventions) if one.kind != "defined"]
    return {one.reason or word(one) for one in found}
