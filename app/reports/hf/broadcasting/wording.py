"""The phrases that all reports of a broadcasting season share."""

from datetime import date

from app.calculations.core.models import Finding
from app.calculations.hf.broadcasting.reply import (
    HourInterferer,
    ScheduleChannel,
    ScheduleGap,
    ScheduleReply,
    ScheduleRequirement,
    ScheduleRow,
)
from app.reports.core.wording import counted
from app.reports.hf.broadcasting.figures import Band, objectives, other_warnings, pairs_of

STATUS_WORDS = {
    "faulty_row": "faulty row",
    "off_air": "not on the air",
    "no_test_points": "no test points",
    "no_required_snr": "no required S/N",
}
_OBJECTIVE_WORDS = {
    "worst_service_reliability_percent": "Service reliability in the worst hour (%)",
    "worst_area_reliability_percent": "Area reliability in the worst hour (%)",
    "worst_mean_reliability_percent": "Mean reliability in the worst hour (%)",
    "worst_drm_coverage_percent": "DRM coverage in the worst hour (%)",
    "collision_count": "Number of collisions",
    "changes.new_count": "Number of new collisions",
}
_EVERY_DAY = "1234567"
_MAX_NAMED_BROADCASTERS = 4


def rounded(value: float | None) -> str:
    """A percentage or a level in whole units, which is as well as any is known."""
    return "-" if value is None else f"{value:z.0f}"


def band_text(band: Band) -> str:
    """A band's name."""
    return "Outside the bands" if band is None else f"{band} MHz band"


def number_text(row: ScheduleRow | HourInterferer) -> str:
    """A requirement's number, or its line where it has none."""
    return f"line {row.line}" if row.number is None else str(row.number)


def times_text(row: ScheduleRow) -> str:
    """A row's times as a schedule writes them, such as 0100-0230."""
    return "" if row.start_utc is None else f"{row.start_utc}-{row.end_utc}".replace(":", "")


def days_text(row: ScheduleRow) -> str:
    """A row's days of the week."""
    if row.days is None:
        return ""
    return "daily" if row.days == _EVERY_DAY else row.days


def hour_text(day: date | None, hour_utc: int) -> str:
    """Such as: 2026-07-12 19h."""
    return f"{day} {hour_utc:02}h"


def row_text(row: ScheduleRow) -> str:
    """Such as: 1096 AIR BGL 9870 kHz 0100-0200 to 41N. The days are named unless it is daily."""
    parts = [number_text(row), row.broadcaster, row.site]
    if row.frequency_khz is not None:
        parts.append(f"{row.frequency_khz:g} kHz")
    parts.append(times_text(row))
    if row.days is not None and row.days != _EVERY_DAY:
        parts.append(f"(day {row.days})" if len(row.days) == 1 else f"(days {row.days})")
    if row.zones:
        parts.append(f"to {row.zones}")
    return " ".join(part for part in parts if part)


def station_text(entry: ScheduleRequirement) -> str:
    """Such as: Bangalore, 250 kW, AHR(S)4/4/0.5 towards 325°. A faulty row has no station."""
    if entry.tx_power_kw is None:
        return ""
    antenna = "an unknown antenna" if entry.antenna is None else entry.antenna
    text = f"{entry.site_name}, {entry.tx_power_kw:g} kW, {antenna}"
    return text if entry.azimuth_deg == 0 else f"{text} towards {entry.azimuth_deg:g}°"


def channel_note(channel: ScheduleChannel) -> str:
    """What sets a ranked channel apart, if anything."""
    notes = []
    if channel.is_current:
        notes.append("its present channel")
    if not channel.suits_antenna:
        notes.append("outside the antenna's range")
    if not channel.is_allocated:
        notes.append("outside the allocated bands")
    if channel.numbers_on_other_days:
        notes.append(f"{counted(len(channel.numbers_on_other_days), 'neighbour')} on other days")
    return "; ".join(notes)


def objective_text(finding: Finding) -> str:
    """What an objective limits."""
    return _OBJECTIVE_WORDS[finding.field.removeprefix("supported_")]


def gap_state(reply: ScheduleReply, gap: ScheduleGap) -> str:
    """A gap's kind, and what it does to the verdict."""
    if gap.accepted:
        return f"{gap.kind}, accepted"
    return gap.kind if reply.passed is None else f"{gap.kind}, which fails the verdict until it is accepted"


def title_text(reply: ScheduleReply) -> str:
    """The season, and whose requirements are wanted."""
    season = "HF broadcasting season" if reply.season is None else f"HF broadcasting season {reply.season}"
    codes = sorted({one.broadcaster for one in reply.requirements if one.broadcaster})
    if len(codes) > _MAX_NAMED_BROADCASTERS:
        return f"{season}: {len(codes)} broadcasters"
    return f"{season}: {', '.join(codes)}" if codes else season


def headline(reply: ScheduleReply) -> str:
    """The verdict with its reason, if there is one, and the counts."""
    collisions = counted(reply.collision_count, "collision")
    pair_count = len(pairs_of(reply.collisions))
    if pair_count != reply.collision_count:
        collisions += f" ({counted(pair_count, 'pair')}, counted on each date)"
    sentences = [
        f"{reply.assessed_count:,} of {counted(reply.wanted_count, 'requirement')} assessed, {collisions}, "
        f"{counted(reply.unjudged_count, 'neighbour')} not judged."
    ]
    if reply.passed is not None:
        sentences.insert(0, _verdict(reply))
    if (changes := reply.changes) is not None:
        sentences.append(
            f"Collisions since the previous issue: {changes.new_count:,} new, {changes.gone_count:,} gone."
        )
    return " ".join(sentences)


def _verdict(reply: ScheduleReply) -> str:
    findings = objectives(reply)
    parts = [f"{sum(one.passed for one in findings)} of {counted(len(findings), 'objective')} met"]
    if open_count := sum(not gap.accepted for gap in reply.gaps):
        parts.append(f"{counted(open_count, 'gap')} not accepted")
    elif reply.gaps:
        parts.append(f"{counted(len(reply.gaps), 'gap')} accepted")
    if blocking := {one.code for one in other_warnings(reply) if one.blocking and not one.accepted}:
        parts.append(f"blocked by {', '.join(sorted(blocking))}")
    return f"{'PASS' if reply.passed else 'FAIL'}: {', '.join(parts)}."


def terms_text(reply: ScheduleReply) -> str:
    """What the figures assume."""
    assumed = reply.assumed
    dates = ", ".join(f"{one.date} (R12 {one.r12:.0f})" for one in assumed.dates)
    above_muf = "is credited as P.533 has it" if assumed.allow_above_muf else "counts as 0 %"
    noise = assumed.man_made_noise.replace("_", " ")
    return (
        f"For {dates}, at minute {assumed.at_minute} of each hour, with {noise} man-made noise. "
        f"DSB needs an S/N of {assumed.required_snr_db:g} dB in {assumed.bandwidth_hz:g} Hz, and a co-channel S/I of "
        f"{assumed.required_sir_db:g} dB. Service reliability is what {assumed.area_percent:g} % of the test points "
        f"reach, and area reliability is the share that reach {assumed.time_percent:g} %. A collision takes at least "
        f"{assumed.collision_loss_percent:g} points off the mean reliability. A test point that no mode reaches "
        f"{above_muf}."
    )
