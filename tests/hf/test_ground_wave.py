"""The bound on the ground wave, and the warnings that rest on it."""

import numpy as np
import pytest

from app.domain.propagation.hf.ground_wave.levels import field_bound_dbuv_m
from tests.hf.checks import status_of
from tests.support import SHARED, codes, needs_shared, run

WHIP = {"type": "monopole", "ground": "sea_water"}
TERMS = {"service": "ssb-voice", "solar_activity": "mean", "man_made_noise": "rural"}
SENDER = TERMS | {
    "tx_latitude_deg": 43.4, "tx_longitude_deg": -8.4, "tx_power_w": 1000, "month": 6, "hours_utc": [12],
    "frequencies_mhz": [8.29], "tx_antenna": WHIP, "rx_antenna": WHIP, "required_sir_db": 10,
}  # fmt: skip
COAST = {"rx_latitude_deg": 50, "rx_longitude_deg": -5}
ROUTES = {
    "hf/circuit": (SENDER | COAST, {"worst_reception_reliability_percent": {"min": 90}}),
    "hf/coverage": (
        SENDER | {"points": [{"latitude_deg": 50, "longitude_deg": -5}]},
        {"worst_service_reliability_percent": {"min": 90}},
    ),
    "hf/frequency-plan": (SENDER | COAST | {"target_reliability_percent": 90}, None),
}


def ship(latitude_deg=49.82, **changes):
    return {"tx_latitude_deg": latitude_deg, "tx_longitude_deg": -5, "tx_power_w": 150, "tx_antenna": WHIP} | changes


def blocks(reply):
    return [one["blocking"] for one in reply["warnings"] if one["code"] == "interferer_ground_wave"]


@needs_shared
def test_the_bound_holds_over_every_ground_and_is_close_over_the_sea():
    rows = np.genfromtxt(SHARED / "reference/p368/lfmf.csv", delimiter=",", skip_header=1)
    mhz, km, conductivity, field = rows[(rows[:, 2] >= 1) & (rows[:, 5] < 3000)][:, [2, 5, 7, 10]].T
    excess_db = field_bound_dbuv_m(30, km, mhz) - field
    assert excess_db.min() > -0.01
    assert excess_db[(conductivity == 5) & (mhz <= 10) & (km <= 1000)].max() < 7


def test_the_bound_is_the_inverse_distance_field_near_by():
    # 1 kW gives 300 mV/m at 1 km. At 8 MHz the loss sets in at 100 km, with 0.082 dB a kilometre.
    bound = field_bound_dbuv_m(30, np.array([10, 1000]), np.array(8.0))
    assert bound == pytest.approx([20 * np.log10(30_000), 20 * np.log10(300) - 0.082 * 900], abs=0.01)


@pytest.mark.parametrize("name", ROUTES)
def test_a_ship_on_the_channel_blocks_until_that_is_accepted(client, name):
    request, require = ROUTES[name]
    near = request | {"interferers": [ship()]}
    assert status_of(client, name, near, require) == "failed"
    assert status_of(client, name, near | {"accept": ["interferer_ground_wave"]}, require) == "passed"
    assert status_of(client, name, request | {"interferers": [ship(long_path=True)]}, require) == "failed"
    for harmless in (ship(-20), ship(frequency_mhz=8.35)):
        assert status_of(client, name, request | {"interferers": [harmless]}, require) == "passed"


def test_horizontal_antennas_weaken_a_distant_interferers_ground_wave():
    def verdicts(antenna, locator):
        net = TERMS | {"tx_locator": "KJ54tu", "rx_locator": "KJ56sf", "tx_power_w": 400, "frequencies_mhz": [6.8]}
        net |= {"month": 3, "hours_utc": [9], "tx_antenna": antenna, "rx_antenna": antenna, "required_sir_db": 6}
        net |= {"conventions": "iturhfprop"}
        other = {"tx_locator": locator, "tx_power_w": 25, "tx_antenna": antenna}
        return blocks(run("hf/circuit", net | {"interferers": [other]}))

    dipole = {"type": "dipole", "height_m": 10, "ground": "medium_dry_ground"}
    far, near = "KJ46oa", "KJ56sg"  # 260 km and 5 km from the receiver
    assert [verdicts(dipole, far), verdicts(dipole, near), verdicts(WHIP, far)] == [[], [True], [True]]


def test_a_wave_too_weak_to_harm_invalidates_only_the_figures_against_interference(client):
    request = SENDER | COAST | {"interferers": [ship(protection_ratio_db=-95)], "conventions": "iturhfprop"}
    assert blocks(run("hf/circuit", request)) == [False]
    assert status_of(client, "hf/circuit", request, ROUTES["hf/circuit"][1]) == "passed"
    assert status_of(client, "hf/circuit", request, {"predictions[*].sir_db": {"min": 20}}) == "failed"


def test_advice_on_power_at_sea_says_that_the_ground_wave_may_serve(client):
    stations = [{"name": name, "latitude_deg": lat, "longitude_deg": -5} for name, lat in (("A", 50), ("B", 49.46))]
    radio = TERMS | {"tx_power_w": 150, "frequencies_mhz": [2.182, 4.125], "target_reliability_percent": 90}
    request = radio | {"months": [1], "antenna": WHIP, "stations": stations}
    network = run("hf/network-plan", request)
    assert [one["ground_wave_may_serve"] for one in network["power_advice"]] == [True, True]
    assert codes(network).count("ground_assumed") == 1
    assert "A ground wave may" in client.post("/v1/hf/network-plan?format=text", json=request).text
    circuit = radio | COAST | {"month": 1, "tx_longitude_deg": -5}
    plans = [run("hf/frequency-plan", circuit | {"tx_latitude_deg": lat}) for lat in (49.46, 47.5, 30)]
    assert [one["ground_wave_may_serve"] for one in plans] == [True, True, False]
    assert ["ground_wave_ignored" in codes(one) for one in plans] == [True, True, False]
