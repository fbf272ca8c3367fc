"""The report's files. They replace the previous ones together, or not at all."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from algebra.errors import ChainproofError, InputError
from algebra.report.latex.engine import INSTALL, compile_tex, installed_engine
from algebra.report.record.run import Run
from algebra.report.record.verdicts import FORMAT, verdicts_json

SIGNATURE = "% Written by chainproof."
FILES = ("report.pdf", "report.log", "report.tex", "verdicts.json")


def check_destination(folder: Path, engine: str | None) -> None:
    """Refuse a folder that cannot be written, or whose report.* is somebody's own work."""
    if engine not in (None, "none") and not shutil.which(str(engine)):
        raise InputError(f"{engine} is not on the PATH. {INSTALL} texlive-luatex")
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"the report goes into a folder, and {nearest} is not one")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write the report: {nearest} is read-only")
    ours = {
        "report.tex": _starts_with(folder / "report.tex", SIGNATURE),
        "verdicts.json": _starts_with(folder / "verdicts.json", FORMAT),
    }
    for name in FILES:
        path = folder / name
        if path.exists() and not (path.is_file() and ours.get(name, any(ours.values()))):
            raise InputError(
                f"{path} was not written by chainproof and would be lost; choose another folder"
            )


def _starts_with(path: Path, mark: str) -> bool:
    try:
        with path.open("rb") as file:
            return mark.encode() in file.read(100)
    except OSError:
        return False


def write_report(run: Run, folder: Path, paper: str | None, engine: str | None) -> list[str]:
    """Write the files, and return what to tell the user."""
    from algebra.report.latex.pages.document import document

    source = f"{SIGNATURE} The next run replaces it.\n{document(run, paper or 'a4')}"
    files = {"report.tex": source.encode("ascii"), "verdicts.json": verdicts_json(run).encode()}
    notes, failure = [], None
    engine = engine or installed_engine()
    if engine is None:
        notes.append(f"No report.pdf: neither pdflatex nor lualatex is on the PATH. {INSTALL}")
    elif engine != "none":
        compiled = compile_tex(source, engine)
        if compiled.pdf:
            files["report.pdf"] = compiled.pdf
        elif compiled.missing_package:
            notes.append(f"No report.pdf: TeX lacks {compiled.missing_package}. {INSTALL}")
        else:
            files["report.log"] = compiled.log.encode("latin-1", "replace")
            failure = f"{engine} failed: {compiled.first_error} (see {folder / 'report.log'})"
    _replace(folder, files)
    if failure:
        raise ChainproofError(failure)
    return [f"Wrote {', '.join(sorted(files))} to {folder}", *notes]


def _replace(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _uninterrupted(), TemporaryDirectory(dir=folder, prefix=".draft-") as drafts:
            for name, content in files.items():
                Path(drafts, name).write_bytes(content)
            for name in FILES:
                if name in files:
                    Path(drafts, name).replace(folder / name)
                else:  # An earlier PDF would contradict the new verdicts.
                    (folder / name).unlink(missing_ok=True)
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
