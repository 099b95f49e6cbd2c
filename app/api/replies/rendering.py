"""Renders replies and errors in the requested format."""

import json
from itertools import accumulate
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from app.api.calls import RawReply
from app.api.replies.spooling import with_body
from app.calculations.core.models import Caveat
from app.calculations.core.problems import Problem
from app.calculations.core.provenance import Provenance
from app.domain.errors import RefusalError
from app.reports.forms import MEDIA_TYPES, writers

PROBLEM_JSON = "application/problem+json"
WARNINGS_HEADER = "radiorel-warnings"
PROVENANCE_HEADER = "radiorel-provenance"
_MAX_HEADER_BYTES = 2000
_MAX_BOTH_HEADERS_BYTES = 3400
"""nginx by default passes 4 KiB of headers."""


def render_reply(kind: type[BaseModel], reply: Any, form: str, folder: Path | None = None) -> RawReply:
    """A reply in any format other than NDJSON. A large one goes to a file in the folder, as it is produced."""
    media_type = MEDIA_TYPES[form]
    if media_type.startswith("text/"):
        media_type += "; charset=utf-8"
    headers = {}
    if form != "json":
        headers["x-content-type-options"] = "nosniff"
        if warnings := getattr(reply, "warnings", None):
            headers[WARNINGS_HEADER] = _header(warnings)
        if provenance := getattr(reply, "provenance", None):
            room_bytes = _MAX_BOTH_HEADERS_BYTES - len(headers.get(WARNINGS_HEADER, ""))
            headers[PROVENANCE_HEADER] = _provenance_header(provenance, room_bytes)
    return with_body(RawReply(200, media_type, b"", headers), writers(kind)[form](reply), folder)


def error_reply(refusal: RefusalError, status: int | None = None) -> RawReply:
    """The problem reply (RFC 9457) for an error."""
    problem = Problem.of(refusal, status)
    return RawReply(problem.status, PROBLEM_JSON, problem.model_dump_json().encode(), dict(refusal.headers))


def error_line(refusal: RefusalError) -> bytes:
    """The last line of a stream that has failed."""
    return b'{"error":%b}\n' % Problem.of(refusal).model_dump_json().encode()


def _provenance_header(provenance: Provenance, room_bytes: int) -> str:
    """The provenance as JSON. `more` counts the files for which there is no room."""
    files = list(provenance.data_sha256.items())
    count = sum(size <= room_bytes - 80 for size in accumulate(len(json.dumps(file)) for file in files))
    more = {"more": len(files) - count} if count < len(files) else {}
    return json.dumps({"version": provenance.version, "data_sha256": dict(files[:count]), **more})


def _header(warnings: list[Caveat]) -> str:
    """The warnings as JSON in ASCII, as many as a proxy will pass."""
    shown: list[dict[str, str]] = []
    for warning in warnings:
        if len(json.dumps([*shown, vars(warning)])) > _MAX_HEADER_BYTES:
            message = f"There are {len(warnings) - len(shown)} more warnings. Ask for the JSON format to see them all."
            shown.append({"code": "more", "message": message})
            break
        shown.append(vars(warning))
    return json.dumps(shown).replace("\x7f", " ")
