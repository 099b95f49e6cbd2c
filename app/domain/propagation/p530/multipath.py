"""Flat fading by multipath in the average worst month (P.530-19 §§ 2.3.1 and 2.3.2)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array, Values

LONGEST_WITHOUT_FADING_KM = 5.0
MONOTONIC_BELOW_PERCENT = 2000.0
_STEEPEST_MRAD = 37.0
_HIGHEST_ALTITUDE_M = 2300.0
_LOG_OCCURRENCE_LIMIT = 15.0
"""Keeps p0 finite and At positive on absurd paths. Real ones lie between about 1e-5 and 1e5 %."""


@dataclass(frozen=True)
class MultipathPath:
    """A hop and its climate. Heights are above sea level."""

    frequency_ghz: float
    distance_km: float
    tx_altitude_m: float
    rx_altitude_m: float
    mean_ground_m: float
    log_k: float
    dn75: float

    @property
    def inclination_mrad(self) -> float:
        """The slope of the path, |εp| (equation 5)."""
        return abs(self.rx_altitude_m - self.tx_altitude_m) / self.distance_km

    @property
    def mean_clearance_m(self) -> float:
        """The mean height of the ray over the terrain, hc (equation 6)."""
        return (self.rx_altitude_m + self.tx_altitude_m) / 2 - self.distance_km**2 / 102 - self.mean_ground_m

    @property
    def lower_altitude_m(self) -> float:
        """The altitude of the lower antenna, hL."""
        return min(self.tx_altitude_m, self.rx_altitude_m)

    @property
    def subrefraction(self) -> float:
        """The subrefractive parameter, vsr."""
        d = self.distance_km
        exponent = min(-self.mean_clearance_m / (2.5 * math.sqrt(d)), 100)  # The cap only prevents an overflow.
        limit = self.dn75 * d**1.5 * math.sqrt(self.frequency_ghz) / 24730  # (9)
        return float(min((self.dn75 / 50) ** 1.8 * math.exp(exponent), limit))  # (8)

    def fading(self) -> "Fading":
        """The distribution of fade depths, from the multipath occurrence factor p0 (equation 11)."""
        log_p0 = (
            self.log_k
            + 3.51 * math.log10(self.distance_km)
            + 0.447 * math.log10(self.frequency_ghz**2 + 13)
            - 0.376 * math.tanh((self.mean_clearance_m - 147) / 125)
            - 0.334 * self.inclination_mrad**0.39
            - 0.00027 * self.lower_altitude_m
            + 17.85 * self.subrefraction
        )
        return Fading(occurrence_percent=10 ** float(np.clip(log_p0, -_LOG_OCCURRENCE_LIMIT, _LOG_OCCURRENCE_LIMIT)))

    def clamped_to_fitted_range(self) -> "MultipathPath":
        """The path with its mean clearance, but no steeper or higher than the fitted links. It fades no less."""
        lower_m = min(self.lower_altitude_m, _HIGHEST_ALTITUDE_M)
        upper_m = lower_m + min(self.inclination_mrad, _STEEPEST_MRAD) * self.distance_km
        lowered_m = (self.tx_altitude_m + self.rx_altitude_m - lower_m - upper_m) / 2
        return replace(self, tx_altitude_m=lower_m, rx_altitude_m=upper_m, mean_ground_m=self.mean_ground_m - lowered_m)

    def outside_fitted_range(self) -> list[str]:
        """How the path differs from the links to which equation 7 was fitted (Note 2 and equation 10)."""
        ranges = (
            ("length", self.distance_km, 7.5, 300, "km"),
            ("frequency", self.frequency_ghz, 15 / self.distance_km, 45, "GHz"),
            ("inclination", self.inclination_mrad, 0, _STEEPEST_MRAD, "mrad"),
            ("lower antenna's altitude", self.lower_altitude_m, 17, _HIGHEST_ALTITUDE_M, "m"),
            ("mean clearance", self.mean_clearance_m, 26, 1180, "m"),
            ("dN75", self.dn75, 0, 54, "N-units"),
        )
        return [
            f"the {name} is {value:.4g} {unit}, not {low:.4g} to {high:g}"
            for name, value, low, high, unit in ranges
            if not low <= value <= high
        ]


def long_fades_per_year(annual_percent: float) -> float:
    """The number of multipath fades of 10 s or longer within a percentage of the year (equation 31)."""
    return 3650 * math.pow(annual_percent, 0.95)


def has_multipath(distance_km: float) -> bool:
    """Whether a path is long enough for multipath fading to be calculated (§ 2.3.1)."""
    return distance_km > LONGEST_WITHOUT_FADING_KM


@dataclass(frozen=True)
class Fading:
    """The distribution of § 2.3.2, which follows from the multipath occurrence factor p0 alone."""

    occurrence_percent: float

    @property
    def transition_db(self) -> float:
        """The depth at which deep fading begins, At (equation 12)."""
        return 25 + 1.2 * math.log10(self.occurrence_percent)

    @property
    def activity(self) -> float:
        """The multipath activity parameter, η (equation 102)."""
        return -math.expm1(-0.2 * math.pow(self.occurrence_percent / 100, 0.75))

    def percent_exceeding(self, depth_db: float) -> float:
        """The percentage of the worst month with a deeper fade, pw, for a depth of 0 dB or more."""
        if depth_db >= self.transition_db:
            return min(self._deep_percent(depth_db), 100.0)
        if self.occurrence_percent < MONOTONIC_BELOW_PERCENT:
            return float(self._shallow_percent(depth_db))
        # The curve can rise with depth here, but no fade is rarer than a deeper one.
        return float(self._shallow_percent(np.linspace(depth_db, self.transition_db, 200)).max())

    def depth_db(self, percent: float) -> float:
        """The fade depth that is exceeded for a percentage of the worst month; 0 if no fade is that common."""
        deep_db = 10 * math.log10(self.occurrence_percent / percent)  # (13), inverted
        if deep_db >= self.transition_db:
            return deep_db
        if self.percent_exceeding(0) <= percent:
            return 0.0
        # Equation 18 has no inverse, so the shallow depth is found by bisection.
        low_db = 0.0
        high_db = self.transition_db
        for _ in range(50):
            middle_db = (low_db + high_db) / 2
            if self.percent_exceeding(middle_db) > percent:
                low_db = middle_db
            else:
                high_db = middle_db
        return high_db

    def _deep_percent(self, depth_db: float) -> float:
        return self.occurrence_percent * 10 ** (-depth_db / 10)  # (13)

    def _shallow_percent(self, depth_db: Values) -> Array:
        at = self.transition_db
        pt = min(self._deep_percent(at), 99.9999)  # (14), kept below 100 % so that (15) has a value
        qa_at_transition = -20 * math.log10(-math.log1p(-pt / 100)) / at  # (15)
        qt = (qa_at_transition - 2) / _scale(at) - _offset(at)  # (16)
        qa = 2 + _scale(depth_db) * (qt + _offset(depth_db))  # (17)
        return np.asarray(-100 * np.expm1(-(10 ** (-qa * depth_db / 20))))  # (18)


def _scale(depth_db: Values) -> Values:
    """The factor that equations 16 and 17 share."""
    return (1 + 0.3 * 10 ** (-depth_db / 20)) * 10 ** (-0.016 * depth_db)


def _offset(depth_db: Values) -> Values:
    """The term that equations 16 and 17 share."""
    return 4.3 * (10 ** (-depth_db / 20) + depth_db / 800)
