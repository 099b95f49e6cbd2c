"""hf/schedule on small invented seasons, held against hf/circuit, P.842's own routes and arithmetic."""

import json
import math
import random

import numpy as np
import pytest

from app.calculations.hf.broadcasting.run import sky_at
from app.datasets.ionosphere import month_coefficients
from app.domain.broadcasting import grouping
from app.domain.broadcasting.runs import Runs
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import constant
from app.domain.propagation.hf.circuit import System, Transmitter, performance
from app.domain.propagation.hf.conventions import CORRECTED
from app.domain.propagation.hf.geometry import single
from app.domain.propagation.hf.noise import ENVIRONMENTS
from app.domain.reliability.service import service_reliability_percent
from tests.support import answer, codes, example, refusal, run

ROUTE = "hf/schedule"
SITES = {"NOR": (54.5, -2.5), "EST": (40, 44), "SUD": (27, 2)}


def row(number, khz=9500, start="1800", stop="1900", site="NOR", zones="28", **changes):
    fields = {"kw": 100, "azimuth": 115, "antenna": 2, "days": "1234567", "mod": "D", "design": "", "code": site}
    f = fields | changes
    return (
        f"{khz:5} {start} {stop} {zones:30} {site} {f['kw']:4} {f['azimuth']:<7}   0 {f['antenna']:3} {f['days']:7} "
        f"290326 251026 {f['mod']} {f['design']:>5} Eng        XXX {f['code']} {f['code']} {number:5}"
    )


def rival(number=2, **changes):
    return row(number, **({"site": "EST", "azimuth": 295} | changes))


def season(*rows, **changes):
    plain = {"protection_ratios": None, "drm_required_snr_db": None, "drm_minimum_field_dbuv_m": None}
    return example(ROUTE, schedule="\n".join(rows), **(plain | changes))


def first_hour(*rows, **changes):
    return run(ROUTE, season(*rows, **changes))["requirements"][0]["hours"][0]


def check(request, require=None):
    plan = {"version": 1, "checks": [{"id": "a", "calculation": ROUTE, "input": request}]}
    if require:
        plan["checks"][0]["require"] = require
    return json.loads(answer("plans/check", json.dumps(plan).encode()).body)["checks"][0]["status"]


@pytest.mark.parametrize("rx_antenna", [None, {"type": "bs705", "designation": "AHR2/2/0.5", "azimuth_deg": 20}])
def test_each_point_is_what_hf_circuit_gives_at_any_distance(rx_antenna):
    places = [(54.5, -2.5), (50, 8), (30, 30), (10, 40), (20, 78), (-20, 30), (-35, 150)]
    points = [{"point": n, "zone": 28, "latitude_deg": a, "longitude_deg": b} for n, (a, b) in enumerate(places)]
    rows = row(1, stop="2000"), rival(stop="2000"), rival(3, khz=9505, site="SUD", azimuth=30, stop="2000")
    ratios = [{"offset_khz": 5, "ratio_db": 11}]
    request = season(*rows, test_points=points, at_minute=0, protection_ratios=ratios, rx_antenna=rx_antenna)
    hours = run(ROUTE, request)["requirements"][0]["hours"]

    def sender(site, azimuth):
        antenna = {"type": "bs705", "designation": "AHR(S)2/2/0.5", "azimuth_deg": azimuth}
        lat, lon = SITES[site]
        return {"tx_latitude_deg": lat, "tx_longitude_deg": lon, "tx_power_dbw": 50, "tx_antenna": antenna}

    circuit = sender("NOR", 115) | {
        "month": 7, "hours_utc": [18, 19], "sunspot_number": 70, "frequencies_mhz": [9.5], "man_made_noise": "rural",
        "bandwidth_hz": 9000, "required_snr_db": 34, "required_sir_db": 17,
        "interferers": [sender("EST", 295), sender("SUD", 30) | {"frequency_mhz": 9.505, "protection_ratio_db": -6}],
    }  # fmt: skip
    if rx_antenna:
        circuit["rx_antenna"] = rx_antenna
    for index, (lat, lon) in enumerate(places):
        predictions = run("hf/circuit", circuit | {"rx_latitude_deg": lat, "rx_longitude_deg": lon})["predictions"]
        for hour, expected in zip(hours, predictions, strict=True):
            for name in ("field_strength_dbuv_m", "snr_db", "basic_reliability_percent", "overall_reliability_percent"):
                assert hour[name][index] == pytest.approx(expected[name], abs=0.02), (name, index)


