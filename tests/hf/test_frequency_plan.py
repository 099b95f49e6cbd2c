import itertools
import json

import numpy as np
import pytest

from app.domain.reliability.frequency_plan import smallest_set
from tests.support import answer, example, run

PLAN = "hf/frequency-plan"


@pytest.mark.parametrize("seed", range(15))
def test_the_set_is_the_smallest_and_then_the_best(seed):
    table = np.random.default_rng(seed).uniform(0, 100, (8, 12))
    served = table[:, table.max(axis=0) >= 70]
    sets = [list(rows) for size in range(1, 9) for rows in itertools.combinations(range(8), size)]
    ranked = [(len(rows), -served[rows].max(axis=0).min()) for rows in sets if served[rows].max(axis=0).min() >= 70]
    chosen = smallest_set(table, 70)
    assert (len(chosen), -served[chosen].max(axis=0).min()) == min(ranked)


@pytest.mark.parametrize(
    "more",
    [{}, {"interferers": [{"tx_latitude_deg": 45, "tx_longitude_deg": 25, "tx_power_dbw": 20}], "required_sir_db": 10}],
)
def test_adding_the_power_shortfall_is_just_enough(more):
    request = example(PLAN, target_reliability_percent=95, accept=["implausible_power"], **more)
    short = run(PLAN, request)
    assert short["passed"] is False
    assert [one["hour_utc"] for one in short["shortfalls"]] == [
        s["hour_utc"] for s in short["schedule"] if not s["meets_target"]
    ]
    enough = request["tx_power_dbw"] + short["power_lacking_db"]
    assert run(PLAN, request | {"tx_power_dbw": enough})["passed"] is True
    assert run(PLAN, request | {"tx_power_dbw": enough - 0.02})["passed"] is False


def test_power_cannot_overcome_multipath():
    modem = {"amplitude_ratio_db": 40, "time_window_ms": 0, "frequency_window_hz": 3}
    reply = run(PLAN, example(PLAN, digital=modem, frequencies_mhz=[4.0]))
    assert (reply["passed"], reply["power_lacking_db"]) == (False, None)


WHIP = {"type": "monopole", "ground": "sea_water"}
SHIP = {
    "tx_latitude_deg": 49.46, "tx_longitude_deg": -5, "rx_latitude_deg": 50, "rx_longitude_deg": -5, "tx_power_w": 150,
    "service": "ssb-voice", "solar_activity": "mean", "month": 1, "man_made_noise": "rural",
    "frequencies_mhz": [2.182, 4.125], "target_reliability_percent": 90,
}  # fmt: skip
AT_SEA = {"tx_antenna": WHIP, "rx_antenna": WHIP, "ground": "sea_water"}


def test_the_ground_wave_serves_a_ship_60_km_out_on_one_frequency(client):
    reply = run(PLAN, SHIP | AT_SEA)
    assert (reply["passed"], reply["frequency_count"], reply["power_lacking_db"]) == (True, 1, 0)
    assert {(slot["wave"], slot["mode_availability_percent"]) for slot in reply["schedule"]} == {("ground", 100)}
    assert ">By ground wave<" in client.post(f"/v1/{PLAN}?format=svg", json=SHIP | AT_SEA).text


@pytest.mark.parametrize("antennas", [{}, {"tx_antenna": WHIP, "rx_antenna": WHIP}])
@pytest.mark.parametrize("frequencies_mhz", [[4.125], [8.294], [12.353]])
def test_no_huge_power_is_advised_where_stating_the_ground_settles_it(antennas, frequencies_mhz):
    request = SHIP | antennas | {"frequencies_mhz": frequencies_mhz, "tx_latitude_deg": 49}
    reply = run(PLAN, request)
    assert (reply["passed"], reply["power_lacking_db"], reply["ground_wave_may_serve"]) == (False, None, True)
    assert {one["cause"] for one in reply["shortfalls"]} - {"power"} == {"ground_unknown"}
    assert all(150 * 10 ** ((one["power_lacking_db"] or 0) / 10) <= 10_000 for one in reply["shortfalls"])
    assert run(PLAN, request | AT_SEA)["passed"] is True


def test_nor_where_stating_an_interferers_ground_settles_it():
    inland = {"tx_latitude_deg": 50.6, "tx_longitude_deg": -5, "tx_power_w": 5000, "tx_antenna": WHIP}
    request = SHIP | AT_SEA | {"frequencies_mhz": [12.353], "hours_utc": [2], "required_sir_db": 10}
    reply = run(PLAN, request | {"interferers": [inland]})
    assert ([one["cause"] for one in reply["shortfalls"]], reply["ground_wave_may_serve"]) == (
        ["ground_unknown"],
        False,
    )
    assert run(PLAN, request | {"interferers": [inland | {"ground": "very_wet_ground"}]})["passed"] is True


@pytest.mark.parametrize("seed", range(12))
def test_the_advice_works_between_the_two_waves(seed):
    random = np.random.default_rng(seed)
    other = {"tx_latitude_deg": 50, "tx_longitude_deg": -12, "tx_power_w": 1, "ground": "sea_water"}
    request = SHIP | AT_SEA | {"tx_latitude_deg": random.uniform(45, 48), "tx_power_w": 0.5}
    request |= {"frequencies_mhz": [2.182, 4.146, 8.294], "plan_for": ["median", "low_end"][seed % 2]}
    request |= [
        {},
        {"interferers": [other], "required_sir_db": 10},
        {"digital": {"amplitude_ratio_db": 6, "time_window_ms": 5, "frequency_window_hz": 10}},
    ][seed % 3]
    short = run(PLAN, request)
    assert short["passed"] is False
    enough_w = 0.5 * 10 ** (short["power_lacking_db"] / 10)
    followed = request | {"frequencies_mhz": short["frequencies_mhz"], "tx_power_w": enough_w}
    assert run(PLAN, followed)["passed"] is True
    assert run(PLAN, request | {"tx_power_w": 0.99 * enough_w})["passed"] is False


def test_the_chart_claims_only_the_hours_that_were_judged():
    request = example(PLAN, hours_utc=[11, 12], target_reliability_percent=10)
    assert b"met in the 2 hours judged" in answer(PLAN, json.dumps(request).encode(), "svg", "application/json").body
