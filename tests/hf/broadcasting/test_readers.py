import csv
import json
import random
from contextlib import suppress
from datetime import date, timedelta

import pytest

from app.datasets import broadcasting
from app.domain.broadcasting.on_air import minutes_around
from app.domain.broadcasting.requirements import Airtime, Target, ZonePoint, named_season
from app.domain.errors import MissingDataError, UnreadableError
from app.formats.broadcasting.installed import installed_table
from app.formats.broadcasting.outlines import read_outlines
from app.formats.broadcasting.points import read_points
from app.formats.broadcasting.schedule import read_schedule
from app.formats.broadcasting.tables import read_antennas, read_sites
from tests.hf.broadcasting.files import ANTENNAS, POINTS, SEASON, SITES, row, schedule, zipped
from tests.support import SHARED, needs_shared

FOLDER = SHARED / "reference/broadcasting"
SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}
OUTLINES = json.dumps({"features": [{"properties": {"zone": 37}, "geometry": SQUARE}]})


def published(name):
    return (FOLDER / name).read_text("latin-1")


@needs_shared
def test_the_pairs_on_the_air_together_are_those_counted_from_a26():
    season, points = read_schedule(published("A26all00.TXT")), read_points(published("cirafp.911"))
    assert (len(season.requirements), season.faulty_rows) == (3305, ())
    assert sum(one.airtime.minutes_with(one.airtime) == 0 for one in season.requirements) == 2
    of_target = {
        target: {one.point for one in points if target.holds(one)}
        for target in {target for one in season.requirements for target in one.targets}
    }
    of_row = {one.line: set().union(*(of_target[target] for target in one.targets)) for one in season.requirements}
    rows = sorted(season.requirements, key=lambda one: one.frequency_khz)
    found = []
    for index, first in enumerate(rows):
        for second in rows[index + 1 :]:
            offset_khz = second.frequency_khz - first.frequency_khz
            if offset_khz > 10:
                break
            if minutes := first.airtime.minutes_with(second.airtime):
                shared = len(of_row[first.line] & of_row[second.line])
                is_same_site = first.site == second.site
                found.append(
                    (first.number, second.number, first.frequency_khz, offset_khz, minutes, shared, is_same_site)
                )
    _, *expected = csv.reader(published("A26_overlaps.csv").splitlines())
    assert sorted(found) == sorted(tuple(map(int, cells)) for cells in expected)


@needs_shared
def test_the_published_tables_are_installed(cli):
    names = ("site.txt", "antenna.txt", "test_points.csv", "zones.geojson")
    assert cli("data", "add", *(FOLDER / name for name in names)).status == 0
    assert installed_table(broadcasting.TEST_POINTS) == read_points(published("cirafp.911"))
    assert installed_table(broadcasting.SITES).faults == {}
    assert sorted(installed_table(broadcasting.ANTENNAS).faults) == [991, 992, 993, 994, 995]
    assert sorted(installed_table(broadcasting.OUTLINES)) == list(range(1, 86))


