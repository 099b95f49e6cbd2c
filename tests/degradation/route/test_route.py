"""A route against single hops, against sums worked out here, and against its own advice."""

import copy
import csv
import io
import json
import math
import random
import re

import numpy as np
import pytest

from app.calculations.core.fields import steps_of
from app.calculations.core.models import Finding
from app.calculations.core.provisos import further_findings
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.degradation.route.parts import (
    RouteAntenna,
    RouteEnd,
    RouteHop,
    RouteModulation,
    RouteRadio,
    RouteSite,
)
from app.calculations.degradation.route.reply import RouteReply
from app.calculations.degradation.route.request import RouteRequest
from app.datasets.store import install
from app.domain.availability.route import mean_capacity_mbps
from app.domain.errors import dotted
from tests.support import answer, codes, example, refusal, run

ROUTE = "degradation/route"
HOP = "degradation/hop"
CLIMATE = ("log_k", "dn75", "rain_rate_mm_h", "objectives")


def one_hop(**changes):
    request = example(ROUTE, **changes)
    return request | {"hops": request["hops"][:1]}


def as_hop(request, index, is_reverse, modulation):
    """One direction written out by hand, without the other hops."""
    hop = request["hops"][index]
    radio = request["radios"][0]
    fields = {name: request[name] for name in CLIMATE} | {
        name: radio[name] for name in ("bandwidth_hz", "noise_figure_db")
    }
    fields |= {
        name: value for name, value in radio["modulations"][modulation].items() if name not in ("name", "capacity_mbps")
    }
    ends = [hop["b"], hop["a"]] if is_reverse else [hop["a"], hop["b"]]
    for prefix, end in zip(("tx", "rx"), ends, strict=True):
        site = next(site for site in request["sites"] if site["name"] == end["site"])
        fields |= {f"{prefix}_{name}": site[name] for name in ("latitude_deg", "longitude_deg", "ground_m")}
        fields |= {f"{prefix}_{name}": end[name] for name in ("height_m", "feeder_loss_db") if name in end}
        fields[f"{prefix}_gain_dbi"] = request["antennas"][0]["gain_dbi"]
    fields |= {name: ends[1][name] for name in ("diversity", "interferers") if name in ends[1]}
    return fields | {
        "frequency_mhz": hop["return_frequency_mhz" if is_reverse else "frequency_mhz"],
        "polarization": hop["polarization"],
        "profile": hop["profile"] | {"height_m": hop["profile"]["height_m"][:: -1 if is_reverse else 1]},
    }


def blocking(reply):
    return {(one["code"], one["location"]) for one in reply["warnings"] if one["blocking"] and not one["accepted"]}


def without_signatures(request):
    for modulation in request["radios"][0]["modulations"]:
        del modulation["signature"]
    return request


def twin_hops():
    """Two equal hops without diversity, in different bands so that they do not interfere."""
    request = example(ROUTE)
    request["sites"][2] |= {"latitude_deg": 48.72, "longitude_deg": 11.0, "ground_m": 640}
    first, second = request["hops"]
    del first["a"]["diversity"], first["b"]["diversity"]
    second |= {
        "a": first["b"],
        "b": first["a"] | {"site": "Tower"},
        "frequency_mhz": 8200,
        "return_frequency_mhz": 8050,
    }
    second["profile"] = first["profile"] | {"height_m": first["profile"]["height_m"][::-1]}
    return request


