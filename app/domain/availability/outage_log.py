"""From a log of events to the interruptions that count (M.828-2 Annex 1, §§ 2.2.4, 2.5 and 2.6)."""

from dataclasses import dataclass
from typing import Final, Literal, TypeAlias, get_args

import numpy as np

from app.domain.arrays import Bools, Ints
from app.domain.availability.interruptions import longest_of_simultaneous, ten_second_rule, threshold
from app.domain.availability.intervals import Intervals, joined

Component: TypeAlias = Literal[
    "satellite", "forward_path", "return_path", "land_earth_station", "mobile_earth_station", "auxiliary", "unknown"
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
    "unknown",
]
UNKNOWN: Final = "unknown"
COMPONENTS: tuple[Component, ...] = get_args(Component)
CAUSES: tuple[Cause, ...] = get_args(Cause)


@dataclass(frozen=True)
class ExclusionRule:
    """The components at which § 2.5 leaves a cause out, and the sentence that says so."""

    components: tuple[Component, ...]
    reason: str


_EARTH_STATIONS: tuple[Component, ...] = ("land_earth_station", "mobile_earth_station")
EXCLUSIONS: dict[Cause, ExclusionRule] = {
    "blockage": ExclusionRule(COMPONENTS, "Blockage is left out (§ 2.5.3)."),
    "natural_disaster": ExclusionRule(_EARTH_STATIONS, "A natural disaster at an earth station is left out (§ 2.5)."),
    "severe_weather": ExclusionRule(
        _EARTH_STATIONS, "Severe weather at an earth station is left out (§§ 2.5 and 2.5.2)."
    ),
    "sun_interference": ExclusionRule(
        ("mobile_earth_station",), "Sun interference at the mobile station is left out (§ 2.5.1)."
    ),
}
_EXCLUDED = np.array(
    [[cause in EXCLUSIONS and part in EXCLUSIONS[cause].components for part in COMPONENTS] for cause in CAUSES]
)
"""Whether an event is left out, by the index of its cause and then that of its component."""


@dataclass(frozen=True)
class Events:
    """A log. Components and causes are indices into COMPONENTS and CAUSES."""

    times: Intervals
    component: Ints
    cause: Ints
    call_processing_only: Bools

    def __getitem__(self, chosen: Bools) -> "Events":
        return Events(self.times[chosen], self.component[chosen], self.cause[chosen], self.call_processing_only[chosen])


@dataclass(frozen=True)
class Outages:
    """Each component's interruptions within the period, in order of time."""

    times: Intervals
    component: Ints
    cause: Ints
    """The cause that fills most of the interruption."""
    counted: Bools
    """False where a longer interruption is simultaneous."""


def excluded(events: Events) -> Bools:
    """Which events § 2.5 leaves out."""
    left_out: Bools = _EXCLUDED[events.cause, events.component]
    return left_out


def outages(events: Events, start: int, end: int, inclusive: bool) -> Outages:
    """Apply the exclusions, the ten-second rule for each component, the period, and the rule of the longest.

    What is unknown must not help. An event of an unknown component could join any that it touches, and one of an
    unknown cause could displace two others under § 2.6. Around either, all the time in which the channel was down
    counts, and what § 2.6 gives to no known component goes to the unknown one.
    """
    kept = ~excluded(events) & ~_brief_call_processing(events, inclusive)
    has_component = events.component != COMPONENTS.index(UNKNOWN)
    has_cause = events.cause != CAUSES.index(UNKNOWN)
    unknown = kept & ~(has_component & has_cause)
    found = _by_component(events, kept & has_component, start, end, inclusive)
    # Each interruption of a component lies within one of the whole channel, so those can be treated one by one.
    whole = ten_second_rule(events.times[kept], inclusive)
    if not whole or not unknown.any():
        return found
    uncertain = whole[_time_in(whole, events.times[unknown]) > 0]
    # This is the uncertain time, less what already counts for a known component.
    rest = joined(uncertain.complement(start, end), found.times[found.counted]).complement(start, end)
    times = joined(found.times, rest)
    order = np.argsort(times.start, kind="stable")
    return Outages(
        times=times[order],
        component=np.append(found.component, np.full(len(rest), COMPONENTS.index(UNKNOWN)))[order],
        cause=np.append(found.cause, _main_causes(rest, events, unknown))[order],
        counted=np.append(found.counted, np.ones(len(rest), dtype=bool))[order],
    )


def _by_component(events: Events, chosen: Bools, start: int, end: int, inclusive: bool) -> Outages:
    """The interruptions that the chosen events make at each component, and which of them count."""
    times = []
    components = []
    causes = []
    for component in range(len(COMPONENTS)):
        own = chosen & (events.component == component)
        episodes = ten_second_rule(events.times[own], inclusive).clipped(start, end)
        times.append(episodes)
        components.append(np.full(len(episodes), component))
        causes.append(_main_causes(episodes, events, own))
    everything = joined(*times)
    order = np.argsort(everything.start, kind="stable")
    everything = everything[order]
    return Outages(
        times=everything,
        component=np.concatenate(components)[order],
        cause=np.concatenate(causes)[order],
        counted=longest_of_simultaneous(everything),
    )


def _time_in(episodes: Intervals, times: Intervals) -> Ints:
    """How much of each of some disjoint episodes, in order of time, other intervals cover."""
    return times.merged().time_within(episodes)


def _main_causes(episodes: Intervals, events: Events, chosen: Bools) -> Ints:
    """For each episode, the cause of the chosen events that fills most of it; unknown if none reaches into it."""
    if not episodes:
        return np.zeros(0, dtype=int)
    filled = np.array([_time_in(episodes, events.times[chosen & (events.cause == i)]) for i in range(len(CAUSES))])
    return np.where(filled.any(axis=0), filled.argmax(axis=0), CAUSES.index(UNKNOWN))


def _brief_call_processing(events: Events, inclusive: bool) -> Bools:
    """Losses of call processing in a run of a minute or less, which are not interruptions (§ 2.2.4)."""
    losses = events.call_processing_only & ~excluded(events)
    runs = events.times[losses].merged()
    if not runs:
        return losses
    run = np.searchsorted(runs.start, events.times.start, side="right") - 1
    brief: Bools = losses & (runs.length[run] <= threshold(60, inclusive))
    return brief
