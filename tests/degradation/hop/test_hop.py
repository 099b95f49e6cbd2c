import math
import random

import numpy as np
import pytest

from app.calculations.registry import find
from app.datasets.store import install
from app.domain.propagation.p530.rain_fading import rain_fading
from tests.support import codes, example, refusal, run

HOP = "degradation/hop"
LENGTH_KM = 6371 * math.radians(0.36)
GOOD = {"width_mhz": 28, "depth_db": 30}
FLAT = {"distance_km": [0, 1, 40], "height_m": [0, 0, 0]}


def bare(**changes):
    """The 7.5 GHz example without interferers and diversity."""
    return example(HOP, **{"interferers": None, "interfering_links": None, "diversity": None} | changes)


def short(**changes):
    return list(find(HOP).examples.values())[1] | changes


def levels(*i_over_n_db, category="co_primary"):
    return [{"name": f"at {level}", "category": category, "i_over_n_db": level} for level in i_over_n_db]


def missed(reply):
    return [finding["field"] for finding in reply["findings"] if not finding["passed"]]


def test_the_budget():
    reply = run(HOP, bare())
    free_db = 92.448 + 20 * math.log10(7.5 * LENGTH_KM)
    gas_db = reply["steps"]["gas_loss_db"]
    assert gas_db == pytest.approx(0.011 * LENGTH_KM, rel=0.05)  # P.676 Figure 1
    assert reply["carrier_dbw"] == pytest.approx(-2 - 1.5 + 40.8 - free_db - gas_db + 40.8 - 1.5, abs=1e-3)
    assert reply["fade_margin_db"] == pytest.approx(reply["carrier_dbw"] + 100)
    by_ratio = run(HOP, bare(threshold_dbw=None, required_c_over_n_db=20))
    assert by_ratio["threshold_dbw"] == pytest.approx(-203.975 + 10 * math.log10(28e6) + 4 + 20, abs=1e-3)


def test_the_outage_is_that_of_the_propagation_routes_at_the_degraded_margin():
    reply = run(HOP, short())
    margin_db = reply["fade_margin_db"] - 10 * math.log10(1 + 10**-0.6 + 10**-2)
    path = {"frequency_mhz": 23_000, "distance_km": reply["distance_km"]}
    rain = path | {"polarization_tilt_deg": 90, "rain_rate_mm_h": 32, "rain_attenuation_db": margin_db}
    heights = {"tx_altitude_m": 670, "rx_altitude_m": 645, "mean_ground_m": 610.2}
    multipath = path | heights | {"log_k": -4.7, "dn75": 20, "fade_depth_db": margin_db}
    rain_percent = run("propagation/p530-rain", rain)["annual_percent"]
    multipath_percent = run("propagation/p530-multipath", multipath)["worst_month_percent"]
    assert reply["outage"]["rain_annual_percent"] == pytest.approx(rain_percent)
    assert reply["outage"]["multipath_worst_month_percent"] == pytest.approx(multipath_percent)
    assert sum(reply["used_percent"]["unavailability_ratio"].values()) == pytest.approx(rain_percent / 1e-4)
    assert sum(reply["used_percent"]["sesr"].values()) == pytest.approx(multipath_percent / 2e-5)


@pytest.mark.parametrize(("diversity", "added"), [(None, 0.1), ({"antenna_spacing_m": 10}, 0.21)])
def test_a_tenth_of_the_noise(diversity, added):
    reply = run(HOP, bare(interferers=levels(-10), diversity=diversity))
    own = reply["outage_without_interference"]["multipath_worst_month_percent"]
    part = reply["interferers"][0]["added_outage"]["multipath_worst_month_percent"]
    assert part / own == pytest.approx(added, rel=0.01)