@pytest.mark.parametrize("has_signatures", [True, False])
@pytest.mark.parametrize("modulation", [0, 1])
def test_a_route_of_one_hop_equals_the_hop(modulation, has_signatures):
    links = example(HOP)["interfering_links"]
    links[0]["frequency_mhz"] = 7442
    request = one_hop(min_capacity_mbps=[90, 180][modulation], interfering_links=links)
    request["hops"][0]["b"] |= {"feeder_loss_db": 2, "interferers": example(HOP)["interferers"]}
    del request["hops"][0]["a"]["diversity"]
    reply = run(ROUTE, request if has_signatures else without_signatures(request))
    hops = [run(HOP, as_hop(request, 0, back, modulation) | {"interfering_links": links}) for back in (False, True)]
    for name, hop in zip(("forward", "reverse"), hops, strict=True):
        leg = reply["hops"][0][name]
        got = leg | leg["modulations"][modulation] | reply[name]
        if not has_signatures:
            del hop["cautious"]["sources"]  # A route has none.
        for field in (
            "outage",
            "cautious",
            "used_percent",
            "carrier_dbw",
            "degraded_fade_margin_db",
            "low_k_margin_db",
        ):
            assert _flat(got[field]) == pytest.approx(_flat(hop[field]), rel=1e-9)
        assert got["clearance"] == pytest.approx(hop["clearance"])
        assert reply[name]["capacities"][modulation]["meets_objectives"] is hop["passed"]
    assert reply["passed"] is all(hop["passed"] for hop in hops)
    assert set(codes(reply)) == {code for hop in hops for code in codes(hop)}


def _flat(value):
    if isinstance(value, dict):
        return [one for member in value.values() for one in _flat(member)]
    return [-1 if value is None else value]


def test_a_dual_polarised_hop_has_the_cross_polar_outage_of_the_hop():
    request = one_hop()
    hop = as_hop(request, 0, False, 0)
    request["hops"][0]["dual_polarization"] = True
    assert refusal(ROUTE, request).location == ("antennas", 0, "xpd_db")
    request["antennas"][0]["xpd_db"] = 30
    request["radios"][0]["xpic_improvement_db"] = 18
    for modulation, ratio_db in zip(request["radios"][0]["modulations"], (20, 32), strict=True):
        modulation["required_c_over_i_db"] = ratio_db
    hop["cross_polar"] = {"antenna_xpd_db": 30, "required_c_over_i_db": 20, "xpic_improvement_db": 18}
    assert run(ROUTE, request)["forward"]["outage"] == pytest.approx(run(HOP, hop)["outage"])

    # A C/I that already includes the canceller has a worst case, which here fails the objective.
    del request["radios"][0]["modulations"][1]
    request["radios"][0]["modulations"][0] |= {"required_c_over_i_db": 5, "threshold_dbw": -90}
    request["radios"][0]["xpic_improvement_db"] = 8
    request["objectives"]["sesr"] = 1.1 * run(ROUTE, request)["reverse"]["outage"]["clear_air_worst_month_percent"] / 89
    assert ("unusual_c_over_i", "radios[0].modulations[0].required_c_over_i_db") in blocking(run(ROUTE, request))


def test_hops_that_pass_alone_can_fail_together():
    request = twin_hops()
    alone = [run(HOP, as_hop(request, index, False, 0))["outage"]["clear_air_worst_month_percent"] for index in (0, 1)]
    request["objectives"]["sesr"] = 1.1 * max(alone) / 89
    assert all(run(HOP, as_hop(request, index, False, 0))["passed"] for index in (0, 1))
    reply = run(ROUTE, request)
    assert reply["forward"]["outage"]["clear_air_worst_month_percent"] == pytest.approx(sum(alone))
    assert reply["passed"] is False
    assert reply["max_capacity_mbps"] is None
    assert reply["weakest"]["hop"] == "Valley-Tower"  # The higher frequency fades more.


def test_worst_cases_are_weighed_together_against_the_objectives_of_the_route():
    request = without_signatures(twin_hops())
    request["objectives"]["sesr"] = 1e-3
    reply = run(ROUTE, request)
    nominal, worst = (
        max(reply[name][kind]["clear_air_worst_month_percent"] for name in ("forward", "reverse"))
        for kind in ("outage", "cautious")
    )
    # This leaves room for either hop's worst case, and not for both.
    request["objectives"]["sesr"] = (nominal + 0.8 * (worst - nominal)) / 89
    reply = run(ROUTE, request)
    assert blocking(reply) == {("signature_needed", "radios[0].modulations[0].signature")}
    assert reply["passed"] is False
    assert run(ROUTE, request | {"accept": ["signature_needed"]})["passed"]
    request["objectives"]["sesr"] = 1.01 * worst / 89
    assert run(ROUTE, request)["passed"]


