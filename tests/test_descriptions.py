"""Every field in the OpenAPI document says in words what it is."""

import re

import pytest

from tests.support import openapi_document

WORD = re.compile(r"\b[A-Za-z][a-z]{2,}\b")
"""Three or more letters, with no capital after the first. Symbols such as `DuSN`, `Lb` and `C/(N+I)` are not."""
REFERS_BACK = re.compile(r"(Its?|Or|That|Those|These|This|Their|They|And|But|Likewise|The same)\b")
"""An opening that needs the field before it, which a generated client does not show."""


def is_in_words(description):
    """Whether, apart from what is in brackets, it has a word and something more."""
    text = re.sub(r"\([^)]*\)", "", description).strip(" .")
    return len(text.split()) > 1 and WORD.search(text) is not None and "likewise" not in text.lower()


def descriptions(node, where):
    """The place and the description of each property of each schema in a part of the document."""
    if isinstance(node, list):
        for member in node:
            yield from descriptions(member, where)
    elif isinstance(node, dict):
        if node.get("type") == "object":
            for name, field in node.get("properties", {}).items():
                yield f"{where}.{name}", field.get("description", "")
        for member in node.values():
            yield from descriptions(member, where)


def all_descriptions():
    schemas = openapi_document()["components"]["schemas"]
    return dict(pair for name, schema in schemas.items() for pair in descriptions(schema, name))


@pytest.mark.parametrize("description", ["", "Li.", "Lbfs.", "Frequency.", "C/(N+I).", "DuSd (step 4).", "R(qT, qL)."])
def test_a_symbol_or_a_single_word_is_not_a_description(description):
    assert not is_in_words(description)


@pytest.mark.parametrize("description", ["Absorption loss, Li (P.533 equation 20).", "Wavelength, λ."])
def test_words_with_their_symbol_are_a_description(description):
    assert is_in_words(description)


def test_every_field_is_described_in_words():
    found = all_descriptions()
    assert "ModePrediction.absorption_loss_db" in found
    assert {place: text for place, text in found.items() if not is_in_words(text)} == {}


def test_every_description_stands_alone():
    found = all_descriptions()
    assert {place: text for place, text in found.items() if REFERS_BACK.match(text)} == {}
