"""The hop of a route to look at first."""

from collections.abc import Sequence
from dataclasses import replace

from app.calculations.degradation.route.cases import Step
from app.calculations.degradation.route.reply import Cause, RouteWeakest
from app.calculations.degradation.route.tandem import Tandem
from app.domain.availability.degradation import SHARE_PERCENT, Group, Objective, Source
from app.domain.propagation.p530.rain_fading import MIN_PERCENT


def weakest_of(tandems: Sequence[Tandem], blocked: Sequence[Step]) -> RouteWeakest:
    """A path that fails, or else an exceeded allowance, a step that a warning blocks, or the fullest allowance."""
    steps = [step for tandem in tandems for step in tandem.steps]
    unclear = [(one.margin or 0.0, step) for step in steps for one in step.case.path_findings[:2] if not one.passed]
    if unclear:
        return _weakest(min(unclear, key=lambda pair: pair[0])[1], "clearance")
    faint = min(steps, key=lambda step: step.case.low_k_margin_db)
    if (margin_db := faint.case.low_k_margin_db) < 0:
        rise_db = faint.case.performance.threshold_degradation_db
        return _weakest(faint, "interference" if margin_db + rise_db >= 0 else "weak_signal")

    allowances = [
        (
            used > SHARE_PERCENT[group],
            sum(_predicted_percent(step, objective, group) for step in tandem.steps) / SHARE_PERCENT[group],
            used,
            (tandem, objective, group),
        )
        for tandem in tandems
        for objective, groups in tandem.verdict["used_percent"].items()
        for group, used in groups.items()
    ]
    is_exceeded, fullness, _, (tandem, objective, group) = max(allowances, key=lambda allowance: allowance[:3])
    if blocked and not is_exceeded:
        return _weakest(max(blocked, key=lambda step: _predicted_percent(step, objective, group)), "warning")
    step = max(tandem.steps, key=lambda step: _predicted_percent(step, objective, group))
    used = _used_percent(step.sources, objective, group)
    is_by_bound = fullness <= 1 if is_exceeded else _predicted_percent(step, objective, group) < used / 2
    return _weakest(step, "rain_bound" if is_by_bound else _cause(step, objective, group), objective, used)


def _used_percent(sources: Sequence[Source], objective: Objective, group: Group) -> float:
    return sum(source.used_percent.get(objective, 0.0) for source in sources if source.group == group)


def _has_rain_bound(step: Step) -> bool:
    """Whether rain outage is too rare for its model, so that the hop has the same bound whatever its margin."""
    return (
        not step.case.request.extrapolate_rain
        and 0 < step.case.performance.own.total_rain_annual_percent <= MIN_PERCENT
    )


def _predicted_percent(step: Step, objective: Objective, group: Group) -> float:
    """A hop's part of an allowance, without that bound."""
    own, *others = step.sources
    if _has_rain_bound(step):
        outage = replace(step.case.performance.own, total_rain_annual_percent=0.0, rain_outage_intensity_per_year=0.0)
        own = replace(own, used_percent=step.case.accounting.used_percent(outage))
    return _used_percent([own, *others], objective, group)


def _cause(step: Step, objective: Objective, group: Group) -> Cause:
    """What takes the most of a hop's part of an allowance."""
    own = step.case.performance.own
    percent = _predicted_percent(step, objective, group)
    interference_percent = _used_percent(step.sources[1:], objective, group)
    if interference_percent > percent / 2:
        return "interference"
    in_rain = replace(own, clear_air_worst_month_percent=0.0, clear_air_annual_percent=0.0)
    rain_percent = step.case.accounting.used_percent(in_rain).get(objective, 0.0)
    clear_air_percent = _used_percent(step.sources[:1], objective, group) - rain_percent
    if clear_air_percent < (percent - interference_percent) / 2:
        return "cross_polar" if own.cross_polar_rain_annual_percent > own.rain_annual_percent else "rain"
    in_clear_air: dict[Cause, float] = {
        "flat_fading": own.multipath_worst_month_percent,
        "selective_fading": own.selective_worst_month_percent,
        "cross_polar": own.cross_polar_worst_month_percent,
    }
    return max(in_clear_air, key=in_clear_air.__getitem__)


def _weakest(step: Step, cause: Cause, objective: Objective | None = None, used: float | None = None) -> RouteWeakest:
    leg = step.leg
    return RouteWeakest(hop=leg.hop.label, direction=leg.direction, cause=cause, objective=objective, used_percent=used)
