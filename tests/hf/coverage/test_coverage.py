import json
import math

import numpy as np
import pytest
from pytest import approx

from app.calculations.hf.coverage import chunks as coverage_chunks
from tests.support import codes, example, refusal, run

NAME = "hf/coverage"


def grid(*values):
    return dict(zip(("south_deg", "north_deg", "west_deg", "east_deg", "step_deg"), values, strict=True))


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def over(*rings, step=1):
    return run(
        NAME, example(NAME, grid=None, polygon={"type": "Polygon", "coordinates": list(rings)}, polygon_step_deg=step)
    )


def test_each_point_is_its_own_circuit_whatever_the_chunks(monkeypatch):
    monkeypatch.setattr(coverage_chunks, "POINTS_PER_CHUNK", 17)
    shared = {
        "hours_utc": [3, 15],
        "tx_antenna": {"type": "dipole", "height_m": 20, "ground": "sea_water", "azimuth_deg": 30},
        "rx_antenna": {"type": "monopole", "ground": "wet_ground"},
        "digital": {"amplitude_ratio_db": 15, "time_window_ms": 3.5, "frequency_window_hz": 2},
        "interferers": [{"tx_latitude_deg": 0, "tx_longitude_deg": 30, "tx_power_dbw": 10}],
        "required_sir_db": 5,
    }
    reply = run(NAME, example(NAME, grid=grid(-30, 70, -120, 120, 25), **shared))
    for index, (lat, lon) in enumerate(zip(reply["latitude_deg"], reply["longitude_deg"], strict=True)):
        alone = run("hf/circuit", example("hf/circuit", rx_latitude_deg=lat, rx_longitude_deg=lon, **shared))
        for column, one in zip(reply["predictions"], alone["predictions"], strict=True):
            for field in ("reliability_percent", "snr_db", "field_strength_dbuv_m"):
                assert column[field][index] == approx(one[field], abs=0.02)
        for column, one in zip(reply["hours"], alone["hours"], strict=True):
            assert column["reception_reliability_percent"][index] == approx(
                one["reception_reliability_percent"], abs=0.02
            )


def test_the_service_figures_are_those_of_the_p842_route():
    other = {"interferers": [{"tx_latitude_deg": 40, "tx_longitude_deg": 3, "tx_power_dbw": 15}], "required_sir_db": 10}
    reply = run(
        NAME, example(NAME, time_percent=70, columns=["basic_reliability_percent", "reliability_percent"], **other)
    )
    points = [
        {"weight": weight, "basic_percent": [one["basic_reliability_percent"][i] for one in reply["predictions"]]}
        | {"overall_percent": [one["reliability_percent"][i] for one in reply["predictions"]]}
        for i, weight in enumerate(reply["weight"])
    ]
    expected = run("compatibility/service", {"points": points, "area_percent": 90, "time_percent": 70})
    for field in (name for name in expected if name.endswith("_percent")):
        assert reply["hours"][0][field] == approx(expected[field], abs=0.01)
    assert 0 < reply["hours"][0]["area_service_compatibility_percent"] < 100


def test_a_world_grid_weighs_as_much_as_the_earth():
    reply = run(NAME, example(NAME, grid=grid(-90, 90, -180, 180, 10), columns=[]))
    assert (reply["point_count"], sum(reply["weight"])) == (19 * 37, approx(4 * math.pi * 6371**2))
    assert "undefined_path" not in codes(reply)


def test_a_grid_across_the_date_line_and_one_with_an_inexact_step():
    assert run(NAME, example(NAME, grid=grid(0, 0, 170, -170, 10)))["longitude_deg"] == [170, 180, -170]
    assert run(NAME, example(NAME, grid=grid(0, 0.3, 5, 5, 0.1)))["latitude_deg"] == [0, 0.1, 0.2, 0.3]


def test_polygons():
    def band_km2(width, south, north):
        return 6371**2 * math.radians(width) * (math.sin(math.radians(north)) - math.sin(math.radians(south)))

    assert sum(over(box(0, 40, 10, 50), box(2, 42, 5, 44))["weight"]) == approx(
        band_km2(10, 40, 50) - band_km2(3, 42, 44)
    )
    across = over(box(175, 0, -175, 2))
    assert (across["point_count"], "polygon_over_date_line" in codes(across)) == (20, True)
    assert across["longitude_deg"] == over(box(175, 0, 185, 2))["longitude_deg"]
    triangle = over([[0, 0], [10.2, 0], [0, 10.2], [0, 0]])
    assert (np.add(triangle["latitude_deg"], triangle["longitude_deg"]).max(), triangle["point_count"]) == (10, 55)


@pytest.mark.parametrize(
    ("ring", "word"),
    [(box(0, 0, 0.1, 0.1), "smaller step"), (box(40, 100, 50, 110), "longitude first")],
)
def test_bad_polygons(ring, word):
    request = example(NAME, grid=None, polygon={"type": "Polygon", "coordinates": [ring]}, polygon_step_deg=1)
    assert word in refusal(NAME, request).message


def test_too_many_predictions_are_refused_before_any_point_is_made():
    assert refusal(NAME, example(NAME, grid=grid(-90, 90, -180, 180, 0.001))).code == "limit_exceeded"


def test_the_stream_and_the_command_give_the_whole_reply(client, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(coverage_chunks, "POINTS_PER_CHUNK", 150)
    request, path = example(NAME), tmp_path / "request.json"
    whole = client.post(f"/v1/{NAME}", json=request).json()
    *parts, last = map(json.loads, client.post(f"/v1/{NAME}?format=ndjson", json=request).text.splitlines())
    assert [line["part"]["done"] for line in parts] == [150, 300, 17 * 23]
    assert last["result"]["worst_area_reliability_percent"] == whole["worst_area_reliability_percent"]
    path.write_text(json.dumps(request))
    assert json.loads(cli("call", NAME, path).out) == whole


def test_a_plan_can_judge_a_column(client):
    column = run(NAME, example(NAME))["hours"][0]["reception_reliability_percent"]
    check = {"id": "a", "calculation": NAME, "input": example(NAME)}
    check["require"] = {"hours[*].reception_reliability_percent[*]": {"min": 90}, "latitude_deg[-1]": {"equals": 60}}
    worst, last = client.post("/v1/plans/check", json={"version": 1, "checks": [check]}).json()["checks"][0]["findings"]
    assert (worst["value"], last["passed"]) == (min(column), True)
    assert worst["note"].startswith(f"{sum(value < 90 for value in column)} of {17 * 23}")
