"""Outage by the other polarisation of the same channel, in clear air and in rain (P.530-19 § 4)."""

import math
from dataclasses import dataclass

from app.domain.propagation.p530.multipath import Fading
from app.domain.propagation.p530.rain_fading import MIN_PERCENT, RainFading

_ONE_ANTENNA = 0.7  # kXP, (104)
_U0_DB = 15.0
_LOWEST_SCALED_GHZ = 4.0
_MAX_M = 40.0
_M_AT_MIN_PERCENT = 29.085  # (114) at n = -3, where m falls by 6.7 for each unit of n
_M_PER_DECADE = 6.7


def rain_reference_ghz(frequency_ghz: float) -> float:
    """The nearest frequency that equation 110 covers."""
    return min(max(frequency_ghz, 8.0), 35.0)


@dataclass(frozen=True)
class CrossPolar:
    """A hop that sends both polarisations from one antenna."""

    frequency_ghz: float
    antenna_xpd_db: float
    required_c_over_i_db: float
    xpic_improvement_db: float
    reference_attenuation_001_db: float
    """The path's A0.01 at `rain_reference_ghz`."""

    @property
    def required_xpd_db(self) -> float:
        """The discrimination below which there is an outage, C0/I - XPIF."""
        return self.required_c_over_i_db - self.xpic_improvement_db

    @property
    def unfaded_margin_db(self) -> float:
        """How far XPD0 exceeds what the receiver needs."""
        return min(self.antenna_xpd_db + 5, 40) - self.required_xpd_db  # (101)

    def clear_air_percent(self, fading: Fading) -> float:
        """The outage in the worst month without diversity, 100 PXP, if there is an unfaded margin."""
        # P0 cancels between equations 103 and 106.
        return 100 * _ONE_ANTENNA * fading.activity * math.pow(10, -self.unfaded_margin_db / 10)  # (103) to (107)

    def rain_percent(self, rain: RainFading) -> float:
        """The outage in the year, 100 PXPR. Outside 0.001 to 1 % it is bounded or extrapolated as `rain` is."""
        if self.reference_attenuation_001_db == 0:
            return 0.0
        m = self._m()
        if m < 0:  # It is over 1 %, and the method does not say by how much.
            return 100.0
        percent = math.pow(10, (-12.7 + math.sqrt(161.23 - 4 * min(m, _MAX_M))) / 2)  # (114), (115)
        if percent >= MIN_PERCENT:
            return percent
        if rain.has_straight_tail:
            return max(percent, self.straight_tail_percent())
        return percent if rain.is_extrapolated else MIN_PERCENT

    def straight_tail_percent(self) -> float:
        """An outage under 0.001 %, by the power law that touches equation 114 there."""
        return MIN_PERCENT * math.pow(10, (_M_AT_MIN_PERCENT - self._m()) / _M_PER_DECADE)

    def _m(self) -> float:
        f = rain_reference_ghz(self.frequency_ghz)
        u = _U0_DB + 30 * math.log10(f)  # (109)
        u -= 20 * math.log10(max(self.frequency_ghz, _LOWEST_SCALED_GHZ) / f)  # (111)
        v = 12.8 * math.pow(f, 0.19) if f <= 20 else 22.6  # (110)
        log_attenuation = (u - self.required_xpd_db) / v  # (112)
        return 23.26 * (log_attenuation - math.log10(self.reference_attenuation_001_db) - math.log10(0.12))  # (113)
