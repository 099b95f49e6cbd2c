"""The output formats of each kind of reply."""

from collections.abc import Callable
from functools import cache, partial

from pydantic import BaseModel

from app.calculations.batch import BatchReply, WrittenBatch
from app.calculations.core.json_writer import json_pieces
from app.calculations.core.models import Result
from app.plans.report import PlanReport
from app.reports.core.catalogue import PLOT, Writer, declared_for
from app.reports.core.csv_table import write_csv
from app.reports.plans.github import render_github
from app.reports.plans.junit import render_junit
from app.reports.plans.markdown import render_markdown
from app.reports.plans.page import render_html
from app.reports.plans.text import render_text
from app.reports.plots import draw
from app.reports.reply_rows import rows_of, rows_of_batch

MEDIA_TYPES = {
    "json": "application/json",
    "ndjson": "application/x-ndjson",
    "csv": "text/csv",
    "hours": "text/csv",
    "collisions": "text/csv",
    "sun": "text/csv",
    "links": "text/csv",
    "channels": "text/csv",
    "stations": "text/csv",
    "geojson": "application/geo+json",
    "kmz": "application/vnd.google-earth.kmz",
    "geotiff": "image/tiff",
    "svg": "image/svg+xml",
    "png": "image/png",
    "text": "text/plain",
    "github": "text/plain",
    "junit": "application/xml",
    "markdown": "text/markdown",
    "html": "text/html",
}
_OF_PLANS = {
    "text": render_text,
    "github": render_github,
    "junit": render_junit,
    "markdown": render_markdown,
    "html": render_html,
}


def _as_bytes(render: Callable[[PlanReport], str], report: PlanReport) -> list[bytes]:
    return [render(report).encode(errors="replace")]


@cache
def writers(kind: type[BaseModel]) -> dict[str, Writer]:
    """The writers of a kind of reply, by the name of their form. JSON is the first."""
    if kind is BatchReply:
        return {"json": WrittenBatch.json, "csv": lambda batch: write_csv(rows_of_batch(batch))}
    found: dict[str, Writer] = {"json": json_pieces}
    if issubclass(kind, Result | PlanReport):
        found["csv"] = lambda reply: write_csv(rows_of(reply))
    found |= declared_for(kind)
    if found.pop(PLOT, None) is not None:
        found |= {"svg": lambda reply: [draw(reply, "svg")], "png": lambda reply: [draw(reply, "png")]}
    if issubclass(kind, PlanReport):
        found |= {name: partial(_as_bytes, render) for name, render in _OF_PLANS.items()}
    return found
