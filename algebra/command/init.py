"""The starter project."""

import json
import os
import shlex
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import urlsplit

from algebra.errors import InputError

WORKFLOW = ".github/workflows/claims.yml"
REQUIREMENTS = "proofs/requirements.txt"
TEMPLATES = {
    "proofs/__init__.py": "package",
    "proofs/model.py": "model",
    "proofs/test_symmetries.py": "claims",
    REQUIREMENTS: "requirements",
    WORKFLOW: "workflow",
}
UNKNOWN_SOURCE = "git+https://replace-me.invalid/chainproof.git"


def write_starter(folder: Path) -> str:
    """Write the files, or none of them if one is in the way. Returns what to tell the user."""
    source, is_public = installed_from(_origin())
    contents = {name: _content(template, source, is_public) for name, template in TEMPLATES.items()}
    missing = [name for name in contents if not os.path.lexists(folder / name)]
    taken = [n for n in contents if n not in missing and _read(folder / n) != contents[n]]
    if taken:
        raise InputError(
            f"nothing was written, because {folder} already has {', '.join(taken)}; "
            "write the starter to another folder and copy what you need"
        )
    _write({folder / name: contents[name] for name in missing})
    lines = [f"{'wrote' if name in missing else 'kept '} {folder / name}" for name in contents]
    lines.append(f"Run the claims: pytest {shlex.quote(str(folder / 'proofs'))} --report report")
    lines.append(f"GitHub runs the workflow if {folder.resolve()} is the root of the repository.")
    if not is_public:
        lines.append(f"Before you push, edit {folder / REQUIREMENTS}: CI cannot reach {source}")
    return "\n".join(lines)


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