def test_rain_without_an_objective_is_weighed_for_the_whole_route():
    request = twin_hops() | {"objectives": {"sesr": 1e-3}, "rain_rate_mm_h": 145}
    request["radios"][0]["modulations"][0]["threshold_dbw"] = -95
    reply = run(ROUTE, request)
    rain_percent = sum(hop["forward"]["modulations"][0]["outage"]["rain_annual_percent"] for hop in reply["hops"])
    (warning,) = [one for one in reply["warnings"] if one["code"] == "rain_not_judged"]
    assert f"{rain_percent:.2g} %" in warning["message"]


def changed(location, value):
    holder = request = example(ROUTE)
    *path, last = steps_of(location)
    for key in path:
        holder = holder[key]
    holder[last] = value
    return request


@pytest.mark.parametrize(
    ("location", "value", "code"),
    [
        ("radios[0].modulations[1].tx_power_dbw", 25, "unusual_power"),
        ("radios[0].modulations[1].threshold_dbw", -140, "unusual_threshold"),
        ("radios[0].modulations[1].threshold_dbw", -112, "unusual_threshold"),
        ("hops[1].b.height_m", 620, "unusual_height"),
        ("hops[0].return_frequency_mhz", 7530, "co_sited_pairs"),
        ("objectives.sesr", 0.1, "unusual_objective"),
    ],
)
def test_a_caveat_blocks_once_at_its_place_in_the_route(location, value, code):
    reply = run(ROUTE, changed(location, value))
    assert [(one["code"], one["location"]) for one in reply["warnings"] if one["blocking"]].count((code, location)) == 1
    assert reply["passed"] is False
    assert reply["max_capacity_mbps"] is None


@pytest.mark.parametrize(
    ("path", "value", "location"),
    [
        (("hops", 1, "a", "site"), "Valey", None),
        (("hops", 1, "a", "site"), "Ridge", None),
        (("hops", 1, "b", "antenna"), "dish", None),
        (("hops", 1, "radio"), "other", None),
        (("hops", 1, "return_frequency_mhz"), 747, None),
        (("min_capacity_mbps",), 200, None),
        (("hops", 1, "low_k_factor"), 2, None),
        (("low_k_factor",), 2, None),
        (("antennas", 0, "diameter_m"), 0.3, ("antennas", 0, "gain_dbi")),
        (("sites", 2, "latitude_deg"), 48.9, ("hops", 1, "profile")),
        (("sites", 2, "latitude_deg"), -48.45, ("hops", 1, "b", "site")),
        (("radios", 0, "emission_designator"), "56M0D7W", None),
    ],
)
def test_an_error_has_its_place_in_the_route(path, value, location):
    assert refusal(ROUTE, changed(dotted(path), value)).location == (location or path)


@pytest.mark.parametrize(
    ("location", "value"),
    [("radios[0].modulations[1].capacity_mbps", 360), ("radios[0].modulations[0].threshold_dbw", -97)],
)
def test_a_threshold_that_is_too_low_for_its_capacity_blocks(location, value):
    # At -98 dBW the C/N is 27.5 dB. With 3 dB more, 28 MHz carry at most 28 log2(1 + 1122) = 284 Mbit/s.
    assert ("unusual_threshold", "radios[0].modulations[1].threshold_dbw") in blocking(
        run(ROUTE, changed(location, value))
    )


def test_a_repeater_has_one_height_in_both_profiles():
    request = example(ROUTE)
    request["hops"][1]["profile"]["height_m"][0] -= 30
    assert run(ROUTE, request)["passed"]  # The antennas stand on the site's given ground.
    del request["sites"][1]["ground_m"]
    assert blocking(run(ROUTE, request)) == {("station_ground_differs", "sites[1].ground_m")}
    request["hops"][1]["profile"]["height_m"][0] += 25
    assert run(ROUTE, request)["passed"]


