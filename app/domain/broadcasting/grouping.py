"""Divides a season's hours into groups that share no field, so that each field is predicted once."""

from collections.abc import Iterator, Sequence
from datetime import date

from app.domain.broadcasting.on_air import Slot

# The size of a group is the number of field strengths that it needs.
_TARGET_SIZE = 60_000
"""A group of this size ends with its cluster. Its fixed cost for each hour of the day is small beside so many."""
_LARGE_SIZE = 200_000
"""A group of this size ends within its cluster, with the hour. Two hours share no field either."""
_MAX_SIZE = 400_000
"""A group of this size ends at once, to save memory. The next then predicts some interferers again."""


def groups_of(slots: Sequence[Slot]) -> list[list[int]]:
    """The slots' indices, in groups of one month and of neighbouring channels."""
    by_month: dict[date, list[int]] = {}
    for index, slot in enumerate(slots):
        by_month.setdefault(slot.month, []).append(index)
    return [group for month in sorted(by_month) for group in _groups_of_month(slots, by_month[month])]


def _groups_of_month(slots: Sequence[Slot], indices: list[int]) -> Iterator[list[int]]:
    group: list[int] = []
    size = 0
    for cluster in _clusters(slots, indices):
        hour_before = None
        for index in cluster:
            slot = slots[index]
            if size >= _full_size(hour_before, slot.hour):
                yield group
                group = []
                size = 0
            group.append(index)
            size += slot.size
            hour_before = slot.hour
    yield group


def _full_size(hour_before: int | None, hour: int) -> int:
    """The size at which a group ends before a slot. The first slot of a cluster has no hour before it."""
    if hour_before is None:
        return _TARGET_SIZE
    return _MAX_SIZE if hour == hour_before else _LARGE_SIZE


def _clusters(slots: Sequence[Slot], indices: list[int]) -> Iterator[list[int]]:
    """The clusters: sets of slots that have no frequency in common with another set, each in order of hour."""
    spans = []
    for index in indices:
        slot = slots[index]
        frequencies = [slot.emitter.frequency_khz, *(one.emitter.frequency_khz for one in slot.neighbours)]
        spans.append((min(frequencies), max(frequencies), index))
    cluster: list[int] = []
    top_khz = 0
    for low_khz, high_khz, index in sorted(spans):
        if cluster and low_khz > top_khz:
            yield sorted(cluster, key=lambda one: slots[one].hour)
            cluster = []
        cluster.append(index)
        top_khz = max(top_khz, high_khz)
    yield sorted(cluster, key=lambda one: slots[one].hour)
