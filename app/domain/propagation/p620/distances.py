"""The distances at which the loss is first enough, by mode 1 (Annex 1) and mode 2 (Annex 2)."""

from dataclasses import dataclass

from app.domain.arrays import Array
from app.domain.propagation.p620 import rain_scatter
from app.domain.propagation.p620.great_circle import MIDDLE_BAND_GHZ, Radial
from app.domain.propagation.p620.station import Station

_ONE_ZONE_OF_EACH_CLIMATE: tuple[rain_scatter.RainZone, ...] = ("A", "C", "F", "L", "N")


def _first_enough(loss_db: Array, required_db: float) -> int:
    """The step at which the iteration stops: the first with enough loss, or else the last."""
    enough = loss_db >= required_db
    return int(enough.argmax()) if enough.any() else len(enough) - 1


@dataclass(frozen=True)
class Mode1:
    """The distance by great-circle propagation on one azimuth."""

    distance_km: float
    loss_db: float
    """The loss at that distance."""
    greatest_km: float
    falls_short: bool
    """Whether the loss is still too small at the greatest distance."""
    falls_again: bool
    """Whether it is enough at the distance, but too small again farther out."""


@dataclass(frozen=True)
class Steps:
    """The loss by mode 1 at each distance that is tried. Azimuths with the same ground share it."""

    distance_km: Array
    loss_db: Array

    @classmethod
    def along(cls, radial: Radial, maximum_by_zone: bool) -> "Steps":
        """The steps out to P.620's maximum, or to that of Appendix 7's Table 3, which holds up to 60 GHz."""
        station = radial.station
        if maximum_by_zone and station.frequency_ghz <= MIDDLE_BAND_GHZ:
            distance_km = station.steps_km(radial.zones.greatest_km())
        else:
            distance_km = station.steps_km(station.greatest_km)
        return cls(distance_km, radial.loss_db(distance_km))

    def mode_1(self, required_db: float) -> Mode1:
        """Where the loss is first enough."""
        stop = _first_enough(self.loss_db, required_db)
        falls_short = bool(self.loss_db[stop] < required_db)
        return Mode1(
            distance_km=float(self.distance_km[stop]),
            loss_db=float(self.loss_db[stop]),
            greatest_km=float(self.distance_km[-1]),
            falls_short=falls_short,
            falls_again=not falls_short and bool(self.loss_db[stop:].min() < required_db),
        )


@dataclass(frozen=True)
class Rain:
    """The rain in an earth station's beam, and the terrestrial station that sees it."""

    zone: rain_scatter.RainZone
    north_america_or_europe: bool
    beam_azimuth_deg: float
    beam_elevation_deg: float
    terrestrial_gain_dbi: float


@dataclass(frozen=True)
class Mode2:
    """The circle of rain scatter. Its centre lies on the azimuth of the beam."""

    radius_km: float
    centre_offset_km: float
    centre_azimuth_deg: float
    rain_rate_mm_h: float
    rain_height_km: float
    least_km: float
    greatest_km: float
    loss_db: float | None
    """The loss at the radius; None where rain scatter is negligible."""
    falls_short: bool
    """Whether the loss is still too small at the greatest radius."""

    def distance_km(self, azimuth_deg: float) -> float:
        """The distance from the station to the circle on an azimuth, and no less than the minimum distance."""
        from_beam_deg = azimuth_deg - self.centre_azimuth_deg
        return max(float(rain_scatter.circle_km(self.radius_km, self.centre_offset_km, from_beam_deg)), self.least_km)


def mode_2(station: Station, rain: Rain, required_db: float) -> Mode2:
    """The circle of the first radius at which the loss is enough."""
    rate_mm_h = rain_scatter.rain_rate_mm_h(rain.zone, station.percent)
    height_km = rain_scatter.rain_height_km(station.latitude_deg, rain.north_america_or_europe)
    steps_km = station.steps_km(rain_scatter.greatest_km(height_km))
    if rate_mm_h > 0 and _rain_scatters(station):
        losses_db = rain_scatter.loss_db(station, rate_mm_h, height_km, rain.terrestrial_gain_dbi, steps_km)
        stop = _first_enough(losses_db, required_db)
        radius_km = float(steps_km[stop])
        offset_km = rain_scatter.centre_offset_km(height_km, rain.beam_elevation_deg, radius_km)
        loss_db = float(losses_db[stop])
    else:
        radius_km = station.least_km
        offset_km = 0.0
        loss_db = None
    return Mode2(
        radius_km=radius_km,
        centre_offset_km=offset_km,
        centre_azimuth_deg=rain.beam_azimuth_deg,
        rain_rate_mm_h=rate_mm_h,
        rain_height_km=height_km,
        least_km=station.least_km,
        greatest_km=float(steps_km[-1]),
        loss_db=loss_db,
        falls_short=loss_db is not None and loss_db < required_db,
    )


def widest_mode_2(station: Station, beam_azimuth_deg: float, beam_elevation_deg: float, required_db: float) -> Mode2:
    """The widest circle in any rain climate, for a required loss that holds the terrestrial station's gain."""
    rains = [Rain(zone, False, beam_azimuth_deg, beam_elevation_deg, 0.0) for zone in _ONE_ZONE_OF_EACH_CLIMATE]
    return max((mode_2(station, rain, required_db) for rain in rains), key=lambda circle: circle.radius_km)


def rain_may_count(station: Station) -> bool:
    """Whether mode 2 can give more than the minimum distance. No zone has rain for 10 % of the time."""
    return _rain_scatters(station) and station.percent < 10


def _rain_scatters(station: Station) -> bool:
    return rain_scatter.LOWEST_GHZ <= station.frequency_ghz <= rain_scatter.HIGHEST_GHZ
