"""The entry of one claim."""

from itertools import groupby
from typing import Any

from algebra.report.latex import glossary
from algebra.report.latex.breaking import side_by_side
from algebra.report.latex.tables import Cell, table
from algebra.report.latex.text import relations, text
from algebra.report.record.run import Record, Run

Part = dict[str, Any]
LONGEST_MESSAGE = 600
LONGEST_SOURCE = 45  # beside the standing; a longer one gets a line of its own

_BADGES = {
    "proved": ("proved", "Proved"),
    "checked": ("checked", "Checked"),
    "numerical": ("numerical", "Numerical"),
    "conjecture": ("unverified", "Conjecture"),
    "erratum": ("refuted", "Erratum"),
    "refuted": ("refuted", "Refuted"),
    "failed": ("refuted", "Failed"),
    "error": ("refuted", "Error"),
    "skipped": ("unverified", "Skipped"),
    "deselected": ("unverified", "Deselected"),
    "not run": ("unverified", "Not run"),
}


def badge(standing: str) -> str:
    return r"\badge{{{}}}{{{}}}".format(*_BADGES[standing])


def anchor(record: Record) -> str:
    return f"claim:{record.position}"


def references(records: list[Record]) -> str:
    return ", ".join(rf"\ref{{{anchor(record)}}}" for record in records)


def claims(records: list[Record]) -> str:
    return f"claim{'s' * (len(records) > 1)}~{references(records)}"


class Derivations:
    """The derivations met so far. One that repeats an earlier one's steps points to it."""

    def __init__(self) -> None:
        self.entries: list[str] = []
        self._first_with: dict[str, str] = {}

    def add(self, derivation: dict[str, str], record: Record) -> str:
        label = f"derivation:{len(self.entries)}"
        first = self._first_with.setdefault(derivation["steps"], label)
        setting, steps = derivation["setting"], derivation["steps"]
        if first != label:
            steps = rf"The terms and their contributions are those of \ref{{{first}}}."
        heading = f"${derivation['formula']}$, for {claims([record])}"
        lines = [rf"\derivation{{{label}}}{{{heading}}}", setting, steps, derivation["conclusion"]]
        self.entries.append("\n".join(lines))
        return rf"\ref{{{label}}}"


def entries(
    records: list[Record], run: Run, scope: glossary.Scope, derivations: Derivations
) -> list[str]:
    """A title or a long source that the claim before has too is not printed again."""
    printed = []
    for position, record in enumerate(records):
        title, source = text(record.full_title), text(record.source or "")
        first = next(other for other in records if other.key == record.key)
        if first is not record and record.parameters:
            title = f"As {claims([first])}, with {text(record.parameters)}"
        earlier = [other for other in records[:position] if other.source == record.source]
        is_long = len(record.source or "") > LONGEST_SOURCE
        if is_long and earlier:
            source, is_long = f"Source as for {claims(earlier[:1])}", False
        labels = (rf"\texttt{{{text(label)}}}" for label in record.labels)
        source = ", ".join(filter(None, [source, *labels]))
        own, common = _notes(record.typeset.get("parts", []))
        body = _body(record, own, run, scope, derivations)
        printed += [
            rf"\claim{{{anchor(record)}}}{{{title}}}",
            rf"\standing{{{_standing(record, run, common)}}}{{{'' if is_long else source}}}",
            *[rf"\remark{{\color{{black!70}}{source}}}"] * is_long,
            *[r"\keepon", body] * bool(body),
        ]
    return printed


def _body(
    record: Record, notes: list[str], run: Run, scope: glossary.Scope, derivations: Derivations
) -> str:
    parts = record.typeset.get("parts", [])
    # A claim that failed for another reason than its formula must not look verified.
    if not _has_verdict(record):
        return "\n".join(rf"\formula{{{part['formula']}}}" for part in parts if "formula" in part)
    lines = _parts(parts, notes, scope)
    if values := [_values(part, parts) for part in parts if "values" in part]:
        lines.append(rf"\par {'; '.join(values)}.")
    if nonzero := dict.fromkeys(value for part in parts for value in part.get("nonzero", ())):
        lines.append(rf"\remark{{Provided {', '.join(nonzero)}.}}")
    lines.append(_method(parts, record, derivations))
    lines += [_exhibit(exhibit, record, run) for exhibit in record.typeset.get("exhibits", [])]
    return "\n".join(filter(None, lines))


def _values(part: Part, parts: list[Part]) -> str:
    differs = part["scope"] and any(other["scope"] != part["scope"] for other in parts)
    return part["values"] + f" at {part['scope']}" * bool(differs)


