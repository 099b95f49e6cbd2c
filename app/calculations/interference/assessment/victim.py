"""A receiver with its protection criteria."""

import math
from collections.abc import Iterable, Iterator
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import Bandwidth, Decibels
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.validation import suggestion
from app.calculations.shared.bandwidth import is_narrow_receiver, narrow_bandwidth_caveat, wide_bandwidth_caveats
from app.calculations.shared.noise import NOISE_FIELDS, ReceiverNoise, above_thermal_db, most_noise_db, noise_caveats
from app.calculations.shared.power import carrier_caveats
from app.domain.errors import InputError
from app.domain.interference.criteria import CATALOGUE, Criterion, Quantity, holds_at
from app.domain.interference.receiver import Receiver

_LOWEST_MHZ = 0.01
_LIKELY_MHZ = 20.0
_HIGHEST_MICROWAVE_NOISE_DBW = -105.0
"""A noise figure of 9 dB in 1 GHz."""
_HIGHEST_LEVEL_DBW = 20.0
"""100 W at a receiver's input is beyond even the criteria for burn-out."""
_MISSING_SIGN_I_OVER_N_DB = (6.0, 20.0)
"""Long-term criteria lie from -20 to -6 dB. Short-term ones can lie in this range."""
_DBM_I_OVER_N_DB = (6.0, 35.0)
"""Where a long-term limit on the power lies if it is typed in dBm."""
_ABOVE_HF_MHZ = 30.0
LIMIT_FIELDS: dict[str, Quantity] = {
    "max_interference_dbw": "interference_dbw",
    "max_i_over_n_db": "i_over_n_db",
    "min_c_over_i_db": "c_over_i_db",
    "min_c_over_n_plus_i_db": "c_over_n_plus_i_db",
}


