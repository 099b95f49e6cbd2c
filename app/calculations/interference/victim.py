"""A receiver with its protection criteria, and the judgement of interference at it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.findings import all_passed, judge
from app.calculations.core.models import Finding, Input, Method, Notice, Output, Verdict
from app.calculations.core.quantities import Bandwidth, Decibels
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.validation import suggestion
from app.domain.decibels import power_sum_db
from app.domain.errors import InputError, Location
from app.domain.interference import levels
from app.domain.interference.criteria import CATALOGUE, Criterion, Quantity

NOISE_FIELDS = ("noise_dbw", "noise_temperature_k", "noise_figure_db")
LIMIT_FIELDS: dict[str, Quantity] = {
    "max_interference_dbw": "interference_dbw",
    "max_i_over_n_db": "i_over_n_db",
    "min_c_over_i_db": "c_over_i_db",
    "min_c_over_n_plus_i_db": "c_over_n_plus_i_db",
}


def handbook(section: str, note: str | None = None) -> Method:
    """A citation of the Handbook."""
    title = "ITU-R Handbook on propagation prediction methods for interference and sharing studies"
    return Method(recommendation=title, edition="2012", section=section, note=note)


@dataclass(frozen=True)
class Arrival:
    """One interferer's whole power at the receiver input, and the place of that interferer in the request."""

    name: str | None
    power_dbw: float
    bandwidth_hz: float | None
    location: Location = ()


class Victim(Input):
    """A receiver, and the criteria that protect it."""

    bandwidth_hz: Bandwidth | None = Field(default=None, description="Receiver bandwidth, B.")
    noise_dbw: Decibels | None = Field(default=None, description="Noise power in that bandwidth, N.")
    noise_temperature_k: float | None = Field(default=None, ge=1e-3, le=1e18, description="Or the system temperature.")
    noise_figure_db: float | None = Field(default=None, ge=0, le=150, description="Or the noise figure, for kT0BF.")
    carrier_dbw: Decibels | None = Field(default=None, description="Wanted power at the receiver input, C.")
    max_interference_dbw: Decibels | None = Field(default=None, description="A limit on I.")
    reference_bandwidth_hz: Bandwidth | None = Field(
        default=None, description="The bandwidth that `max_interference_dbw` is stated in, if not the receiver's."
    )
    max_i_over_n_db: Decibels | None = Field(default=None, description="A limit on I/N.")
    min_c_over_i_db: Decibels | None = Field(default=None, description="A limit on C/I.")
    min_c_over_n_plus_i_db: Decibels | None = Field(default=None, description="A limit on C/(N+I).")
    scope: Literal["aggregate", "single"] = Field(
        default="aggregate", description="Whether those limits hold for the sum of the interferers or for each."
    )
    criteria: list[str] = Field(
        default_factory=list, max_length=50, description="Ids from `GET /v1/interference/criteria` (Table 4.3-1)."
    )

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        one_of(self, *NOISE_FIELDS, optional=True)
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
                one_of(self, *NOISE_FIELDS)
        return self

    def limits(self) -> list[Criterion]:
        """The criteria given by value and by id."""
        own = [
            Criterion(quantity, limit, self.scope, self.reference_bandwidth_hz if quantity.endswith("_dbw") else None)
            for field, quantity in LIMIT_FIELDS.items()
            if (limit := getattr(self, field)) is not None
        ]
        return own + [CATALOGUE[name].criterion for name in self.criteria]

    def noise_power_dbw(self) -> float | None:
        """N, if it is known."""
        temperature = self.noise_temperature_k
        if self.noise_figure_db is not None:
            temperature = float(levels.noise_temperature_k(self.noise_figure_db))
        if temperature is None or self.bandwidth_hz is None:
            return self.noise_dbw
        return float(levels.thermal_noise_dbw(temperature, self.bandwidth_hz))

    def ratios(self, interference_dbw: float) -> dict[str, Any]:
        """The fields of `InterferenceRatios` for a level in the receiver's bandwidth."""
        noise, carrier = self.noise_power_dbw(), self.carrier_dbw
        found: dict[str, Any] = {"interference_dbw": interference_dbw}
        if carrier is not None:
            found["c_over_i_db"] = carrier - interference_dbw
        if noise is not None:
            total = float(power_sum_db(np.array([noise, interference_dbw])))  # equation 2.1
            found |= {"i_over_n_db": interference_dbw - noise, "noise_rise_db": total - noise}
            if carrier is not None:
                found["c_over_n_plus_i_db"] = carrier - total
        return found

    def bandwidth_factor_db(self, arrival: Arrival, reference_hz: float | None = None) -> float:
        """The part of an interferer's power that counts, in the receiver's bandwidth or a reference bandwidth."""
        if reference_hz is not None and arrival.bandwidth_hz is None:
            message = f"The criterion is stated in {reference_hz:g} Hz, so the emission's bandwidth is required."
            raise InputError(message, *arrival.location, "emission_bandwidth_hz", code="missing_field")
        measured_hz = reference_hz or self.bandwidth_hz
        if arrival.bandwidth_hz is None:
            return 0.0
        if measured_hz is None:
            if any(criterion.reference_bandwidth_hz is None for criterion in self.limits()) or not self.limits():
                message = "To scale this emission, give the receiver's bandwidth_hz too."
                raise InputError(message, *arrival.location, "emission_bandwidth_hz", code="missing_field")
            return 0.0
        return float(levels.bandwidth_factor_db(arrival.bandwidth_hz, measured_hz))

    def permissible_dbw(self, arrival: Arrival) -> float:
        """The most power that a lone interferer of that bandwidth may bring, under every criterion."""
        if not self.limits():
            raise InputError(f"Give a criterion: {', '.join(LIMIT_FIELDS)} or criteria.", code="missing_field")
        return min(
            self._ceiling_dbw(criterion) - self.bandwidth_factor_db(arrival, criterion.reference_bandwidth_hz)
            for criterion in self.limits()
        )

    def _ceiling_dbw(self, criterion: Criterion) -> float:
        noise, carrier = self.noise_power_dbw() or 0.0, self.carrier_dbw or 0.0
        match criterion.quantity:
            case "interference_dbw":
                return criterion.limit
            case "i_over_n_db":
                return noise + criterion.limit
            case "c_over_i_db":
                return carrier - criterion.limit
        if carrier - noise - criterion.limit < 1e-9:
            raise InputError(f"C/N is {carrier - noise:g} dB, so noise alone takes all that the C/(N+I) limit allows.")
        return float(levels.interference_allowed_dbw(carrier - criterion.limit, noise))

    def warnings(self) -> list[Notice]:
        """What to know about the criteria named by id."""
        warnings = []
        for name in self.criteria:
            row = CATALOGUE[name]
            if row.criterion.peak:
                warnings.append(Notice(code="peak_power", message=f"{name} limits peak power: give peak levels."))
            if row.criterion.quantity == "interference_dbw" and row.criterion.reference_bandwidth_hz is None:
                message = (
                    f"Table 4.3-1 prints no reference bandwidth for {name}, so it is applied to the power in the "
                    f"receiver's bandwidth. Check it against {row.reference}."
                )
                warnings.append(Notice(code="reference_bandwidth_unstated", message=message))
        return warnings


