"""Lists what a checkout offers to programs: `python tests/release/surface.py` in its folder.

The listing of a release is committed beside this file. Each line is a kind, a name, and for a
function or class its parameters.
"""

import ast
import inspect
import os
import sys
from enum import Enum
from importlib import import_module
from pathlib import Path

PACKAGES = ["acknowledgement_centre", "sectors", "numbering", "tabular", "ac_core"]


def parameters(function):
    """Such as `a b= * c= **`: an equals sign marks a default, a star the keyword-only ones."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return "**"
    words = []
    for each in found:
        if each.kind in (each.KEYWORD_ONLY, each.VAR_POSITIONAL) and "*" not in words:
            words += ["*args", "*"] if each.kind is each.VAR_POSITIONAL else ["*"]
        if each.kind is each.VAR_KEYWORD:
            words.append("**")
        elif each.kind is not each.VAR_POSITIONAL:
            words.append(each.name + "=" * (each.default is not each.empty))
    return " ".join(words)


def defined(body):
    """The public names that these statements define."""
    for node in body:
        names = [node.name] if hasattr(node, "name") else []
        if isinstance(node, ast.Assign | ast.AnnAssign):
            targets = getattr(node, "targets", None) or [node.target]
            leaves = (leaf for target in targets for leaf in getattr(target, "elts", [target]))
            names = [leaf.id for leaf in leaves if isinstance(leaf, ast.Name)]
        elif isinstance(node, ast.ImportFrom):
            names = [alias.name for alias in node.names if alias.asname == alias.name]
        yield from ((name, node) for name in names if not name.startswith("_"))


def code():
    for path in sorted(path for package in PACKAGES for path in Path(package).rglob("*.py")):
        parts = path.with_suffix("").parts[: -1 if path.stem == "__init__" else None]
        if "migrations" in parts or any(part.startswith("_") for part in parts):
            continue
        module = import_module(".".join(parts))
        yield f"module {module.__name__}"
        names = dict.fromkeys(getattr(module, "__all__", ()))
        for name, node in (names | dict(defined(ast.parse(path.read_text()).body))).items():
            yield from _entry(f"{module.__name__}:{name}", getattr(module, name), node)


def _entry(name, value, node):
    called = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)
    if called and callable(value) and not (isinstance(value, type) and issubclass(value, Enum)):
        yield f"call {name} {parameters(value)}".strip()
    else:
        yield f"name {name}"
    for member, inner in defined(node.body) if isinstance(node, ast.ClassDef) else ():
        if member != "Meta" and hasattr(value, member):
            yield from _entry(f"{name}.{member}", getattr(value, member), inner)


def interfaces():
    """Commands with their flags, routes, operations of the API, tasks and tables."""
    from django.apps import apps
    from django.core.management import BaseCommand, get_commands, load_command_class
    from django.urls import get_resolver
    from drf_spectacular.generators import SchemaGenerator

    from acknowledgement_centre.celery import app

    def ours(path):
        return path.partition(".")[0] in PACKAGES

    for name, package in sorted(get_commands().items()):
        if ours(package):
            yield f"command {name}"
            parser = load_command_class(package, name).create_parser("", name)
            flags = {flag for action in parser._actions for flag in action.option_strings}
            shared = BaseCommand().create_parser("", name)._option_string_actions
            yield from (f"flag {name} {flag}" for flag in sorted(flags - set(shared)))
    yield from _routes(get_resolver().url_patterns, "/")
    for path, methods in SchemaGenerator().get_schema(public=True)["paths"].items():
        yield from (f"operation {m} {path} {each['operationId']}" for m, each in methods.items())
    app.loader.import_default_modules()
    yield from (f"task {name}" for name in sorted(app.tasks) if ours(name))
    for model in apps.get_models():
        if ours(model.__module__):
            yield f"table {model._meta.app_label} {model._meta.db_table}"


def _routes(patterns, prefix):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            yield from _routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield f"route {prefix}{each.pattern} {each.name or ''}".strip()


if __name__ == "__main__":
    import django

    sys.path[0] = str(Path.cwd())
    os.environ.update(DJANGO_SETTINGS_MODULE="acknowledgement_centre.settings", AC_SECRET_KEY="-")
    django.setup()
    print("\n".join(dict.fromkeys([*code(), *interfaces()])))
