"""A simulation's sources at the receivers of a hop and of a route."""

import math
import re

import pytest

from app.calculations.registry import find
from tests.support import codes, example, refusal, run

HOP = "degradation/hop"
ROUTE = "degradation/route"
FIELD = "clear_air_worst_month_percent"
SHELL = {"altitude_km": 1200, "inclination_deg": 87.9, "planes": 6, "satellites_per_plane": 8}


def hop(*sources, **changes):
    fields = {"interferers": None, "interfering_links": None, "sources": list(sources), "samples": 10_000}
    return example(HOP, **fields | changes)


def geostationary(pfd_db=-135, longitude_deg=11, **changes):
    mask = [{"arrival_angle_deg": angle, "pfd_dbw_m2": pfd_db} for angle in (0, 90)]
    fields = {"geostationary_longitudes_deg": [longitude_deg], "pfd_mask": mask, "reference_bandwidth_hz": 1e6}
    return {"name": "arc", "type": "satellites"} | fields | changes


def shell(density_db):
    return {"name": "shell", "type": "satellites", "orbit": SHELL, "eirp_density_dbw_hz": density_db}


def test_the_victim_is_the_hops_receiver():
    # The beam points south, 0.05° down. The satellite is due south, and its level is that of the definition.
    latitude = math.radians(48.36)
    elevation_deg = math.degrees(math.atan2(math.cos(latitude) - 6371.6 / 42_164, math.sin(latitude)))
    diameter_in_wavelengths = 10 ** ((40.8 - 7.7) / 20)
    gain_dbi = 52 - 10 * math.log10(diameter_in_wavelengths) - 25 * math.log10(elevation_deg + 0.05)  # F.699
    received_dbw = -135 + 10 * math.log10(28) + gain_dbi + 10 * math.log10((0.2998 / 7.5) ** 2 / (4 * math.pi)) - 1.5
    reply = run(HOP, hop(geostationary(), pattern="f699"))
    gases_db = 0.07
    assert reply["i_over_n_db"] == pytest.approx(received_dbw - gases_db - reply["steps"]["noise_dbw"], abs=0.05)


def test_a_constant_source_gives_the_result_of_its_level():
    radar = {"name": "radar", "category": "unwanted_emission", "i_over_n_db": -15}
    reply = run(HOP, hop(geostationary(-110), interferers=[radar]))
    arc = {"name": "arc", "category": "co_primary", "i_over_n_db": reply["interferers"][1]["i_over_n_db"]}
    steady = run(HOP, hop(interferers=[radar, arc], samples=None))
    assert reply["interferers"][0]["added_outage"] == pytest.approx(steady["interferers"][0]["added_outage"])
    assert reply["interferers"][1]["estimated_added_outage"] == pytest.approx(steady["interferers"][1]["added_outage"])
    assert reply["degraded_fade_margin_db"] == pytest.approx(steady["degraded_fade_margin_db"])
    assert reply["outage"][FIELD] > steady["outage"][FIELD]


def test_a_weak_constellation_adds_its_mean():
    reply = run(HOP, hop(shell(-60), diversity=None))
    (source,) = reply["interferers"]
    own = reply["outage_without_interference"][FIELD]
    assert source["estimated_added_outage"][FIELD] == pytest.approx(own * 10 ** (source["i_over_n_db"] / 10))


def test_too_few_samples_fail_and_the_number_that_is_named_passes():
    roomy = {
        "diversity": None,
        "signature": {"width_mhz": 28, "depth_db": 30},
        "objectives": {"sesr": 4e-4, "unavailability_ratio": 1e-4},
    }
    few = run(HOP, hop(shell(-52), samples=100, **roomy))
    (warning,) = (one for one in few["warnings"] if one["code"] == "sampling_error")
    assert not few["passed"]
    needed = int(re.search(r"About ([\d,]+)", warning["message"])[1].replace(",", ""))
    assert run(HOP, hop(shell(-52), samples=needed, **roomy))["passed"]