class Victim(ReceiverNoise):
    """A receiver, and the criteria that protect it."""

    noise_fields: ClassVar[tuple[str, ...]] = NOISE_FIELDS
    """The ways to give the noise."""

    carrier_dbw: Decibels | None = Field(default=None, description="Wanted power at the receiver input, C.")
    max_interference_dbw: Decibels | None = Field(default=None, description="Maximum acceptable interference power, I.")
    reference_bandwidth_hz: Bandwidth | None = Field(
        default=None, description="The bandwidth that `max_interference_dbw` is stated in, if not the receiver's."
    )
    max_i_over_n_db: Decibels | None = Field(
        default=None, description="Maximum acceptable ratio of interference to noise, I/N."
    )
    min_c_over_i_db: Decibels | None = Field(
        default=None, description="Minimum acceptable ratio of carrier to interference, C/I."
    )
    min_c_over_n_plus_i_db: Decibels | None = Field(
        default=None, description="Minimum acceptable ratio of carrier to noise plus interference, C/(N+I)."
    )
    scope: Literal["aggregate", "single"] = Field(
        default="aggregate",
        description="Whether limits given by value apply to the sum of the interferers or to each one.",
    )
    criteria: list[str] = Field(
        default_factory=list, max_length=50, description="Ids from `GET /v1/interference/criteria` (Table 4.3-1)."
    )

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        one_of(self, *self.noise_fields, optional=True)
        if self.noise_temperature_k is not None or self.noise_figure_db is not None:
            needs(self, ["bandwidth_hz"], "to find the noise power")
        if self.max_interference_dbw is None:
            unused(self, ["reference_bandwidth_hz"], "without max_interference_dbw")
        for index, name in enumerate(self.criteria):
            if name not in CATALOGUE:
                raise InputError(f"Table 4.3-1 has no such criterion.{suggestion(name, CATALOGUE)}", "criteria", index)
        for criterion in self.limits():
            if criterion.bound == "min":
                needs(self, ["carrier_dbw"], f"to judge {criterion.quantity}")
            if criterion.quantity in ("i_over_n_db", "c_over_n_plus_i_db"):
                one_of(self, *self.noise_fields)
        return self

    def emission_bandwidths_hz(self) -> list[float | None]:
        """The bandwidths of its interferers, if the request that holds it has them."""
        return []

    @input_check
    def _is_plausible(self) -> Iterator[Caveat]:
        # The frequency is not given, so the bandwidths suggest it. A channel is seldom wider than a tenth of its
        # frequency, and one of over 10 MHz is nearly always a microwave channel.
        own_hz = self.bandwidth_hz or 0.0
        lowest_mhz = own_hz / 1e4 if own_hz > 1e7 else max(own_hz / 1e5, _LOWEST_MHZ)
        widest_hz = max(filter(None, self.emission_bandwidths_hz()), default=0.0)
        return self.suspected_errors(lowest_mhz, likely_mhz=max(widest_hz / 1e5, _LIKELY_MHZ))

    def suspected_errors(self, lowest_mhz: float, likely_mhz: float, is_long_term: bool = False) -> Iterator[Caveat]:
        """The caveats on its noise, at the lowest frequency that it may have, and on its bandwidths at a likely one.

        `is_long_term` says that the interference is known to be predicted for a large share of the time.
        """
        yield from self._levels_without_minus()
        blocking = self.long_term_errors(lowest_mhz) if is_long_term else []
        yield from blocking or (caveat.advisory() for caveat in self._ratio_without_minus())
        if self.carrier_dbw is not None and self.carrier_dbw <= _HIGHEST_LEVEL_DBW:
            is_judged = any(criterion.bound == "min" for criterion in self.limits())
            yield from (one if is_judged else one.advisory() for one in carrier_caveats(self.carrier_dbw, lowest_mhz))
        bandwidth_hz = self.bandwidth_hz
        yield from wide_bandwidth_caveats(bandwidth_hz, lowest_mhz, "bandwidth_hz")
        noise_dbw = self.noise_power_dbw()
        if bandwidth_hz is not None and is_narrow_receiver(bandwidth_hz, likely_mhz):
            caveat = narrow_bandwidth_caveat(bandwidth_hz, "bandwidth_hz")
            # A noise that follows from the bandwidth falls at least as much as the interference does.
            is_harmless = self.noise_dbw is None and all(one.quantity == "i_over_n_db" for one in self.limits())
            # A limit that was meant for a bandwidth 1000 times as wide would lie above the noise of this one.
            is_harmless |= self._has_limit_below_noise(bandwidth_hz)
            if self.noise_dbw is None or above_thermal_db(self.noise_dbw, bandwidth_hz) > most_noise_db(likely_mhz):
                yield caveat.advisory() if is_harmless else caveat
        elif bandwidth_hz is not None and noise_dbw is not None:
            field = next(name for name in NOISE_FIELDS if getattr(self, name) is not None)
            yield from noise_caveats(above_thermal_db(noise_dbw, bandwidth_hz), lowest_mhz, field)
        elif noise_dbw is not None and noise_dbw > _HIGHEST_MICROWAVE_NOISE_DBW:
            message = f"A noise of {noise_dbw:g} dBW is usual only at HF and below. Check that it is not in dBm."
            yield Caveat(code="unusual_noise", message=message, location="noise_dbw").advisory()
        if self.reference_bandwidth_hz is not None and self.max_interference_dbw is not None:
            # 1 Hz is right for a density, but then the limit is not far above the noise. 4 and 40 are kHz or MHz.
            reference_hz = self.reference_bandwidth_hz
            density_db = above_thermal_db(self.max_interference_dbw, reference_hz)
            is_narrow = reference_hz == 1 or is_narrow_receiver(reference_hz, likely_mhz)
            if is_narrow and density_db > (0 if reference_hz in (4, 40) else most_noise_db(likely_mhz)):
                yield narrow_bandwidth_caveat(reference_hz, "reference_bandwidth_hz")

    def _has_limit_below_noise(self, bandwidth_hz: float) -> bool:
        """Whether its only criterion is a power in its own bandwidth, and below kT0B."""
        if self.max_interference_dbw is None or self.reference_bandwidth_hz is not None or len(self.limits()) > 1:
            return False
        return above_thermal_db(self.max_interference_dbw, bandwidth_hz) <= 0

    def long_term_errors(self, frequency_mhz: float) -> list[Caveat]:
        """The caveats on limits that are too high to hold for a large share of the time."""
        return [*self._ratio_without_minus(), *self._limit_in_dbm()] if frequency_mhz > _ABOVE_HF_MHZ else []

    def _levels_without_minus(self) -> Iterator[Caveat]:
        """A level or a limit without its minus sign lets nearly any interference pass."""
        for field in ("max_interference_dbw", "carrier_dbw"):
            if (level_dbw := getattr(self, field)) is not None and level_dbw > _HIGHEST_LEVEL_DBW:
                message = f"{level_dbw:g} dBW is over 100 W at the receiver's input. Is {-level_dbw:g} dBW meant?"
                yield Caveat(code="sign_looks_wrong", message=message, location=field)

    def _ratio_without_minus(self) -> Iterator[Caveat]:
        least_db, most_db = _MISSING_SIGN_I_OVER_N_DB
        if (limit_db := self.max_i_over_n_db) is not None and least_db <= limit_db <= most_db:
            message = (
                f"An I/N of +{limit_db:g} dB puts the interference above the noise, which criteria allow only for "
                f"small percentages of the time. Is {-limit_db:g} dB meant?"
            )
            yield Caveat(code="sign_looks_wrong", message=message, location="max_i_over_n_db")

    def _limit_in_dbm(self) -> Iterator[Caveat]:
        limit_db = self.over_noise_db(self.max_interference_dbw, self.reference_bandwidth_hz)
        least_db, most_db = _DBM_I_OVER_N_DB
        if limit_db is not None and least_db <= limit_db <= most_db:
            message = (
                f"This limit is {limit_db:.1f} dB above the noise, which criteria allow only for small percentages of "
                "the time. Check that it is in dBW: -100 dBm is -130 dBW."
            )
            yield Caveat(code="sign_looks_wrong", message=message, location="max_interference_dbw")

    def over_noise_db(self, level_dbw: float | None, reference_hz: float | None) -> float | None:
        """A level in a reference bandwidth, or in the receiver's, as an I/N. None without the level or the noise."""
        if level_dbw is None or (noise_dbw := self.noise_power_dbw()) is None:
            return None
        spread = self.bandwidth_hz / reference_hz if self.bandwidth_hz and reference_hz else 1
        return level_dbw + 10 * math.log10(spread) - noise_dbw

    def limits(self) -> list[Criterion]:
        """The criteria given by value and by id."""
        own = []
        for field, quantity in LIMIT_FIELDS.items():
            limit = getattr(self, field)
            if limit is not None:
                # Only a power has a reference bandwidth. The ratios are those in the receiver's own.
                reference_hz = self.reference_bandwidth_hz if quantity == "interference_dbw" else None
                own.append(Criterion(quantity, limit, self.scope, reference_hz))
        return own + [CATALOGUE[name].criterion for name in self.criteria]

    def receiver(self) -> Receiver:
        """The receiver and its criteria in the terms of the methods."""
        return Receiver(self.bandwidth_hz, self.noise_power_dbw(), self.carrier_dbw, self.limits())

    def warnings(self) -> list[Caveat]:
        """What to know about the criteria named by id."""
        warnings = []
        for name in self.criteria:
            row = CATALOGUE[name]
            if row.criterion.peak:
                warnings.append(Caveat(code="peak_power", message=f"{name} limits peak power: give peak levels."))
            if row.criterion.quantity == "interference_dbw" and row.criterion.reference_bandwidth_hz is None:
                message = (
                    f"Table 4.3-1 prints no reference bandwidth for {name}, so it is applied to the power in the "
                    f"receiver's bandwidth. Check it against {row.reference}."
                )
                warnings.append(Caveat(code="reference_bandwidth_unstated", message=message))
        has_own_limit = any(getattr(self, field) is not None for field in LIMIT_FIELDS)
        if "scope" in self.model_fields_set and not has_own_limit:
            message = "`scope` is not used: it is for limits given by value, and each row of `criteria` has its own."
            warnings.append(Caveat(code="unused_field", message=message))
        return warnings

    def band_warnings(self, frequencies_mhz: Iterable[float]) -> list[Caveat]:
        """A warning for each criterion that is meant for another band than these frequencies."""
        frequencies = sorted(set(frequencies_mhz))
        warnings = []
        for name in self.criteria:
            if outside := [frequency for frequency in frequencies if not holds_at(name, frequency)]:
                row = CATALOGUE[name]
                message = f"{name} ({row.service}: {row.condition}) is not meant for {outside[0]:g} MHz."
                warnings.append(Caveat(code="criterion_for_another_band", message=message))
        return warnings
