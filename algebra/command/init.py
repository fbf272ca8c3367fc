"""The starter project."""

import json
import os
import re
import shlex
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import urlsplit

from algebra.errors import InputError
from algebra.manuscript.tex.source import text_of

WORKFLOW = ".github/workflows/claims.yml"
MANUSCRIPT_WORKFLOW = ".github/workflows/manuscript.yml"
REQUIREMENTS = "proofs/requirements.txt"
TEMPLATES = {
    "proofs/__init__.py": "package",
    "proofs/model.py": "model",
    "proofs/test_symmetries.py": "claims",
    REQUIREMENTS: "requirements",
    WORKFLOW: "workflow",
}
UNKNOWN_SOURCE = "git+https://replace-me.invalid/chainproof.git"


def write_starter(folder: Path, manuscript: str | None = None) -> str:
    """Write the files, or none of them if one is in the way. Returns what to tell the user."""
    source, is_public = installed_from(_origin())
    contents = {name: _content(template, source, is_public) for name, template in TEMPLATES.items()}
    found = [_inside(folder, manuscript)] if manuscript else _manuscripts(folder)
    if manuscript:  # The requirements of an earlier starter serve, edited or not.
        contents = {REQUIREMENTS: _read(folder / REQUIREMENTS) or contents[REQUIREMENTS]}
    if len(found) == 1:
        template = _content("manuscript", source, is_public)
        contents[MANUSCRIPT_WORKFLOW] = template.replace(b"MANUSCRIPT", _quoted(found[0]).encode())
    missing = [name for name in contents if not os.path.lexists(folder / name)]
    taken = [n for n in contents if n not in missing and _read(folder / n) != contents[n]]
    if taken:
        raise InputError(
            f"nothing was written, because {folder} already has {', '.join(taken)}; "
            "write the starter to another folder and copy what you need"
            + ", or gate the manuscript alone with --manuscript FILE"
            * bool(found and not manuscript)
        )
    _write({folder / name: contents[name] for name in missing})
    lines = [f"{'wrote' if name in missing else 'kept '} {folder / name}" for name in contents]
    if len(found) == 1:
        lines.append(
            f"Check the manuscript: chainproof check {shlex.quote(str(folder / found[0]))}"
        )
        lines.append("It names the comments to add, such as '% chainproof: chain periodic'.")
    elif found:
        lines.append(f"To gate one of {', '.join(found)}, run init again with --manuscript FILE.")
    if not manuscript:
        lines.append(
            f"Run the claims: pytest {shlex.quote(str(folder / 'proofs'))} --report report"
        )
    lines.append(f"GitHub runs the workflow if {folder.resolve()} is the root of the repository.")
    if not is_public:
        lines.append(f"Before you push, edit {folder / REQUIREMENTS}: CI cannot reach {source}")
    return "\n".join(lines)


def _manuscripts(folder: Path) -> list[str]:
    """The whole documents in the folder, or else in its subfolders."""
    for pattern in ("*.tex", "[!.]*/*.tex"):
        found = [
            path.relative_to(folder).as_posix()
            for path in sorted(folder.glob(pattern))
            if _is_a_document(path) and not path.with_name("verdicts.json").exists()
        ]
        if found:
            return found
    return []


def _is_a_document(path: Path) -> bool:
    try:
        found = re.search(
            r"^[^%\n]*\\document(?:class|style)\b([^\n]*)", text_of(path), re.MULTILINE
        )
    except InputError:
        return False
    return bool(found and not re.search(r"\{(standalone|subfiles|beamer|letter)\}", found[1]))


def _inside(folder: Path, manuscript: str) -> str:
    for path in (Path(manuscript).expanduser(), folder / manuscript):
        if path.is_file() and path.resolve().is_relative_to(folder.resolve()):
            return path.resolve().relative_to(folder.resolve()).as_posix()
    raise InputError(f"there is no file {manuscript} in {folder}")


def _quoted(name: str) -> str:
    if not name.isprintable() or "${{" in name:
        raise InputError(f"a workflow cannot name the file {name!r}; rename it")
    return shlex.quote("./" * name.startswith("-") + name)


def installed_from(origin: dict[str, Any]) -> tuple[str, bool]:
    """A URL for pip, from the record of a direct install, and whether other machines can use it.

    >>> installed_from({"url": "https://example.org/c.git",
    ...                 "vcs_info": {"vcs": "git", "commit_id": "4f2a"}})
    ('git+https://example.org/c.git@4f2a', True)
    """
    if "url" not in origin:
        return UNKNOWN_SOURCE, False
    parts = urlsplit(origin["url"])
    url = origin["url"]
    if parts.scheme.startswith("http"):  # The file will be committed, so no token may stay in it.
        url = parts._replace(netloc=parts.netloc.rpartition("@")[2], query="").geturl()
    if repository := origin.get("vcs_info"):
        url = f"{repository['vcs']}+{url}@{repository['commit_id']}"
    if "subdirectory" in origin:
        url += f"#subdirectory={origin['subdirectory']}"
    return url, parts.scheme != "file"


def _origin() -> dict[str, Any]:
    return json.loads(distribution("chainproof").read_text("direct_url.json") or "{}")


def _content(template: str, source: str, is_public: bool) -> bytes:
    resource = files(__package__).joinpath("starter", f"{template}.template")
    text = resource.read_text(encoding="utf-8")
    if template == "requirements":
        advice = "# EDIT THIS LINE: CI cannot reach it. Use git+https://HOST/PATH.git@COMMIT.\n"
        text = Template(text).substitute(source=source, advice="" if is_public else advice)
    return text.encode()


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def _write(contents: dict[Path, bytes]) -> None:
    written = []
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(content)
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
