"""`chainproof init` and `chainproof paper`."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from importlib.util import find_spec
from io import TextIOWrapper
from pathlib import Path

from algebra.command.init import write_starter
from algebra.errors import ChainproofError, InputError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, TextIOWrapper):  # A console may lack a letter of a folder's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _parser()
    options, others = parser.parse_known_args(arguments)
    if others and options.command != "paper":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    try:
        if options.command == "paper":
            return run_paper(options.report, others)
        print(write_starter(Path(options.folder).expanduser()))
    except ChainproofError as error:
        print(f"chainproof: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="chainproof", description="Proofs of operator identities of quantum chains."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('chainproof')}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser(
        "init",
        help="write a starter: a model, a few claims and a CI workflow",
        description="Write DIR/proofs and a workflow in DIR/.github. Nothing is overwritten.",
    )
    init.add_argument("folder", metavar="DIR", help="the root of your repository")
    paper = commands.add_parser(
        "paper",
        help="verify the bundled claims",
        description="Verify the bundled claims. Other options, such as -k, go to pytest.",
        allow_abbrev=False,
    )
    paper.add_argument("--report", metavar="DIR", help="write the report to DIR")
    return parser


def run_paper(report: str | None, pytest_arguments: list[str]) -> int:
    """The bundled claims, apart from the pytest settings of whatever project is around."""
    found = find_spec("chainproof_proofs")
    if found is None or found.origin is None:
        raise InputError("the bundled claims are not installed; reinstall chainproof")
    folder = Path(found.origin).parent
    # -P keeps a folder called algebra in the working directory from hiding the package.
    command = [sys.executable, "-P", "-m", "pytest", str(folder), "-q", "-c", os.devnull]
    command += [f"--rootdir={folder}", f"--confcutdir={folder}", "-p", "no:cacheprovider"]
    command += ["-p", "chainproof", *([f"--chainproof-report={report}"] if report else [])]
    return subprocess.run([*command, *pytest_arguments]).returncode
