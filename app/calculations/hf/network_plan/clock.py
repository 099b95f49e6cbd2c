"""The times of a network plan on the operator's clock."""

import calendar
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from app.calculations.hf.network_plan.reply import FrequencySpan
from app.formats.tables.options import zone_named


def offsets_h(timezone: str, year: int | None, month: int) -> list[float]:
    """How far a zone is ahead of UTC at noon of each day of a month. Without a year, it is the present one."""
    if year is None:
        year = datetime.now(UTC).year
    zone = zone_named(timezone)
    days = range(1, calendar.monthrange(year, month)[1] + 1)
    noons = (datetime(year, month, day, 12, tzinfo=zone) for day in days)
    return [(noon.replace(tzinfo=UTC) - noon) / timedelta(hours=1) for noon in noons]


def clock_time(hour_utc: int, offset_h: float = 0) -> str:
    """Such as `05:45`."""
    hour, minute = divmod(round(60 * (hour_utc + offset_h)) % (24 * 60), 60)
    return f"{hour:02}:{minute:02}"


def spans_of(hours_utc: Sequence[int], frequencies_mhz: Sequence[float], offset_h: float) -> list[FrequencySpan]:
    """A schedule by hour as spans on one frequency, in order of their local start."""
    by_hour = dict(zip(hours_utc, frequencies_mhz, strict=True))
    starts = [hour for hour, frequency in by_hour.items() if by_hour.get((hour - 1) % 24) != frequency]
    spans = []
    for start in starts if starts else [0]:
        end = next((hour for hour in range(start, start + 24) if by_hour.get(hour % 24) != by_hour[start]), start)
        spans.append(
            FrequencySpan(
                frequency_mhz=by_hour[start],
                start_utc=clock_time(start),
                end_utc=clock_time(end),
                start_local=clock_time(start, offset_h),
                end_local=clock_time(end, offset_h),
            )
        )
    return sorted(spans, key=lambda span: span.start_local)
