"""Wrong input that must not pass a hop or a route, and limits that must also hold without a signature."""

import pytest

from app.calculations.core.fields import select, steps_of
from app.calculations.core.findings import judge
from app.calculations.core.provisos import further_findings
from app.calculations.registry import find
from tests.support import codes, example, run

HOP = "degradation/hop"
ROUTE = "degradation/route"


def blocking(reply):
    return {(one["code"], one["location"]) for one in reply["warnings"] if one["blocking"]}


@pytest.mark.parametrize("name", [HOP, ROUTE])
def test_a_very_low_log_k_blocks_only_if_the_verdict_depends_on_it(name):
    strict, lax = ({"objectives": {"sesr": sesr, "unavailability_ratio": 1e-3}} for sesr in (2e-6, 2e-3))
    assert not run(name, example(name, log_k=-4, **strict))["passed"]
    assert ("low_log_k_decides", "log_k") in blocking(run(name, example(name, log_k=-9, **strict)))
    assert run(name, example(name, log_k=-9, **lax))["passed"]


def test_a_gain_beyond_any_dish_on_a_mast_blocks_unless_its_diameter_is_given():
    # At 7.5 GHz, 65 dBi takes 0.04 m * sqrt(10^6.5 / 0.6) / pi = 29 m, and a dish of 4.6 m has 49 dBi.
    assert blocking(run(HOP, example(HOP, rx_gain_dbi=65))) == {("gain_contradicts_size", "rx_gain_dbi")}
    for stated in ({"rx_gain_dbi": 65, "rx_diameter_m": 29}, {"rx_gain_dbi": 49}):
        assert "gain_contradicts_size" not in codes(run(HOP, example(HOP, **stated)))
    request = example(ROUTE)
    request["antennas"][0]["gain_dbi"] = 65
    assert ("gain_contradicts_size", "antennas[0].gain_dbi") in blocking(run(ROUTE, request))


@pytest.mark.parametrize(("objective", "value"), [("sesr", 0.01), ("unavailability_ratio", 0.05)])
def test_a_round_percentage_typed_for_the_ratio_blocks(objective, value):
    reply = run(HOP, example(HOP, objectives={"unavailability_ratio": 1e-3, objective: value}))
    assert (reply["passed"], blocking(reply)) == (False, {("unusual_objective", f"objectives.{objective}")})


def test_the_bound_on_rare_rain_is_mentioned_only_where_it_fails_the_hop():
    for name in (HOP, ROUTE):
        assert "rain_time_bounded" not in codes(run(name, example(name)))
    assert run(HOP, example(HOP, accept=["rain_time_bounded"]))["passed"]
    # The bound of 0.001 % is the whole of this objective.
    strict = example(HOP, objectives={"sesr": 2e-5, "unavailability_ratio": 1e-5})
    reply = run(HOP, strict)
    assert (reply["passed"], codes(reply)) == (False, ["rain_time_bounded"])
    assert run(HOP, strict | {"extrapolate_rain": True})["passed"]


def meets_its_nominal_value(name, reply, field, bound, accepted=()):
    parsed = find(name).reply.model_validate(reply)
    ((_, value),) = select(parsed, steps_of(field))
    return all(one.passed for one in further_findings(parsed, judge(field, value, bound, value), accepted))


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        (
            HOP,
            {
                "margin_percent": "min",
                "used_percent.sesr.fixed_service": "max",
                "undivided_used_percent.sesr": "max",
                "sources[0].used_percent.sesr": "max",
            },
        ),
        (
            ROUTE,
            {
                "margin_percent": "min",
                "reverse.used_percent.sesr.fixed_service": "max",
                "forward.capacities[0].used_percent.sesr.fixed_service": "max",
                "hops[0].forward.used_percent.sesr": "max",
            },
        ),
    ],
)
def test_without_a_signature_a_limit_on_the_allowances_must_hold_with_the_pessimistic_one(name, limits):
    request = example(name, interferers=None, interfering_links=None, objectives={"sesr": 1e-3})
    receivers = request["radios"][0]["modulations"] if name == ROUTE else [request]
    for receiver in receivers:
        receiver["signature"] = {"width_mhz": 28, "depth_db": 25}
    signed = run(name, request)
    for receiver in receivers:
        del receiver["signature"]
    unsigned = run(name, request)
    for field, bound in limits.items():
        assert meets_its_nominal_value(name, signed, field, bound)
        assert not meets_its_nominal_value(name, unsigned, field, bound)
        assert meets_its_nominal_value(name, unsigned, field, bound, ["signature_needed"])


@pytest.mark.parametrize("share", ["mesh", "IMT 3.5", "band [2]", "Co.", "."])
def test_a_share_of_any_name_is_also_judged_with_the_pessimistic_signature(share):
    interferer = {"name": "neighbour", "category": "fixed_service", "share": share, "i_over_n_db": -3}
    reply = run(HOP, example(HOP, fixed_service_shares_percent={share: 20}, interferers=[interferer]))
    field = f"fixed_service_used_percent.sesr.{share}"
    assert reply["passed"]
    assert not meets_its_nominal_value(HOP, reply, field, "max")
    assert meets_its_nominal_value(HOP, reply, field, "max", ["signature_needed"])
