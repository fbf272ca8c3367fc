"""Mutation testing: plant one fault at a time, and list those that no test sees.

    python tests/mutation.py [FILE[:LINE,LINE...] ...]

Each mutant is a copy of the project, tested in a fork that has imported sympy but not `algebra`.
mutmut would skip every cached function, and most of the compiler is cached.
"""

import ast
import copy
import gc
import multiprocessing
import os
import resource
import shutil
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy  # noqa: F401 (imported once, before the forks)
import pytest
import scipy.sparse.csgraph  # noqa: F401
import sympy.physics.quantum
import sympy.tensor.tensor  # noqa: F401

ROOT = Path(__file__).resolve().parents[1]
DECIDING = [
    *(f"algebra/proving/{name}.py" for name in ("decide", "goals", "induction")),
    *(f"algebra/reductions/{name}.py" for name in ("forms", "fractions", "shifts", "towers")),
    *(f"algebra/scalars/{name}.py" for name in ("zero", "tower")),
    *(
        f"algebra/automata/{file.name}"
        for file in sorted((ROOT / "algebra/automata").glob("*.py"))
        if file.stem not in ("search", "probe")
    ),
]
TESTS = [
    *("tests/automata", "tests/proving", "tests/scalars"),
    *("tests/formulas", "tests/sites", "tests/reductions"),
    *("tests/test_pitfalls.py", "tests/test_budget.py", "tests/differential/test_regressions.py"),
]
SECONDS, BYTES = 120, 4 << 30  # of CPU: about twice what the tests need

SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.BitXor: ast.BitOr,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
NAMES = {"min": "max", "max": "min", "any": "all", "all": "any", "floor": "ceil", "ceil": "floor"}
MESSAGES = {"tick", "require", "working"}


def variants(node):
    """The faulty versions of one node."""

    def changed(**fields):
        return type(node)(**{**dict(ast.iter_fields(node)), **fields})

    match node:
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(node.op) in SWAPS:
            yield changed(op=SWAPS[type(node.op)]())
        case ast.Compare():
            yield changed(ops=[SWAPS[type(node.ops[0])](), *node.ops[1:]])
        case ast.UnaryOp():
            yield node.operand
        case ast.Constant(value=bool()):
            yield changed(value=not node.value)
        case ast.Constant(value=int()):
            yield changed(value=node.value + 1)
        case ast.Name() if node.id in NAMES:
            yield changed(id=NAMES[node.id])
        case ast.If() | ast.IfExp():
            yield changed(test=ast.Constant(False))
        case ast.Expr(value=ast.Call() | ast.Yield()):
            yield ast.Pass()


def logic(node, path=(), in_function=False):
    """(path, node) for the code in function bodies, apart from annotations and messages."""
    call = node.value if isinstance(node, ast.Expr) else node
    if isinstance(node, ast.Raise) or getattr(getattr(call, "func", 0), "id", 0) in MESSAGES:
        return
    if in_function:
        yield path, node
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns", "decorator_list"):
            for place, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(child, ast.AST):
                    inside = in_function or isinstance(node, ast.FunctionDef)
                    yield from logic(child, (*path, (field, place)), inside)


def mutants(target):
    """(description, file, mutated module) for each fault."""
    file, _, lines = target.partition(":")
    module = ast.parse((ROOT / file).read_text(encoding="utf-8"))
    for path, node in logic(module):
        for variant in variants(node):
            if lines and str(node.lineno) not in lines.split(","):
                continue
            parent = mutated = copy.deepcopy(module)
            for field, place in path[:-1]:
                parent = getattr(parent, field) if place is None else getattr(parent, field)[place]
            field, place = path[-1]
            if place is None:
                setattr(parent, field, variant)
            else:
                getattr(parent, field)[place] = variant
            before, after = (ast.unparse(part).splitlines()[0][:70] for part in (node, variant))
            yield f"{file}:{node.lineno}: {before}  ->  {after}", file, ast.unparse(mutated)


class KillersFirst:
    """Runs first the tests that caught the latest mutants, and reports which catches this one."""

    def __init__(self, killers, report):
        self.ranks, self.report = {name: -k for k, name in enumerate(killers, 1)}, report

    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: self.ranks.get(item.nodeid, 0))

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.report.put(report.nodeid)
            os._exit(1)


def run_tests(project, killers, report):
    os.setpgrp()  # So that whatever the tests start can be stopped with them.
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    sys.path[0] = str(project)
    os.chdir(project)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    options = ["-x", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    os._exit(pytest.main([*options, *TESTS], [KillersFirst(killers, report)]))


def main(targets, scratch):
    context = multiprocessing.get_context("fork")
    report, killers, running = context.SimpleQueue(), [], {}
    original = scratch / "original"
    for part in ("algebra", "tests"):
        shutil.copytree(ROOT / part, original / part)
    shutil.copy(ROOT / "pyproject.toml", original)
    pending = [mutant for target in targets for mutant in mutants(target)]

    def start(project):
        process = context.Process(target=run_tests, args=(project, killers, report))
        process.start()
        return process

    unchanged = start(original)
    unchanged.join()
    if unchanged.exitcode:
        sys.exit("The tests fail without any mutation, or need more than SECONDS on this machine.")
    gc.freeze()  # Or every fork would scan, and so copy, all that was imported.
    count, survivors = len(pending), 0
    while pending or running:
        while pending and len(running) < os.cpu_count():
            description, file, source = pending.pop(0)
            project = shutil.copytree(original, scratch / str(len(pending)))
            (project / file).write_text(source, encoding="utf-8")
            running[start(project)] = description, project
        wait([process.sentinel for process in running])
        for process in [process for process in running if not process.is_alive()]:
            description, project = running.pop(process)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            shutil.rmtree(project, ignore_errors=True)
            if process.exitcode == 0:
                survivors += 1
                print("survived", description, flush=True)
        while not report.empty():
            killers.append(report.get())
    print(f"{count - survivors} of {count} mutants were caught.")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(sys.argv[1:] or DECIDING, Path(folder))
