"""The numbers that a manuscript's labels got, from the .aux file that LaTeX left beside it."""

import re
from pathlib import Path

from algebra.report.latex.formulas.breaking import outermost

_LABEL = re.compile(r"^\s*\\newlabel(\{.*)$", re.MULTILINE)
_INCLUDED = re.compile(r"^\\@input\{([^}]*\.aux)\}", re.MULTILINE)
# By hyperref's anchor, or else by the label's usual prefix.
_FORMS = {
    r"equation|AMS|eqn?": "Eq. ({})",
    r"table|tab|tbl": "Table {}",
    r"figure|fig": "Figure {}",
    r"appendix|app": "Appendix {}",
    r"(sub)*section|(sub)?sec": "Section {}",
    r"chapter|ch|chap": "Chapter {}",
}


def citations(manuscript: Path, equations: set[str]) -> dict[str, str]:
    """Each label as the paper would cite it. Without an .aux file there are none."""
    cited = {}
    for line in _LABEL.findall(_aux(manuscript.with_suffix(".aux"))):
        label, fields, *_ = [*_groups(line), "", ""]
        number, _, _, anchor, *_ = [*_groups(fields), "", "", "", ""]
        number = " ".join(re.sub(r"\\[a-zA-Z@]+|[\\{}$^_]", "", _signs(number)).split())
        kinds = ["equation"] * (label in equations) + [anchor.split(".")[0], label.split(":")[0]]
        forms = (f for kind in kinds for names, f in _FORMS.items() if re.fullmatch(names, kind))
        if number and not label.endswith("@cref"):
            form = next(forms, None)
            cited[label] = form.format(number) if form else f"{label} ({number})"
    return cited


def _aux(path: Path) -> str:
    r"""With those of the files that the manuscript reads by \include."""
    text = _read(path)
    return "\n".join([text, *(_read(path.parent / name) for name in _INCLUDED.findall(text))])


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    except OSError:
        return ""


def _groups(latex: str) -> list[str]:
    return [token[1:-1] for token in outermost(latex) if token.startswith("{")]


def _signs(tag: str) -> str:
    signs = {"ast": "*", "star": "*", "dagger": "†", "dag": "†", "prime": "′"}
    return re.sub(r"\\([a-z]+)\s*", lambda found: signs.get(found[1], found[0]), tag)
