"""The docs' links resolve, their names exist, and the generated pages are complete and current."""

import json
import re

import pytest

from app.api.operations import operations
from app.settings import Settings
from scripts.docs import contents, generate
from scripts.docs.features import features
from scripts.docs.fields import field_pages, page_of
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


@pytest.mark.parametrize("name", generate.PAGES)
def test_generated_pages_are_current(name):
    assert contents.text_of(name) == generate.text_of(name), "run: make docs"


def test_every_setting_is_described():
    assert [name for name, field in Settings.model_fields.items() if not field.description] == []


def test_the_index_has_every_route_once():
    tables = generate.text_of("index.md").partition("## Features")[2]
    routes = [row.split("|")[2] for row in tables.splitlines() if row.startswith("| `")]
    assert sorted(re.findall(r"`(.+?)`", " ".join(routes))) == sorted(operations())


def test_the_field_reference_gives_bounds_defaults_and_bases():
    pages = field_pages()
    assert {page_of(route) for route in operations()} <= pages.keys()
    circuit = pages[page_of("hf/circuit")]
    assert re.search(r"`month` \| integer \(≥ 1 and ≤ 12\) .*\*\*Required", circuit)
    assert re.search(r"`conventions` \| `corrected`, `iturhfprop` .*Default:\*\* `corrected`", circuit)
    assert re.search(r"`distance_km` \| number .*Basis:\*\* Fact", circuit)
    assert "Worst case: `supported_reliability_percent` (`above_muf`)" in "".join(pages.values())


def folders_without(has):
    return {f"{one.topic}/{one.name}" for one in features() if one.path.is_dir() and not has(one)}


def test_every_feature_folder_has_a_page_of_the_same_name():
    def has_page(feature):
        name = feature.name.replace("_", "-")
        guide = contents.DOCS / f"guides/{feature.topic}/{name}.md"
        return guide.exists() or any(contents.DOCS.glob(f"reference/standards/{name}*.md"))

    assert folders_without(has_page) == set()


def test_every_feature_folder_has_a_tests_folder_of_the_same_name():
    assert folders_without(lambda one: any(ROOT.glob(f"tests/{one.topic}/{one.name}/test_*.py"))) == set()