def test_service_figures_are_those_of_p842_s_own_route():
    hour = first_hour(row(1, zones="27,28,37"), rival(kw=5), area_percent=60, time_percent=70)
    pairs = zip(hour["basic_reliability_percent"], hour["overall_reliability_percent"], strict=True)
    points = [{"basic_percent": [basic], "overall_percent": [overall]} for basic, overall in pairs]
    expected = run("compatibility/service", {"points": points, "area_percent": 60, "time_percent": 70})
    for name in (name for name in expected if name.endswith("_percent")):
        assert hour[name] == pytest.approx(expected[name], abs=0.002), name
    loss = np.mean(hour["basic_reliability_percent"]) - np.mean(hour["overall_reliability_percent"])
    assert hour["interferers"][0]["reliability_loss_percent"] == pytest.approx(loss, abs=0.002)


def test_runs_give_the_service_reliability_of_each():
    draw = np.random.default_rng(1)
    runs = Runs(draw.integers(1, 40, 200))
    values = draw.uniform(0, 100, len(runs.run)).round(0)
    for share in (0.1, 50, 70, 90, 100):
        each = [values[runs.part(index)] for index in range(200)]
        expected = [service_reliability_percent(one, np.ones(len(one)), share) for one in each]
        assert runs.reached_by(values, share).tolist() == expected
    assert runs.least(values).tolist() == [min(one) for one in each]


def test_half_past_lies_between_its_neighbours():
    draw = np.random.default_rng(2)
    lat, lon = np.radians(draw.uniform(-60, 70, 150)), np.radians(draw.uniform(-180, 180, 150))
    isotropic = Antenna(constant(0))
    source = Transmitter(0.8, 0.2, 50, isotropic, False)
    system = System(source, single([[[9.5]]]), isotropic, ENVIRONMENTS["rural"], 9000, 34, None, [], 0)

    def figures(minute):
        result = performance(system, sky_at(7, 70, minute, CORRECTED), month_coefficients(7).noise, lat, lon)
        return result.signal.basic_muf_mhz, result.noise[0].median_db[0], result.signal.field_dbuv_m[0]

    # A figure may peak within an hour at which its trend turns, and a field jumps where a mode ends.
    for whole, half, late, slack in zip(figures(0), figures(30), figures(59), (0.1, 0.01, 1), strict=True):
        following = np.roll(whole, -1, axis=0)
        between = (half >= np.minimum(whole, following) - slack) & (half <= np.maximum(whole, following) + slack)
        rise = following - whole
        is_steady = (rise * np.roll(rise, 1, axis=0) > 0) & (rise * np.roll(rise, -1, axis=0) > 0)
        assert between[is_steady].mean() > 0.99
        step = np.median(np.abs(following - whole))
        assert 0.35 * step < np.median(np.abs(half - whole)) < 0.65 * step
        assert np.median(np.abs(late - following)) < 0.05 * step


def test_the_default_is_half_past():
    fields = [first_hour(row(1), **at)["field_strength_dbuv_m"] for at in ({}, {"at_minute": 30}, {"at_minute": 0})]
    assert fields[0] == fields[1] != fields[2]


def test_a_field_is_predicted_once_however_the_work_is_divided(monkeypatch):
    rows = [row(1), rival(), rival(3, site="SUD"), row(4, khz=9600, stop="2000"), rival(5, khz=9610, stop="2000")]
    whole = run(ROUTE, season(*rows))
    assert whole["prediction_count"] == 3 * 4 + 2 * 2 * 4  # Transmitters, hours and the four points of zone 28.
    monkeypatch.setattr(grouping, "_TARGET_SIZE", 1)
    monkeypatch.setattr(grouping, "_LARGE_SIZE", 1)
    lines = answer(ROUTE, json.dumps(season(*rows)).encode(), "ndjson").body.splitlines()
    *parts, last = map(json.loads, lines)
    assert [part["part"]["done"] for part in parts] == [3, 5, 7]
    assert last["result"]["prediction_count"] == whole["prediction_count"]
    for split, one in zip(last["result"]["requirements"], whole["requirements"], strict=True):
        assert split["worst_mean_reliability_percent"] == pytest.approx(one["worst_mean_reliability_percent"], abs=0.01)


