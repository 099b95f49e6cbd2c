"""What interference does to a receiver, and how much of it a criterion allows (Handbook §§ 2.1 and 4.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.decibels import power_sum_db
from app.domain.errors import InputError, Location
from app.domain.interference import levels
from app.domain.interference.criteria import Criterion


@dataclass(frozen=True)
class Arrival:
    """One interferer's whole power at the receiver input, and the place of that interferer in the request."""

    name: str | None
    power_dbw: float
    bandwidth_hz: float | None
    location: Location = ()


@dataclass(frozen=True)
class Ratios:
    """A level and its ratios. A ratio is None where the noise or the carrier is not known."""

    interference_dbw: float
    i_over_n_db: float | None
    c_over_i_db: float | None
    c_over_n_plus_i_db: float | None
    noise_rise_db: float | None


@dataclass(frozen=True)
class Contribution:
    """One interferer on its own."""

    ratios: Ratios
    bandwidth_factor_db: float
    share_percent: float
    """Its part of the power of all interferers."""


@dataclass(frozen=True)
class Interference:
    """The interference in a receiver's bandwidth."""

    aggregate: Ratios
    contributions: list[Contribution]


@dataclass(frozen=True)
class Reading:
    """The value that a criterion judges."""

    value: float
    worst: int | None
    """For a single-entry criterion, the index of the interferer that gives it."""


@dataclass(frozen=True)
class Receiver:
    """A receiver and its criteria. It knows its noise and its carrier wherever a criterion needs them."""

    bandwidth_hz: float | None
    noise_dbw: float | None
    carrier_dbw: float | None
    criteria: Sequence[Criterion]

    def ratios(self, interference_dbw: float) -> Ratios:
        """The ratios for a level of interference in the receiver's bandwidth."""
        i_over_n = c_over_i = c_over_n_plus_i = noise_rise = None
        if self.carrier_dbw is not None:
            c_over_i = self.carrier_dbw - interference_dbw
        if self.noise_dbw is not None:
            total_dbw = float(power_sum_db(np.array([self.noise_dbw, interference_dbw])))  # equation 2.1
            i_over_n = interference_dbw - self.noise_dbw
            noise_rise = total_dbw - self.noise_dbw
            if self.carrier_dbw is not None:
                c_over_n_plus_i = self.carrier_dbw - total_dbw
        return Ratios(interference_dbw, i_over_n, c_over_i, c_over_n_plus_i, noise_rise)

    def bandwidth_factor_db(self, arrival: Arrival, reference_hz: float | None = None) -> float:
        """The part of an interferer's power that counts, in the receiver's bandwidth or a reference bandwidth."""
        field = (*arrival.location, "emission_bandwidth_hz")
        if arrival.bandwidth_hz is None:
            if reference_hz is None:
                return 0.0
            message = f"The criterion is stated in {reference_hz:g} Hz, so the emission's bandwidth is required."
            raise InputError(message, *field, code="missing_field")
        measured_hz = self.bandwidth_hz if reference_hz is None else reference_hz
        if measured_hz is not None:
            return float(levels.bandwidth_factor_db(arrival.bandwidth_hz, measured_hz))
        if self.criteria and all(criterion.reference_bandwidth_hz is not None for criterion in self.criteria):
            return 0.0  # No criterion judges this level, so the whole power is reported.
        raise InputError("To scale this emission, give the receiver's bandwidth_hz too.", *field, code="missing_field")

    def interference(self, arrivals: Sequence[Arrival]) -> Interference:
        """The power sum of some interferers, and each of them on its own."""
        factors_db = [self.bandwidth_factor_db(arrival) for arrival in arrivals]
        levels_dbw = [arrival.power_dbw + factor for arrival, factor in zip(arrivals, factors_db, strict=True)]
        total_dbw = float(power_sum_db(np.array(levels_dbw)))
        contributions = [
            Contribution(self.ratios(level), factor, share_percent=100 * 10 ** ((level - total_dbw) / 10))
            for factor, level in zip(factors_db, levels_dbw, strict=True)
        ]
        return Interference(self.ratios(total_dbw), contributions)

    def reading(self, criterion: Criterion, arrivals: Sequence[Arrival]) -> Reading:
        """The value that a criterion judges: that of the worst interferer or of their sum, as its scope says."""
        reference_hz = criterion.reference_bandwidth_hz
        counted = np.array([one.power_dbw + self.bandwidth_factor_db(one, reference_hz) for one in arrivals])
        worst = int(counted.argmax()) if criterion.scope == "single" else None
        level_dbw = power_sum_db(counted) if worst is None else counted[worst]
        return Reading(getattr(self.ratios(float(level_dbw)), criterion.quantity), worst)

    def permissible_dbw(self, emission_bandwidth_hz: float | None) -> float:
        """The most power that a lone interferer of that bandwidth may bring, under every criterion."""
        lone = Arrival(None, 0.0, emission_bandwidth_hz)
        return min(
            self._ceiling_dbw(criterion) - self.bandwidth_factor_db(lone, criterion.reference_bandwidth_hz)
            for criterion in self.criteria
        )

    def _ceiling_dbw(self, criterion: Criterion) -> float:
        """The interference at which a criterion is just met."""
        noise = self.noise_dbw
        carrier = self.carrier_dbw
        limit = criterion.limit
        if criterion.quantity == "interference_dbw":
            return limit
        if criterion.quantity == "c_over_i_db":
            assert carrier is not None
            return carrier - limit
        assert noise is not None
        if criterion.quantity == "i_over_n_db":
            return noise + limit
        assert carrier is not None
        if carrier - noise - limit < 1e-9:
            raise InputError(
                f"C/N is {carrier - noise:g} dB, so noise alone takes all that the C/(N+I) limit allows. Check the "
                "carrier, the noise and the limit."
            )
        return float(levels.interference_allowed_dbw(carrier - limit, noise))

    def tuning_range_mhz(self, frequency_mhz: float, emission_bandwidth_hz: float | None) -> tuple[float, float]:
        """The centre frequencies at which the passband overlaps an emission. An unknown bandwidth adds no width."""
        known_hz = [width for width in (self.bandwidth_hz, emission_bandwidth_hz) if width is not None]
        reach_mhz = sum(known_hz) / 2e6
        return frequency_mhz - reach_mhz, frequency_mhz + reach_mhz


def one_channel_holds(tuning_ranges_mhz: Sequence[tuple[float, float]]) -> bool:
    """Whether the receiver can be tuned so that it overlaps all these emissions. To touch one is not to overlap it."""
    lowest = max(low for low, _ in tuning_ranges_mhz)
    highest = min(high for _, high in tuning_ranges_mhz)
    if any(low == high for low, high in tuning_ranges_mhz):
        # A range without width is one frequency, which must lie inside the others or equal them.
        return all(low < lowest < high or low == lowest == high for low, high in tuning_ranges_mhz)
    return lowest < highest
