"""Interference between stations on the ground by rain scatter (ITU-R P.452-18, § 5)."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.patterns import DishAntenna, main_beam_caveats
from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite, each_method_once
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Method, Output, Result
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import needs
from app.calculations.core.work import Work
from app.calculations.propagation.common.loss import LossReply, PathLoss, PathModel
from app.calculations.propagation.p618 import P837, P839
from app.calculations.shared.place import OnTheGround, Place
from app.datasets.kinds import ISOTHERM_HEIGHT, RAIN_RATE
from app.datasets.maps.climate import climate_at
from app.domain.errors import InputError, located
from app.domain.propagation.ends import Direction, Ends, PositionEstimate, ReceiverLocation
from app.domain.propagation.hydrometeors.cell import Cell
from app.domain.propagation.hydrometeors.geometry import Polarization, Station
from app.domain.propagation.hydrometeors.scatter import ALL_POINTS, NO_COUPLING_DB, Scatter, ScatterPath, Weather
from app.domain.propagation.p618.rain_fading import RAIN_ABOVE_ISOTHERM_KM
from app.domain.propagation.terrestrial.climate import effective_radius_km
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing, destination

METHOD = cite(
    "P.452",
    "Annex 1, § 5",
    note="No official case checks this method. The loss includes both antennas. Equation 74 is integrated over the "
    "whole cell with both whole patterns, not only within the limits of equations 106 to 114. The time percentage is "
    "that of the rain rate, as if the cell were always at its worst position.",
)
GASES = cite("P.676", "Annex 1, § 1")
BELOW_5_GHZ = Caveat(
    code="rain_scatter_below_5_ghz",
    message="P.452 lets rain scatter be ignored below 5 GHz. Its fit of the drops' cross-section is poor there: at "
    "3 GHz it is up to 6 dB from Rayleigh's law.",
)
NO_COMMON_RAIN = Caveat(
    code="no_common_rain",
    message=f"The beams have no common scatter volume. The loss is given as {NO_COUPLING_DB:g} dB.",
)
_MAP_PERCENT = 0.01
_LIGHTEST_MM_H = 0.5
_DISTANCES_KM = (0.1, 1000)
_ROUGH_DB = 1.0
_LIGHTER_RAIN_TOLERANCE_DB = 0.5
EXAMPLE = {
    "frequency_mhz": 11_200,
    "time_percent": 0.01,
    "rain_rate_mm_h": 32,
    "rain_height_km": 3,
    "tx": {
        "latitude_deg": 50.0,
        "longitude_deg": 8.0,
        "altitude_m": 200,
        "azimuth_deg": 96.4,
        "elevation_deg": 1,
        "polarization": "vertical",
        "max_gain_dbi": 40,
    },
    "rx": {
        "latitude_deg": 49.98,
        "longitude_deg": 8.55,
        "altitude_m": 120,
        "azimuth_deg": 180,
        "elevation_deg": 25,
        "polarization": "vertical",
        "max_gain_dbi": 52,
        "pattern": "appendix8",
    },
}


class ScatterStation(Place, OnTheGround, DishAntenna):
    """A station, its antenna, and where that points."""

    altitude_m: float = Field(
        ge=-500, le=10_000, description="The antenna's height above sea level, not above the ground."
    )
    azimuth_deg: float = Field(ge=0, le=360, description="Azimuth of the main beam, east of true north.")
    elevation_deg: float = Field(ge=-30, le=90, description="Elevation of the main beam.")
    polarization: Polarization = Field(
        description="The polarisation. For `circular`, the sense that couples more strongly is taken."
    )
    max_gain_dbi: float | None = Field(
        default=None, ge=0, le=90, description="Main-beam gain, Gmax. Required, unless the envelope or file holds it."
    )
    horizon_elevation_deg: float | None = Field(
        default=None,
        ge=-30,
        le=89,
        description="The elevation of the station's horizon towards the rain. Rain below it is hidden. By default "
        "only the curve of a smooth Earth at sea level hides rain.",
    )

    @property
    def place(self) -> tuple[float, float]:
        """Latitude and longitude in radians."""
        return math.radians(self.latitude_deg), math.radians(self.longitude_deg)

    def station(self, frequency_mhz: float, path_azimuth_deg: float, warnings: list[Caveat]) -> Station:
        """The station in the terms of the method. `path_azimuth_deg` is where the path heads there, from tx to rx."""
        antenna = self.antenna(self.max_gain_dbi, frequency_mhz, self.diameter_m, warnings)
        warnings.extend(main_beam_caveats(antenna, 0.0))
        return Station(
            antenna=antenna,
            altitude_km=self.altitude_m / 1000,
            bearing_deg=self.azimuth_deg - path_azimuth_deg,
            elevation_deg=self.elevation_deg,
            polarization=self.polarization,
            horizon_deg=-90 if self.horizon_elevation_deg is None else self.horizon_elevation_deg,
        )


class RainScatterRequest(WithAccept):
    """Two stations and a rain cell."""

    frequency_mhz: float = Field(ge=3000, le=50_000, description="Frequency, f.")
    time_percent: float = Field(
        ge=0.001, le=10, description="The share of an average year for which the rain rate is exceeded."
    )
    tx: ScatterStation = Field(description="The interfering station.")
    rx: ScatterStation = Field(description="The victim.")
    rain_rate_mm_h: float | None = Field(
        default=None,
        ge=_LIGHTEST_MM_H,
        le=300,
        description="The rain rate exceeded for `time_percent`, taken as the cell's peak, Rm. For 0.01 % only, it is "
        "by default from the map of P.837.",
    )
    rain_height_km: float | None = Field(
        default=None, ge=0, le=8, description="Rain height above sea level, hR; by default from the map of P.839."
    )
    cell_latitude_deg: Latitude | None = Field(
        default=None, description="Latitude of the cell's centre. By default the worst place that a search finds."
    )
    cell_longitude_deg: Longitude | None = Field(default=None, description="Longitude of the cell's centre.")
    delta_n: float = Field(default=40, ge=0, le=120, description="Refractivity lapse rate in N-units/km, ΔN.")
    temperature_c: float = Field(
        default=15, ge=0, le=40, description="Temperature of the drops, and of the air at sea level, T."
    )
    pressure_hpa: float = Field(default=1013.25, ge=800, le=1200, description="Total pressure at sea level, P.")
    water_vapour_g_m3: float = Field(default=8, ge=0, le=50, description="Water vapour density at sea level, ρ.")

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.time_percent != _MAP_PERCENT:
            needs(self, ["rain_rate_mm_h"], "unless time_percent is 0.01, the only percentage in the P.837 map")
        if self.cell_latitude_deg is not None or self.cell_longitude_deg is not None:
            needs(self, ["cell_latitude_deg", "cell_longitude_deg"], "to place the cell")
        return self

    def work(self) -> Work:
        return {"path_points": ALL_POINTS}


class RainScatterSteps(Output):
    """The path and the cell."""

    distance_km: Figure[float] = Field(description="Great-circle distance between the stations, d.")
    rain_rate_mm_h: Figure[float] = Field(description="The rain rate at the cell's centre, Rm.")
    rain_height_km: Figure[float] = Field(description="Rain height above sea level, hR.")
    cell_latitude_deg: Figure[float] = Field(description="Latitude of the cell's centre.")
    cell_longitude_deg: Figure[float] = Field(description="Longitude of the cell's centre.")
    cell_radius_km: Figure[float] = Field(
        description="Distance from the cell's centre at which the rain rate has fallen to 0.4 mm/h."
    )
    integration_spread_db: Figure[float] = Field(
        description="How far the losses from the two halves of the integration's points differ: an estimate of the "
        "integration error."
    )


class RainScatterReply(Result):
    """The transmission loss by rain scatter."""

    transmission_loss_db: Figure[float] = Field(
        description="Transmission loss, L, from one antenna's input to the other's output. Add no gains to it."
    )
    time_percent: Figure[float] = Field(description="The share of an average year for which the rain rate is exceeded.")
    steps: RainScatterSteps = Field(description="Intermediate values.")


class _LocalPlane:
    """Converts between places on the Earth and the method's plane.

    The origin of that plane is the middle of the path. x runs towards the receiver, and y to the left.
    """

    def __init__(self, request: RainScatterRequest) -> None:
        tx, rx = request.tx.place, request.rx.place
        arc, outward = map(float, arc_and_bearing(*tx, *rx))
        self.distance_km = arc * EARTH_RADIUS_KM
        least_km, most_km = _DISTANCES_KM
        if not least_km <= self.distance_km <= most_km:
            message = f"The stations are {self.distance_km:.4g} km apart; the range is {least_km:g} to {most_km:g} km."
            raise InputError(message, "rx", code="out_of_range")
        self.tx_azimuth_deg = math.degrees(outward)
        self.rx_azimuth_deg = math.degrees(arc_and_bearing(*rx, *tx)[1])
        self._middle = destination(*tx, outward, arc / 2)
        self._onward = float(arc_and_bearing(*self._middle, *rx)[1])

    def place_deg(self, x_km: float, y_km: float) -> tuple[float, float]:
        """The latitude and longitude of a point of the plane."""
        arc = math.hypot(x_km, y_km) / EARTH_RADIUS_KM
        latitude, longitude = destination(*self._middle, self._onward - math.atan2(y_km, x_km), arc)
        return math.degrees(latitude), math.degrees(longitude)

    def point_km(self, latitude_deg: float, longitude_deg: float) -> tuple[float, float]:
        """The x and y of a place."""
        place = math.radians(latitude_deg), math.radians(longitude_deg)
        arc, bearing = map(float, arc_and_bearing(*self._middle, *place))
        turn = self._onward - bearing
        return EARTH_RADIUS_KM * arc * math.cos(turn), EARTH_RADIUS_KM * arc * math.sin(turn)


@calculation("propagation/p452-rain-scatter", examples={"A fixed link's beam crosses an earth station's": EXAMPLE})
def p452_rain_scatter(request: RainScatterRequest) -> RainScatterReply:
    """P.452: interference by rain scatter

    The transmission loss between two pointed antennas by scatter from a rain cell, from 3 to 50 GHz. It includes both
    antennas. No official case checks this method.
    """
    plane = _LocalPlane(request)
    warnings: list[Caveat] = []
    methods = [GASES, request.tx.citation, request.rx.citation]
    path = _path(request, plane, warnings)
    rate_mm_h, height_km = _rain(request, plane, methods)
    if request.cell_latitude_deg is None or request.cell_longitude_deg is None:
        cell = path.worst_cell(Cell(rate_mm_h, height_km))
    else:
        cell = Cell(rate_mm_h, height_km, *plane.point_km(request.cell_latitude_deg, request.cell_longitude_deg))
    scatter = path.scatter(cell)
    if request.frequency_mhz < 5000:
        warnings.append(BELOW_5_GHZ)
    warnings += _accuracy_warnings(scatter, path.gain_of_lighter_rain_db(cell))
    latitude_deg, longitude_deg = plane.place_deg(cell.x_km, cell.y_km)
    return RainScatterReply(
        transmission_loss_db=scatter.loss_db,
        time_percent=request.time_percent,
        steps=RainScatterSteps(
            distance_km=plane.distance_km,
            rain_rate_mm_h=rate_mm_h,
            rain_height_km=height_km,
            cell_latitude_deg=latitude_deg,
            cell_longitude_deg=longitude_deg,
            cell_radius_km=cell.radius_km,
            integration_spread_db=scatter.spread_db,
        ),
        method=METHOD,
        supporting_methods=each_method_once(methods),
        warnings=warnings,
    )


def _path(request: RainScatterRequest, plane: _LocalPlane, warnings: list[Caveat]) -> ScatterPath:
    with located("tx"):
        tx = request.tx.station(request.frequency_mhz, plane.tx_azimuth_deg, warnings)
    with located("rx"):
        rx = request.rx.station(request.frequency_mhz, plane.rx_azimuth_deg + 180, warnings)
    return ScatterPath(
        tx,
        rx,
        distance_km=plane.distance_km,
        frequency_ghz=request.frequency_mhz / 1000,
        earth_radius_km=float(effective_radius_km(request.delta_n)),
        weather=Weather(request.temperature_c, request.pressure_hpa, request.water_vapour_g_m3),
    )


def _rain(request: RainScatterRequest, plane: _LocalPlane, methods: list[Method]) -> tuple[float, float]:
    """The rain's rate in mm/h and its height in km: as given, or from the maps at the middle of the path."""
    middle = plane.place_deg(0, 0)
    rate_mm_h = request.rain_rate_mm_h
    if rate_mm_h is None:
        rate_mm_h = max(climate_at(RAIN_RATE, *middle, "rain_rate_mm_h"), _LIGHTEST_MM_H)
        methods.append(P837)
    if request.rain_height_km is not None:
        return rate_mm_h, request.rain_height_km
    methods.append(P839)
    return rate_mm_h, climate_at(ISOTHERM_HEIGHT, *middle, "rain_height_km") + RAIN_ABOVE_ISOTHERM_KM  # equation 90