def test_the_parts_add_up_to_the_joint_effect():
    chance = random.Random(1094)
    for _ in range(20):
        each_db = [chance.uniform(-25, 8) for _ in range(3)]
        request = chance.choice([short(), example(HOP, interfering_links=None)])
        request |= {"tx_power_dbw": request["tx_power_dbw"] + chance.uniform(-15, 5), "signature": GOOD}
        apart = run(HOP, request | {"interferers": levels(*each_db)})
        joint = run(HOP, request | {"interferers": levels(10 * math.log10(sum(10 ** (x / 10) for x in each_db)))})
        for field, total in joint["outage"].items():
            parts = [one["added_outage"][field] for one in apart["interferers"]]
            assert min(parts) == 0 if field.startswith(("selective", "cross_polar")) else min(parts) > 0
            assert apart["outage_without_interference"][field] + sum(parts) == pytest.approx(total)


def test_diversity_by_the_printed_equations():
    diversity = {"antenna_spacing_m": 10, "frequency_spacing_mhz": 56, "gain_difference_db": 3}
    reply = run(HOP, bare(diversity=diversity))
    p0 = reply["steps"]["multipath"]["occurrence_percent"]
    depth = reply["fade_margin_db"]
    eta = 1 - math.exp(-0.2 * (p0 / 100) ** 0.75)
    space = math.exp(-0.0004 * 10**0.87 * 7.5**-0.12 * LENGTH_KM**0.48 * p0**-0.04 / eta)
    both = space * math.exp(-0.07 / eta * 0.056 / 7.5)
    gain = 100 * eta / p0 * (1 - both * (1 - p0 / (100 * eta) * 10 ** (-depth / 10))) * 10 ** ((depth - 3) / 10)
    assert reply["outage"]["multipath_worst_month_percent"] == pytest.approx(p0 * 10 ** (-depth / 10) / gain)


def test_frequency_diversity_gains_nothing_outside_its_range():
    reply = run(HOP, short(diversity={"frequency_spacing_mhz": 100}))
    assert reply["diversity_improvement"] == 1
    assert "diversity_not_counted" in codes(reply)


def test_the_bulge_between_the_points_of_a_profile():
    reply = run(HOP, bare(profile=FLAT, tx_height_m=45, rx_height_m=45))
    radius_m = 17.3 * math.sqrt(LENGTH_KM / 4 / 7.5)
    for field, k in (("clearance", 4 / 3), ("low_k_clearance", 157 / (144 + 2670 / LENGTH_KM))):
        assert reply[field]["ratio"] == pytest.approx((45 - 1000 * LENGTH_KM**2 / (8 * k * 6371)) / radius_m)
    assert "low_k_clearance.ratio" in missed(reply)
    assert "clearance.ratio" not in missed(reply)


def test_an_obstructed_path_fails_whatever_its_margin():
    profile = short()["profile"] | {"clutter_height_m": [0, 0, 0, 0, 0, 40, 0, 0, 0, 0, 0]}
    reply = run(HOP, short(profile=profile, tx_power_dbw=10))
    assert missed(reply) == ["clearance.ratio", "low_k_clearance.ratio"]
    assert reply["passed"] is False
    assert "path_obstructed" in codes(reply)
    loss_db = 10 - 20 * reply["clearance"]["ratio"]
    assert reply["fade_margin_db"] == pytest.approx(run(HOP, short(tx_power_dbw=10))["fade_margin_db"] - loss_db)


def test_a_profile_of_another_path_is_refused():
    assert refusal(HOP, bare(profile=short()["profile"])).code == "profile_contradicts_stations"
    assert "station_ground_differs" in codes(run(HOP, bare(tx_ground_m=700)))
    assert "give the profile" in refusal(HOP, bare(profile=None)).message


@pytest.mark.parametrize("objective", ["esr", "bber"])
def test_an_objective_without_a_model_is_not_met(objective):
    reply = run(HOP, short(objectives={"sesr": 1e-3, objective: 1}))
    assert reply["passed"] is False
    assert reply["not_assessed"] == [objective]


def test_esr_by_the_stated_ratio():
    reply = run(HOP, short(objectives={"sesr": 1e-4, "esr": 1e-3}, esr_per_sesr=5))
    assert reply["passed"]
    assert reply["used_percent"]["esr"]["other"] == pytest.approx(reply["used_percent"]["sesr"]["other"] / 2)


