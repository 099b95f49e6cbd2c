"""What `hf/schedule` replies."""

import datetime
from collections.abc import Collection
from typing import Annotated, Literal

from pydantic import Field

from app.calculations.core.basis import LOWER_LIMITS, Fact, Figure, condition
from app.calculations.core.models import Output, Verdict
from app.calculations.hf.broadcasting.request import GapKind, Modulation
from app.calculations.hf.common.solar import Basis
from app.calculations.shared.above_muf import ABOVE_MUF, ALL_HAVE_MODES, supported

Status = Literal["assessed", "faulty_row", "off_air", "no_test_points", "no_required_snr"]

_HAS_MODES = condition("above_muf_area_percent", "max", 0.0, ABOVE_MUF, guards=LOWER_LIMITS)
"""A level counts only if every test point of its hour has a mode."""


class HourInterferer(Output):
    """Another requirement that is on the air with the wanted one, on its channel or near it."""

    number: Figure[int | None] = Field(description="Its number.")
    line: Figure[int] = Field(description="Its line in the schedule.")
    offset_khz: Figure[float] = Field(description="Its frequency less the wanted one.")
    minutes: Figure[int] = Field(description="For how many minutes of the hour both are on the air.")
    protection_ratio_db: Figure[float | None] = Field(
        description="The S/I that is needed against it; null if none is given."
    )
    judged: Figure[bool] = Field(
        description="Whether it counts in the overall figures. That needs a ratio and a required S/N."
    )
    sir_db: Annotated[float, _HAS_MODES] = Field(
        description="The monthly median S/I against it alone, at the median test point."
    )
    worst_sir_db: Annotated[float, _HAS_MODES] = Field(description="The same at the worst test point.")
    reliability_loss_percent: Figure[float | None] = Field(
        description="The percentage points of circuit reliability that it alone takes, as a mean over the test points."
    )
    field_strength_dbuv_m: Figure[list[float] | None] = Field(
        default=None, description="With `include_points`, its median field strength at each wanted test point."
    )


