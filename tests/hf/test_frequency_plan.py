import itertools

import numpy as np
import pytest
from pytest import approx

from app.domain.reliability.frequency_plan import smallest_set
from tests.support import example, refusal, run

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
    request = example(PLAN, target_reliability_percent=95, **more)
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


def test_a_network_is_its_circuits_put_together():
    request = example("hf/network")
    request["stations"][2] |= {"man_made_noise": "city"}
    reply = run("hf/network", request)
    ends = {"tx_latitude_deg": 59.9, "tx_longitude_deg": 10.7, "rx_latitude_deg": 38.0, "rx_longitude_deg": 23.7}
    common = {name: request[name] for name in ("month", "sunspot_number", "hours_utc", "frequencies_mhz")}
    alone = run("hf/circuit", example("hf/circuit", man_made_noise="city", **ends, **common))
    assert reply["circuits"][0]["forward_percent"] == [hour["reception_reliability_percent"] for hour in alone["hours"]]
    for h, hour in enumerate(reply["hours"]):
        direct, first, second = (
            min(one["forward_percent"][h], one["return_percent"][h]) / 100 for one in reply["circuits"]
        )
        assert hour["independent_reliability_percent"] == approx(100 - 100 * (1 - direct) * (1 - first * second))
    request["circuits"][1]["terminals"][1] = "Viena"
    assert "'Vienna'" in refusal("hf/network", request).message
