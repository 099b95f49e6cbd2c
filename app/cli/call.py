"""`radiorel call`: one calculation from a file."""

import asyncio
import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from app.api.operations import PLAN_CHECK, Operation, RequestData, operations
from app.api.replies.negotiation import choose_form, forms_of
from app.api.replies.rendering import WARNINGS_HEADER
from app.calculations.core.models import Caveat
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import suggestion
from app.cli.client import Service
from app.cli.console import emit, local_files, protect, say
from app.cli.json_output import JsonOutput, indented
from app.cli.outputs import Write, is_standard_output, writing
from app.cli.progress import progress_bar
from app.cli.services import connect
from app.domain.errors import InputError, RefusalError
from app.formats.document import Document
from app.formats.files import parse_document, read_bytes
from app.plans.loading import file_caveats
from app.reports.core.wording import warning_text
from app.reports.forms import MEDIA_TYPES
from app.uploads.main_file import put_main_file


def run(arguments: Namespace) -> int:
    """Print a calculation's reply, its example, or the list of calculations."""
    known = operations()
    if arguments.calculation is None:
        emit("".join(f"{name:34}{one.documentation.splitlines()[0]}\n" for name, one in known.items()), None)
        return 0
    name = arguments.calculation.removeprefix("/").removeprefix("v1/")
    if name not in known:
        raise InputError(f"There is no calculation {name!r}.{suggestion(name, known)}")
    operation = known[name]
    if arguments.example:
        emit(indented(next(iter(operation.examples.values()), {})), arguments.output)
        return 0
    if operation.request and not (arguments.file or arguments.table):
        raise InputError(f"Name a file with the request. For one to start from: radiorel call {name} --example")
    document = Document({})
    if arguments.file:
        document = parse_document(read_bytes(arguments.file), str(arguments.file), arguments.encoding)
    if arguments.table and operation.request:
        put_main_file(document, shape_of(operation.request), str(arguments.table.absolute()))
    form = choose_form(name, requested_format(arguments, operation, "json"), "")
    with writing(arguments.output) as write:
        call(arguments, operation, document, form, write)
    return 0


def requested_format(arguments: Namespace, operation: Operation, otherwise: str) -> str:
    """The format that --format names, or else the one that the output's suffix stands for."""
    if arguments.format:
        return str(arguments.format)
    suffix = "" if arguments.output is None else arguments.output.suffix.removeprefix(".").lower()
    if suffix == "txt" and "text" in forms_of(operation):
        return "text"
    if suffix in ("tif", "tiff"):
        return "geotiff"
    return suffix if suffix in MEDIA_TYPES else otherwise


def call(arguments: Namespace, operation: Operation, document: Document, form: str, write: Write) -> None:
    """Write a route's reply to a document. Warnings that the format cannot hold go to standard error."""
    if operation.name == PLAN_CHECK:
        raise InputError("Plans have a command of their own: radiorel check PLAN")
    with with_line_numbers(document):
        data, caveats = read_request(arguments, operation, document, [arguments.output])
        for caveat in caveats:
            warn(caveat)
        if form == "json":
            output = JsonOutput(write, caveats if "warnings" in operation.reply.model_fields else [])
            asyncio.run(_download(arguments, operation, data, form, output.write))
            output.end()
        else:
            asyncio.run(_download(arguments, operation, data, form, write))


def read_request(
    arguments: Namespace, operation: Operation, document: Document, outputs: list[Path | None]
) -> tuple[Any, list[Caveat]]:
    """A document's data with that of the files that it names, and what to know of how they were read."""
    files = local_files(arguments)
    data = None
    if operation.request:
        data = RequestData(document, files).data(operation.request) or {}  # An empty file is a request without fields.
    protect([Path(document.name or "-"), *files.opened], *outputs)
    return data, file_caveats(document, *document.mounts.values())


@contextmanager
def with_line_numbers(document: Document) -> Iterator[None]:
    """Add the document's file names and line numbers to errors."""
    try:
        yield
    except RefusalError as error:
        raise error.amend(lambda fault: document.place(fault) if fault.location else fault) from None


async def _download(arguments: Namespace, operation: Operation, data: Any, form: str, write: Write) -> None:
    """A stream reports its own progress. For another format, only the command's own workers know it."""
    is_stream = form == "ndjson"
    counts_rows = operation.streams and form in ("json", "ndjson")
    with ExitStack() as bar:
        show = bar.enter_context(progress_bar(operation.progress_unit if counts_rows else "tasks"))

        def write_clear_of_bar(piece: bytes) -> None:
            if is_standard_output(arguments.output) and sys.stdout.isatty():
                bar.close()
            write(piece)

        async with connect(arguments, operation.name, None if is_stream else show, counts_rows) as service:
            headers = await service.download(operation.name, data, form, write_clear_of_bar, show, operation.streams)
    _warn_of_headers(service, headers)


def _warn_of_headers(service: Service, headers: Mapping[str, str]) -> None:
    try:
        for warning in json.loads(headers.get(WARNINGS_HEADER, "[]")):
            warn(Caveat(code=warning["code"], message=warning["message"]))
    except ValueError:
        raise service.unexpected_reply() from None


def warn(caveat: Caveat) -> None:
    """Write a warning to standard error."""
    say(f"radiorel: warning: {warning_text(caveat)}")
