"""The manual names what exists, and its references leave nothing out."""

import ast
import re
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import BaseCommand, get_commands, load_command_class

from sectors.node import access

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [*sorted(DOCS.rglob("*.md")), ROOT / "README.md", ROOT / "CONTRIBUTING.md"]
PRODUCT = ("acknowledgement_centre", "sectors", "numbering", "tabular", "ac_core")
FOLDERS = (*PRODUCT, "benchmarks", "deploy", "drills", "harness", "static", "templates", "tests")
VARIABLE = r"\bAC_[A-Z0-9_]*[A-Z0-9]\b"
FLAG = r"--[a-z][a-z-]*"


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def links(page):
    for target in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def exists(path, anchor):
    return path.exists() and (not anchor or anchor in anchors(path))


def first_cells(page):
    return re.findall(r"^\| (`.+?`) \|", page.read_text(), flags=re.MULTILINE)


def variables_read():
    """Each string in the product that is just a variable's name, and the names that it composes."""
    names = set()
    access.limits(lambda name: names.add(name) or [])
    for package in PRODUCT:
        for module in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(module.read_text())):
                if isinstance(node, ast.Constant) and re.fullmatch(VARIABLE, str(node.value)):
                    names.add(node.value)
    return names


def flags_of(command):
    parser = command.create_parser("ackcentre", "command")
    return {flag for action in parser._actions for flag in action.option_strings}


@pytest.fixture(scope="module")
def commands():
    """Our commands, each with the flags that it adds to Django's."""
    return {
        name: flags_of(load_command_class(app, name)) - flags_of(BaseCommand())
        for name, app in get_commands().items()
        if app.partition(".")[0] in PRODUCT
    }


def test_every_relative_link_leads_to_its_file_and_heading():
    found = [(page.name, *link) for page in PAGES for link in links(page)]
    assert found
    assert [(name, path.name, at) for name, path, at in found if not exists(path, at)] == []


def test_the_index_leads_to_every_page():
    index = DOCS / "README.md"
    assert set(DOCS.resolve().rglob("*.md")) - {path for path, _ in links(index)} == {
        index.resolve()
    }


def test_every_file_that_the_manual_names_exists():
    pattern = rf"`((?:{'|'.join(FOLDERS)})/[\w/.]*)`"
    named = {path for page in PAGES for path in re.findall(pattern, prose(page))}
    assert named
    assert sorted(path for path in named if not (ROOT / path).exists()) == []


def test_every_page_that_the_source_names_exists():
    files = [ROOT / "Makefile", ROOT / "pyproject.toml"]
    files += [path for folder in (*FOLDERS, "scripts") for path in (ROOT / folder).rglob("*")]
    named = [
        (str(file.relative_to(ROOT)), path, anchor)
        for file in files
        if file.is_file() and file.suffix != ".pyc"
        if not {"migrations", "node_modules"} & set(file.parts)
        for path, anchor in re.findall(
            r"(?<![\w/])(docs/[\w/-]+\.md)(?:#([\w-]+))?", file.read_text(errors="replace")
        )
    ]
    assert named
    assert [(file, path, at) for file, path, at in named if not exists(ROOT / path, at)] == []


def test_the_reference_lists_exactly_the_settings_that_are_read():
    listed = re.findall(VARIABLE, " ".join(first_cells(DOCS / "reference/settings.md")))
    assert sorted(listed) == sorted(variables_read())


def test_no_page_names_a_setting_that_is_gone():
    named = {name for page in PAGES for name in re.findall(VARIABLE, page.read_text())}
    assert named - variables_read() - set(dir(settings)) == set()


def test_the_reference_lists_exactly_the_commands_and_their_flags(commands):
    page = DOCS / "reference/commands.md"
    of_imports = re.search(r"Every import takes (`.+?`)", page.read_text())[1]
    listed = {}
    for usage in first_cells(page):
        name = re.match(r"`(\w+)", usage)[1]
        shared = of_imports if name.startswith("import_") else ""
        listed[name] = set(re.findall(FLAG, usage + shared))
    assert listed == commands


def test_every_example_uses_a_command_and_flags_that_exist(commands):
    examples = [
        (page.name, name, set(re.findall(FLAG, rest)))
        for page in PAGES
        for name, rest in re.findall(
            r"(?:^|[`(])ackcentre ([a-z_]+)(.*?)(?:`|$)", page.read_text(), re.M
        )
    ]
    assert examples
    assert [
        (page, name, flags)
        for page, name, flags in examples
        if name not in get_commands() or flags - commands.get(name, flags)
    ] == []
