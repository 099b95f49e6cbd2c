"""A season's reply, from the outcomes of its tasks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from app.calculations.antennas.hf.bs705 import BS705
from app.calculations.antennas.hf.caveats import antenna_warnings
from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat, once_each
from app.calculations.hf.broadcasting.caveats import faults_of, gap_warnings, gaps_of, name_of, row_gaps_of
from app.calculations.hf.broadcasting.entries import (
    channel_entry,
    collision_entries,
    requirement_entries,
    row_entry,
    worst_figures,
)
from app.calculations.hf.broadcasting.findings import findings_of
from app.calculations.hf.broadcasting.reply import (
    ScheduleAssumed,
    ScheduleChanges,
    ScheduleChannel,
    ScheduleDate,
    SchedulePoint,
    ScheduleReply,
)
from app.calculations.hf.broadcasting.study import Study
from app.calculations.hf.common.citations import P368, P372, P1239
from app.calculations.hf.common.ground_waves import (
    GROUND_ASSUMED,
    GROUND_CONTRADICTED,
    LOSS_UNKNOWN,
    WANTED_GROUND_WAVE,
    interferer_warning,
)
from app.calculations.reliability.common import above_muf_advice, p842
from app.domain.broadcasting.allocations import bands_khz, is_within
from app.domain.broadcasting.assessment import Assessment, Outcome
from app.domain.broadcasting.channel_ranking import metrics_of
from app.domain.broadcasting.collisions import Assessed, Collision, absent_from, collisions_of
from app.domain.broadcasting.on_air import Transmission
from app.domain.broadcasting.stations import Station
from app.domain.wording import first_few
from app.formats.broadcasting.schedule import UNNUMBERED_FROM

RESOLUTION_535 = cite(
    "Resolution 535",
    "Annex",
    note="The times, the dates and the defaults of 34 dB and 17 dB. What counts as a collision is radiorel's own rule.",
)
_MAX_NAMED = 5


def merged(study: Study, groups: Sequence[Sequence[int]], assessments: Iterable[Assessment]) -> ScheduleReply:
    """The reply. Each group lists the study's slots that one assessment is for."""
    by_slot: dict[int, Outcome] = {}
    prediction_count = 0
    for group, assessment in zip(groups, assessments, strict=True):
        by_slot.update(zip(group, assessment.outcomes, strict=True))
        prediction_count += assessment.prediction_count
    # The outcomes are taken in the order of `Study.slots`: the present issue, the previous one, and the channels.
    outcomes = (by_slot[index] for index in range(len(by_slot)))

    terms = study.terms
    season = study.issue.season
    assessed = _taken(study.transmissions, outcomes)
    suffered = [collisions_of(one, terms.collision_loss_percent) for one in assessed]
    collisions = [collision for some in suffered for collision in some]
    changes = _changes(study, collisions, outcomes)
    channels = _channels(study, outcomes)
    row_gaps = row_gaps_of(study)
    gaps = gaps_of(row_gaps, study)
    requirements = requirement_entries(study, assessed, suffered, row_gaps)
    note = f"As ITURHFProp 14.2 realises it, with the {terms.conventions} conventions, on the short path."
    reply = ScheduleReply(
        **worst_figures([outcome for one in assessed for outcome in one.outcomes]),
        findings=[],
        season=None if season is None else season.name,
        wanted_count=len(study.wanted) + len(study.wanted_faulty),
        assessed_count=len({one.line for one in requirements if one.status == "assessed"}),
        collision_count=len(collisions),
        unjudged_count=sum(len(one.unjudged()) for one in assessed),
        prediction_count=prediction_count,
        gaps=gaps,
        requirements=requirements,
        collisions=collision_entries(collisions),
        changes=changes,
        ranked=None if study.ranked is None else row_entry(study.ranked),
        channels=channels,
        faults=faults_of(study),
        test_points=_points(study) if terms.include_points else None,
        assumed=_assumed(study),
        method=p842("§§ 3 to 8 and Attachment 1"),
        supporting_methods=[
            cite("P.533", "Annex 1", note=note),
            P1239,
            P372,
            *([] if terms.conventions == "iturhfprop" else [P368]),
            BS705,
            RESOLUTION_535,
        ],
        warnings=once_each(
            [
                *gap_warnings(gaps),
                *_above_muf_warnings(study, assessed, collisions),
                *_ground_wave_warnings(study, assessed),
                *_band_warnings(study),
                *_other_warnings(study),
            ]
        ),
    )
    if not any(one.hours for one in requirements):
        reply.warnings.append(Caveat(code="nothing_assessed", message="No wanted requirement was assessed."))
    if study.objectives is not None:
        reply.findings = list(findings_of(reply, study.objectives))
    return reply


