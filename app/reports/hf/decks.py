"""A deck's results in the layouts that scripts built on ITURHFProp read."""

from collections.abc import Iterator
from typing import Any

from app import __version__
from app.calculations.hf.decks.columns import ALWAYS, BY_NAME
from app.calculations.hf.decks.run import DeckReply
from app.reports.core.catalogue import writes
from app.reports.core.wording import printable, provenance_lines

_LINES_AT_ONCE = 10_000


def _cells(reply: DeckReply, name: str, at: slice, padded: bool) -> list[Any]:
    """A part of one column: its numbers, or its names of modes."""
    if name in reply.columns:
        numbers: list[float] = reply.columns[name][at].tolist()
        return numbers
    modes = reply.modes[name][at]
    return [f"{mode:>5} " for mode in modes] if padded else modes


def _lines(reply: DeckReply, layouts: list[str], padded: bool) -> Iterator[bytes]:
    """The lines of results, some at a time. Each column has a layout for the % operator."""
    layout = ",".join(layouts) + "\n"
    for first in range(0, reply.line_count, _LINES_AT_ONCE):
        at = slice(first, first + _LINES_AT_ONCE)
        columns = [_cells(reply, one.name, at, padded) for one in reply.headings]
        yield "".join(layout % row for row in zip(*columns, strict=True)).encode()


@writes("csv")
def deck_csv(reply: DeckReply) -> Iterator[bytes]:
    """The CSV that ITURHFProp writes with its option -c."""
    names = [one.name for one in reply.headings]
    yield (",".join(names) + "\n").encode()
    layouts = ["%s" if name in reply.modes else f"%.{BY_NAME[name].decimals}f" for name in names[len(ALWAYS) :]]
    # Month, hour and frequency always stand first, and have layouts of their own.
    yield from _lines(reply, ["%d", "%d", "%.2f", *layouts], padded=False)


def _head_line(line: str) -> str:
    indent = "\t" if line.startswith("\t") else ""
    return indent + printable(line.lstrip("\t")) + "\n"


@writes("text")
def deck_text(reply: DeckReply) -> Iterator[bytes]:
    """ITURHFProp's report. The list of columns and the lines have its layout, and the heading is our own."""
    head = [
        f"radiorel {__version__}: {reply.method}",
        "" if reply.method.note is None else reply.method.note,
        "",
        *(f"\t{key} {value}" for key, value in reply.settings.items()),
        *(f"\tWarning: {warning.message}" for warning in reply.warnings),
        *(f"\t{line}" for line in provenance_lines(reply.provenance)),
        "",
        "******************************** Data Format ***********************************",
        "",
        *(f"Column {number:02}: {one.title}" for number, one in enumerate(reply.headings, 1)),
        "",
        "************************** End Data Format ********************************",
        "",
        "************************ Calculated Parameters ****************************",
        "",
    ]
    yield "".join(map(_head_line, head)).encode(errors="replace")
    # The month and the hour have leading zeros, and the other columns are padded with spaces.
    _month, _hour, *columns = (BY_NAME[one.name] for one in reply.headings)
    layouts = ["%s" if one.name in reply.modes else f"% {one.width}.{one.decimals}f" for one in columns]
    yield from _lines(reply, ["%02d", " %02d", *layouts], padded=True)
    yield b"\n**************************End Calculated Parameters ***********************\n\n"
