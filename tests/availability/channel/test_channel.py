"""Channels and components that hold paths to satellites."""

import pytest

from tests.support import codes, example, refusal, run

PATH = "availability/satellite-path"
CHANNEL = "availability/channel"
UPLINK = {"direction": "uplink", "noise_temperature_k": None}


def path(**changes):
    return example(PATH, **{"objective_percent": None} | changes)


def test_a_channel_holds_its_paths_with_their_methods_and_warnings():
    feeder, service = path(), path(frequency_mhz=1540, terminal="land_mobile", roadside_percent=10)
    parts = [{"satellite_path": feeder}, {"name": "car", "satellite_path": service}, {"availability_percent": 99.9}]
    reply = run(CHANNEL, {"components": parts})
    alone = [run(PATH, one) for one in (feeder, service)]
    sun_percent = reply["satellite_paths"][0]["sun_outages"]["annual_percent"]
    assert reply["unavailability_percent"] == pytest.approx(
        0.1 + sun_percent + sum(one["unavailability_percent"] for one in alone)
    )
    assert [one["prediction"] for one in reply["satellite_paths"]] == alone
    assert codes(reply) == codes(alone[1])
    assert reply["warnings"][0]["message"].startswith("car: ")
    for one in alone:
        assert all(method in reply["supporting_methods"] for method in [one["method"], *one["supporting_methods"]])


def test_redundant_paths_are_warned_of_in_a_component_too():
    group = {"members": [{"satellite_path": path(cloud_liquid_kg_m2=None)}] * 2, "required_units": 1}
    reply = run("availability/component", group)
    assert codes(reply) == [*["cloud_not_included"] * 2, "shared_path"]


def test_an_error_in_a_path_has_its_location():
    fault = refusal(CHANNEL, {"components": [{"satellite_path": path(space_longitude_deg=150)}]})
    assert fault.location == ("components", 0, "satellite_path", "space_longitude_deg")
    assert refusal(CHANNEL, {"components": [{"satellite_path": path(margin_db=None)}]}).code == "missing_field"


def test_a_repair_in_no_time_does_not_pass():
    request = {"components": [{"mtbf_h": 100, "mttr_h": 0}], "objective_percent": 99.99}
    reply = run(CHANNEL, request)
    assert (reply["passed"], reply["warnings"][0]["location"]) == (False, "components[0].mttr_h")
    assert run(CHANNEL, request | {"accept": ["unusual_rate"]})["passed"] is True