def test_multipath_is_judged_without_an_objective_for_errors():
    reply = run(HOP, bare(objectives={"unavailability_ratio": 1e-4}, tx_power_dbw=-20))
    assert reply["outage"]["rain_annual_percent"] == 0.001
    assert missed(reply) == ["used_percent.unavailability_ratio.fixed_service"]


@pytest.mark.parametrize(("power_dbw", "code"), [(-43, "rain_time_unknown"), (-60, "no_fade_margin")])
def test_too_little_margin_is_bounded_by_all_of_the_time(power_dbw, code):
    reply = run(HOP, short(tx_power_dbw=power_dbw))
    assert reply["outage"]["rain_annual_percent"] == 100
    assert reply["passed"] is False
    assert code in codes(reply)


def test_the_bound_in_the_tail_holds_for_equation_34_extrapolated():
    rain = rain_fading(23, 8, 32, 90)
    for more, fewer in ((0.001, 0.0009), (0.0008, 0.0002), (0.0001, 0.00001)):
        assert more - fewer <= rain.max_percent_in_tail(rain.attenuation_db(more), rain.attenuation_db(fewer)) <= 0.001


def behind_the_transmitter(**changes):
    """A transmitter on the hop's line, twice as far away, that points at the receiver."""
    place = {"tx_latitude_deg": 47.64, "tx_longitude_deg": 11, "tx_ground_m": 900, "tx_height_m": 34}
    beam = {"tx_gain_dbi": 30, "tx_azimuth_deg": 0, "tx_elevation_deg": -0.5}
    return {"id": "far", "frequency_mhz": 7500, "bandwidth_hz": 56e6, "eirp_dbw": -20} | place | beam | changes


def test_a_link_in_the_main_beam():
    changes = ({}, {"polarization": "horizontal"}, {"frequency_mhz": 8000})
    links = [behind_the_transmitter(**change) for change in changes]
    reply = run(HOP, bare(interfering_links=links, emission_mask="rectangular", polarization_discrimination_db=25))
    free, crossed, elsewhere = reply["interferers"]
    free_db = 92.448 + 20 * math.log10(7.5 * 2 * LENGTH_KM)
    without_loss_db = -20 + 40.8 - 1.5 - 3.01 - (-203.975 + 10 * math.log10(28e6) + 4)
    assert free["i_over_n_db"] == pytest.approx(without_loss_db - free_db, abs=0.1)
    assert crossed["i_over_n_db"] == pytest.approx(free["i_over_n_db"] - 25)
    assert elsewhere["i_over_n_db"] is None
    assert set(elsewhere["added_outage"].values()) == {0}


def test_the_installed_terrain_carries_the_hop_and_shields_a_link():
    heights = np.full((1201, 1201), 500, ">i2")
    heights[480:490] = 900  # a ridge along 48.6° N
    install("N48E011.hgt", heights.tobytes())
    link = behind_the_transmitter(tx_latitude_deg=48.8, tx_longitude_deg=11.5, tx_ground_m=500, tx_azimuth_deg=180)
    places = {"tx_latitude_deg": 48.01, "tx_longitude_deg": 11.5, "rx_longitude_deg": 11.5}
    p452 = {"method": "p452", "delta_n": 45, "n0": 325}
    request = bare(profile=None, interfering_links=[link], **places)
    free = run(HOP, request)
    shielded = run(HOP, request | {"interference_propagation": p452})
    assert free["steps"]["multipath"]["mean_ground_m"] == pytest.approx(500)
    assert shielded["i_over_n_db"] < free["i_over_n_db"] - 30
    assert "ITU-R P.452" in [method["recommendation"] for method in shielded["supporting_methods"]]
    link["tx_latitude_deg"] = 49.2
    request["interfering_links"] = [link]
    assert refusal(HOP, request | {"interference_propagation": p452}).code == "missing_data"


