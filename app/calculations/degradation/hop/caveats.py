"""Caveats on a hop's models. Each blocks only if its worst case changes the verdict."""

from collections.abc import Iterator
from dataclasses import replace

from app.calculations.core.fields import steps_of
from app.calculations.core.models import Caveat
from app.calculations.degradation.hop.case import TROPICAL_RULE, Case, cross_polar_on, rain_on
from app.calculations.propagation.p530.multipath import multipath_warnings
from app.calculations.propagation.p530.rain import rain_range_warnings, rain_warnings
from app.calculations.shared.rates import NOT_IN_INCHES
from app.domain.availability.hop import Accounting, Fades, Outage
from app.domain.propagation.p530.clearance import TROPICAL_LOW_K_RATIO
from app.domain.propagation.p530.cross_polar import rain_reference_ghz
from app.domain.propagation.p530.multipath import MultipathPath
from app.domain.propagation.p530.rain_fading import MAX_PERCENT, MIN_PERCENT
from app.domain.propagation.p530.selective import pessimistic_signature

_MAX_PLOTTED_LOSS_DB = 40.0  # in P.530 Figure 1
_USUAL_UNAVAILABILITY_PERCENT = 0.01
_MM_PER_INCH = 25.4
_USUAL_FEEDER_LOSS_DB = 3.0
_LOWEST_USUAL_LOG_K = -7.0
_PESSIMISTIC_LOG_K = -4.0
"""Both are our own values."""
_BEST_SIGNATURE_RATIO = 10 ** (-30 / 20)
"""30 dB deeper than the pessimistic signature."""
_NARROWEST_SIGNATURE = 0.25  # of the bandwidth
_LONGEST_DELAY_NS = 30.0
_C_OVER_I_SLACK_DB = 10.0
"""A guaranteed threshold has some slack, so the C/I of the same error ratio may be below its C/N."""


def model_caveats(case: Case, path: MultipathPath | None) -> Iterator[Caveat]:
    """All caveats on the models. `path` is None if the hop is too short for multipath."""
    yield from _clearance(case)
    yield from _multipath(case, path)
    yield from _low_log_k(case, path)
    yield from _missing_signature(case)
    yield from _unusual_signature(case)
    yield from _cross_polar(case)
    yield from _low_c_over_i(case)
    yield from _other_causes(case)
    yield from _diversity(case)
    yield from _rain(case)
    yield from _rain_rate(case)
    yield from _objectives(case)
    yield from _long_fades(case)


def feeder_caveats(case: Case) -> Iterator[Caveat]:
    """A pass that feeders would undo, where none is given. It does not block, since a radio on its dish has none."""
    request = case.request
    fields = ["tx_feeder_loss_db", "rx_feeder_loss_db"] if request.eirp_dbw is None else ["rx_feeder_loss_db"]
    omitted = [field for field in fields if getattr(request, field) is None]
    if not omitted or not all(finding.passed for finding in case.verdict["findings"]):
        return
    loss_db = _USUAL_FEEDER_LOSS_DB * len(omitted)
    message = f"No loss is counted for {' or '.join(omitted)}."
    caveat = Caveat(code="feeder_loss_not_counted", message=message, location=omitted[0])
    worst = replace(case, unobstructed_margin_db=case.unobstructed_margin_db - loss_db)
    if case.first_failure_in(worst):
        remedy = "Give the loss, or 0 for a radio on its dish."
        yield case.blocking_if_fails(caveat, worst, f"With {loss_db:g} dB less margin", remedy)


def _clearance(case: Case) -> Iterator[Caveat]:
    if case.takes_tropical_rule and case.low_clearance.ratio < TROPICAL_LOW_K_RATIO:
        message = f"{TROPICAL_RULE} If the climate is temperate, give min_low_k_clearance_ratio: 0.3."
        yield Caveat(code="tropical_clearance_rule", message=message, location="min_low_k_clearance_ratio")
    smooth = replace(case, is_smooth_earth=True)
    clearance = case.clearance
    message = ""
    if clearance.diffraction_loss_db > 0:
        message = (
            f"At {clearance.distance_km:.3g} km the clearance is {clearance.ratio:.2f} Fresnel radii. The received "
            f"level includes an approximate {clearance.diffraction_loss_db:.1f} dB for diffraction, and the fading "
            "models are for clear paths."
        )
        if clearance.diffraction_loss_db > _MAX_PLOTTED_LOSS_DB:
            message += " This deep in the shadow the real loss can be much lower. Use propagation/p452 to compute it."
    elif case.low_clearance.smooth_earth_loss_db > 0 and case.first_failure_in(smooth):
        message = f"At the low k the clearance is {case.low_clearance.ratio:.2f} Fresnel radii."
    if message:
        caveat = Caveat(code="path_obstructed", message=message)
        yield case.blocking_if_fails(
            caveat, smooth, "With the loss over a smooth Earth (P.530 Figure 1)", "Raise the antennas."
        )
    if case.performance.degraded_margin_db <= 0:
        message = "The unfaded signal does not exceed the threshold, so every outage is 100 %. Check the link budget."
        yield Caveat(code="no_fade_margin", message=message)