def test_interferers_that_take_turns_do_not_add_up():
    def overall(*others):
        return first_hour(row(1), *others)["mean_overall_reliability_percent"]

    early = rival(stop="1830", kw=0.5)
    assert (
        overall(early, rival(3, start="1830", kw=0.5))
        == overall(early)
        > overall(early, rival(3, start="1829", kw=0.5)) + 3
    )
    assert first_hour(row(1, start="1830"), early)["interferers"] == []


def test_a_transmission_over_midnight_belongs_to_its_first_day():
    # 15 July 2026 is a Wednesday, day 4.
    rows = [row(1, start="2330", stop="0100", days="4")]
    rows += [rival(day, start="0000", stop="0020", days=str(day)) for day in (4, 5)]
    rows += [rival(3, start="2300", stop="0010", days="3")]
    late, wednesday, thursday, _ = run(ROUTE, season(*rows))["requirements"]
    assert [(hour["hour_utc"], hour["minutes"]) for hour in late["hours"]] == [(23, 30), (0, 60)]
    assert [[(one["number"], one["minutes"]) for one in hour["interferers"]] for hour in late["hours"]] == [
        [],
        [(5, 20)],
    ]
    assert [(one["number"], one["minutes"]) for one in wednesday["hours"][0]["interferers"]] == [(3, 10)]
    assert thursday["status"] == "off_air"


def test_the_three_dates_are_the_default():
    reply = run(ROUTE, season("; A26", row(1), date=None))
    # The season runs from 29 March to 25 October.
    assert [one["date"] for one in reply["requirements"]] == ["2026-04-13", "2026-07-12", "2026-10-10"]
    assert len({one["hours"][0]["median_field_strength_dbuv_m"] for one in reply["requirements"]}) == 3


def test_a_neighbour_without_a_ratio_is_listed_and_not_judged():
    hour = first_hour(row(1), rival(khz=9505), rival(3, khz=9515))
    (listed,) = hour["interferers"]
    assert (listed["judged"], listed["reliability_loss_percent"], listed["offset_khz"]) == (False, None, 5)
    ratios = np.subtract(hour["field_strength_dbuv_m"], listed["field_strength_dbuv_m"]) + 20 * math.log10(9505 / 9500)
    assert listed["worst_sir_db"] == pytest.approx(ratios.min(), abs=0.003)
    assert hour["overall_reliability_percent"] == hour["basic_reliability_percent"]


def test_a_ratio_serves_both_signs_unless_each_has_its_own():
    table = [{"offset_khz": 5, "ratio_db": 1}, {"offset_khz": -5, "ratio_db": 2}, {"offset_khz": 20, "ratio_db": 3}]
    others = [rival(khz, khz=khz) for khz in (9505, 9495, 9480)]
    listed = first_hour(row(1), *others, protection_ratios=table)["interferers"]
    assert {one["number"]: one["protection_ratio_db"] for one in listed} == {9505: 1, 9495: 2, 9480: 3}


def test_drm_coverage_needs_the_field_for_99_percent_of_the_month():
    # Far below the MUF the lower deciles are 8 dB and 8 dB, and 99 % lies 49/31 deciles below the median.
    fields = sorted(first_hour(row(1, khz=5950, mod="N"))["field_strength_dbuv_m"])
    edge = fields[1] - math.hypot(8, 8) * 49 / 31
    for shift, share in ((-0.01, 75), (0.01, 50)):
        hour = first_hour(row(1, khz=5950, mod="N"), drm_minimum_field_dbuv_m=edge + shift)
        assert (hour["drm_coverage_percent"], hour["basic_service_reliability_percent"]) == (share, None)


LENIENT = {"min_mean_reliability_percent": 2, "max_collisions": 9}
GAPS = {
    "faulty_row": [row(2, khz=9700, kw="x")],
    "off_air": [row(2, days="1")],
    "no_frequency": [row(2, khz=9)],
    "no_test_points": [row(2, khz=9700, zones="28,55")],
    "no_required_snr": [row(2, khz=9700, mod="N")],
    "antenna_not_modelled": [row(2, khz=9700, antenna=991)],
    "design_frequency": [row(2, khz=9700, design=2000)],
    "faulty_neighbour": [rival(site="ZZZ")],
    "neighbour_antenna": [rival(antenna=991)],
    "neighbour_not_judged": [rival(khz=9510)],
}


