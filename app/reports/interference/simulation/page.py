"""A simulation's report: one page that needs nothing else."""

from functools import partial
from typing import Any

from app.calculations.interference.simulation.reply import SimulationReply
from app.reports.core.canvas import label, render
from app.reports.core.catalogue import writes
from app.reports.core.html import render_page
from app.reports.core.wording import number
from app.reports.degradation.wording import GROUPS
from app.reports.interference.simulation import wording
from app.reports.interference.simulation.plot import paint_curve
from app.reports.reply_rows import flat

_MOST_ROWS = 150
_LONGEST_VALUE = 300


@writes("html")
def study_report(reply: SimulationReply) -> list[bytes]:
    """The verdict, the curve, the criteria, the sources, the warnings, the methods and the inputs."""
    page = render_page(
        "interference/simulation/report.html",
        reply=reply,
        words=wording,
        groups=GROUPS,
        plot=render(partial(paint_curve, reply=reply), reply, "svg").decode(),
        inputs=[(title, *_rows(fields)) for title, fields in _sections(reply.inputs)],
    )
    return [page.encode(errors="replace")]


def _sections(request: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """The parts of a request, with their titles. A reply that was read from JSON has no request."""
    if not request:
        return []
    settings = {name: value for name, value in request.items() if name not in ("victim", "sources")}
    sources = [(f"Source: {source['name']}", source) for source in request["sources"]]
    return [("Victim", request["victim"]), *sources, ("Criteria and settings", settings)]


def _rows(fields: dict[str, Any]) -> tuple[list[tuple[str, str]], int]:
    """The first of some fields of the request with their values, and how many are left out."""
    given = [(name, value) for name, value in flat(fields).items() if value != ""]
    rows = [(name, label(number(value, 12), _LONGEST_VALUE)) for name, value in given[:_MOST_ROWS]]
    return rows, len(given) - len(rows)
