"""Logs in the layouts of monitoring systems. The rows are invented."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from app.domain.errors import RefusalError
from app.formats.logs.reader import read_log
from app.formats.measurements.reader import read_instants
from app.formats.tables.options import TableOptions
from tests.support import codes, run

MARCH = {"period_start": "2025-03-01T00:00:00Z", "period_end": "2025-04-01T00:00:00Z"}
DAY = 86_400


def read(text, **options):
    return read_log(text.encode(), TableOptions(**{"timezone": "UTC"} | options))


def lost_s(text, **options):
    return run("availability/interruptions", MARCH | {"events": read(text, **options).value})["interruption_s"]


EXPORTS = {
    "only times": ("outage_start,outage_end\n2025-03-04 02:00,2025-03-04 02:20", 1200),
    "Zabbix, with an open problem": (
        "Severity,Time,Recovery time,Status,Host,Problem,Duration\n"
        "High,2025-03-30 12:00:00,,PROBLEM,hub,Link down,2h 30m\n"
        "High,2025-03-10 08:00:00,2025-03-10 08:10:00,RESOLVED,hub,Link down,10m",
        1.5 * DAY + 600,
    ),
    "OK for a problem that is over": (
        "Time,Recovery time,Status\n2025-03-31 12:00,,PROBLEM\n2025-03-10 08:00,2025-03-10 08:10,OK",
        0.5 * DAY + 600,
    ),
    "an age under a state of the user's own": (
        "start,duration,Ticket status\n2025-03-31 12:00,1h,Acknowledged\n2025-03-04 02:00,20m,Resolved",
        0.5 * DAY + 1200,
    ),
    "an age that is not resolved": (
        "start,duration,Resolved\n2025-03-31 12:00,1h,No\n2025-03-04 02:00,20m,Yes",
        0.5 * DAY + 1200,
    ),
    "a down row that a later row resolves": (
        "start,duration,status\n2025-03-04 02:00,20m,Down\n2025-03-04 02:20,0s,Resolved",
        1200,
    ),
    "an incident that lasts until now": ("Incident Start,Incident End\n2025-03-31 12:00,now", 0.5 * DAY),
    "a recovery time that is a length": ("start,duration,Recovery time\n2025-03-04 02:00,20m,00:05", 1200),
    "who resolved it": ("start,duration,Resolved\n2025-03-04 02:00,20m,by Anna", 1200),
    "dates without times": ("date,duration\n2025-03-04,1h\n2025-03-04,2h\n2025-03-05,1h", 4 * 3600),
    "two that begin at midnight": ("start,duration\n2025-03-04 00:00,1h\n2025-03-04 00:00,2h", 7200),
    "a duration that outlasts a rounded end": ("start,end,duration\n2025-03-04,2025-03-04,3h", 3 * 3600),
    "Uptime Kuma, whose duration is the time since the previous poll": (
        "time,status,duration_s\n2025-03-01 00:00,up,0\n2025-03-01 01:00,down,60\n"
        "2025-03-01 03:00,maintenance,60\n2025-03-01 03:10,up,60",
        7800,
    ),
    "Uptime Kuma, with a repeated notification": (
        "time,status,duration_s\n2025-03-01 01:00,down,60\n2025-03-01 02:00,down,60\n2025-03-01 03:00,up,60",
        7200,
    ),
    "Uptime Kuma, still down": ("time,status,duration_s\n2025-03-01 00:00,up,0\n2025-03-31 12:00,down,60", 0.5 * DAY),
    "the duration of the previous state": (
        "time,status,duration_s\n2025-03-01 00:00,up,0\n2025-03-01 01:00,down,3600\n2025-03-01 01:10,up,600",
        600,
    ),
    "traps": ("Time,Event\n2025-03-04 02:00,linkDown\n2025-03-04 02:20,linkUp", 1200),
    "an age without a status": ("start,end,duration\n2025-03-31 12:00,,1h", 0.5 * DAY),
    "an age without a column of ends": ("start,duration,status\n2025-03-31 12:00,1h,Open", 0.5 * DAY),
    "a growing duration": ("start,duration\n2025-03-31 12:00,0d 1h 0m 0s+", 0.5 * DAY),
    "an end or a duration": ("start,end,duration\n2025-03-02 01:00,2025-03-02 01:01,\n2025-03-09 12:00,,1h", 3660),
    "ends never filled in": ("start,end,duration\n2025-03-02 01:00,,1 min\n2025-03-09 12:00,,1h", 3660),
    "closed, with a duration": ("start,end,duration,status\n2025-03-09 12:00,,1h,Closed", 3600),
    "a duration that is not needed": ("start,end,duration\n2025-03-04 02:00:00,2025-03-04 02:00:45,44.912", 45),
    "UptimeRobot, still down": (
        "Event,Monitor,Date-Time,Reason,Duration\n"
        'Down,hub,2025-03-31 12:00:00,Timeout,"1 hrs, 0 mins"\n'
        'Up,hub,2025-03-04 02:00:40,OK,"657 hrs, 59 mins"\n'
        'Down,hub,2025-03-04 02:00:00,Timeout,"0 hrs, 0 mins"',
        0.5 * DAY + 40,
    ),
    "UptimeRobot, never down": ('Event,Date-Time,Reason,Duration\nUp,2025-03-01 00:00:00,OK,"744 hrs, 0 mins"', 0),
    "spells, of which an up one is missing": (
        "Time,Event,Duration\n2025-03-04 02:00,Down,5m\n2025-03-09 02:00,Down,10m\n2025-03-09 02:10,Up,3d",
        900,
    ),
    "spells with ends": (
        "Event Start Time,Event End Time,Event Duration,Event/State Type\n"
        "2025-03-01 00:00,2025-03-02 00:00,1d 0h 0m 0s,HOST UP (HARD)\n"
        "2025-03-02 00:00,2025-03-02 00:05,0d 0h 5m 0s,HOST DOWN (HARD)",
        300,
    ),
    "Huawei": (
        "Alarm log\n\nName,MO Name,Occurred On (NT),Cleared On (NT)\n"
        "Link fault,NE1,2025-03-04 02:00:00,2025-03-04 02:20:00\nLink fault,NE1,2025-03-31 23:00:00,-",
        1200 + 3600,
    ),
    "by hand, over midnight, with a total": ("Date,From,To,Downtime\n2025-03-04,23:50,00:10,20m\nTotal,,,20m", 1200),
    "changes of sources under any heading": (
        "Time,Vessel,State\n2025-03-04 02:00,A,down\n2025-03-04 02:05,B,down\n"
        "2025-03-04 02:10,A,up\n2025-03-04 03:00,B,up",
        3600,
    ),
    "a state that is neither": (
        "Time,Status\n2025-03-04 02:00,Down\n2025-03-04 02:01,Up\n2025-03-05 02:00,Paused\n2025-03-05 02:10,Up",
        660,
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_runs_as_it_is(name):
    text, expected_s = EXPORTS[name]
    assert lost_s(text) == expected_s


@pytest.mark.parametrize(
    ("duration", "days"),
    [("3M 2d 6h", 92.25), ("3m 2d", 92), ("1y 1M", 395), ("1M 5m", 30 + 5 / 1440), ("2w 1d", 15), ("1D 90M", 1.0625)],
)
def test_months_and_minutes_are_told_apart_by_their_neighbours(duration, days):
    (event,) = read(f"start,duration\n2025-01-10 00:00,{duration}").value
    assert datetime.fromisoformat(event["end"]) == datetime(2025, 1, 10, tzinfo=UTC) + timedelta(days=days)


@pytest.mark.parametrize(("zone", "hour"), [("Europe/Madrid", "02"), ("Europe/Dublin", "01")])
def test_dst_marks_the_first_of_the_two_autumn_hours(zone, hour):
    (event,) = read(f"start,end\n2025-10-26 {hour}:30:00 DST,2025-10-26 {hour}:10:00", timezone=zone).value
    assert (event["start"], event["end"]) == ("2025-10-26T00:30:00+00:00", "2025-10-26T01:10:00+00:00")


def test_own_words_count_until_they_are_mapped_and_ignored_rows_are_named():
    text = "component,cause,start,duration\nship,Storm,2025-03-04 02:00,1h\n,Test,2025-03-05 02:00,1 min"
    assert (lost_s(text), "'Storm', 'Test'" in read(text).notes[1]) == (3660, True)
    assert lost_s(text, labels="Storm=severe_weather") == 3660  # left out only at an earth station
    assert lost_s(text, labels="Storm=severe_weather; ship=mes") == 60
    assert lost_s(text, labels="Test=ignore") == 3600
    assert "mapped to ignore: 3." in read(text, labels="Test=ignore").notes[0]


def test_an_ignored_up_row_still_ends_its_outage():
    text = "time,link,why\n2025-03-04 02:00,0,rain\n2025-03-04 02:05,1,fine"
    assert lost_s(text, columns="link=state; why=cause", labels="0=down; 1=up; fine=ignore") == 300


@pytest.mark.parametrize("other", ["Closed", "Open"])
def test_tickets_whose_ends_were_not_found_are_not_changes_of_state(other):
    with pytest.raises(RefusalError, match="option columns"):
        read(f"Opened,Fixed,Status\n2025-03-04 02:00,2025-03-05 02:00,Closed\n2025-03-09 02:00,,{other}")


def test_what_may_hide_lost_time_is_reported():
    assert "no times of day" in read("date,duration\n2025-03-04,1h\n2025-03-04,1h").notes[0]
    events = read("start,end\n2025-03-04 02:00,2025-03-04 02:00").value
    assert "events_without_length" in codes(run("availability/interruptions", MARCH | {"events": events}))


def test_counts_of_errors_are_not_taken_as_one_error_each():
    with pytest.raises(RefusalError, match="a row for each error"):
        read_instants(b"time,errors\n2025-03-04 02:00Z,12", TableOptions())


@pytest.mark.parametrize("seed", range(10))
def test_the_same_outages_in_any_layout_and_any_order_lose_the_same_time(seed):
    rng, zero = random.Random(seed), datetime(2025, 3, 2, tzinfo=UTC)
    layouts = {"Host,Start,End": [], "Host,Time,State": [], "Monitor,Date-Time,Event,Duration (min)": []}
    outages, changes, spells = layouts.values()
    minutes_down = set()
    for host in "ab":
        edges = sorted(rng.sample(range(300), 8))
        for index, (minute, following) in enumerate(zip(edges, [*edges[1:], 300], strict=True)):
            start, end = (zero + timedelta(minutes=one) for one in (minute, following))
            state = "Up" if index % 2 else "Down"
            changes.append(f"{host},{start},{state}")
            spells.append(f"{host},{start},{state},{following - minute}")
            if state == "Down":
                outages.append(f"{host},{start},{end}")
                minutes_down |= set(range(minute, following))
    for head, rows in layouts.items():
        rng.shuffle(rows)
        assert lost_s("\n".join([head, *rows])) == 60 * len(minutes_down)


@pytest.mark.parametrize(
    "text",
    [
        "Status,Date Time\nUp,3/1/2025 12:00:00 AM - 3/14/2025 2:00:00 AM (=13 d 2 h)\n"
        "Down,3/14/2025 2:00:00 AM - 3/14/2025 2:20:00 AM (=20 m)",
        "From - To,Cause\n14.03.2025 23:50:00 − 00:10:00,equipment",
        "Date,Time\n2025-03-14,02:00–02:20",
        "Outage (UTC)\n2025-03-14 02:00 to 2025-03-14 02:20",
        "Period\n2025-03-31 23:40 - now",
        "Period\n2025-03-14T02:00+05:00 - 02:20",
        "start,end\n2025-03-14 23:50,00:10",
        "start,end,note\n2025-03-14 02:00,2025-03-14 02:20,10:00 - 11:00",
        "Report,\n2025-03-01 00:00 - 2025-04-01 00:00,\nstart,end\n2025-03-14 02:00,2025-03-14 02:20",
        "Report,\n2025-03-01 00:00 - 2025-04-01 00:00,\nRaised,Cleared\n2025-03-14 02:00,2025-03-14 02:20",
    ],
)
def test_both_ends_in_one_cell(text):
    assert lost_s(text) == 1200


def test_a_zone_after_a_span_holds_for_both_its_ends():
    assert lost_s("Period\n2025-03-14 02:00 - 02:20 UTC", timezone="Europe/Berlin") == 1200


def test_averages_over_intervals_are_not_outages():
    with pytest.raises(RefusalError, match="average downtime"):
        read("Date Time,Downtime,Coverage\n14.03.2025 22:00:00 - 23:00:00,24 %,100 %")


@pytest.mark.parametrize(
    "cell", ["2025-03-14 10:00:00 - 11:00", "14.03.2025 10:00 - 11:00", "2025-03-14 10:00 - 11:00"]
)
def test_the_end_of_a_span_is_not_taken_as_an_offset_from_utc(cell):
    with pytest.raises(RefusalError):
        read_instants(f"time\n{cell}".encode(), TableOptions(timezone="UTC"))
