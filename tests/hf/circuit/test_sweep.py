"""The lowest usable frequency, sweeps, their chart, and the ranking of receivers."""

import csv
import io
import json

import pytest
from pytest import approx

from app.calculations.hf.coverage import chunks as coverage_chunks
from tests.support import answer, codes, example, refusal, run

CIRCUIT, COVERAGE = "hf/circuit", "hf/coverage"
TENTHS = [tenths / 10 for tenths in range(20, 301)]
MODEM = {"amplitude_ratio_db": 10, "time_window_ms": 2, "frequency_window_hz": 3}


def written(name, request, form):
    return answer(name, json.dumps(request).encode(), form, "application/json").body.decode()


def checked(client, require, **changes):
    check = {"id": "a", "calculation": CIRCUIT, "input": example(CIRCUIT, **changes), "require": require}
    return client.post("/v1/plans/check", json={"version": 1, "checks": [check]}).json()["checks"][0]


@pytest.mark.parametrize("more", [{}, {"digital": MODEM}, {"rx_longitude_deg": 110}, {"rx_longitude_deg": 150}])
def test_the_luf_is_the_lowest_supported_tenth_that_is_reliable_enough(more):
    request = example(CIRCUIT, hours_utc=[12, 16, 21], luf_reliability_percent=70, tx_power_dbw=53, **more)
    every = run(CIRCUIT, request | {"frequencies_mhz": TENTHS})["predictions"]
    hours = run(CIRCUIT, request)["hours"]
    assert any(hour["luf_mhz"] for hour in hours)
    for hour in hours:
        own = [one for one in every if one["hour_utc"] == hour["hour_utc"]]
        for luf, field in (("luf_mhz", "reliability_percent"), ("luf_at_low_end_mhz", "reliability_low_percent")):
            usable = [one["frequency_mhz"] for one in own if one[f"supported_{field}"] >= 70]
            assert hour[luf] == min(usable, default=None)


def test_at_50_percent_the_luf_is_where_the_median_meets_the_requirement_whatever_interferes():
    request = example(CIRCUIT, hours_utc=[12], luf_reliability_percent=50)
    luf = run(CIRCUIT, request)["hours"][0]["luf_mhz"]
    below, at = run(CIRCUIT, request | {"frequencies_mhz": [luf - 0.1, luf]})["predictions"]
    assert below["snr_db"] < request["required_snr_db"] <= at["snr_db"]
    jammer = {"tx_latitude_deg": 45, "tx_longitude_deg": 20, "tx_power_dbw": 50}
    assert run(CIRCUIT, request | {"interferers": [jammer], "required_sir_db": 20})["hours"][0]["luf_mhz"] == luf


def test_without_a_usable_frequency_there_is_no_luf_and_no_plan_passes_on_it(client):
    assert {hour["luf_mhz"] for hour in run(CIRCUIT, example(CIRCUIT, tx_power_dbw=-20))["hours"]} == {None}
    require = {"hours[*].luf_mhz": {"max": 30}}
    assert [checked(client, require, tx_power_dbw=power)["status"] for power in (-20, 40)] == ["failed", "passed"]


def test_a_sweep_is_the_list_of_its_frequencies_with_reception_on_the_best_alone():
    swept = run(CIRCUIT, example(CIRCUIT, frequencies_mhz=None))
    listed = run(CIRCUIT, example(CIRCUIT, frequencies_mhz=list(range(2, 31))))
    assert swept["predictions"] == listed["predictions"]
    assert (swept["sweep_step_mhz"], listed["sweep_step_mhz"], "frequencies_swept" in codes(swept)) == (1, None, True)
    for hour, together in zip(swept["hours"], listed["hours"], strict=True):
        assert hour["reception_reliability_percent"] == hour["best_reliability_percent"]
        assert hour["reception_reliability_percent"] < together["reception_reliability_percent"]


def test_a_sweep_takes_a_step_and_never_comes_from_an_empty_list_alone():
    reply = run(CIRCUIT, example(CIRCUIT, frequencies_mhz=[], sweep_step_mhz=0.1, hours_utc=[12]))
    assert [one["frequency_mhz"] for one in reply["predictions"]] == TENTHS
    assert codes(reply) == []
    assert refusal(CIRCUIT, example(CIRCUIT, sweep_step_mhz=1)).location == ("sweep_step_mhz",)
    assert refusal(CIRCUIT, example(CIRCUIT, frequencies_mhz=[])).location == ("frequencies_mhz",)


