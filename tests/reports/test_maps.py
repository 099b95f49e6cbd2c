import json
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from pytest import approx

from app.datasets.coastlines import CREDIT, borders
from app.domain.contours import stretches
from app.reports.core.maps import View, tenths_down, western_edge
from app.reports.core.target_line import cell_edges
from app.reports.hf.coverage.map import colours_for
from tests.support import answer, example, run

COVERAGE, CONTOUR = "hf/coverage", "coordination/contour"
KENYA = {
    "tx_latitude_deg": -1.29,
    "tx_longitude_deg": 36.82,
    "frequencies_mhz": [7.6, 5.4],
    "hours_utc": [9],
    "month": 3,
    "sunspot_number": 60,
    "tx_power_w": 125,
    "service": "ssb-voice",
    "man_made_noise": "quiet_rural",
}


def words(name, request):
    """All the text of a plot."""
    picture = ElementTree.fromstring(answer(name, json.dumps(request).encode(), "svg").body)
    return " ".join(" ".join(one.text for one in picture.findall(".//{*}text")).split())


def test_borders_pass_known_places_and_leave_out_coasts():
    every = shapely.MultiLineString([line.positions for line in borders()])
    # Canada and the United States meet on 49° N, Egypt and Libya on 25° E, and Kenya and Somalia on 41° E.
    assert shapely.distance(every, shapely.points([(-110, 49), (25, 25), (41, 1)])).max() < 0.05
    assert not every.intersects(shapely.box(113, -44, 154, -11))  # Australia has no land border.


def test_a_view_is_blank_unless_a_line_crosses_it():
    assert View(west=-102, east=-95, south=37, north=40).is_blank()  # Kansas
    assert not View(west=-112, east=-110, south=48, north=50).is_blank()
    assert not View(west=186, east=190, south=-15, north=-13).is_blank()  # Samoa, beyond the date line


def test_a_map_of_an_area_states_its_conditions_and_its_seams():
    grid = {"south_deg": -4, "north_deg": 4, "west_deg": 34, "east_deg": 42, "step_deg": 1}
    text = words(COVERAGE, KENYA | {"grid": grid})
    for phrase in ("125 W from 1.29° S, 36.82° E on 5.4 and 7.6 MHz", "March, R12 = 60", "09:00 UTC", CREDIT):
        assert phrase in text
    assert "season at the equator" in text
    across = KENYA | {"grid": grid | {"east_deg": 46}}
    assert "15° of longitude" not in words(COVERAGE, across)
    assert "15° of longitude" in words(COVERAGE, across | {"conventions": "iturhfprop"})


@pytest.mark.parametrize("allowed", [False, True])
def test_a_map_credits_an_unsupported_frequency_only_if_a_plan_would(allowed):
    # No mode carries 21 MHz over 400 km, but the loss above the MUF is capped, so a weak-signal mode seems to work.
    points = [{"name": "Mombasa", "latitude_deg": -4.05, "longitude_deg": 39.67}]
    request = KENYA | {"points": points, "frequencies_mhz": [21], "service": "ft8", "tx_power_w": 10_000}
    request["allow_above_muf"] = allowed
    reply = run(COVERAGE, request)
    assert (reply["worst_area_reliability_percent"], reply["supported_worst_area_reliability_percent"]) == (100, 0)
    text = words(COVERAGE, request)
    assert f"reached at {int(allowed)} of 1 points" in text
    assert "Mombasa: " in text
    assert ("Mombasa: 0 %" in text) != allowed
    assert "area" not in text


@pytest.mark.parametrize("target", [50, 90, 97.5])
def test_the_scale_tells_90_from_99_and_changes_at_the_target(target):
    colours = colours_for(target)
    shades = colours["cmap"](colours["norm"]([90, 95, 99, target - 0.001, target]))
    assert len(np.unique(shades[:3], axis=0)) == 3
    assert np.abs(shades[3] - shades[4]).max() > 0.15


def test_the_target_line_runs_between_cells_and_not_along_missing_ones():
    margin = np.array([[0, -1, np.nan], [5, 2, -3]])
    edges = {tuple(map(tuple, edge)) for edge in cell_edges(margin).tolist()}
    assert edges == {((1, 0), (1, 1)), ((1, 1), (2, 1)), ((2, 1), (2, 2))}


def test_a_share_is_never_rounded_up_to_its_target():
    assert [tenths_down(value) for value in (89.99, 99.96, 100, 100 * 0.29)] == ["89.9", "99.9", "100", "29"]


def test_a_map_of_the_whole_world_starts_at_the_date_line():
    assert western_edge((-180 + 0.1 * np.arange(3601)).round(9)) == -180
    assert western_edge(np.array([-170.0, 170, 180])) == 170


def test_a_stretch_over_north_stays_in_one_piece():
    azimuths = np.arange(0.0, 360, 60)
    found = stretches(azimuths, azimuths / 10, np.array([True, False, True, False, True, True]))
    assert [(one.tolist(), km.tolist()) for one, km in found] == [([120], [12]), ([240, 300, 360], [24, 30, 0])]


def test_a_contour_beyond_its_paths_is_no_closed_boundary():
    # Free space at 1 GHz has 132.4 dB at 100 km. The path ends at 200 km, with 138.5 dB, so 150 dB is never reached.
    request = example(CONTOUR, earth_station=None, latitude_deg=0, longitude_deg=179.9, azimuth_step_deg=90)
    request |= {"required_loss_db": 92.44778 + 40}
    request["propagation"] = {"method": "free-space", "frequency_mhz": 1000, "distance_km": 200}

    def features():
        return json.loads(answer(CONTOUR, json.dumps(request).encode(), "geojson").body)["features"]

    assert [one["geometry"]["type"] for one in features()] == ["MultiPolygon", "Point"]
    assert "up to 100 km" in words(CONTOUR, request)

    request["radials"] = [{"azimuth_deg": 180, "required_loss_db": 150}]
    contour, _, *radials = features()
    assert contour["geometry"]["type"] == "MultiLineString"
    # What is left is the northern half of the circle, cut at the date line. A degree is 111.195 km.
    line = shapely.geometry.shape(contour["geometry"])
    assert line.bounds == approx((-180, 0, 180, 100 / 111.195), abs=0.01)
    assert line.length == approx(np.pi * 100 / 111.195, rel=1e-3)
    assert [one["properties"]["role"] for one in radials] == ["radial", "radial", "beyond_range", "radial"]
    assert radials[2]["geometry"]["coordinates"][0][-1] == approx([179.9, -200 / 111.195], abs=1e-4)
    assert "not closed: on 1 of 4 azimuths" in words(CONTOUR, request)

    request["required_loss_db"] = 150
    assert features()[0]["geometry"] is None
