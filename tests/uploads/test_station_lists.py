import json
import random

import pytest
from pytest import approx

from app.calculations.core.shapes import shape_of
from app.calculations.registry import find
from app.domain.errors import RefusalError
from app.domain.locators import square_of
from app.formats.tables.options import TableOptions
from app.uploads.records import read_records
from tests.support import example


def read(text, field="points", **options):
    shape = shape_of(find("hf/coverage").request).child(field).child(0)
    return read_records(text.encode(), TableOptions(**options), shape)


@pytest.mark.parametrize(
    ("locator", "latitude", "longitude"),
    [
        ("JN61", 41.5, 13),
        ("AA00", -89.5, -179),
        # Subsquares are 2.5' by 5'; v is the 22nd letter and f the 6th.
        ("jn61FV", 41 + 21.5 * 2.5 / 60, 12 + 5.5 * 5 / 60),
        ("JN61fv37", 41 + 21.75 * 2.5 / 60, 12 + 5.35 * 5 / 60),
        ("RR99xx99xx", 90 - 0.5 / 5760, 180 - 1 / 5760),
    ],
)
def test_the_centre_of_a_square(locator, latitude, longitude):
    square = square_of(locator)
    assert (square.latitude_deg, square.longitude_deg) == approx((latitude, longitude), abs=1e-12)


def test_each_square_lies_in_those_that_its_locator_begins_with():
    rng = random.Random(1)
    letters, digits = "ABCDEFGHIJKLMNOPQRSTUVWX", "0123456789"
    for _ in range(100):
        locator = "".join(rng.choice(one) + rng.choice(one) for one in (letters[:18], digits, letters, digits, letters))
        least = square_of(locator)
        assert all(square_of(locator[:size]).contains(least.latitude_deg, least.longitude_deg) for size in (4, 6, 8))


@pytest.mark.parametrize("locator", ["JN", "JN6", "SN61", "JN61yz", "JN61fv37aa00", "ıN61"])
def test_an_invalid_locator_is_refused(locator):
    with pytest.raises(RefusalError, match="B2: Expected a Maidenhead locator"):
        read(f"name,locator\nA,{locator}")


def test_a_list_with_other_columns_locators_and_coordinates():
    document = read("Callsign,City,Lat,Lon,Grid,Height (m)\nA,Rome,,,JN61,20\nB,Oslo,59.9,-10.7,JO59,5")
    assert document.value == [
        {"name": "A", "latitude_deg": 41.5, "longitude_deg": 13},
        {"name": "B", "latitude_deg": 59.9, "longitude_deg": -10.7},
    ]
    assert "outside the locator's square in these rows: 3." in document.notes[0]
    assert document.notes[1] == "These columns were not used: City, Height (m)."


def test_a_missing_weight_among_others_is_named():
    assert read("lat,lon,weight\n41,12,5000\n45,9,").notes[0].endswith(": 3.")


def test_an_eirp_stands_for_the_power_where_a_station_takes_one():
    shape = shape_of(find("interference/simulation").request).child("sources").child(0).child("stations").child(0)
    table = read_records(b"Latitude,Longitude,Height (m),EIRP (dBW)\n48.1,11,30,-5\n", TableOptions(), shape)
    assert table.value == [{"latitude_deg": 48.1, "longitude_deg": 11, "height_m": 30, "eirp_dbw": -5}]


def test_interferers_by_locator():
    (one,) = read("Station,Locator,TX power (dBW),Country\nA,KP20,30,FI", "interferers").value
    assert one == {"name": "A", "tx_power_dbw": 30, "tx_latitude_deg": 60.5, "tx_longitude_deg": 25}


@pytest.mark.parametrize(
    ("field", "heading", "value"),
    [
        ("points", "Wieght", 5),
        ("points", "Population weights", 5),
        ("points", "E/W", "W"),
        ("points", "Lat m", 30),
        ("interferers", "Antenna gain", 12),
        ("interferers", "tx_antenna.gian_dbi", 12),
    ],
)
def test_a_column_that_may_be_a_field_is_not_skipped(field, heading, value):
    text = f"lat,lon,tx_power_dbw,{heading}\n41,12,30,{value}"
    with pytest.raises(RefusalError, match="Cell D1"):
        read(text, field)
    assert len(read(text, field, columns={heading: "ignore"}).value) == 1


@pytest.mark.parametrize("headings", ["Site Latitude,Site Longitude", "Lat (N),Lon (E)", "station_lat,station_lon"])
def test_coordinates_under_longer_headings(cli, tmp_path, headings):
    (tmp_path / "stations.csv").write_text(f"Name,{headings}\nRome,41.9,12.5")
    (tmp_path / "request.json").write_text(json.dumps(example("hf/coverage", grid=None)))
    reply = json.loads(cli("call", "hf/coverage", tmp_path / "request.json", "--table", tmp_path / "stations.csv").out)
    assert (reply["latitude_deg"], reply["longitude_deg"]) == ([41.9], [12.5])


@pytest.mark.parametrize(("last", "count"), [("Total,82,9", 2), ("Total,50,3", 3)])
def test_a_row_of_totals_is_no_place_but_a_station_may_have_that_name(last, count):
    assert len(read(f"name,lat,lon\nA,42,12\nB,40,-3\n{last}").value) == count