class ScheduleHour(Output):
    """One hour of a requirement. The reliabilities are null where its modulation has no required S/N.

    Each `supported_` figure credits nothing at a test point where there is no mode: the frequency is above the MUF.
    """

    hour_utc: Fact[int] = Field(description="The hour of the day, in UTC.")
    minutes: Figure[int] = Field(description="For how many minutes of it the requirement is on the air.")
    median_field_strength_dbuv_m: Annotated[float, _HAS_MODES] = Field(
        description="The monthly median field at the median test point."
    )
    above_muf_area_percent: Figure[float] = Field(
        description="The share of the test points at which no mode supports it."
    )
    basic_service_reliability_percent: Annotated[
        float | None, supported("supported_basic_service_reliability_percent")
    ] = Field(default=None, description="Basic service reliability, BSR: what `area_percent` of the test points reach.")
    area_reliability_percent: Annotated[float | None, supported("supported_area_reliability_percent")] = Field(
        default=None, description="The share of the test points that reach `time_percent`, AN."
    )
    overall_service_reliability_percent: Annotated[
        float | None, supported("supported_overall_service_reliability_percent")
    ] = Field(
        default=None, description="Overall service reliability, OSR: the same as BSR, with the judged interferers."
    )
    overall_area_reliability_percent: Annotated[
        float | None, supported("supported_overall_area_reliability_percent")
    ] = Field(default=None, description="The share of the test points that reach `time_percent` with interference, AI.")
    time_service_compatibility_percent: Annotated[
        float | None, supported("supported_time_service_compatibility_percent")
    ] = Field(default=None, description="Time service compatibility, TSC: OSR as a share of BSR; null if BSR is 0.")
    area_service_compatibility_percent: Annotated[
        float | None, supported("supported_area_service_compatibility_percent")
    ] = Field(default=None, description="Area service compatibility, ASC: AI as a share of AN; null if AN is 0.")
    mean_basic_reliability_percent: Annotated[float | None, supported("supported_mean_basic_reliability_percent")] = (
        Field(default=None, description="Basic circuit reliability, as a mean over the test points.")
    )
    mean_overall_reliability_percent: Annotated[
        float | None, supported("supported_mean_overall_reliability_percent")
    ] = Field(default=None, description="Overall circuit reliability, as a mean over the test points.")
    drm_coverage_percent: Annotated[float | None, supported("supported_drm_coverage_percent")] = Field(
        default=None,
        description="For DRM, the share of the test points that have `drm_minimum_field_dbuv_m` for 99 % of the month "
        "(P.842 Note 7).",
    )
    supported_basic_service_reliability_percent: Figure[float | None] = Field(
        default=None, description="The basic service reliability, with nothing credited where there is no mode."
    )
    supported_area_reliability_percent: Figure[float | None] = Field(
        default=None, description="The area reliability, with nothing credited where there is no mode."
    )
    supported_overall_service_reliability_percent: Figure[float | None] = Field(
        default=None, description="The overall service reliability, with nothing credited where there is no mode."
    )
    supported_overall_area_reliability_percent: Figure[float | None] = Field(
        default=None, description="The overall area reliability, with nothing credited where there is no mode."
    )
    supported_time_service_compatibility_percent: Figure[float | None] = Field(
        default=None, description="The time service compatibility, with nothing credited where there is no mode."
    )
    supported_area_service_compatibility_percent: Figure[float | None] = Field(
        default=None, description="The area service compatibility, with nothing credited where there is no mode."
    )
    supported_mean_basic_reliability_percent: Figure[float | None] = Field(
        default=None, description="The mean basic reliability, with nothing credited where there is no mode."
    )
    supported_mean_overall_reliability_percent: Figure[float | None] = Field(
        default=None, description="The mean overall reliability, with nothing credited where there is no mode."
    )
    supported_drm_coverage_percent: Figure[float | None] = Field(
        default=None, description="The coverage of DRM, with nothing credited where there is no mode."
    )
    interferers: list[HourInterferer] = Field(
        description="The neighbours, worst first: those judged by their loss, and then the others by their S/I."
    )
    points: Figure[list[int] | None] = Field(
        default=None,
        description="With `include_points`, the numbers of the test points, whose places are in `test_points`. The "
        "lists that follow have a value for each.",
    )
    field_strength_dbuv_m: Annotated[list[float] | None, _HAS_MODES] = Field(
        default=None, description="The monthly median field strength."
    )
    snr_db: Annotated[list[float] | None, _HAS_MODES] = Field(
        default=None, description="The monthly median S/N in `bandwidth_hz`."
    )
    above_muf: Figure[list[bool] | None] = Field(default=None, description="Whether no mode supports the frequency.")
    basic_reliability_percent: Annotated[list[float] | None, supported("supported_basic_reliability_percent")] = Field(
        default=None, description="Basic circuit reliability, BCR."
    )
    overall_reliability_percent: Annotated[list[float] | None, supported("supported_overall_reliability_percent")] = (
        Field(default=None, description="Overall circuit reliability, OCR.")
    )
    supported_basic_reliability_percent: Figure[list[float] | None] = Field(
        default=None, description="The basic circuit reliability, and 0 where there is no mode."
    )
    supported_overall_reliability_percent: Figure[list[float] | None] = Field(
        default=None, description="The overall circuit reliability, and 0 where no mode supports the frequency."
    )


