"""Links as people type them."""

import pytest

from app.calculations.core.findings import judge
from app.calculations.core.provisos import further_findings
from app.calculations.interference.registers.examples import PROPOSED
from app.calculations.interference.registers.screening_reply import ScreeningReply
from app.formats.tables.coordinates import coordinate
from tests.interference.registers.invented import FREE_SPACE, link
from tests.support import codes, example, refusal, run

SCREENING = "interference/screening"
HOP = "degradation/hop"
ALONE = link("new", (5000, 900), (5000, 920))


def screen(proposed=ALONE, register=None, **changes):
    """By default, the register has one link, near the proposal and on another channel."""
    register = register or [link("old", (5030, 900), (5030, 920), frequency_mhz=7500)]
    return run(SCREENING, FREE_SPACE | {"proposed": [proposed], "register": register} | changes)


@pytest.mark.parametrize(
    ("bandwidth_hz", "is_unusual"), [(28, True), (28e3, True), (56e3, True), (400e3, False), (28e6, False)]
)
def test_a_bandwidth_in_the_wrong_unit_passes_only_if_accepted(bandwidth_hz, is_unusual):
    width = {"bandwidth_hz": bandwidth_hz}
    (neighbour,) = example(HOP)["interfering_links"]
    quiet = {"interferers": None, "interfering_links": None, "threshold_dbw": None, "required_c_over_n_db": 20}
    for accept in ([], ["unusual_bandwidth"]):
        replies = [
            screen(ALONE | width, accept=accept),
            run(HOP, example(HOP, **quiet | width, accept=accept)),
            run(HOP, example(HOP, interfering_links=[neighbour | width | {"frequency_mhz": 7700}], accept=accept)),
        ]
        assert ["unusual_bandwidth" in codes(reply) for reply in replies] == [is_unusual] * 3
        assert [reply["passed"] for reply in replies] == [bool(accept) or not is_unusual] * 3


def test_a_designator_raises_no_caveat():
    reply = screen(link("new", (5000, 900), (5000, 920), bandwidth_hz=None, emission_designator="25K0F3E"))
    assert (reply["passed"], codes(reply)) == (True, [])


@pytest.mark.parametrize(("frequency_mhz", "passed"), [(7020, False), (23_000, True)])
def test_a_narrow_row_of_the_register_blocks_only_where_it_may_matter(frequency_mhz, passed):
    narrow = link("old", (5030, 900), (5030, 920), frequency_mhz=frequency_mhz, bandwidth_hz=28)
    reply = screen(register=[narrow, link("in the band", (5040, 900), (5040, 920), frequency_mhz=7200)])
    assert (reply["passed"], codes(reply)) == (passed, ["unusual_bandwidth"])


@pytest.mark.parametrize(
    ("north_km", "east_km", "correction"),
    [(5000, -900, "its longitude"), (-5000, 900, "its latitude"), (-5000, -900, "both"), (900, 5000, "exchanged")],
)
def test_a_proposal_that_a_coordinate_error_took_out_of_the_register_passes_only_if_accepted(
    north_km, east_km, correction
):
    moved = link("new", (north_km, east_km), (north_km, east_km + 20))
    reply = screen(moved)
    (failed,) = (finding for finding in reply["findings"] if not finding["passed"])
    assert correction in failed["note"]
    accepted = screen(moved, accept=["far_from_register"])
    assert (reply["passed"], accepted["passed"], codes(accepted)) == (False, True, ["far_from_register"])


def test_a_wrong_sign_is_found_near_greenwich():
    register = [link("old", (5730, -200), (5730, -220), frequency_mhz=7500)]
    assert screen(link("new", (5700, 200), (5700, 220)), register)["passed"] is False


def test_a_proposal_that_is_really_far_away_passes():
    reply = screen(link("new", (5700, 900), (5700, 920)))
    assert (reply["passed"], codes(reply)) == (True, ["far_from_register"])


def test_no_channel_is_free_after_a_coordinate_error():
    search = example("interference/channels")
    west = {name: -PROPOSED[name] for name in ("tx_longitude_deg", "rx_longitude_deg")}
    reply = run("interference/channels", search | {"proposed": PROPOSED | west})
    assert (reply["passed"], reply["free_count"], reply["best_frequency_mhz"]) == (False, 0, None)


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("unusual_power", {"eirp_dbw": None, "tx_power_dbw": 27}),
        ("unusual_threshold", {"required_c_over_n_db": None, "threshold_dbw": -130}),
    ],
)
def test_a_hop_does_not_pass_on_a_level_in_the_wrong_unit(code, error):
    assert [run(HOP, example(HOP, **error, accept=accept))["passed"] for accept in ([], [code])] == [False, True]


def test_a_hop_does_not_pass_on_a_neighbour_with_the_wrong_sign():
    (neighbour,) = example(HOP)["interfering_links"]
    west = neighbour | {name: -neighbour[name] for name in ("tx_longitude_deg", "rx_longitude_deg")}
    replies = [run(HOP, example(HOP, interfering_links=[west], accept=accept)) for accept in ([], ["far_from_hop"])]
    assert [reply["passed"] for reply in replies] == [False, True]


@pytest.mark.parametrize(
    ("changes", "passed"),
    [({}, True), ({"tx_height_m": 1, "rx_height_m": 1}, False)],
    ids=["clear anyway", "clear only on the given ground"],
)
def test_a_ground_above_the_profile_fails_a_hop_if_the_clearance_rests_on_it(changes, passed):
    request = example(HOP, tx_ground_m=720, rx_ground_m=660, **changes)
    assert run(HOP, request)["passed"] is passed
    assert run(HOP, request | {"accept": ["station_ground_differs"]})["passed"] is True


def test_an_availability_is_not_taken_for_an_unavailability():
    fault = refusal(HOP, example(HOP, objectives={"unavailability_ratio": 0.9999}))
    assert fault.location == ("objectives", "unavailability_ratio")


def test_degrees_minutes_and_seconds_with_hyphens():
    assert coordinate("17-24-36.0 S", "NS") == pytest.approx(-17.41)
    assert coordinate("077-30-00W", "EW") == pytest.approx(-77.5)
    with pytest.raises(ValueError, match="Expected degrees"):
        coordinate("17-12-24", "NS")
    with pytest.raises(ValueError, match="below 60"):
        coordinate("17-64-00 N", "NS")


def test_a_carrier_in_dbm_meets_no_limit_on_c_over_i():
    def screened(carrier_dbw):
        request = example("interference/screening")
        request["register"] = [row | {"carrier_dbw": carrier_dbw} for row in request["register"]]
        reply = ScreeningReply.model_validate(run("interference/screening", request))
        met = judge("least_c_over_i_db", reply.least_c_over_i_db, "min", 0)
        return reply.passed, all(one.passed for one in further_findings(reply, met, ()))

    passed, is_met = screened(-75)
    assert is_met
    assert screened(-45) == (passed, False)
