"""A hop under one set of assumptions, and what follows from them."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat, Finding
from app.calculations.degradation.hop.interferers import InterfererLevel
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.degradation.verdict import degradation_verdict
from app.domain.availability.degradation import GROUP_OF, Objective, Source
from app.domain.availability.hop import Accounting, Fades, Performance, performance
from app.domain.availability.varying import Varying
from app.domain.propagation.p530.clearance import (
    TROPICAL_LOW_K_RATIO,
    Clearance,
    Section,
    has_tropical_rule,
    low_k_factor,
)
from app.domain.propagation.p530.cross_polar import CrossPolar, rain_reference_ghz
from app.domain.propagation.p530.rain_fading import RainFading, rain_fading
from app.domain.propagation.p530.selective import Selective, Signature, pessimistic_signature

_DEPTHS_DB = [tenths / 10 for tenths in range(601)]
_OWN_FADING = "the hop's own fading"
NOT_ASSESSED: dict[Objective, str] = {
    "esr": "Not assessed: give esr_per_sesr, your equipment's ratio of ESR to SESR.",
    "bber": "Not assessed: give bber_per_sesr, your equipment's ratio of BBER to SESR.",
}
TROPICAL_RULE = "A tropical path of over 30 km needs 0.6 Fresnel radii at the low k (P.530 § 2.2.2.1)."


def rain_on(request: HopRequest, section: Section, rain_rate_mm_h: float) -> RainFading:
    """The rain fading of a hop at a rain rate."""
    # P.838 starts at 1 GHz. Rain takes next to nothing there, and less below.
    rain = _rain_at(max(request.frequency_mhz / 1000, 1), request, section, rain_rate_mm_h)
    return rain.extrapolated() if request.extrapolate_rain else rain


def _rain_at(frequency_ghz: float, request: HopRequest, section: Section, rain_rate_mm_h: float) -> RainFading:
    tilt_deg = 90 if request.polarization == "vertical" else 0
    return rain_fading(frequency_ghz, section.length_km, rain_rate_mm_h, tilt_deg)


def selective_on(request: HopRequest, section: Section) -> Selective | None:
    """The hop's receiver under selective fading; None without a signature."""
    if request.signature is None:
        return None
    non_minimum_phase = request.non_minimum_phase_signature or request.signature
    return Selective(section.length_km, request.signature.signature(), non_minimum_phase.signature())


def cross_polar_on(request: HopRequest, section: Section, rain_rate_mm_h: float) -> CrossPolar | None:
    """The hop's cross-polar interference at a rain rate; None with one polarisation."""
    given = request.cross_polar
    if given is None:
        return None
    frequency_ghz = request.frequency_mhz / 1000
    rain = _rain_at(rain_reference_ghz(frequency_ghz), request, section, rain_rate_mm_h)
    return CrossPolar(
        frequency_ghz=frequency_ghz,
        antenna_xpd_db=given.antenna_xpd_db,
        required_c_over_i_db=given.required_c_over_i_db,
        xpic_improvement_db=given.xpic_improvement_db,
        reference_attenuation_001_db=rain.attenuation_001_db,
    )