def test_the_bound_for_rain_is_told_from_predicted_outage():
    def weakest(unavailability, **changes):
        reply = run(
            ROUTE, twin_hops() | {"objectives": {"sesr": 1e-3, "unavailability_ratio": unavailability}} | changes
        )
        return reply["passed"], reply["weakest"]["cause"]

    # Two hops add 2e-5.
    assert weakest(3e-5) in ((True, "flat_fading"), (True, "selective_fading"))
    assert weakest(2e-5) == (False, "rain_bound")
    assert weakest(2e-5, rain_rate_mm_h=200) == (False, "rain")


def test_faint_interference_is_not_the_weakest_cause_beside_the_bound_for_rain():
    reply = run(ROUTE, example(ROUTE, objectives={"sesr": 1e-3, "unavailability_ratio": 3e-5}))
    assert (reply["passed"], reply["weakest"]["cause"]) == (True, "rain_bound")


@pytest.mark.parametrize(("index", "name"), [(0, "Ridge-Valley"), (1, "Valley-Tower")])
def test_the_weakest_hop_is_the_one_that_a_warning_blocks(index, name):
    request = changed(f"hops[{index}].b.height_m", 620)
    weakest = run(ROUTE, request)["weakest"]
    assert (weakest["hop"], weakest["cause"]) == (name, "warning")
    assert (
        run(ROUTE, request | {"accept": ["unusual_height", "extrapolation_decides"]})["weakest"]["cause"] != "warning"
    )


def test_a_figure_at_another_capacity_meets_no_requirement_while_a_warning_would_block_there():
    def is_met(request, field, bound, limit):
        reply = RouteReply.model_validate(run(ROUTE, request))
        finding = Finding(field=field, bound=bound, limit=limit, value=limit, margin=0, passed=True)
        return all(one.passed for one in further_findings(reply, finding, ()))

    request = twin_hops()
    del request["radios"][0]["modulations"][1]["signature"]
    upper = run(ROUTE, request)["forward"]["capacities"][1]
    fields = [("used_percent.sesr.fixed_service", "max", 89), ("availability_percent", "min", 99)]
    for kind, is_blocked in (("cautious", False), ("outage", True)):
        request["objectives"]["sesr"] = 1.01 * upper[kind]["clear_air_worst_month_percent"] / 89
        reply = run(ROUTE, request)
        assert (reply["passed"], reply["forward"]["capacities"][1]["is_blocked"]) == (True, is_blocked)
        for field, bound, limit in fields:
            assert is_met(request, f"forward.capacities[1].{field}", bound, limit) is not is_blocked
            assert is_met(request, f"forward.capacities[0].{field}", bound, limit)


def test_a_repeater_that_sends_and_receives_in_one_half_blocks():
    request = example(ROUTE)
    request["hops"][0] |= {"frequency_mhz": 7442, "return_frequency_mhz": 7750}
    request["hops"][1] |= {"frequency_mhz": 7554, "return_frequency_mhz": 7862}
    assert blocking(run(ROUTE, request)) == {
        ("high_low_clash", "hops[1].frequency_mhz"),
        ("high_low_clash", "hops[0].return_frequency_mhz"),
    }
    assert run(ROUTE, request | {"accept": ["co_sited_pairs"]})["passed"]


def test_another_hop_interferes_as_a_link_at_its_greatest_power_and_no_hop_with_itself():
    request = example(ROUTE, min_capacity_mbps=180)
    request["hops"][1] |= {"frequency_mhz": 7596, "return_frequency_mhz": 7442}
    other = as_hop(request, 1, True, 0)
    link = {name: value for name, value in other.items() if name.startswith(("tx_", "rx_", "freq", "band", "pol"))}
    hop = run(HOP, as_hop(request, 0, False, 1) | {"interfering_links": [link | {"id": "other"}]})
    leg = run(ROUTE, request)["hops"][0]["forward"]
    assert [one["name"] for one in leg["interferers"]] == ["Tower to Valley"]
    assert leg["i_over_n_db"] == pytest.approx(hop["i_over_n_db"])
    assert leg["modulations"][1]["outage"] == pytest.approx(hop["outage"])
    assert run(ROUTE, one_hop())["hops"][0]["forward"]["i_over_n_db"] is None


