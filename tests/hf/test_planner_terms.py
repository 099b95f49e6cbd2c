"""Watts, locators and services give what their values in an engineer's terms give."""

import json
import math
import random
import re

import pytest

from app.calculations.core.shapes import shape_of
from app.calculations.hf.common.stations import Station
from app.domain.errors import RefusalError
from app.formats.tables.options import TableOptions
from app.uploads.records import read_records
from tests.support import ROOT, codes, example, refusal, run

COMMON = {"month": 6, "hours_utc": [12], "frequencies_mhz": [10.1, 14.2], "man_made_noise": "rural"}
PLANNER = COMMON | {
    "tx_locator": "IO92",
    "rx_locator": "jn61",
    "tx_power_w": 100,
    "service": "FT8",
    "solar_activity": "mean",
}
# IO92 spans 52 to 53° N and 2 to 0° W. JN61 spans 41 to 42° N and 12 to 14° E.
ENGINEER = COMMON | {
    "tx_latitude_deg": 52.5,
    "tx_longitude_deg": -1,
    "rx_latitude_deg": 41.5,
    "rx_longitude_deg": 13,
    "tx_power_dbw": 20,
    "bandwidth_hz": 2500,
    "required_snr_db": -21,
    "sunspot_number": 60,
}


def changed(request, **changes):
    return {name: value for name, value in (request | changes).items() if value is not None}


def figures(name, request):
    return {field: value for field, value in run(name, request).items() if field != "assumed"}


@pytest.mark.parametrize(
    ("name", "own", "planner", "engineer"),
    [
        ("hf/circuit", {}, {}, {}),
        ("hf/frequency-plan", {"target_reliability_percent": 80}, {}, {}),
        (
            "hf/circuit",
            {"required_sir_db": 10},
            {"interferers": [{"tx_locator": "KP20", "tx_power_w": 10}]},
            {"interferers": [{"tx_latitude_deg": 60.5, "tx_longitude_deg": 25, "tx_power_dbw": 10}]},
        ),
        (
            "hf/coverage",
            {"rx_locator": None, "rx_latitude_deg": None, "rx_longitude_deg": None},
            {"points": [{"locator": "JN61"}]},
            {"points": [{"latitude_deg": 41.5, "longitude_deg": 13}]},
        ),
    ],
)
def test_both_kinds_of_terms_give_the_same_figures(name, own, planner, engineer):
    assert figures(name, changed(PLANNER, **own, **planner)) == figures(name, changed(ENGINEER, **own, **engineer))


def network(**station):
    stations = [{"name": "A", "locator": "IO92", **station}, {"name": "B", "locator": "JN61", "tx_power_w": 100}]
    return example(
        "hf/network",
        stations=[one | {"man_made_noise": "rural"} for one in stations],
        circuits=[{"terminals": ["A", "B"]}],
        source="A",
        destination="B",
        service="ssb-voice",
        bandwidth_hz=None,
        required_snr_db=None,
    )


def test_a_network_repeats_its_stations_and_warns_once_of_each():
    reply = run("hf/network", network(tx_power_dbw=50))
    assert reply["assumed"]["stations"] == [
        {"name": "A", "latitude_deg": 52.5, "longitude_deg": -1, "tx_power_dbw": 50, "tx_power_w": 100_000},
        {"name": "B", "latitude_deg": 41.5, "longitude_deg": 13, "tx_power_dbw": 20, "tx_power_w": 100},
    ]
    (message,) = (one["message"] for one in reply["warnings"] if one["code"] == "implausible_power")
    assert message.startswith("A: tx_power_dbw is 50, or 100 kW")


def test_noise_takes_a_locator_and_the_bandwidth_of_a_service():
    by_terms = figures("hf/noise", COMMON | {"rx_locator": "JN61", "service": "cw"})
    place = {"rx_latitude_deg": 41.5, "rx_longitude_deg": 13}
    assert by_terms == figures("hf/noise", COMMON | place | {"bandwidth_hz": 500})


def test_a_bandwidth_alone_does_not_change_what_a_service_needs():
    rng = random.Random(1)
    for service in run("hf/services", {})["services"]:
        request = network(tx_power_w=10 ** rng.uniform(-1, 3)) | {"service": service["id"]}
        bandwidth_hz = rng.uniform(50, 9000)
        narrow = run("hf/network", request | {"bandwidth_hz": bandwidth_hz})
        assert narrow["mean_reliability_percent"] == pytest.approx(
            run("hf/network", request)["mean_reliability_percent"], abs=1e-3
        )
        expected_db = service["required_snr_db"] + 10 * math.log10(service["bandwidth_hz"] / bandwidth_hz)
        assert narrow["assumed"]["required_snr_db"] == pytest.approx(expected_db)


