"""One claim's results as pieces of LaTeX, made where its expressions are: in the test's process."""

from dataclasses import asdict
from typing import Any

from sympy import Basic, Expr, S, Symbol
from sympy.core.assumptions import check_assumptions

from algebra.claims.comparison import written
from algebra.claims.evidence import Evidence
from algebra.claims.exhibits import Diagram, Exhibit, Formula, Plot, Table
from algebra.claims.judging import Judgement
from algebra.expressions.symbols import L
from algebra.proving.verdict import Verdict, Witness
from algebra.report.derivation.brackets import NoDerivation, derive
from algebra.report.latex.breaking import breakable, visible_length
from algebra.report.latex.definitions import Notation
from algebra.report.latex.derivation_text import derivation_latex
from algebra.report.latex.figures import plot_latex
from algebra.report.latex.tables import Cell, table
from algebra.report.latex.text import relations, text
from algebra.report.record.results import depends_on_size, scope_of_result
from algebra.report.record.run import counted
from algebra.sectors.export import tikz

LONGEST_WITNESS = 250
MOST_VALUES = 8
MOST_DIFFERENCES = 12


def typeset(judgement: Judgement, detail: str = "brief") -> dict[str, Any]:
    parts = []
    exhibits: list[dict[str, Any]] = []
    for result in judgement.results:
        part = {"status": result.status, "scope": relations(scope_of_result(result))}
        try:
            if isinstance(result, Verdict):
                part |= _identity(result)
            else:
                part |= _values(result)
                exhibits += map(_exhibit, result.exhibits)
        except Exception as error:  # The verdict stands, and the other claims need their report.
            part["fault"] = f"{type(error).__name__}: {error}"
        parts.append(part)
    return {"parts": parts, "exhibits": exhibits}


def _identity(verdict: Verdict) -> dict[str, Any]:
    notation = Notation(verdict.lhs, verdict.rhs)
    sides, boundary = notation.formulas(verdict.lhs, verdict.rhs)

    def inline(expression: Basic, suffix: str = "") -> str:
        return f"${breakable(notation.formulas(expression)[0][0])}{suffix}$"

    provisos = [f"where {inline(verdict.where)}"] if verdict.where is not S.true else []
    part: dict[str, Any] = {
        "formula": breakable(" = ".join(sides)),
        "boundary": boundary,
        "provisos": provisos,
        "nonzero": [inline(value, r" \neq 0") for value in verdict.nonzero if verdict],
        "method": relations(verdict.method),
        "definitions": notation.definitions,
        "chains": [[chain.boundary, list(chain.flavours)] for chain in notation.chains],
    }
    if not depends_on_size(verdict):
        part["method"] = "Exact arithmetic on the difference of the two sides."
    if verdict.witness:
        part["witness"] = _witness(verdict, verdict.witness, notation)
    try:
        if derivation := derive(verdict):
            part["derivation"] = derivation_latex(derivation)
    except NoDerivation as reason:
        part["no_derivation"] = f"No derivation is shown: {relations(str(reason))}."
    return part


def _witness(verdict: Verdict, witness: Witness, notation: Notation) -> str:
    show = notation.printer.doprint
    values = ({L: witness.size} if depends_on_size(verdict) else {}) | witness.indices
    piece = show(witness.piece)
    if visible_length(piece) > LONGEST_WITNESS and (sample := _nonzero_sample(witness.piece)):
        values, piece = values | sample[0], show(sample[1])
    places = ", ".join(f"${show(symbol)} = {value}$" for symbol, value in values.items())
    rest = "" if witness.omitted == 0 else r" + \cdots"
    difference = rf"\text{{lhs}} - \text{{rhs}} = {breakable(piece, 3 * LONGEST_WITNESS)}{rest}"
    more = counted(witness.omitted, "more term") if witness.omitted else ""
    lines = [
        r"\lead{Witness}" + f"At {places}," * bool(places) + r"\keepon",
        rf"\formula[{more}]{{{difference}}}",
    ]
    if depends_on_size(verdict) and verdict.hint:
        lines.append(relations(f"It {verdict.hint}."))
    return "\n".join(lines)