def test_a_pass_does_not_rest_on_diversity_at_shallow_margins():
    reply = run(HOP, hop(shell(-43), samples=200_000))
    assert [finding["value"] for finding in reply["findings"] if not finding["passed"]] == ["diversity_extrapolated"]


def test_a_strong_constellation_fails():
    reply = run(HOP, hop(shell(-15)))
    assert not reply["passed"]
    assert reply["used_percent"]["sesr"]["co_primary"] > 10


def test_sources_count_against_their_categories_and_shares():
    place = {"latitude_deg": 48.4, "longitude_deg": 11.1, "height_m": 30, "eirp_dbw": -10}
    link = {"type": "stations", "stations": [place], "propagation": {"method": "free-space"}}
    sources = link | {"name": "other", "category": "secondary"}, link | {"name": "mesh", "category": "fixed_service"}
    reply = run(HOP, hop(*sources, fixed_service_shares_percent={"mesh": 20}))
    percent = reply["interferers"][0]["added_outage"][FIELD] / 2e-5
    assert percent > 0
    assert reply["used_percent"]["sesr"]["other"] == pytest.approx(percent)
    assert reply["fixed_service_used_percent"]["sesr"]["mesh"] == pytest.approx(percent)
    assert reply["used_percent"]["sesr"]["co_primary"] == 0


def station(**propagation):
    place = {"latitude_deg": 48.9, "longitude_deg": 11.3, "height_m": 30, "eirp_dbw": 0}
    profile = {"distance_km": [64.04 * step / 40 for step in range(41)], "height_m": [575] * 41}
    propagation = {"polarization": "vertical", "delta_n": 45, "n0": 325, "profile": profile} | propagation
    return {"name": "far", "type": "stations", "stations": [place | {"propagation": propagation}]}


def test_a_ducted_station_adds_more_in_the_worst_month_than_its_annual_mean():
    reply = run(HOP, hop(station(method="p452"), diversity=None))
    (source,) = reply["interferers"]
    by_mean = reply["outage_without_interference"][FIELD] * 10 ** (source["i_over_n_db"] / 10)
    assert 1.5 * by_mean < source["estimated_added_outage"][FIELD] < 12 * by_mean  # Q of P.841
    assert "time_percent_extrapolated" not in codes(reply)
    assert "time_percent_extrapolated" in codes(run(HOP, hop(station(method="p1812"), frequency_mhz=5900)))


def test_a_ring_of_transmitters_lies_round_the_receiver():
    ring = {"inner_km": 2, "outer_km": 10}
    fields = {"name": "ring", "type": "deployment", "ring": ring, "count": 5, "height_m": 10}
    fields["propagation"] = {"method": "free-space"}
    weak, strong = (run(HOP, hop(fields | {"eirp_dbw": eirp_dbw})) for eirp_dbw in (-50, -10))
    assert strong["interferers"][0]["i_over_n_db"] == pytest.approx(weak["interferers"][0]["i_over_n_db"] + 40)
    assert weak["passed"]
    assert not strong["passed"]


def test_the_seed_decides_the_samples():
    first, again, other = (run(HOP, hop(shell(-52), samples=500, seed=seed)) for seed in (1, 1, 2))
    assert first == again
    assert first["outage"] != other["outage"]


def test_a_source_that_never_arrives_blocks_unless_it_is_on_another_channel():
    assert not run(HOP, hop(geostationary(longitude_deg=-169)))["passed"]
    elsewhere = geostationary(frequency_mhz=7700, emission_bandwidth_hz=28e6, emission_mask="rectangular")
    reply = run(HOP, hop(elsewhere))
    assert reply["passed"]
    assert reply["outage"] == reply["outage_without_interference"]


def test_an_error_in_a_source_has_its_place():
    assert "sources" in str(refusal(HOP, hop(geostationary(), geostationary())))


def test_samples_need_sources():
    assert "without sources" in str(refusal(HOP, hop()))