def _taken(transmissions: Iterable[Transmission], outcomes: Iterator[Outcome]) -> list[Assessed]:
    """Some transmissions, each with as many of the next outcomes as it has hours."""
    return [Assessed(one, list(islice(outcomes, len(one.hours)))) for one in transmissions]


def _changes(study: Study, collisions: list[Collision], outcomes: Iterator[Outcome]) -> ScheduleChanges | None:
    if study.previous is None:
        return None
    min_loss = study.terms.collision_loss_percent
    before = [found for one in _taken(study.previous, outcomes) for found in collisions_of(one, min_loss)]
    new = collision_entries(absent_from(before, collisions))
    gone = collision_entries(absent_from(collisions, before))
    return ScheduleChanges(new_count=len(new), gone_count=len(gone), new=new, gone=gone)


def _channels(study: Study, outcomes: Iterator[Outcome]) -> list[ScheduleChannel] | None:
    if study.ranked is None:
        return None
    min_loss = study.terms.collision_loss_percent
    entries = []
    for trials in study.trials:
        as_given, worst_case = (
            metrics_of(one, _taken(one.transmissions(), outcomes), min_loss)
            for one in (trials.as_given, trials.worst_case)
        )
        entries.append(channel_entry(study, trials, as_given, worst_case))
    return sorted(entries, key=_best_first)


def _best_first(channel: ScheduleChannel) -> tuple[bool, bool, float, int, bool]:
    """Of channels with one score, the better known comes first, and then the present one, which needs no move."""
    return (
        not channel.is_allocated,
        not channel.suits_antenna,
        -channel.score_percent,
        channel.unjudged_count,
        not channel.is_current,
    )


def _names(stations: Iterable[Station]) -> str:
    """The first few of some rows, each once."""
    names = list(dict.fromkeys(name_of(one.row.number, one.row.line) for one in stations))
    return first_few(names, _MAX_NAMED)


def _ground_wave_warnings(study: Study, assessed: Sequence[Assessed]) -> list[Caveat]:
    def wanted_with(holds: Callable[[Outcome], bool]) -> str:
        return _names(one.transmission.station for one in assessed if any(map(holds, one.outcomes)))

    found = []
    if served := wanted_with(lambda hour: hour.ground_wave_could_serve):
        caveat = GROUND_ASSUMED if study.terms.has_wanted_ground_waves() else WANTED_GROUND_WAVE
        found.append(caveat.within("schedule", label=f"To a test point of {served}"))
    if affected := wanted_with(lambda hour: hour.rests_on_contradicted_ground):
        found.append(GROUND_CONTRADICTED.within("ground", label=f"At a test point of {affected}"))
    if lossy := wanted_with(lambda hour: hour.rests_on_unstated_loss):
        message = (
            f"Reception of {lossy} rests on the ground wave of a short vertical that is modelled without loss. Its "
            "coil and earth may take 10 dB or more. Check the antenna's height, or put the radiated power in the "
            "schedule and accept this code."
        )
        found.append(Caveat(code=LOSS_UNKNOWN.code, message=message, location="schedule"))
    if disturbing := _names(
        other
        for one in assessed
        for hour, outcome in one.hours()
        for other, effect in zip(hour.others, outcome.effects, strict=True)
        if effect.ground_wave_matters
    ):
        if study.terms.has_unwanted_ground_waves():
            message = (
                f"The ground wave of {disturbing} lowers a reliability. Its ground is not fully known, so the best "
                "that it could be is assumed: the sea, or very wet land. Over poorer ground, reception is better than "
                "shown. Give `ground`."
            )
            found.append(Caveat(code=GROUND_ASSUMED.code, message=message, location="ground"))
        else:
            found.append(interferer_warning(f"The site of {disturbing}", "schedule", is_blocking=True))
    return found


