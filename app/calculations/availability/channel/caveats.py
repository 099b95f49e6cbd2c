"""The citations and caveats of a component or a channel, gathered from its parts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import get_args

from app.calculations.availability.channel.assessed import Assessed
from app.calculations.availability.channel.sun_outages import SUN_METHODS
from app.calculations.availability.common import Objective
from app.calculations.availability.satellite_path.caveats import (
    heaviest_first,
    omitted_percents,
    without_harmless_bounds,
)
from app.calculations.availability.worst_case import SharedRain
from app.calculations.core.citations import each_method_once
from app.calculations.core.models import Caveat, Method, once_each


def supporting_methods(parts: Sequence[Assessed]) -> list[Method]:
    """The methods of every path, and those that join them."""
    paths = [path for part in parts for path in part.paths]
    methods = [method for path in paths for method in (path.prediction.method, *path.prediction.supporting_methods)]
    methods += [method for part in parts for method in part.methods]
    if any(path.sun_outages for path in paths):
        methods += SUN_METHODS
    return each_method_once(methods)


def warnings_of(parts: Sequence[Assessed], objective: Objective) -> list[Caveat]:
    """The caveats of components in series, led by the omitted effects that take most time."""
    warnings = once_each(one for part in parts for one in part.warnings)
    predictions = [path.prediction for part in parts for path in part.paths]
    worst_percent = 100 - sum(100 - part.worst_case_percent for part in parts)
    percents: dict[str, float] = defaultdict(float)
    for part in parts:
        for code, percent in _omitted_percents(part).items():
            percents[code] += percent
    return heaviest_first(without_harmless_bounds(warnings, objective, worst_percent, predictions), percents)


def _omitted_percents(part: Assessed) -> dict[str, float]:
    """A rough division of the time that a component's worst case adds, which serves only to rank the caveats."""
    sun_percent = part.worst_case_sun_percent - part.causes.get("sun_outages", 0)
    fades_percent = part.percent - part.worst_case_percent - sun_percent
    percents: dict[str, float] = defaultdict(float)
    for path in part.paths:
        for code, percent in omitted_percents(path.prediction).items():
            percents[code] = min(percents[code] + percent, fades_percent)
    rest_percent = fades_percent - sum(percents.values())
    percents |= dict.fromkeys(get_args(SharedRain), rest_percent)
    percents |= dict.fromkeys(("sun_not_included", "quiet_sun_assumed"), sun_percent)
    return {code: max(percents[code], 0.0) for code in part.left_out}
