"""A figure that rightly misses a requirement misses it under its other names too."""

import json

import pytest

from app.calculations.registry import find
from tests.support import answer, example


def status(calculation, request, field, **limit):
    check = {"id": "a", "calculation": calculation, "input": request, "require": {field: limit}}
    return json.loads(answer("plans/check", json.dumps({"version": 1, "checks": [check]}).encode()).body)["checks"][0][
        "status"
    ]


@pytest.mark.parametrize(("limit", "expected"), [(95.8, "passed"), (95.9, "failed")])
def test_measured_time_with_hourly_samples(limit, expected):
    """One of 24 hours may be lost unseen: 100 - 100/24 = 95.83 %."""
    request = {
        "period_start": "2025-03-01T00:00:00Z",
        "period_end": "2025-03-02T00:00:00Z",
        "sample_interval_s": 3600,
        "samples": [{"time": f"2025-03-01T{hour:02}:00:00Z", "ber": 0} for hour in range(24)],
    }
    assert status("availability/measurements", request, "measured_availability_percent", min=limit) == expected


@pytest.mark.parametrize(
    ("field", "expected"), [("worst_margin_db", "failed"), ("margin_db[*]", "failed"), ("margin_db[0]", "passed")]
)
def test_the_cells_next_to_a_station(field, expected):
    request = list(find("propagation/area").examples.values())[1] | {
        "min_loss_db": 90,
        "cell_size_m": 200,
        "radius_km": 2,
    }
    assert status("propagation/area", request, field, min=0) == expected


def test_an_allowance_of_a_suspect_objective():
    request = example("degradation/budget", objectives={"sesr": 0.9})
    assert status("degradation/budget", request, "allowances.sesr.fixed_service", min=0.001) == "failed"