def _band_warnings(study: Study) -> list[Caveat]:
    """The warning on the wanted rows whose frequency is outside the bands of Article 12 at their site."""
    names = _names(
        one
        for one in study.wanted
        if not is_within(bands_khz([(one.site.latitude_deg, one.site.longitude_deg)]), one.emitter.frequency_khz)
    )
    if not names:
        return []
    message = (
        f"The frequency of {names} is outside the bands that Article 12 has for the Region of its site. Unless it is "
        "in a broadcasting band below 5900 kHz, it may be used only without causing harmful interference, and has no "
        "protection (Radio Regulations No. 4.4). Stations of other services are not assessed."
    )
    return [Caveat(code="outside_broadcasting_bands", message=message, location="schedule")]


def _above_muf_warnings(study: Study, assessed: Iterable[Assessed], collisions: Iterable[Collision]) -> list[Caveat]:
    colliding = {(one.wanted, one.day, one.worst.hour) for one in collisions}  # Their S/I is reported.
    names = _names(
        one.transmission.station
        for one in assessed
        for hour, outcome in one.hours()
        if outcome.depends_on_above_muf()
        or (
            outcome.above_muf_area_percent
            and (one.transmission.station, one.transmission.day, hour.slot.hour) in colliding
        )
    )
    if not names:
        return []
    advice = above_muf_advice(study.terms.allow_above_muf)
    message = f"No mode supports the frequency at some test points of {names}. P.533 still rates them."
    if not study.terms.allow_above_muf:
        message += " The verdict and the reports count them as 0 %."
    return [Caveat(code="above_muf", message=f"{message} {advice}")]


def _other_warnings(study: Study) -> list[Caveat]:
    found = [warning for solar in study.solar.values() for warning in solar.warnings()]
    if study.terms.rx_antenna is not None and study.slots:
        frequencies_mhz = np.unique([slot.emitter.frequency_khz / 1000 for slot in study.slots])
        found += antenna_warnings(study.terms.rx_antenna, "rx_antenna", frequencies_mhz)
    if study.is_chosen_by_numbers:
        found += _unnumbered_warnings(study)
    ranked = study.ranked
    if (
        ranked is not None
        and ranked.antenna_warning is not None
        and ranked.antenna_warning.kind == "antenna_not_modelled"
    ):
        found.append(
            Caveat(
                code="antenna_not_modelled", message=f"For the ranked channels: {ranked.antenna_warning.message}"
            ).advisory()
        )
    return found


def _unnumbered_warnings(study: Study) -> list[Caveat]:
    """A row that repeats another's number gets one of its own, so `numbers` may miss a row that was meant."""
    codes = {one.row.broadcaster for one in study.wanted if one.row.is_numbered}
    others = (one.row for one in set(study.issue.stations) - set(study.wanted))
    numbers = sorted(row.number for row in others if not row.is_numbered and row.broadcaster in codes)
    if not numbers:
        return []
    message = (
        f"{len(numbers)} of the same broadcaster's rows have no unique number and were not assessed. To select "
        f"one, give {UNNUMBERED_FROM} plus its line, such as {numbers[0]}."
    )
    return [Caveat(code="unnumbered_rows", message=message)]


def _points(study: Study) -> list[SchedulePoint]:
    used = sorted({index for one in study.transmissions for index in one.station.points.tolist()})
    return [
        SchedulePoint(
            point=one.point,
            zone=one.zone,
            quadrant=one.quadrant or None,
            latitude_deg=one.latitude_deg,
            longitude_deg=one.longitude_deg,
        )
        for one in (study.tables.points[index] for index in used)
    ]


def _assumed(study: Study) -> ScheduleAssumed:
    dates = []
    for day in study.days:
        solar = study.solar[day.replace(day=1)]
        dates.append(ScheduleDate(date=day, r12=solar.r12, r12_basis=solar.basis, r12_source=solar.source))
    terms = study.terms
    return ScheduleAssumed(
        dates=dates,
        at_minute=terms.at_minute,
        man_made_noise=terms.man_made_noise if isinstance(terms.man_made_noise, str) else "measured",
        bandwidth_hz=terms.bandwidth_hz,
        required_snr_db=terms.required_snr_db,
        required_sir_db=terms.required_sir_db,
        area_percent=terms.area_percent,
        time_percent=terms.time_percent,
        collision_loss_percent=terms.collision_loss_percent,
        allow_above_muf=terms.allow_above_muf,
    )
