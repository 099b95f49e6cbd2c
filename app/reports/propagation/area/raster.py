"""The quantity that an area shows, as a raster with a scale of colours."""

from dataclasses import dataclass

import numpy as np

from app.calculations.propagation.area.reply import AreaReply
from app.domain.arrays import Array, Ints
from app.reports.core.maps import place_text, tenths_down


@dataclass(frozen=True)
class Shown:
    """How a quantity is found in the reply, named and coloured."""

    column: str
    title: str
    unit: str
    colours: str
    """The name of a Matplotlib colour map."""

    @property
    def label(self) -> str:
        """The quantity and its unit."""
        return f"{self.title} ({self.unit})"


_SHOWN = {
    "loss": Shown("basic_transmission_loss_db", "Basic transmission loss", unit="dB", colours="viridis_r"),
    "field_strength": Shown("field_strength_dbuv_m", "Field strength", unit="dB(µV/m)", colours="viridis"),
    "margin": Shown("margin_db", "Margin", unit="dB", colours="RdBu"),
}
_THRESHOLD_TEXTS = {
    "min_field_strength_dbuv_m": "a field strength of at least {:g} dB(µV/m)",
    "max_field_strength_dbuv_m": "a field strength of at most {:g} dB(µV/m)",
    "min_loss_db": "a loss of at least {:g} dB",
    "max_loss_db": "a loss of at most {:g} dB",
}


def rows_and_columns(reply: AreaReply) -> tuple[Ints, Ints]:
    """Where each cell lies in the grid, from its north-western corner."""
    grid = reply.grid
    down = (grid.north_deg - reply.latitude_deg) / (grid.north_deg - grid.south_deg)
    across = (reply.longitude_deg - grid.west_deg) % 360 / (grid.east_deg - grid.west_deg)
    return (down * grid.row_count).astype(np.intp), (across * grid.column_count).astype(np.intp)


def on_grid(reply: AreaReply, column: Array) -> Array:
    """A column of the reply as rows from north to south, with NaN where there is no data."""
    values = np.full((reply.grid.row_count, reply.grid.column_count), np.nan)
    values[rows_and_columns(reply)] = column
    return values


@dataclass(frozen=True)
class Raster:
    """One quantity of an area."""

    values: Array
    """Rows from north to south, with NaN where there is no data."""
    shown: Shown

    @classmethod
    def of(cls, reply: AreaReply) -> "Raster":
        """The raster of the reply's `quantity`."""
        shown = _SHOWN[reply.quantity]
        return cls(on_grid(reply, getattr(reply, shown.column)), shown)

    def scale(self) -> tuple[float, float]:
        """The ends of the colours, in whole tens. A few extreme cells lie beyond them, and a margin's 0 is midway."""
        low_tens, high_tens = np.nanpercentile(self.values, [1, 99]) / 10
        if self.shown.column == "margin_db":
            reach = 10 * float(np.clip(np.ceil(max(-low_tens, high_tens)), 1, 4))
            return -reach, reach
        return 10 * float(np.floor(low_tens)), 10 * float(np.floor(high_tens) + 1)


def headline(reply: AreaReply) -> str:
    """The area's main figure. The share is rounded down, so that 100 % means every cell."""
    if reply.threshold is None or reply.area_meeting_percent is None:
        return f"{_SHOWN[reply.quantity].title} over {reply.area_km2:,.1f} km²"
    demand = _THRESHOLD_TEXTS[reply.threshold.field].format(reply.threshold.limit)
    return f"{tenths_down(reply.area_meeting_percent)} % of {reply.area_km2:,.1f} km² has {demand}"


def conditions(reply: AreaReply) -> str:
    """What the prediction was made for."""
    station = place_text(reply.tx_latitude_deg, reply.tx_longitude_deg)
    return f"At {reply.frequency_mhz:g} MHz from {station}, for {reply.time_percent:g} % of the time"
