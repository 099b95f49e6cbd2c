"""The circle within which rain scatter needs coordination (Radio Regulations Appendix 7, Annex 2)."""

from pydantic import Field

from app.calculations.antennas.dishes.earth_station import PointedEarthStation
from app.calculations.core.basis import Figure
from app.calculations.core.models import Caveat, Input, Output
from app.domain.errors import InputError
from app.domain.propagation.p620 import rain_scatter
from app.domain.propagation.p620.distances import Mode2, Rain, mode_2
from app.domain.propagation.p620.station import Station

NEGLIGIBLE = Caveat(
    code="rain_scatter_negligible",
    message="Rain scatter counts only from 1 to 40.5 GHz and while it rains, so mode 2 gives the minimum distance.",
)
AT_MAXIMUM = Caveat(code="maximum_distance", message="The loss by rain scatter is still too small at its maximum.")


class RainCircle(Output):
    """The circle within which rain scatter (propagation mode 2) may interfere."""

    radius_km: Figure[float] = Field(description="The radius of the circle, dr.")
    centre_offset_km: Figure[float] = Field(description="How far from the station its centre lies, Δd.")
    centre_azimuth_deg: Figure[float] = Field(
        description="The azimuth of its centre from the station, which is that of the beam."
    )
    rain_rate_mm_h: Figure[float] = Field(description="The rain rate that is exceeded, R(p).")
    rain_height_km: Figure[float] = Field(description="The rain height, hR.")
    max_distance_km: Figure[float] = Field(description="The greatest radius, dmax2.")
    loss_db: Figure[float | None] = Field(
        description="The loss at the radius, Lr; null where rain scatter is negligible."
    )

    @classmethod
    def of(cls, circle: Mode2) -> "RainCircle":
        """The method's result, as a part of the reply."""
        return cls(
            radius_km=circle.radius_km,
            centre_offset_km=circle.centre_offset_km,
            centre_azimuth_deg=circle.centre_azimuth_deg,
            rain_rate_mm_h=circle.rain_rate_mm_h,
            rain_height_km=circle.rain_height_km,
            max_distance_km=circle.greatest_km,
            loss_db=circle.loss_db,
        )


class RainScatter(Input):
    """Rain in the beam of `earth_station`, seen by a terrestrial station."""

    required_loss_db: float = Field(
        ge=0, le=1000, description="The loss that is needed, L(p) = Pt - Pr(p), without any antenna's gain."
    )
    terrestrial_gain_dbi: float = Field(ge=-20, le=90, description="The terrestrial station's greatest gain, Gx.")
    rain_zone: rain_scatter.RainZone = Field(description="The rain climatic zone (Annex 2, Figures 2 to 4).")
    north_america_or_europe: bool = Field(
        default=False, description="In North America, or Europe west of 60° E, the rain is lower from 35° to 70° N."
    )

    def circle(self, station: Station, dish: PointedEarthStation | None, warnings: list[Caveat]) -> Mode2:
        """The circle of the first radius at which the loss is enough."""
        if dish is None:
            raise InputError("Rain scatter needs `earth_station`, whose beam places the circle.", code="missing_field")
        rain = Rain(
            zone=self.rain_zone,
            north_america_or_europe=self.north_america_or_europe,
            beam_azimuth_deg=dish.azimuth_deg,
            beam_elevation_deg=dish.elevation_deg,
            terrestrial_gain_dbi=self.terrestrial_gain_dbi,
        )
        circle = mode_2(station, rain, self.required_loss_db)
        if circle.loss_db is None:
            warnings.append(NEGLIGIBLE)
        if circle.falls_short:
            warnings.append(AT_MAXIMUM)
        return circle
