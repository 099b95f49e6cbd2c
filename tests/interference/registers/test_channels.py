"""The search for a channel, held against the screening of each channel."""

import json

import pytest
from pytest import approx

from tests.interference.registers.invented import FREE_SPACE, P452, install_hills, link, missed, random_links, station
from tests.support import answer, refusal, run

NAME = "interference/channels"
NEW = link("new", (0, 0), (0, 20), frequency_mhz=None)
OLD = link("old", (0, 10), (0, 30))
RASTER = {"first_mhz": 6972, "spacing_mhz": 28, "count": 4}


def search(register, proposed=NEW, **changes):
    return run(NAME, FREE_SPACE | {"register": register, "proposed": proposed} | changes)


def turned(one):
    other_end = {"tx_": "rx_", "rx_": "tx_"}
    return {other_end.get(name[:3], name[:3]) + name[3:]: value for name, value in one.items()}


@pytest.mark.parametrize(("seed", "propagation"), [(1, {"method": "free-space"}), (2, P452)])
def test_each_channel_has_the_margin_and_verdict_of_its_screening(seed, propagation):
    install_hills()
    new, *register = random_links(seed, 30)
    new |= {"rx_gain_dbi": 44, "rx_feeder_loss_db": 1, "tx_feeder_loss_db": 3, "tx_latitude_deg": 10.5}
    study = {"propagation": propagation, "emission_mask": "us-digital"}
    arrangement = {"first_mhz": 7056, "spacing_mhz": 56, "count": 4, "duplex_spacing_mhz": 154}
    reply = search(register, new, arrangement=arrangement, **study)
    assert reply["return_eirp_dbw"] == approx(new["eirp_dbw"] + (44 - 1) - (40 - 3))
    assert len(reply["channels"]) == 8
    for channel in reply["channels"]:
        back = {"id": "back", "frequency_mhz": channel["return_frequency_mhz"], "eirp_dbw": reply["return_eirp_dbw"]}
        proposed = [new | {"frequency_mhz": channel["frequency_mhz"]}, turned(new) | back]
        alone = run("interference/screening", FREE_SPACE | study | {"register": register, "proposed": proposed})
        assert channel["worst_margin_db"] == approx(alone["worst_margin_db"])
        assert (channel["passed"], channel["pairs"]) == (alone["passed"], alone["pairs"])


def test_the_ranking_and_what_blocks():
    reply = search([OLD], NEW | {"frequency_mhz": 7060}, arrangement=RASTER)
    ranked = [(one["frequency_mhz"], one["blocked_by"]) for one in reply["channels"]]
    assert ranked == [(7056, []), (7028, []), (6972, []), (7000, ["old"])]
    assert (reply["passed"], reply["best_frequency_mhz"], reply["free_count"]) == (True, 7056, 3)
    assert "7056 MHz" in reply["findings"][0]["note"]


def test_no_channel_is_advised_when_none_is_free():
    reply = search([OLD], channels=[{"frequency_mhz": 7000}, {"frequency_mhz": 7014}])
    assert (reply["passed"], reply["best_frequency_mhz"], reply["channels"][0]["name"]) == (False, None, "2")
    assert missed(reply)["channels[0].cases[*].i_over_n_db"]["worst"] == "i_over_n_db of old into new"
    suspect = search([OLD, {"id": "lost", "unreadable": "line 3"}], arrangement=RASTER)
    assert (suspect["passed"], suspect["best_frequency_mhz"], suspect["free_count"]) == (False, None, 0)


def test_the_high_end_goes_where_the_mast_already_sends_high():
    on_the_mast = link("old", (0, 0), (-60, 0), frequency_mhz=7182)
    reply = search([on_the_mast], channels=[{"frequency_mhz": 7000, "return_frequency_mhz": 7154}])
    assert [(one["name"], one["blocked_by"]) for one in reply["channels"]] == [("1'", []), ("1", ["old"])]


def test_a_station_alone_has_no_return_direction():
    alone = {"id": "dish", "bandwidth_hz": 28e6} | station("rx", 0, 40, azimuth_deg=270, elevation_deg=5)
    assert search([OLD], alone, arrangement=RASTER)["free_count"] == 3
    duplex = {"register": [OLD], "proposed": alone, "arrangement": RASTER | {"duplex_spacing_mhz": 154}}
    assert refusal(NAME, FREE_SPACE | duplex).location == ("proposed",)


def status(request, require):
    check = {"id": "a", "calculation": NAME, "input": FREE_SPACE | request, "require": require}
    return json.loads(answer("plans/check", json.dumps({"version": 1, "checks": [check]}).encode()).body)["passed"]


@pytest.mark.parametrize(
    ("code", "other", "changes"),
    [
        ("missing_terrain", {"frequency_mhz": 7000}, {"propagation": P452}),
        ("register_of_another_band", {"frequency_mhz": 11_000}, {}),
        (
            "high_low_clash",
            {"frequency_mhz": 7700, "return_frequency_mhz": 7400},
            {"register": [OLD, link("on the mast", (-60, 0), (0, 0), frequency_mhz=7630, bandwidth_hz=7e6)]},
        ),
    ],
)
def test_a_channel_that_a_warning_blocks_meets_no_requirement(code, other, changes):
    proposed = NEW | {"bandwidth_hz": 7e6}
    request = {"register": [OLD], "proposed": proposed, "channels": [other, {"frequency_mhz": 7200}]}
    request |= {"either_end_high": False} | changes
    reply = run(NAME, FREE_SPACE | request)
    assert (reply["best_frequency_mhz"], reply["channels"][1]["blocking_warnings"]) == (7200, [code])
    assert (reply["channels"][1]["unassessed_count"] > 0) == (code == "missing_terrain")
    assert status(request, {"channels[0].failed_count": {"max": 0}})
    every = {"channels[*].failed_count": {"max": 0}}
    assert [status(request | {"accept": accept}, every) for accept in ([], [code])] == [False, True]


def test_a_channel_whose_pairs_were_set_aside_does_not_rank_first():
    copy = NEW | {"id": "copy", "frequency_mhz": 7000}
    beside = link("beside", (60, 0), (60, 20), frequency_mhz=7028, eirp_dbw=0)
    reply = search([copy, beside], channels=[{"frequency_mhz": 7000}, {"frequency_mhz": 7028}], same_path="set_aside")
    assert (reply["free_count"], reply["best_frequency_mhz"]) == (2, 7028)
