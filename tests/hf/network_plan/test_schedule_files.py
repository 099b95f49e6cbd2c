"""The chart on the wall, read as the `schedule` of a request."""

import io
import json
from datetime import time

import openpyxl
import pytest

from app.domain.errors import RefusalError
from app.formats.tables.options import TableOptions
from app.uploads.hf_schedule.rows import read_schedule
from tests.support import answer, example, run

PLAN = "hf/network-plan"
DAY = {"terminals": ["Juba", "Wau"], "start_utc": "06:00", "end_utc": "18:00", "frequency_mhz": 8.12}
NIGHT = DAY | {"start_utc": "18:00", "end_utc": "06:00", "frequency_mhz": 3.82}
HEAD = "Circuit,Time (UTC),Frequency (kHz)\n"


def read(data, **options):
    return read_schedule(data.encode() if isinstance(data, str) else data, TableOptions(**options)).value


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (HEAD + "Juba - Wau,0600-1800,8120\nJuba–Wau,1800 – 0600,3820 kHz", {}),
        (HEAD + "Juba-Wau,6 am to 6 pm,8.12 MHz\nJuba / Wau,18-06,3 820", {}),
        ("From;To;Start (UTC);End (UTC);Freq MHz\nJuba;Wau;06:00;18:00;8,120\nJuba;Wau;1800;600;3,82", {}),
        ("Link,From,To,kHz\nJuba to Wau,0600Z,1800Z,8120\nJuba to Wau,1800Z,0600Z,3820", {}),
        ("Link,From (UTC),To,Frequency\nJuba - Wau,6.00,18.00,8.12\nJuba - Wau,18h00,06h00,3820", {}),
        ("Station A,Station B,Hours,QRG\nJuba,Wau,1145-2345,8120\nJuba,Wau,2345-1145,3820", {"timezone": "+05:45"}),
        ("Net plan 2026\n\nCircuit (kHz UTC),0600-1800,1800-0600\nJuba - Wau,8120,3820", {}),
        ("Circuit,0600-1800Z,1800-0600Z\nJuba - Wau,2,1", {"labels": {"1": "3820 kHz", "2": "8.12"}}),
        (
            "Strecke,Zeit,Wert\nJuba - Wau,0600-1800,8120\nJuba - Wau,1800-0600,3820",
            {"columns": "Strecke=circuit; Zeit=span_utc; Wert=frequency_khz"},
        ),
    ],
)
def test_charts_as_people_write_them_give_the_same_entries(text, options):
    entries = read(text, **options)
    assert all(entry.pop("months", None) in (None, list(range(1, 13))) for entry in entries)
    assert entries == [DAY, NIGHT]


def test_a_workbook_has_times_numbers_and_merged_cells():
    book = openpyxl.Workbook()
    book.active.append(["Circuit (UTC)", "Month", time(22), time(23), 0, 100])
    book.active.append(["Juba - Wau", "Nov-Feb", 3820, None, "-", "8120/3820"])
    book.active.merge_cells("C2:D2")
    book.save(data := io.BytesIO())
    entries = read(data.getvalue())
    assert [(one["start_utc"], one["end_utc"], one["frequency_mhz"]) for one in entries] == [
        ("22:00", "23:00", 3.82),
        ("23:00", "00:00", 3.82),
        ("01:00", "02:00", 8.12),
    ]
    assert (entries[2]["second_frequency_mhz"], entries[2]["months"]) == (3.82, [1, 2, 11, 12])


@pytest.mark.parametrize(("span", "end"), [("0000-2400", "00:00"), ("H24", "00:00"), ("0000-2359", "23:59")])
def test_a_span_may_last_all_day(span, end):
    assert read(f"Net,UTC,MHz\nRelief,{span},7") == [
        {"net": "Relief", "start_utc": "00:00", "end_utc": end, "frequency_mhz": 7}
    ]


