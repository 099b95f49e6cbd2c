"""`radiorel iturhfprop`: runs a deck, with the arguments of the ITU's program."""

from argparse import Namespace

from app.api.operations import operations
from app.cli.call import call
from app.cli.console import emit
from app.formats.document import Document


def run(arguments: Namespace) -> int:
    """Write the report, its lines alone, or the CSV."""
    request = Document({"deck": {"file": str(arguments.deck)}})
    pieces: list[bytes] = []
    call(arguments, operations()["hf/iturhfprop"], request, "csv" if arguments.csv else "text", pieces.append)
    report = b"".join(pieces)
    if arguments.lines_only and not arguments.csv:
        report = b"".join(line for line in report.splitlines(keepends=True) if line[:1].isdigit())
    emit(report, arguments.output)
    return 0
