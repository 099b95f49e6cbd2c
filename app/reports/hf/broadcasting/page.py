"""A broadcasting season as one page that needs nothing else."""

from collections.abc import Callable
from functools import partial

from app.calculations.hf.broadcasting.reply import ScheduleReply
from app.reports.core.canvas import render
from app.reports.core.catalogue import writes
from app.reports.core.html import hash_of, read_resource, render_page
from app.reports.hf.broadcasting import figures as season_figures
from app.reports.hf.broadcasting import wording as season_words
from app.reports.hf.broadcasting.bands import paint_band, paint_chart, shows_channels
from app.reports.hf.broadcasting.map import has_map, paint_map

MAX_DETAILED = 150
"""Up to so many wanted requirements, each has a section with its hours and neighbours."""
MAX_MAPS = 12
MAX_CHANNELS = 20
MAX_LISTED = 3000


@writes("html")
def season_html(reply: ScheduleReply) -> list[bytes]:
    """The verdict and its gaps, the requirements, the collisions, the chart, and each requirement's hours and map."""

    def svg(paint: Callable[..., None], **chosen: object) -> str:
        return render(partial(paint, reply=reply, **chosen), reply, "svg").decode()

    summaries = season_figures.summaries_of(reply)
    is_detailed = reply.wanted_count <= MAX_DETAILED
    band_charts = {}
    if not shows_channels(reply):
        band_charts = {band: svg(paint_band, band=band) for band in season_figures.by_band(reply.requirements)}
    mapped = [one for one in summaries if is_detailed and has_map(one)]
    # A coordination conference resolves collisions, so the requirements that suffer one get their maps first.
    mapped.sort(key=lambda one: not one.pairs)
    script = read_resource("hf/broadcasting/season.js")
    page = render_page(
        "hf/broadcasting/season.html",
        reply=reply,
        summaries=summaries,
        figures=season_figures,
        words=season_words,
        credited=partial(season_figures.credited, reply),
        is_detailed=is_detailed,
        max_detailed=MAX_DETAILED,
        max_channels=MAX_CHANNELS,
        max_listed=MAX_LISTED,
        chart=svg(paint_chart),
        band_charts=band_charts,
        maps={one.worst.line: svg(paint_map, summary=one) for one in mapped[:MAX_MAPS]},
        mapped_count=len(mapped),
        script=script,
        script_hash=hash_of(script),
    )
    return [page.encode(errors="replace")]