def test_a_radio_has_its_own_masks():
    def level_db(**masks):
        table = [{"offset_percent": 0, "attenuation_db": 0}, {"offset_percent": 200, "attenuation_db": 0}]
        request = example(ROUTE, radio_masks=[{"name": "wide", "table": table}])
        request["radios"][0] |= masks
        return run(ROUTE, request)["hops"][0]["forward"]["i_over_n_db"]

    # The other hop is on the next channel. A flat mask four channels wide puts a quarter of its power there.
    assert level_db(transmitter_mask="rectangular") is None
    whole_db = level_db(transmitter_mask="rectangular", receiver_mask="wide")
    assert level_db(transmitter_mask="wide") == pytest.approx(whole_db - 10 * math.log10(4))


@pytest.mark.parametrize("field", ["transmitter_mask", "receiver_mask"])
def test_a_mask_that_is_too_narrow_for_its_radio_is_refused(field):
    table = [{"offset_mhz": 0, "attenuation_db": 0}, {"offset_mhz": 0.014, "attenuation_db": 0}]
    request = example(ROUTE, radio_masks=[{"name": "in GHz", "table": table}])
    request["radios"][0][field] = "in GHz"
    assert refusal(ROUTE, request).location == ("radios", 0, field)


def test_every_field_of_a_hop_can_be_given_in_a_route():
    parts = (RouteRequest, RouteHop, RouteEnd, RouteSite, RouteAntenna, RouteRadio, RouteModulation)
    known = {name for part in parts for name in part.model_fields}
    of_a_hop = {re.sub(r"^[tr]x_(?!power)", "", name) for name in HopRequest.model_fields}
    assert of_a_hop - known == {"eirp_dbw", "cross_polar"}  # Both follow from the radio and the antennas.


def test_a_link_with_a_wrong_sign_blocks():
    links = example(HOP)["interfering_links"] * 2
    links[1] = links[1] | {"tx_longitude_deg": -11.25, "rx_longitude_deg": -11.5}
    assert ("far_from_hop", "interfering_links[1]") in blocking(run(ROUTE, example(ROUTE, interfering_links=links)))


def test_objectives_by_length_are_in_proportion():
    reply = run(ROUTE, example(ROUTE, reference_length_km=600))
    assert reply["length_km"] == pytest.approx(sum(hop["distance_km"] for hop in reply["hops"]))
    assert reply["objectives"]["sesr"] == pytest.approx(4e-5 * reply["length_km"] / 600)
    assert reply["passed"] is False


def test_the_verdict_is_at_the_chosen_capacity():
    request = example(ROUTE, objectives={"sesr": 1e-5, "unavailability_ratio": 1e-4}, min_capacity_mbps=None)
    lowest = run(ROUTE, request)
    assert (lowest["passed"], lowest["capacity_mbps"], lowest["max_capacity_mbps"]) == (True, 90, 90)
    for choice in ({"min_capacity_mbps": 91}, {"modulation": "256QAM"}):
        reply = run(ROUTE, request | choice)
        assert (reply["passed"], reply["capacity_mbps"], reply["max_capacity_mbps"]) == (False, 180, 90)
        assert (reply["weakest"]["hop"], reply["weakest"]["cause"]) == ("Valley-Tower", "flat_fading")


def test_different_radios_give_the_capacities_that_all_can_carry():
    request = example(ROUTE)
    other = copy.deepcopy(request["radios"][0]) | {"name": "other"}
    other["modulations"][0]["capacity_mbps"] = 120
    other["modulations"][1]["capacity_mbps"] = 240
    other["modulations"].reverse()
    request["radios"].append(other)
    request["hops"][1]["radio"] = "other"
    forward = run(ROUTE, request)["forward"]
    rows = forward["capacities"]
    assert [(row["capacity_mbps"], *row["modulations"]) for row in rows] == [
        (90, "16QAM", "16QAM"), (120, "256QAM", "16QAM"), (180, "256QAM", "256QAM"),
    ]  # fmt: skip
    expected = sum(step * row["availability_percent"] / 100 for step, row in zip((90, 30, 60), rows, strict=True))
    assert forward["mean_capacity_mbps"] == pytest.approx(expected, rel=1e-12)


