import random

from pytest import approx

from tests.support import codes, refusal, run

NAME = "degradation/assessment"


def request(*sources, **more):
    return {"objectives": {"sesr": 2e-4}, "sources": [{"name": "x"} | source for source in sources]} | more


def test_minus_10_and_minus_20_db_fill_the_shares_exactly():
    co_primary, other = {"category": "co_primary", "i_over_n_db": -10}, {"category": "secondary", "i_over_n_db": -20}
    reply = run(NAME, request(co_primary, other))
    assert reply["used_percent"]["sesr"] == approx({"fixed_service": 0, "co_primary": 10, "other": 1})
    assert (reply["passed"], reply["margin_percent"], codes(reply)) == (True, 0, ["rayleigh_fading_assumed"])
    assert not run(NAME, request(co_primary, other | {"i_over_n_db": -19.9999}))["passed"]


def test_a_distribution_counts_by_its_mean():
    levels = [{"i_over_n_db": -20, "time_percent": 99}, {"i_over_n_db": 10, "time_percent": 1}]
    reply = run(NAME, request({"category": "co_primary", "i_over_n_distribution": levels}))
    assert reply["margin_percent"] == approx(10 - (0.01 * 99 + 10 * 1))
    assert "100" in refusal(NAME, request({"category": "co_primary", "i_over_n_distribution": levels * 2})).message


def test_a_subdivision_is_judged_too():
    source = {"category": "fixed_service", "share": "HAPS", "degradation": {"sesr": 2e-5}}
    reply = run(NAME, request(source, fixed_service_shares_percent={"fading": 80, "HAPS": 9}))
    assert [(one["field"], one["margin"]) for one in reply["findings"] if not one["passed"]] == [
        ("fixed_service_used_percent.sesr.HAPS", approx(-1))
    ]
    assert "89" in refusal(NAME, request(source, fixed_service_shares_percent={"fading": 81, "HAPS": 9})).message


def test_nothing_is_ignored_silently():
    assert refusal(NAME, request({"category": "secondary", "degradation": {"esr": 1}})).location[-1] == "esr"
    source = {"category": "secondary", "i_over_n_db": -30}
    assert "not_quantified" in codes(run(NAME, request(source, objectives={"esr": 0.01, "unavailability_ratio": 1e-4})))
    assert refusal(NAME, request(source, objectives={"unavailability_ratio": 1e-4})).location == ("sources", 0)


def failed(reply):
    return {one["field"]: one["margin"] for one in reply["findings"] if not one["passed"]}


def test_the_margin_is_that_of_a_group_with_sources():
    reply = run(NAME, request({"category": "co_primary", "i_over_n_db": -12}))
    assert reply["margin_percent"] == approx(10 - 100 * 10**-1.2)
    fading = {"category": "fixed_service", "share": "fading", "degradation": {"sesr": 1e-4}}
    reply = run(NAME, request(fading, fixed_service_shares_percent={"fading": 80, "HAPS": 2}))
    assert reply["margin_percent"] == approx(80 - 50)


def test_a_source_without_a_share_has_what_the_shares_leave():
    source = {"category": "fixed_service", "i_over_n_db": -10}
    reply = run(NAME, request(source, fixed_service_shares_percent={"fading": 50, "interference": 39}))
    assert failed(reply) == {"undivided_used_percent.sesr": approx(-10)}
    reply = run(NAME, request(source, fixed_service_shares_percent={"fading": 77}))
    assert (reply["passed"], reply["margin_percent"]) == (True, approx(89 - 77 - 10))


BOTH = {"sesr": 2e-4, "unavailability_ratio": 1e-4}
RAIN = {"category": "fixed_service", "degradation": {"unavailability_ratio": 5e-5}}
SATELLITE = {"category": "co_primary", "i_over_n_db": -13}


def test_an_objective_that_was_not_assessed_is_not_met():
    reply = run(NAME, request(SATELLITE, objectives=BOTH))
    assert (reply["passed"], reply["not_assessed"]) == (False, ["unavailability_ratio"])
    assert not any(one["passed"] for one in reply["findings"] if "unavailability" in one["field"])

    multipath = {"category": "fixed_service", "degradation": {"sesr": 1e-4}}
    assert run(NAME, request(RAIN, multipath, objectives=BOTH))["passed"]
    reply = run(NAME, request(RAIN, multipath, SATELLITE, objectives=BOTH))
    assert failed(reply) == {"used_percent.unavailability_ratio.co_primary": None}
    stated = SATELLITE | {"degradation": {"unavailability_ratio": 0}}
    assert run(NAME, request(RAIN, multipath, stated, objectives=BOTH))["passed"]


def test_order_does_not_matter_and_one_more_interferer_never_helps():
    draw = random.Random(1094)

    def source():
        category = draw.choice(["fixed_service", "co_primary", "secondary"])
        share = {"share": "a"} if category == "fixed_service" and draw.random() < 0.5 else {}
        return {"category": category, "i_over_n_db": draw.uniform(-30, -8)} | share

    verdicts = set()
    for _ in range(60):
        sources = [source() for _ in range(draw.randint(1, 5))]
        before, shuffled, after = (
            run(NAME, request(*some, fixed_service_shares_percent={"a": 80}))
            for some in (sources, draw.sample(sources, len(sources)), [*sources, source()])
        )
        assert shuffled["findings"] == before["findings"]
        assert after["margin_percent"] <= before["margin_percent"]
        assert before["passed"] or not after["passed"]
        verdicts.add(before["passed"])
    assert verdicts == {True, False}


def test_a_source_that_must_degrade_an_objective_cannot_hide_behind_one_that_states_it():
    both = {"category": "co_primary", "degradation": {"sesr": 1e-6, "unavailability_ratio": 1e-6}}
    errors_only = {"category": "co_primary", "degradation": {"sesr": 1e-6}}
    assert failed(run(NAME, request(both, errors_only, objectives=BOTH))) == {"warnings": None}
    equipment = {"category": "fixed_service", "degradation": {"sesr": 1e-6, "esr": 1e-5}}
    fading = {"category": "fixed_service", "degradation": {"sesr": 1e-4}}
    assert failed(run(NAME, request(equipment, fading, objectives={"sesr": 2e-4, "esr": 2e-4}))) == {"warnings": None}
