"""The manual's links and paths lead somewhere, and its lists are complete."""

import re
from pathlib import Path

import pytest

from eck_profiles.model.options import OPTIONS

ROOT = Path(__file__).parents[2]
README, DOCS = ROOT / "README.md", sorted((ROOT / "docs").rglob("*.md"))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each relative link."""
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", [README, *DOCS], ids=lambda page: page.name)
def test_links_resolve(page):
    broken = [
        (file, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]

    assert broken == []


def test_the_readme_lists_every_page():
    assert set(DOCS) - {file for file, _ in links(README)} == set()


def test_every_record_option_has_its_row():
    rows = re.findall(r"^\| `--([\w-]+)", prose(ROOT / "docs/reference/record-options.md"), re.M)

    assert set(rows) == {name.replace("_", "-") for name in OPTIONS}


def test_source_files_that_the_manual_names_exist():
    """A page may give only the end of a path. `file.py:name` also names something in the file."""
    folders = ("core-gateway", "services", "profiles", "shared", "tests", "benchmarks")
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    pattern = r"`((?!tasks/|eck_artefacts)[\w/-]+\.py)(?::(\w+))?`"

    def exists(path, name):
        named = (file for file in files if file.as_posix().endswith(f"/{path}"))
        defines = rf"(def|class) {name}\b" if name else ""
        return any(re.search(defines, file.read_text("utf-8")) for file in named)

    named = {each for page in DOCS for each in re.findall(pattern, prose(page))}
    assert [each for each in named if not exists(*each)] == []