class ScheduleRow(Output):
    """Which row of the schedule is meant. What a faulty row does not tell is null."""

    number: Fact[int | None] = Field(description="The requirement's number.")
    line: Fact[int] = Field(description="Its line in the schedule.")
    broadcaster: str | None = Field(default=None, description="The broadcaster's code.")
    administration: str | None = Field(default=None, description="The notifying administration's code.")
    frequency_manager: str | None = Field(
        default=None,
        description="The code of the frequency management organisation, with which a change is agreed. Where the row "
        "names none, it is the administration's.",
    )
    site: str | None = Field(default=None, description="The site's code.")
    frequency_khz: Fact[float | None] = Field(
        default=None, description="The frequency. For a row that names only a band, it is the middle of that band."
    )
    start_utc: str | None = Field(default=None, description="When it starts, such as `18:30`.")
    end_utc: str | None = Field(default=None, description="When it ends. Midnight may be `24:00`.")
    days: str | None = Field(default=None, description="Its days of the week, where 1 is Sunday and 7 is Saturday.")
    modulation: Modulation | None = Field(default=None, description="The kind of emission.")
    zones: str | None = Field(default=None, description="The CIRAF zones that it is to serve.")


class WorstFigures(Output):
    """The figures of the worst hour. Each is null where no hour has it."""

    worst_service_reliability_percent: Annotated[
        float | None, supported("supported_worst_service_reliability_percent")
    ] = Field(default=None, description="The least overall service reliability of any hour.")
    worst_area_reliability_percent: Annotated[float | None, supported("supported_worst_area_reliability_percent")] = (
        Field(default=None, description="The least overall area reliability of any hour.")
    )
    worst_mean_reliability_percent: Annotated[float | None, supported("supported_worst_mean_reliability_percent")] = (
        Field(default=None, description="The least mean overall circuit reliability of any hour.")
    )
    worst_drm_coverage_percent: Annotated[float | None, supported("supported_worst_drm_coverage_percent")] = Field(
        default=None, description="The least DRM coverage of any hour."
    )
    supported_worst_service_reliability_percent: Figure[float | None] = Field(
        default=None, description="The least overall service reliability, with nothing credited where there is no mode."
    )
    supported_worst_area_reliability_percent: Figure[float | None] = Field(
        default=None, description="The least overall area reliability, with nothing credited where there is no mode."
    )
    supported_worst_mean_reliability_percent: Figure[float | None] = Field(
        default=None, description="The least mean reliability, with nothing credited where there is no mode."
    )
    supported_worst_drm_coverage_percent: Figure[float | None] = Field(
        default=None, description="The least DRM coverage, with nothing credited where there is no mode."
    )


class ScheduleRequirement(WorstFigures, ScheduleRow):
    """A wanted requirement on one date."""

    date: datetime.date | None = Field(default=None, description="The date; null if it is on the air on none.")
    status: Status = Field(description="`assessed`, or the reason why it has no reliability.")
    notes: list[str] = Field(default_factory=list, description="What is wrong with the row, and what was done.")
    language: str | None = Field(default=None, description="The language of the programme.")
    band_mhz: Figure[int | None] = Field(default=None, description="Its band of Article 12; null outside those bands.")
    site_name: str | None = Field(default=None, description="The site's name.")
    latitude_deg: Figure[float | None] = Field(default=None, description="The site's latitude.")
    longitude_deg: Figure[float | None] = Field(default=None, description="The site's longitude.")
    tx_power_kw: Figure[float | None] = Field(
        default=None, description="The transmitter's power, as the schedule gives it."
    )
    azimuth_deg: Figure[float | None] = Field(default=None, description="The azimuth of the greatest radiation.")
    antenna: str | None = Field(default=None, description="The antenna's designation.")
    point_count: Fact[int] = Field(default=0, description="How many test points its zones have.")
    collision_count: Figure[int | None] = Field(
        default=None, description="How many collisions it suffers; null if unknown."
    )
    hours: list[ScheduleHour] = Field(default_factory=list, description="Its hours, in the order of transmission.")


