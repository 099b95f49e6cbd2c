"""A network plan as a table to pin up."""

import textwrap
from collections.abc import Callable, Sequence
from itertools import cycle

from app.calculations.hf.network_plan.clock import clock_time
from app.calculations.hf.network_plan.reply import CircuitSchedule, NetworkPlanReply, PlanPeriod, PowerAdvice
from app.reports.core.catalogue import writes
from app.reports.core.wording import percent_text, printable, provenance_lines
from app.reports.hf.network_plan.hours import Hour, Status, hours_of
from app.reports.hf.network_plan.wording import clock_name, kilohertz, scan_text, verdict_text
from app.reports.hf.wording import requirement_text, short_month, watts_text

_WIDTH = 79
_MAX_VIOLATIONS = 20
_MARKS: dict[Status, str] = {"ok": " ", "below target": "*", "no contact": "x", "not scheduled": " ", "conflict": "!"}
Block = list[tuple[PlanPeriod, CircuitSchedule]]
"""The months of one circuit at one level of solar activity."""


def blocks_of(reply: NetworkPlanReply) -> list[Block]:
    """The schedules with their periods, circuit by circuit and level by level."""
    blocks: dict[tuple[str, ...], Block] = {}
    for period, schedule in zip(cycle(reply.periods), reply.schedules):
        blocks.setdefault((*schedule.terminals, schedule.solar_level), []).append((period, schedule))
    return list(blocks.values())


@writes("text")
def network_plan_text(reply: NetworkPlanReply) -> list[bytes]:
    """The channels, and for each circuit the channel by month and hour."""
    lines = _head(reply)
    for block in blocks_of(reply):
        lines += ["", *_grid(reply, block)]
    lines += ["", *_by_month(reply, "Worst hour of each month, %", lambda one: one.reliability_percent)]
    lines += ["", *_by_month(reply, "Least mode availability, %", _sky_wave_availability)]
    lines += [*_foot(reply), *provenance_lines(reply.provenance)]
    return ["".join(f"{printable(line).rstrip()}\n" for line in lines).encode(errors="replace")]


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, subsequent_indent="  ")


def _head(reply: NetworkPlanReply) -> list[str]:
    lines = [
        "HF FREQUENCY PLAN" + (": EXISTING SCHEDULE" if reply.existing_schedule else ""),
        "",
        *_wrapped(verdict_text(reply)),
        "",
    ]
    lines += [f"  Channel {number:<3}{kilohertz(one):>12}" for number, one in enumerate(reply.frequencies_mhz, 1)]
    lines += ["", "Find the circuit, the month and the hour. Both stations use that channel."]
    if reply.shortfalls:
        lines.append("* marks an hour below the target, and x one in which no contact is expected.")
    if any(one.cause == "not_scheduled" for one in reply.shortfalls):
        lines.append("- marks an hour that the schedule leaves out.")
    if reply.violations:
        lines.append("! marks an hour that meets the target but breaks a constraint listed below.")
    if any("ground" in one.wave for one in reply.schedules):
        lines.append("g marks an hour that the ground wave serves. The sky wave serves the others.")
    if reply.no_second_choice_hour_count is not None:
        lines.append("The row 2nd has the second choice, or - where there is none.")
    if any(period.clocks_change for period in reply.periods):
        lines.append("~ marks a month in which the clocks change. Its row is for the clock of the 15th.")
    return lines


def _grid(reply: NetworkPlanReply, block: Block) -> list[str]:
    """A row for each month, and a column for each time at which an hour begins."""
    rows = []
    for period, schedule in block:
        hours = {clock_time(one.hour_utc, period.utc_offset_h): one for one in hours_of(reply, schedule)}
        month = short_month(period.month) + ("~" if period.clocks_change else "")
        rows.append((month, {time: _cell(reply, one.frequency_mhz, _mark(one)) for time, one in hours.items()}))
        if schedule.second_frequency_mhz is not None:
            marks = {time: "*" if one.is_second_short else " " for time, one in hours.items()}
            rows.append((" 2nd", {time: _cell(reply, one.second_mhz, marks[time]) for time, one in hours.items()}))
    columns = sorted({time for _, row in rows for time in row})
    width = max(len(cell) for _, row in rows for cell in row.values())

    def line(label: str, cells: list[str]) -> str:
        return f"{label:<6}" + "".join(cell.rjust(width) for cell in cells)

    _, first = block[0]
    title = " - ".join(first.terminals) + (f" ({first.name})" if first.name else "")
    lines = [f"{title}, {first.distance_km:,.0f} km, {first.solar_level} ({clock_name(reply)})"]
    own = [f"Net {first.net}"] if first.net else []
    if requirement_text(first) != requirement_text(reply.assumed):
        own.append(f"For {requirement_text(first)}")
    lines += [". ".join(own)] if own else []
    lines.append(head := line("Hour", [f"{time[:2]} " for time in columns]))
    if any(not time.endswith(":00") for time in columns):
        lines.append(line("Min.", [f"{time[3:]} " for time in columns]))
    lines.append("-" * (len(head) - 1))
    return lines + [line(month, [row.get(time, "") for time in columns]) for month, row in rows]


def _cell(reply: NetworkPlanReply, frequency_mhz: float | None, mark: str) -> str:
    return f"{reply.frequencies_mhz.index(frequency_mhz) + 1 if frequency_mhz else '-':>2}{mark}"


