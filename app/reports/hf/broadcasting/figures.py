"""The figures that every report of a broadcasting season shows.

A reply has an entry for each date. A reader wants one line for each requirement, and one for each pair that collides.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeAlias

from pydantic import BaseModel

from app.calculations.core.models import Caveat, Finding
from app.calculations.core.verdict import WARNINGS
from app.calculations.hf.broadcasting.reply import ScheduleCollision, ScheduleHour, ScheduleReply, ScheduleRequirement
from app.domain.broadcasting.requirements import BANDS_KHZ

Band: TypeAlias = int | None
"""A band of Article 12 by its name in MHz. None stands for the frequencies outside them."""


def credited_name(reply: ScheduleReply, name: str) -> str:
    """The field that the verdict reads: the `supported_` variant, unless `allow_above_muf` is set."""
    return name if reply.assumed.allow_above_muf else f"supported_{name}"


def credited(reply: ScheduleReply, holder: BaseModel, name: str) -> Any:
    """A figure as the verdict takes it."""
    return getattr(holder, credited_name(reply, name))


@dataclass(frozen=True)
class Pair:
    """The collisions of one wanted requirement with one interferer."""

    worst: ScheduleCollision
    date_count: int


def pairs_of(collisions: Iterable[ScheduleCollision]) -> list[Pair]:
    """The pairs of some collisions that are listed worst first, in the same order."""
    found: dict[tuple[int, int], list[ScheduleCollision]] = {}
    for one in collisions:
        found.setdefault((one.wanted.line, one.interferer.line), []).append(one)
    return [Pair(dated[0], len(dated)) for dated in found.values()]


@dataclass(frozen=True)
class Figure:
    """The least value of a reliability in any hour, and whether it is below its objective."""

    percent: float | None
    is_missed: bool


@dataclass(frozen=True)
class Summary:
    """A wanted requirement on all its dates."""

    entries: list[ScheduleRequirement]
    worst: ScheduleRequirement
    """The entry of the date with the worst hour, or the first one if it has no reliability."""
    hour: ScheduleHour | None
    """The hour with the least mean overall reliability."""
    mean: Figure
    service: Figure
    area: Figure
    pairs: list[Pair]
    is_band_only: bool
    """Whether its row names only a band. Its frequency is then the middle of that, and it has no neighbours."""

    @property
    def notes(self) -> list[str]:
        """The notes of all its dates, each once."""
        return list(dict.fromkeys(note for entry in self.entries for note in entry.notes))


def summaries_of(reply: ScheduleReply) -> list[Summary]:
    """The wanted requirements, with the least mean reliability first, and then those that have none."""
    entries: dict[int, list[ScheduleRequirement]] = {}
    for entry in reply.requirements:
        entries.setdefault(entry.line, []).append(entry)
    pairs: dict[int, list[Pair]] = {line: [] for line in entries}
    for pair in pairs_of(reply.collisions):
        pairs[pair.worst.wanted.line].append(pair)
    summaries = [_summary(reply, entries[line], pairs[line]) for line in entries]
    return sorted(summaries, key=_worst_first)


def _worst_first(summary: Summary) -> tuple[float, bool]:
    percent = math.inf if summary.mean.percent is None else summary.mean.percent
    return percent, summary.worst.status == "off_air"


def _summary(reply: ScheduleReply, entries: list[ScheduleRequirement], pairs: list[Pair]) -> Summary:
    worst = entries[0]
    hour = None
    if worst.status == "assessed":
        worst = min(entries, key=lambda entry: credited(reply, entry, "worst_mean_reliability_percent"))
        hour = min(worst.hours, key=lambda one: credited(reply, one, "mean_overall_reliability_percent"))
    return Summary(
        entries=entries,
        worst=worst,
        hour=hour,
        mean=_least(reply, entries, "worst_mean_reliability_percent"),
        service=_least(reply, entries, "worst_service_reliability_percent"),
        area=_least(reply, entries, "worst_area_reliability_percent"),
        pairs=pairs,
        is_band_only=any(gap.kind == "no_frequency" and worst.line in gap.lines for gap in reply.gaps),
    )


def _least(reply: ScheduleReply, entries: list[ScheduleRequirement], name: str) -> Figure:
    field = credited_name(reply, name)
    known = [getattr(entry, field) for entry in entries if getattr(entry, field) is not None]
    if not known:
        return Figure(None, is_missed=False)
    percent = min(known)
    limits = [float(one.limit) for one in reply.findings if one.field == field]
    return Figure(percent, is_missed=any(percent < limit for limit in limits))


def by_band(requirements: Iterable[ScheduleRequirement]) -> dict[Band, list[ScheduleRequirement]]:
    """The requirements of each band that has any, from the lowest band up."""
    found: dict[Band, list[ScheduleRequirement]] = {band: [] for band in (*BANDS_KHZ, None)}
    for one in requirements:
        found[one.band_mhz].append(one)
    return {band: members for band, members in found.items() if members}


def collisions_by_entry(reply: ScheduleReply) -> dict[tuple[int, date | None], list[ScheduleCollision]]:
    """The collisions by the wanted requirement's line and the date, worst first."""
    found: dict[tuple[int, date | None], list[ScheduleCollision]] = {}
    for one in reply.collisions:
        found.setdefault((one.wanted.line, one.date), []).append(one)
    return found


def objectives(reply: ScheduleReply) -> list[Finding]:
    """The findings, without those that only repeat a warning."""
    return [one for one in reply.findings if one.field != WARNINGS]


def other_warnings(reply: ScheduleReply) -> list[Caveat]:
    """The warnings, without those that only repeat a gap."""
    of_gaps = {gap.kind for gap in reply.gaps}
    return [one for one in reply.warnings if one.code not in of_gaps or not one.blocking]
