"""The service's title page, and what is amended in the OpenAPI document that FastAPI generates."""

from typing import Any

from app import __version__
from app.api.bodies.multipart import FORM
from app.api.openapi.unions import separate_unions
from app.api.operations import Operation, operations
from app.api.replies.rendering import PROBLEM_JSON
from app.reports.forms import MEDIA_TYPES

HIDDEN_UNION = "x-anyOf"
"""Where a field keeps its precise type, if a generator cannot take it."""
# In TypeScript, openapi-fetch types a reply as the union of all its forms, so a form of another type would hide every
# field of the JSON. TypeScript finds that these two clauses contradict each other, and drops a type that has them from
# the union. A validator finds only that they forbid an object with a member `_`.
_UNSEEN_BY_TYPESCRIPT = [{"properties": {"_": {"type": "string", "const": word, "default": word}}} for word in "ab"]
_TEXT = {"type": "string", "examples": ["text"], "allOf": _UNSEEN_BY_TYPESCRIPT}
_BINARY = {"type": "string", "format": "binary", "examples": ["bytes"], "allOf": _UNSEEN_BY_TYPESCRIPT}
_GEOJSON = {
    "description": "A GeoJSON FeatureCollection (RFC 7946).",
    "examples": [{"type": "FeatureCollection", "features": []}],
    "allOf": [{"type": "object"} | clause for clause in _UNSEEN_BY_TYPESCRIPT],
}
_NOT_TEXT = {
    MEDIA_TYPES["geojson"]: _GEOJSON,
    MEDIA_TYPES["geotiff"]: _BINARY,
    MEDIA_TYPES["kmz"]: _BINARY,
    MEDIA_TYPES["png"]: _BINARY,
}
DESCRIPTION = """\
How reliable a radio link is, what interference costs it, and whether it meets its availability objective, by the
ITU-R methods.

Open a route and press **Execute**: each has a working example. For a picture, set `format` to `png` first.
Names carry their units, and percentages run from 0 to 100.
Every reply cites its `method`, lists its `warnings`, and keeps intermediate values under `steps`.
"""
QUESTIONS = {
    "/v1/hf/circuit": "How reliable is my HF circuit, at which hours and frequencies?",
    "/v1/hf/coverage": "Where is my HF transmitter heard?",
    "/v1/hf/network-plan": "Which frequencies does my HF network need for a year?",
    "/v1/hf/schedule": "Which broadcasts of a season cover their zones, and which collide?",
    "/v1/reliability/basic-circuit": "How reliable is an HF circuit whose signal and noise I know?",
    "/v1/interference/study": "Do these transmitters interfere with my receiver?",
    "/v1/interference/assignment": "Which channels should the links of my microwave network have?",
    "/v1/interference/channels": "Which channel is free for my new microwave link?",
    "/v1/degradation/hop": "Does my microwave hop meet its objectives, with interference?",
    "/v1/availability/satellite-path": "How available will my satellite channel be?",
    "/v1/availability/interruptions": "How available was it, by its outage log?",
    "/v1/plans/check": "Do all my links still meet their requirements?",
}
"""The routes on which Swagger UI opens, each with the question that it answers."""
TAGS = {
    "hf": "HF circuits, coverage, networks and broadcasting, from coordinates (P.533, P.372)",
    "reliability": "HF reliability from known signal and noise (P.842)",
    "compatibility": "What interference leaves of an HF service (P.842)",
    "availability": "Mobile-satellite channels (M.828)",
    "degradation": "What interference may cost a fixed link (F.1094)",
    "interference": "Budgets and studies (the sharing Handbook), and new links against a register",
    "antennas": "Antennas' gains in each direction",
    "propagation": "Loss along a path or over an area, and fading",
    "coordination": "Separation distances and contours",
    "plans": "Link plans, for CI",
    "batch": "Many calculations in one request",
    "jobs": "Long work: submit it, poll it, and fetch its result later",
    "about": "The version of radiorel, and its data files",
    "service": "The state of the service",
}
TITLE_PAGE: dict[str, Any] = {
    "title": "radiorel",
    "version": __version__,
    "description": DESCRIPTION,
    "license_info": {"name": "MIT", "identifier": "MIT"},
    "servers": [{"url": "/"}],
    "openapi_tags": [{"name": name, "description": text} for name, text in TAGS.items()],
}


def amended(document: dict[str, Any]) -> dict[str, Any]:
    """FastAPI's document, with the few things that it cannot be told."""
    schemas = document["components"]["schemas"]
    for path, verbs in document["paths"].items():
        for described in verbs.values():
            described.setdefault("security", [])  # The probes need no key.
            _amend_responses(described["responses"])
            if operation := operations().get(path.removeprefix("/v1/")):
                _restore_examples(described, operation)
            _name_form(described, schemas)
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            field.pop("title", None)  # It only repeats the field's name.
            _hide_union_with_a_list(field)
    separate_unions(schemas, schemas)
    return document | {"x-questions": QUESTIONS}


def _amend_responses(responses: dict[str, Any]) -> None:
    for status, response in responses.items():
        # FastAPI files the model of every response under the media type of the successful one.
        if not status.startswith("2") and "application/json" in response.get("content", {}):
            response["content"] = {PROBLEM_JSON: response["content"]["application/json"]}
    problem = {PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    responses.setdefault("4XX", {"description": "405: the route does not take that HTTP method.", "content": problem})
    for media_type, form in responses[min(responses)]["content"].items():
        form.setdefault("schema", _NOT_TEXT.get(media_type, _TEXT))


def _name_form(described: dict[str, Any], schemas: dict[str, Any]) -> None:
    """Make an upload's schema a component, which a route and its /upload variant share."""
    form = described.get("requestBody", {}).get("content", {}).get(FORM)
    if form is None:
        return
    name = described["operationId"].removesuffix("_upload").title().replace("_", "") + "Form"
    schemas[name] = form["schema"]
    form["schema"] = {"$ref": f"#/components/schemas/{name}"}
    # Java's generator imports the form's class, but writes it only if something other than a form refers to it.
    # So the schema of an error says what is true anyway: that it is not such a form.
    refusal = described["responses"]["422"]["content"][PROBLEM_JSON]
    refusal["schema"] = refusal["schema"] | {"not": form["schema"]}


def _restore_examples(described: dict[str, Any], operation: Operation) -> None:
    """FastAPI drops every null, though one in a request can differ from a field that is left out."""
    for title, value in operation.examples.items():
        described["requestBody"]["content"]["application/json"]["examples"][title]["value"] = value


def _hide_union_with_a_list(field: dict[str, Any]) -> None:
    """Java's generator writes code that does not compile for "a list or something else". It gets "any value"."""
    kinds = [member.get("type") for member in field.get("anyOf", []) if member.get("type") != "null"]
    if "array" in kinds and len(kinds) > 1:
        field[HIDDEN_UNION] = field.pop("anyOf")
