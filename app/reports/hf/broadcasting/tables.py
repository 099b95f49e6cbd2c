"""A broadcasting season as CSV: its requirements, their hours, the collisions and the ranked channels."""

from collections.abc import Iterable, Iterator
from typing import Any

from app.calculations.hf.broadcasting.reply import (
    ScheduleChannel,
    ScheduleCollision,
    ScheduleHour,
    ScheduleReply,
    ScheduleRequirement,
    ScheduleRow,
    WorstFigures,
)
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import write_csv
from app.reports.hf.broadcasting.figures import collisions_by_entry
from app.reports.hf.broadcasting.wording import number_text

_ROW = list(ScheduleRow.model_fields)
_WORST = list(WorstFigures.model_fields)
_REQUIREMENT = [name for name in ScheduleRequirement.model_fields if name not in (*_WORST, "hours", "notes")]
# An hour's lists, of its neighbours and its test points, fit in no cell.
_HOUR_LISTS = (
    "interferers",
    "points",
    "field_strength_dbuv_m",
    "snr_db",
    "above_muf",
    "basic_reliability_percent",
    "overall_reliability_percent",
)
_HOUR = [name for name in ScheduleHour.model_fields if name.removeprefix("supported_") not in _HOUR_LISTS]
_COLLISION = [name for name in ScheduleCollision.model_fields if name not in ("date", "wanted", "interferer")]


def _cells(holder: object, names: Iterable[str]) -> list[Any]:
    return [_cell(name, getattr(holder, name)) for name in names]


def _cell(name: str, value: Any) -> Any:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    if name == "zones" and value is not None:
        # A spreadsheet would take 27,28 for a decimal number and 6-8 for a date.
        return f"CIRAF {value}"
    return value


@writes("csv")
def requirements_csv(reply: ScheduleReply) -> Iterator[bytes]:
    """A row for each wanted requirement and date, with the figures of its worst hour."""
    collisions = collisions_by_entry(reply)
    rows = [[*_REQUIREMENT, *_WORST, "collides_with", "notes"]]
    for one in reply.requirements:
        others = "; ".join(number_text(found.interferer) for found in collisions.get((one.line, one.date), ()))
        rows.append([*_cells(one, (*_REQUIREMENT, *_WORST)), others, " ".join(one.notes)])
    return write_csv(rows)


@writes("hours")
def hours_csv(reply: ScheduleReply) -> Iterator[bytes]:
    """A row for each hour of each requirement, with its worst neighbour."""
    own = [*_ROW, "date", "status"]
    neighbour = ("number", "offset_khz", "judged", "sir_db", "reliability_loss_percent")
    rows: list[list[Any]] = [[*own, *_HOUR, "interferer_count", *(f"worst_interferer_{name}" for name in neighbour)]]
    for one in reply.requirements:
        for hour in one.hours:
            worst = _cells(hour.interferers[0], neighbour) if hour.interferers else [None] * len(neighbour)
            rows.append([*_cells(one, own), *_cells(hour, _HOUR), len(hour.interferers), *worst])
    return write_csv(rows)


@writes("collisions")
def collisions_csv(reply: ScheduleReply) -> Iterator[bytes]:
    """A row for each collision, worst first. After a comparison they are new or kept, and those gone follow."""
    sides = [f"{side}_{name}" for side in ("wanted", "interferer") for name in _ROW]
    header = ["date", *sides, *_COLLISION]
    if reply.changes is None:
        return write_csv([header, *map(_collision_cells, reply.collisions)])
    new = set(map(_identity, reply.changes.new))
    rows = [["new" if _identity(one) in new else "kept", *_collision_cells(one)] for one in reply.collisions]
    rows += [["gone", *_collision_cells(one)] for one in reply.changes.gone]
    return write_csv([["change", *header], *rows])


def _identity(collision: ScheduleCollision) -> tuple[Any, ...]:
    return collision.date, collision.wanted.line, collision.interferer.line


def _collision_cells(one: ScheduleCollision) -> list[Any]:
    return [one.date, *_cells(one.wanted, _ROW), *_cells(one.interferer, _ROW), *_cells(one, _COLLISION)]


@writes("channels")
def ranked_channels_csv(reply: ScheduleReply) -> Iterator[bytes]:
    """A row for each channel of `rank_channels`, best first."""
    last = [*_WORST, "numbers_on_other_days", "is_allocated"]  # Released columns keep their places.
    names = [*(name for name in ScheduleChannel.model_fields if name not in last), *last]
    rows = ([rank, *_cells(one, names)] for rank, one in enumerate(reply.channels or (), start=1))
    return write_csv([["rank", *names], *rows])
