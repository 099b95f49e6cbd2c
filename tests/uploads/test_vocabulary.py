"""Every kind of table reads the same headings and the same forms of coordinate."""

import pytest
from pytest import approx

from app.domain.broadcasting.requirements import ZonePoint
from app.domain.errors import RefusalError
from app.formats.broadcasting.points import read_points
from app.formats.logs.reader import read_log
from app.formats.tables.coordinates import coordinate
from app.formats.tables.options import TableOptions
from app.formats.terrain.reader import read_profile
from app.plans.link_table import read_link_table
from tests.interference.registers.files import LINK, table
from tests.interference.registers.files import read as read_register
from tests.uploads.test_station_lists import read as read_list


def at_transmitter(columns):
    return {f"TX {heading}": cell for heading, cell in columns.items()}


def in_test_points(columns):
    (point,) = read_list(table(columns)).value
    return point["latitude_deg"], point["longitude_deg"]


def in_interferers(columns):
    (one,) = read_list(table(at_transmitter(columns) | {"Power (kW)": 1}), "interferers").value
    assert one["tx_power_dbw"] == 30
    return one["tx_latitude_deg"], one["tx_longitude_deg"]


def in_a_season(columns):
    (point,) = read_points(table({"CIRAF zone": 8} | columns))
    return point.latitude_deg, point.longitude_deg


def in_a_profile(columns):
    rows = ({"Path length (km)": km, "Terrain elevation (m)": 100} | columns for km in (0, 0.01, 0.02))
    profile = read_profile(table(*rows).encode(), TableOptions()).value
    return profile["latitude_deg"][0], profile["longitude_deg"][0]


def in_a_register(columns):
    rest = {name: value for name, value in LINK.items() if name not in ("tx_latitude_deg", "tx_longitude_deg")}
    (link,) = read_register(table(rest | at_transmitter(columns)))[0]
    return link["tx_latitude_deg"], link["tx_longitude_deg"]


def in_a_link_table(columns):
    text = table({"calculation": "hf/circuit", "TX power (dBm)": 50} | at_transmitter(columns))
    fields = read_link_table(text.encode(), TableOptions(), "links.csv").value["checks"][0]["input"]
    assert fields["tx_power_dbw"] == 20
    return fields["tx_latitude_deg"], fields["tx_longitude_deg"]


TABLES = [in_test_points, in_interferers, in_a_season, in_a_profile, in_a_register, in_a_link_table]


@pytest.mark.parametrize("place_in", TABLES)
@pytest.mark.parametrize(
    "columns",
    [
        {"Lat (degrees)": 39.5, "Lon (degrees)": -84.25},
        {"Site latitude": "39°30'N", "station_lng": "W 84 15"},
        {"Latitude (WGS 84)": "39N30'00.0''", "LongitudeDeg": "084W15"},
        {"location.lat": "393000N", "Long (decimal degrees)": "-8.425E1"},
        {"Lat (N)": "39-30-00 N", "Longitude (°W)": 84.25},
        {"Lat deg": 39, "Lat min": 30, "Lon deg": 84, "Lon min": 15, "Lon sec": 0, "Lon dir": "West"},
    ],
)
def test_a_place_reads_the_same_in_every_table(place_in, columns):
    assert place_in(columns) == approx((39.5, -84.25))


@pytest.mark.parametrize("place_in", TABLES[:-1])
def test_a_locator_stands_for_its_centre(place_in):
    # EM79 starts at 39° N, 86° W. v and m are 21 steps of 5' and 12 of 2.5', and the last square is a 240th of that.
    assert place_in({"Grid": "EM79vm00aa"}) == approx((39.5 + 2.5 / 60 / 480, -84.25 + 5 / 60 / 480), abs=1e-9)


@pytest.mark.parametrize("place_in", [in_test_points, in_a_season, in_a_register])
def test_x_and_y_serve_where_there_is_nothing_better(place_in):
    assert place_in({"X": -84.25, "Y": 39.5}) == (39.5, -84.25)
    assert place_in({"X": 736_000, "Y": 4_376_000, "Lat": 39.5, "Lon": -84.25}) == (39.5, -84.25)


@pytest.mark.parametrize("place_in", [in_test_points, in_a_season, in_a_register])
def test_a_column_of_hemispheres_is_not_skipped(place_in):
    with pytest.raises(RefusalError, match="part of a coordinate"):
        place_in({"Lat": 39.5, "Lon": 84.25, "Side": "W"})


@pytest.mark.parametrize(
    ("text", "degrees"), [("21E00'18.0''", 21.005), ("004E3830", 4 + 38.5 / 60), ("00045W", -0.75)]
)
def test_hemispheres_among_the_digits(text, degrees):
    assert coordinate(text, "EW") == approx(degrees)


@pytest.mark.parametrize("text", ["5E1", "21E60", "21N30", "-21E30", "21E30W"])
def test_an_invalid_longitude_is_refused(text):
    with pytest.raises(ValueError, match=text):
        coordinate(text, "EW")


def test_seconds_are_not_taken_for_minutes():
    with pytest.raises(RefusalError, match="part of this coordinate is missing"):
        in_test_points({"Lat": 39, "Lat sec": 30, "Lon": 8})


def test_a_profiles_mapping_cannot_contradict_its_heading():
    with pytest.raises(RefusalError, match="Map it to height_ft"):
        read_profile(b"d (km),Sol (ft)\n0,1\n1,2\n2,3", TableOptions(columns={"Sol (ft)": "height_m"}))


def test_voacaps_list_of_places():
    text = (
        "Two towns, by the sea\r\n\r\n|=====CALL AND TOWN|======NATION| LATITUDE|LONGITUDE|\r\n"
        "AB1CD UPPER, NORTH ENDOF THE LAND    6 30 N  110 15 W   \r\n* CONTINUED\r\n"
        "PORT                        CHILE   33 45 S   70 30 E\r\n\x1a"
    )
    assert read_list(text).value == [
        {"name": "AB1CD UPPER, NORTH E", "latitude_deg": 6.5, "longitude_deg": -110.25},
        {"name": "PORT", "latitude_deg": -33.75, "longitude_deg": 70.5},
    ]


def test_the_itus_layout_of_test_points():
    text = ";  A TABLE\n;Ci Ci Qu P Lat\t  Long\n1   3     2 60N   101W\n2   18 N  1 7N    0E\n300 57 SW 4 41S   20E\n"
    assert read_points(text) == [
        ZonePoint(1, 3, "", 60, -101),
        ZonePoint(2, 18, "N", 7, 0),
        ZonePoint(300, 57, "SW", -41, 20),
    ]
    with pytest.raises(RefusalError, match=r"ciraf\.txt is like") as refusal:
        read_points(f"{text}301 57 SW 4 41   20E")
    assert refusal.value.faults[0].line == 6


def test_a_test_point_with_an_empty_first_cell_is_no_comment():
    assert len(read_points("; Ours\nquadrant;zone;lat;lon\n;17;64;-22\nNW;27;57;-3")) == 2


def test_a_missing_column_is_named_with_all_its_alternatives():
    with pytest.raises(RefusalError, match=r"no column for end \(or end_date, duration, .*duration_h, .*state\)"):
        read_log(b"time,value\n2025-03-01T00:00Z,3\n", TableOptions())
