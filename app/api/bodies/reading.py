"""Reads a request's body: JSON, YAML, a form with files, or one file on its own."""

from collections.abc import Mapping

from app.api.bodies.charsets import as_unicode
from app.api.bodies.multipart import FORM, FilePart, Form, read_form
from app.api.bodies.uploads import Uploads
from app.api.calls import Call
from app.api.operations import PLAN_CHECK, Operation, RequestData, operations
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import suggestion, validate
from app.domain.errors import InputError
from app.formats.document import Document
from app.formats.files import parse_document
from app.formats.json_text import parse_json
from app.formats.tables.options import TableOptions
from app.formats.yaml_text import read_yaml
from app.plans.loading import open_plan
from app.reports.plans.details import MOST_PLOTS
from app.uploads.main_file import put_main_file
from app.uploads.references import Files

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TEXT_TABLE_TYPES = ("text/csv", "text/tab-separated-values")
_TABLE_TYPES = (*TEXT_TABLE_TYPES, WORKBOOK, "application/vnd.ms-excel")
_ZIP_TYPES = ("application/zip", "application/x-zip-compressed", "application/gzip", "application/x-gzip")
_MAP_TYPES = ("application/geo+json", "application/gpx+xml", "application/vnd.google-earth.km")
_TEXT_ROUTES = ("hf/iturhfprop", "hf/schedule")
_BODY_NAME = "body.csv"
"""What messages call a file that comes as the whole body, and so has no name."""


def read_call(call: Call) -> RequestData:
    """Parse a call's body, according to its content type and query parameters."""
    operation = operations()[call.name]
    query = dict(call.query)
    plots = _plots(query.pop("plots", None), call.form) if operation.remove_plots else 0
    if is_upload(call):
        document, files = _read_upload(operation, call.content_type, call.body, query)
        return RequestData(document, files, plots)
    if query:
        name = next(iter(query))
        hint = suggestion(name, ["format"], listing=False)
        raise InputError(f"Unknown query parameter {name[:60]!r}.{hint}", code="unknown_parameter")
    if operation.request is None:
        return RequestData(Document({}))
    body = as_unicode(call.body, call.content_type)
    document = read_yaml(body) if _is_yaml(call) else Document(parse_json(body))
    return RequestData(document, plots=plots)


def is_upload(call: Call) -> bool:
    """Whether the body is a form or a file. A deck or a schedule may come under any type but JSON and YAML."""
    kind = call.content_type.lower()
    if operations()[call.name].request is None:
        return False
    if kind.startswith((FORM, *_TABLE_TYPES, *_ZIP_TYPES, *_MAP_TYPES)):
        return True
    return call.name in _TEXT_ROUTES and "json" not in kind and not _is_yaml(call) and call.body.lstrip()[:1] != b"{"


def has_lines(call: Call) -> bool:
    """Whether errors and checks are reported with line numbers. Plain JSON has only field paths."""
    return is_upload(call) or _is_yaml(call)


def may_expand(call: Call) -> bool:
    """Whether a few bytes of the body can expand to very many, as in a workbook or in YAML with aliases."""
    return is_upload(call) or (_is_yaml(call) and b"*" in call.body)


def _is_yaml(call: Call) -> bool:
    return "yaml" in call.content_type.lower()


def _plots(asked: str | None, form: str) -> int:
    """For how many checks of each status a plan's report has a plot."""
    if asked is None:
        return MOST_PLOTS if form == "html" else 0
    if asked not in map(str, range(MOST_PLOTS + 1)):
        raise InputError(f"The parameter plots must be a whole number from 0 to {MOST_PLOTS}.", code="out_of_range")
    return int(asked)


def _read_upload(
    operation: Operation, content_type: str, body: bytes, query: Mapping[str, str]
) -> tuple[Document, Files]:
    """The request, with a reference to the main file inserted, and the files."""
    if content_type.lower().startswith(FORM):
        form = read_form(content_type, body, query)
    else:
        form = Form(dict(query), {_BODY_NAME: FilePart(body, content_type)}, main_name=_BODY_NAME)
    fields = form.fields
    main = form.main_name
    # The option `encoding` overrides a charset.
    contents = {
        name: file.data if fields.get("encoding") else as_unicode(file.data, file.content_type)
        for name, file in form.files.items()
    }
    text = fields.pop("request", "")
    uploads = Uploads(contents)
    files = Files.of(uploads, validate(TableOptions, {name: value for name, value in fields.items() if value}))
    if operation.name == PLAN_CHECK and main is not None:
        if text.strip():
            raise InputError("Send the plan as the file or as the request, not both.", code="conflicting_fields")
        document = open_plan(contents[main], main, files)
    else:
        document = parse_document(text.encode(errors="replace"), "request") if text.strip() else Document({})
        if main is not None and operation.request is not None:
            put_main_file(document, shape_of(operation.request), main)
    uploads.request = document
    return document, files
