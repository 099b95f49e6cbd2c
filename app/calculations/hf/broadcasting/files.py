"""A season's files, read into stations."""

from dataclasses import dataclass
from typing import Any

from app.calculations.hf.broadcasting.request import SeasonQuestion
from app.datasets.broadcasting import ANTENNAS, SITES, TEST_POINTS, SeasonTable
from app.domain.broadcasting.requirements import Season, ZonePoint
from app.domain.broadcasting.stations import Station, Tables
from app.domain.errors import located
from app.formats.broadcasting.installed import installed_table, read_table
from app.formats.broadcasting.lines import rows
from app.formats.broadcasting.schedule import FaultyRow, Schedule, read_schedule
from app.settings import settings


@dataclass(frozen=True)
class Issue:
    """One issue of a schedule."""

    season: Season | None
    stations: list[Station]
    left_out: list[FaultyRow]
    """The rows that cannot be predicted."""
    repeats: list[FaultyRow]
    """Exact duplicates of other rows, which leave no gap."""
    duplicate_numbers: dict[int, int]
    """The rows that repeat an earlier row's number, and so got another: the repeated number, by the line."""


class SeasonFiles:
    """The tables of a request or of the data directory, and the schedules that are read with them."""

    def __init__(self, request: SeasonQuestion) -> None:
        self._sites = _table(SITES, request.sites, "sites")
        antennas = _table(ANTENNAS, request.antennas, "antennas")
        self.tables = Tables(self._sites.entries, antennas.entries, _points(request))

    def issue(self, text: str, field: str) -> Issue:
        """The schedule in a field of the request."""
        settings().allow("items", text.count("\n") + text.count("\r") - text.count("\r\n"))
        with located(field):
            schedule = read_schedule(text)
        stations = []
        seen_targets = set()
        point_count = 0
        left_out = [row for row in schedule.faulty_rows if not row.is_repeat]
        for row in schedule.requirements:
            if row.site in self._sites.entries:
                stations.append(self.tables.station(row))
                if row.targets not in seen_targets:
                    # Each new set of zones gets a list of its test points, also if its row is not assessed.
                    seen_targets.add(row.targets)
                    point_count += len(stations[-1].points)
                    settings().allow("hf_predictions", point_count)
                continue
            cause = self._sites.faults.get(row.site, "Add it to the table of sites, or correct the code.")
            message = f"The position of site {row.site} is unknown. {cause}"
            faulty = FaultyRow(
                row.line,
                message,
                number=row.number,
                frequency_khz=row.frequency_khz,
                airtime=row.airtime,
                broadcaster=row.broadcaster,
                site=row.site,
            )
            left_out.append(faulty)
        repeats = [row for row in schedule.faulty_rows if row.is_repeat]
        return Issue(schedule.season, stations, left_out, repeats, _duplicate_numbers(schedule, text))


def _duplicate_numbers(schedule: Schedule, text: str) -> dict[int, int]:
    """The numbers that renumbered rows state, by their lines. Each is read again alone, and so keeps its own."""
    renumbered = {row.line for row in schedule.requirements if not row.is_numbered}
    alone = {line: read_schedule(row).requirements[0] for line, row in rows(text) if line in renumbered}
    return {line: row.number for line, row in alone.items() if row.is_numbered}


def _table(table: SeasonTable, text: str | None, field: str) -> Any:
    if text is None:
        return installed_table(table, f" Or give it in the request, as {field}.")
    with located(field):
        return read_table(table, text)


def _points(request: SeasonQuestion) -> list[ZonePoint]:
    if request.test_points is None:
        return list(_table(TEST_POINTS, request.test_points_file, "test_points_file"))
    return [
        ZonePoint(one.point, one.zone, one.quadrant or "", one.latitude_deg, one.longitude_deg)
        for one in request.test_points
    ]
