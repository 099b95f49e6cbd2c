"""Frequencies less than 10 % apart count as one in every verdict."""

import json
from itertools import combinations, pairwise

import numpy as np
import pytest
from pytest import approx

from app.calculations.core.streaming import reassemble
from app.domain.reliability.near_frequencies import first_near_pair, spaced_reception_percent
from tests.hf.checks import status_of
from tests.support import codes, run, without_provenance

CHANNELS = [8.195, 8.198, 8.201, 8.204, 8.207, 8.21, 8.213, 8.216]
TERMS = {"service": "ssb-voice", "month": 6, "hours_utc": [18], "solar_activity": "mean", "frequencies_mhz": CHANNELS}
RADIO = {"tx_power_w": 150, "man_made_noise": "rural"}
SENDER = TERMS | RADIO | {"tx_latitude_deg": 50, "tx_longitude_deg": -5}
SHIP = {"latitude_deg": 45, "longitude_deg": -25}
REQUESTS = {
    "hf/circuit": SENDER | {"rx_latitude_deg": 45, "rx_longitude_deg": -25},
    "hf/coverage": SENDER | {"points": [SHIP], "rank_points": True, "time_percent": 70},
    "hf/network": TERMS | {
        "stations": [{"name": "A", "latitude_deg": 50, "longitude_deg": -5} | RADIO, {"name": "B"} | SHIP | RADIO],
        "circuits": [{"terminals": ["A", "B"]}], "source": "A", "destination": "B",
    },
}  # fmt: skip


def test_the_best_spaced_choice_is_that_of_a_search_through_all():
    rng = np.random.default_rng(3)
    for _ in range(30):
        frequencies, percents = rng.uniform(5, 8, 7).tolist(), rng.uniform(0, 70, 7)
        rising = np.argsort(frequencies)
        choices = (list(some) for count in range(1, 8) for some in combinations(rising, count))
        spaced = (one for one in choices if all(frequencies[b] >= 1.1 * frequencies[a] for a, b in pairwise(one)))
        best = max(100 - 100 * np.prod(1 - percents[one] / 100) for one in spaced)
        assert spaced_reception_percent(percents, frequencies) == approx(best)


def test_ten_percent_apart_is_not_near():
    assert (first_near_pair([7.7, 7]), first_near_pair([7.69, 14, 7])) == (None, (7, 7.69))
    assert spaced_reception_percent(np.array([50.0, 50.0]), [7, 7.7]) == 75


def test_p842s_figure_stays_beside_that_of_the_best_channel():
    reply = run("hf/circuit", REQUESTS["hf/circuit"])
    each = np.array([one["reliability_percent"] for one in reply["predictions"]])
    assert reply["worst_reception_reliability_percent"] == approx(100 - 100 * np.prod(1 - each / 100), abs=0.001)
    assert reply["spaced"]["worst_reception_reliability_percent"] == approx(each.max(), abs=0.001)
    assert codes(reply) == ["near_frequencies"]


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("hf/circuit", "worst_reception_reliability_percent"),
        ("hf/circuit", "supported_mean_reception_reliability_percent"),
        ("hf/circuit", "hours[*].basic_reception_reliability_percent"),
        ("hf/coverage", "worst_area_reliability_percent"),
        ("hf/coverage", "hours[*].basic_service_reliability_percent"),
        ("hf/coverage", "hours[0].reception_reliability_percent[*]"),
        ("hf/coverage", "ranking[0].supported_worst_reception_reliability_percent"),
        ("hf/network", "worst_reliability_percent"),
        ("hf/network", "hours[*].lower_percent"),
        ("hf/network", "hours[*].ranking[*].reliability_percent"),
        ("hf/network", "hours[*].supported_ranking[*].reliability_percent"),
        ("hf/network", "circuits[*].forward_percent[*]"),
    ],
)
def test_adjacent_channels_meet_no_requirement_that_one_of_them_misses(client, name, field):
    request = REQUESTS[name]
    assert status_of(client, name, request, {field: {"min": 70}}) == "failed"
    assert status_of(client, name, request | {"accept": ["near_frequencies"]}, {field: {"min": 70}}) == "passed"
    assert status_of(client, name, request | {"service": "ft8"}, {field: {"min": 70}}) == "passed"


@pytest.mark.parametrize("name", REQUESTS)
def test_frequencies_in_different_bands_have_no_worse_case(name):
    reply = run(name, REQUESTS[name] | {"frequencies_mhz": [6.2, 8.2, 12.3]})
    assert (reply["spaced"], reply["hours"][0]["spaced"], "near_frequencies" in codes(reply)) == (None, None, False)


def test_the_two_worst_cases_must_hold_together(client):
    # On a December night 4 MHz has a mode, and 12 MHz has none although the method rates it.
    request = REQUESTS["hf/circuit"] | {"month": 12, "hours_utc": [0], "frequencies_mhz": [4, 4.01, 4.02, 12]}
    request |= {"man_made_noise": "quiet_rural"}
    field = "worst_reception_reliability_percent"
    for required_db in range(-30, 30):
        reply = run("hf/circuit", request | {"required_snr_db": required_db})
        singly = min(reply[f"supported_{field}"], reply["spaced"][field])
        if singly > reply["spaced"][f"supported_{field}"] + 0.5:
            break
    else:
        pytest.fail("No case tells the joint worst case from the two single ones.")
    request |= {"required_snr_db": required_db}
    require = {field: {"min": singly - 0.1}}
    assert status_of(client, "hf/circuit", request, require) == "failed"
    for code in ("above_muf", "near_frequencies"):
        assert status_of(client, "hf/circuit", request | {"accept": [code]}, require) == "passed"


def test_a_second_circuit_on_the_next_channel_is_no_spare():
    def network(second_mhz):
        circuits = [{"terminals": ["A", "B"], "frequencies_mhz": [one]} for one in (8.195, second_mhz)]
        return codes(run("hf/network", REQUESTS["hf/network"] | {"circuits": circuits}))

    assert ("circuit_repeated" in network(8.198), "circuit_repeated" in network(12.3)) == (True, False)


def test_a_stream_has_the_spaced_figures(client):
    request = REQUESTS["hf/coverage"]
    *parts, last = map(json.loads, client.post("/v1/hf/coverage?format=ndjson", json=request).text.splitlines())
    assert reassemble(without_provenance(last["result"]), [one["part"] for one in parts]) == run("hf/coverage", request)
