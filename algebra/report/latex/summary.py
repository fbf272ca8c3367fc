"""The first page: whether the run is whole, the counts, the failures and the errata."""

from algebra.report.latex.entries import badge, claims, references
from algebra.report.latex.text import text
from algebra.report.record.run import Record, Run, counted

MEANINGS = {
    "proved": "true at every size stated, by exact arithmetic",
    "checked": "true at the listed sizes, by exact arithmetic; no proof for others",
    "numerical": "true to a stated tolerance at the listed sizes; no proof",
    "conjecture": "supported by the evidence shown, and stated as a conjecture",
    "erratum": "stated to be false, and refuted",
    "refuted": "stated to be true, and refuted",
    "failed": "not verified: a requirement was not met",
    "error": "not verified: an error came before the verdict",
    "skipped": "not verified: skipped",
    "deselected": "not verified: left out of this run",
    "not run": "not verified: the run stopped first",
}
LONGEST_TITLE = 500  # A row cannot break across pages.


def state(run: Run) -> str:
    """A few words for the foot of every page."""
    failures = sum(record.is_failure for record in run.records)
    words = [f"{counted(failures, 'claim')} failed"] * bool(failures)
    return "; ".join(words + ["partial run"] * bool(run.partial_because))


def summary(run: Run) -> str:
    title = text(run.title or "Verification report")
    lines = [
        rf"{{\raggedright\LARGE\bfseries\boldmath {title}\par}}\smallskip",
        r"{\small\color{black!70}Written by chainproof on \today\par}",
        *(rf"\par {text(paragraph)}" for paragraph in run.subject.split("\n\n")),
        _notice(run),
        r"\begin{longtable}[l]{@{}lrl@{}}",
        *(rf"{badge(word)} & {n} & {MEANINGS[word]} \\" for word, n in run.counts.items()),
        r"\end{longtable}",
        *_failures([record for record in run.records if record.is_failure]),
        *_errata(run),
    ]
    return "\n".join(lines)


def _notice(run: Run) -> str:
    failures = sum(record.is_failure for record in run.records)
    total, sentences = counted(len(run.records), "claim"), []
    if failures:
        sentences.append(rf"\badge{{refuted}}{{{failures} of {total} failed.}}")
    if run.partial_because:
        reasons = text("; ".join(run.partial_because))
        sentences.append(rf"\badge{{unverified}}{{This run is partial:}} {reasons}.")
    if run.other_failures:
        sentences.append(f"{counted(run.other_failures, 'other test')} of this run failed.")
    colour = "refuted" if failures else "unverified" if sentences else "proved"
    whole = rf"\textbf{{This run is complete:}} {total}, each with the outcome that it states."
    return rf"\notice{{{colour}}}{{{' '.join(sentences) or whole}}}"


def _title(record: Record, full: bool = True) -> str:
    title = record.full_title if full else record.title
    return text(title[:LONGEST_TITLE] + " […]" * (len(title) > LONGEST_TITLE))


def _failures(records: list[Record]) -> list[str]:
    if not records:
        return []
    return [
        r"\subsection*{Failures}",
        r"{\small\begin{longtable}{@{}rL{0.78\linewidth}l@{}}",
        *(rf"{references([r])} & {_title(r)} & {badge(r.standing)} \\" for r in records),
        r"\end{longtable}}",
    ]


def _errata(run: Run) -> list[str]:
    """Only those that this run refuted, with only the corrections that it verified."""
    by_key: dict[str, list[Record]] = {}
    for record in run.records:
        if record.standing == "erratum":
            by_key.setdefault(record.key, []).append(record)
    if not by_key:
        return []
    return [
        r"\subsection*{Errata}",
        r"{\small" if len(by_key) <= 12 else r"{\footnotesize",
        r"\begin{longtable}{@{}L{0.115\linewidth}L{0.39\linewidth}L{0.45\linewidth}@{}}",
        r"\toprule Where & Refuted as printed (claim) & Corrected (claim, evidence) \\",
        r"\midrule \endhead \bottomrule \endfoot",
        *(_erratum(cases, run) for cases in by_key.values()),
        r"\end{longtable}}",
    ]


def _erratum(cases: list[Record], run: Run) -> str:
    erratum = cases[0]
    corrections: dict[str, list[Record]] = {}
    for record in run.corrections(erratum):
        corrections.setdefault(record.key, []).append(record)
    corrected = r"\newline ".join(map(_correction, corrections.values()))
    where = text((erratum.source or ", ".join(erratum.labels))[:100])
    printed = rf"{_title(erratum, full=False)} \pointer{{{references(cases[:4])}}}"
    return rf"{{{where}}} & {printed} & {corrected or 'None is stated.'} \\ \addlinespace[2pt]"


def _correction(cases: list[Record]) -> str:
    verified = [record for record in cases if record.verified]
    if not verified or any(record.is_failure for record in cases):
        return f"Not verified in this run ({claims(cases[:4])})."
    levels = ", ".join(dict.fromkeys(record.standing for record in verified))
    return rf"{_title(cases[0], full=False)} \pointer{{{references(verified[:4])}, {levels}}}"
