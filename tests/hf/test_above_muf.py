"""A December night from England, when the basic MUF is below 9 MHz and P.533 still gives 24.9 MHz a level."""

import pytest

from tests.hf.checks import status_of
from tests.support import example

NIGHT = {
    "tx_latitude_deg": 52, "tx_longitude_deg": -1, "month": 12, "sunspot_number": 60, "hours_utc": [0],
    "frequencies_mhz": [24.9], "tx_power_dbw": 40, "bandwidth_hz": 500, "required_snr_db": 0,
    "man_made_noise": "quiet_rural",
}  # fmt: skip
PLACES = {
    "hf/circuit": {"rx_latitude_deg": 41.9, "rx_longitude_deg": 12.5},
    "hf/coverage": {"points": [{"latitude_deg": 41.9, "longitude_deg": 12.5}]},
}


def checked(client, name, require, plan=None, **changes):
    check = {"id": "a", "calculation": name, "input": NIGHT | PLACES[name] | changes, "require": require}
    return client.post("/v1/plans/check", json={"version": 1, "checks": [check]} | (plan or {})).json()["checks"][0]


@pytest.mark.parametrize(
    ("name", "field", "least"),
    [
        ("hf/circuit", "hours[*].reception_reliability_percent", 70),
        ("hf/circuit", "worst_reception_reliability_percent", 70),
        ("hf/circuit", "predictions[0].basic_reliability_percent", 70),
        ("hf/circuit", "predictions[*].snr_db", 0),
        ("hf/coverage", "worst_service_reliability_percent", 70),
        ("hf/coverage", "hours[*].reception_reliability_percent[*]", 70),
        ("hf/coverage", "predictions[*].snr_db[*]", 0),
    ],
)
def test_no_requirement_is_met_above_the_muf_unless_that_is_allowed(client, name, field, least):
    require = {field: {"min": least}}
    check = checked(client, name, require)
    assert (check["status"], "no mode supports" in check["findings"][0]["note"]) == ("failed", True)
    assert checked(client, name, require, allow_above_muf=True)["status"] == "passed"
    assert checked(client, name, require, {"accept_warnings": ["above_muf"]})["status"] == "failed"
    assert checked(client, name, require, frequencies_mhz=[4])["status"] == "passed"


def test_what_does_not_rest_on_such_a_frequency_passes(client):
    require = {"worst_reception_reliability_percent": {"min": 70}, "distance_km": {"min": 1000}}
    assert checked(client, "hf/circuit", require, frequencies_mhz=[4, 24.9])["status"] == "passed"
    assert checked(client, "hf/circuit", {"predictions[*].signal_dbw": {"max": -60}})["status"] == "passed"


@pytest.mark.parametrize(
    ("name", "require", "changes"),
    [
        ("hf/circuit", {"predictions[*].modes[0].basic_transmission_loss_db": {"max": 400}}, {"include_modes": True}),
        ("hf/coverage", {"predictions[*].snr_db[*]": {"min": -50}}, {"columns": ["snr_db"]}),
        ("hf/coverage", {"ranking[*].mean_best_snr_db": {"min": -50}}, {"columns": [], "rank_points": True}),
    ],
)
def test_a_level_without_a_mode_meets_no_requirement_also_where_the_reliability_is_nil(client, name, require, changes):
    changes = changes | {"required_snr_db": 90}
    assert checked(client, name, require, **changes)["status"] == "failed"
    assert checked(client, name, require, **changes, frequencies_mhz=[4])["status"] == "passed"


@pytest.mark.parametrize(
    ("name", "require"),
    [
        ("reliability/basic-circuit", {"snr_db": {"min": 0}}),
        ("reliability/overall-circuit", {"sir_db": {"min": 0}}),
        ("reliability/digital-circuit", {"snr_db": {"min": 0}}),
        ("reliability/required-signal", {"required_signal_dbw": {"max": 0}}),
    ],
)
def test_nor_does_a_figure_of_p842_far_above_the_muf(client, name, require):
    request = example(name, required_snr_db=90)
    assert status_of(client, name, request, require) == "passed"
    assert status_of(client, name, request | {"basic_muf_mhz": 6}, require) == "failed"


def test_nor_does_the_ranking_of_a_network(client):
    request = example("hf/network", hours_utc=[3], frequencies_mhz=[12], required_snr_db=-30)
    require = {"hours[*].ranking[*].reliability_percent": {"min": 50}}
    assert status_of(client, "hf/network", request, require) == "failed"
    assert status_of(client, "hf/network", request | {"allow_above_muf": True}, require) == "passed"
