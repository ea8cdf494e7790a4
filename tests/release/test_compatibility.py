"""A program that was written against a release keeps working."""

import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import pytest

from ac_core.moved import MODULES, NAMES
from tests.release import surface

pytestmark = pytest.mark.filterwarnings("ignore:.* has moved to :DeprecationWarning")

RELEASED = [
    line for path in Path(__file__).parent.glob("*.txt") for line in path.read_text().splitlines()
]


def accepts(new, old):
    """Whether every call that suited the old parameters suits the new ones."""

    def split(words):
        star = words.index("*") if "*" in words else len(words)
        return [w for w in words[:star] if w[0] != "*"], [w for w in words if w[0] != "*"]

    (new_placed, new_all), (old_placed, old_all) = split(new), split(old)
    bare = [[word.rstrip("=") for word in words] for words in (new_placed, old_placed)]
    return (
        bare[0][: len(old_placed)] == bare[1]
        and all(word in new_all or f"{word}=" in new_all for word in old_all)
        and all(word in old_all or word.endswith("=") for word in new_all)
        and all(word in new for word in old if word in ("*args", "**"))
    )


@pytest.mark.parametrize(
    ("new", "suits"),
    [
        ("a b= c= * d= e=", True),
        ("a= b= d=", True),
        ("b= a * d=", False),
        ("a b * d=", False),
        ("a b= * d= e", False),
        ("a b=", False),
        ("a * b= d=", False),
    ],
)
def test_the_comparison_of_parameters_can_fail(new, suits):
    assert accepts(new.split(), ["a", "b=", "*", "d="]) is suits


def test_released_functions_and_classes_take_what_they_took():
    broken = []
    for kind, path, *old in (line.split() for line in RELEASED):
        if kind not in ("module", "name", "call"):
            continue
        module, _, name = path.partition(":")
        try:
            value = reduce(getattr, filter(None, name.split(".")), import_module(module))
        except (ImportError, AttributeError):
            broken.append(f"{path} is gone")
            continue
        # A protocol's subclass shows these until its first instance is made, whatever it takes.
        open_ended = isinstance(value, type) and old == ["*args", "*", "**"]
        if (
            kind == "call"
            and not open_ended
            and not accepts(new := surface.parameters(value).split(), old)
        ):
            broken.append(f"{path} took {old}, and takes {new}")
    assert len(RELEASED) > 1000
    assert not broken, "\n".join(broken)


def test_released_commands_flags_routes_tasks_and_tables_remain():
    released = {line for line in RELEASED if not line.startswith(("module ", "name ", "call "))}
    assert sorted(released - set(surface.interfaces())) == []


def test_the_table_of_moves_leads_only_to_what_exists():
    for new in MODULES.values():
        assert import_module(new).__file__
    for path in (path for names in NAMES.values() for path in names.values()):
        module, _, name = path.rpartition(".")
        assert name in vars(import_module(module)), path


def test_a_former_path_warns_its_importer_and_can_be_patched():
    program = "from sectors import webhooks; from numbering.triggers import refuse"
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert "<string>:1: DeprecationWarning: sectors.webhooks has moved to ac_core.webhooks" in said

    from ac_core import webhooks

    signature = webhooks.signature
    with patch("sectors.webhooks.signature", "patched"):
        assert webhooks.signature == "patched"
    assert webhooks.signature is signature


def test_a_former_name_warns():
    from tabular.importing import importer

    with pytest.warns(DeprecationWarning, match="ImportResult"):
        assert importer.Outcome is importer.ImportResult


def test_the_product_uses_no_former_path_or_name():
    program = [sys.executable, "-W", "always::DeprecationWarning", surface.__file__]
    done = subprocess.run(program, capture_output=True, text=True, check=True)
    assert "has moved to" not in done.stderr