def test_local_times_are_the_requests_unless_the_file_is_given_a_zone():
    text = 'Circuit name,Months,Local time,kHz\nNorth-1,"1, 7",0600-1800,8120'
    [entry] = read(text)
    assert (entry["circuit"], entry["start_local"], entry["end_local"]) == ("North-1", "06:00", "18:00")
    entries = read(text, timezone="Europe/Berlin")
    assert [(one["months"], one["start_utc"]) for one in entries] == [([1], "05:00"), ([7], "04:00")]


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        ("Circuit,Time,kHz\nA - B,0600-1800,8120", "state no zone", 1),
        ("Circuit,Time (UTC+2),kHz\nA - B,0600-1800,8120", "no column for start_utc", 1),
        ("Circuit,UTC,Frequency\nA - B,0600-1800,7", "a channel or a frequency", 2),
        ("Circuit,UTC,MHz\nA - B,0600-1800,8120", "8120 MHz is not an HF frequency", 2),
        (HEAD + "A - B,0600-1800,8.12", "8.12 kHz is not an HF frequency", 2),
        (HEAD + "A - B,0600-1800,#REF!", "Expected a number", 2),
        (HEAD + "A - B,0600-1800,?", "Expected a number", 2),
        (HEAD + "A - B,0600-2500,8120", "time of day", 2),
        (HEAD + "A - B,2-6 pm,8120", "am or pm", 2),
        (HEAD + "A - B,0600,8120", "span of time", 2),
        (HEAD + "A - B,0600-1800,8120/3820/4000", "one second choice", 2),
        (HEAD + "A - B,0600-1800,8120\n,1800-0600,3820", "in each row", 3),
        (HEAD + "A - B,0600-1800,", "no frequencies", 1),
        ("Station,UTC,kHz\nA,0600-1800,8120", "none is other_station", 1),
        ("Circuit,Start UTC,kHz\nA - B,0600,8120", "none is end_utc", 1),
        ("Circuit,UTC,Channel\nA - B,0600-1800,3", "no column for frequency", 1),
        ("Circuit,UTC,TX frequency,RX frequency\nA - B,0600-1800,8120,8720", "both frequency", 1),
        ("Circuit (UTC),06,12,18\nA - B,8120,8120,3820", "Write each heading as a span", 1),
        ("Strecke,UTC,kHz\nA - B,0600-1800,8120", "no other names the circuit", 1),
        ("Circuit,Start UTC,End UTC,kHz\nA - B,15,600,8120", "00:15 or 15:00", 2),
        ("Circuit (UTC),Frequency,06,07\nA - B,8120,x,x", "hold the frequencies too", 1),
        ("Month,UTC,kHz\nwinter,0600-1800,8120", "Expected a month", 2),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_at_its_line(text, words, line):
    with pytest.raises(RefusalError) as raised:
        read(text)
    [fault] = raised.value.faults
    assert words in fault.message
    assert fault.line == line


@pytest.mark.parametrize("form", ["csv", "stations"])
def test_our_own_tables_give_back_the_plan(form):
    request = example(PLAN, second_choice=True, timezone="Australia/Adelaide", hours_utc=[0, 1, 2, 10, 11, 23])
    table = answer(PLAN, json.dumps(request).encode(), form, "application/json").body
    document = read_schedule(table, TableOptions())
    assert document.notes == []
    planned, checked = run(PLAN, request), run(PLAN, request | {"schedule": document.value})
    assert checked["existing_schedule"]
    for field in ("frequency_mhz", "second_frequency_mhz", "reliability_percent"):
        assert [one[field] for one in checked["schedules"]] == [one[field] for one in planned["schedules"]]


def test_an_uploaded_table_is_the_schedule_if_the_request_has_stations(client):
    request = example(PLAN, months=[7], hours_utc=[5, 6], circuits=[{"terminals": ["Juba", "Wau"]}])

    def upload(rows):
        files = {"request": ("net.json", json.dumps(request)), "file": ("chart.csv", HEAD + rows)}
        return client.post(f"/v1/{PLAN}", files=files).json()

    reply = upload("Wau - Juba,0600-1800,8100")
    assert (reply["schedules"][0]["frequency_mhz"], reply["passed"]) == ([0, 8.1], False)
    [error] = upload("Wau - Juba,0600-1800,8100\nWao - Juba,1800-0600,4000")["errors"]
    assert (error["file"], error["line"]) == ("chart.csv", 3)


def test_a_chart_in_local_time_needs_a_zone(client):
    request = example(PLAN)
    del request["timezone"]
    files = {"request": ("net.json", json.dumps(request)), "file": ("chart.csv", "Local time,kHz\n0600-1800,8100")}
    [error] = client.post(f"/v1/{PLAN}", files=files).json()["errors"]
    assert "Give its time zone" in error["message"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Days", "Mon"), ("Receive (kHz)", "25000"), ("RX", "8720"), ("Valid until", "2020"), ("Power (W)", "5")],
)
def test_a_column_that_changes_a_rows_meaning_is_refused_unless_it_is_ignored(heading, cell):
    text = f"Circuit,UTC,kHz,{heading}\nJuba - Wau,0600-1800,8120,{cell}"
    with pytest.raises(RefusalError) as raised:
        read(text)
    assert heading in raised.value.faults[0].message
    assert read(text, columns=f"{heading}=ignore") == [DAY]


def test_daily_rows_and_harmless_columns_are_read():
    rows = "Juba - Wau,0600-1800,8120,Daily,Ann\nJuba - Wau,1800-0600,3820,Mon-Sun,Bo"
    assert read(f"Circuit,UTC,kHz,Days,Operator\n{rows}") == [DAY, NIGHT]
