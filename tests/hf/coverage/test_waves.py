"""The ground wave and the skip zone in a coverage, and grids that are too coarse for them."""

import csv
import io
import math

import numpy as np
import pytest
from pytest import approx

from app.calculations.hf.coverage import chunks
from app.calculations.hf.coverage.run import CoverageRequest
from app.domain import areas
from app.domain.subdivision import most_added_points, subdivided
from app.settings import settings
from tests.hf.checks import status_of
from tests.hf.coverage.test_coverage import NAME, grid
from tests.support import codes, run

NIGHT = {"month": 1, "hours_utc": [2], "sunspot_number": 30, "service": "ssb-voice", "man_made_noise": "quiet_rural"}
SKY_ONLY = NIGHT | {"tx_latitude_deg": 45, "tx_longitude_deg": -30, "tx_power_w": 5000, "frequencies_mhz": [4.6]}
WHIP = {"type": "monopole", "ground": "sea_water"}
AT_SEA = SKY_ONLY | {"tx_antenna": WHIP, "rx_antenna": WHIP, "ground": "sea_water", "frequencies_mhz": [8.294]}
AT_SEA |= {"tx_power_w": 150}
SOUTHWARDS = [{"latitude_deg": 45 - degrees, "longitude_deg": -30} for degrees in (0.5, 1, 8, 10, 28)]


def test_the_ground_wave_then_the_skip_zone_then_the_sky_wave():
    columns = ["mode_availability_percent", "ground_wave_field_strength_dbuv_m"]
    reply = run(NAME, AT_SEA | {"points": SOUTHWARDS, "columns": columns})
    (hour,), (prediction,) = reply["hours"], reply["predictions"]
    assert hour["wave"] == prediction["wave"] == ["ground", "ground", "sky", "sky", "sky"]
    assert hour["skip_zone_points"] == [2, 3]
    assert (hour["ground_wave_area_percent"], hour["skip_zone_area_percent"]) == (40, 40)
    assert hour["supported_reception_reliability_percent"][:4] == approx([100, 100, 0, 0], abs=0.1)
    # At 55.6 km the sea takes a few decibels off the inverse-distance field, 300 mV/m at 1 km for 1 kW.
    inverse_distance = 20 * math.log10(300_000 * math.sqrt(0.15) / 55.6)
    assert 0 < inverse_distance - prediction["ground_wave_field_strength_dbuv_m"][0] < 4


def test_the_skip_zone_of_several_frequencies_starts_where_their_service_ends():
    line = grid(38, 43, -30, -30, 0.05)
    (hour,) = run(NAME, AT_SEA | {"frequencies_mhz": [6.224, 8.294], "grid": line, "columns": []})["hours"]
    assert 10 < hour["skip_zone_area_percent"] < 90
    assert hour["skip_zone_area_percent"] + hour["ground_wave_area_percent"] == approx(100)


def test_without_vertical_antennas_the_skip_zone_starts_at_the_transmitter():
    far = {"latitude_deg": -40, "longitude_deg": 150}
    reply = run(NAME, SKY_ONLY | {"frequencies_mhz": [8.294], "points": [*SOUTHWARDS, far]})
    assert (reply["hours"][0]["skip_zone_points"], reply["hours"][0]["wave"]) == ([0, 1, 2, 3], None)
    assert (reply["predictions"][0]["wave"], reply["refined"]) == (None, None)
    with_a_low_one = run(NAME, SKY_ONLY | {"frequencies_mhz": [2.5, 8.294], "points": SOUTHWARDS})
    assert with_a_low_one["hours"][0]["skip_zone_points"] == []


def test_a_place_beyond_the_first_sky_wave_is_not_in_the_skip_zone():
    # At dawn, a long path to the west is still in the dark.
    request = SKY_ONLY | {"hours_utc": [10], "sunspot_number": 150, "frequencies_mhz": [14]}
    points = [{"latitude_deg": 45, "longitude_deg": -31}, {"latitude_deg": 50, "longitude_deg": -120}]
    reply = run(NAME, request | {"points": points})
    assert reply["hours"][0]["supported_reception_reliability_percent"] == [0, 0]
    assert reply["hours"][0]["skip_zone_points"] == [0]


ROUND_THE_TRANSMITTER = SKY_ONLY | {"time_percent": 20, "grid": grid(40, 50, -35, -25, 10)}


