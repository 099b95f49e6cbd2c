"""What space and frequency diversity with two receivers gain against multipath (P.530-19 §§ 6.2.4 and 6.2.5)."""

import math
from dataclasses import dataclass, replace

from app.domain.propagation.p530.multipath import Fading

_WIDEST_SPACING_M = 23.0
_TOP_OF_11_GHZ_BAND = 11.7


@dataclass(frozen=True)
class Diversity:
    """A hop's second receiver. A spacing of 0 means that there is no diversity of that kind."""

    frequency_ghz: float
    distance_km: float
    antenna_spacing_m: float
    frequency_spacing_ghz: float
    gain_difference_db: float
    """Between the two antennas with their feeders, V (equation 157)."""

    @property
    def is_in_space_range(self) -> bool:
        """Whether the hop is like those from which equation 155 was derived."""
        is_usual_spacing = 3 <= self.antenna_spacing_m <= _WIDEST_SPACING_M
        return is_usual_spacing and 25 <= self.distance_km <= 240 and 2 <= self.frequency_ghz <= 11

    @property
    def is_in_frequency_range(self) -> bool:
        """Whether equation 163 applies. Where it does not, frequency diversity gains nothing here."""
        return 30 <= self.distance_km <= 70 and 2 <= self.frequency_ghz <= 11

    def clamped_to_fitted_range(self) -> "Diversity":
        """Without space diversity where equation 155 may overstate it. The whole 11 GHz band counts as 11 GHz."""
        nearest = replace(
            self,
            antenna_spacing_m=min(self.antenna_spacing_m, _WIDEST_SPACING_M),
            frequency_ghz=11 if 11 < self.frequency_ghz <= _TOP_OF_11_GHZ_BAND else self.frequency_ghz,
        )
        return self if nearest.is_in_space_range else replace(self, antenna_spacing_m=0.0)

    def improvement(self, fading: Fading, depth_db: float) -> float:
        """The factor by which the outage by flat fading falls, I; never less than 1."""
        correlation = self._correlation(fading)
        # Equation 156 is I = (100 η / p0) [1 - kns² (1 - p0 / (100 η) 10^(-A/10))] 10^((A - V)/10). Multiplied out:
        scale = 100 * fading.activity / fading.occurrence_percent
        equal_antennas = scale * (1 - correlation) * 10 ** (depth_db / 10) + correlation
        return max(equal_antennas * 10 ** (-self.gain_difference_db / 10), 1.0)

    def selective_percent(self, fading: Fading, unprotected_percent: float) -> float:
        """The outage by selective fading, 100 Pds; never more than that of one receiver."""
        kns2 = self._correlation(fading)
        # These are 1 - rw and 1 - ks².
        amplitudes = 0.9746 * (1 - kns2) ** 2.170 if kns2 <= 0.26 else 0.6921 * (1 - kns2) ** 1.034  # (159)
        if amplitudes >= 0.5:  # (158)
            decorrelation = 1 - 0.8238
        elif amplitudes >= 1 - 0.9628:
            decorrelation = 0.195 * amplitudes ** (0.109 - 0.13 * math.log10(amplitudes))
        else:
            decorrelation = 0.3957 * amplitudes**0.5136
        break_even_percent = 100 * fading.activity * decorrelation
        if unprotected_percent >= break_even_percent:
            return unprotected_percent
        return float(unprotected_percent**2 / break_even_percent)  # (161)

    def _correlation(self, fading: Fading) -> float:
        """The square of the non-selective correlation coefficient, kns²."""
        p0 = fading.occurrence_percent
        f = self.frequency_ghz
        spacing_m = min(self.antenna_spacing_m, _WIDEST_SPACING_M)
        # Each correlation coefficient is exp(-exponent).
        exponent = 0.0004 * spacing_m**0.87 * f**-0.12 * self.distance_km**0.48 * p0**-0.04 / fading.activity  # (155)
        if self.is_in_frequency_range:
            # The coefficients of space and frequency multiply (172), so their exponents add.
            exponent += 0.07 / fading.activity * min(self.frequency_spacing_ghz, 0.5) / f  # (163)
        return math.exp(-exponent)
