"""A site sends in one half of a duplex band, and receives in the other."""

import pytest

from tests.interference.registers.invented import FREE_SPACE, by_pair, link, missed
from tests.support import codes, run

HUB = (0, 0)
BAND = {"first_mhz": 22_022, "spacing_mhz": 28, "count": 20, "duplex_spacing_mhz": 1008}


def hop(name, far_end, out_mhz, in_mhz, near_end=HUB):
    """The rows of a link that sends from the hub on `out_mhz`. A direction without a frequency is left out."""
    rows = [
        link(f"{name} out", near_end, far_end, frequency_mhz=out_mhz),
        link(f"{name} in", far_end, near_end, frequency_mhz=in_mhz),
    ]
    return [row for row in rows if "frequency_mhz" in row]


SENDS_HIGH = hop("old", (0, -8), 23_030, 22_022)


def screen(register, proposed, **changes):
    return run("interference/screening", FREE_SPACE | {"register": register, "proposed": proposed} | changes)


@pytest.mark.parametrize(
    ("out_mhz", "in_mhz", "clashes"),
    [
        (22_106, 23_114, {("new out", "old in"), ("old out", "new in")}),
        (22_554, 23_562, {("new out", "old in"), ("old out", "new in")}),  # It sends nearer to 23,030 than to 22,022.
        (23_562, 22_554, set()),
        (23_114, 22_106, set()),
        (22_106, None, {("new out", "old in")}),
        (None, 22_554, set()),
        (24_563, 25_571, set()),  # The next band has halves of its own.
        (25_571, 24_563, set()),
    ],
)
def test_a_screening_reports_a_clash(out_mhz, in_mhz, clashes):
    reply = screen(SENDS_HIGH, hop("new", (6, 0), out_mhz, in_mhz))
    assert by_pair(reply["high_low_clashes"]).keys() == clashes
    assert list(missed(reply)) == (["high_low_clash"] if clashes else [])


@pytest.mark.parametrize(("apart_km", "passed"), [(0.09, False), (0.11, True)])
def test_a_site_reaches_as_far_as_co_sited_km(apart_km, passed):
    assert screen(SENDS_HIGH, hop("new", (6, 0), 22_554, 23_562, near_end=(apart_km, 0)))["passed"] is passed


def test_a_return_direction_may_have_antennas_of_its_own():
    register = [*hop("old", (0.01, -8), 23_030, None, (0.01, 0.01)), *hop("old", (-0.01, -8), None, 22_022, (-0.01, 0))]
    assert len(screen(register, hop("new", (6, 0), 22_554, 23_562))["high_low_clashes"]) == 2


def test_two_proposed_links_can_clash():
    elsewhere = hop("far", (40, 40), 22_302, 23_310, near_end=(40, 48))
    assert list(missed(screen(elsewhere, SENDS_HIGH + hop("new", (6, 0), 22_554, 23_562)))) == ["high_low_clash"]


@pytest.mark.parametrize("code", ["high_low_clash", "co_sited"])
def test_a_clash_can_be_accepted(code):
    reply = screen(SENDS_HIGH, hop("new", (6, 0), 22_106, 23_114), accept=[code])
    assert (reply["passed"], codes(reply)) == (True, ["high_low_clash"])
    assert not any(pair["blocks"] for pair in reply["high_low_clashes"])


@pytest.mark.parametrize("register", [SENDS_HIGH, SENDS_HIGH[:1], SENDS_HIGH[1:]])
def test_only_channels_that_keep_the_hub_high_are_free(register):
    request = FREE_SPACE | {"register": register, "proposed": link("new", HUB, (6, 0)), "arrangement": BAND}
    reply = run("interference/channels", request)
    assert reply["best_frequency_mhz"] > 23_000
    for channel in reply["channels"]:
        assert ("high_low_clash" in channel["blocking_warnings"]) == (channel["frequency_mhz"] < 23_000)
    accepted = run("interference/channels", request | {"accept": ["high_low_clash"]})
    assert accepted["free_count"] > reply["free_count"]
    assert accepted["best_frequency_mhz"] == reply["best_frequency_mhz"]
