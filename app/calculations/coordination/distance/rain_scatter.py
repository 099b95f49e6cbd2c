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
    message="Rain scatter applies only from 1 to 40.5 GHz and at time percentages with rain, so mode 2 gives the "
    "minimum distance.",
)
AT_MAXIMUM = Caveat(
    code="maximum_distance",
    message="The rain scatter loss is still below the required loss at the maximum calculation distance.",
)


class RainCircle(Output):
    """The circle within which rain scatter (propagation mode 2) may interfere."""

    radius_km: Figure[float] = Field(description="Radius of the rain scatter circle, dr.")
    centre_offset_km: Figure[float] = Field(description="Distance from the station to the centre of the circle, Δd.")
    centre_azimuth_deg: Figure[float] = Field(
        description="Azimuth from the station to the centre of the circle, equal to the beam azimuth."
    )
    rain_rate_mm_h: Figure[float] = Field(description="Rain rate exceeded for the time percentage, R(p).")
    rain_height_km: Figure[float] = Field(description="The rain height, hR.")
    max_distance_km: Figure[float] = Field(description="Maximum calculation distance for rain scatter, dmax2.")
    loss_db: Figure[float | None] = Field(
        description="Rain scatter loss at `radius_km`, Lr; null where rain scatter is negligible."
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
        ge=0, le=1000, description="Required loss, L(p) = Pt - Pr(p), without any antenna's gain."
    )
    terrestrial_gain_dbi: float = Field(ge=-20, le=90, description="The terrestrial station's greatest gain, Gx.")
    rain_zone: rain_scatter.RainZone = Field(description="The rain climatic zone (Annex 2, Figures 2 to 4).")
    north_america_or_europe: bool = Field(
        default=False,
        description="Whether the station is in North America, or in Europe west of 60° E, where the rain height is "
        "lower from 35° to 70° N.",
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
