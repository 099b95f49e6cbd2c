"""Checks a season's wanted requirements against the request's objectives."""

from collections.abc import Iterator

from app.calculations.core.findings import judge
from app.calculations.core.models import Finding
from app.calculations.hf.broadcasting.caveats import name_of
from app.calculations.hf.broadcasting.reply import ScheduleReply
from app.calculations.hf.broadcasting.request import ScheduleObjectives


def findings_of(reply: ScheduleReply, objectives: ScheduleObjectives) -> Iterator[Finding]:
    """A finding for each objective."""
    least = {
        "worst_service_reliability_percent": objectives.min_service_reliability_percent,
        "worst_area_reliability_percent": objectives.min_area_reliability_percent,
        "worst_mean_reliability_percent": objectives.min_mean_reliability_percent,
        "worst_drm_coverage_percent": objectives.min_drm_coverage_percent,
    }
    for name, limit in least.items():
        if limit is not None:
            yield _at_least(reply, name if reply.assumed.allow_above_muf else f"supported_{name}", limit)
    if objectives.max_collisions is not None:
        yield _at_most(reply, "collision_count", reply.collision_count, objectives.max_collisions)
    if objectives.max_new_collisions is not None:
        assert reply.changes is not None
        yield _at_most(reply, "changes.new_count", reply.changes.new_count, objectives.max_new_collisions)


def _at_least(reply: ScheduleReply, field: str, limit: float) -> Finding:
    """The finding on the entry that has the least of a figure."""
    entries = reply.requirements
    values = {index: getattr(one, field) for index, one in enumerate(entries) if getattr(one, field) is not None}
    if not values:
        note = "No wanted requirement has this figure."
        return Finding(field=field, bound="min", limit=limit, value=None, margin=None, passed=False, note=note)
    worst_index = min(values, key=lambda index: values[index])
    worst = entries[worst_index]
    note = f"The worst is {name_of(worst.number, worst.line)} on {worst.date}."
    judged_lines = {entries[index].line for index in values}
    missing_lines = {entries[index].line for index, value in values.items() if value < limit}
    if missing_lines:
        note = f"Missed by {len(missing_lines)} of {len(judged_lines)} requirements. {note}"
    finding = judge(field, values[worst_index], "min", limit)
    return finding.model_copy(update={"worst": f"requirements[{worst_index}].{field}", "note": note})


def _at_most(reply: ScheduleReply, field: str, count: int, limit: int) -> Finding:
    if not reply.assessed_count:
        note = "No wanted requirement was assessed."
        return Finding(field=field, bound="max", limit=limit, value=None, margin=None, passed=False, note=note)
    return judge(field, count, "max", limit)