def test_mean_capacity():
    # 1 % of the time at nothing, 9 % at 100 and 90 % at 300.
    assert mean_capacity_mbps([100, 300], [1, 10]) == pytest.approx(9 + 270)
    assert mean_capacity_mbps([100, 300], [10, 1]) == pytest.approx(270)


@pytest.mark.parametrize("seed", range(8))
def test_the_lowest_heights_clear_the_path_and_no_lower_ones_do(seed):
    rng = random.Random(seed)
    request = one_hop(
        obstacle_uncertainty_m=rng.choice([0, 5]), objectives={"sesr": 1e-3, "unavailability_ratio": 1e-3}
    )
    hop = request["hops"][0]
    count = rng.choice([9, 41])  # The first is coarse, and so has a worst case.
    heights_m = [640, *(rng.uniform(560, 640) for _ in range(count - 2)), 575]
    hop["profile"] = {"distance_km": [40 * at / (count - 1) for at in range(count)], "height_m": heights_m}
    hop["frequency_mhz"], hop["return_frequency_mhz"] = rng.sample([7442, 7596], 2)
    found = run(ROUTE, request)["hops"][0]["lowest_heights"]

    def passes(a_m, b_m):
        ends = {"a": hop["a"] | {"height_m": a_m}, "b": hop["b"] | {"height_m": b_m}}
        return run(ROUTE, request | {"hops": [hop | ends]})["passed"]

    a_m, b_m = found["a_height_m"], found["b_height_m"]
    assert passes(a_m, b_m)
    assert not passes(a_m - 0.11, b_m)
    assert not passes(a_m, b_m - 0.11)
    assert found["a_alone_height_m"] is None or passes(found["a_alone_height_m"], hop["b"]["height_m"])
    assert found["b_alone_height_m"] is None or passes(hop["a"]["height_m"], found["b_alone_height_m"])


def test_a_ridge_in_the_middle_needs_equal_masts():
    request = one_hop()
    request["sites"][1]["ground_m"] = 640
    request["hops"][0]["profile"]["height_m"] = [640, *[500] * 9, 660, *[500] * 9, 640]
    reply = run(ROUTE, request)
    half_km = reply["length_km"] / 2
    low_k = 157 / (144 + 2670 / reply["length_km"])  # It decides here, with 0.3 Fresnel radii.
    needed_m = 20 + 1000 * half_km**2 / (2 * low_k * 6371) + 0.3 * 17.3 * math.sqrt(half_km / 2 / 7.442)
    found = reply["hops"][0]["lowest_heights"]
    assert [found["a_height_m"], found["b_height_m"]] == pytest.approx([needed_m] * 2, abs=0.15)
    assert (reply["passed"], reply["weakest"]["cause"]) == (False, "clearance")


def test_assigned_channels_replace_those_of_the_hops():
    link = example(HOP)["interfering_links"][0]
    frequencies = {
        "Ridge-Valley": 7680,
        "Ridge-Valley (return)": 7526,
        "Valley-Tower": 7470,
        "Valley-Tower (return)": 7624,
    }
    rows = [
        link | {"id": name, "frequency_mhz": mhz, "polarization": "horizontal"} for name, mhz in frequencies.items()
    ]
    hops = run(ROUTE, example(ROUTE, channels=rows))["hops"]
    assert [hop[name]["frequency_mhz"] for hop in hops for name in ("forward", "reverse")] == [*frequencies.values()]
    assert hops[0]["polarization"] == "horizontal"
    assert refusal(ROUTE, example(ROUTE, channels=rows[:2])).location == ("channels",)
    assert refusal(ROUTE, example(ROUTE, channels=[*rows, link])).location == ("channels", 4, "id")


