"""The search for near pairs and their counts, held against a look at every pair."""

import math
from collections import Counter
from itertools import permutations

import pytest
from pytest import approx

from app.calculations.core.validation import validate
from app.calculations.interference.registers import prepared
from app.calculations.registry import find
from app.domain.interference import nearby
from tests.interference.registers.invented import FREE_SPACE, by_pair, link, missed, random_links, real_register
from tests.support import needs_shared, run

NAME = "interference/audit"
EVERYTHING = {"list_within_db": 300, "max_cases": 10_000}


def fate(one, other, reach, max_distance_km):
    lat, lon, other_lat, other_lon = map(
        math.radians,
        (one["tx_latitude_deg"], one["tx_longitude_deg"], other["rx_latitude_deg"], other["rx_longitude_deg"]),
    )
    across = math.cos(lat) * math.cos(other_lat) * math.sin((other_lon - lon) / 2) ** 2
    distance_km = 2 * 6371 * math.asin(math.sqrt(math.sin((other_lat - lat) / 2) ** 2 + across))
    gap_hz = 1e6 * abs(one["frequency_mhz"] - other["frequency_mhz"]) - other["bandwidth_hz"] / 2
    if distance_km <= 0.1 and gap_hz < 2.5 * one["bandwidth_hz"]:
        return "co_sited"
    if gap_hz >= reach * one["bandwidth_hz"]:
        return "apart_in_frequency"
    return "examined" if distance_km <= max_distance_km else "beyond_max_distance"


@pytest.mark.parametrize(("mask", "reach"), [("rectangular", 0.5), ("us-digital", 2.5)])
@pytest.mark.parametrize(
    ("corner", "max_distance_km"), [((10, 20), 30), ((-1, 179), 80), ((88, -40), 50), ((0, 0), 9000)]
)
def test_every_pair_is_accounted_for(mask, reach, corner, max_distance_km):
    links = random_links(max_distance_km, 50, corner, span_deg=2)
    study = {"register": links, "emission_mask": mask, "max_distance_km": max_distance_km}
    reply = run(NAME, FREE_SPACE | EVERYTHING | study)
    fates = {(a["id"], b["id"]): fate(a, b, reach, max_distance_km) for a, b in permutations(links, 2)}
    assert +Counter(reply["pairs"]) == Counter(fates.values()) + Counter(total=50 * 49)
    assert by_pair(reply["cases"]).keys() == {pair for pair in fates if fates[pair] == "examined"}
    assert by_pair(reply["co_sited"]).keys() == {pair for pair in fates if fates[pair] == "co_sited"}


def test_an_audit_needs_a_pair():
    one = link("one", (0, 0), (0, 20))
    assert list(missed(run(NAME, FREE_SPACE | {"register": [one]}))) == ["nothing_assessed"]
    unusable = {"register": [{"id": "lost"}], "accept": ["unusable_rows"]}
    assert list(missed(run(NAME, FREE_SPACE | unusable))) == ["nothing_assessed"]
    apart = link("apart", (9, 0), (9, 20), frequency_mhz=7200)
    assert run(NAME, FREE_SPACE | {"register": [one, apart]})["passed"]


def test_an_aggregate_is_the_sum_of_its_cases():
    links = [one | {"category": "co_primary"} for one in random_links(5, 40)]
    reply = run(NAME, FREE_SPACE | EVERYTHING | {"register": links})
    sums = Counter()
    for case in reply["cases"]:
        sums[case["victim"]] += 100 * 10 ** (case["i_over_n_db"] / 10)
    assert {one["victim"]: one["degradation_percent"] for one in reply["aggregates"]} == approx(dict(sums))
    assert reply["failed_aggregate_count"] == sum(percent > 10 for percent in sums.values())


def test_the_reply_does_not_depend_on_tasks_or_batches(monkeypatch):
    request = FREE_SPACE | {"register": random_links(6, 60), "max_cases": 25}
    whole = run(NAME, request)
    monkeypatch.setattr(nearby, "PAIRS_AT_ONCE", 40)
    monkeypatch.setattr(nearby, "_RECEIVERS_AT_ONCE", 7)
    monkeypatch.setattr(prepared, "_TASK_S", 2e-4)
    assert len(find(NAME).split(validate(find(NAME).request, request)).tasks) > 3
    assert run(NAME, request) == whole


def test_the_work_grows_with_near_pairs_only():
    def pairs(towns):
        links = [link(f"{town}-{n}", (n, 500 * town), (n, 500 * town + 9)) for town in range(towns) for n in range(5)]
        request = FREE_SPACE | {"register": links, "max_distance_km": 100}
        return validate(find(NAME).request, request).work()["pairs"]

    assert pairs(40) <= 2 * 40 * 5 * 5


@needs_shared
def test_the_real_register_has_the_pairs_that_its_notes_count():
    study = {"register": real_register(), "emission_mask": "us-digital", "max_distance_km": 150}
    pairs = run(NAME, FREE_SPACE | study)["pairs"]
    assert pairs["examined"] + pairs["co_sited"] == 481_849
