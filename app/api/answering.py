"""From the bytes of a request to the bytes of its reply. It knows no sockets, so it runs in any thread or process."""

import json
import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from urllib.parse import parse_qsl

from pydantic import BaseModel

from app.api.bodies import has_aliases, is_upload, read_plain, read_upload
from app.api.negotiation import choose_form
from app.api.operations import PLAN_CHECK, Given, Operation, operations
from app.api.weights import HeavierError, Weight
from app.calculations.core.models import Notice
from app.calculations.core.problems import Problem
from app.calculations.core.streaming import finish, ndjson_lines
from app.calculations.core.validation import suggestion
from app.domain.errors import InputError, InternalError, LimitError, RefusalError
from app.formats.document import Document
from app.reports.details import MOST_PLOTS
from app.reports.forms import MEDIA_TYPES, writers

PROBLEM_JSON = "application/problem+json"
WARNINGS_HEADER = "radiorel-warnings"
_MOST_HEADER_BYTES = 2000
log = logging.getLogger("radiorel")


@dataclass(frozen=True, slots=True)
class Call:
    """A request to a route under /v1."""

    name: str
    body: bytes
    content_type: str = ""
    accept: str = ""
    query: str = ""


@dataclass(slots=True)
class Answer:
    """A reply. If it is `streamed`, work goes on while its chunks are taken."""

    status: int
    media_type: str
    chunks: Iterable[bytes]
    headers: dict[str, str] = field(default_factory=dict)
    streamed: bool = False
    length: int | None = None
    """Of the chunks, where they travel apart."""


def refusal_answer(refusal: RefusalError, status: int | None = None) -> Answer:
    """The reply to a refused request."""
    problem = Problem.of(refusal, status)
    return Answer(problem.status, PROBLEM_JSON, [problem.model_dump_json().encode()], dict(refusal.headers))


def error_line(refusal: RefusalError) -> bytes:
    """How a stream ends that cannot go on."""
    return b'{"error":%b}\n' % Problem.of(refusal).model_dump_json().encode()


def as_refusal(error: Exception, document: Document | None = None) -> RefusalError:
    """What the client is told of any exception."""
    if isinstance(error, RefusalError):
        return error.amend(document.place) if document else error
    if isinstance(error, MemoryError):
        return LimitError("The request needs more memory than the service has. Split it.", code="out_of_memory")
    log.error("A request failed", exc_info=error)
    return InternalError()


def answer(call: Call, most: Weight = Weight.HEAVY) -> Answer:
    """The reply, or the refusal. It raises only `HeavierError`, for a request that weighs more than `most`."""
    document = None
    try:
        operation, query = operations()[call.name], dict(parse_qsl(call.query)) if call.query else {}
        form = choose_form(call.name, query.pop("format", None), call.accept)
        given = _given(operation, call, query, form, most)
        document, steps = given.document, operation.run(given)
        if form == "ndjson":
            lines = ndjson_lines(steps)
            return Answer(200, MEDIA_TYPES[form], chain([next(lines)], _to_the_end(lines, document)), streamed=True)
        return _written(finish(steps), form)
    except HeavierError:
        raise
    except Exception as error:
        return refusal_answer(as_refusal(error, document))


def _given(operation: Operation, call: Call, query: dict[str, str], form: str, most: Weight) -> Given:
    plots, uploaded = 0, operation.request is not None and is_upload(operation, call.content_type, call.body)
    # A few bytes of a workbook, or of YAML with aliases, can stand for very many.
    if most < Weight.HEAVY and (uploaded or form in ("svg", "png") or has_aliases(call.content_type, call.body)):
        raise HeavierError(Weight.HEAVY)
    if operation.name == PLAN_CHECK:
        text = query.pop("plots", str(MOST_PLOTS * (form == "html")))
        if text not in map(str, range(MOST_PLOTS + 1)):
            raise InputError(f"The parameter plots is a whole number from 0 to {MOST_PLOTS}.", code="out_of_range")
        plots = int(text)
    if uploaded:
        return Given(*read_upload(operation, call.content_type, call.body, query), plots)
    for name in query:
        hint = suggestion(name, ["format"], listing=False)
        raise InputError(f"This request takes no parameter {name[:60]!r}.{hint}", code="unknown_parameter")
    return Given(read_plain(call.content_type, call.body) if operation.request else Document({}), None, plots, most)


def _to_the_end(lines: Iterator[bytes], document: Document) -> Iterator[bytes]:
    try:
        yield from lines
    except Exception as error:
        yield error_line(as_refusal(error, document))


def _written(reply: BaseModel, form: str) -> Answer:
    chunks, media_type = list(writers(type(reply))[form](reply)), MEDIA_TYPES[form]
    if form == "json":
        return Answer(200, media_type, chunks)
    headers = {"x-content-type-options": "nosniff"}
    if warnings := getattr(reply, "warnings", None):
        headers[WARNINGS_HEADER] = _header(warnings)
    return Answer(200, media_type + "; charset=utf-8" * media_type.startswith("text/"), chunks, headers)


def _header(warnings: list[Notice]) -> str:
    """The warnings as JSON in ASCII, as many as a proxy will pass."""
    shown: list[dict[str, str]] = []
    for warning in warnings:
        if len(json.dumps([*shown, vars(warning)])) > _MOST_HEADER_BYTES:
            shown.append({"code": "more", "message": f"{len(warnings) - len(shown)} more are in the reply as JSON."})
            break
        shown.append(vars(warning))
    return json.dumps(shown).replace("\x7f", " ")
