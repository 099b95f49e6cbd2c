"""A network plan as a table to pin up, and as CSV."""

import textwrap
from collections.abc import Iterator
from itertools import cycle
from typing import Any

from app.calculations.hf.network_plan.clock import clock_time
from app.calculations.hf.network_plan.reply import CircuitSchedule, FrequencySpan, NetworkPlanReply, PlanPeriod
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import write_csv
from app.reports.core.wording import percent_text, printable
from app.reports.hf.wording import requirement_text, short_month, watts_text

_WIDTH = 79
Block = list[tuple[PlanPeriod, CircuitSchedule]]
"""The months of one circuit at one level of solar activity."""


def blocks_of(reply: NetworkPlanReply) -> list[Block]:
    """The schedules with their periods, circuit by circuit and level by level."""
    blocks: dict[tuple[str, ...], Block] = {}
    for period, schedule in zip(cycle(reply.periods), reply.schedules):
        blocks.setdefault((*schedule.terminals, schedule.solar_level), []).append((period, schedule))
    return list(blocks.values())


def kilohertz(frequency_mhz: float) -> str:
    """A frequency as a radio shows it."""
    return f"{1000 * frequency_mhz:.9g} kHz"


def clock_name(reply: NetworkPlanReply) -> str:
    """The clock that the times are on."""
    return "UTC" if reply.timezone.upper() in ("UTC", "GMT", "UT", "Z") else f"local time, {reply.timezone}"


def verdict_text(reply: NetworkPlanReply) -> str:
    """Whether the target is met, and for which signal."""
    target = f"The target of {reply.target_reliability_percent:g} %"
    signal = ", with signals at the low end of the error range" if reply.plan_for == "low_end" else ""
    if not reply.shortfalls:
        return f"{target} is met in every hour{signal}.{'' if reply.passed else ' A warning blocks the verdict.'}"
    return f"{target} is NOT met in {reply.short_hour_count:,} of {reply.hour_count:,} hours{signal}."


@writes("text")
def network_plan_text(reply: NetworkPlanReply) -> list[bytes]:
    """The channels, and for each circuit the channel by month and hour."""
    lines = _head(reply)
    for block in blocks_of(reply):
        lines += ["", *_grid(reply, block)]
    lines += ["", *_worst_hours(reply)]
    lines += _foot(reply)
    return ["".join(f"{printable(line).rstrip()}\n" for line in lines).encode(errors="replace")]


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, subsequent_indent="  ")


def _head(reply: NetworkPlanReply) -> list[str]:
    lines = ["HF FREQUENCY PLAN", "", *_wrapped(verdict_text(reply)), ""]
    lines += [f"  Channel {number:<3}{kilohertz(one):>12}" for number, one in enumerate(reply.frequencies_mhz, 1)]
    lines += ["", "Find the circuit, the month and the hour. Both stations use that channel."]
    if reply.shortfalls:
        lines.append("* marks an hour below the target, and x one in which no contact is expected.")
    if any(period.clocks_change for period in reply.periods):
        lines.append("~ marks a month in which the clocks change. Its row is for the clock of the 15th.")
    return lines


def _grid(reply: NetworkPlanReply, block: Block) -> list[str]:
    """A row for each month, and a column for each time at which an hour begins."""
    channels = {frequency: number for number, frequency in enumerate(reply.frequencies_mhz, 1)}
    rows = {}
    for period, schedule in block:
        times = [clock_time(hour, period.utc_offset_h) for hour in reply.hours_utc]
        cells = [f"{channels[one]:>2}{_mark(schedule, h)}" for h, one in enumerate(schedule.frequency_mhz)]
        month = short_month(period.month) + ("~" if period.clocks_change else "")
        rows[month] = dict(zip(times, cells, strict=True))
    columns = sorted({time for row in rows.values() for time in row})
    width = max(len(cell) for row in rows.values() for cell in row.values())

    def line(label: str, cells: list[str]) -> str:
        return f"{label:<6}" + "".join(cell.rjust(width) for cell in cells)

    _, first = block[0]
    title = " - ".join(first.terminals) + (f" ({first.name})" if first.name else "")
    lines = [f"{title}, {first.distance_km:,.0f} km, {first.solar_level} ({clock_name(reply)})"]
    lines.append(line("Hour", [f"{time[:2]} " for time in columns]))
    if any(not time.endswith(":00") for time in columns):
        lines.append(line("Min.", [f"{time[3:]} " for time in columns]))
    lines.append("-" * (len(lines[1]) - 1))
    return lines + [line(month, [row.get(time, "") for time in columns]) for month, row in rows.items()]