def _multipath(case: Case, path: MultipathPath | None) -> Iterator[Caveat]:
    yield from multipath_warnings(path)
    if path is not None and path.outside_fitted_range():
        fades = replace(case.fades, multipath=path.clamped_to_fitted_range().fading())
        yield from _extrapolation(case, fades, "multipath", "With the slope and altitude of the fitted links")


def _low_log_k(case: Case, path: MultipathPath | None) -> Iterator[Caveat]:
    """A stated geoclimatic factor that leaves next to no multipath, as does its natural logarithm."""
    if path is None or case.request.log_k is None or path.log_k >= _LOWEST_USUAL_LOG_K:
        return
    worst = replace(case, fades=replace(case.fades, multipath=replace(path, log_k=_PESSIMISTIC_LOG_K).fading()))
    message = f"The verdict depends on a log_k of {path.log_k:g}, which leaves next to no multipath."
    caveat = Caveat(code="low_log_k_decides", message=message, location="log_k")
    remedy = "Give the base-10 logarithm of K in percent, or omit it to use the map of P.530."
    yield from case.only_if_fails(caveat, worst, f"With {_PESSIMISTIC_LOG_K:g}", remedy)


def _missing_signature(case: Case) -> Iterator[Caveat]:
    """A missing signature, where a pessimistic one would change the verdict, with or without extrapolated diversity."""
    if case.cautious is None:
        return
    assumed = pessimistic_signature(case.request.bandwidth_mhz)
    condition = f"With a pessimistic signature, {assumed.width_mhz:.4g} MHz wide and {assumed.depth_db:.1f} dB deep"
    bases = {condition: case}
    if (diversity := case.fades.diversity) and (clamped := diversity.clamped_to_fitted_range()) != diversity:
        fades = replace(case.fades, diversity=clamped)
        bases[f"{condition}, and no extrapolated diversity gain"] = replace(case, fades=fades)
    for name, base in bases.items():
        if base.cautious is None or not base.first_failure_in(base.cautious):
            continue
        remedy = "Give the receiver's signature."
        if (depth_db := base.required_depth_db) is not None:
            remedy += f" At that width and {assumed.delay_ns:g} ns, it must be at least {depth_db:g} dB deep."
        caveat = Caveat(code="signature_needed", message="Selective fading could fail this hop.", location="signature")
        yield base.blocking_if_fails(caveat, base.cautious, name, remedy)
        return


def _unusual_signature(case: Case) -> Iterator[Caveat]:
    """A signature that seems too good, as with a width in GHz or a dispersive fade margin for its depth."""
    if case.fades.multipath is None:
        return
    assumed = pessimistic_signature(case.request.bandwidth_mhz)
    for field in ("signature", "non_minimum_phase_signature"):
        given = getattr(case.request, field)
        if given is not None and (
            given.signature().area_per_ns2 < _BEST_SIGNATURE_RATIO * assumed.area_per_ns2
            or given.width_mhz < _NARROWEST_SIGNATURE * assumed.width_mhz
            or given.delay_ns > _LONGEST_DELAY_NS
        ):
            message = (
                "The signature is unusually good for this bandwidth. Check that the width is in MHz and the delay "
                "in ns, and that the depth is the notch's, not a dispersive fade margin."
            )
            caveat = Caveat(code="unusual_signature", message=message, location=field)
            worst = case.with_signature(assumed)
            yield case.blocking_if_fails(caveat, worst, "With a pessimistic signature", "Check the data sheet.")