def test_patterns_are_those_of_a_screening():
    usual = run(HOP, example(HOP))["interferers"][1]["coupling"]
    average = run(HOP, example(HOP, rx_pattern="f1245"))["interferers"][1]["coupling"]
    assert average["rx_gain_dbi"] < usual["rx_gain_dbi"] - 2
    unknown = [behind_the_transmitter(tx_pattern="hp6")]
    assert refusal(HOP, bare(interfering_links=unknown)).location == ("interfering_links", 0, "tx_pattern")


def test_a_transmitter_on_the_receivers_site():
    on_site = behind_the_transmitter(tx_latitude_deg=48.36)
    assert refusal(HOP, bare(interfering_links=[on_site])).location == ("interfering_links", 0)
    assert run(HOP, bare(interfering_links=[on_site | {"frequency_mhz": 7800}]))["i_over_n_db"] is None


def test_an_interferer_fails_its_own_allowance():
    reply = run(HOP, short(interferers=levels(-6, category="secondary")))
    assert missed(reply) == ["used_percent.unavailability_ratio.other"]
    assert refusal(HOP, short(interferers=[levels(0)[0] | {"share": "x"}])).location == ("interferers", 0, "share")


def test_dbm_for_dbw_warns():
    assert {"unusual_power", "unusual_threshold"} <= set(codes(run(HOP, bare(tx_power_dbw=28, threshold_dbw=-70))))


def test_the_margin_at_the_low_k_holds_the_interference_and_that_ks_diffraction():
    reply = run(HOP, bare(profile=FLAT, tx_height_m=45, rx_height_m=45, interferers=levels(10)))
    loss_db = 10 - 20 * reply["low_k_clearance"]["ratio"]
    assert reply["low_k_margin_db"] == pytest.approx(reply["fade_margin_db"] - 10 * math.log10(11) - loss_db)


def test_a_frequency_spacing_counts_up_to_500_mhz():
    at_499, at_500, at_2000 = (
        run(HOP, bare(diversity={"frequency_spacing_mhz": mhz}))["diversity_improvement"] for mhz in (499, 500, 2000)
    )
    assert at_499 < at_500 == at_2000


def blocks(reply):
    return [one["code"] for one in reply["warnings"] if one["blocking"]]


def assert_only_blocked(request, code):
    reply = run(HOP, request)
    assert (missed(reply), blocks(reply)) == (["warnings"], [code])
    assert run(HOP, request | {"accept": [code]})["passed"]


def assert_passes_with(request, code):
    reply = run(HOP, request)
    assert reply["passed"]
    assert code in codes(reply)


def level(length_km, height_m=0):
    return {"distance_km": np.linspace(0, length_km, 41).tolist(), "height_m": [height_m] * 41}


def over_a_tile(row=None, row_m=None, ground_m=500, **changes):
    """A hop of 8 km northwards over a level tile, one of whose rows has another height."""
    heights = np.full((1201, 1201), ground_m, ">i2")
    if row is not None:
        heights[row] = row_m
    install("N48E011.hgt", heights.tobytes())
    places = {"tx_latitude_deg": 48.4, "rx_latitude_deg": 48.472, "tx_longitude_deg": 11.5, "rx_longitude_deg": 11.5}
    return short(profile=None, tx_height_m=30, rx_height_m=30, **places) | changes


@pytest.mark.parametrize("profile", [None, {"source": "terrain", "step_km": 3}])
@pytest.mark.parametrize("row", [670, 677, 700])
def test_the_summit_of_a_ridge_one_cell_wide_is_found_at_any_step(row, profile):
    reply = run(HOP, over_a_tile(row, 540, profile=profile))
    at_km = 6371 * math.radians(49 - row / 1200 - 48.4)
    bulge_m = 1000 * at_km * (reply["distance_km"] - at_km) / (2 * 4 / 3 * 6371)
    assert reply["clearance"]["distance_km"] == pytest.approx(at_km)
    assert reply["clearance"]["clearance_m"] == pytest.approx(530 - 540 - bulge_m, abs=1e-3)
    assert max(reply["steps"]["path"]["ground_m"]) == 540
    assert len(reply["steps"]["path"]["ground_m"]) <= 203