class InterferenceRatios(Output):
    """An interference level and its ratios. A ratio is null where the noise or the carrier is not given."""

    interference_dbw: float = Field(description="Interference in the receiver's bandwidth, I.")
    i_over_n_db: float | None = Field(default=None, description="I/N.")
    c_over_i_db: float | None = Field(default=None, description="C/I.")
    c_over_n_plus_i_db: float | None = Field(default=None, description="C/(N+I).")
    noise_rise_db: float | None = Field(default=None, description="(N+I)/N: the fade margin that is lost.")


class SingleEntry(InterferenceRatios):
    """One interferer on its own."""

    name: str | None = Field(description="Its label.")
    bandwidth_factor_db: float = Field(description="The part of its power that falls in the receiver's bandwidth.")
    share_percent: float = Field(description="Its part of the aggregate interference.")


class AggregateVerdict(Verdict, InterferenceRatios):
    """The aggregate interference, judged by the criteria."""

    margin_db: float | None = Field(description="The least margin of all criteria; null when there is none.")
    noise_dbw: float | None = Field(description="Noise power, N.")


def assess(victim: Victim, arrivals: Sequence[Arrival]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The fields of `AggregateVerdict` but the method, and of a `SingleEntry` for each interferer."""
    factors = [victim.bandwidth_factor_db(arrival) for arrival in arrivals]
    in_band = [arrival.power_dbw + factor for arrival, factor in zip(arrivals, factors, strict=True)]
    total = float(power_sum_db(np.array(in_band)))
    singles = [
        victim.ratios(level)
        | {"name": arrival.name, "bandwidth_factor_db": factor, "share_percent": 100 * 10 ** ((level - total) / 10)}
        for arrival, factor, level in zip(arrivals, factors, in_band, strict=True)
    ]
    findings = [_finding(victim, criterion, arrivals) for criterion in victim.limits()]
    verdict = victim.ratios(total) | {
        "passed": all_passed(findings),
        "findings": findings,
        "margin_db": min((finding.margin or 0.0 for finding in findings), default=None),
        "noise_dbw": victim.noise_power_dbw(),
        "warnings": victim.warnings(),
    }
    return verdict, singles


def _finding(victim: Victim, criterion: Criterion, arrivals: Sequence[Arrival]) -> Finding:
    reference_hz, quantity = criterion.reference_bandwidth_hz, criterion.quantity
    counted = np.array([one.power_dbw + victim.bandwidth_factor_db(one, reference_hz) for one in arrivals])
    single = criterion.scope == "single"
    value = victim.ratios(float(counted.max() if single else power_sum_db(counted)))[quantity]
    finding = judge(f"interferers[*].{quantity}" if single else quantity, value, criterion.bound, criterion.limit)
    if single:
        finding.worst = f"interferers[{counted.argmax()}].{quantity}"
    if reference_hz is not None:
        finding.note = f"Value and limit are in {reference_hz:g} Hz."
    return finding
