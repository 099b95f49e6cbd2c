"""The verdict and the advice of a simulation."""

import json
import math
import re

import pytest

from app.calculations.core.validation import validate
from app.calculations.core.work import admit
from app.calculations.registry import find
from app.domain.errors import LimitError
from tests.interference.simulation import test_stations
from tests.support import ROOT, answer, assert_agrees, codes, example, read_cases, run, without_provenance

NAME = "interference/simulation"
VICTIM = {"latitude_deg": 0, "longitude_deg": 0, "height_m": 10, "frequency_mhz": 6000, "bandwidth_hz": 1e6}
VICTIM |= {"noise_dbw": -140, "gain_dbi": 0}
APERTURE_DB = 10 * math.log10((299.792458 / 6000) ** 2 / (4 * math.pi))
SHELL = {"altitude_km": 1000, "inclination_deg": 30, "planes": 3, "satellites_per_plane": 3, "phasing": 1}


def satellite(i_over_n_db, name="overhead", **changes):
    """A source of which each satellite in view gives this I/N."""
    mask = [{"arrival_angle_deg": angle, "pfd_dbw_m2": i_over_n_db - 140 - APERTURE_DB} for angle in (0, 90)]
    place = {} if "orbit" in changes else {"geostationary_longitudes_deg": [0]}
    return {"name": name, "type": "satellites", "pfd_mask": mask, "reference_bandwidth_hz": 1e6} | place | changes


def request(*sources, **changes):
    return {"victim": VICTIM, "sources": list(sources), "gases": False, "samples": 10_000} | changes


def limit(level_db, percent):
    return {"max_i_over_n_db": level_db, "time_percent": percent}


@pytest.mark.parametrize("case", read_cases(ROOT / "tests/reference/simulation.jsonl"), ids=lambda case: case["id"])
def test_reference_cases(case):
    assert_agrees(run(NAME, case["input"]), case["expected"], case["tolerance_db"])


def test_a_source_that_stands_beside_the_beam_has_no_rare_peak():
    antenna = {"pattern": "s465", "max_gain_dbi": 57, "azimuth_deg": 90, "elevation_deg": 88}
    reply = run(NAME, request(satellite(-40), victim=VICTIM | {"gain_dbi": None, "antenna": antenna}))
    assert reply["high_mean_i_over_n_db"] == pytest.approx(-40 + 32 - 25 * math.log10(2), abs=0.01)


@pytest.mark.parametrize(("level_db", "passed"), [(-10.004, True), (-9.996, False)])
def test_rounding_errs_to_the_safe_side(level_db, passed):
    assert run(NAME, request(satellite(level_db), criteria=[limit(-10, 20)]))["passed"] is passed


@pytest.mark.parametrize(
    ("reference_hz", "emission_hz", "limit_db"), [(None, None, -10), (1e5, None, 0), (1e7, None, -20), (1e5, 1e4, -10)]
)
def test_a_power_in_a_reference_bandwidth(reference_hz, emission_hz, limit_db):
    criterion = {"max_interference_dbw": -150, "reference_bandwidth_hz": reference_hz, "time_percent": 1}
    reply = run(NAME, request(satellite(-30, emission_bandwidth_hz=emission_hz), criteria=[criterion]))
    assert reply["criteria"][0]["max_i_over_n_db"] == pytest.approx(limit_db)


def test_too_few_samples_fail_and_the_number_given_suffices():
    asked = request(satellite(-30, orbit=SHELL), criteria=[limit(0, 0.03)], accept=["too_few_samples"])
    reply = run(NAME, asked)
    assert (reply["passed"], reply["eirp_change_db"]) == (False, None)
    assert "too_few_samples" in codes(reply)
    assert run(NAME, asked | {"samples": reply["criteria"][0]["samples_needed"]})["passed"]


def test_the_last_three_categories_share_one_percent():
    sources = [satellite(-22, name, category=name) for name in ("secondary", "unwanted_radiation", "co_primary")]
    reply = run(NAME, request(*sources, degradation={"fade_margin_db": 30}))
    each = 100 * 10**-2.2
    assert [(one["allowed_percent"], one["degradation_percent"]) for one in reply["categories"]] == [
        (1, pytest.approx(2 * each, rel=1e-3)),
        (10, pytest.approx(each, rel=1e-3)),
    ]
    assert [finding["passed"] for finding in reply["findings"]] == [False, True]


def test_peaks_near_the_fade_margin_block():
    reply = run(NAME, request(satellite(-11), degradation={"fade_margin_db": 0}))
    assert reply["passed"]
    # Free space loses 128.9 dB over 11.1 km, so the I/N is -8.9 dB.
    station = {"latitude_deg": 0.1, "longitude_deg": 0, "height_m": 10, "eirp_dbw": -20}
    link = {"name": "link", "type": "stations", "stations": [station], "propagation": {"method": "free-space"}}
    reply = run(NAME, request(link | {"category": "fixed_service"}, degradation={"fade_margin_db": 0}))
    assert (reply["passed"], codes(reply)) == (False, ["peaks_near_fade_margin"])


