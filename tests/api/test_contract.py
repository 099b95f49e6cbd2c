import csv
import io
import json
import zipfile
from xml.etree import ElementTree

import jsonschema
import pytest
import rasterio
from PIL import Image

from app.api.operations import operations
from app.api.replies.negotiation import forms_of
from app.calculations.registry import calculations
from app.reports.forms import MEDIA_TYPES
from tests.support import ROOT, openapi_document

EXAMPLES = [(one, title) for one in operations().values() for title in one.examples or [None]]
OTHER_FORMS = [(one.name, form) for one in operations().values() for form in forms_of(one) if form != "json"]


def test_the_committed_document_is_current(cli):
    assert (ROOT / "openapi/openapi.json").read_text(encoding="utf-8") == cli("schema", "openapi").out, (
        "run: make openapi"
    )


@pytest.mark.parametrize(("operation", "title"), EXAMPLES, ids=lambda value: getattr(value, "name", value))
def test_every_example_works_and_fits_its_schemas(with_data, client, operation, title):
    document, path = openapi_document(), f"/v1/{operation.name}"
    described = document["paths"][path][operation.verb.lower()]

    def check(value, message):
        schema = message["content"]["application/json"]["schema"] | {"components": document["components"]}
        jsonschema.Draft202012Validator(schema).validate(value)

    body = None
    if operation.request:
        body = described["requestBody"]["content"]["application/json"]["examples"][title]["value"]
        check(body, described["requestBody"])
    reply = client.request(operation.verb, path, json=body)
    assert reply.status_code == 200, reply.text
    check(reply.json(), described["responses"]["200"])


def reader_of(media_type):
    """A program from outside radiorel that raises unless the bytes are of that type, and gives what they hold."""
    return {
        "application/geo+json": lambda data: json.loads(data)["features"],
        "application/x-ndjson": lambda data: [json.loads(line) for line in data.splitlines()][-1]["result"],
        "application/xml": ElementTree.fromstring,
        "application/vnd.google-earth.kmz": lambda data: zipfile.ZipFile(io.BytesIO(data)).read("doc.kml"),
        "image/svg+xml": ElementTree.fromstring,
        "image/png": lambda data: Image.open(io.BytesIO(data), formats=["PNG"]).tobytes(),
        "image/tiff": lambda data: rasterio.MemoryFile(data).open().read(),
        "text/csv": lambda data: list(csv.DictReader(io.StringIO(data.decode("utf-8-sig")))),
    }.get(media_type, bytes.decode)


@pytest.mark.parametrize(("name", "form"), OTHER_FORMS)
def test_the_first_example_works_in_every_other_form(with_data, client, name, form):
    operation = operations()[name]
    reply = client.request(
        operation.verb, f"/v1/{name}?format={form}", json=next(iter(operation.examples.values()), None)
    )
    assert reply.status_code == 200, reply.text
    media_type = reply.headers["content-type"].partition(";")[0]
    assert media_type == MEDIA_TYPES[form]
    assert (
        media_type in openapi_document()["paths"][f"/v1/{name}"][operation.verb.lower()]["responses"]["200"]["content"]
    )
    content = reader_of(media_type)(reply.content)
    # A season's table of other channels has only its headings unless the request has `rank_channels`.
    assert len(content) > 0 or (name, form) in {("hf/schedule", "channels"), ("availability/channel", "sun")}
    if media_type == "text/csv":
        assert not any(None in row for row in content), "a row has more cells than there are headings"
    if form == "svg":
        assert any("(" in (text.text or "") for text in content.iter()), "no axis has a unit"


def test_every_field_is_described_and_every_number_bounded():
    requests = {}
    for calculation in calculations().values():
        schema = calculation.request.model_json_schema()
        requests |= schema.pop("$defs", {}) | {calculation.name: schema}
    for name, schema in openapi_document()["components"]["schemas"].items():
        assert "__" not in name, "two models share a name"
        assert [field for field, one in schema.get("properties", {}).items() if "description" not in one] == [], name

    def check_bounds(schema):
        if schema.get("type") in ("number", "integer") and not schema.keys() & {"enum", "const"}:
            assert schema.keys() & {"minimum", "exclusiveMinimum"}, schema
            assert schema.keys() & {"maximum", "exclusiveMaximum"}, schema
        return schema

    json.loads(json.dumps(requests), object_hook=check_bounds)
