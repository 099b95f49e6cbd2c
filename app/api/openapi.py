"""The OpenAPI document, generated from the operations."""

import json
import re
from functools import cache
from typing import Any

import yaml
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

from app import __version__
from app.api.answering import PROBLEM_JSON
from app.api.bodies import FORM
from app.api.negotiation import forms_of
from app.api.operations import PLAN_CHECK, Operation, operations
from app.api.probes import PROBES
from app.calculations.core.problems import Problem
from app.calculations.core.shapes import shape_of
from app.formats.tables.options import TableOptions
from app.plans.references import main_file_of
from app.reports.details import MOST_PLOTS
from app.reports.forms import MEDIA_TYPES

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
    "422": "The input is impossible, or outside the method's range.",
    "4XX": "400: the body cannot be read. 401: no known API key. 406: no such format. 413: beyond a limit.",
    "5XX": "503: a data file is missing, or the service is busy and sets `Retry-After`. 504: the deadline passed.",
}
API_KEY = {
    "type": "apiKey",
    "in": "header",
    "name": "X-API-Key",
    "description": "Needed only if the operator has set keys.",
}
_IN_PLACE_OF = {"points": ("grid",)}


class _Untitled(GenerateJsonSchema):
    """Leaves out titles that only repeat a field's name."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _operation_id(name: str) -> str:
    return re.sub(r"[/-]", "_", name)


def _form(operation: Operation) -> dict[str, Any] | None:
    """The schema of an upload, for the routes that take a file."""
    place = main_file_of(shape_of(operation.request)) if operation.request else None
    if not place and operation.name != PLAN_CHECK:
        return None
    binary = {"type": "string", "format": "binary"}
    what = f"CSV or XLSX for `{'.'.join(map(str, place))}`." if place else "A plan, or a link table in CSV or XLSX."
    parts: dict[str, Any] = {"file": binary | {"description": "The deck." if place == ("deck",) else what}}
    if place is not None and place != ("deck",):
        rest = holder = json.loads(json.dumps(next(iter(operation.examples.values()))))
        for key in place[:-1]:
            holder = holder[key]
        for name in (place[-1], *_IN_PLACE_OF.get(str(place[-1]), ())):
            holder.pop(name, None)
        text = yaml.safe_dump(rest, sort_keys=False, default_flow_style=True, width=10**6).strip()
        parts["request"] = {"type": "string", "description": "The other fields, as JSON or YAML.", "default": text}
    for name, option in TableOptions.model_fields.items() if place != ("deck",) else ():
        words = shape_of(TableOptions).child(name).words
        # Without an empty default, Swagger UI would send the first word, and so settle what the user has not.
        parts[name] = {"type": "string", "description": option.description, "default": ""}
        parts[name] |= {"enum": ["", *words]} if words else {}
    parts["attachments"] = {
        "type": "array",
        "items": binary,
        "default": [],
        "description": "Further files that it names.",
    }
    return {"schema": {"type": "object", "required": ["file"], "properties": parts}}


def _parameters(operation: Operation) -> list[dict[str, Any]]:
    schemas: dict[str, tuple[str, dict[str, Any]]] = {
        "format": ("The form of the reply; it overrides `Accept`.", {"type": "string", "enum": forms_of(operation)})
    }
    if operation.name == PLAN_CHECK:
        text = f"Adds inputs, and plots for so many checks of each status; {MOST_PLOTS} for HTML."
        schemas["plots"] = text, {"type": "integer", "minimum": 0, "maximum": MOST_PLOTS}
    return [{"name": name, "in": "query", "description": text, "schema": one} for name, (text, one) in schemas.items()]


def _describe(operation: Operation, schemas: dict[Any, Any]) -> dict[str, Any]:
    summary, _, description = operation.documentation.partition("\n\n")
    reply: dict[str, Any] = {MEDIA_TYPES[form]: {} for form in forms_of(operation)}
    reply["application/json"] = {"schema": schemas[operation.reply, "serialization"]}
    responses: dict[str, Any] = {"200": {"description": "The result.", "content": reply}}
    described: dict[str, Any] = {
        "operationId": _operation_id(operation.name),
        "tags": [operation.name.partition("/")[0]],
        "summary": summary,
        "description": description.replace("\n", " "),
        "parameters": _parameters(operation),
        "responses": responses | {status: {"$ref": f"#/components/responses/{status}"} for status in REFUSALS},
    }
    if operation.request:
        examples = {title: {"summary": title, "value": value} for title, value in operation.examples.items()}
        content = {"application/json": {"schema": schemas[operation.request, "validation"], "examples": examples}}
        if form := _form(operation):
            content[FORM] = form
            described["description"] += f" To upload a file, choose `{FORM}` as the request body."
        return described | {"requestBody": {"required": True, "content": content}}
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
    for path, summary in PROBES.items():
        responses: dict[str, Any] = {"200": {"description": f"{summary}."}}
        responses |= {"503": {"$ref": "#/components/responses/5XX"}} if path == "/readyz" else {}
        paths[path] = {
            "get": {"operationId": path[1:], "tags": ["service"], "summary": summary, "responses": responses}
        }
    used = {described["tags"][0] for path in paths.values() for described in path.values()}
    problem = {PROBLEM_JSON: {"schema": schemas[Problem, "serialization"]}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "radiorel", "version": __version__, "description": DESCRIPTION, "license": {"name": "MIT"}},
        "tags": [{"name": name, "description": text} for name, text in TAGS.items() if name in used],
        "paths": paths,
        "security": [{}, {"ApiKey": []}],
        "components": {
            "schemas": shared["$defs"],
            "securitySchemes": {"ApiKey": API_KEY},
            "responses": {status: {"description": text, "content": problem} for status, text in REFUSALS.items()},
        },
    }


def openapi_text() -> str:
    """The document as it is kept in openapi/openapi.json."""
    return json.dumps(openapi_document(), indent=1, ensure_ascii=False) + "\n"