class ScheduleCollision(Output):
    """One requirement's effect on another on one date. The figures are those of the worst hour."""

    date: datetime.date = Field(description="The date on which the wanted transmission starts.")
    wanted: ScheduleRow = Field(description="The requirement that suffers.")
    interferer: ScheduleRow = Field(description="The requirement that disturbs it.")
    offset_khz: Figure[float] = Field(description="The unwanted frequency less the wanted one.")
    hours_utc: Figure[list[int]] = Field(description="The hours in which they collide.")
    minutes: Figure[int] = Field(description="For how many minutes of those hours both are on the air.")
    worst_hour_utc: Figure[int] = Field(description="The hour of the greatest loss.")
    protection_ratio_db: Figure[float] = Field(description="The S/I that is needed.")
    sir_db: Annotated[float, ALL_HAVE_MODES] = Field(description="The monthly median S/I at the median test point.")
    worst_sir_db: Annotated[float, ALL_HAVE_MODES] = Field(description="The same at the worst test point.")
    reliability_loss_percent: Figure[float] = Field(
        description="The percentage points of circuit reliability that the interferer alone takes, as a mean over the "
        "test points."
    )
    same_site: Figure[bool] = Field(description="Whether both are sent from one site. They may then be one programme.")


class ScheduleChanges(Output):
    """How the collisions differ from those of the previous issue."""

    new_count: Figure[int] = Field(description="How many collisions are new.")
    gone_count: Figure[int] = Field(description="How many are gone.")
    new: list[ScheduleCollision] = Field(description="The collisions with an hour that the previous issue lacks.")
    gone: list[ScheduleCollision] = Field(
        description="The previous issue's collisions with an hour that this one lacks, by that issue's numbers."
    )


class ScheduleChannel(WorstFigures):
    """What a requirement would get and do on one channel, over all its dates and hours."""

    frequency_khz: Figure[float] = Field(description="The channel.")
    band_mhz: Figure[int | None] = Field(description="Its band of Article 12.")
    is_current: Figure[bool] = Field(description="Whether the requirement is on this channel.")
    score_percent: Figure[float] = Field(
        description="The mean overall reliability less the harm, by which the channels are ranked. In this figure "
        "alone, a neighbour without a protection ratio is taken to need the co-channel ratio, and one of "
        "`numbers_on_other_days` to be on the air on every date."
    )
    mean_reliability_percent: Annotated[float, supported("supported_mean_reliability_percent")] = Field(
        description="Overall circuit reliability, as a mean over the test points and the minutes on the air."
    )
    supported_mean_reliability_percent: Figure[float] = Field(
        description="The same, with nothing credited where there is no mode."
    )
    harm_percent: Figure[float] = Field(
        description="The sum of the losses that it causes to others, as a mean over its minutes on the air."
    )
    collision_count: Figure[int] = Field(description="How many collisions it would suffer.")
    caused_collision_count: Figure[int] = Field(description="How many collisions it would cause.")
    disturbed_numbers: Figure[list[int]] = Field(description="The numbers of the requirements that would suffer those.")
    unjudged_count: Figure[int] = Field(
        description="How many neighbours could not be judged, in one direction or both, or are on the air only on "
        "other dates."
    )
    suits_antenna: Figure[bool] = Field(
        description="Whether the antenna's design frequency allows the channel. If not, the figures are for a like "
        "antenna that is made for it, and the channel is ranked after those that suit."
    )
    numbers_on_other_days: Figure[list[int]] = Field(
        description="The numbers of the neighbours that it would meet during the season, but on none of the dates."
    )
    is_allocated: Figure[bool] = Field(
        description="Whether the channel is in a band of Article 12 for the Regions of the site and the test points. "
        "Only the present channel can be outside those bands, and it is then ranked last."
    )


class ScheduleGap(Output):
    """Something that the assessment of the wanted requirements lacks or had to assume."""

    kind: GapKind = Field(description="The kind of gap, as `accept` names it.")
    accepted: Fact[bool] = Field(description="Whether the request accepts it. Otherwise no verdict passes.")
    lines: Fact[list[int]] = Field(description="The lines of the wanted requirements that it concerns.")
    message: str = Field(description="What is lacking, what was done, and how to close the gap.")


class ScheduleFault(Output):
    """A row, wanted or not, that could not be used as it stands."""

    line: Fact[int] = Field(description="Its line in the schedule.")
    number: Fact[int | None] = Field(description="Its number, if that could be read.")
    left_out: Fact[bool] = Field(description="Whether the row was left out. Otherwise it was used as the message says.")
    message: str = Field(description="What is wrong, and what was done.")