@pytest.mark.parametrize(
    "judged", [{"criteria": [limit(-10.003, 20), limit(-7, 1)]}, {"degradation": {"fade_margin_db": 30}}]
)
def test_the_change_in_eirp_works_and_is_no_larger_than_needed(judged):
    def changed(by_db):
        return run(NAME, request(satellite(by_db, "low", orbit=SHELL), satellite(by_db - 3), **judged))

    change_db = changed(0)["eirp_change_db"]
    assert [changed(by_db)["passed"] for by_db in (0, change_db, change_db + 0.04)] == [False, True, False]


def test_each_sources_part():
    sources = [satellite(-20, "weak"), satellite(-20 + 10 * math.log10(3))]
    reply = run(NAME, request(*sources, criteria=[limit(-30, 20), limit(0, 1)]))
    assert [one["share_of_mean_percent"] for one in reply["sources"]] == pytest.approx([25, 75])
    assert reply["sources"][0]["share_of_exceedances_percent"] == [pytest.approx(25), None]


@pytest.mark.parametrize(
    "away", [{"geostationary_longitudes_deg": [170]}, {"frequency_mhz": 7000, "emission_bandwidth_hz": 1e6}]
)
def test_a_source_that_never_reaches_the_victim_blocks_until_accepted(away):
    for accept in ([], ["source_never_reaches"]):
        reply = run(NAME, request(satellite(0, accept=accept, **away), criteria=[limit(-10, 20)]))
        assert "source_never_reaches" in codes(reply)
        assert (reply["passed"], reply["mean_i_over_n_db"]) == (bool(accept), None)


@pytest.mark.parametrize(
    "criterion",
    [limit(10, 20), limit(-10, 80), *({"max_interference_dbw": dbw, "time_percent": 20} for dbw in (150, -120))],
)
def test_a_criterion_that_is_mistyped_blocks(criterion):
    assert run(NAME, request(satellite(-30), criteria=[criterion]))["passed"] is False


@pytest.mark.parametrize(
    "slip",
    [
        {"noise_dbw": -110},
        {"bandwidth_hz": 28},
        {"gain_dbi": -35},
        {"receiver_table": [{"offset_mhz": 0.0005, "attenuation_db": 0}]},
        {"gain_dbi": None, "antenna": {"max_gain_dbi": 45, "azimuth_deg": 0, "elevation_deg": -30}},
    ],
)
def test_a_victim_that_is_mistyped_blocks(slip):
    reply = run(NAME, request(satellite(-30), victim=VICTIM | slip, criteria=[limit(-10, 20)]))
    assert [finding["passed"] for finding in reply["findings"]][:2] == [True, False]


