"""Links that name their own emission mask and receiver response."""

import math
import random

import pytest
from pytest import approx

from tests.interference.registers.invented import FREE_SPACE, by_pair, link, missed, random_links
from tests.support import example, refusal, run


def table(*corners):
    return [{"offset_percent": offset, "attenuation_db": level} for offset, level in corners]


TABLES = {"wide": table((50, 0), (50, 30), (600, 30)), "sloped": table((40, 0), (60, 10), (100, 35), (200, 50))}
SETTINGS = FREE_SPACE | {
    "radio_masks": [{"name": name, "table": corners} for name, corners in TABLES.items()],
    "list_within_db": 300,
    "max_cases": 100_000,
}
NEW = link("new", (0, 0), (0, 10))
FIVE_CHANNELS_UP = link("old", (0, 20), (0, 30), frequency_mhz=7140)


def screening(old, new=NEW):
    return SETTINGS | {"register": [old, link("far", (50, 0), (50, 9), frequency_mhz=7500)], "proposed": [new]}


def test_a_wide_mask_reaches_pairs_that_the_default_does_not():
    assert run("interference/screening", screening(FIVE_CHANNELS_UP))["cases"] == []
    # The skirts are 11 bandwidths wide at -30 dB, so an emission holds 1.011 times the power of its channel.
    (case,) = run("interference/screening", screening(FIVE_CHANNELS_UP | {"transmitter_mask": "wide"}))["cases"]
    assert (case["interferer"], case["rejection_db"]) == ("old", approx(30 + 10 * math.log10(1.011)))
    (case,) = run("interference/screening", screening(FIVE_CHANNELS_UP | {"receiver_mask": "wide"}))["cases"]
    assert (case["victim"], case["rejection_db"]) == ("old", approx(30))


def test_each_pair_is_as_if_its_masks_were_the_defaults():
    chance = random.Random(1)
    emissions = {name: {"emission_mask": "table", "emission_table": corners} for name, corners in TABLES.items()}
    emissions |= {None: {}, "us-digital": {"emission_mask": "us-digital"}}
    receivers = {None: {}} | {name: {"receiver_table": corners} for name, corners in TABLES.items()}
    rows = random_links(1, 24)
    sends = {row["id"]: chance.choice(list(emissions)) for row in rows}
    takes = {row["id"]: chance.choice(list(receivers)) for row in rows}

    def rejections(register, **defaults):
        cases = run("interference/audit", SETTINGS | {"register": register} | defaults)["cases"]
        return {pair: case["rejection_db"] for pair, case in by_pair(cases).items()}

    expected = {
        (interferer, victim): level_db
        for sent, emission in emissions.items()
        for taken, receiver in receivers.items()
        for (interferer, victim), level_db in rejections(rows, **emission, **receiver).items()
        if (sends[interferer], takes[victim]) == (sent, taken)
    }
    named = [row | {"transmitter_mask": sends[row["id"]], "receiver_mask": takes[row["id"]]} for row in rows]
    assert len(expected) > 200
    assert rejections(named) == approx(expected)


@pytest.mark.parametrize("fault", [{"transmitter_mask": "wid"}, {"receiver_mask": "us-digital"}])
def test_an_unknown_mask_never_passes(fault):
    assert refusal("interference/screening", screening(FIVE_CHANNELS_UP, NEW | fault)).location[2:] == tuple(fault)
    assert "unusable_rows" in missed(run("interference/screening", screening(FIVE_CHANNELS_UP | fault)))


@pytest.mark.parametrize("name", ["wide", "rectangular"])
def test_a_name_is_used_once(name):
    request = screening(FIVE_CHANNELS_UP)
    request["radio_masks"] = [*request["radio_masks"], {"name": name, "table": TABLES["wide"]}]
    assert refusal("interference/screening", request).location == ("radio_masks", 2, "name")


def test_a_hops_interferer_has_its_own_mask():
    hop = example("degradation/hop", radio_masks=SETTINGS["radio_masks"])
    other = hop["interfering_links"][0]

    def rejection_db(link_fields, **defaults):
        reply = run("degradation/hop", hop | {"interfering_links": [other | link_fields]} | defaults)
        return reply["interferers"][-1]["coupling"]["rejection_db"]

    assert rejection_db({"transmitter_mask": "sloped"}) == approx(rejection_db({}, emission_table=TABLES["sloped"]))
    assert rejection_db({"transmitter_mask": "sloped"}) != approx(rejection_db({}))
    unknown = hop | {"interfering_links": [other | {"transmitter_mask": "x"}]}
    assert refusal("degradation/hop", unknown).location == ("interfering_links", 0, "transmitter_mask")


@pytest.mark.parametrize("field", ["transmitter_mask", "receiver_mask"])
@pytest.mark.parametrize(("edge_mhz", "fits"), [(0.013, False), (6.5, False), (11, True)])
def test_a_mask_must_cover_its_links_bandwidth(field, edge_mhz, fits):
    # 10 dB down at 1.25 times the edge: 16.25 and 27.5 MHz wide, against two thirds of 28 MHz.
    corners = [{"offset_mhz": edge_mhz, "attenuation_db": 0}, {"offset_mhz": 2 * edge_mhz, "attenuation_db": 40}]
    masks = {"radio_masks": [{"name": "own", "table": corners}]}
    old = FIVE_CHANNELS_UP | {"frequency_mhz": 7014, field: "own"}
    assert ("unusable_rows" not in missed(run("interference/screening", screening(old) | masks))) == fits
    if not fits:
        request = screening(FIVE_CHANNELS_UP, NEW | {field: "own"}) | masks
        assert refusal("interference/screening", request).location == ("proposed", 0, field)


@pytest.mark.parametrize("field", ["receiver_table", "emission_table"])
@pytest.mark.parametrize(("edge_mhz", "passed"), [(14, True), (0.014, False)])
def test_a_default_mask_with_offsets_in_ghz_blocks(field, edge_mhz, passed):
    request = screening(FIVE_CHANNELS_UP) | {field: [{"offset_mhz": edge_mhz, "attenuation_db": 0}]}
    request.pop("emission_mask", None)
    reply = run("interference/screening", request)
    assert reply["passed"] is passed
    assert [one["location"] for one in reply["warnings"] if one["blocking"]] == ([] if passed else [field])
