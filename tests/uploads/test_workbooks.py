"""What a workbook shows is what is read. The files are invented; data/merged.xls was written with xlwt."""

import io
import re
import struct
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from app.domain.errors import RefusalError
from app.formats.logs.reader import read_log
from app.formats.tables.options import TableOptions
from app.plans.link_table import read_link_table
from tests.support import ROOT

LOSS = "basic_transmission_loss_db"
HEAD = ["id", "calculation", "frequency_mhz", "distance_km", f"max:{LOSS}"]
HOP = ["a", "propagation/free-space", 7500, 20]
OLD = (ROOT / "tests/uploads/data/merged.xls").read_bytes()
START = datetime.fromisoformat("2025-03-04 02:10")


def workbook(*rows, merges=(), formats=(), hidden=()):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merged_cells.add(cells)  # Unlike merge_cells, this keeps covered values, as LibreOffice does.
    for cell, number_format in formats:
        book.active[cell].number_format = number_format
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    book.save(saved)
    return saved.getvalue()


def with_stored_value(data, value, calculated):
    """As Excel saves formulas, or as XlsxWriter does, which cannot calculate them."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            xml = re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, source.read(name))
            target.writestr(name, xml.replace(b'fullCalcOnLoad="1"', b"") if calculated else xml)
    return saved.getvalue()


def plan(data):
    return read_link_table(data, TableOptions(), "links.xlsx")


def limits(data):
    return [check["require"][LOSS]["max"] for check in plan(data).value["checks"]]


def lengths_s(data, **options):
    events = read_log(data, TableOptions(timezone="UTC", **options)).value
    return [(datetime.fromisoformat(e["end"]) - datetime.fromisoformat(e["start"])).total_seconds() for e in events]


def test_a_merged_cell_holds_for_each_row_and_column_that_it_covers():
    rows = HEAD, [*HOP, 140], ["b", None, None, 60], [], ["c", None, 90, None, 999]
    data = workbook(*rows, merges=["B2:B5", "C2:C3", "C5:D5", "E2:E5"])
    assert limits(data) == [140] * 3
    assert [list(check["input"].values()) for check in plan(data).value["checks"]] == [[7500, 20], [7500, 60], [90, 90]]
    assert "E5" in plan(data).notes[0]


def test_a_merged_id_names_only_its_first_row():
    data = workbook(HEAD, [*HOP, 140], [None, *HOP[1:], 140], merges=["A2:A3"])
    assert [check["id"] for check in plan(data).value["checks"]] == ["a", "row 3"]


def test_an_old_workbook_with_merged_cells_a_hidden_row_and_a_hidden_sheet():
    assert limits(OLD) == [140] * 3
    assert [note.split(":")[1].split(".")[0] for note in plan(OLD).notes] == [" 4", " Log"]
    assert lengths_s(OLD, sheet="log") == [21 * 60 + 40]


def test_an_old_workbook_whose_sectors_run_in_a_circle():
    data = bytearray(OLD)
    struct.pack_into("<iii", data, 56, 10**6, 0, 1)  # every stream is short, and sector 0 holds their chains
    data[512:516] = bytes(4)  # in which the first leads to itself
    with pytest.raises(RefusalError, match="not a readable"):
        plan(bytes(data))


def test_headings_in_two_tiers():
    upper, lower = ["id", "calculation", "frequency", "Path", "max"], [None, None, "MHz", "Distance (km)", LOSS]
    data = workbook(["Links"], upper, lower, [*HOP, 140], merges=["A1:E1", "A2:A3", "B2:B3"])
    assert (limits(data), plan(data).value["checks"][0]["input"]) == ([140], {"frequency_mhz": 7500, "distance_km": 20})
    rows = ["Start", None, "End"], ["Date", "Time"] * 2, [START.date(), time(2, 10), START.date(), time(2, 15)]
    assert lengths_s(workbook(*rows, merges=["A1:B1", "C1:D1"])) == [300]


def test_a_heading_merged_over_columns_may_have_values_in_one_only():
    head, merges = ["Start", None, "Duration (s)"], ["A1:B1"]
    assert lengths_s(workbook(head, ["2025-03-04 02:10", None, "60"], merges=[*merges, "A2:B2"])) == [60]
    with pytest.raises(RefusalError, match="A1: This heading is merged"):
        lengths_s(workbook(head, [START.date(), time(2, 10), 60], merges=merges))


def test_a_formula_counts_only_once_it_is_calculated():
    data = workbook(HEAD, [*HOP, "=30+130"])
    for uncalculated in (data, with_stored_value(data, 0, calculated=False)):
        with pytest.raises(RefusalError, match="E2: The cell has a formula that was never calculated"):
            plan(uncalculated)
    assert [limits(with_stored_value(data, value, calculated=True)) for value in (0, 160)] == [[0], [160]]
    assert "out of date: E2" in plan(with_stored_value(data, 160, calculated=False)).notes[0]


def test_a_formula_that_is_not_needed_does_no_harm():
    assert limits(workbook([*HEAD, "Notes"], [*HOP, 140, "=1+1"])) == [140]
    head, later = ["start", "end", "duration"], START + timedelta(minutes=5)
    assert lengths_s(workbook(head, [START, later, "=B2-A2"])) == [300]
    with pytest.raises(RefusalError, match="C2: The cell has a formula that was never calculated"):
        lengths_s(workbook(head, [START, None, "=B2-A2"]))


def test_an_error_cell_is_no_limit_and_hidden_rows_are_checked():
    document = plan(workbook(HEAD, [*HOP, "#N/A"], [*HOP, 140], hidden=[3]))
    first, second = document.value["checks"]
    assert ("#N/A" in first["input"].faults[0].message, second["require"]) == (True, {LOSS: {"max": 140}})
    assert [note.rpartition(": ")[2] for note in document.notes] == ["3.", "E2."]


@pytest.mark.parametrize(
    ("heading", "stored_s", "shown", "expected"),
    [
        ("Duration (mm:ss)", 78_000, "h:mm", 1300),
        ("Duration (mm:ss)", 1300, "mm:ss", 1300),
        ("Duration (mm:ss)", 5400, "[mm]:ss", 5400),
        ("Duration (hh:mm)", 78_000, "h:mm", 78_000),
        ("Duration", 93_600, "h:mm", 93_600),
        ("Duration (mm:ss)", 162_600, "[h]:mm:ss", "45 min 10 s"),
        ("Duration (min)", 78_000, "h:mm", "duration_mm_ss or duration_hh_mm"),
    ],
)
def test_a_time_cell_as_a_duration(heading, stored_s, shown, expected):
    data = workbook(["start", heading], [START, stored_s / 86_400], formats=[("B2", shown)])
    if isinstance(expected, str):
        with pytest.raises(RefusalError, match=expected):
            lengths_s(data)
    else:
        assert lengths_s(data) == [expected]


def test_dates_that_a_spreadsheet_may_have_swapped():
    data = workbook(["start", "duration_s"], [START, 60], ["14/04/2025 10:00", 60])
    assert "swapped" in read_log(data, TableOptions(timezone="UTC")).notes[0]