def test_a_sweep_warns_of_the_muf_only_if_an_hourly_figure_can_rest_on_an_unsupported_frequency():
    sweep = example(CIRCUIT, frequencies_mhz=None, sweep_step_mhz=1, hours_utc=[0], required_snr_db=-30)
    reply = run(CIRCUIT, sweep)
    assert any(one["reliability_percent"] > 50 > one["supported_reliability_percent"] for one in reply["predictions"])
    assert codes(reply) == []
    assert "supported_" in reply["method"]["note"]
    assert codes(run(CIRCUIT, sweep | {"allow_above_muf": True})) == ["above_muf"]

    # On a short path in the polar night, even 2 MHz is above the upper decile of the MUF.
    polar = {"tx_latitude_deg": -79, "tx_longitude_deg": -57, "rx_latitude_deg": -80, "rx_longitude_deg": -57}
    reply = run(CIRCUIT, sweep | polar | {"month": 7, "sunspot_number": 0})
    assert reply["hours"][0]["basic_muf_10_mhz"] < 2
    assert codes(reply) == ["ground_wave_ignored", "above_muf"]


@pytest.mark.parametrize("allowed", [False, True])
def test_a_plan_that_forgets_its_frequencies_does_not_pass_on_reception(client, allowed):
    sweep = {"frequencies_mhz": None, "allow_above_muf": allowed}
    for field in ("worst_reception_reliability_percent", "hours[*].supported_reception_reliability_low_percent"):
        check = checked(client, {field: {"min": 10}}, **sweep)
        assert (check["status"], "no frequencies_mhz" in check["findings"][0]["note"]) == ("failed", True)
    assert checked(client, {"hours[*].best_reliability_percent": {"min": 10}}, **sweep)["status"] == "passed"


@pytest.mark.parametrize(
    ("field", "least"),
    [
        ("predictions[*].reliability_low_percent", 10),
        ("predictions[*].reliability_high_percent", 10),
        ("predictions[*].field_strength_low_dbuv_m", -100),
        ("hours[*].reception_reliability_low_percent", 10),
        ("worst_reception_reliability_high_percent", 10),
    ],
)
def test_no_end_of_the_range_passes_a_plan_far_above_the_muf(client, field, least):
    night = {"frequencies_mhz": [28], "hours_utc": [0], "tx_power_dbw": 60, "accept": ["implausible_power"]}
    require = {field: {"min": least}}
    assert checked(client, require, **night)["status"] == "failed"
    assert checked(client, require, **night, allow_above_muf=True)["status"] == "passed"


def test_the_chart_heads_with_one_frequency_and_not_with_all_together():
    request = example(CIRCUIT, frequencies_mhz=list(range(4, 17)), tx_power_dbw=25)
    reply = run(CIRCUIT, request)
    best = int(min(hour["supported_best_reliability_percent"] for hour in reply["hours"]))
    assert reply["worst_reception_reliability_percent"] > best + 10
    chart = written(CIRCUIT, request, "svg")
    assert all(text in chart for text in (f"gives {best} % in the worst hour", "LUF for 90 %", "Unsupported"))
    # 25 dBW is 316 W.
    assert "June at R12 = 80, with 316 W, for an S/N of 10 dB in 3,000 Hz." in chart


def test_receivers_are_ranked_by_their_supported_circuits(monkeypatch):
    monkeypatch.setattr(coverage_chunks, "POINTS_PER_CHUNK", 2)
    # Oxford is in the skip zone of all three frequencies, where the method still gives a strong signal.
    places = {"Oxford": "IO91is", "=Tokyo": "PM95uq", "Rome": "JN61fv", "Athens": "KM17ux"}
    terms = {
        "tx_locator": "IO92ma", "month": 12, "solar_activity": "minimum", "hours_utc": [10, 12], "service": "ft8",
        "frequencies_mhz": [10.1, 14.1, 18.1], "tx_power_w": 100, "man_made_noise": "quiet_rural",
    }  # fmt: skip
    request = terms | {"points": [{"name": name, "locator": at} for name, at in places.items()], "rank_points": True}
    reply = run(COVERAGE, request)
    alone = {name: run(CIRCUIT, terms | {"rx_locator": at}) for name, at in places.items()}
    assert alone["Oxford"]["mean_reception_reliability_percent"] > 90
    names = [one["name"] for one in reply["ranking"]]
    means = [alone[name]["supported_mean_reception_reliability_percent"] for name in names]
    assert (means, sorted(names)) == (sorted(means, reverse=True), sorted(places))
    assert means[names.index("Oxford")] == 0
    for one in reply["ranking"]:
        assert list(places)[one["point_index"]] == one["name"]
        for field in ("supported_mean_reception_reliability_percent", "supported_worst_reception_reliability_percent"):
            assert one[field] == approx(alone[one["name"]][field], abs=0.01)
    assert reply["assumed"] == alone["Rome"]["assumed"] | {"rx_latitude_deg": None, "rx_longitude_deg": None}
    assert reply["assumed"]["tx_power_dbw"] == approx(20)

    rows = list(csv.DictReader(io.StringIO(written(COVERAGE, request, "csv"))))
    assert [row["name"] for row in rows] == [name.replace("=", "'=") for name in names]
    features = json.loads(written(COVERAGE, request, "geojson"))["features"]
    assert [one["properties"]["rank"] for one in features] == [names.index(name) + 1 for name in places]
    assert refusal(COVERAGE, example(COVERAGE, rank_points=True)).location == ("points",)
