"""Outage by frequency-selective fading, from a receiver's signature (P.530-19 § 5.1)."""

import math
from dataclasses import dataclass

from app.domain.propagation.p530.multipath import Fading

USUAL_DELAY_NS = 6.3


@dataclass(frozen=True)
class Signature:
    """How wide and how deep a two-ray notch must be to cause an outage, at a reference delay."""

    width_mhz: float
    depth_db: float
    delay_ns: float = USUAL_DELAY_NS

    @property
    def area_per_ns2(self) -> float:
        """One phase's term of equation 117, without the mean delay."""
        return self.width_mhz / 1000 * math.pow(10, -self.depth_db / 20) / self.delay_ns


def pessimistic_signature(bandwidth_mhz: float) -> Signature:
    """A poor receiver with an equaliser: as wide as the channel, and 15 dB deep at 28 MHz. It is not from P.530.

    The depth falls by 6 dB for each doubling of the bandwidth, which keeps the Kn of equation 118 constant.
    """
    return Signature(bandwidth_mhz, max(15 - 20 * math.log10(bandwidth_mhz / 28), 0.0))


@dataclass(frozen=True)
class Selective:
    """A receiver on a path of some length."""

    distance_km: float
    minimum_phase: Signature
    non_minimum_phase: Signature

    def percent(self, fading: Fading) -> float:
        """The outage in the worst month without diversity, 100 Ps."""
        mean_delay_ns = 0.7 * math.pow(self.distance_km / 50, 1.3)  # (116)
        area = self.minimum_phase.area_per_ns2 + self.non_minimum_phase.area_per_ns2
        return 100 * min(2.15 * fading.activity * area * mean_delay_ns**2, 1.0)  # (117)