class ScheduleDate(Output):
    """A date that was evaluated."""

    date: datetime.date = Field(description="The date.")
    r12: Fact[float] = Field(description="The sunspot number R12, on the classic scale of the maps.")
    r12_basis: Basis = Field(
        description="Whether R12 was given, is a level of the cycle, or was observed or predicted."
    )
    r12_source: str = Field(description="Where R12 comes from, and how it was converted.")


class ScheduleAssumed(Output):
    """The values that were used."""

    dates: list[ScheduleDate] = Field(description="The dates, each with its solar activity.")
    at_minute: Fact[int] = Field(description="The minute of each hour for which propagation was predicted.")
    man_made_noise: str = Field(description="The listeners' category of man-made noise, or `measured`.")
    bandwidth_hz: Fact[float] = Field(description="The bandwidth in which S/N is stated, b.")
    required_snr_db: Fact[float] = Field(description="The S/N that DSB needs, S/Nr.")
    required_sir_db: Fact[float] = Field(description="The co-channel protection ratio of DSB against DSB.")
    area_percent: Fact[float] = Field(
        description="The share of the test points for which the service reliability is stated, pA."
    )
    time_percent: Fact[float] = Field(
        description="The circuit reliability from which a point counts in the area reliability, pT."
    )
    collision_loss_percent: Fact[float] = Field(
        description="The loss of reliability from which an interferer collides."
    )
    allow_above_muf: Fact[bool] = Field(description="Whether verdicts and losses credit a frequency that has no mode.")


class SchedulePoint(Output):
    """The place of a test point."""

    point: Fact[int] = Field(description="Its number.")
    zone: Fact[int] = Field(description="Its CIRAF zone.")
    quadrant: str | None = Field(description="Its quadrant, if the zone is divided.")
    latitude_deg: Fact[float] = Field(description="Its latitude.")
    longitude_deg: Fact[float] = Field(description="Its longitude.")


class ScheduleReply(Verdict, WorstFigures):
    """How the wanted requirements of a season serve their zones, and whom they collide with."""

    season: str | None = Field(description="The season that the schedule's heading names, such as A26; otherwise null.")
    wanted_count: Fact[int] = Field(description="How many rows are wanted.")
    assessed_count: Fact[int] = Field(description="How many of them have a reliability on at least one date.")
    collision_count: Figure[int] = Field(description="How many collisions they suffer, counted on each date.")
    unjudged_count: Fact[int] = Field(description="How many of their neighbours were not judged, counted on each date.")
    prediction_count: Fact[int] = Field(
        description="How many fields were predicted: one for a transmitter, point and hour."
    )
    gaps: Fact[list[ScheduleGap]] = Field(description="What the assessment lacks or had to assume.")
    requirements: list[ScheduleRequirement] = Field(
        description="The wanted requirements in the schedule's order, once for each date on which they are on the air."
    )
    collisions: list[ScheduleCollision] = Field(description="The collisions that they suffer, worst first.")
    changes: ScheduleChanges | None = Field(description="With `previous_schedule`, the new and the gone collisions.")
    ranked: ScheduleRow | None = Field(description="With `rank_channels`, the requirement that `channels` is for.")
    channels: list[ScheduleChannel] | None = Field(description="With `rank_channels`, the channels, best first.")
    faults: Fact[list[ScheduleFault]] = Field(
        description="Every row that was left out, and the rows that were used with a change."
    )
    test_points: list[SchedulePoint] | None = Field(description="With `include_points`, the points that were used.")
    assumed: Fact[ScheduleAssumed] = Field(description="The dates, the solar activity and the criteria that were used.")

    def pass_notes(self, judged: Collection[str]) -> list[str]:
        if self.collision_count == 0 or "collision_count" in judged:
            return []
        return [f"collision_count is {self.collision_count:,}. The check sets no limit on it."]
