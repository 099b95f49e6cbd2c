"""An HF network from coordinates."""

from pytest import approx

from tests.support import example, refusal, run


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
