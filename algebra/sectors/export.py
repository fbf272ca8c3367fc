"""A sector graph as TikZ, as an image or as GraphML."""

import io
import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx

from algebra.errors import InputError
from algebra.escaping import latex_text, printable
from algebra.sectors.layout import Text, layout

GRAPHML_VERSION = 1
MOST_PIXELS = 6000
_SUBSCRIPT = re.compile(r"(?<=[^\W_])_([A-Za-z0-9]+|[+-])")
# Names stay text and files stay reproducible, whatever the user's own settings are.
IMAGE_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "text.usetex": False,
    "text.parse_math": False,
    "svg.hashsalt": "chainproof",
    "savefig.bbox": None,
}


def export_graph(graph: nx.MultiDiGraph, path: str | os.PathLike[str]) -> None:
    """Write a sector graph in the format of the suffix: .tex, .tikz, .svg, .png, .pdf or .graphml.

    >>> from algebra import Chain, sector_graph
    >>> chain = Chain("open")
    >>> graph = sector_graph(1, (chain.n(1),), {"create": chain.cd(1)})
    >>> with TemporaryDirectory() as folder:
    ...     export_graph(graph, f"{folder}/sectors.graphml")
    ...     list(nx.read_graphml(f"{folder}/sectors.graphml").edges(data="rank"))
    [('(0)', '(1)', 1)]
    """
    file = Path(path)
    if file.suffix.lower() not in _WRITERS:
        raise InputError(f"cannot tell a format from {file.name!r}; use {', '.join(_WRITERS)}")
    _require_sector_graph(graph)
    content = _WRITERS[file.suffix.lower()](graph)
    # Written beside the file and then moved, so that a failure leaves an earlier export whole.
    try:
        with TemporaryDirectory(dir=file.resolve().parent) as folder:
            draft = Path(folder, "draft")
            draft.write_bytes(content)
            draft.replace(file.resolve())
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror}") from error