@pytest.mark.parametrize("kind", GAPS)
def test_no_gap_passes_in_silence(kind):
    request = season(row(1), *GAPS[kind], broadcaster="nor", allow_above_muf=True)
    reply = run(ROUTE, request | {"objectives": LENIENT})
    assert ([gap["kind"] for gap in reply["gaps"]], reply["passed"]) == ([kind], False)
    assert kind in codes(reply)
    assert any(one["notes"] for one in reply["requirements"])
    require = {"collision_count": {"max": 9}}
    assert check(request, require) == "failed"
    assert check(request | {"accept": [kind], "objectives": LENIENT}, require) == "passed"


def test_a_faulty_row_elsewhere_affects_nothing():
    others = rival(khz=9700, kw="x"), rival(3, start="0100", stop="0200", kw="x"), row(1)
    reply = run(ROUTE, season(row(1), *others, numbers=[1], objectives=LENIENT))
    assert reply["passed"] is True
    assert [fault["line"] for fault in reply["faults"]] == [2, 3, 4]


@pytest.mark.parametrize("second", [row(1, khz=9700), rival(1, khz=9700), row(1, khz=9700, site="ZZZ")])
def test_a_repeated_wanted_number_is_a_gap(second):
    request = season(row(1), second, numbers=[1], objectives=LENIENT)
    reply = run(ROUTE, request)
    assert ([gap["kind"] for gap in reply["gaps"]], reply["passed"]) == (["repeated_number"], False)
    assert "add 100002 to numbers" in reply["findings"][-1]["note"]
    assert check(request | {"objectives": None}, {"collision_count": {"max": 9}}) == "failed"
    assert check(request | {"accept": ["repeated_number"]}) == "passed"
    assert "repeated_number" not in codes(run(ROUTE, request | {"numbers": [1, 100002]}))


def test_a_collision_on_other_days_than_the_seasons_three_is_a_gap():
    # A26's three dates are a Monday, a Sunday and a Saturday. Day 4 is Wednesday, first on 1 April.
    request = season(row(1), rival(days="4"), numbers=[1], date=None, objectives={"max_collisions": 0})
    reply = run(ROUTE, request)
    assert (reply["collision_count"], reply["passed"], codes(reply)[0]) == (0, False, "neighbour_on_other_days")
    assert "first on 2026-04-01" in reply["gaps"][0]["message"]
    followed = run(ROUTE, request | {"dates": ["2026-04-13", "2026-04-01"]})
    assert (followed["collision_count"], followed["gaps"]) == (1, [])
    assert check(request | {"accept": ["neighbour_on_other_days"]}) == "passed"
    assert check(request | {"date": "2026-04-13"}) == "passed"


def test_another_number_may_be_repeated():
    assert run(ROUTE, season(row(1), row(2, khz=9700), row(2, khz=9800), numbers=[1], objectives=LENIENT))["passed"]


def test_nothing_assessed_never_passes():
    request = season(row(1, days="1"), accept=["off_air"])
    assert run(ROUTE, request | {"objectives": {"max_collisions": 0}})["passed"] is False
    assert check(request, {"collision_count": {"max": 0}}) == "failed"


def test_a_wrong_design_frequency_is_replaced_by_the_operating_one():
    assert first_hour(row(1, design=2000)) == first_hour(row(1)) != first_hour(row(1, design=8000))


def test_an_unsupported_frequency_passes_only_if_allowed():
    night = {"khz": 21500, "start": "0200", "stop": "0300"}
    request = season(row(1, **night), rival(kw=0.1, **night), numbers=[1], required_snr_db=-60, required_sir_db=-60)
    reply = run(ROUTE, request)
    assert reply["supported_worst_mean_reliability_percent"] == 0 < reply["worst_mean_reliability_percent"]
    assert "above_muf" in codes(reply)
    for require in (
        {"worst_mean_reliability_percent": {"min": 1}},
        {"requirements[*].hours[*].time_service_compatibility_percent": {"min": 1}},
        {"requirements[*].hours[*].median_field_strength_dbuv_m": {"min": -200}},
    ):
        assert check(request, require) == "failed"
        assert check(request | {"allow_above_muf": True}, require) == "passed"
    assert check(request | {"objectives": LENIENT}) == "failed"
    assert check(request | {"objectives": LENIENT, "allow_above_muf": True}) == "passed"


