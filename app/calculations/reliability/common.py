"""What the P.842 calculations share."""

import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat, Method
from app.calculations.core.rules import one_of, unused
from app.calculations.shared.place import OptionalEnds
from app.domain.errors import InputError
from app.domain.propagation.hf.above_muf import HIGHEST_UPPER_DECILE
from app.domain.reliability.circuit import compatibility_percent
from app.domain.reliability.signal_variability import reaches_high_latitude
from app.domain.sphere import arc_and_bearing, long_way_round

TableLookup = Literal["interpolate", "next_row"]
LOOKUP_TEXT = "How Table 2 is read between rows: linearly, or the row at or above the ratio as the ITU's software does."
TERMINALS = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")


def p842(section: str, note: str | None = None) -> Method:
    """A citation of P.842-5."""
    return cite("P.842", section, note=note)


def above_muf_advice(allowed: bool) -> str:
    """The last sentences of the warning `above_muf`, which say what to do about it."""
    advice = "The fields that start with supported_ give the figures without such frequencies."
    return f"{advice} allow_above_muf accepts them." if allowed else advice


def far_above_muf_warning(subject: str, allowed: bool) -> Caveat:
    """The warning `above_muf` of the routes that are given a basic MUF, but not its deciles."""
    message = (
        f"{subject} is more than {HIGHEST_UPPER_DECILE} times the basic MUF, so no mode supports it, whatever signal "
        f"was predicted. {above_muf_advice(allowed)}"
    )
    return Caveat(code="above_muf", message=message)


def as_supported(figures: dict[str, Any]) -> dict[str, Any]:
    """Figures found without the unsupported frequencies, under the names of their `supported_` fields."""
    return {f"supported_{name}": value for name, value in figures.items()}


def compatibility(overall: float, basic: float, field: str, warnings: list[Caveat]) -> float | None:
    """A compatibility of § 8; None, with a warning, where there is no service even without interference."""
    share = float(compatibility_percent(overall, basic))
    if math.isnan(share):
        message = f"{field} is undefined: there is no service even without interference."
        warnings.append(Caveat(code="undefined_ratio", message=message))
        return None
    return share


class SkyPath(OptionalEnds):
    """What Table 2 needs to know of a path."""

    basic_muf_mhz: float = Field(ge=0.1, le=200, description="Predicted basic MUF of the path, fb.")
    high_latitude: bool | None = Field(
        default=None,
        description="Whether the path reaches 60° geomagnetic latitude. Give either this field or the coordinates of "
        "both terminals.",
    )
    long_path: bool = Field(
        default=False,
        description="With the terminals' coordinates, whether the path takes the long path round the Earth.",
    )

    @model_validator(mode="after")
    def _latitude_known(self) -> Self:
        if self.high_latitude is not None and self.model_fields_set.isdisjoint(TERMINALS) and not self.long_path:
            return self  # This is the usual case, and a large batch is quicker without the checks.
        one_of(self, "high_latitude", TERMINALS)
        if self.high_latitude is not None and self.long_path:
            unused(self, ["long_path"], "with high_latitude")
        return self

    def is_high_latitude(self) -> bool:
        """Whether the path reaches 60° geomagnetic latitude: as given, or as found from the terminals."""
        if self.high_latitude is not None:
            return self.high_latitude
        arc, bearing = self.arc_and_bearing()
        lat, lon = np.radians(np.array([self.tx_latitude_deg, self.tx_longitude_deg]))
        return bool(reaches_high_latitude(lat, lon, bearing, arc))

    def arc_and_bearing(self) -> tuple[float, float]:
        """The length of the path between the terminals, and its bearing at the transmitter, in radians."""
        ends = np.radians([getattr(self, name) for name in TERMINALS])
        arc, bearing = arc_and_bearing(*ends)
        if math.pi - arc < 1e-7 or (self.long_path and arc < 1e-7):
            raise InputError(
                "Every great circle joins these terminals, so they do not fix a path. Give high_latitude instead.",
                code="undefined_path",
            )
        if self.long_path:
            arc, bearing = long_way_round(arc, bearing)
        return float(arc), float(bearing)