def test_shared_minutes_agree_with_a_count_on_the_calendar():
    chance = random.Random(14)
    sunday = date(2026, 3, 29)

    def airtime():
        first, last = sorted(sunday + timedelta(chance.randrange(16)) for _ in range(2))
        start, stop = chance.sample(range(0, 1440, 60), 2)
        return Airtime(start, stop, frozenset(chance.sample(range(1, 8), 4)), first, last)

    def hours(one):
        days = [n for n in range(16) if one.first_date <= sunday + timedelta(n) <= one.last_date]
        length = (one.stop_minute - one.start_minute) % 1440 // 60
        return {24 * n + one.start_minute // 60 + h for n in days if n % 7 + 1 in one.days for h in range(length)}

    for _ in range(200):
        one, other = airtime(), airtime()
        assert one.minutes_with(other) == 60 * len(hours(one) & hours(other))
        by_day = [minutes_around(one, sunday + timedelta(n)) for n in range(17)]
        assert {h for h in range(17 * 24) if by_day[h // 24] >> (h % 24 * 60) & 1} == hours(one)


def test_a_seasons_dates():
    summer, winter = named_season("A26"), named_season("B26")
    assert (summer.first_date, summer.last_date) == (date(2026, 3, 29), date(2026, 10, 25))
    assert (winter.first_date, winter.last_date) == (date(2026, 10, 25), date(2027, 3, 28))
    # The season has 210 days, so its middle is 105 days in.
    assert summer.planning_dates == (date(2026, 4, 13), date(2026, 7, 12), date(2026, 10, 10))


@pytest.mark.parametrize(
    ("target", "expected"),
    [(Target(18, "S"), [2, 3]), (Target(18, "NE"), [1]), (Target(18, "W"), [1, 3]), (Target(19, "N"), [4])],
)
def test_the_points_of_a_part_of_a_zone(target, expected):
    places = [(1, 18, "N"), (2, 18, "SE"), (3, 18, "SW"), (4, 19, "")]
    points = [ZonePoint(*place, 0, 0) for place in places]
    assert [one.point for one in points if target.holds(one)] == expected


def test_a_row_as_the_itu_exports_it():
    text = row("7    ", "9500 ", stop="2359", site="DB", power="50  ", slew="-15", azimuth="5", language="Eng Fre")
    (one,) = read_schedule(text).requirements
    assert (one.number, one.frequency_khz, one.band_mhz, one.site, one.power_kw) == (7, 9500, 9, "DB", 50)
    assert (one.azimuth_deg, one.slew_deg, one.airtime.duration_minutes, one.language) == (5, -15, 359, "Eng Fre")
    assert one.design_frequency_khz is None


@pytest.mark.parametrize(
    ("faulty", "cause"),
    [
        (row(zones="86"), "target area (columns 17 to 46) is '86'"),
        (row(zones="39-37"), "target area"),
        (row(start="1860"), "start time"),
        (row(stop="1800"), "are the same"),
        (row(first="310426"), "start date"),
        (row(first="261026"), "before the start date"),
        (row(days="08"), "list of days"),
        (row(power="nan"), "power"),
        (row(mode="X"), "modulation"),
        (row()[:60], "antenna code (columns 69 to 71) is blank"),
        (row().lstrip(), "Misaligned fields"),
    ],
)
def test_a_faulty_row_is_named_and_affects_no_other(faulty, cause):
    season = read_schedule(schedule(row("8"), faulty, row("9")))
    (fault,) = season.faulty_rows
    assert (fault.line, fault.frequency_khz) == (3, 9500)
    assert cause in fault.message
    assert [one.number for one in season.requirements] == [8, 9]


def test_rows_without_a_number_of_their_own_stay_on_the_air():
    season = read_schedule(schedule(row("1"), row("1", khz="9"), row(""), row("1")))
    assert [(one.number, one.frequency_khz) for one in season.requirements] == [
        (1, 9500),
        (100003, None),
        (100004, 9500),
    ]
    assert "Duplicate of line 2" in season.faulty_rows[0].message


def test_the_tables():
    sites = read_sites(SITES + "DB  Elsewhere   TJK 38N41 068E50\nBAD Bad   G   52N61 002W43\n")
    assert (sites.entries["NAU"].name, sites.entries["NAU"].longitude_deg) == ("Nauen Süd", pytest.approx(12.9))
    assert sites.entries["WOF"].longitude_deg == pytest.approx(-2 - 43 / 60)
    assert sorted(sites.faults) == ["BAD", "DB"]
    assert read_antennas(ANTENNAS).entries == {146: "AHR(S)2/2/0.5"}
    assert read_points("Zone;Quadrant;Lat;Lon\n37;nw;40,0;-6\n") == read_points(POINTS)[:1]
    with pytest.raises(UnreadableError, match="also on line 1"):
        read_points(POINTS + POINTS)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_schedule, SEASON),
        (read_sites, SITES),
        (read_antennas, ANTENNAS),
        (read_points, POINTS),
        (read_points, "point,zone,quadrant,latitude,longitude\n1,37,NW,40,-6\n"),
        (read_outlines, OUTLINES),
    ],
)
def test_a_damaged_file_is_read_or_refused(read, text):
    chance = random.Random(14)
    for _ in range(300):
        at = chance.randrange(len(text))
        noise = "".join(chance.choices('0123456789 -,."NSE\t\n\0²é[]', k=chance.randrange(4)))
        with suppress(UnreadableError):
            assert read(text[:at] + noise + text[at + chance.randrange(4) :])


def test_hfccs_zip_installs_its_tables_or_nothing(cli, tmp_path):
    path = tmp_path / "a26allx2.zip"
    path.write_bytes(zipped(A26all00=SEASON, site=SITES, antenna="; cut short"))
    assert cli("data", "add", path).status == 2
    with pytest.raises(MissingDataError, match="radiorel data add"):
        installed_table(broadcasting.SITES)
    path.write_bytes(zipped(A26all00=SEASON, site=SITES, antenna=ANTENNAS, broadcas="BBC BBC Worldservice"))
    assert cli("data", "add", path).out.count("Installed") == 2
    assert installed_table(broadcasting.SITES).entries["NAU"].name == "Nauen Süd"
    assert "installed hfbc-antennas.txt" in cli("data", "list").out


@pytest.mark.parametrize("title", ["Test points, zone 28\n\n", "Our zones;;\nIssue 2;;\n"])
def test_a_title_above_the_test_points_is_skipped(title):
    (point,) = read_points(title + "zone;lat;lon\n28;50,5;8\n")
    assert (point.zone, point.latitude_deg, point.longitude_deg) == (28, 50.5, 8)


def test_points_above_the_headings_are_not_taken_for_a_title():
    """A spreadsheet that is sorted with its headings among the rows."""
    with pytest.raises(UnreadableError, match="test point above the header"):
        read_points("27;56;-4\nzone;lat;lon\n28;50,5;8\n")
