"""A receiver with its protection criteria."""

from collections.abc import Iterable
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat, Input, Method
from app.calculations.core.quantities import Bandwidth, Decibels
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.validation import suggestion
from app.domain.errors import InputError
from app.domain.interference import levels
from app.domain.interference.criteria import CATALOGUE, Criterion, Quantity, holds_at
from app.domain.interference.receiver import Receiver

NOISE_FIELDS = ("noise_dbw", "noise_temperature_k", "noise_figure_db")
LIMIT_FIELDS: dict[str, Quantity] = {
    "max_interference_dbw": "interference_dbw",
    "max_i_over_n_db": "i_over_n_db",
    "min_c_over_i_db": "c_over_i_db",
    "min_c_over_n_plus_i_db": "c_over_n_plus_i_db",
}


def handbook(section: str, note: str | None = None) -> Method:
    """A citation of the Handbook."""
    return cite("Handbook", section, note=note)


class Victim(Input):
    """A receiver, and the criteria that protect it."""

    noise_fields: ClassVar[tuple[str, ...]] = NOISE_FIELDS
    """The ways to give the noise."""

    bandwidth_hz: Bandwidth | None = Field(default=None, description="Receiver bandwidth, B.")
    noise_dbw: Decibels | None = Field(default=None, description="Noise power in that bandwidth, N.")
    noise_temperature_k: float | None = Field(
        default=None, ge=1e-3, le=1e18, description="Or the system noise temperature, T, which gives N = kTB."
    )
    noise_figure_db: float | None = Field(
        default=None, ge=0, le=150, description="Or the noise figure, F, which gives N = kT0BF with T0 = 290 K."
    )
    carrier_dbw: Decibels | None = Field(default=None, description="Wanted power at the receiver input, C.")
    max_interference_dbw: Decibels | None = Field(
        default=None, description="The greatest acceptable interference power, I."
    )
    reference_bandwidth_hz: Bandwidth | None = Field(
        default=None, description="The bandwidth that `max_interference_dbw` is stated in, if not the receiver's."
    )
    max_i_over_n_db: Decibels | None = Field(
        default=None, description="The greatest acceptable ratio of interference to noise, I/N."
    )
    min_c_over_i_db: Decibels | None = Field(
        default=None, description="The least acceptable ratio of carrier to interference, C/I."
    )
    min_c_over_n_plus_i_db: Decibels | None = Field(
        default=None, description="The least acceptable ratio of carrier to noise plus interference, C/(N+I)."
    )
    scope: Literal["aggregate", "single"] = Field(
        default="aggregate", description="Whether those limits hold for the sum of the interferers or for each."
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

    def noise_power_dbw(self) -> float | None:
        """The noise power, N, if it is known."""
        temperature = self.noise_temperature_k
        if self.noise_figure_db is not None:
            temperature = float(levels.noise_temperature_k(self.noise_figure_db))
        if temperature is None or self.bandwidth_hz is None:
            return self.noise_dbw
        return float(levels.thermal_noise_dbw(temperature, self.bandwidth_hz))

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