def _nonzero_sample(scalar: Expr) -> tuple[dict[Symbol, int], Expr] | None:
    """Small values of the symbols at which a long difference is a number other than zero."""
    symbols = sorted(scalar.free_symbols, key=str)
    if not scalar.is_commutative or not all(symbol.is_Symbol for symbol in symbols):
        return None
    for first in range(1, 6):
        values = {symbol: first + k for k, symbol in enumerate(symbols)}
        if all(check_assumptions(value, symbol) for symbol, value in values.items()):
            number = scalar.xreplace({s: S(value) for s, value in values.items()}).expand()
            if number != 0 and all(part.is_Rational for part in number.as_real_imag()):
                return values, number
    return None


def _values(evidence: Evidence) -> dict[str, Any]:
    count, differences = len(evidence.pairs), evidence.differences
    within = "exactly"
    if evidence.tolerance is not None:
        within = f"to within ${_scientific(evidence.tolerance)}$"
    if differences:
        outcome = (
            f"{len(differences)} of {count} values differ" if count > 1 else "The values differ"
        )
        shown = differences[:MOST_DIFFERENCES]
        outcome += f" (compared {within})" + f"; the first {len(shown)} are" * (
            shown != differences
        )
    else:
        outcome = f"{counted(count, 'value')} {'agrees' if count == 1 else 'agree'} {within}"
        if evidence.deviation is not None:
            outcome += f"; the largest deviation is ${_scientific(evidence.deviation)}$"
        is_named = not any("[" in pair.place or pair.found is True for pair in evidence.pairs)
        is_short = count <= MOST_VALUES and is_named and evidence.tolerance is None
        shown = evidence.pairs if is_short and not evidence.exhibits else ()
    cells = [[Cell.of_text(p.place), _cell(p.found), _cell(p.expected)] for p in shown]
    part: dict[str, Any] = {"method": text(evidence.method)}
    if differences and count == 1:
        place, found, expected = (cell.latex for cell in cells[0])
        at = f"At {place}, found" if place else "Found"
        part["witness"] = rf"\lead{{Witness}}{at} {found}, claimed {expected} (compared {within})."
    elif differences:
        header = list(map(Cell.of_text, ("at", "found", "claimed")))
        part["witness"] = rf"\lead{{Witness}}{outcome}:" + "\n" + table(header, cells)
    elif cells and sum(row[0].width + row[1].width for row in cells) < 120:
        values = (
            rf"{place.latex}~$\mapsto$~" * bool(place.latex) + found.latex
            for place, found, _ in cells
        )
        part["values"] = f"{outcome} ({'; '.join(values)})"
    else:
        part["values"] = outcome
    return part


def _scientific(number: float) -> str:
    mantissa, _, exponent = f"{number:.2g}".partition("e")
    if not exponent:
        return mantissa
    return (mantissa + r" \times ") * (mantissa != "1") + f"10^{{{int(exponent)}}}"


def _cell(value: Any) -> Cell:
    if isinstance(value, Basic) and not value.is_Integer:
        return Cell.of_formula(Notation().formulas(value)[0][0])
    if isinstance(value, float):
        return Cell.of_text(f"{value:.12g}")
    return Cell.of_text("" if value is None else written(value))


def _exhibit(exhibit: Exhibit) -> dict[str, Any]:
    shown: dict[str, Any] = {"caption": text(exhibit.caption)}
    if isinstance(exhibit, Table):
        rows = (exhibit.header, *exhibit.rows)
        shown["cells"] = [[asdict(_cell(value)) for value in row] for row in rows]
    elif isinstance(exhibit, Formula):
        shown["picture"] = ", ".join(
            "$" + " = ".join(Notation().formulas(*e)[0]) + "$" for e in exhibit.equations
        )
    elif isinstance(exhibit, Plot):
        shown["picture"] = plot_latex(exhibit)
    elif isinstance(exhibit, Diagram):
        shown["picture"] = tikz(exhibit.graph)
    return shown
