"""The distance within which an earth station must be coordinated (ITU-R P.620, Radio Regulations Appendix 7)."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.coordination.distance.rain_scatter import RainCircle, RainScatter
from app.calculations.coordination.radials import Area, AroundStation, OnAzimuth, Reach
from app.calculations.coordination.separation import UPPER_LIMITS
from app.calculations.core.basis import Figure, Proviso
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Output, once_each
from app.calculations.core.work import Work, total
from app.calculations.propagation.p620 import (
    METHOD,
    CoordinationPath,
    HorizonDistance,
    HorizonElevation,
    ZoneSections,
)
from app.calculations.shared.alternatives import resolved
from app.calculations.shared.place import RequiredLatitude
from app.domain.errors import located
from app.domain.propagation.p620.distances import Mode2, Steps, rain_may_count, widest_mode_2
from app.domain.propagation.p620.station import Station

AT_MAXIMUM = Caveat(
    code="maximum_distance",
    message="On at least one azimuth the required loss is not reached, so the maximum calculation distance is "
    "reported.",
)
FALLS_AGAIN = Caveat(
    code="loss_falls_again",
    message="On some azimuth the loss is too small again farther out. The method stops where it is first enough.",
)
NO_RAIN = Caveat(
    code="rain_scatter_not_included",
    message="Rain scatter (mode 2) may reach farther: give `rain_scatter` to include it.",
)
_WITH_RAIN = Proviso("worst_case_distance_km", (NO_RAIN.code,), guards=UPPER_LIMITS)
_LEAST_GAIN_DBI = -10.0
"""The minimum horizon gain that a required loss is assumed to include, as in Appendix 7's pattern."""
_LOW_BEAM_DEG = 5.0

HANDBOOK_EXAMPLE = {
    "frequency_mhz": 450,
    "time_percent": 50,
    "required_loss_db": 203.86,
    "latitude_deg": 39.26,
    "longitude_deg": -80.11,
    "zones": [{"zone": "inland"}],
}


class CoordinationRadial(OnAzimuth):
    """Path parameters that differ on one azimuth."""

    zones: ZoneSections | None = Field(
        default=None, description="Radio-climatic zones on this azimuth, outward from the station."
    )
    horizon_elevation_deg: HorizonElevation | None = Field(
        default=None, description="Horizon elevation angle on this azimuth, εh."
    )
    horizon_distance_km: HorizonDistance | None = Field(
        default=None, description="Horizon distance on this azimuth, dh."
    )


class DistanceRequest(WithAccept, CoordinationPath, AroundStation):
    """An earth station, and the loss that its coordination needs."""

    latitude_deg: RequiredLatitude = resolved("The station's latitude, ζ, north positive.")
    radials: list[CoordinationRadial] = Field(
        default_factory=list,
        max_length=1440,
        description="Azimuths with their own zones, horizon or required loss. An azimuth step between two of them "
        "takes the worse result.",
    )
    maximum: Literal["p620", "appendix_7"] = Field(
        default="p620",
        description="Maximum calculation distance up to 60 GHz: 1200 km as in P.620, or 375 to 1200 km by zone as in "
        "Appendix 7 Table 3. Above 60 GHz it is 80 - 10 log(p/50) km.",
    )
    rain_scatter: RainScatter | None = Field(default=None, description="Adds the circle of rain scatter (mode 2).")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_radials(self.radials)
        return self

    def path_on(self, radial: CoordinationRadial) -> CoordinationPath:
        """The path on one azimuth."""
        return self.model_copy(update=radial.changes())

    def work(self) -> Work:
        return total(CoordinationPath.work(path) for path in [self, *map(self.path_on, self.radials)])


class RadialDistance(Reach):
    """The coordination distance on one azimuth."""

    distance_km: Annotated[float, _WITH_RAIN] = Field(
        description="The coordination distance: the greater of the two modes' distances."
    )
    worst_case_distance_km: Figure[float] = Field(
        description="The coordination distance with rain scatter in the worst rain zone, if `rain_scatter` is left out."
    )
    mode_1_km: Figure[float] = Field(description="The distance by great-circle propagation, d1.")
    mode_2_km: Figure[float | None] = Field(
        description="The distance to the circle of rain scatter; null if it is not asked for."
    )
    required_loss_db: Figure[float] = Field(description="The loss that mode 1 needs, Lb(p).")
    basic_transmission_loss_db: Figure[float] = Field(description="The loss at the distance of mode 1.")
    shielding_db: Figure[float] = Field(description="Site shielding loss, Ah.")
    max_distance_km: Figure[float] = Field(description="Maximum calculation distance for mode 1, dmax1.")
    earth_station_gain_dbi: Figure[float | None] = Field(
        description="The dish's gain towards the horizon, if it is added."
    )

    def reach_km(self) -> float:
        return self.distance_km


class DistanceSteps(Output):
    """Values common to all azimuths."""

    min_distance_km: Figure[float] = Field(description="Minimum coordination distance, dmin.")
    beta_e_percent: Figure[float] = Field(description="The time for which clear-air propagation is anomalous, βe.")
    n0: Figure[float] = Field(description="The refractivity at sea level, N0.")
    rain_scatter: RainCircle | None = Field(
        description="The circle of rain scatter (mode 2); null if it is not asked for."
    )