def test_a_ridge_is_found_across_the_date_line():
    heights = np.zeros((1201, 1201), ">i2")
    install("N48E179.hgt", heights.tobytes())
    heights[:, 7] = 40
    install("N48W180.hgt", heights.tobytes())
    places = {
        "tx_latitude_deg": 48.5,
        "rx_latitude_deg": 48.53,
        "tx_longitude_deg": 179.95,
        "rx_longitude_deg": -179.96,
    }
    assert max(run(HOP, short(profile=None, **places))["steps"]["path"]["ground_m"]) == 40


def test_a_void_between_the_steps_is_refused_and_a_filled_one_blocks_under_a_low_ray():
    request = over_a_tile(677, -32768, profile={"source": "terrain", "step_km": 3})
    assert refusal(HOP, request).code == "terrain_void"
    request["profile"]["voids"] = "fill"
    assert_passes_with(request, "terrain_voids_filled")
    assert_only_blocked(request | {"tx_height_m": 15, "rx_height_m": 15}, "terrain_gap")


def test_missing_terrain_is_not_sea_beside_high_ground_or_under_a_station():
    offshore = {"tx_latitude_deg": 48.96, "rx_latitude_deg": 49.032}
    offshore["profile"] = {"source": "terrain", "missing_tiles": "sea"}
    assert_only_blocked(over_a_tile(ground_m=0, **offshore), "terrain_gap")
    assert_passes_with(over_a_tile(ground_m=0, rx_ground_m=0, **offshore), "missing_tiles_as_sea")
    assert_only_blocked(over_a_tile(ground_m=15, rx_ground_m=0, **offshore), "terrain_gap")


@pytest.mark.parametrize(
    ("profile", "code"),
    [
        ({"source": "flat", "height_m": 500}, "level_ground_assumed"),
        ({"distance_km": [0, 4, 8], "height_m": [500, 500, 500]}, "coarse_profile"),
    ],
)
def test_sparse_terrain_blocks_only_where_an_obstacle_could_matter(profile, code):
    # The ray needs 6.1 m in the middle, so it clears trees of 15 m from masts of 30 m, and not from those of 15 m.
    low = {"profile": profile, "tx_height_m": 15, "rx_height_m": 15}
    assert_passes_with(short(profile=profile), code)
    assert_only_blocked(short(**low), code)
    assert_passes_with(over_a_tile(**low), code)
    assert_only_blocked(over_a_tile(677, 540, profile=profile), code)


def test_rough_ground_hides_more_than_level_ground_and_the_sea_nothing():
    assert_passes_with(
        short(profile={"source": "flat", "zone": "sea"}, tx_height_m=15, rx_height_m=15), "level_ground_assumed"
    )
    hills = {"distance_km": [0, 3, 6, 8], "height_m": [600, 590, 300, 600]}
    assert_only_blocked(short(profile=hills, tx_height_m=40, rx_height_m=40), "coarse_profile")


def test_another_route_warns_of_a_wide_step_over_installed_terrain():
    places = {name: value for name, value in over_a_tile(slice(680), 600).items() if name.endswith("itude_deg")}
    for step_km, expected in ((1, []), (2, ["coarse_terrain_step"])):
        assert (
            codes(run("propagation/profile", places | {"profile": {"source": "terrain", "step_km": step_km}}))
            == expected
        )


@pytest.mark.parametrize(
    ("latitude_deg", "changes", "limit"),
    [(3, {}, 0.6), (-23.7, {}, 0.6), (24, {}, 0.3), (3, {"min_low_k_clearance_ratio": 0.3}, 0.3)],
)
def test_the_tropical_rule_holds_unless_the_request_chose_one(latitude_deg, changes, limit):
    # At the low k the bulge is 41.9 m and the radius 20 m, so masts of 51 m have 0.45 radii.
    places = {"tx_latitude_deg": latitude_deg, "rx_latitude_deg": latitude_deg + 0.36}
    reply = run(HOP, bare(profile=level(40), tx_height_m=51, rx_height_m=51, **places, **changes))
    finding = reply["findings"][1]
    assert (finding["limit"], finding["passed"]) == (limit, limit == 0.3)
    assert ("tropical_clearance_rule" in codes(reply)) == (limit == 0.6)


def test_a_short_tropical_hop_keeps_the_temperate_rule():
    assert run(HOP, short(tx_latitude_deg=3, rx_latitude_deg=3.072))["findings"][1]["limit"] == 0.3


def test_rain_counts_as_errors_without_an_objective_for_availability():
    reply = run(HOP, short(objectives={"sesr": 2e-5}))
    outage = reply["outage"]
    errored_percent = 0.05 * 2.85 * outage["rain_annual_percent"] ** 0.87  # P.530 § 2.4.5 and P.841
    used_percent = (errored_percent + outage["multipath_worst_month_percent"]) / 2e-5
    assert sum(reply["used_percent"]["sesr"].values()) == pytest.approx(used_percent)
    assert reply["passed"]
    assert "used_percent.sesr.fixed_service" in missed(run(HOP, short(objectives={"sesr": 2e-5}, rain_rate_mm_h=80)))


def test_much_rain_blocks_without_an_objective_for_availability():
    wet = short(interferers=[], rain_rate_mm_h=80)
    assert_only_blocked(wet | {"objectives": {"sesr": 5e-4}}, "rain_not_judged")
    assert_passes_with(wet | {"objectives": {"sesr": 9e-3}}, "rain_not_judged")


def test_a_large_rain_margin_meets_a_strict_objective_for_errors():
    assert_passes_with(example(HOP, objectives={"sesr": 1e-6}, tx_power_dbw=3), "rain_not_judged")


def test_the_straight_tail_touches_equation_34_and_stays_above_it():
    rain = rain_fading(23, 8, 32, 90)
    assert rain.straight_tail_percent(rain.attenuation_db(0.00099)) == pytest.approx(0.00099, rel=1e-4)
    assert rain.straight_tail_percent(rain.attenuation_db(0.0001)) > 0.00015


def test_extrapolated_rain_blocks_where_its_straight_tail_fails():
    request = short(interferers=[], extrapolate_rain=True)
    margin_db = run(HOP, request)["fade_margin_db"]
    request["tx_power_dbw"] += rain_fading(23, 8, 32, 90).attenuation_db(0.0001) - margin_db
    assert_only_blocked(
        request | {"objectives": {"sesr": 1e-4, "unavailability_ratio": 1.3e-6}}, "extrapolation_decides"
    )
    assert_passes_with(request | {"objectives": {"sesr": 1e-4, "unavailability_ratio": 5e-6}}, "rain_time_extrapolated")


def just_met(request):
    """The request with an objective for errors of which the hop's own fading takes 80 %."""
    request = request | {"signature": GOOD}
    percent = run(HOP, request)["outage"]["clear_air_worst_month_percent"]
    return request | {"objectives": {"sesr": percent / 80, "unavailability_ratio": 1e-3}}


def test_an_altitude_beyond_the_multipath_data_does_not_pass():
    request = bare(profile=level(40, 4000), tx_height_m=80, rx_height_m=80, signature=GOOD)
    assert_only_blocked(just_met(request), "extrapolation_decides")
    assert_passes_with(request | {"tx_power_dbw": 10}, "multipath_extrapolated")


def test_diversity_beyond_its_range_blocks_if_the_hop_needs_it():
    assert_only_blocked(just_met(bare(diversity={"antenna_spacing_m": 2})), "diversity_extrapolated")
    assert_only_blocked(just_met(bare(diversity={"antenna_spacing_m": 10}, tx_power_dbw=-17)), "diversity_extrapolated")
    assert_passes_with(just_met(bare(diversity={"antenna_spacing_m": 30})), "diversity_extrapolated")
    assert_passes_with(
        just_met(bare(diversity={"antenna_spacing_m": 10}, frequency_mhz=11_500)), "diversity_extrapolated"
    )
    assert_passes_with(short(diversity={"antenna_spacing_m": 2}), "diversity_extrapolated")


