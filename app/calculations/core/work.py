"""Counts the work that requests ask for, and refuses too much before any is done."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from pydantic import BeforeValidator

from app.domain.errors import LimitError
from app.settings import ENV_PREFIX, settings

Resource: TypeAlias = Literal[
    "items",
    "log_events",
    "samples",
    "hf_predictions",
    "path_points",
    "links",
    "pairs",
    "terrain_pairs",
    "listed_cases",
    "schedule_pairs",
    "area_cells",
    "simulated_paths",
]
"""Each has a setting named `max_<resource>`."""

Work: TypeAlias = Mapping[Resource, int]
"""How much of each resource a request asks for."""

_SECONDS_EACH: Mapping[Resource, float] = {
    "hf_predictions": 1e-6,
    "path_points": 5e-7,
    "log_events": 5e-6,
    "samples": 3e-7,
    "links": 1e-5,
    "pairs": 1e-6,
    "terrain_pairs": 5e-5,
    "listed_cases": 2e-5,
    "schedule_pairs": 5e-5,
    "area_cells": 2e-6,
    "simulated_paths": 5e-8,
}

POINTS_PER_LONE_PATH = 500
"""What a path counts for besides its profile, if it is solved by itself and not in an array with others."""


def seconds_of(work: Work) -> float:
    """Roughly how long some work takes on one core. It decides how work is split, and never whether it is done."""
    return sum(amount * _SECONDS_EACH.get(resource, 0) for resource, amount in work.items())


def admit(works: Iterable[Work]) -> None:
    """Refuse work whose total is beyond a limit."""
    for resource, amount in total(works).items():
        settings().allow(resource, amount, is_total=True)


def _few_enough(resource: Resource, value: object) -> object:
    if isinstance(value, list):
        settings().allow(resource, len(value))
    return value


LOG_EVENTS = BeforeValidator(lambda events: _few_enough("log_events", events))
"""Refuses a log that is too long before its events are validated, which is most of its work."""
LINKS = BeforeValidator(lambda links: _few_enough("links", links))
"""Refuses a register that is too long before its rows are validated."""
SAMPLES = BeforeValidator(lambda values: _few_enough("samples", values))
"""Refuses a column of measurements that is too long before its values are validated."""


def admit_profile(points: int) -> None:
    """Refuse a single profile that is too long. The points of all profiles add up as `path_points`."""
    if points > settings().max_profile_points:
        message = f"The profile has {points:,} points; the limit is {settings().max_profile_points:,}."
        raise LimitError(f"{message} Use a wider step, or raise {ENV_PREFIX}MAX_PROFILE_POINTS.", "profile")


def total(works: Iterable[Work]) -> Work:
    """The sum of some work."""
    amounts: Counter[Resource] = Counter()
    for work in works:
        if work:
            amounts.update(work)
    return amounts


def radial_work(path: Work) -> Work:
    """The work of a radial, from that of its path. At worst, each point is compared with all the points before it."""
    points = path.get("path_points", 0)
    return {"path_points": max(10 * points + points**2 // 25, 1000)}
