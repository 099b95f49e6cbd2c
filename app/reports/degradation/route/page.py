"""A route's link sheet: one page that needs nothing else."""

from collections.abc import Callable
from functools import partial

from app.calculations.degradation.route.reply import RouteReply
from app.reports.core.canvas import render
from app.reports.core.catalogue import writes
from app.reports.core.html import render_page
from app.reports.degradation.route import wording
from app.reports.degradation.route.plot import paint_map, paint_profile
from app.reports.degradation.wording import OBJECTIVES


@writes("html")
def link_sheet(reply: RouteReply) -> list[bytes]:
    """The verdict, the map, the outage at each capacity, and each hop's stations, profile and budget."""
    # The pictures show paths, so they cite the hop's method. The page lists the warnings once.
    unannotated = reply.model_copy(update={"warnings": [], "method": reply.supporting_methods[0]})

    def svg(paint: Callable[..., None]) -> str:
        return render(paint, unannotated, "svg").decode()

    page = render_page(
        "degradation/route/sheet.html",
        reply=reply,
        words=wording,
        objective_names=OBJECTIVES,
        limits={finding.field: finding for finding in reply.findings},
        map=svg(partial(paint_map, reply=reply)),
        profiles=[svg(partial(paint_profile, hop=hop)) for hop in reply.hops],
    )
    return [page.encode(errors="replace")]
