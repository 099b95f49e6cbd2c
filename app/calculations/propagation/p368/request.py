"""The request of `propagation/p368`."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work
from app.calculations.shared.ground import GroundSection, GroundType
from app.calculations.shared.place import OnTheGround, OptionalEnds
from app.calculations.shared.power import Watts, WithPower
from app.domain import sphere
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.propagation.p368 import smooth_earth, surfaces

_LONGEST_KM = 10_000
_MOST_USUAL_DBW = 63
"""2 MW."""
_ENDS = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
_POINTS_PER_SECTION = 16
"""One distance over one section takes as long as this many `path_points`."""
_POINTS_PER_GROUND = 4000
"""Likewise, for finding a ground's modes."""


class P368Path(WithAccept, OnTheGround, OptionalEnds):
    """A path over a smooth Earth: its sections, or its ends and the ground of the land between them."""

    frequency_mhz: float = Field(ge=0.01, le=30, description="Frequency, f.")
    tx_height_m: float = Field(
        default=0, ge=0, le=50, description="Transmitting antenna above the ground; 0 for a mast fed at its foot."
    )
    rx_height_m: float = Field(
        default=0, ge=0, le=50, description="Receiving antenna above the ground; 0 for a whip that stands on it."
    )
    polarization: Literal["vertical", "horizontal"] = Field(
        default="vertical", description="Polarisation of both antennas."
    )
    surface_refractivity: float = Field(
        default=smooth_earth.STANDARD_REFRACTIVITY,
        ge=250,
        le=400,
        description="Refractivity of the air at the surface, Ns, in N-units.",
    )
    sections: list[GroundSection] | None = Field(
        default=None,
        min_length=1,
        max_length=200,
        description="The grounds along the path, from the transmitter. Without them, give both ends and `land`.",
    )
    land: GroundType | None = Field(
        default=None,
        description="With coordinates, the ground of all land on the path. The raster of zones tells land from water.",
    )
    water: GroundType | None = Field(
        default=None,
        description="With coordinates, the ground of all water on the path. By default it is sea water, with less "
        "conductivity in the large lakes, brackish seas and polar seas.",
    )

    @model_validator(mode="after")
    def _is_one_path(self) -> Self:
        one_of(self, "sections", _ENDS)
        if self.sections is not None:
            unused(self, ["land", "water"], "with sections")
        length_km = self.length_km()
        if not smooth_earth.SHORTEST_KM <= length_km <= _LONGEST_KM:
            message = f"The path is {length_km:,.6g} km long. P.368 covers 0.001 to {_LONGEST_KM:,} km."
            raise InputError(message, "sections" if self.sections else "rx_latitude_deg", code="out_of_range")
        return self

    def ends_rad(self) -> list[float]:
        """The latitude and longitude of the transmitter, and then of the receiver."""
        return [float(np.radians(getattr(self, name))) for name in _ENDS]

    def length_km(self) -> float:
        """The length of the path."""
        if self.sections is not None:
            return round(sum(section.length_km for section in self.sections), 9)
        return sphere.EARTH_RADIUS_KM * float(sphere.arc_and_bearing(*self.ends_rad())[0])


class P368Request(P368Path, WithPower):
    """A transmitter's power, and a path over a smooth Earth: its sections, or its ends and the ground of the land."""

    tx_power_w: Watts | None = Field(
        default=None,
        description="Power radiated by a short vertical monopole on the ground (4.77 dBi), that is the e.m.r.p. Take "
        "off the losses of the antenna and its earth. 1 kW gives 300 mV/m at 1 km over perfect ground.",
    )
    tx_power_dbw: float | None = Field(
        default=None, ge=-60, le=80, description="The radiated power (e.m.r.p.) in dBW, in place of `tx_power_w`."
    )
    step_km: float | None = Field(
        default=None,
        ge=0.001,
        le=_LONGEST_KM,
        description="The spacing of a curve of the field along the path, up to the receiver. A plot needs it.",
    )

    @model_validator(mode="after")
    def _has_power(self) -> Self:
        if self.tx_power_dbw is None:
            needs(self, ["tx_power_w"], "unless tx_power_dbw is given")
        return self

    @input_check
    def _power_is_plausible(self) -> Iterator[Caveat]:
        if self.tx_power_w is None and (power_dbw := self.tx_power_dbw or 0) > _MOST_USUAL_DBW:
            message = (
                f"{power_dbw:g} dBW is over 2 MW. If it is in dBm, write {power_dbw - 30:g}. If it is in watts, or is "
                "right, give it as tx_power_w."
            )
            yield Caveat(code="implausible_power", message=message, location="tx_power_dbw")

    def distances_km(self) -> Array:
        """The distances of the curve, if there is one, and last that of the receiver."""
        length_km = self.length_km()
        if self.step_km is None:
            return np.array([length_km])
        return np.append(np.arange(self.step_km, length_km - 1e-9, self.step_km).round(9), length_km)

    def work(self) -> Work:
        points = 1 if self.step_km is None else 1 + int(self.length_km() / self.step_km)
        sections = len(surfaces.MIDDLES if self.sections is None else self.sections)
        grounds = 4 if self.sections is None else len({section.build().ground for section in self.sections})
        return {"path_points": _POINTS_PER_SECTION * points * sections + _POINTS_PER_GROUND * grounds}