def test_an_explicit_ratio_overrides_the_service():
    assumed = run("hf/network", network(tx_power_w=100) | {"required_snr_db": 0})["assumed"]
    assert (assumed["required_snr_db"], assumed["bandwidth_hz"]) == (0, 3000)
    assert "overrides" in assumed["service_note"]


@pytest.mark.parametrize(
    ("service", "power", "warns"),
    [
        *((service, {"tx_power_dbw": 50}, True) for service in ("ssb-voice", "cw", "ft8", None)),
        ("am-broadcast", {"tx_power_dbw": 50}, False),
        ("am-broadcast", {"tx_power_w": 250}, True),
        ("am-broadcast", {"tx_power_dbw": 75}, True),
        ("ssb-voice", {"tx_power_w": 100_000}, True),
        ("ssb-voice", {"tx_power_w": 10_000}, False),
        (None, {"tx_power_w": 100_000}, False),
    ],
)
def test_an_implausible_power_warns(service, power, warns):
    request = changed(ENGINEER, **{"service": service, "tx_power_dbw": None} | power)
    assert ("implausible_power" in codes(run("hf/circuit", request))) == warns


def test_the_first_natural_request_is_told_what_to_add(client):
    request = changed(PLANNER, service="SSB voice", solar_activity=None, man_made_noise=None)
    solar, noise = client.post("/v1/hf/circuit", json=request).json()["errors"]
    assert "solar_activity" in solar["message"]
    assert "rural" in noise["message"]


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"tx_power_dbw": 30}, "tx_power_dbw", "only one"),
        ({"tx_power_dbw": 100, "tx_power_w": None}, "tx_power_dbw", "tx_power_w"),
        ({"tx_power_w": 0}, "tx_power_w", "greater"),
        ({"rx_latitude_deg": 10}, "rx_latitude_deg", "outside the square"),
        ({"rx_locator": None, "rx_latitude_deg": 10}, "rx_longitude_deg", "rx_locator"),
        ({"tx_locator": "ZZ99"}, "tx_locator", "Maidenhead"),
        ({"service": "voice"}, "service", "ssb-voice"),
        ({"service": None, "bandwidth_hz": 3000}, "required_snr_db", "service"),
        ({"sunspot_number": 0}, "sunspot_number", "only one"),
    ],
)
def test_refusals(changes, field, words):
    fault = refusal("hf/circuit", changed(PLANNER, **changes))
    assert fault.location == (field,)
    assert words in fault.message


def stations(text):
    return read_records(text.encode(), TableOptions(), shape_of(Station)).value


def test_a_station_list_in_a_planners_terms():
    expected = {"name": "A", "man_made_noise": "rural", "latitude_deg": 41.5, "longitude_deg": 13}
    assert stations("Callsign;Grid;Power (W);Man-made noise\nA;JN61;2,5;Rural") == [expected | {"tx_power_w": 2.5}]
    other_columns = "name,lat,lon,tx_power_dbw,man_made_noise,Location,Power (W)\nA,41.5,13,20,rural,Roof,900"
    assert stations(other_columns) == [expected | {"tx_power_dbw": 20}]
    assert stations("name,locator,Power (kW),man_made_noise\nA,JN61,1,rural") == [expected | {"tx_power_dbw": 30}]
    with pytest.raises(RefusalError, match="no column for tx_power_dbw"):
        stations("name,locator,Power,man_made_noise\nA,JN61,1,rural")


def test_a_link_table_in_a_planners_terms(cli, tmp_path):
    (table := tmp_path / "links.csv").write_text(
        "id,calculation,TX locator,RX locator,TX power (W),Service,Month,Solar activity,frequencies_mhz,"
        "man_made_noise,min:distance_km\nrome,hf/circuit,IO92,JN61,100,SSB voice,6,Minimum,7.1,rural,1500\n"
    )
    done = cli("check", table)
    assert done.status == 0, done.out + done.err


def test_the_request_of_the_readme_needs_no_data():
    body = re.search(r"hf/circuit -d '(.*?)'", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    assert 0 < run("hf/circuit", json.loads(body))["worst_reception_reliability_percent"] <= 100
