"""Parses the body of a job's submission, in a thread or a worker."""

from dataclasses import replace

from pydantic_core import to_json

from app.api.bodies.charsets import as_unicode
from app.api.bodies.reading import read_call
from app.api.calls import Call
from app.api.jobs.models import JobRequest
from app.api.operations import Operation, operations
from app.calculations.core.validation import suggestion, validate
from app.domain.errors import InputError
from app.formats.json_text import parse_json
from app.reports.forms import MEDIA_TYPES

_HOW = "To send a route's own body, YAML or a file, name the route in the query: ?calculation=hf/coverage."


def operation_named(name: str) -> Operation:
    """The route of that name."""
    if name not in operations():
        message = f"Unknown calculation {name[:200]!r}.{suggestion(name, operations())}"
        raise InputError(message, "calculation", code="unknown_calculation")
    return operations()[name]


def check_readable(call: Call) -> None:
    """Refuse a body or a query that cannot be parsed."""
    read_call(call)


def unwrapped(call: Call) -> Call:
    """The call within a `JobRequest`."""
    kind = call.content_type.lower()
    # `curl -d` labels JSON as a URL-encoded form.
    if kind.startswith("multipart/") or ("json" not in kind and call.body.lstrip()[:1] not in (b"{", b"")):
        raise InputError(f"The body is not JSON with `calculation` and `input`. {_HOW}", "calculation", code="missing")
    data = parse_json(as_unicode(call.body, call.content_type))
    if isinstance(data, dict) and data.keys().isdisjoint(JobRequest.model_fields):
        raise InputError(f"The body has no `calculation` and `input`. {_HOW}", "calculation", code="missing")
    job = validate(JobRequest, data)
    inner = Call(operation_named(job.calculation).name, b"{}", MEDIA_TYPES["json"], query=call.query)
    check_readable(inner)  # For its query.
    return replace(inner, body=to_json(job.input))