def test_each_receiver_of_a_route_has_its_own_level():
    plain = run(ROUTE, example(ROUTE))
    reply = run(ROUTE, example(ROUTE, sources=[geostationary(-115)], samples=10_000))
    levels = []
    for before, after in zip(plain["hops"], reply["hops"], strict=True):
        for direction in ("forward", "reverse"):
            (arc,) = (one for one in after[direction]["interferers"] if one["is_simulated"])
            steady_db = before[direction]["i_over_n_db"]
            steady = 0 if steady_db is None else 10 ** (steady_db / 10)
            assert 10 ** (after[direction]["i_over_n_db"] / 10) == pytest.approx(
                steady + 10 ** (arc["i_over_n_db"] / 10)
            )
            levels.append(arc["i_over_n_db"])
    assert len(set(levels)) == len(levels)
    for direction in ("forward", "reverse"):
        assert (
            reply[direction]["used_percent"]["sesr"]["co_primary"]
            > plain[direction]["used_percent"]["sesr"]["co_primary"]
        )


def test_a_route_says_when_its_samples_are_too_few():
    reply = run(ROUTE, example(ROUTE, sources=[shell(-50)], samples=20))
    assert not reply["passed"]
    assert "sampling_error" in codes(reply)


def test_the_work_is_counted_for_each_receiver():
    def paths(name, request):
        return find(name).request.model_validate(request).work()["simulated_paths"]

    route = example(ROUTE, sources=[geostationary()], samples=10_000)
    assert paths(ROUTE, route) == 2 * len(route["hops"]) * paths(HOP, hop(geostationary()))


@pytest.mark.parametrize(("offset_mhz", "is_too_narrow"), [(0.014, True), (14, False)])
def test_a_receiver_filter_in_the_wrong_unit_blocks(offset_mhz, is_too_narrow):
    reply = run(HOP, hop(geostationary(-160), receiver_table=[{"offset_mhz": offset_mhz, "attenuation_db": 0}]))
    assert ("unusual_bandwidth" in codes(reply)) == is_too_narrow


def test_ducting_is_left_out_unless_every_interferer_has_it():
    flat = {"source": "flat", "zone": "inland"}
    p452 = {"method": "p452", "polarization": "vertical", "profile": flat, "delta_n": 45, "n0": 325}
    station = {"latitude_deg": 47.8, "longitude_deg": 11, "height_m": 40, "eirp_dbw": 10}
    far = {"name": "far", "type": "stations", "propagation": p452, "stations": [station]}
    radar = {"name": "radar", "category": "unwanted_emission", "i_over_n_db": -15}
    asked = [hop(far), hop(far, interferers=[radar]), hop(far | {"propagation": {"method": "free-space"}})]
    assert ["ducting" in str(run(HOP, one)["left_out"]) for one in asked] == [False, True, True]


def beyond_the_horizon(eirp_dbw):
    flat = {"source": "flat", "zone": "inland"}
    p452 = {"method": "p452", "polarization": "vertical", "profile": flat, "delta_n": 45, "n0": 325}
    station = {"latitude_deg": 47.2, "longitude_deg": 11, "height_m": 10, "eirp_dbw": eirp_dbw}
    return {"name": "far", "type": "stations", "propagation": p452, "stations": [station]}


def test_a_route_leaves_ducting_out_unless_every_interferer_has_it():
    request = example(ROUTE, sources=[beyond_the_horizon(-30)], samples=100)
    alone = request | {"hops": request["hops"][:1]}
    disturbed = alone | {"interfering_links": [example(HOP)["interfering_links"][0] | {"frequency_mhz": 7442}]}
    assert ["ducting" in str(run(ROUTE, one)["left_out"]) for one in (alone, disturbed)] == [False, True]


def test_a_pass_within_the_error_of_p452_gets_a_warning():
    def reply(eirp_dbw):
        objectives = {"sesr": 1e-3, "unavailability_ratio": 1e-3}
        return run(HOP, hop(beyond_the_horizon(eirp_dbw), diversity=None, objectives=objectives))

    for eirp_dbw, is_within in ((-8, False), (0, True)):
        nominal = reply(eirp_dbw)
        assert nominal["passed"]
        assert reply(eirp_dbw + 6.8)["passed"] is not is_within
        assert ("within_method_error" in codes(nominal)) is is_within
