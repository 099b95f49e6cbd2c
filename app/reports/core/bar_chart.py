"""Horizontal bar charts of values against their limits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from app.reports.core.canvas import BLUE, SKY, VERMILION, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MOST_PARTS = 15
LONGEST_BAR = 3.0
"""As a multiple of what is allowed. A longer bar would leave no room to read the others."""


class Bar(NamedTuple):
    """A row of a chart. Without a text of its own, it is labelled with its value."""

    name: str
    value: float
    colour: str = SKY
    text: str | None = None

    def label_text(self) -> str:
        return f"{self.value:.4g}".replace("-", "−") if self.text is None else self.text


def verdict_colour(passed: bool | None) -> str:
    return VERMILION if passed is False else BLUE


def item_name(given: str | None, field: str, index: int) -> str:
    """The user's label for a member of a list, or else its place in the request."""
    return f"{field}[{index}]" if given is None else given


def height_of_bars(count: int) -> float:
    return 2.1 + 0.36 * count


def draw_bars(axes: "Axes", bars: Sequence[Bar], axis_title: str, floor: float = 0) -> None:
    """Bars that start at `floor`. A miss is hatched too, for print."""
    for index, bar in enumerate(bars):
        hatch = "//" if bar.colour == VERMILION else ""
        axes.barh(index, bar.value - floor, height=0.62, left=floor, color=bar.colour, ec="white", hatch=hatch)
    axes.set_yticks(range(len(bars)), [label(bar.name) for bar in bars])
    # The figures stand in a column on the right, where the line of a limit cannot cross them.
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(range(len(bars)), [bar.label_text() for bar in bars])
    figures.tick_params(length=0)
    axes.set(xlabel=axis_title, ylim=(len(bars) - 0.4, -0.6))
    axes.margins(x=0.06)
    axes.grid(axis="x")


def largest_bars(parts: Sequence[Bar]) -> tuple[list[Bar], str]:
    """The greatest parts, and what the title must add if some are left out."""
    ranked = sorted(parts, key=lambda part: -part.value)[:_MOST_PARTS]
    if len(ranked) < len(parts):
        return ranked, f" (the {len(ranked)} greatest of {len(parts)})"
    return ranked, ""


def draw_limit(axes: "Axes", value: float, text: str, style: str = "--") -> None:
    axes.axvline(value, color="black", ls=style, label=text)