def _mark(schedule: CircuitSchedule, hour: int) -> str:
    if schedule.meets_target[hour]:
        return " "
    return "*" if schedule.reliability_percent[hour] > 0 else "x"


def _worst_hours(reply: NetworkPlanReply) -> list[str]:
    """A row for each circuit and level of solar activity, and a column for each month."""
    blocks = blocks_of(reply)
    has_one_level = len({period.solar_level for period in reply.periods}) == 1
    table = [("Worst hour of each month, %", [short_month(period.month) for period, _ in blocks[0]])]
    for block in blocks:
        _, first = block[0]
        name = " - ".join(first.terminals)
        if not has_one_level:
            name += f", {first.solar_level}"
        table.append((name, [percent_text(min(schedule.reliability_percent)) for _, schedule in block]))
    width = max(len(name) for name, _ in table)
    return [name.ljust(width) + "".join(cell.rjust(4) for cell in cells) for name, cells in table]


def _edge_advice(reply: NetworkPlanReply) -> list[str]:
    """Where the best that an hour has is the lowest or highest candidate, a frequency beyond it may serve the hour."""
    lowest_mhz = min(reply.candidates_mhz)
    highest_mhz = max(reply.candidates_mhz)
    if lowest_mhz == highest_mhz:
        return []
    lines = []
    for edge_mhz, edge, beyond in ((lowest_mhz, "lowest", "lower"), (highest_mhz, "highest", "higher")):
        hours = [one for one in reply.shortfalls if one.frequency_mhz == edge_mhz]
        # P.533 is for 2 to 30 MHz, so it has no advice beyond them.
        if hours and 2 < edge_mhz < 30:
            lines += _wrapped(f"Short hours on the {edge} candidate: {len(hours):,}. Try a {beyond} frequency.")
    return [*lines, ""] if lines else []


def _foot(reply: NetworkPlanReply) -> list[str]:
    """The advice, the plan's assumptions, and the warnings."""
    lines = ["", *_edge_advice(reply)]
    stations = {one.name: one for one in reply.assumed.stations or ()}
    if reply.power_advice:
        which = "some of the" if reply.power_lacking_db is None else "the"
        lines.append(f"Power needed to meet the target in {which} short hours:")
        for one in reply.power_advice:
            lines.append(
                f"  {one.station}: {watts_text(one.tx_power_w)} "
                f"in place of {watts_text(stations[one.station].tx_power_w)} "
                f"(+{one.power_lacking_db:g} dB; short hours: {one.short_hour_count:,})"
            )
            if one.ground_wave_may_serve:
                lines.append("    A ground wave may make this unnecessary. See the warning below.")
        lines.append("")
    proof = "is proven the smallest" if reply.proven_smallest else "may not be the smallest"
    powers = ", ".join(f"{name} {watts_text(one.tx_power_w)}" for name, one in stations.items())
    lines += _wrapped(f"The set {proof} among {len(reply.candidates_mhz)} candidates.")
    lines += _wrapped(f"Assumed: {requirement_text(reply.assumed)}; {powers}.")
    lines += _wrapped(f"Monthly predictions by {reply.method}. On a disturbed day, try the other channels.")
    for warning in reply.warnings:
        lines += _wrapped(f"Warning ({warning.code}): {warning.message}")
    return lines


def _hours_within(span: FrequencySpan, hours_utc: list[int]) -> list[int]:
    """The indices of the hours that a span covers. A span that ends when it starts lasts all day."""
    start = int(span.start_utc[:2])
    end = int(span.end_utc[:2])
    length = 24 if end == start else (end - start) % 24
    return [index for index, hour in enumerate(hours_utc) if (hour - start) % 24 < length]


@writes("csv")
def network_plan_csv(reply: NetworkPlanReply) -> Iterator[bytes]:
    """A row for each span of a schedule on one frequency."""
    header = ["station", "other_station", "circuit", "solar_level", "month", "start_local", "end_local", "channel"]
    header += ["frequency_mhz", "start_utc", "end_utc", "worst_reliability_percent", "meets_target"]
    rows: list[list[Any]] = [list(header)]
    for schedule in reply.schedules:
        for span in schedule.spans:
            within = _hours_within(span, reply.hours_utc)
            rows.append(
                [
                    *schedule.terminals,
                    schedule.name,
                    schedule.solar_level,
                    schedule.month,
                    span.start_local,
                    span.end_local,
                    reply.frequencies_mhz.index(span.frequency_mhz) + 1,
                    span.frequency_mhz,
                    span.start_utc,
                    span.end_utc,
                    min(schedule.reliability_percent[h] for h in within),
                    all(schedule.meets_target[h] for h in within),
                ]
            )
    return write_csv(rows)
