import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def links(page):
    for target in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_relative_link_leads_to_its_file_and_heading():
    found = [(page.name, *link) for page in [*PAGES, ROOT / "README.md"] for link in links(page)]
    assert found
    assert [
        (name, path.name, anchor)
        for name, path, anchor in found
        if not path.exists() or (anchor and anchor not in anchors(path))
    ] == []


def test_every_test_that_the_manual_names_exists():
    named = {path for page in PAGES for path in re.findall(r"`(tests/[\w/.]+)", prose(page))}
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []
