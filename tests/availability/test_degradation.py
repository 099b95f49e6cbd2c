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
