"""The outages of a dish that the Sun crosses (M.828-2 § 2.5.1): a uniform disc seen through a Gaussian beam."""

import calendar
import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array
from app.domain.availability.sun_position import EPOCH, sun_direction
from app.domain.propagation.free_space import wavelength_m

SUN_RADIUS_DEG = 0.27
_DAY = timedelta(days=1)
_LONGEST_IGNORED_S = 10
_WIDEST_BEAM_DEG = 120.0
_ACTIVE_SUN_AT_1_GHZ_K = 1.2e6
"""A disc that gives 250 solar flux units, as in a strong solar maximum. For that flux, T falls as 1/f²."""
_MILLIMETRE_SUN_K = 8400.0


def quiet_sun_k(frequency_ghz: float) -> float:
    """The brightness temperature of S.1525's quiet Sun, without its polarisation factor."""
    return float(max(120_000 * frequency_ghz**-0.75, _MILLIMETRE_SUN_K))


def active_sun_k(frequency_ghz: float) -> float:
    """The brightness temperature in a strong solar maximum. From 6.3 GHz it is that of the quiet Sun."""
    return max(_ACTIVE_SUN_AT_1_GHZ_K / frequency_ghz**2, quiet_sun_k(frequency_ghz))


def beamwidth_of_dish_deg(diameter_m: float, frequency_ghz: float) -> float:
    """The half-power beamwidth, 70 λ/D."""
    return min(70 * float(wavelength_m(1000 * frequency_ghz)) / diameter_m, _WIDEST_BEAM_DEG)


def beamwidth_of_gain_deg(gain_dbi: float) -> float:
    """The half-power width of the Gaussian beam that has a gain, from G = 16 ln 2 / θ²."""
    return min(math.degrees(math.sqrt(16 * math.log(2) / 10 ** (gain_dbi / 10))), _WIDEST_BEAM_DEG)


@dataclass(frozen=True)
class SunInBeam:
    """A receiver and the Sun that it sees. All of the antenna's power is taken to be in its main beam."""

    beamwidth_deg: float
    sun_k: float
    system_noise_k: float

    @property
    def _variance(self) -> float:
        return self.beamwidth_deg**2 / (8 * math.log(2))

    def noise_rise_db(self, offset_deg: float) -> float:
        """The rise in system noise. The share of a Gaussian beam on an offset disc is a non-central χ² probability."""
        from scipy.special import chndtr

        share = chndtr(SUN_RADIUS_DEG**2 / self._variance, 2, offset_deg**2 / self._variance)
        return 10 * math.log10(1 + self.sun_k * share / self.system_noise_k)

    def outage_radius_deg(self, margin_db: float) -> float:
        """The offset of the Sun within which the noise rises by more than a positive margin; 0 if it never does."""
        if self.noise_rise_db(0) <= margin_db:
            return 0.0
        inside, outside = 0.0, min(SUN_RADIUS_DEG + 4 * self.beamwidth_deg, 180.0)
        for _ in range(24):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self.noise_rise_db(middle) > margin_db else (inside, middle)
        return outside


def worst_beam(sun_k: float, system_noise_k: float, margin_db: float) -> SunInBeam:
    """The beam with the longest outages. A narrower one is crossed sooner, and a wider one gathers less noise."""
    beams = [SunInBeam(float(width), sun_k, system_noise_k) for width in np.geomspace(0.02, _WIDEST_BEAM_DEG, 90)]
    return max(beams, key=lambda beam: beam.outage_radius_deg(margin_db))


class Transit(NamedTuple):
    """One day's outage. Times are in UTC."""

    peak: datetime
    duration_s: float
    offset_deg: float
    """The angle between the Sun's centre and the satellite at the peak."""


def transits(satellite: Array, radius_deg: float, year: int) -> list[Transit]:
    """The times of over ten seconds in a year for which the Sun's centre is within an angle of a direction."""
    days = (datetime(year, 1, 1, 12, tzinfo=UTC) - EPOCH) / _DAY + np.arange(365.0 + calendar.isleap(year))
    for _ in range(3):  # The Sun moves west by one turn a day, so this finds when it is on the satellite's meridian.
        sun = sun_direction(days)
        days = days + np.angle((sun[:, 0] + 1j * sun[:, 1]) / complex(*satellite[:2])) / (2 * np.pi)
    sun_declination, declination = np.arcsin(sun_direction(days)[:, 2]), math.asin(satellite[2])
    cos_hour_angle = (math.cos(math.radians(radius_deg)) - np.sin(sun_declination) * math.sin(declination)) / (
        np.cos(sun_declination) * math.cos(declination)
    )
    durations_s = _DAY.total_seconds() * np.arccos(np.clip(cos_hour_angle, -1, 1)) / np.pi
    offsets_deg = np.degrees(np.abs(sun_declination - declination))
    return [
        Transit(EPOCH + days[day] * _DAY, float(durations_s[day]), float(offsets_deg[day]))
        for day in np.flatnonzero(durations_s > _LONGEST_IGNORED_S)
    ]


class TimeLost(NamedTuple):
    """The time lost in a year, and in the calendar month that loses the greatest share."""

    annual_s: float
    annual_percent: float
    worst_month_s: float
    worst_month_percent: float


def time_lost(outages: list[Transit], year: int, with_spare_day: bool = False) -> TimeLost:
    """The totals. A spare day adds the longest outage to each equinox, and puts an equinox's outages in one month.

    That bounds the time for a satellite whose place is unknown, whatever days its outages fall on.
    """
    by_month: dict[int, float] = defaultdict(float)
    for one in outages:
        by_month[(2 if one.peak.month <= 6 else 9) if with_spare_day else one.peak.month] += one.duration_s
    spare_s = max((one.duration_s for one in outages), default=0) if with_spare_day else 0
    day_s = _DAY.total_seconds()
    months = [
        (min(100 * (lost_s + spare_s) / (calendar.monthrange(year, month)[1] * day_s), 100), lost_s + spare_s)
        for month, lost_s in by_month.items()
    ]
    annual_s = sum(lost_s for _, lost_s in months)
    month_percent, month_s = max(months, default=(0, 0))
    return TimeLost(
        annual_s, min(100 * annual_s / ((365 + calendar.isleap(year)) * day_s), 100), month_s, month_percent
    )
