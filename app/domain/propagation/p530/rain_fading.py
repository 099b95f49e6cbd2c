"""Attenuation by rain in the average year (P.530-19 § 2.4.1)."""

import math
from dataclasses import dataclass, replace

from app.domain.propagation.rain import rain_law

MIN_PERCENT = 0.001
MAX_PERCENT = 1.0
LONGEST_KM = 60.0
HIGHEST_GHZ = 175.0


@dataclass(frozen=True)
class RainFading:
    """The distribution of a path's rain attenuation, and the values that lead to it."""

    k: float
    alpha: float
    db_per_km: float
    distance_factor: float
    attenuation_001_db: float
    c1: float
    c2: float
    c3: float
    min_percent: float = MIN_PERCENT
    """The least percentage of the year for which the distribution is used."""
    has_straight_tail: bool = False
    """Whether no time beyond the method's range is less than `straight_tail_percent`."""

    def extrapolated(self) -> "RainFading":
        """With equation 34 extrapolated below 0.001 %, as long as each further decibel is rarer than the one before.

        The time per decibel is p / (s Ap), with the slope s = C2 + 2 C3 log p. It is least at s (1 + s) = 2 C3 / ln 10.
        A little further on, at s = 0, the attenuation itself starts to fall.
        """
        slope = (math.sqrt(1 + 8 * self.c3 / math.log(10)) - 1) / 2
        return replace(self, min_percent=min(10 ** ((slope - self.c2) / (2 * self.c3)), MIN_PERCENT))

    @property
    def is_extrapolated(self) -> bool:
        """Whether the distribution is used below 0.001 %."""
        return self.min_percent < MIN_PERCENT

    def attenuation_db(self, percent: float) -> float:
        """The attenuation that is exceeded for `min_percent` to 1 % of the year, Ap (equation 34)."""
        return self.attenuation_001_db * self.c1 * math.pow(percent, -(self.c2 + self.c3 * math.log10(percent)))

    @property
    def deepest_db(self) -> float:
        """The attenuation at `min_percent`. The method says nothing of a greater one."""
        return self.attenuation_db(self.min_percent)

    def percent_exceeding(self, attenuation_db: float) -> float | None:
        """The percentage of the year with more than a positive attenuation.

        Beyond `deepest_db` it is the upper bound `min_percent`. It is None over 1 %, where there is no bound.
        """
        if self.attenuation_001_db == 0:
            return 0.0
        if self.has_straight_tail and attenuation_db > self.attenuation_db(MIN_PERCENT):
            return max(self.straight_tail_percent(attenuation_db), self.min_percent)
        if attenuation_db >= self.deepest_db:
            return self.min_percent
        if attenuation_db < self.attenuation_db(MAX_PERCENT):
            return None
        # With x = log p, equation 34 is C3 x² + C2 x + log(Ap / (C1 A0.01)) = 0.
        # At 1 % the attenuation is C1 A0.01.
        constant = math.log10(attenuation_db / self.attenuation_db(MAX_PERCENT))
        log_percent = (-self.c2 + math.sqrt(self.c2**2 - 4 * self.c3 * constant)) / (2 * self.c3)
        return 10**log_percent

    def straight_tail_percent(self, attenuation_db: float) -> float:
        """The time beyond an attenuation rarer than 0.001 %, by the power law that touches equation 34 there.

        The equation bends towards shorter times, so this is the pessimistic way to extrapolate it.
        """
        slope = self._log_slope(MIN_PERCENT)
        return MIN_PERCENT * math.pow(self.attenuation_db(MIN_PERCENT) / attenuation_db, 1 / slope)

    def _log_slope(self, percent: float) -> float:
        """-d(log Ap) / d(log p), from equation 34."""
        return self.c2 + 2 * self.c3 * math.log10(percent)

    def max_percent_in_tail(self, low_db: float, high_db: float) -> float:
        """An upper bound of the time with an attenuation that is between two levels and beyond `deepest_db`.

        It assumes only that each further decibel is rarer than the one before. The time per decibel is then at most
        that at `deepest_db`, and at most what spreads the remaining time evenly up to the higher level.
        """
        edge_db = self.deepest_db
        if edge_db == 0 or high_db <= edge_db:
            return 0.0
        percent_per_db = self.min_percent / max(self._log_slope(self.min_percent) * edge_db, high_db - edge_db)
        return percent_per_db * (high_db - max(low_db, edge_db))


def events_per_year(annual_percent: float) -> float:
    """The number of rain fades of 10 s or longer that make up a percentage of the year (equations 78 and 79)."""
    return 1 + 1313 * math.pow(annual_percent, 0.945)


def rain_fading(frequency_ghz: float, distance_km: float, rain_rate_mm_h: float, tilt_deg: float) -> RainFading:
    """Steps 2 to 5 on a level path, from the rain rate that is exceeded for 0.01 % of the year."""
    law = rain_law(frequency_ghz, tilt_deg)
    alpha = float(law.alpha)
    db_per_km = float(law.db_per_km(rain_rate_mm_h))
    # Step 3 limits what enters equation 32.
    f = max(frequency_ghz, 6)
    d = min(distance_km, 30)
    rate = max(rain_rate_mm_h, 3)
    r = 1 / (0.477 * d**0.633 * rate ** (0.073 * alpha) * f**0.123 - 10.579 * (1 - math.exp(-0.024 * d)))  # (32)
    c0 = 0.12 + 0.4 * math.log10((max(frequency_ghz, 10) / 10) ** 0.8)  # (36)
    return RainFading(
        k=float(law.k),
        alpha=alpha,
        db_per_km=db_per_km,
        distance_factor=r,
        attenuation_001_db=db_per_km * distance_km * r,  # (33)
        c1=0.07**c0 * 0.12 ** (1 - c0),  # (35a)
        c2=0.855 * c0 + 0.546 * (1 - c0),  # (35b)
        c3=0.139 * c0 + 0.043 * (1 - c0),  # (35c)
    )
