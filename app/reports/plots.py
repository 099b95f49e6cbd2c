"""Plots of replies. Matplotlib is loaded by the first plot."""

from typing import Literal

from app.calculations.core.models import Result
from app.domain.errors import InputError
from app.reports.core.canvas import render
from app.reports.core.catalogue import PLOT, declared_for


def can_have_plot(kind: type) -> bool:
    """Whether a plot is declared for a kind of reply."""
    return PLOT in declared_for(kind)


def has_plot(reply: Result) -> bool:
    """Whether there is something to draw. A reply that can have a `curve` needs one."""
    return can_have_plot(type(reply)) and getattr(reply, "curve", ()) is not None


def draw(reply: Result, form: Literal["svg", "png"]) -> bytes:
    """The plot of a reply."""
    if not has_plot(reply):
        raise InputError("A plot needs a curve. Give step_km to compute one.", "step_km", code="missing_field")
    paint = declared_for(type(reply))[PLOT]
    return render(lambda figure: paint(figure, reply), reply, form)
