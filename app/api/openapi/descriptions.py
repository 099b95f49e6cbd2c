"""What FastAPI is told of each route, beyond its models, for the OpenAPI document."""

import json
import re
from typing import Any

import yaml

from app.api.bodies.multipart import FORM
from app.api.operations import PLAN_CHECK, Operation
from app.api.replies.negotiation import forms_of
from app.calculations.core.problems import Problem
from app.calculations.core.shapes import shape_of
from app.domain.errors import Location, dotted
from app.formats.tables.options import TableOptions
from app.reports.forms import MEDIA_TYPES
from app.reports.plans.details import MOST_PLOTS
from app.uploads.main_file import main_file_of

ERROR_DESCRIPTIONS = {
    "422": "The input is impossible, or outside the method's range.",
    "4XX": "400: the body cannot be read. 401: no known API key. 406: no such format. 413: beyond a limit.",
    "5XX": "503: a data file is missing, or the service is busy and sets `Retry-After`. 504: the deadline passed.",
}
_BINARY = {"type": "string", "format": "binary"}
_IN_PLACE_OF = {"points": ("grid", "polygon", "polygon_step_deg"), "schedule": ("sites", "antennas", "test_points")}
"""The other fields of an example that an uploaded file replaces, by the field that it fills."""
_FORMAT = {"name": "format", "in": "query", "description": "The format of the reply; it overrides `Accept`."}
PLOTS = {
    "name": "plots",
    "in": "query",
    "description": "Adds each check's input to the report, and plots for up to this many of the worst checks that "
    f"fail, and of the first that pass. The default is {MOST_PLOTS} for HTML, and otherwise 0.",
    "schema": {"type": "integer", "minimum": 0, "maximum": MOST_PLOTS},
}


def problem_responses(*statuses: str) -> dict[int | str, dict[str, Any]]:
    """The error responses of a route."""
    return {status: {"description": ERROR_DESCRIPTIONS[status], "model": Problem} for status in statuses}


def description_of(operation: Operation) -> dict[str, Any]:
    """Arguments for `APIRouter.add_api_route`."""
    summary, _, description = operation.documentation.partition("\n\n")
    description = description.replace("\n", " ")
    other_forms: dict[str, Any] = {MEDIA_TYPES[form]: {} for form in forms_of(operation) if form != "json"}
    extra: dict[str, Any] = {"security": [{}]}  # A key is needed only where the operator has set some.
    # `StrictRequest` reads the parameters, since an upload's options stand among them.
    extra["parameters"] = [_FORMAT | {"schema": {"type": "string", "enum": forms_of(operation)}}]
    if operation.remove_plots:
        extra["parameters"].append(PLOTS)
    if operation.request:
        extra["requestBody"] = {"required": True}
    if upload := _form(operation):
        extra["requestBody"]["content"] = {FORM: upload}
        description += f" To upload a file, choose `{FORM}` as the request body."
    return {
        "operation_id": re.sub(r"[/-]", "_", operation.name),
        "summary": summary,
        "description": description,
        "response_description": "The result, as JSON unless `format` or `Accept` asks for another format.",
        "responses": {200: {"content": other_forms}} | problem_responses(*ERROR_DESCRIPTIONS),
        "openapi_extra": extra,
    }


def upload_description_of(operation: Operation) -> dict[str, Any] | None:
    """The same arguments for `<route>/upload`, which takes only the form; None if the operation takes no file.

    Some generators, such as Java's, offer only the first content type of a route.
    """
    upload = _form(operation)
    if upload is None:
        return None
    arguments = description_of(operation)
    arguments["operation_id"] += "_upload"
    arguments["summary"] += ", from a file"
    arguments["description"] = f"The same as `{operation.name}`, for clients that send one content type to a route."
    arguments["openapi_extra"]["requestBody"] = {"required": True, "content": {FORM: upload}}
    return arguments


def _form(operation: Operation) -> dict[str, Any] | None:
    """The schema of an upload, for the routes that take a file.

    No part has a default, since a generated client would send it in place of what its user left out.
    """
    place = main_file_of(shape_of(operation.request)) if operation.request else None
    if operation.name == PLAN_CHECK:
        parts = {"file": _file_part("A plan, or a link table in CSV or XLSX."), **_option_parts()}
    elif place is None:
        return None
    elif place == ("deck",):
        parts = {"file": _file_part("The ITURHFProp input deck.")}
    elif place == ("schedule",):
        parts = {
            "file": _file_part("A season's schedule in the ITU's columns, or HFCC's zip with its sites and antennas."),
            "request": _request_part(operation, place),
            "encoding": _option_parts()["encoding"],
        }
    else:
        parts = {
            "file": _file_part(f"A table, or another kind of file that is read as `{dotted(place)}`."),
            "request": _request_part(operation, place),
            **_option_parts(),
        }
    return _with_attachments(parts)


def any_upload() -> dict[str, Any]:
    """The schema of a job's upload, which has the parts of every route's."""
    request = {"type": "string", "description": "The request's other fields, as JSON or YAML.", "examples": [""]}
    return _with_attachments(
        {"file": _file_part("The file that the route takes."), "request": request, **_option_parts()}
    )


def _with_attachments(parts: dict[str, Any]) -> dict[str, Any]:
    parts["attachments"] = {
        "type": "array",
        "items": _BINARY,
        "description": "Further files that the request or the uploaded file refers to.",
        "examples": [[]],
    }
    return {"schema": {"type": "object", "required": ["file"], "properties": parts}}


def _file_part(description: str) -> dict[str, Any]:
    return _BINARY | {"description": description, "examples": [""]}


def _request_part(operation: Operation, place: Location) -> dict[str, Any]:
    """The schema of the part `request`. Its sample is the operation's first example, without what the file brings.

    A form would be filled in with anything under `examples`, which would then be sent as the user's own.
    """
    example = json.loads(json.dumps(next(iter(operation.examples.values()))))  # A copy, which may be changed.
    holder = example
    for key in place[:-1]:
        holder = holder[key]
    for name in (place[-1], *_IN_PLACE_OF.get(str(place[-1]), ())):
        holder.pop(name, None)
    text = yaml.safe_dump(example, sort_keys=False, default_flow_style=None if _nests(example) else False, width=100)
    description = "The request's other fields, as JSON or YAML."
    return {"type": "string", "description": description, "examples": [""], "x-sample": text}


def _nests(example: dict[str, Any]) -> bool:
    """Without any list or mapping within it, PyYAML's compact style would put the whole on one line."""
    return any(isinstance(value, dict | list) for value in example.values())


def _option_parts() -> dict[str, Any]:
    parts: dict[str, Any] = {}
    for name, option in TableOptions.model_fields.items():
        # Without an empty example, Swagger UI would send the first word, which the user has not chosen.
        parts[name] = {"type": "string", "description": option.description, "examples": [""]}
        if words := shape_of(TableOptions).child(name).words:
            parts[name]["enum"] = ["", *words]
    return parts
