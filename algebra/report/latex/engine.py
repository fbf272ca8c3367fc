"""Running TeX."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ENGINES = ("pdflatex", "lualatex")
MOST_PASSES = 4
SECONDS_PER_PASS = 600
INSTALL = (
    "Install TeX Live, MacTeX or MiKTeX; on Debian or Ubuntu: "
    "apt-get install texlive-latex-base texlive-latex-recommended texlive-pictures lmodern"
)


@dataclass(frozen=True)
class Compiled:
    pdf: bytes | None
    log: str

    @property
    def missing_package(self) -> str | None:
        found = re.search(r"File `([^']+\.(?:sty|cls|def))' not found", self.log)
        return found[1] if found else None

    @property
    def first_error(self) -> str:
        found = re.search(r"^! ?(.*)(?:(?:\n.*){0,12}?\n(l\.\d+.*))?", self.log, re.MULTILINE)
        return " ".join(filter(None, found.groups())) if found else self.log.strip()[-300:]


def installed_engine() -> str | None:
    return next(filter(shutil.which, ENGINES), None)


def compile_tex(source: str, engine: str) -> Compiled:
    """Compile in a folder of its own, without shell escape, until the references settle."""
    command = [engine, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    with TemporaryDirectory(prefix="chainproof-") as name:
        folder, references = Path(name), None
        (folder / "report.tex").write_text(source, encoding="ascii")
        for _ in range(MOST_PASSES):
            try:
                process = subprocess.run(
                    [*command, "report.tex"],
                    cwd=folder,
                    env={**os.environ, "max_print_line": "1000"},
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=SECONDS_PER_PASS,
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                return Compiled(None, str(error))
            log = (_read(folder / "report.log") or process.stdout + process.stderr).decode(
                "latin-1"
            )
            if process.returncode:
                return Compiled(None, log)
            previous, references = references, _read(folder / "report.aux")
            if references == previous:
                break
        return Compiled(_read(folder / "report.pdf") or None, log)


def _read(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""
