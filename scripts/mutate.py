"""Changes the verdict and alarm rules, one small thing at a time, and lists what no test notices.

    make mutate                     all of them
    make mutate RULES="tally legs"  only these modules

No file is written: each mutant lives in a forked child. A survivor needs a test, or a line in
`harmless-mutants.txt` under the reason why it changes no result.
"""

import ast
import copy
import gc
import os
import signal
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from inspect import isfunction, signature
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, NamedTuple

import hypothesis
import pytest

ROOT = Path(__file__).resolve().parent.parent
HARMLESS = ROOT / "scripts" / "harmless-mutants.txt"
RULES = {
    "acknowledgement_centre.calls.reconstruction": "confirmed_radios silent_radios verdicts"
    " whereabouts identities numbers tally facts results assembly joining",
    "acknowledgement_centre.calls.alarms": "rules",
    "sectors.trains.motion": "limits course readings legs zones spans",
}
# Of these, the tests that take no fixture are run, unless their file is named as slow.
TESTS = ["tests/calls/reconstruction", "tests/calls/alarms/test_rules.py"]
SLOW = ["moving_trains", "gathering", "*verdicts", "*chromium"]
# These keep what the rules in `PLAN_RULES` work out from a plan, which takes a while.
PLAN_CACHES = [
    "acknowledgement_centre.calls.reconstruction.scene",
    "tests.calls.reconstruction.line",
]
PLAN_RULES = ("limits", "zones")
# Modules that are not mutated themselves, but import the constants of one that is.
BORROWERS = {"sectors.trains.motion.limits": ["sectors.trains.motion.network"]}
LOADERS = {"assembly reconstruct", "assembly judge"}  # they only fetch what the rules need
LIMIT = 6.0  # seconds of processor time, after which a mutant is taken to loop for ever

OPERATORS = {
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
}
NAMES = {"min": "max", "max": "min", "any": "all", "all": "any"}
# Texts, types and the options of decorators are no rules.
UNTOUCHED = {"annotation", "returns", "decorator_list"}

Test = partial[object]


class Mutant(NamedTuple):
    name: str  # holds no line number, so that it outlasts edits elsewhere
    statement: ast.stmt  # at the module's top level
    node: ast.AST
    replacement: ast.AST
    in_function: bool


def changed(node: ast.AST, **fields: Any) -> ast.AST:
    twin = copy.copy(node)
    vars(twin).update(fields)
    return twin


def variants(node: ast.AST, is_condition: bool) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(ops=ops):
            for n, op in enumerate(ops):
                for other in OPERATORS[type(op)]:
                    yield changed(node, ops=[*ops[:n], other(), *ops[n + 1 :]])
        case ast.BoolOp(op=op, values=values):
            yield changed(node, op=OPERATORS[type(op)][0]())
            for n in range(len(values)):
                rest = values[:n] + values[n + 1 :]
                yield changed(node, values=rest) if len(rest) > 1 else rest[0]
        case ast.BinOp(op=op) | ast.AugAssign(op=op):
            yield from (changed(node, op=other()) for other in OPERATORS.get(type(op), ()))
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value) | float(value)):
            values = [value * 2, type(value)(value / 2)] if value > 2 else [value + 1]
            yield from map(ast.Constant, values)
        case ast.Name(id=name) if name in NAMES:
            yield changed(node, id=NAMES[name])
    if is_condition and not any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
        yield from (ast.Constant(True), ast.Constant(False))


def mutants(module: str, tree: ast.Module) -> Iterator[Mutant]:
    seen: Counter[str] = Counter()

    def visit(node: ast.AST, top: ast.stmt, scope: str, field: str, body: bool) -> Iterator[Mutant]:
        if field in UNTOUCHED or isinstance(node, ast.JoinedStr | ast.Assert):
            return
        if isinstance(node, ast.FunctionDef):
            scope = node.name
        for variant in variants(node, is_condition=field in ("test", "ifs")):
            name = f"{module} {scope}: {ast.unparse(node)} => {ast.unparse(variant)}"
            seen[name] += 1
            yield Mutant(name + f" ({seen[name]})" * (seen[name] > 1), top, node, variant, body)
        for key, value in ast.iter_fields(node):
            within = body or (isinstance(node, ast.FunctionDef) and key == "body")
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from visit(child, top, scope, key, within)

    for top in tree.body:
        if isinstance(top, ast.FunctionDef | ast.ClassDef):
            if f"{module} {top.name}" in LOADERS:
                continue
            yield from visit(top, top, top.name, "", False)
        elif isinstance(top, ast.Assign):
            yield from visit(top, top, ast.unparse(top.targets[0]), "", False)


def execute(statement: ast.stmt, module: ModuleType, names: dict[str, Any]) -> None:
    tree = ast.fix_missing_locations(ast.Module([statement], []))
    exec(compile(tree, str(module.__file__), "exec"), vars(module), names)


def graft(old: Any, new: Any) -> None:
    """Changes functions in place, since other modules hold references to them."""
    if isfunction(old):
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__
        old.__kwdefaults__ = new.__kwdefaults__
    elif isinstance(old, type):
        for name, member in vars(new).items():
            if not isinstance(member, type):
                graft(vars(old).get(name), member)
    elif inner := next((a for a in ("fget", "func", "__wrapped__") if hasattr(old, a)), None):
        graft(getattr(old, inner), getattr(new, inner))