def test_the_link_sheet_needs_no_network_and_shows_why_it_fails():
    request = example(ROUTE, fixed_service_shares_percent={"a.b": 10}) | {"name": "<b>Route</b>"}
    request["objectives"]["esr"] = 1e-3
    request["hops"][1]["a"]["height_m"] = 500
    request["hops"][0]["profile"]["height_m"][10] = 660
    page = answer(ROUTE, json.dumps(request).encode(), "html").body.decode()
    assert page.count('src="data:image/svg+xml') == 3
    assert "http" not in page.replace("http-equiv", "")
    for text in (
        "&lt;b&gt;Route",
        "FAIL at 90 Mbit/s",
        "Ridge-Valley, forward: clearance",
        "unusual_height",
        "not assessed",
    ):
        assert text in page


def test_the_link_sheet_of_a_route_without_signatures_has_the_worst_case():
    request = without_signatures(one_hop(fixed_service_shares_percent={"a.b": 10}))
    page = answer(ROUTE, json.dumps(request).encode(), "html").body.decode()
    assert "Forward with a pessimistic signature, SESR" in page


def test_the_csv_has_each_hop_and_the_route_at_each_modulation():
    body = answer(ROUTE, json.dumps(example(ROUTE)).encode(), "csv").body.decode()
    rows = [
        row
        for row in csv.DictReader(io.StringIO(body))
        if (row["direction"], row["modulation"]) == ("reverse", "256QAM")
    ]
    assert [row["scope"] for row in rows] == ["hop", "hop", "route"]
    first, second, whole = (float(row["clear_air_worst_month_percent"]) for row in rows)
    assert whole == pytest.approx(first + second)


def test_the_installed_terrain_gives_the_ground_the_heights_and_the_interference_paths():
    heights = np.full((1201, 1201), 500, ">i2")
    heights[980:982] = 520  # a ridge across the first hop
    install("N48E011.hgt", heights.tobytes())
    request = example(ROUTE, interference_propagation={"method": "p452", "delta_n": 45, "n0": 325})
    for site in request["sites"]:
        site |= {"latitude_deg": site["latitude_deg"] + 0.01, "longitude_deg": site["longitude_deg"] + 0.3}
        del site["ground_m"]
    for hop in request["hops"]:
        del hop["profile"]
    reply = run(ROUTE, request)
    assert (reply["passed"], reply["hops"][1]["b"]["ground_m"]) == (False, 500)
    assert "ITU-R P.452" in [method["recommendation"] for method in reply["supporting_methods"]]
    for hop, result in zip(request["hops"], reply["hops"], strict=True):
        for end in "ab":
            hop[end]["height_m"] = result["lowest_heights"][f"{end}_height_m"]
    assert run(ROUTE, request)["passed"]


@pytest.mark.parametrize("seed", range(20))
def test_one_hop_has_the_verdict_and_the_blocking_warnings_of_the_hop(seed):
    rng = random.Random(seed)
    objectives = {"sesr": 10 ** rng.uniform(-6.5, -4), "unavailability_ratio": 10 ** rng.uniform(-4.9, -4)}
    objectives |= rng.choice([{}, {"outage_intensity_per_year": rng.uniform(3, 8)}])
    request = one_hop(objectives=objectives, rain_rate_mm_h=rng.choice([4, 32]))
    hop = request["hops"][0]
    del request["radios"][0]["modulations"][1]
    request["radios"][0]["modulations"][0]["threshold_dbw"] = rng.uniform(-110, -85)
    hop["a"] |= {"height_m": rng.uniform(5, 50), "diversity": {"antenna_spacing_m": rng.choice([2, 10])}}
    step = rng.choice([1, 4])
    hop["profile"] = {name: values[::step] for name, values in hop["profile"].items()}
    reply = run(ROUTE, rng.choice([dict, without_signatures])(request))
    hops = [run(HOP, as_hop(request, 0, is_reverse, 0)) for is_reverse in (False, True)]
    assert reply["passed"] is all(one["passed"] for one in hops)
    assert {code for code, _ in blocking(reply)} == {code for one in hops for code, _ in blocking(one)}