@pytest.mark.parametrize(
    "require",
    [
        {"worst_area_reliability_percent": {"min": 99}},
        {"hours[0].area_reliability_percent": {"min": 99}},
        {"hours[0].reception_reliability_percent[*]": {"min": 20}},
        {"predictions[*].reliability_percent[*]": {"min": 20}},
        {"hours[*].skip_zone_area_percent": {"max": 0}},
    ],
)
def test_a_grid_that_steps_over_the_skip_zone_does_not_pass(client, require):
    assert status_of(client, NAME, ROUND_THE_TRANSMITTER, require) == "failed"
    assert status_of(client, NAME, ROUND_THE_TRANSMITTER | {"accept": ["grid_too_coarse"]}, require) == "passed"


def test_a_coarse_grid_still_passes_what_a_fine_one_passes(client):
    assert status_of(client, NAME, ROUND_THE_TRANSMITTER, {"worst_area_reliability_percent": {"min": 50}}) == "passed"


def co_channel_ship():
    ship = {"tx_latitude_deg": 35, "tx_longitude_deg": -30, "tx_power_w": 25, "tx_antenna": WHIP, "ground": "sea_water"}
    noon = {"hours_utc": [14], "tx_power_w": 10_000, "time_percent": 50, "frequencies_mhz": [6.224]}
    return AT_SEA | noon | {"interferers": [ship], "required_sir_db": 0}


@pytest.mark.parametrize(
    ("request_", "latitude_deg", "points_across"),
    [(SKY_ONLY | {"time_percent": 20}, 45, 2), (AT_SEA, 45, 1), (AT_SEA, 45, 2), (co_channel_ship(), 35, 2)],
    ids=["skip zone", "a point in the ground wave", "no point in the ground wave", "an interferer's ground wave"],
)
def test_the_refined_area_is_that_of_a_fine_grid(request_, latitude_deg, points_across):
    def over_the_square(count):
        half = 8 - 8 / count
        square = grid(latitude_deg - half, latitude_deg + half, -30 - half, -30 + half, 16 / count)
        return run(NAME, request_ | {"grid": square, "columns": []})

    coarse, fine = over_the_square(points_across), over_the_square(80)
    name = "supported_worst_area_reliability_percent"
    assert abs(coarse[name] - fine[name]) > 5
    assert coarse["refined"][name] == approx(fine[name], abs=2)
    assert ["grid_too_coarse" in codes(one) for one in (coarse, fine)] == [True, False]


def test_chunks_change_nothing_and_work_counts_the_finer_points(monkeypatch):
    request = co_channel_ship() | {"hours_utc": [2, 14], "grid": grid(30, 50, -40, -20, 4)}
    whole = run(NAME, request)
    counts = []
    predict = chunks.performance
    monkeypatch.setattr(chunks, "performance", lambda *given: counts.append(len(given[3])) or predict(*given))
    monkeypatch.setattr(chunks, "POINTS_PER_CHUNK", 25)
    in_parts = run(NAME, request)
    assert (in_parts["hours"], in_parts["refined"]) == (whole["hours"], whole["refined"])
    assert sorted(set(codes(in_parts))) == sorted(set(codes(whole)))
    assert 36 < sum(counts) <= CoverageRequest(**request).work()["hf_predictions"] / 5


def test_work_counts_the_ground_wave_and_more_if_it_is_mapped(monkeypatch):
    def work(request):
        return CoverageRequest(**request | {"points": SOUTHWARDS}).work()["hf_predictions"]

    assert [work(SKY_ONLY), work(AT_SEA)] == [5, 10]
    monkeypatch.setattr("app.datasets.terrain.zones.installed_layout", object)
    # A stated sea is checked against the map.
    assert 4 * 10 < work(AT_SEA) == work(AT_SEA | {"ground": {"land": "wet_ground"}})
    assert work(SKY_ONLY) == 5


@pytest.mark.parametrize("place", [(90, 0), (0, 180), (-61.3, -179), (47, 11)])
def test_subdivision_keeps_each_cells_weight(place):
    cells = areas.grid(-90, 90, -180, 180, 10)
    finer = subdivided(cells, 10, [place])
    divided = np.unique(finer.cell)
    assert np.bincount(finer.cell, finer.points.weight)[divided] == approx(cells.weight[divided])
    assert 0 < len(finer.cell) <= most_added_points(len(cells.lat), 10, 1)
    assert np.abs(finer.points.lat - cells.lat[finer.cell]).max() < 5
    assert np.abs(finer.points.lat - place[0]).min() < 0.5