def _cross_polar(case: Case) -> Iterator[Caveat]:
    cross_polar = case.fades.cross_polar
    if cross_polar is None:
        return
    if cross_polar.antenna_xpd_db <= cross_polar.required_xpd_db or cross_polar.unfaded_margin_db <= 0:
        message = (
            f"The receiver needs an XPD of {cross_polar.required_xpd_db:.1f} dB, which the antennas may not give even "
            "without fading. Use a canceller, better antennas or a lower modulation."
        )
        yield Caveat(code="no_cross_polar_margin", message=message, location="cross_polar")
    elif case.performance.own.cross_polar_rain_annual_percent > MAX_PERCENT:
        message = "Rain causes cross-polar outage for over 1 % of the year, beyond the model. It is given as 100 %."
        yield Caveat(code="rain_time_unknown", message=message, location="cross_polar")
    if (reference_ghz := rain_reference_ghz(cross_polar.frequency_ghz)) != cross_polar.frequency_ghz:
        message = (
            f"The model of XPD in rain covers 8 to 35 GHz, so the XPD is scaled from {reference_ghz:g} GHz by P.530 "
            "equation 111."
        )
        yield Caveat(code="cross_polar_rain_scaled", message=message, location="cross_polar")


def _low_c_over_i(case: Case) -> Iterator[Caveat]:
    """A required C/I far below the threshold's C/N, as when it already includes the canceller."""
    cross_polar = case.fades.cross_polar
    c_over_n_db = case.request.threshold_c_over_n_db
    if cross_polar is None or cross_polar.required_c_over_i_db >= c_over_n_db - _C_OVER_I_SLACK_DB:
        return
    message = f"The required C/I is far below the threshold's C/N of {c_over_n_db:.1f} dB."
    caveat = Caveat(code="unusual_c_over_i", message=message, location="cross_polar.required_c_over_i_db")
    fades = replace(case.fades, cross_polar=replace(cross_polar, required_c_over_i_db=c_over_n_db))
    remedy = "Give the C/I without the canceller, for the threshold's modulation."
    yield case.blocking_if_fails(caveat, replace(case, fades=fades), "With a C/I equal to that C/N", remedy)


def _other_causes(case: Case) -> Iterator[Caveat]:
    """Outage that is mostly not due to flat fading or attenuation, and so cannot be cured with power."""
    outage = case.performance.total
    if (
        outage.clear_air_worst_month_percent > 2 * outage.multipath_worst_month_percent
        or outage.total_rain_annual_percent > 2 * outage.rain_annual_percent
    ):
        message = (
            "Selective fading or cross-polar interference causes most of the outage in clear air or in rain. Read the "
            "totals, clear_air_worst_month_percent and total_rain_annual_percent."
        )
        yield Caveat(code="outage_has_other_causes", message=message)


def _extrapolation(case: Case, worst: Fades, model: str, condition: str) -> Iterator[Caveat]:
    caveat = Caveat(
        code="extrapolation_decides",
        message=f"The verdict depends on extrapolating the {model} model beyond its valid range.",
    )
    yield from case.only_if_fails(caveat, replace(case, fades=worst), condition, "Raise the fade margin.")


def _diversity(case: Case) -> Iterator[Caveat]:
    fades = case.fades
    diversity = fades.diversity
    if diversity is None or fades.multipath is None:
        return

    def extrapolated(message: str, worst: Fades) -> Caveat:
        caveat = Caveat(code="diversity_extrapolated", message=message, location="diversity")
        return case.blocking_if_fails(
            caveat, replace(case, fades=worst), "Without the diversity gain", "Raise the fade margin."
        )

    if diversity.antenna_spacing_m > 0 and not diversity.is_in_space_range:
        message = (
            "The space diversity model is valid for 25 to 240 km, 2 to 11 GHz and spacings of 3 to 23 m, and this hop "
            "is outside that range. A wider spacing counts as 23 m."
        )
        yield extrapolated(message, replace(fades, diversity=diversity.clamped_to_fitted_range()))
    if diversity.frequency_spacing_ghz > 0 and not diversity.is_in_frequency_range:
        message = "Frequency diversity is not counted: its model is valid only for 30 to 70 km and 2 to 11 GHz."
        yield Caveat(code="diversity_not_counted", message=message, location="diversity.frequency_spacing_mhz")
    margin_db = case.performance.degraded_margin_db
    if 0 < margin_db < fades.multipath.transition_db:
        message = (
            f"The diversity model is valid for fades of over {fades.multipath.transition_db:.1f} dB, and is used at a "
            f"margin of {margin_db:.1f} dB."
        )
        yield extrapolated(message, replace(fades, diversity=None))
    elif case.varying is not None:
        message = (
            f"The diversity model is valid for fades of over {fades.multipath.transition_db:.1f} dB, and peaks of the "
            "sources may leave less margin."
        )
        caveat = Caveat(code="diversity_extrapolated", message=message, location="diversity")
        worst = replace(case, varying=replace(case.varying, has_shallow_diversity=False))
        remedy = "Raise samples, or else the fade margin."
        yield from case.only_if_fails(caveat, worst, "Without the gain during those peaks", remedy)