class DistanceReply(Area):
    """The coordination area."""

    coordination_distance_km: Annotated[float, _WITH_RAIN] = Field(
        description="The greatest coordination distance on any azimuth."
    )
    worst_case_distance_km: Figure[float] = Field(
        description="The greatest `worst_case_distance_km` on any azimuth. An upper limit on the coordination "
        "distance must also hold for this value."
    )
    radials: list[RadialDistance] = Field(
        description="The result on each azimuth. The azimuth of the dish's beam is appended if the contour is farther "
        "out there than on the adjacent radials."
    )
    steps: DistanceSteps = Field(description="Intermediate values.")


@calculation(
    "coordination/distance",
    heavy=True,
    examples={
        "A 6 GHz dish near a coast, with rain": {
            "frequency_mhz": 6000,
            "time_percent": 0.005,
            "required_loss_db": 180,
            "latitude_deg": 50.05,
            "longitude_deg": -5.18,
            "zones": [{"zone": "coastal_land", "length_km": 8}, {"zone": "cold_sea"}],
            "azimuth_step_deg": 15,
            "radials": [
                {"azimuth_deg": azimuth, "zones": [{"zone": "coastal_land"}], "horizon_elevation_deg": 0.5}
                for azimuth in (30, 45, 60)
            ],
            "earth_station": {"max_gain_dbi": 55, "azimuth_deg": 215, "elevation_deg": 25},
            "rain_scatter": {"required_loss_db": 134, "terrestrial_gain_dbi": 46, "rain_zone": "F"},
        },
        "The Handbook's earth station": HANDBOOK_EXAMPLE,
    },
)
def distance(request: DistanceRequest) -> DistanceReply:
    """P.620: coordination distance

    The distance on each azimuth within which an earth station must be coordinated, from 100 MHz to 105 GHz, and the
    contour as GeoJSON. The equations are those of Radio Regulations Appendix 7.
    """
    criterion = request.criterion(request.frequency_mhz, request.earth_station)
    warnings = criterion.warnings
    common = request.radial()
    by_zone = request.maximum == "appendix_7"
    common_steps = Steps.along(common, by_zone)
    station = common.station
    circle = widest = None
    if request.rain_scatter is not None:
        with located("rain_scatter"):
            circle = request.rain_scatter.circle(station, request.earth_station, warnings)
    elif rain_may_count(station):
        warnings.append(NO_RAIN)
        widest = _widest_circle(request, station, criterion.loss_db)
    own = {one.azimuth_deg: request.path_on(one).radial() for one in request.radials if one.changes()}
    own_steps = {azimuth_deg: Steps.along(path, by_zone) for azimuth_deg, path in own.items()}

    def solve(radial: CoordinationRadial, azimuth_deg: float) -> RadialDistance:
        path = own.get(radial.azimuth_deg, common)
        steps = own_steps.get(radial.azimuth_deg, common_steps)
        need = request.need(criterion.loss_db, radial, azimuth_deg, request.frequency_mhz, warnings)
        horizon_deg = np.array(path.horizon_deg, dtype=float)
        required_db = float(need.loss_db(horizon_deg))
        mode_1 = steps.mode_1(required_db)
        if mode_1.falls_short:
            warnings.append(AT_MAXIMUM)
        if mode_1.falls_again:
            warnings.append(FALLS_AGAIN)
        mode_2_km = None if circle is None else circle.distance_km(azimuth_deg)
        distance_km = worst_km = mode_1.distance_km if mode_2_km is None else max(mode_1.distance_km, mode_2_km)
        if widest is not None:
            # Without a dish, the beam may point along any azimuth.
            towards_deg = widest.centre_azimuth_deg if request.earth_station is None else azimuth_deg
            worst_km = max(distance_km, widest.distance_km(towards_deg))
        return RadialDistance(
            azimuth_deg=azimuth_deg,
            distance_km=distance_km,
            worst_case_distance_km=worst_km,
            mode_1_km=mode_1.distance_km,
            mode_2_km=mode_2_km,
            required_loss_db=required_db,
            basic_transmission_loss_db=mode_1.loss_db,
            shielding_db=path.shielding_db,
            max_distance_km=mode_1.greatest_km,
            earth_station_gain_dbi=None if need.aim is None else float(need.gain_dbi(horizon_deg)),
        )

    found = request.sweep(request.grounds(request.radials, CoordinationRadial), solve, warnings)
    return DistanceReply(
        **request.area(found),
        coordination_distance_km=max(one.distance_km for one in found),
        worst_case_distance_km=max(one.worst_case_distance_km for one in found),
        radials=found,
        frequency_mhz=request.frequency_mhz,
        steps=DistanceSteps(
            min_distance_km=station.least_km,
            beta_e_percent=station.anomalous_percent,
            n0=station.refractivity,
            rain_scatter=None if circle is None else RainCircle.of(circle),
        ),
        method=METHOD,
        supporting_methods=criterion.methods,
        warnings=once_each(warnings),
    )


def _widest_circle(request: DistanceRequest, station: Station, required_db: float) -> Mode2:
    """A bound on rain scatter. It needs the loss of mode 1 without the earth station's gain towards the horizon."""
    dish = request.earth_station
    if dish is None:
        return widest_mode_2(station, 0.0, _LOW_BEAM_DEG, required_db - _LEAST_GAIN_DBI)
    return widest_mode_2(station, dish.azimuth_deg, dish.elevation_deg, required_db)