def test_every_form_shows_the_waves(client, monkeypatch):
    monkeypatch.setattr(chunks, "POINTS_PER_CHUNK", 3)

    def ask(form, **area):
        return client.post(f"/v1/{NAME}?format={form}", json=AT_SEA | (area or {"points": SOUTHWARDS}))

    expected = [("ground", False)] * 2 + [("sky", True)] * 2 + [("sky", False)]
    rows = csv.DictReader(io.StringIO(ask("csv").text))
    assert [(row["wave"], row["in_skip_zone"] == "true") for row in rows] == expected
    properties = [one["properties"] for one in ask("geojson").json()["features"]]
    assert [(one["wave_02h"], one["in_skip_zone_02h"]) for one in properties] == expected
    first, second, _ = ask("ndjson").text.splitlines()
    assert ('"skip_zone_points":[2]' in first, '"skip_zone_points":[3]' in second) == (True, True)
    for picture in (ask("svg"), ask("svg", grid=grid(35, 55, -40, -20, 10))):
        assert (">Ground wave<" in picture.text, ">Skip zone<" in picture.text) == (True, True)


def test_ground_waves_on_several_frequencies_count_once_in_every_route():
    # No sky wave is supported, so the frequencies share all that varies: the noise.
    request = AT_SEA | {"frequencies_mhz": [8.294, 12.353], "tx_power_w": 5, "man_made_noise": "residential"}
    area = run(NAME, request | {"points": [{"latitude_deg": 43, "longitude_deg": -30}]})
    each = [one["reliability_percent"][0] for one in area["predictions"]]
    assert 10 < min(each) < max(each) < 99
    circuit = run("hf/circuit", request | {"rx_latitude_deg": 43, "rx_longitude_deg": -30})
    assert area["hours"][0]["reception_reliability_percent"] == approx([max(each)], abs=0.01)
    assert circuit["hours"][0]["reception_reliability_percent"] == approx(max(each), abs=0.01)


def test_ground_waves_take_nothing_from_the_sky_waves_reception():
    request = AT_SEA | {"frequencies_mhz": [2.5, 3.4, 4.6], "hours_utc": [12, 18], "tx_power_w": 20}
    request |= {"points": [{"latitude_deg": 45 - degrees, "longitude_deg": -30} for degrees in np.arange(1.0, 8, 0.25)]}
    with_waves, without = run(NAME, request), run(NAME, request | {"ground": "very_dry_ground"})
    for better, worse in zip(with_waves["hours"], without["hours"], strict=True):
        assert {"ground", "sky"} == set(better["wave"])
        name = "supported_reception_reliability_percent"
        assert (np.array(better[name]) >= np.array(worse[name]) - 0.002).all()


def test_a_polygon_is_not_judged_by_places_outside_it(client):
    # The cell from 40° N, 30° W has the skip zone at its edge, but the polygon keeps clear of it.
    def status(west):
        ring = [[west, 41], [-20, 41], [-20, 49], [west, 49], [west, 41]]
        area = {"polygon": {"type": "Polygon", "coordinates": [ring]}, "polygon_step_deg": 10, "time_percent": 20}
        request = SKY_ONLY | area | {"tx_longitude_deg": -33}
        return status_of(client, NAME, request, {"supported_worst_area_reliability_percent": {"min": 100}})

    assert [status(-25.5), status(-30)] == ["passed", "failed"]


def test_a_minimum_on_the_predictions_holds_where_the_points_hide_no_hole(client):
    request = AT_SEA | {"grid": grid(37, 53, -38, -22, 8)}
    assert "grid_too_coarse" in codes(run(NAME, request))
    assert status_of(client, NAME, request, {"predictions[0].reliability_percent[4]": {"min": 90}}) == "passed"


def test_finer_points_and_ground_waves_take_no_request_beyond_the_limit():
    limit = settings().max_hf_predictions
    request = co_channel_ship() | {"hours_utc": list(range(24)), "frequencies_mhz": [4, 6, 8, 12, 16]}
    near, beyond = (CoverageRequest(**request | {"grid": grid(-50, 50, -51, east, 0.5)}) for east in (51, 53))
    assert 201 * 205 * 240 < near.work()["hf_predictions"] == limit < beyond.work()["hf_predictions"] == 201 * 209 * 240


@pytest.mark.parametrize("place", [(45, -30), (-33, 151), (5, 31)])
def test_the_skip_zone_opens_where_the_sky_wave_is_lost_beside_the_transmitter(place):
    request = SKY_ONLY | {"tx_latitude_deg": place[0], "tx_longitude_deg": place[1], "hours_utc": list(range(24))}
    request |= {"points": [{"latitude_deg": place[0] + 0.01, "longitude_deg": place[1]}], "frequencies_mhz": [6.2]}
    reply = run(NAME, request | {"columns": ["mode_availability_percent"]})
    is_lost = [one["mode_availability_percent"][0] < 10 for one in reply["predictions"]]
    assert [bool(hour["skip_zone_points"]) for hour in reply["hours"]] == is_lost
    for hour in (is_lost.index(True), is_lost.index(False)):
        assert bool(run(NAME, request | {"hours_utc": [hour]})["hours"][0]["skip_zone_points"]) == is_lost[hour]