def _has_verdict(record: Record) -> bool:
    return record.outcome == "passed" or record.standing == "refuted"


def _standing(record: Record, run: Run, notes: list[str]) -> str:
    sentence, scope = badge(record.standing), relations(record.scope)
    if not _has_verdict(record):
        cut = record.message[:LONGEST_MESSAGE] + " […]" * (len(record.message) > LONGEST_MESSAGE)
        return f"{sentence}: not verified" + (f" ({text(cut)})." if cut else ".")
    if record.standing in ("erratum", "conjecture"):
        sentence += f", {record.status}"
    if record.scope.startswith(("L", "every", "some")):
        sentence += f" {'for' if record.status == 'proved' else 'at'} {scope}"
        sentence += " only" * (record.status in ("checked", "numerical"))
    elif scope:
        sentence += f", {scope}"
    sentence = "; ".join([sentence, *notes])
    sentence += "." * (not sentence.endswith(text("…")))
    if corrections := [other for other in run.corrections(record) if other.verified]:
        sentence += rf"\enspace Corrected in {claims(corrections)}."
    if errata := run.corrected(record):
        sentence += rf"\enspace Corrects {claims(errata)}."
    return sentence


def _notes(parts: list[Part]) -> tuple[list[str], list[str]]:
    """What to note beside each part, and what holds for all of them."""
    notes = [
        list(filter(None, [part.get("boundary"), *part.get("provisos", [])])) for part in parts
    ]
    common = [note for note in (notes or [[]])[0] if all(note in other for other in notes)]
    if len({(part["status"], part["scope"]) for part in parts}) > 1:
        for part, some in zip(parts, notes, strict=True):
            some.append(", ".join(filter(None, [part["status"], part["scope"]])))
    return ["; ".join(note for note in some if note not in common) for some in notes], common


def _parts(parts: list[Part], notes: list[str], scope: glossary.Scope) -> list[str]:
    """Formulas with the same note and definitions stand together, short ones side by side."""

    def setting(numbered: tuple[int, Part]) -> tuple[Any, ...]:
        number, part = numbered
        stands_alone = "witness" in part or "formula" not in part
        local = glossary.introduced(part.get("definitions", []), scope)
        return notes[number], local, number if stands_alone else None

    lines = []
    for (note, local, _), numbered in groupby(enumerate(parts), setting):
        group = [part for _, part in numbered]
        formulas = side_by_side([part["formula"] for part in group if "formula" in part])
        lines += [rf"\formula[{{{note}}}]{{{line}}}" for line in formulas]
        if local:
            lines += [rf"\where{{{glossary.listing(local)}}}"]
        if fault := group[0].get("fault"):
            lines.append(rf"\remark{{This part could not be typeset ({text(fault)}).}}")
        lines.append(group[0].get("witness", ""))
    return lines


def _method(parts: list[Part], record: Record, derivations: Derivations) -> str:
    sentences = [part.get(key) for key in ("method", "no_derivation") for part in parts]
    if shown := [derivations.add(p["derivation"], record) for p in parts if "derivation" in p]:
        sentences.append(f"See derivation{'s' * (len(shown) > 1)}~{', '.join(shown)}.")
    method = " ".join(dict.fromkeys(filter(None, sentences)))
    return (
        rf"\par\nopagebreak[3]\remark{{\footnotesize\textit{{Method.}} {method}}}" if method else ""
    )


def _exhibit(exhibit: dict[str, Any], record: Record, run: Run) -> str:
    caption = rf"\textbf{{For {claims([record])}.}} {exhibit['caption']}"
    if "picture" in exhibit:
        return rf"\figurebox{{{exhibit['picture']}}}{{{caption}}}"
    header, *rows = ([Cell(**cell) for cell in row] for row in exhibit["cells"])
    for other in [*run.corrections(record), *run.corrected(record)]:
        twin = _twin(exhibit["cells"], other)
        if twin and other.outcome == "passed":
            rows = [
                [
                    cell if cell == Cell(**match) else cell.marked()
                    for cell, match in zip(row, twins, strict=True)
                ]
                for row, twins in zip(rows, twin[1:], strict=True)
            ]
            caption = caption.removesuffix(".") + f". Bold entries differ from {claims([other])}."
            break
    return table(header, rows, caption)


def _twin(cells: list[list[Any]], other: Record) -> list[list[Any]] | None:
    """The other claim's table with the same header and as many rows, if its entries differ."""
    tables = (exhibit.get("cells") for exhibit in other.typeset.get("exhibits", []))
    alike = [t for t in tables if t and t[0] == cells[0] and len(t) == len(cells)]
    return alike[0] if len(alike) == 1 and alike[0] != cells else None
