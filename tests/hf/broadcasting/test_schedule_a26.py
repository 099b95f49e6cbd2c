"""hf/schedule on the real season A26."""

import csv
import subprocess
import sys
from datetime import date

import pytest

from app.calculations.core.work import admit
from app.calculations.hf.broadcasting.run import ScheduleRequest
from tests.support import SHARED, needs_shared, run

pytestmark = needs_shared
FOLDER = SHARED / "reference/broadcasting"
FILES = {"schedule": "A26all00.TXT", "sites": "site.txt", "antennas": "antenna.txt", "test_points_file": "cirafp.911"}


def a26(**fields):
    files = {field: (FOLDER / name).read_text("latin-1") for field, name in FILES.items()}
    return files | {"date": "2026-07-15", "sunspot_number": 70, "man_made_noise": "rural"} | fields


def table(name):
    return list(csv.DictReader((FOLDER / name).read_text().splitlines()))


def test_conformance(service_url):
    done = subprocess.run([sys.executable, SHARED / "conformance", service_url, "schedule", "-v"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()


def test_the_worked_noise():
    """The worked cases take the noise at the hour itself, as the corrected conventions do."""
    rows = [row for row in table("worked.csv") if row["role"] == "wanted"]
    numbers = sorted({int(row["req"]) for row in rows})
    got = {
        (one["number"], hour["hour_utc"], point): field - snr
        for one in run("hf/schedule", a26(numbers=numbers, at_minute=0, include_points=True))["requirements"]
        for hour in one["hours"]
        for point, field, snr in zip(hour["points"], hour["field_strength_dbuv_m"], hour["snr_db"], strict=True)
    }
    agreed = 0
    for row in rows:
        expected = float(row["field_strength_dbuv_m"]) - float(row["snr_db"])
        agreed += got[int(row["req"]), int(row["hour_utc"]), int(row["point"])] == pytest.approx(expected, abs=0.5)
    assert agreed >= 0.9 * len(rows)  # As the suite asks of the fields.


def test_the_whole_season_is_admitted_and_pairs_only_what_overlaps():
    request = ScheduleRequest.model_validate(a26())
    admit([request.work()])
    counted = {frozenset((int(row["req_a"]), int(row["req_b"]))) for row in table("A26_overlaps.csv")}
    transmissions = request.study.transmissions
    found = {
        frozenset((one.station.row.number, other.row.number))
        for one in transmissions
        for hour in one.hours
        for other in hour.others
        if (one.station.row.frequency_khz - other.row.frequency_khz) % 5 == 0
    }
    assert found <= counted
    # Two rows that run daily through July and overlap at all do so on this date.
    daily = {
        one.station.row.number
        for one in transmissions
        if all(one.station.row.airtime.starts_on(date(2026, 7, day)) for day in range(12, 19))
    }
    assert {pair for pair in counted if pair <= daily} <= found