def _rain(case: Case) -> Iterator[Caveat]:
    """Where the outage by rain is unknown or extrapolated, or is an upper bound that may be what fails the hop."""
    rain = case.fades.rain
    degraded_db = case.performance.degraded_margin_db
    yield from rain_warnings(case.request.frequency_mhz / 1000, case.section.length_km)
    if degraded_db > 0 and rain.percent_exceeding(degraded_db) is None:
        (unknown,) = rain_range_warnings(rain, degraded_db)
        yield unknown.model_copy(update={"message": f"{unknown.message} The rain outage is given as 100 %."})
    elif case.margin_db > rain.attenuation_db(MIN_PERCENT) and (rain.is_extrapolated or _misses_for_rain(case)):
        yield from rain_range_warnings(rain, case.margin_db)
    if case.request.extrapolate_rain:
        fades = replace(case.fades, rain=replace(rain, has_straight_tail=True))
        yield from _extrapolation(case, fades, "rain", "With the curve extended at its slope at 0.001 %")


def _misses_for_rain(case: Case) -> bool:
    """Whether it misses an allowance of an objective against which the rain outage counts in full."""
    missed = (steps_of(finding.field) for finding in case.verdict["findings"] if not finding.passed)
    return any("unavailability_ratio" in steps or "outage_intensity_per_year" in steps for steps in missed)


def _rain_rate(case: Case) -> Iterator[Caveat]:
    """A stated rain rate that seems to be in inches, or is 0, where the verdict depends on it."""
    rate_mm_h = case.request.rain_rate_mm_h
    if rate_mm_h is None or (rate_mm_h > 0 and not any(NOT_IN_INCHES.caveats(rate_mm_h))):
        return
    worst_mm_h = _MM_PER_INCH * (rate_mm_h or 1)
    rain = rain_on(case.request, case.section, worst_mm_h)
    cross_polar = cross_polar_on(case.request, case.section, worst_mm_h)
    worst = replace(case, fades=replace(case.fades, rain=rain, cross_polar=cross_polar))
    message = f"The verdict depends on a rain rate of {rate_mm_h:g} mm/h, as in a desert."
    caveat = Caveat(code="low_rain_rate_decides", message=message, location="rain_rate_mm_h")
    condition = f"With {worst_mm_h / _MM_PER_INCH:g} in/h, which is {worst_mm_h:.3g} mm/h"
    yield from case.only_if_fails(
        caveat, worst, condition, "Give the rate in mm/h, or omit it to use the map of P.837."
    )


def _objectives(case: Case) -> Iterator[Caveat]:
    """Caveats for a kind of fading whose usual objective is missing."""
    accounting = case.accounting
    if accounting.multipath_is_unavailability and case.fades.multipath is not None:
        message = "No objective of error performance is assessed, so multipath outage counts as unavailability."
        yield Caveat(code="multipath_counted_as_unavailability", message=message, location="objectives")
    yield from rain_not_judged(accounting, case.performance.total, "the hop")


def rain_not_judged(accounting: Accounting, outage: Outage, subject: str) -> Iterator[Caveat]:
    """The rain outage of a hop or a route, where no objective judges it."""
    if accounting.rain_is_errors:
        percent = outage.total_rain_annual_percent
        message = (
            f"Rain takes {subject} down for up to {percent:.2g} % of the year. 5 % of that counts as errors. The rest "
            "is unavailable time, which has no objective: give one for unavailability_ratio."
        )
        caveat = Caveat(code="rain_not_judged", message=message, location="objectives")
        is_harmless = percent <= _USUAL_UNAVAILABILITY_PERCENT or accounting.allows_as_errors(percent)
        yield caveat.advisory() if is_harmless else caveat


def _long_fades(case: Case) -> Iterator[Caveat]:
    """Multipath fades that last long enough to be outages, where they would change the verdict."""
    if "outage_intensity_per_year" not in case.request.objectives:
        return
    caveat = Caveat(
        code="long_fades_decide",
        message="The outage intensity counts only rain.",
        location="objectives.outage_intensity_per_year",
    )
    condition = "With the multipath fades of 10 s or longer (P.530 equation 31)"
    worst = replace(case, counts_long_fades=True)
    yield from case.only_if_fails(caveat, worst, condition, "Raise the fade margin, or add diversity.")