def tikz(graph: nx.MultiDiGraph) -> str:
    r"""A `tikzpicture` that needs only \usepackage{tikz}.

    >>> from algebra import Chain, sector_graph
    >>> tikz(sector_graph(1, (Chain("open").n(1),), {})).splitlines()[-1]
    '\\end{tikzpicture}'
    """
    drawing = layout(graph)

    def at(point: complex) -> str:
        return f"({point.real:.2f},{point.imag:.2f})"

    # Fixed sizes, because the layout does not grow with the document's font.
    lines = [r"\begin{tikzpicture}[>=stealth, font=\fontsize{8}{9}\selectfont, inner sep=0.7pt]"]
    for colour in sorted({arrow.colour for arrow in drawing.arrows}):
        lines.append(rf"\definecolor{{sector{colour}}}{{HTML}}{{{colour}}}")
    for arrow in drawing.arrows:
        a, b, c, d = map(at, arrow.curve)
        style = f"{'<->' if arrow.both_ways else '->'}, semithick, sector{arrow.colour}"
        lines.append(rf"\draw[{style}] {a} .. controls {b} and {c} .. {d};")
    for node in drawing.nodes:
        lines += [
            rf"\draw[fill=black!5] {at(node.centre)} circle ({drawing.radius:.2f});",
            rf"\node at {at(node.centre + 0.08j)} {{{latex_text(node.label)}}};",
            rf"\node[black!70, scale=0.8] at {at(node.centre - 0.18j)} {{{node.dimension}}};",
        ]
    for arrow in drawing.arrows:
        style = f"fill=white, text=sector{arrow.colour}, scale=0.875"
        lines.append(rf"\node[{style}] at {at(arrow.label_at)} {{{latex_text(arrow.label)}}};")
    for text in drawing.texts:
        shown = _subscripted(text, latex_text, r"\textsubscript{{{}}}")
        lines.append(rf"\node[right] at {at(text.start)} {{{shown}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _subscripted(text: Text, escaped: Callable[[str], str], form: str) -> str:
    pieces = _SUBSCRIPT.split(text.text) if text.has_subscripts else [text.text]
    return "".join(form.format(x) if k % 2 else escaped(x) for k, x in enumerate(pieces))


def _image(graph: nx.MultiDiGraph, kind: str) -> bytes:
    # Slow to import, and needed only here.
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.font_manager import findfont, get_font
    from matplotlib.patches import Circle, FancyArrowPatch
    from matplotlib.path import Path as Outline

    drawing = layout(graph)
    lower, upper = drawing.corners()
    lower, upper = lower - (0.3 + 0.3j), upper + (0.3 + 0.3j)
    inches = (upper - lower) / 2.54
    glyphs = get_font(findfont("DejaVu Sans")).get_charmap()
    with rc_context(IMAGE_SETTINGS):
        figure = Figure(figsize=(inches.real, inches.imag))
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set(xlim=(lower.real, upper.real), ylim=(lower.imag, upper.imag))
        axes.set_axis_off()

        def write(point: complex, text: str, size: float, colour: str, **style: Any) -> None:
            shown = printable(text, lambda character: ord(character) in glyphs)
            style = {"ha": "center", "va": "center", **style}
            axes.text(point.real, point.imag, shown, size=size, color=f"#{colour}", **style)

        for arrow in drawing.arrows:
            points = [(point.real, point.imag) for point in arrow.curve]
            axes.add_patch(
                FancyArrowPatch(
                    path=Outline(points, [Outline.MOVETO, *[Outline.CURVE4] * 3]),
                    arrowstyle="<|-|>" if arrow.both_ways else "-|>",
                    mutation_scale=6,
                    linewidth=0.7,
                    color=f"#{arrow.colour}",
                )
            )
            backing = {"facecolor": "white", "linewidth": 0, "pad": 0.6}
            write(arrow.label_at, arrow.label, 6, arrow.colour, bbox=backing)
        for node in drawing.nodes:
            centre = node.centre.real, node.centre.imag
            axes.add_patch(Circle(centre, drawing.radius, fc="0.95", ec="black", linewidth=0.5))
            write(node.centre + 0.07j, node.label, 7, "000000")
            write(node.centre - 0.19j, str(node.dimension), 5.5, "4D4D4D")
        for text in drawing.texts:
            shown = _subscripted(text, str, r"$_\mathregular{{{}}}$")
            is_math = shown != text.text and not {"$", "\\"} & set(text.text)
            shown = shown if is_math else text.text
            write(text.start, shown, 7.5, "000000", ha="left", parse_math=is_math)
        content = io.BytesIO()
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        dpi = min(200, MOST_PIXELS / max(inches.real, inches.imag))
        figure.savefig(content, format=kind, dpi=dpi, metadata=undated)
    return content.getvalue()


def _graphml(graph: nx.MultiDiGraph) -> bytes:
    """GraphML has no tuples, so a sector becomes a name and one attribute for each label."""
    plain = nx.MultiDiGraph(format_version=GRAPHML_VERSION)
    for key, value in graph.graph.items():
        plain.graph[key] = value if isinstance(value, int) else printable(str(value))
    names = {sector: f"({', '.join(map(str, sector))})" for sector in graph}
    whole = all(isinstance(x, int) and abs(x) < 2**63 for sector in graph for x in sector)
    for sector, dim in graph.nodes(data="dim"):
        values = {f"label_{k}": x if whole else str(x) for k, x in enumerate(sector, 1)}
        plain.add_node(names[sector], dim=dim, **values)
    for k, (source, target, name, rank) in enumerate(graph.edges(keys=True, data="rank")):
        plain.add_edge(names[source], names[target], key=f"e{k}", map=printable(name), rank=rank)
    content = io.BytesIO()
    nx.write_graphml(plain, content)
    return content.getvalue()


def _require_sector_graph(graph: nx.MultiDiGraph) -> None:
    if not (
        isinstance(graph, nx.MultiDiGraph)
        and all(isinstance(sector, tuple) and dim for sector, dim in graph.nodes(data="dim"))
        and all(
            isinstance(name, str) and rank for *_, name, rank in graph.edges(keys=True, data="rank")
        )
    ):
        raise InputError(f"expected a graph from sector_graph, not {graph}")


_WRITERS: dict[str, Callable[[nx.MultiDiGraph], bytes]] = {
    **dict.fromkeys((".tex", ".tikz"), lambda graph: tikz(graph).encode()),
    **{f".{kind}": partial(_image, kind=kind) for kind in ("svg", "png", "pdf")},
    ".graphml": _graphml,
}
