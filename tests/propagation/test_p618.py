import csv
import math
import random
import subprocess
import sys

import pytest

from app.datasets.store import install
from app.domain.propagation import cloud
from app.domain.propagation.p618.total import total_db
from app.domain.propagation.p619.scintillation import deviation_db, fade_factor
from tests.support import ROOT, SHARED, assert_agrees, codes, example, needs_shared, read_cases, refusal, run

RAIN = "propagation/p618-rain"
ROAD = "propagation/p681-roadside"


def official(name):
    with (SHARED / f"reference/p618/{name}.csv").open(encoding="utf-8") as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    assert rows
    return rows


def station(row):
    return {
        "frequency_mhz": 1000 * row["frequency_ghz"],
        "earth_height_km": row["station_height_km"],
        "polarization_tilt_deg": row["tilt_deg"],
        **{key: row[key] for key in ("latitude_deg", "longitude_deg", "elevation_deg")},
    }


def test_sampled_cases():
    cases = read_cases(ROOT / "tests/reference/p618.jsonl")
    assert cases
    for case in cases:
        assert_agrees(run(case["route"].removeprefix("/v1/"), case["input"]), case["expected"], 1e-5, case["id"])


@needs_shared
def test_conformance(service_url):
    done = subprocess.run([sys.executable, SHARED / "conformance", service_url, "p618", "-v"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()


@needs_shared
def test_official_rain_and_its_steps():
    for row in official("p618_rain"):
        climate = {"rain_rate_mm_h": row["r001_mm_h"], "rain_height_km": row["rain_height_km"]}
        reply = run(RAIN, station(row) | climate | {"time_percent": row["time_percent"]})
        assert reply["rain_attenuation_db"] == pytest.approx(row["rain_db"], abs=1e-6)
        assert_agrees(reply["steps"], {key: row[key] for key in reply["steps"].keys() & row.keys()}, 1e-6)


@needs_shared
def test_official_scintillation():
    for row in official("p618_scintillation"):
        diameter_m = row["diameter_m"] * math.sqrt(row["efficiency"])
        sigma = deviation_db(row["frequency_ghz"], row["elevation_deg"], row["n_wet"], diameter_m)
        assert sigma * fade_factor(row["time_percent"]) == pytest.approx(row["scintillation_db"], abs=1e-8)


@needs_shared
def test_official_cloud():
    for row in official("p840_cloud"):
        got = cloud.cloud_db(row["frequency_ghz"], row["elevation_deg"], row["liquid_kg_m2"])
        assert got == pytest.approx(row["cloud_db"], abs=1e-8)


@needs_shared
def test_official_total():
    for row in official("p618_total"):
        got = total_db(row["gas_db"], row["cloud_db"], row["rain_db"], row["scintillation_db"])
        assert got == pytest.approx(row["total_db"], abs=1e-8)


@needs_shared
def test_rain_height_comes_from_the_map():
    install("h0.txt", (SHARED / "reference/maps/h0.txt").read_bytes())
    for row in official("p839_rain_height"):
        place = {key: row[key] for key in ("latitude_deg", "longitude_deg")}
        reply = run(RAIN, example(RAIN, rain_height_km=None, **place))
        assert reply["steps"]["rain_height_km"] == pytest.approx(row["rain_height_km"], abs=1e-6)
        assert "ITU-R P.839" in [method["recommendation"] for method in reply["supporting_methods"]]


def test_the_inverse_of_rain_gives_the_time_back_and_never_less():
    rng = random.Random(618)
    for _ in range(60):
        path = example(
            RAIN,
            frequency_mhz=rng.uniform(1000, 55_000),
            latitude_deg=rng.uniform(-70, 70),
            elevation_deg=rng.uniform(1, 90),
            rain_rate_mm_h=rng.uniform(5, 120),
            time_percent=None,
        )
        percent = 10 ** rng.uniform(-3, 0.69)
        depth_db = run(RAIN, path | {"time_percent": percent})["rain_attenuation_db"]
        back = run(RAIN, path | {"rain_attenuation_db": depth_db})["annual_percent"]
        assert back >= percent * (1 - 1e-4)
        again = run(RAIN, path | {"time_percent": back})["rain_attenuation_db"]
        assert again == pytest.approx(depth_db, rel=1e-5)


@pytest.mark.parametrize(("depth_db", "percent"), [(100, 0.001), (0.01, 100)])
def test_rain_beyond_the_method_is_an_upper_bound(depth_db, percent):
    reply = run(RAIN, example(RAIN, time_percent=None, rain_attenuation_db=depth_db))
    assert (reply["annual_percent"], reply["is_bound"], codes(reply)) == (percent, True, ["rain_time_bounded"])


def test_a_station_above_the_rain_gets_a_warning():
    reply = run(RAIN, example(RAIN, earth_height_km=3))
    assert (reply["rain_attenuation_db"], codes(reply)) == (0, ["unusual_height", "no_rain_on_path"])


def test_rain_is_refused_beyond_5_percent_of_the_year():
    assert refusal(RAIN, example(RAIN, time_percent=6)).code == "out_of_range"


@pytest.mark.parametrize("percent", [1, 3, 20, 21, 60, 80])
def test_the_inverse_of_roadside_shadowing(percent):
    depth_db = run(ROAD, example(ROAD, distance_percent=percent))["fade_depth_db"]
    reply = run(ROAD, example(ROAD, distance_percent=None, fade_depth_db=depth_db))
    assert (reply["distance_percent"], reply["is_bound"]) == (pytest.approx(percent), False)


def test_roadside_shadowing_beyond_the_model_is_an_upper_bound():
    reply = run(ROAD, example(ROAD, distance_percent=None, fade_depth_db=60))
    assert (reply["distance_percent"], codes(reply)) == (1, ["shadowing_bounded"])
