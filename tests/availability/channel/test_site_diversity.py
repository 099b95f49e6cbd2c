"""Redundant gateways that share rain."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from app.calculations.availability.channel.examples import TWO_GATEWAYS
from app.calculations.availability.channel.run import ChannelRequest
from app.domain.availability.channel import of_correlated_group
from app.domain.sphere import KM_PER_DEGREE
from tests.availability.channel.test_transponder import DOWN, UP
from tests.support import codes, run

GATEWAY = TWO_GATEWAYS["members"][0]["satellite_path"]


def site(north_km=0, **changes):
    return {"satellite_path": GATEWAY | {"latitude_deg": 51.5 + north_km / KM_PER_DEGREE} | changes}


def group(*members, required=1, **more):
    return run("availability/component", {"members": list(members), "required_units": required} | more)


def lost(*members, **more):
    return group(*members, **more)["unavailability_percent"]


def test_two_sites_58_km_apart_get_the_methods_figure():
    pair = [site(), site(58)]
    reply = group(*pair, objective_percent=99.99)
    assert lost(site()) == pytest.approx(0.107, abs=0.01)
    assert reply["availability_percent"] == pytest.approx(99.998, abs=3e-4)
    assert (reply["passed"], reply["cautious"], codes(reply)) == (True, None, ["switching_not_included"])
    assert any("2.2.4.1" in str(method) for method in reply["supporting_methods"])
    assert group(*pair, objective_percent=99.999)["passed"] is False
    assert run("availability/channel", {"components": [{"members": pair, "required_units": 1}]})[
        "unavailability_percent"
    ] == pytest.approx(reply["unavailability_percent"])


def test_a_downlink_fails_at_less_rain_than_its_margin():
    place = ("latitude_deg", "longitude_deg", "earth_height_km", "rain_rate_mm_h", "rain_height_km")
    carrier = {key: GATEWAY[key] for key in ("frequency_mhz", "polarization_tilt_deg")}
    down = {"direction": "downlink", "noise_temperature_k": 150, "space_longitude_deg": None, "elevation_deg": 30}
    pair = [site(km, **down) for km in (0, 20)]
    stations = []
    for member in pair:
        station = {key: member["satellite_path"][key] for key in place} | {"elevation_deg": 30}
        rain = run("propagation/p618-rain", carrier | station | {"time_percent": lost(member)})
        assert rain["rain_attenuation_db"] < GATEWAY["margin_db"] - 3
        stations.append(station | {"rain_attenuation_db": rain["rain_attenuation_db"], "rain_probability_percent": 5.4})
    method = run("propagation/p618-diversity", carrier | {"stations": stations})
    assert lost(*pair) == pytest.approx(method["annual_percent"], rel=1e-6)


@pytest.mark.parametrize("time_basis", ["average_year", "worst_month"])
@pytest.mark.parametrize(
    "other",
    [{}, {"margin_db": 2, "rain_probability_percent": 0.5}, {"frequency_mhz": 14_000, "rain_probability_percent": 12}],
)
def test_the_joint_outage_falls_from_the_better_path_to_the_product(other, time_basis):
    first = lost(site(), time_basis=time_basis)
    joint = []
    for km in (0, 5, 60, 900):
        second = lost(site(-km, **other), time_basis=time_basis)
        joint.append(lost(site(), site(-km, **other), time_basis=time_basis))
        assert first * second / 100 - 1e-12 <= joint[-1] <= min(first, second) + 1e-12
        if km == 0:
            assert joint[0] == pytest.approx(min(first, second))
    assert all(near > far for near, far in pairwise(joint))


@pytest.mark.parametrize("changes", [{"margin_db": 0.7}, {"rain_rate_mm_h": 0}])
def test_outage_without_rain_gets_no_credit(changes):
    pair = [site(km, **changes) for km in (0, 200)]
    assert lost(*pair) == pytest.approx(min(map(lost, pair)))


def test_worst_case_cloud_is_at_both_sites():
    pair = [site(km, margin_db=2, cloud_liquid_kg_m2=None) for km in (0, 200)]
    reply = group(*pair)
    assert reply["unavailability_percent"] < min(map(lost, pair)) / 10
    assert reply["cautious"]["unavailability_percent"] == 100


def test_a_verdict_stops_at_the_end_of_the_method():
    pair = [site(km, margin_db=60) for km in (0, 58)]
    reply = group(*pair, objective_percent=99.9999)
    assert (reply["passed"], reply["cautious"]["unavailability_percent"]) == (False, pytest.approx(0.001))
    assert group(*pair, objective_percent=99.9999, accept=["diversity_beyond_method"])["passed"] is True


def test_a_missing_probability_of_rain_is_bounded():
    def pair(percent):
        return [site(km, rain_probability_percent=percent) for km in (0, 58)]

    reply = group(*pair(None))
    assert reply["unavailability_percent"] == pytest.approx(lost(*pair(5)))
    assert reply["cautious"]["left_out"] == ["rain_probability_assumed"]
    assert all(lost(*pair(percent)) <= reply["cautious"]["unavailability_percent"] for percent in (0.2, 0.7, 3, 15))
    assert group(*pair(None), accept=["rain_probability_assumed"])["cautious"] is None


def test_a_missing_longitude_gives_the_least_distance():
    fixed = {"space_longitude_deg": None, "elevation_deg": 30}
    assert lost(site(**fixed), site(30, longitude_deg=None, **fixed)) == lost(site(**fixed), site(30, **fixed))


def test_equipment_in_series_is_independent():
    pair = [site(), site(58)]
    first, second, both = lost(pair[0]), lost(pair[1]), lost(*pair)
    gateways = [{"members": [member, {"availability_percent": 99}], "required_units": 2} for member in pair]
    # Both sets of equipment are down, or one and the other's path, or neither and both paths.
    assert lost(*gateways) == pytest.approx(0.01 * 1 + 0.01 * 0.99 * (first + second) + 0.99**2 * both)
    assert lost(*pair, {"availability_percent": 90}) == pytest.approx(0.1 * both)


def test_three_sites_are_bounded_by_their_pairs():
    sites = [site(), site(20), site(58)]
    pairs = [lost(*pair) for pair in combinations(sites, 2)]
    assert lost(*sites) == pytest.approx(min(pairs))
    assert lost(*sites, required=2) == pytest.approx(sum(pairs))


def test_paths_can_still_be_taken_as_independent():
    reply = group(site(), site(58), accept=["paths_taken_as_independent"])
    assert reply["unavailability_percent"] == pytest.approx(lost(site()) * lost(site(58)) / 100)
    assert (reply["cautious"], codes(reply)) == (None, ["paths_taken_as_independent"])


def test_a_member_with_its_own_spare_keeps_the_bound_for_any_correlation():
    inner = {"members": [site(), site(10)], "required_units": 1}
    assert group(inner, site(20))["cautious"]["unavailability_percent"] == pytest.approx(lost(site(), site(10)))


def test_the_bound_from_pairs_holds_for_any_joint_distribution():
    rng = np.random.default_rng(1)
    down = (
        np.arange(32)[:, None] >> np.arange(5)
    ) & 1  # Every state of five members, of which the last is independent.
    for _ in range(40):
        linked = rng.dirichlet(np.full(16, 0.2))
        percent = 100 * np.concatenate([0.8 * linked, 0.2 * linked])
        both = {(i, j): percent @ (down[:, i] * down[:, j]) for i, j in combinations(range(4), 2)}
        for required in range(1, 5):
            exact = percent[5 - down.sum(axis=1) >= required].sum()
            assert of_correlated_group(list(100 - percent @ down), both, required) <= exact + 1e-9


def test_a_components_path_keeps_the_released_name_of_its_schema():
    assert "rain_probability_percent" in ChannelRequest.model_json_schema()["$defs"]["SatellitePath"]["properties"]


def blocking_codes(members, required_units=1):
    reply = run("availability/component", {"members": members, "required_units": required_units})
    return {one["code"] for one in reply["warnings"] if one["blocking"]}


def test_a_spare_must_have_the_direction_of_what_it_replaces():
    up, down = UP | {"margin_db": 9}, DOWN | {"margin_db": 9}
    both = [{"satellite_path": up}, {"satellite_path": down}]
    assert blocking_codes(both) == {"spare_in_other_direction"}
    assert not blocking_codes(both, required_units=2)
    assert not blocking_codes([{"members": both, "required_units": 2}] * 2)

    ship = {"terminal": "maritime", "antenna_diameter_m": 1}
    legs = {"uplink": UP | {"c_over_n_db": 20}, "downlink": DOWN | {"c_over_n_db": 20}}
    forward, back = (
        {"transponder": legs | {name: legs[name] | ship, "required_c_over_n_plus_i_db": 5}}
        for name in ("downlink", "uplink")
    )
    assert "spare_in_other_direction" in blocking_codes([forward, back])
    assert "spare_in_other_direction" not in blocking_codes([forward, forward])


def test_the_dry_time_given_as_the_probability_of_rain_blocks():
    member = {"satellite_path": UP | {"margin_db": 9, "rain_probability_percent": 94}}
    assert blocking_codes([member, member]) == {"rain_probability_too_high"}


def test_a_warning_names_the_group_of_its_member():
    member = {"name": "Burum", "satellite_path": UP | {"margin_db": 9, "cloud_liquid_kg_m2": None}}
    groups = [{"name": name, "members": [member], "required_units": 1} for name in ("voice", "data")]
    warnings = run("availability/channel", {"components": groups})["warnings"]
    labels = [one["message"].split(": ")[:2] for one in warnings if one["code"] == "cloud_not_included"]
    assert labels == [["voice", "Burum"], ["data", "Burum"]]
