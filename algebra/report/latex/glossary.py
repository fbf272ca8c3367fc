"""Where each definition is printed: once for the report, for a section, or beside a formula."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from algebra.report.latex.breaking import breakable, side_by_side
from algebra.report.record.run import Record

Definition = dict[str, Any]
Scope = dict[str, Definition]  # by the name as it is printed


def used_by(records: Iterable[Record]) -> list[Definition]:
    parts = (part for record in records for part in record.typeset.get("parts", ()))
    return [definition for part in parts for definition in part.get("definitions", ())]


def shared(sections: list[list[Record]]) -> Scope:
    """The definitions of several sections. A name gets the meaning that most of them give it."""
    uses = [{_key(d): d for d in used_by(section)} for section in sections]
    counts = Counter(key for section in uses for key in section)
    least = min(2, sum(map(bool, uses)))
    everything = {key: d for section in uses for key, d in section.items()}
    best: dict[str, tuple[str, ...]] = {}
    for key, count in counts.most_common():
        if count >= least:
            best.setdefault(key[0], key)
    return introduced([d for key, d in everything.items() if best.get(key[0]) == key], {})


def introduced(definitions: list[Definition], outer: Scope) -> Scope:
    """The first meaning of each name, unless the outer scope already gives it that one."""
    first: Scope = {}
    for definition in definitions:
        first.setdefault(definition["head"], definition)
    rules = {f"{d['head']} = {d['body']}" for d in (outer | first).values()}
    new = [
        definition
        for head, definition in first.items()
        if outer.get(head) != definition
        and (head in outer or rules.isdisjoint(definition["patterns"]))
    ]
    # Those of one boundary stand together, after those that hold on any chain.
    order = list(dict.fromkeys(["", *(d["boundary"] for d in new)]))
    return {d["head"]: d for d in sorted(new, key=lambda d: order.index(d["boundary"]))}


def listing(scope: Scope) -> str:
    return "\n".join(
        rf"\formula[{{{boundary}}}]{{{line}}}"
        for boundary, group in groupby(scope.values(), lambda definition: definition["boundary"])
        for line in side_by_side([breakable(f"{d['head']} = {d['body']}") for d in group])
    )


def _key(definition: Definition) -> tuple[str, ...]:
    return definition["head"], definition["body"], definition["boundary"]
