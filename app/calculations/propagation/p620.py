"""The loss model for coordination distances (ITU-R P.620, mode 1)."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from app.calculations.core.citations import cite
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Input
from app.calculations.core.quantities import Latitude
from app.calculations.core.rules import needs, unused
from app.calculations.core.work import Work
from app.calculations.propagation.common.loss import Curve, DistanceModel, LossReply, PathLoss, smooth_curve
from app.domain.arrays import Array
from app.domain.errors import InputError, located
from app.domain.interference.separation import Samples
from app.domain.propagation.ends import Direction, Ends, ReceiverLocation
from app.domain.propagation.p620.great_circle import LOW_BAND_GHZ, Radial
from app.domain.propagation.p620.station import CORRECTION_DB, GREATEST_KM, Station
from app.domain.propagation.p620.zones import Zone, Zones

METHOD = cite(
    "P.620",
    "§§ 4 and 5, Annexes 1 and 2",
    note="The equations are Appendix 7's, known at second hand; P.620-7 differs in rain scatter and water vapour. "
    "Checked against one published figure, the Handbook's 511 km inland at 450 MHz; the rest by arithmetic only.",
)


class ZoneSection(Input):
    """A stretch of one radio-climatic zone."""

    zone: Zone = Field(
        description="The zone: coastal land (A1), inland (A2), cold sea (B) or warm sea (C). Seas are warm within 30° "
        "of the equator."
    )
    length_km: float | None = Field(
        default=None,
        ge=1e-3,
        le=20_000,
        description="Length of the section. Omit it in the last section, which extends as far as needed.",
    )


def _last_is_endless(sections: list[ZoneSection]) -> list[ZoneSection]:
    for index, section in enumerate(sections[:-1]):
        with located(index):
            needs(section, ["length_km"], "in every section but the last")
    with located(len(sections) - 1):
        unused(sections[-1], ["length_km"], "in the last section, which runs on as far as needed")
    return sections


ZoneSections = Annotated[list[ZoneSection], Field(min_length=1, max_length=100), AfterValidator(_last_is_endless)]
HorizonElevation = Annotated[float, Field(ge=-10, le=60)]
HorizonDistance = Annotated[float, Field(ge=0, le=500)]


class CoordinationPath(Input):
    """An earth station, and the ground on one azimuth."""

    frequency_mhz: float = Field(ge=100, le=105_000, description="Frequency, f.")
    time_percent: float = Field(
        ge=0.001,
        le=50,
        description="The share of the time for which the loss may be less, p. Up to 790 MHz it must be at least 1 %.",
    )
    latitude_deg: Latitude = Field(description="The station's latitude, ζ.")
    zones: ZoneSections = Field(description="Sections outward from the station.")
    horizon_elevation_deg: HorizonElevation = Field(
        default=0, description="Elevation of the horizon, εh; 0 gives no shielding."
    )
    horizon_distance_km: HorizonDistance = Field(
        default=0.5, description="Distance to the horizon, dh. Less than 0.5 km counts as 0.5, and more than 5 km as 5."
    )
    correction: Literal["transmitting", "receiving"] | None = Field(
        default=None, description="Applies Appendix 7's correction factor (§ 4.4) for such an earth station."
    )

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if self.frequency_mhz / 1000 <= LOW_BAND_GHZ and self.time_percent < 1:
            raise InputError(
                "Up to 790 MHz, P.620 needs a time percentage of at least 1 %.", "time_percent", code="out_of_range"
            )
        return self

    def work(self) -> Work:
        # The loss is found at each kilometre, and ten sections cost about as much again.
        return {"path_points": int(GREATEST_KM) * (1 + len(self.zones) // 10)}

    def radial(self) -> Radial:
        """The path in the terms of the method."""
        correction = 0.0 if self.correction is None else CORRECTION_DB[self.correction]
        station = Station(self.frequency_mhz / 1000, self.time_percent, self.latitude_deg, correction)
        lengths_km = [one.length_km for one in self.zones if one.length_km is not None]
        zones = Zones([one.zone for one in self.zones], lengths_km)
        return Radial(station, zones, self.horizon_elevation_deg, self.horizon_distance_km)


class ByP620(WithAccept, CoordinationPath, DistanceModel):
    """A path by P.620's mode 1, which knows no terrain and errs towards too little loss."""

    method: Literal["p620"] = Field(description="The propagation method.")
    distance_km: float = Field(
        ge=10, le=GREATEST_KM, description="The path's length, which must be at least the method's minimum distance."
    )

    def _checked(self) -> Radial:
        """The path, refused if its length lies outside the distances for which the method holds."""
        radial = self.radial()
        least = radial.station.least_km
        greatest = radial.station.greatest_km
        if not least <= self.distance_km <= greatest:
            message = f"For this station and frequency, P.620 is valid from {least:.1f} to {greatest:.0f} km."
            raise InputError(message, "distance_km", code="out_of_range")
        return radial

    def loss(self) -> PathLoss:
        (loss_db,) = self._checked().loss_db(np.array([self.distance_km]))
        ends = Ends.of_station(Direction(None, self.horizon_elevation_deg), ReceiverLocation())
        return PathLoss(LossReply(basic_transmission_loss_db=loss_db, method=METHOD), ends)

    def curve(self) -> Curve:
        radial = self._checked()

        def sample(distance_km: Array) -> Samples:
            return Samples(distance_km, radial.loss_db(distance_km), np.full_like(distance_km, radial.horizon_deg))

        return smooth_curve(sample, radial.station.least_km, self.distance_km, METHOD)
