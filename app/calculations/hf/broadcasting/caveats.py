"""Data gaps in the assessment of a season. A gap blocks the verdict unless the request accepts it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, get_args

from app.calculations.core.catalogue import catalogue
from app.calculations.core.models import Caveat
from app.calculations.hf.broadcasting.reply import ScheduleFault, ScheduleGap
from app.calculations.hf.broadcasting.request import GapKind
from app.calculations.hf.broadcasting.study import Study, first_on_air
from app.domain.broadcasting.on_air import Transmission, minutes_around, own_minutes
from app.domain.broadcasting.stations import Station
from app.formats.broadcasting.schedule import UNNUMBERED_FROM, FaultyRow

_MAX_NAMED = 3


class RowGap(NamedTuple):
    """A gap in the assessment of one row."""

    kind: GapKind
    line: int
    note: str


def name_of(number: int | None, line: int) -> str:
    """How a message names a row."""
    return f"line {line}" if number is None else f"requirement {number} (line {line})"


def row_gaps_of(study: Study) -> list[RowGap]:
    """The gaps of all the wanted rows."""
    found = [RowGap("faulty_row", row.line, row.message) for row in study.wanted_faulty]
    found += _repeated_numbers(study)
    for station in study.wanted:
        found += _own_gaps(station, study)
    for transmission in study.transmissions:
        found += _neighbour_gaps(transmission, study)
    if study.samples_season:
        found += _neighbours_on_other_days(study)
    return list(dict.fromkeys(found))


def _repeated_numbers(study: Study) -> Iterator[RowGap]:
    """`numbers` chooses the first row of a number, and a later one may be meant as well, or instead."""
    if not study.is_chosen_by_numbers:
        return
    line_of = {one.row.number: one.row.line for one in study.wanted}
    wanted_lines = {*line_of.values(), *(row.line for row in study.wanted_faulty)}
    for line, number in study.issue.duplicate_numbers.items():
        if number in line_of and line not in wanted_lines:
            note = f"Line {line} has the same number. Renumber it, or add {UNNUMBERED_FROM + line} to numbers."
            yield RowGap("repeated_number", line_of[number], note)


def _own_gaps(station: Station, study: Study) -> Iterator[RowGap]:
    row = station.row
    if not any(row.airtime.starts_on(day) for day in study.days):
        yield RowGap("off_air", row.line, f"Not on the air on any assessed date. {first_on_air(station)}")
        return
    if station.empty_targets:
        yield RowGap(
            "no_test_points", row.line, f"There is no test point in {', '.join(map(str, station.empty_targets))}."
        )
    if row.frequency_khz is None:
        yield RowGap("no_frequency", row.line, _band_note(station))
    if station.modulation not in study.criteria.required_snr_db:
        note = f"The modulation is {station.modulation.upper()}. Give {station.modulation}_required_snr_db."
        yield RowGap("no_required_snr", row.line, note)
    if station.antenna_warning is not None:
        yield RowGap(station.antenna_warning.kind, row.line, station.antenna_warning.message)


def _band_note(station: Station) -> str:
    frequency_khz = station.emitter.frequency_khz
    return f"It names only a band. It is predicted at {frequency_khz} kHz, and neither suffers nor causes interference."


def _neighbour_gaps(transmission: Transmission, study: Study) -> Iterator[RowGap]:
    wanted = transmission.station
    line = wanted.row.line
    for row in faulty_neighbours(transmission, study):
        yield RowGap("faulty_neighbour", line, f"The faulty row of {name_of(row.number, row.line)} may disturb it.")
    for other in dict.fromkeys(other for hour in transmission.hours for other in hour.others):
        name = name_of(other.row.number, other.row.line)
        if study.criteria.ratio_db(wanted, other) is None:
            offset_khz = abs(other.emitter.frequency_khz - wanted.emitter.frequency_khz)
            kinds = f"{wanted.modulation} against {other.modulation} at {offset_khz} kHz"
            yield RowGap(
                "neighbour_not_judged", line, f"No protection ratio is given for {kinds}, so {name} is not judged."
            )
        if other.antenna_warning is not None:
            yield RowGap("neighbour_antenna", line, f"Neighbour {name}: {other.antenna_warning.message}")


def _neighbours_on_other_days(study: Study) -> Iterator[RowGap]:
    """A few dates miss a neighbour that keeps to other weekdays or weeks. Of each wanted row, the nearest is named."""
    by_station: dict[Station, list[Transmission]] = {}
    for transmission in study.transmissions:
        by_station.setdefault(transmission.station, []).append(transmission)
    for wanted, transmissions in by_station.items():
        if overlap := next(study.neighbourhood.missed_by(wanted, transmissions), None):
            row = overlap.other.row
            note = f"It meets {name_of(row.number, row.line)}, on {row.frequency_khz} kHz, first on {overlap.day}."
            yield RowGap("neighbour_on_other_days", wanted.row.line, note)


def faulty_neighbours(transmission: Transmission, study: Study) -> Iterator[FaultyRow]:
    """The rows left out that may disturb a transmission. Unreadable values are taken as the worst case."""
    wanted = transmission.station.row
    if wanted.frequency_khz is None:
        return
    for row in study.issue.left_out:
        if row.frequency_khz is not None and abs(row.frequency_khz - wanted.frequency_khz) > study.criteria.reach_khz:
            continue
        if row.airtime is None or minutes_around(row.airtime, transmission.day) & own_minutes(wanted.airtime):
            yield row


def gaps_of(row_gaps: Sequence[RowGap], study: Study) -> list[ScheduleGap]:
    """The gaps by kind."""
    numbers: dict[int, int | None] = {one.row.line: one.row.number for one in study.wanted}
    numbers |= {row.line: row.number for row in study.wanted_faulty}
    gaps = []
    for kind in get_args(GapKind):
        notes: dict[int, str] = {}
        for row_gap in row_gaps:
            if row_gap.kind == kind:
                notes.setdefault(row_gap.line, row_gap.note)
        if not notes:
            continue
        lines = sorted(notes)
        sentences = [f"{name_of(numbers[line], line).capitalize()}: {notes[line]}" for line in lines[:_MAX_NAMED]]
        if len(lines) > _MAX_NAMED:
            sentences.append(f"{len(lines)} wanted rows are affected in all; see their notes.")
        message = " ".join([catalogue()[kind].meaning, catalogue()[kind].remedy, *sentences])
        gaps.append(ScheduleGap(kind=kind, accepted=kind in study.accepted_gaps, lines=lines, message=message))
    return gaps


def gap_warnings(gaps: Sequence[ScheduleGap]) -> list[Caveat]:
    """A warning for each gap, accepted or not."""
    return [Caveat(code=gap.kind, message=gap.message, location="schedule") for gap in gaps]


def faults_of(study: Study) -> list[ScheduleFault]:
    """The rows that were left out, and those that were predicted otherwise than as notified."""
    left_out = [*study.issue.left_out, *study.issue.repeats]
    faults = [ScheduleFault(line=row.line, number=row.number, left_out=True, message=row.message) for row in left_out]
    used = {one.station for one in study.transmissions}
    used.update(other for one in study.transmissions for hour in one.hours for other in hour.others)
    for station in used:
        if station.antenna_warning is not None:
            row = station.row
            faults.append(
                ScheduleFault(line=row.line, number=row.number, left_out=False, message=station.antenna_warning.message)
            )
    return sorted(faults, key=lambda fault: fault.line)
