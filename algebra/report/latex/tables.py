"""Tables that fit the page, however many columns and rows they have."""

from dataclasses import dataclass

from algebra.report.latex.formulas.breaking import breakable, visible_length
from algebra.report.latex.text import clipped, text

# In the width of a digit. The line is the same on A4 and on letter paper.
LINE = 96
GAP = 2.2
NARROWEST = 16  # A column is not squeezed below this; the table is split instead.
SHORT_TABLE = 8  # rows
SHRUNK = 1.15  # A short table this much too wide is shrunk rather than split.
TALLEST_CELL = 1500  # characters; a row cannot break across pages


@dataclass(frozen=True)
class Cell:
    latex: str
    width: float
    align: str = "l"

    @classmethod
    def of_text(cls, value: object) -> "Cell":
        content = clipped(str(value), TALLEST_CELL)
        width = sum(map(_width, content))
        is_number = content.lstrip("+-−").replace(".", "", 1).isdigit()
        shown = content.replace("-", "−") if is_number else content
        return cls(
            text(shown), width + is_number * content.startswith("-"), "r" if is_number else "l"
        )

    @classmethod
    def of_formula(cls, latex: str, align: str = "l") -> "Cell":
        if visible_length(latex) > TALLEST_CELL // 3:
            return cls.of_text("(too long to print)")
        return cls(f"${breakable(latex)}$", 1.5 * visible_length(latex), align)

    def marked(self) -> "Cell":
        return Cell(rf"\differs{{{self.latex}}}", 1.15 * self.width, self.align)


def _width(character: str) -> float:
    if character.isupper() or character in "mw%@=+<>#&" or not character.isascii():
        return 1.6
    return 0.75 if character in " ,.:;()[]fijlrst" else 1


def table(header: list[Cell], rows: list[list[Cell]], caption: str = "", owner: str = "") -> str:
    """A table too wide for the page goes on in another, which repeats its first column.

    `owner` opens the caption of one that may begin on a later page than its lead-in.
    """
    widths = [max(2, *(row[k].width for row in [header, *rows])) for k in range(len(header))]
    if (
        len(rows) <= (SHORT_TABLE if caption else 20)
        and sum(widths) + GAP * len(widths) < SHRUNK * LINE
    ):
        return rf"\shorttable{{{caption}}}{{{tabular(header, rows)}}}"  # It stays with its lead-in.
    groups: list[list[int]] = [[0]]
    for column in range(1, len(header)):
        if sum(min(widths[k], NARROWEST) + GAP for k in [*groups[-1], column]) > LINE:
            groups.append([0])
        groups[-1].append(column)
    return "\n".join(
        _longtable(
            [[row[k] for k in group] for row in [header, *rows]],
            [widths[k] for k in group],
            caption + " (continued)" * bool(number and caption),
            owner,
        )
        for number, group in enumerate(groups)
    )


def tabular(header: list[Cell], rows: list[list[Cell]]) -> str:
    """In one box, with every cell on one line."""
    columns = "".join(_align(rows, k) for k in range(len(header)))
    lines = [rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}", rf"\toprule {_row(header)} \midrule"]
    return "\n".join([*lines, *map(_row, rows), r"\bottomrule\end{tabular}"])


def _align(rows: list[list[Cell]], k: int) -> str:
    return "r" if rows and all(row[k].align == "r" or not row[k].latex for row in rows) else "l"


def _longtable(cells: list[list[Cell]], widths: list[float], caption: str, owner: str) -> str:
    room = LINE - GAP * len(widths)
    widest = max(widths)
    while sum(min(width, widest) for width in widths) > room:
        widest = min(widest - 1, room)
    header, *rows = cells
    columns = ""
    for k, width in enumerate(widths):
        align = _align(rows, k)
        columns += (
            align if width <= widest else rf"{align.upper()}{{{widest / LINE:.3f}\linewidth}}"
        )
    head = rf"\toprule {_row(header)} \midrule"
    # A table of a few rows stays on one page, and no table leaves its first or last rows alone.
    together = len(rows) if len(rows) <= 12 and widest == max(widths) else 2
    body = [
        _row(row, keep=k < len(rows) and (k <= together or k == len(rows) - 1))
        for k, row in enumerate(rows, 1)
    ]
    lines = min(together, len(rows)) + 5
    return "\n".join(
        [
            rf"\tablehead{{{lines}}}{{{owner}{caption}}}",
            rf"{{\small\begin{{longtable}}{{@{{}}{columns}@{{}}}}",
            rf"{head} \endhead \bottomrule \endfoot",
            *body,
            r"\end{longtable}}",
        ]
    )


def _row(cells: list[Cell], keep: bool = False) -> str:
    return " & ".join(f"{{{cell.latex}}}" for cell in cells) + r" \\" + "*" * keep
