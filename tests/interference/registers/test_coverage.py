"""A register, or a setting, that hides what the proposal could meet."""

import pytest

from tests.interference.registers.invented import FREE_SPACE, link, station
from tests.support import run

NEW = link("new", (0, 0), (0, 20))


def warned(register, proposed=NEW, **changes):
    """Whether each warning blocks, by its code. Nothing else may fail."""
    reply = run("interference/screening", FREE_SPACE | {"register": register, "proposed": [proposed]} | changes)
    blocking = {warning["code"]: warning["blocking"] for warning in reply["warnings"]}
    assert reply["passed"] is not any(blocking.values())
    return blocking


def on(*frequencies_mhz):
    return [link(f"old {n}", (60, n), (80, n), frequency_mhz=one) for n, one in enumerate(frequencies_mhz)]


def alone(end):
    power = {"eirp_dbw": 30} if end == "tx" else {}
    radio = {"id": end, "frequency_mhz": 7200, "bandwidth_hz": 28e6} | power
    return radio | station(end, 30, 0, azimuth_deg=0, elevation_deg=0)


@pytest.mark.parametrize(
    ("register", "blocks"),
    [
        (on(7400), None),
        (on(7900), False),
        (on(11_000, 11_490), True),
        (on(3900), True),
        (on(3900, 11_000), False),
        (on(*range(7400, 7450)), True),
        (on(*range(7300, 7350)), None),
    ],
)
def test_a_register_of_another_band(register, blocks):
    assert warned(register) == ({} if blocks is None else {"register_of_another_band": blocks})


def test_the_row_that_a_proposal_replaces_shows_the_band():
    assert warned([NEW, *on(11_000)], leave_out=["new"]) == {}


@pytest.mark.parametrize(("end", "other"), [("tx", "rx"), ("rx", "tx")])
def test_a_register_of_one_end(end, other):
    stations = [alone(end) | {"id": name} for name in "abc"]
    assert warned(stations) == {"register_of_one_end": True}
    assert warned(stations, alone(end)) == {"register_of_one_end": True}
    assert warned(stations, alone(other) | {"frequency_mhz": 7000}) == {}
    assert warned([*stations, *on(7200)]) == {"register_of_one_end": False}
    assert warned([alone(end), alone(other)]) == {}


@pytest.mark.parametrize(
    ("old", "expected"),
    [
        (link("old", (0, 70), (0, 90)), {"max_distance_too_short": True}),
        (link("old", (0, 70), (0, 90), frequency_mhz=7200), {}),
        (link("old", (70, 0), (90, 0), eirp_dbw=0), {}),
    ],
)
def test_a_short_distance_blocks_only_if_it_hides_a_failure(old, expected):
    assert warned([old], NEW | {"eirp_dbw": 0}, max_distance_km=40) == expected


@pytest.mark.parametrize(
    ("changes", "blocks"), [({}, True), ({"polarization": "horizontal"}, False), ({"frequency_mhz": 7028}, False)]
)
def test_setting_the_same_path_aside_hides_no_co_channel_link(changes, blocks):
    new = NEW | {"polarization": "vertical"}
    found = warned([new | {"id": "old"} | changes], new, same_path="set_aside", emission_mask="us-digital")
    assert found.get("same_path_co_channel", False) is blocks


def test_a_row_that_is_left_out_and_not_replaced_is_named():
    assert warned([link("old", (0, 10), (0, 30)), *on(7200)], leave_out=["old"]) == {"rows_left_out": False}