def test_a_move_made_in_the_file_gives_the_ranked_figures():
    others = [rival(n + 2, khz=9405 + 10 * n, kw=1 + n, start="1830", stop="2000") for n in range(50)]
    terms = {"protection_ratios": [{"offset_khz": 5, "ratio_db": 14}, {"offset_khz": 10, "ratio_db": -5}]}
    own = {"stop": "1930", "design": 9500}
    channels = run(ROUTE, season(row(1, **own), *others, numbers=[1], rank_channels={"number": 1}, **terms))["channels"]
    assert [one["frequency_khz"] for one in channels if one["is_current"]] == [9500]
    assert [one["score_percent"] for one in channels] == sorted(
        (one["score_percent"] for one in channels), reverse=True
    )
    for channel in (channels[0], channels[-1]):
        reply = run(ROUTE, season(row(1, khz=int(channel["frequency_khz"]), **own), *others, **terms))
        moved, *rest = reply["requirements"]
        for name in (name for name in channel if "worst_" in name or name == "collision_count"):
            assert moved[name] == pytest.approx(channel[name], abs=0.01), name
        caused = sorted(one["wanted"]["number"] for one in reply["collisions"] if one["interferer"]["number"] == 1)
        assert caused == channel["disturbed_numbers"] != []
        suffered = [
            one for other in rest for hour in other["hours"] for one in hour["interferers"] if one["number"] == 1
        ]
        harm = sum(one["reliability_loss_percent"] * one["minutes"] for one in suffered) / 90
        assert channel["harm_percent"] == pytest.approx(harm, abs=0.01)


def test_a_channel_gains_nothing_from_an_unjudged_neighbour_or_another_antenna():
    search = {"number": 1, "bands": "all"}
    reply = run(ROUTE, season(row(1, design=9500), rival(khz=9600), numbers=[1], rank_channels=search))
    by_khz = {one["frequency_khz"]: one for one in reply["channels"]}
    assert by_khz[9605]["unjudged_count"] == 1
    assert by_khz[9605]["score_percent"] < by_khz[9615]["score_percent"] - 20
    suits = [one["suits_antenna"] for one in reply["channels"]]
    assert suits == sorted(suits, reverse=True)
    assert {one["band_mhz"] for one in reply["channels"] if one["suits_antenna"]} == {7, 9, 11}


@pytest.mark.parametrize("choice", [{"numbers": [11, 13]}, {"broadcaster": "NOR"}])
def test_two_issues_are_compared_whatever_their_numbers(choice):
    before = [row(1), rival(2), row(3, khz=9600), rival(4, khz=9600), rival(5, khz=9700)]
    after = [row(11), rival(12, stop="1830"), rival(16, start="1830"), row(13, khz=9700), rival(14, khz=9600)]
    after.append(rival(15, khz=9700))
    random.Random(1).shuffle(after)
    request = season(*after, previous_schedule="\n".join(before), objectives={"max_new_collisions": 0}, **choice)
    reply = run(ROUTE, request)
    pairs = {
        kind: [(one["wanted"]["number"], one["interferer"]["number"]) for one in reply["changes"][kind]]
        for kind in ("new", "gone")
    }
    assert (pairs, reply["passed"]) == ({"new": [(13, 15)], "gone": [(3, 4)]}, False)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"numbers": [1, 7]}, ("numbers", 1)),
        ({"broadcaster": "BBC"}, ("broadcaster",)),
        ({"date": "15/07/2026"}, ("date",)),
        ({"date": "2027-01-01", "rank_channels": {"number": 1}}, ("rank_channels", "number")),
        ({"sunspot_number": None}, ("sunspot_number",)),
        ({"previous_schedule": "nothing"}, ("previous_schedule",)),
        ({"protection_ratios": [{"offset_khz": 0, "ratio_db": 20}]}, ("protection_ratios", 0, "ratio_db")),
    ],
)
def test_errors_name_their_place(changes, place):
    assert refusal(ROUTE, season(row(1), **changes)).location == place


@pytest.mark.parametrize("limit", ["max_schedule_pairs", "max_hf_predictions", "max_listed_cases"])
def test_limits(configure, limit):
    configure(**{limit: 3})
    assert limit.upper() in refusal(ROUTE, season(row(1), rival())).message


def test_an_error_gives_all_the_pairs_of_a_date_and_not_those_counted_so_far(configure):
    """Four rows of one hour on one channel: each is compared with all four."""
    request = season(*(row(number) for number in range(1, 5)))
    for limit in (3, 9):
        configure(max_schedule_pairs=limit)
        assert "asks for at least 16 schedule pairs" in refusal(ROUTE, request).message
    configure(max_schedule_pairs=16)
    assert run(ROUTE, request)["method"]
