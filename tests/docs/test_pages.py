"""The docs' links lead somewhere, and the glossary speaks of names that exist."""

import json
import re

import pytest

from scripts import reference_pages
from tests.support import ROOT, openapi_document

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose_of(page):
    return re.sub(r"^ *```.*?^ *```$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors_of(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)$", prose_of(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            assert anchor in anchors_of(target), link


def test_the_glossary_names_only_fields_and_routes_that_exist():
    document = openapi_document()
    known = set(re.findall(r'"([\w/-]+)"', json.dumps(document["components"])))
    known |= {path.removeprefix("/v1/") for path in document["paths"]}
    # A name that begins or ends with an underscore is a prefix or a suffix.
    names = set(re.findall(r"`([a-z][\w/-]*[a-z0-9])`", prose_of(ROOT / "docs/reference/glossary.md")))
    assert len(names) > 50
    assert names <= known


@pytest.mark.parametrize("name", reference_pages.PAGES)
def test_generated_pages_are_current(name):
    assert (reference_pages.DOCS / name).read_text(encoding="utf-8") == reference_pages.text_of(name), "run: make docs"