def _mark(hour: Hour) -> str:
    return "g" if hour.status == "ok" and hour.wave == "ground" else _MARKS[hour.status]


def _sky_wave_availability(schedule: CircuitSchedule) -> list[float]:
    """The MUF does not limit a ground wave, nor an hour without a frequency."""
    hours = zip(schedule.mode_availability_percent, schedule.wave, schedule.frequency_mhz, strict=True)
    return [percent for percent, wave, frequency_mhz in hours if wave == "sky" and frequency_mhz]


def _by_month(reply: NetworkPlanReply, title: str, percents: Callable[[CircuitSchedule], Sequence[float]]) -> list[str]:
    """The least of some percentages, in a row for each circuit and level of solar activity and a column for a month."""
    blocks = blocks_of(reply)
    has_one_level = len({period.solar_level for period in reply.periods}) == 1
    table = [(title, [short_month(period.month) for period, _ in blocks[0]])]
    for block in blocks:
        _, first = block[0]
        name = " - ".join(first.terminals)
        if not has_one_level:
            name += f", {first.solar_level}"
        table.append((name, [percent_text(min(some)) if (some := percents(one)) else "-" for _, one in block]))
    width = max(len(name) for name, _ in table)
    return [name.ljust(width) + "".join(cell.rjust(4) for cell in cells) for name, cells in table]


def _edge_advice(reply: NetworkPlanReply) -> list[str]:
    """Where the best that an hour has is the lowest or highest candidate, a frequency beyond it may serve the hour."""
    lowest_mhz = min(reply.candidates_mhz)
    highest_mhz = max(reply.candidates_mhz)
    if lowest_mhz == highest_mhz or reply.existing_schedule:
        return []
    lines = []
    for edge_mhz, edge, beyond in ((lowest_mhz, "lowest", "lower"), (highest_mhz, "highest", "higher")):
        hours = [one for one in reply.shortfalls if one.frequency_mhz == edge_mhz]
        # P.533 is for 2 to 30 MHz, so it has no advice beyond them.
        if hours and 2 < edge_mhz < 30:
            lines += _wrapped(f"Short hours on the {edge} candidate: {len(hours):,}. Try a {beyond} frequency.")
    return [*lines, ""] if lines else []


def _scan_lists(reply: NetworkPlanReply) -> list[str]:
    lines = []
    for one in reply.scan_lists:
        owner = one.station if one.net is None else f"the net {one.net}"
        served = f"It serves {percent_text(one.served_percent)} % of the hours."
        lines += _wrapped(f"Scan list of {owner}: {scan_text(one)}. {served}")
    return [*lines, ""] if lines else []


def _violations(reply: NetworkPlanReply) -> list[str]:
    lines = [line for one in reply.violations[:_MAX_VIOLATIONS] for line in _wrapped(f"! {one.message}")]
    if len(reply.violations) > _MAX_VIOLATIONS:
        lines.append(f"The JSON reply lists {len(reply.violations) - _MAX_VIOLATIONS:,} more.")
    return [*lines, ""] if lines else []


def _power_now_w(reply: NetworkPlanReply, advice: PowerAdvice) -> float:
    """The power that some advice would replace: the circuit's own, or the station's."""
    for schedule in reply.schedules:
        if schedule.terminals == advice.terminals:
            return schedule.tx_power_w[schedule.terminals.index(advice.station)]
    return next(one.tx_power_w for one in reply.assumed.stations or () if one.name == advice.station)


def _foot(reply: NetworkPlanReply) -> list[str]:
    """The advice, the plan's assumptions, and the warnings."""
    lines = ["", *_scan_lists(reply), *_violations(reply), *_edge_advice(reply)]
    stations = {one.name: one for one in reply.assumed.stations or ()}
    if reply.power_advice:
        which = "some of the" if reply.power_lacking_db is None else "the"
        lines.append(f"Power needed to meet the target in {which} short hours:")
        for one in reply.power_advice:
            circuit = "" if one.terminals is None else f" on {' - '.join(one.terminals)}"
            lines.append(
                f"  {one.station}{circuit}: {watts_text(one.tx_power_w)} "
                f"in place of {watts_text(_power_now_w(reply, one))} "
                f"(+{one.power_lacking_db:g} dB; short hours: {one.short_hour_count:,})"
            )
            if one.ground_wave_may_serve:
                lines.append("    A ground wave may make this unnecessary. See the warning below.")
        lines.append("")
    proof = "is proven the smallest" if reply.proven_smallest else "may not be the smallest"
    powers = ", ".join(f"{name} {watts_text(one.tx_power_w)}" for name, one in stations.items())
    if not reply.existing_schedule:
        which = "set" if reply.no_second_choice_hour_count is None else "set of first choices"
        lines += _wrapped(f"The {which} {proof} among {len(reply.candidates_mhz)} candidates.")
    if reply.min_mode_availability_percent is not None:
        lines.append(f"Required mode availability of the sky wave: {reply.min_mode_availability_percent:g} %.")
    lines += _wrapped(f"Assumed: {requirement_text(reply.assumed)}; {powers}.")
    lines += _wrapped(f"Monthly predictions by {reply.method}. On a disturbed day, try the other channels.")
    for warning in reply.warnings:
        lines += _wrapped(f"Warning ({warning.code}): {warning.message}")
    return lines