@dataclass(frozen=True)
class Case:
    """The hop as predicted, or a worst case that `dataclasses.replace` makes of it."""

    request: HopRequest
    section: Section
    fades: Fades
    levels: list[InterfererLevel]
    unobstructed_margin_db: float
    varying: Varying | None = None
    """The samples of the simulated sources, which are the last of `levels`."""
    is_smooth_earth: bool = False
    counts_long_fades: bool = False

    @cached_property
    def clearance(self) -> Clearance:
        """The minimum clearance at the median k."""
        return self.section.clearance(self.request.median_k)

    @cached_property
    def low_clearance(self) -> Clearance:
        """The minimum clearance at the low k."""
        if self.request.low_k_factor is not None:
            return self.section.clearance(self.request.low_k_factor)
        return self.section.clearance(min(low_k_factor(self.section.length_km), self.request.median_k))

    @property
    def takes_tropical_rule(self) -> bool:
        """Whether the rule applies at either station, and the request chose no other."""
        latitudes_deg = (self.request.tx_latitude_deg, self.request.rx_latitude_deg)
        is_tropical = any(has_tropical_rule(latitude, self.section.length_km) for latitude in latitudes_deg)
        return is_tropical and "min_low_k_clearance_ratio" not in self.request.model_fields_set

    @property
    def margin_db(self) -> float:
        """The flat fade margin without interference."""
        return self._margin_db(self.clearance)

    @property
    def low_k_margin_db(self) -> float:
        """The margin with interference, and with the diffraction loss of the low k."""
        return self._margin_db(self.low_clearance) - self.performance.threshold_degradation_db

    def _margin_db(self, clearance: Clearance) -> float:
        loss_db = clearance.smooth_earth_loss_db if self.is_smooth_earth else clearance.diffraction_loss_db
        return self.unobstructed_margin_db - loss_db

    @cached_property
    def performance(self) -> Performance:
        """The outage, and what the interferers add to it (P.530 § 7)."""
        steady_db = [level.i_over_n_db for level in self.levels if not level.is_simulated]
        if self.varying is None:
            return performance(self.fades, self.margin_db, steady_db)
        return self.varying.performance(self.fades, self.margin_db, steady_db)

    def with_sources(self, change: Callable[[Varying], Varying]) -> "Case":
        """With a change to the samples of the simulated sources, if it has any."""
        return self if self.varying is None else replace(self, varying=change(self.varying))

    @property
    def accounting(self) -> Accounting:
        """How the outage counts against the objectives."""
        return Accounting(self.request.objectives, self.request.per_sesr(), self.counts_long_fades)

    @cached_property
    def sources(self) -> list[Source]:
        """What its own fading, and then each interferer, uses of the objectives."""
        used_percent = self.accounting.used_percent
        sources = [Source(_OWN_FADING, "fixed_service", used_percent(self.performance.own))]
        for level, part in zip(self.levels, self.performance.parts, strict=True):
            sources.append(Source(level.name, GROUP_OF[level.category], used_percent(part), level.share))
        return sources

    @cached_property
    def verdict(self) -> dict[str, Any]:
        """The fields of a `DegradationVerdict`, with the findings on the path first."""
        verdict = degradation_verdict(self.request, self.sources, NOT_ASSESSED)
        return verdict | {"findings": self.path_findings + verdict["findings"]}

    @cached_property
    def path_findings(self) -> list[Finding]:
        """The findings on the clearance at the median and at the low k, and on the margin at the low k."""
        least_ratio = TROPICAL_LOW_K_RATIO if self.takes_tropical_rule else self.request.min_low_k_clearance_ratio
        at_low_k = judge("low_k_clearance.ratio", self.low_clearance.ratio, "min", least_ratio)
        if self.takes_tropical_rule:
            at_low_k.note = TROPICAL_RULE
        return [
            judge("clearance.ratio", self.clearance.ratio, "min", self.request.min_clearance_ratio),
            at_low_k,
            judge("low_k_margin_db", self.low_k_margin_db, "min", 0.0),
        ]

    def with_signature(self, signature: Signature) -> "Case":
        """With another signature, for both phases."""
        selective = Selective(self.section.length_km, signature, signature)
        return replace(self, fades=replace(self.fades, selective=selective))

    @cached_property
    def cautious(self) -> "Case | None":
        """With a pessimistic signature; None unless selective fading is left out for want of one."""
        if self.fades.selective is not None or self.fades.multipath is None:
            return None
        return self.with_signature(pessimistic_signature(self.request.bandwidth_mhz))

    @cached_property
    def required_depth_db(self) -> float | None:
        """The least depth of a signature as wide as the channel with which every allowance is met, if any."""
        width_mhz = self.request.bandwidth_mhz

        def is_enough(depth_db: float) -> bool:
            verdict = self.with_signature(Signature(width_mhz, depth_db)).verdict
            return verdict["margin_percent"] >= 0 and not verdict["not_assessed"]

        if not is_enough(_DEPTHS_DB[-1]):
            return None
        return _DEPTHS_DB[bisect_left(_DEPTHS_DB, True, key=is_enough)]

    def first_failure_in(self, worst: "Case") -> Finding | None:
        """The first finding of a worst case that fails, and that passes in this case."""
        pairs = zip(self.verdict["findings"], worst.verdict["findings"], strict=True)
        return next((there for here, there in pairs if here.passed and not there.passed), None)

    def blocking_if_fails(self, caveat: Caveat, worst: "Case", condition: str, remedy: str) -> Caveat:
        """A caveat that blocks only if its worst case changes a finding. `condition` names that case."""
        failure = self.first_failure_in(worst)
        if failure is None:
            return caveat.advisory()
        effect = f"{condition}, {failure.field} would be {failure.value:.3g} and miss its limit of {failure.limit:g}."
        return caveat.model_copy(update={"message": f"{caveat.message} {effect} {remedy}"})

    def only_if_fails(self, caveat: Caveat, worst: "Case", condition: str, remedy: str) -> Iterator[Caveat]:
        """The same for a caveat that is not worth giving unless it blocks."""
        if (caveat := self.blocking_if_fails(caveat, worst, condition, remedy)).blocking:
            yield caveat
