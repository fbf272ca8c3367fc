"""The report's files. They replace the previous ones together, or not at all."""

import json
import os
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from algebra.errors import ChainproofError, InputError
from algebra.report.latex.engine import INSTALL, compile_tex, installed_engine
from algebra.report.record.run import MAIN_REPORT, REPORT_NAME, Run
from algebra.report.record.verdicts import FORMAT, verdicts_json

SIGNATURE = "% Written by chainproof."
SUFFIXES = (".pdf", ".log", ".tex")
VERDICTS = "verdicts.json"


def check_destination(folder: Path, engine: str | None, reports: Iterable[str] = ()) -> None:
    """Refuse a folder that cannot be written, or where somebody's own work would be lost."""
    if engine not in (None, "none") and not shutil.which(str(engine)):
        raise InputError(f"{engine} is not on the PATH. {INSTALL} texlive-luatex")
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"the report goes into a folder, and {nearest} is not one")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write the report: {nearest} is read-only")
    has_verdicts = _starts_with(folder / VERDICTS, FORMAT)
    ours = {VERDICTS: has_verdicts}
    for report in sorted({MAIN_REPORT, *reports}):
        is_signed = _starts_with(folder / f"{report}.tex", SIGNATURE)
        is_listed = report in _earlier_reports(folder)
        ours |= {report + suffix: is_signed or is_listed for suffix in SUFFIXES}
        ours[f"{report}.tex"] = is_signed
    for name, is_ours in ours.items():
        path = folder / name
        if path.exists() and not (path.is_file() and is_ours):
            raise InputError(
                f"{path} was not written by chainproof and would be lost; choose another folder"
            )


def _earlier_reports(folder: Path) -> list[str]:
    """Those that the last run wrote here."""
    if not _starts_with(folder / VERDICTS, FORMAT):
        return []
    try:
        names = json.loads((folder / VERDICTS).read_bytes())["reports"]
        return [name for name in names if REPORT_NAME.fullmatch(name)]
    except (ValueError, KeyError, TypeError):
        return [MAIN_REPORT]


def _starts_with(path: Path, mark: str) -> bool:
    try:
        with path.open("rb") as file:
            return mark.encode() in file.read(100)
    except OSError:
        return False


def write_report(run: Run, folder: Path, paper: str | None, engine: str | None) -> list[str]:
    """Write the files, and return what to tell the user."""
    from algebra.report.latex.pages.document import document

    reports, engine = run.reports, engine or installed_engine()
    check_destination(folder, None, reports)
    files, notes, failures = {VERDICTS: verdicts_json(run).encode()}, [], []
    for name, part in reports.items():
        source = f"{SIGNATURE} The next run replaces it.\n{document(part, paper or 'a4')}"
        files[f"{name}.tex"] = source.encode("ascii")
        if engine is None:
            notes.append(f"No {name}.pdf: neither pdflatex nor lualatex is on the PATH. {INSTALL}")
        elif engine != "none":
            compiled = compile_tex(source, engine)
            if compiled.pdf:
                files[f"{name}.pdf"] = compiled.pdf
            elif compiled.missing_package:
                notes.append(f"No {name}.pdf: TeX lacks {compiled.missing_package}. {INSTALL}")
            else:
                files[log := f"{name}.log"] = compiled.log.encode("latin-1", "replace")
                failures.append(f"{engine} failed: {compiled.first_error} (see {folder / log})")
    # An earlier PDF would contradict the new verdicts.
    earlier = [n for n in _earlier_reports(folder) if _starts_with(folder / f"{n}.tex", SIGNATURE)]
    names = {name + suffix for name in (MAIN_REPORT, *reports, *earlier) for suffix in SUFFIXES}
    _replace(folder, files, stale=names - files.keys())
    if failures:
        raise ChainproofError("; ".join(failures))
    return [f"Wrote {', '.join(sorted(files))} to {folder}", *notes]


def _replace(folder: Path, files: dict[str, bytes], stale: set[str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _uninterrupted(), TemporaryDirectory(dir=folder, prefix=".draft-") as drafts:
            for name, content in files.items():
                Path(drafts, name).write_bytes(content)
            for name in stale:
                (folder / name).unlink(missing_ok=True)
            for name in files:
                Path(drafts, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"cannot write the report to {folder}: {error.strerror}") from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block ends."""
    held: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {n: signal.signal(n, lambda number, _: held.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
