"""The figure that every plot is drawn on."""

import decimal
import io
import textwrap
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from app.calculations.core.models import Result
from app.datasets.digests import digests_of
from app.datasets.directory import recorded_reads
from app.reports.core.wording import printable, provenance_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart. Scales use viridis.
BLUE = "#0072B2"
SKY = "#56B4E9"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
GREY = "#999999"
GROUND = "#d9d4c7"
GROUND_EDGE = "#5c5546"
_FOOT_SIZE = 7.5
_FOOT_CHARACTERS_PER_INCH = 17
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "text.parse_math": False,  # A dollar sign in a user's label is a dollar sign.
    "svg.fonttype": "none",
    "svg.hashsalt": "radiorel",
    "timezone": "UTC",
}
_ONE_AT_A_TIME = threading.Lock()
"""Matplotlib's settings and fonts belong to the process, not to a figure."""


def rounded_up(bound: float, digits: int) -> float:
    """An upper bound to some significant digits, so that it is still one."""
    return float(decimal.Context(prec=digits, rounding=decimal.ROUND_UP).create_decimal(f"{bound:.9g}"))


def label(text: str, width: int = 40) -> str:
    """A user's text, short enough for an axis."""
    text = printable(text)
    return text if len(text) <= width else text[: width - 1] + "…"


def add_footnote(figure: "Figure", note: str) -> None:
    """Have a note printed at the foot of a figure, once however often it is added."""
    # The label holds a note on each line until `render` sets the whole foot.
    notes = figure.get_supxlabel().splitlines()
    if note not in notes:
        figure.supxlabel("\n".join([*notes, note]), fontsize=_FOOT_SIZE)


def lay_out(figure: "Figure") -> None:
    """Give the axes their places now, for a painter that needs lengths on the page. A longer foot may shift them."""
    figure.draw_without_rendering()


def render(paint: Callable[["Figure"], None], reply: Result, form: str) -> bytes:
    """A painted figure as PNG or SVG, with its footnotes and the reply's method and warnings at its foot."""
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        # Matplotlib warns of glyphs that the font lacks, and of ranges of no width.
        warnings.simplefilter("ignore", UserWarning)
        with rc_context(_STYLE), recorded_reads(resume=True) as reads:
            figure = Figure(figsize=(9, 5), layout="constrained")
            paint(figure)
            figure.supxlabel(_foot(figure, reply), x=0.005, ha="left", fontsize=_FOOT_SIZE, color="#555555")
            picture = io.BytesIO()
            # Without its date, the same reply gives the same SVG.
            metadata: dict[str, str | None] = {"Date": None} if form == "svg" else {}
            if reply.provenance is not None:
                # A picture may use a file that the result does not, as a map does the outlines of zones.
                reply.provenance.data_sha256 |= digests_of(reads.used - reply.provenance.data_sha256.keys())
                metadata["Description"] = "\n".join(provenance_lines(reply.provenance))
            figure.savefig(picture, format=form, dpi=130, metadata=metadata)
    return picture.getvalue()


def _foot(figure: "Figure", reply: Result) -> str:
    """The footnotes, and then the method with the codes of the warnings, wrapped to the width of the figure."""
    citation = f"{reply.method}."
    if reply.warnings:
        codes = dict.fromkeys(warning.code for warning in reply.warnings)
        citation += f" Warnings: {', '.join(codes)}."
    if reply.provenance is not None:
        citation += f" radiorel {reply.provenance.version}."
    width = round(figure.get_figwidth() * _FOOT_CHARACTERS_PER_INCH)
    return "\n".join(textwrap.fill(note, width) for note in [*figure.get_supxlabel().splitlines(), citation])