def _accuracy_warnings(scatter: Scatter, lighter_rain_db: float) -> list[Caveat]:
    if scatter.loss_db >= NO_COUPLING_DB:
        return [NO_COMMON_RAIN]
    warnings = []
    if scatter.spread_db > _ROUGH_DB:
        message = f"Two halves of the integration differ by {scatter.spread_db:.1f} dB, so the loss is that uncertain."
        warnings.append(Caveat(code="rough_integration", message=message))
    if lighter_rain_db > _LIGHTER_RAIN_TOLERANCE_DB:
        message = (
            f"Lighter rain attenuates less, and gives a loss at least {lighter_rain_db:.1f} dB smaller. It is "
            "also more frequent, so this loss is too great for its time percentage. Try a lower `rain_rate_mm_h`."
        )
        warnings.append(Caveat(code="lighter_rain_couples_more", message=message))
    return warnings


class ByRainScatter(RainScatterRequest, PathModel):
    """A path by rain scatter, by P.452 § 5. Its loss includes both antennas."""

    method: Literal["p452-rain-scatter"] = Field(description="The propagation method.")

    def loss(self) -> PathLoss:
        """The loss includes both antennas. A study uses it as the basic transmission loss, with gains of 0 dBi."""
        reply = p452_rain_scatter(self)
        as_basic = LossReply(
            basic_transmission_loss_db=reply.transmission_loss_db,
            method=reply.method,
            supporting_methods=reply.supporting_methods,
            warnings=reply.warnings,
        )
        receiver = ReceiverLocation(
            places=(PositionEstimate.at_place(*self.rx.place),),
            above_sea=(PositionEstimate.at_height(self.rx.altitude_m),),
        )
        tx, rx = (Direction(one.azimuth_deg, one.elevation_deg) for one in (self.tx, self.rx))
        return PathLoss(as_basic, Ends(tx, rx, receiver))