@pytest.mark.parametrize(
    "slip",
    [
        {"emission_bandwidth_hz": 36},
        {"emission_bandwidth_hz": 36e6, "emission_table": [{"offset_mhz": 0.018, "attenuation_db": 0}]},
    ],
)
def test_an_emission_that_is_mistyped_blocks(slip):
    reply = run(NAME, request(satellite(-50, **slip), criteria=[limit(-10, 20)]))
    assert [(one["passed"], one["value"] == "unusual_bandwidth") for one in reply["findings"]] == [
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize(
    ("field", "accept", "passed"),
    [
        ("i_over_n_db[1]", [], True),
        ("i_over_n_db[2]", [], False),
        ("high_i_over_n_db[*]", [], False),
        ("curves[0].i_over_n_db[-1]", [], False),
        ("i_over_n_db[2]", ["time_percent_extrapolated"], True),
    ],
)
def test_a_plan_does_not_pass_on_an_extrapolated_level(client, field, accept, passed):
    # P.1812 starts at 1 %, and the percentages are 20, 1 and 0.1.
    asked = test_stations.request(propagation=test_stations.P452 | {"method": "p1812"}, samples=10_000, accept=accept)
    check = {"id": "a", "calculation": NAME, "input": asked, "require": {field: {"max": 60}}}
    assert client.post("/v1/plans/check", json={"version": 1, "checks": [check]}).json()["passed"] is passed


def test_no_exclusion_distance_is_given_that_too_few_samples_would_fail():
    ring = {"name": "ring", "type": "deployment", "ring": {"inner_km": 0.1, "outer_km": 10}, "count": 1, "height_m": 10}
    asked = request(ring | {"eirp_dbw": -30, "propagation": {"method": "free-space"}}, criteria=[limit(-10, 1)])
    assert [run(NAME, asked | {"samples": count})["exclusion_km"] is None for count in (999, 1000)] == [True, False]


def test_a_hit_in_the_main_beam_that_was_not_drawn_is_allowed_for():
    antenna = {"pattern": "f1245", "max_gain_dbi": 60, "azimuth_deg": 90, "elevation_deg": 10}
    victim = VICTIM | {"gain_dbi": None, "antenna": antenna}
    asked = request(satellite(-20, orbit=SHELL), victim=victim, refraction=False, samples=500)
    reply = run(NAME, asked)
    assert reply["mean_i_over_n_db"] < -10
    assert reply["high_mean_i_over_n_db"] > 60 - 20 - 10 * math.log10(500)
    assert "mean_is_uncertain" in codes(reply)


@pytest.mark.parametrize(
    ("field", "high"),
    [("mean_i_over_n_db", "high_mean_i_over_n_db"), ("i_over_n_db[0]", "high_i_over_n_db")],
)
def test_a_plan_does_not_pass_on_the_estimate_alone(client, field, high):
    asked = example(NAME, samples=500, criteria=None, degradation=None)
    reply = run(NAME, asked)
    estimate, upper = (reply[high.removeprefix("high_")], reply[high])
    for most, passed in ((estimate, False), (upper, True)):
        require = {field: {"max": most[0] if isinstance(most, list) else most}}
        plan = {"version": 1, "checks": [{"id": "a", "calculation": NAME, "input": asked, "require": require}]}
        assert client.post("/v1/plans/check", json=plan).json()["passed"] is passed


def test_tasks_in_any_order_give_the_same_reply():
    asked = request(satellite(-20, orbit=SHELL | {"planes": 2}), samples=100_100)
    split = find(NAME).split(validate(find(NAME).request, asked))
    values = [task.run() for task in reversed(split.tasks)][::-1]
    assert sum(task.progress for task in split.tasks) == 100_100
    assert json.loads(split.merge(values).model_dump_json()) == without_provenance(
        json.loads(answer(NAME, json.dumps(asked).encode()).body)
    )


def test_the_limit_admits_a_large_constellation():
    def work(samples):
        shell = SHELL | {"planes": 18, "satellites_per_plane": 36}
        return validate(find(NAME).request, request(satellite(-20, orbit=shell), samples=samples)).work()

    admit([work(1_000_000)])
    with pytest.raises(LimitError, match="MAX_SIMULATED_PATHS"):
        admit([work(100_000_000)])


def test_no_warning_is_about_a_figure_that_was_not_asked_for():
    antenna = {"pattern": "f1245", "max_gain_dbi": 60, "azimuth_deg": 90, "elevation_deg": 10}
    victim = VICTIM | {"gain_dbi": None, "antenna": antenna}
    asked = request(satellite(-40, orbit=SHELL), victim=victim, samples=500, criteria=[limit(-10, 20)])
    assert codes(run(NAME, asked)) == []
    assert codes(run(NAME, asked | {"time_percents": [0.1]})) == ["too_few_samples"]
    assert "mean_is_uncertain" in codes(run(NAME, asked | {"degradation": {"fade_margin_db": 60}}))


def test_a_power_is_rounded_down_and_named_as_given():
    criterion = {"max_interference_dbw": -150.0017, "reference_bandwidth_hz": 1e6, "time_percent": 20}
    (finding,) = run(NAME, request(satellite(-30), criteria=[criterion]))["findings"]
    assert finding["limit"] == -10.01
    assert "-150.002 dBW in 1 MHz for 20 %" in finding["note"]


@pytest.mark.parametrize(
    ("mask", "judged", "cited"),
    [(None, None, set()), ("us-digital", None, {"SM.337"}), (None, {"fade_margin_db": 30}, {"F.1094"})],
)
def test_only_the_texts_that_were_used_are_cited(mask, judged, cited):
    methods = str(run(NAME, request(satellite(-30, emission_mask=mask), degradation=judged))["supporting_methods"])
    assert {name for name in ("SM.337", "F.1094") if name in methods} == cited


def test_sampling_error_names_the_samples_that_a_mean_needs():
    asked = request(satellite(-20, orbit=SHELL), samples=200, degradation={"fade_margin_db": 40})
    # A mean 0.05 dB within the share of 10 %.
    asked["sources"] = [satellite(-30.05 - run(NAME, asked)["mean_i_over_n_db"], orbit=SHELL)]
    reply = run(NAME, asked)
    (warning,) = (one for one in reply["warnings"] if one["code"] == "sampling_error")
    needed = int(re.search(r"About ([\d,]+)", warning["message"])[1].replace(",", ""))
    # The interval narrows as the root of the samples, and the steps are at most 2.5 times.
    mean, low = (reply["categories"][0][f"{end}degradation_percent"] for end in ("", "low_"))
    assert 1 <= needed / (200 * ((mean - low) / (10 - mean)) ** 2) <= 3


@pytest.mark.parametrize(("samples", "is_wide"), [(20, True), (10_000, False)])
def test_the_advice_says_what_more_samples_could_recover(client, samples, is_wide):
    asked = request(satellite(0, orbit=SHELL), samples=samples, degradation={"fade_margin_db": 40})
    plan = {"version": 1, "checks": [{"id": "a", "calculation": NAME, "input": asked}]}
    (note,) = client.post("/v1/plans/check", json=plan).json()["checks"][0]["notes"]
    assert ("more samples could recover" in note) is is_wide


def test_progress_is_counted_in_samples():
    assert find(NAME).progress_unit == "samples"
