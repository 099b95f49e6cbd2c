import itertools

import numpy as np
import pytest

from app.domain.reliability.frequency_plan import smallest_set
from tests.support import example, run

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