def test_a_grazing_path_must_also_pass_with_the_loss_of_a_smooth_earth():
    rule = {"min_clearance_ratio": 0, "min_low_k_clearance_ratio": 0}
    request = short(profile=level(8, 600), tx_height_m=5, rx_height_m=5, k_factor=0.34, interferers=[], **rule)
    assert_only_blocked(just_met(request), "path_obstructed")
    assert_passes_with(request | {"tx_power_dbw": 5, "objectives": {"sesr": 9e-3}}, "path_obstructed")


def on_the_mast(**changes):
    return behind_the_transmitter(tx_latitude_deg=48.36, tx_ground_m=575, bandwidth_hz=28e6) | changes


def test_a_transmitter_on_the_mast_blocks_in_a_nearby_channel():
    links = [on_the_mast(frequency_mhz=7700), on_the_mast(id="next", frequency_mhz=7528)]
    request = example(HOP, interfering_links=links, emission_mask="rectangular")
    assert_only_blocked(request, "co_sited_pairs")
    assert [one["location"] for one in run(HOP, request)["warnings"] if one["blocking"]] == ["interfering_links[1]"]


def test_the_hops_own_return_transmitter_needs_only_a_duplex_spacing():
    far_end = {"rx_latitude_deg": 48, "rx_longitude_deg": 11, "rx_ground_m": 640, "rx_height_m": 45, "rx_gain_dbi": 30}
    back = on_the_mast(tx_azimuth_deg=None, tx_elevation_deg=None, **far_end)
    assert run(HOP, example(HOP, interfering_links=[back | {"frequency_mhz": 7570}]))["passed"]
    adjacent = example(HOP, interfering_links=[back | {"frequency_mhz": 7528}], emission_mask="rectangular")
    assert_only_blocked(adjacent, "co_sited_pairs")


def test_the_transmitting_dish_is_checked_against_its_gain():
    # At 7.5 GHz, 40.8 dBi is 60 % of what a dish of 1.8 m can have.
    assert run(HOP, example(HOP, tx_diameter_m=1.8))["passed"]
    in_feet = run(HOP, example(HOP, tx_diameter_m=6))
    assert (in_feet["passed"], "gain_contradicts_size" in codes(in_feet)) == (False, True)


@pytest.mark.parametrize("rate", [3.9, 0])
def test_a_rain_rate_in_inches_or_of_zero_blocks_where_it_decides(rate):
    strict = short(objectives={"unavailability_ratio": 2e-5}, required_c_over_n_db=30, interferers=[])
    strict |= {"fixed_service_shares_percent": {}, "log_k": -7}
    assert not run(HOP, strict | {"rain_rate_mm_h": 25.4})["passed"]
    reply = run(HOP, strict | {"rain_rate_mm_h": rate})
    assert (missed(reply), "low_rain_rate_decides" in codes(reply)) == (["warnings"], True)
    assert run(HOP, example(HOP, rain_rate_mm_h=1))["passed"]


@pytest.mark.parametrize(("spare_db", "loss_db", "is_noted"), [(5, None, True), (7, None, False), (5, 0, False)])
def test_omitted_feeders_are_noted_where_3_db_each_would_fail_the_hop(spare_db, loss_db, is_noted):
    request = short(interferers=[], tx_power_dbw=-10, eirp_dbw=None, tx_feeder_loss_db=0, rx_feeder_loss_db=0)
    rain_percent = run(HOP, request | {"tx_power_dbw": -10 - spare_db})["outage"]["rain_annual_percent"]
    # The objective is just met with `spare_db` less power, since the hop's own fading may use 89 % of it.
    objectives = {"unavailability_ratio": rain_percent / 89}
    reply = run(HOP, request | {"objectives": objectives, "tx_feeder_loss_db": loss_db, "rx_feeder_loss_db": loss_db})
    assert reply["passed"]
    assert ("feeder_loss_not_counted" in codes(reply)) == is_noted
