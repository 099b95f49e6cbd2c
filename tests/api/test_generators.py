"""What keeps generated clients working. `.ci/clients` runs the generators themselves."""

import re
from dataclasses import replace

import jsonschema
import pytest
from fastapi import FastAPI

from app.api.bodies.multipart import FORM
from app.api.openapi import document as openapi
from app.api.operations import operations
from app.api.routers import topic_routers
from app.calculations.core.validation import validate
from app.plans.schema import plan_schema
from tests.support import ROOT, example, openapi_document


def objects_in(value):
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            yield from objects_in(member)


def names_in(value):
    return {one["$ref"].rpartition("/")[2] for one in objects_in(value) if "$ref" in one}


def schemas():
    return openapi_document()["components"]["schemas"]


def posts():
    return {path: verbs["post"] for path, verbs in openapi_document()["paths"].items() if "post" in verbs}


def request_fields():
    names, waiting = set(), names_in([described["requestBody"] for described in posts().values()])
    while waiting:
        names |= waiting
        waiting = names_in([schemas()[name] for name in waiting]) - names
    return {f"{name}.{field}": one for name in names for field, one in schemas()[name].get("properties", {}).items()}


def test_no_request_has_a_default_that_a_client_would_send():
    fields = request_fields()
    assert [name for name, field in fields.items() if "default" in field] == []
    assert fields["CircuitRequest.tx_antenna"]["description"].endswith('The default is `{"type": "isotropic"}`.')
    assert "period_start" in fields["AvailabilityInterruptionsForm.request"]["x-sample"]
    assert [name for name, field in fields.items() if "Form." in name and field["examples"] not in ([""], [[]])] == []


def test_an_editor_still_gets_the_defaults_of_a_plan():
    assert plan_schema()["$defs"]["CircuitRequest"]["properties"]["long_path"]["default"] is False


def test_no_union_has_a_list_among_its_types():
    for one in objects_in(schemas()):
        kinds = [member.get("type") for member in one.get("anyOf", one.get("oneOf", []))]
        assert "array" not in kinds or len(kinds) - kinds.count("null") == 1, one


def test_every_form_of_a_reply_has_its_type():
    result = "/v1/jobs/{id}/result"
    for path, described in (posts() | {result: openapi_document()["paths"][result]["get"]}).items():
        forms = described["responses"][min(described["responses"])]["content"]
        assert next(iter(forms)) == "application/json", path
        for media_type in forms.keys() - {"application/json", "application/geo+json"}:
            assert forms[media_type]["schema"]["type"] == "string", path


def test_a_map_fits_its_schema(client):
    path = "/v1/coordination/contour"
    reply = client.post(f"{path}?format=geojson", json=example("coordination/contour"))
    assert reply.json()["type"] == "FeatureCollection"
    jsonschema.validate(reply.json(), posts()[path]["responses"]["200"]["content"]["application/geo+json"]["schema"])


def test_a_batch_result_is_open_and_other_replies_are_closed():
    assert schemas()["Result"]["additionalProperties"] is True
    assert schemas()["FreeSpaceReply"]["additionalProperties"] is False


def test_every_upload_has_an_upload_route_with_only_the_form():
    uploads = {path: one for path, one in posts().items() if len(one["requestBody"]["content"]) > 1}
    assert "/v1/plans/check" in uploads
    for path, described in uploads.items():
        content = described["requestBody"]["content"]
        assert list(content) == ["application/json", FORM]
        assert posts()[f"{path}/upload"]["requestBody"]["content"] == {FORM: content[FORM]}
        assert names_in(content[FORM]) & names_in(described["responses"]), "Java would not write the form's class"


@pytest.mark.parametrize("padding", [0, 100_000])
def test_the_upload_route_judges_the_users_period_and_assumes_none(client, padding):
    url = "/v1/availability/interruptions/upload"
    files = {"file": (ROOT / "examples/data/outages-2025-03.csv").read_bytes()}
    period = "{period_start: 2025-03-01T00:00:00Z, period_end: 2025-03-05T00:00:00Z}" + " " * padding
    assert client.post(url, files=files, data={"request": period}).json()["interruption_s"] == 21 * 60 + 40
    assert client.post(url, files=files).json()["errors"][0]["location"] == "period_start"


def test_examples_keep_their_nulls(monkeypatch):
    name, value = "coordination/contour", example("coordination/contour") | {"azimuth_step_deg": None}
    operation = replace(operations()[name], examples={"No step": value})
    monkeypatch.setattr(openapi, "operations", lambda: {name: operation})
    service = FastAPI()
    service.include_router(topic_routers([operation])["coordination"])
    described = openapi.amended(service.openapi())["paths"][f"/v1/{name}"]["post"]
    assert described["requestBody"]["content"]["application/json"]["examples"]["No step"]["value"] == value


def test_a_host_application_gets_a_whole_document():
    host = FastAPI()
    host.include_router(topic_routers()["availability"], prefix="/radio")
    document = host.openapi()
    assert names_in(document) <= document["components"]["schemas"].keys()
    ids = [described["operationId"] for verbs in document["paths"].values() for described in verbs.values()]
    assert len(ids) == len(set(ids))
    assert not re.search(r"'default': ", str(document["paths"]))


@pytest.mark.parametrize(
    ("name", "field", "blank"),
    [
        ("hf/circuit", "hours_utc", []),
        ("hf/coverage", "points", []),
        ("hf/coverage", "columns", None),
        ("propagation/p1546", "path", []),
    ],
)
def test_a_blank_list_is_not_set(name, field, blank):
    model = operations()[name].request
    without = {key: value for key, value in example(name).items() if key != field}
    if field == "path":
        without["profile"] = {"distance_km": [0, 10, 20], "height_m": [0, 0, 0], "zone": []}
        without.pop("tx_effective_height_m", None)
    request = validate(model, without | {field: blank})
    assert request == validate(model, without)
    assert field not in request.model_fields_set


def test_an_empty_list_that_is_a_choice_stays_one():
    assert validate(operations()["hf/coverage"].request, example("hf/coverage", columns=[])).columns == []
    assert {"type": "null"} in schemas()["CoverageRequest"]["properties"]["columns"]["anyOf"]
    assert validate(operations()["plans/check"].request, _plan() | {"fail_on_warnings": []}).fail_on_warnings == []


def _plan(**check):
    hop = {"id": "hop", "calculation": "propagation/free-space", "input": example("propagation/free-space")}
    return {"version": 1, "checks": [hop | check]}


def test_nothing_to_judge_is_never_a_pass(client):
    assert client.post("/v1/plans/check", json=_plan() | {"checks": []}).status_code == 422
    assert client.post("/v1/interference/study", json=example("interference/study", interferers=[])).status_code == 422
    assert client.post("/v1/hf/circuit", json=example("hf/circuit", frequencies_mhz=[])).status_code == 422
    for require in ({}, [], {"basic_transmission_loss_db": {}}):
        assert client.post("/v1/plans/check", json=_plan(require=require)).json()["checks"][0]["status"] == "error"
