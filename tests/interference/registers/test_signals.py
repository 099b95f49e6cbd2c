"""The legs of one signal over a passive repeater."""

import pytest

from tests.interference.registers.invented import FREE_SPACE, by_pair, link, missed
from tests.support import codes, run

FIRST = link("first", (0, 0), (0, 10), signal_id="a")
SECOND = link("second", (0, 10), (2, 20), signal_id="a")
ELSEWHERE = link("elsewhere", (60, 0), (80, 0), frequency_mhz=7400)


def audit(*register):
    return run("interference/audit", FREE_SPACE | {"register": list(register)})


def test_legs_are_counted_and_not_judged():
    reply = audit(FIRST, SECOND, ELSEWHERE)
    assert (reply["passed"], codes(reply)) == (True, ["same_signal"])
    counts = {name: count for name, count in reply["pairs"].items() if count}
    assert counts == {"total": 3 * 2, "same_signal": 2, "apart_in_frequency": 4}


@pytest.mark.parametrize(
    "changes",
    [{"signal_id": "b"}, {"signal_id": None}, {"frequency_mhz": 7001}, {"tx_latitude_deg": 0.01}],
    ids=["another name", "no name", "another frequency", "not joined"],
)
def test_rows_that_are_not_one_signal_are_judged(changes):
    reply = audit(FIRST, SECOND | changes, ELSEWHERE)
    assert reply["pairs"]["same_signal"] == 0
    assert not by_pair(reply["cases"])["first", "second"]["passed"]


def test_two_channels_on_one_leg_are_judged():
    others = [leg | {"id": f"{leg['id']} 2", "frequency_mhz": 7014} for leg in (FIRST, SECOND)]
    reply = audit(FIRST, SECOND, *others)
    assert (reply["failed_count"], reply["failed_same_path_count"], reply["pairs"]["same_signal"]) == (4, 4, 8)


def test_an_audit_of_one_signal_has_assessed_nothing():
    assert list(missed(audit(FIRST, SECOND))) == ["nothing_assessed"]


def test_a_two_way_proposal_over_a_repeater_has_no_clash_with_itself():
    back = {"frequency_mhz": 7400, "signal_id": "a"}
    proposed = [FIRST, SECOND, link("third", (2, 20), (0, 10), **back), link("fourth", (0, 10), (0, 0), **back)]
    register = [link("far", (60, 0), (80, 0), frequency_mhz=7200)]
    reply = run("interference/screening", FREE_SPACE | {"register": register, "proposed": proposed})
    assert (reply["passed"], reply["high_low_clashes"]) == (True, [])


def test_a_proposal_is_no_leg_of_a_row_of_the_register():
    reply = run("interference/screening", FREE_SPACE | {"register": [FIRST], "proposed": [SECOND]})
    assert (reply["passed"], reply["pairs"]["same_signal"]) == (False, 0)