def apply(mutant: Mutant, module: ModuleType, trees: dict[ModuleType, ast.Module]) -> None:
    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            return mutant.replacement if node is mutant.node else self.generic_visit(node)

    if module.__name__.endswith(PLAN_RULES):
        forget([import_module(name) for name in PLAN_CACHES])
    statement = Replace().visit(mutant.statement)
    if isinstance(statement, ast.Assign):
        # A constant may be imported by other rules, or be part of another constant.
        for each in (module, *trees):
            for top in trees[each].body:
                if isinstance(top, ast.Assign | ast.ImportFrom):
                    execute(top, each, vars(each))
        for other in map(import_module, BORROWERS.get(module.__name__, ())):
            vars(other).update({k: v for k, v in vars(module).items() if k.isupper()})
    else:
        execute(statement, module, made := {})
        graft(getattr(module, statement.name), made[statement.name])


def forget(modules: list[ModuleType]) -> None:
    for module in modules:
        for value in vars(module).values():
            if hasattr(value, "cache_clear"):
                value.cache_clear()


def coverage(tests: list[Test], modules: list[ModuleType]) -> dict[tuple[str, int], set[int]]:
    """The tests that run each line. It fails unless they all pass."""
    files, lines = {module.__file__ for module in modules}, defaultdict(set)

    def trace(frame: FrameType, event: str, argument: object) -> Any:
        if frame.f_code.co_filename not in files:
            return None
        lines[frame.f_code.co_filename, frame.f_lineno].add(number)
        return trace

    for number, test in enumerate(tests):  # noqa: B007
        forget(modules)
        sys.settrace(trace)
        test()
        sys.settrace(None)
    forget(modules)
    return lines


def killer(mutate: Callable[[], None], tests: list[Test], order: list[int]) -> int | None:
    """The first test that fails, or hangs."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        status = 1
        try:
            signal.setitimer(signal.ITIMER_PROF, LIMIT)
            mutate()
            for number in order:
                os.write(writing, b".")
                tests[number]()
            status = 0
        finally:
            os._exit(status)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        begun = len(pipe.read())
    return order[max(begun - 1, 0)] if os.waitpid(child, 0)[1] else None


def run(tests: list[Test], wanted: list[str]) -> int:
    modules = {n: import_module(f"{p}.{n}") for p, names in RULES.items() for n in names.split()}
    if unknown := set(wanted) - set(modules):
        pytest.exit(f"Choose from {', '.join(modules)}; not {', '.join(unknown)}.", 2)
    trees = {m: ast.parse(Path(str(m.__file__)).read_text()) for m in modules.values()}
    harmless = {line for line in HARMLESS.read_text().splitlines() if line and line[0] != "#"}
    lines, faults = coverage(tests, list(trees)), 0
    gc.freeze()
    for name in wanted or modules:
        module, counts = modules[name], Counter[str]()
        recent: list[int] = []  # a test that killed one mutant often kills the next
        listed = {line for line in harmless if line.startswith(f"{name} ")}
        for mutant in mutants(name, trees[module]):
            if mutant.name in listed:
                listed.remove(mutant.name)
                counts["harmless"] += 1
                continue
            span = range(mutant.node.lineno, mutant.node.end_lineno + 1)
            covering = set().union(*(lines[str(module.__file__), line] for line in span))
            exact = covering and mutant.in_function and name not in PLAN_RULES
            chosen = covering if exact else set(range(len(tests)))
            order = list(dict.fromkeys([n for n in recent if n in chosen] + sorted(chosen)))
            found = killer(partial(apply, mutant, module, trees), tests, order)
            counts["survived" if found is None else "killed"] += 1
            if found is None:
                print(f"{span[0]:4} {mutant.name}", flush=True)
            else:
                recent = [found, *(n for n in recent if n != found)]
        for line in sorted(listed):
            print(f"Listed as harmless, but no longer in the code: {line}")
        told = ", ".join(f"{counts[key]} {key}" for key in ("killed", "harmless", "survived"))
        print(f"{name}: {counts.total()} mutants, {told}", flush=True)
        faults += counts["survived"] + len(listed)
    return int(faults > 0)


class Plugin:
    """Lets pytest find the tests and their parameters, and then calls them directly."""

    def pytest_collection(self) -> None:
        phases = [hypothesis.Phase.generate]
        hypothesis.settings.register_profile(
            "mutants", derandomize=True, deadline=None, phases=phases, max_examples=20
        )
        hypothesis.settings.load_profile("mutants")

    def pytest_runtestloop(self, session: pytest.Session) -> None:
        if session.testsfailed:
            pytest.exit("The tests could not be collected.", 2)
        tests: list[Test] = []
        for item in session.items:
            given = item.callspec.params if hasattr(item, "callspec") else {}
            plain = set(signature(item.obj).parameters) == set(given)
            if plain and not any(map(item.get_closest_marker, ("django_db", "usefixtures"))):
                tests.append(partial(item.obj, **given))
        tests.sort(key=lambda test: hasattr(test.func, "hypothesis"))  # those are slower
        status = run(tests, sys.argv[1:])
        pytest.exit("See the mutants above." if status else "No mutant survived.", status)


if __name__ == "__main__":
    os.chdir(ROOT)
    options = ["-qq", "--capture=no", "--noconftest", "--assert=plain", "-p", "no:cacheprovider"]
    options += [f"--ignore-glob=*/test_{name}.py" for name in SLOW]
    sys.exit(pytest.main([*options, *TESTS], plugins=[Plugin()]))
