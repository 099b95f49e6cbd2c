"""From a log of events to the interruptions that count (M.828-2 Annex 1, §§ 2.2.4, 2.5 and 2.6)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from app.domain.arrays import Bools, Ints
from app.domain.availability.interruptions import longest_of_simultaneous, ten_second_rule, threshold
from app.domain.availability.intervals import Intervals, joined

Component: TypeAlias = Literal[
    "satellite", "forward_path", "return_path", "land_earth_station", "mobile_earth_station", "auxiliary"
]
Cause: TypeAlias = Literal[
    "equipment",
    "maintenance",
    "propagation",
    "interference",
    "foliage_shadowing",
    "sun_interference",
    "severe_weather",
    "natural_disaster",
    "blockage",
]
COMPONENTS: tuple[Component, ...] = get_args(Component)
CAUSES: tuple[Cause, ...] = get_args(Cause)

_EARTH_STATIONS: tuple[Component, ...] = ("land_earth_station", "mobile_earth_station")
EXCLUSIONS: dict[Cause, tuple[tuple[Component, ...], str]] = {
    "blockage": (COMPONENTS, "Blockage is left out (§ 2.5.3)."),
    "natural_disaster": (_EARTH_STATIONS, "A natural disaster at an earth station is left out (§ 2.5)."),
    "severe_weather": (_EARTH_STATIONS, "Severe weather at an earth station is left out (§§ 2.5 and 2.5.2)."),
    "sun_interference": (("mobile_earth_station",), "Sun interference at the mobile station is left out (§ 2.5.1)."),
}
_EXCLUDED = np.array([[part in EXCLUSIONS.get(cause, ((), ""))[0] for part in COMPONENTS] for cause in CAUSES])


@dataclass(frozen=True)
class Events:
    """A log. Components and causes are indices into COMPONENTS and CAUSES."""

    times: Intervals
    component: Ints
    cause: Ints
    call_processing_only: Bools


@dataclass(frozen=True)
class Outages:
    """Each component's interruptions within the period, in order of time."""

    times: Intervals
    component: Ints
    cause: Ints
    """That of the event which fills most of the interruption."""
    counted: Bools
    """False where a longer interruption is simultaneous."""


def excluded(events: Events) -> Bools:
    """Which events § 2.5 leaves out."""
    left_out: Bools = _EXCLUDED[events.cause, events.component]
    return left_out


def outages(events: Events, start: int, end: int, inclusive: bool) -> Outages:
    """Apply the exclusions, the ten-second rule for each component, the period, and the rule of the longest."""
    kept = ~excluded(events) & ~_brief_call_processing(events, inclusive)
    times, components, causes = [], [], []
    for component in range(len(COMPONENTS)):
        own = kept & (events.component == component)
        spells = ten_second_rule(events.times[own], inclusive).clipped(start, end)
        edges = np.stack([spells.start, spells.end], axis=1).ravel()
        times.append(spells)
        components.append(np.full(len(spells), component))
        if spells:
            filled = [
                events.times[own & (events.cause == cause)].merged().time_between(edges)[::2]
                for cause in range(len(CAUSES))
            ]
            causes.append(np.argmax(filled, axis=0))
    everything = joined(*times)
    order = np.argsort(everything.start, kind="stable")
    cause_of = np.concatenate([np.zeros(0, dtype=int), *causes])
    everything = everything[order]
    return Outages(everything, np.concatenate(components)[order], cause_of[order], longest_of_simultaneous(everything))


def _brief_call_processing(events: Events, inclusive: bool) -> Bools:
    """Losses of call processing in a run of a minute or less, which are no interruption (§ 2.2.4)."""
    losses = events.call_processing_only & ~excluded(events)
    runs = events.times[losses].merged()
    if not runs:
        return losses
    run = np.searchsorted(runs.start, events.times.start, side="right") - 1
    brief: Bools = losses & (runs.length[run] <= threshold(60, inclusive))
    return brief
