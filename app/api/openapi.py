"""The OpenAPI document, generated from the operations."""

import json
import re
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

from app import __version__
from app.api.errors import PROBLEM_JSON
from app.api.operations import Operation, operations
from app.calculations.core.problems import Problem

DESCRIPTION = """\
How reliable a radio link is, what interference costs it, and whether it meets its availability objective, by the
ITU-R methods.

Open a route and press **Execute**: each has a working example. Names carry their units, and percentages run from
0 to 100. Every reply cites its `method`, lists its `warnings`, and keeps intermediate values under `steps`.
"""
TAGS = {
    "hf": "HF circuits from coordinates (P.533, P.372)",
    "reliability": "HF reliability from known signal and noise (P.842)",
    "compatibility": "What interference leaves of an HF service (P.842)",
    "availability": "Mobile-satellite channels (M.828)",
    "degradation": "What interference may cost a fixed link (F.1094)",
    "interference": "Budgets and studies (the sharing Handbook)",
    "propagation": "Basic transmission loss",
    "coordination": "Separation distances and contours",
    "plans": "Link plans, for CI",
    "batch": "Many calculations in one request",
    "service": "The state of the service",
}
REFUSALS = {
    "400": "The body cannot be read.",
    "413": "The request is beyond a limit.",
    "422": "The input is impossible, or outside the method's range.",
}
PROBES = {"healthz": "The process answers", "readyz": "The service can calculate"}


class _Untitled(GenerateJsonSchema):
    """Leaves out titles that only repeat a field's name."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _operation_id(name: str) -> str:
    return re.sub(r"[/-]", "_", name)


def _describe(operation: Operation, schemas: dict[Any, Any]) -> dict[str, Any]:
    summary, _, description = operation.documentation.partition("\n\n")
    reply = {"application/json": {"schema": schemas[operation.reply, "serialization"]}}
    responses: dict[str, Any] = {"200": {"description": "The result.", "content": reply}}
    described = {
        "operationId": _operation_id(operation.name),
        "tags": [operation.name.partition("/")[0]],
        "summary": summary,
        "description": description.replace("\n", " "),
        "responses": responses,
    }
    if operation.request:
        examples = {title: {"summary": title, "value": value} for title, value in operation.examples.items()}
        body = {"schema": schemas[operation.request, "validation"], "examples": examples}
        responses |= {status: {"$ref": f"#/components/responses/{status}"} for status in REFUSALS}
        return described | {"requestBody": {"required": True, "content": {"application/json": body}}}
    return described


@cache
def openapi_document() -> dict[str, Any]:
    """The whole document."""
    routes = operations().values()
    models: list[tuple[type[BaseModel], JsonSchemaMode]] = [(Problem, "serialization")]
    models += [(route.reply, "serialization") for route in routes]
    models += [(route.request, "validation") for route in routes if route.request]
    schemas, shared = models_json_schema(
        models, ref_template="#/components/schemas/{model}", schema_generator=_Untitled
    )
    # A batch's result is any calculation's reply: more than the fields that all replies share.
    del shared["$defs"]["Result"]["additionalProperties"]
    paths = {f"/v1/{route.name}": {route.verb.lower(): _describe(route, schemas)} for route in routes}
    for name, summary in PROBES.items():
        responses = {"200": {"description": f"{summary}."}}
        paths[f"/{name}"] = {
            "get": {"operationId": name, "tags": ["service"], "summary": summary, "responses": responses}
        }
    used = {described["tags"][0] for path in paths.values() for described in path.values()}
    problem = {PROBLEM_JSON: {"schema": schemas[Problem, "serialization"]}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "radiorel", "version": __version__, "description": DESCRIPTION, "license": {"name": "MIT"}},
        "tags": [{"name": name, "description": text} for name, text in TAGS.items() if name in used],
        "paths": paths,
        "components": {
            "schemas": shared["$defs"],
            "responses": {status: {"description": text, "content": problem} for status, text in REFUSALS.items()},
        },
    }


def openapi_text() -> str:
    """The document as it is kept in openapi/openapi.json."""
    return json.dumps(openapi_document(), indent=1, ensure_ascii=False) + "\n"
