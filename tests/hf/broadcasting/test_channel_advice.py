"""A ranked channel must be one that the requirement may use, and that is free on all its days."""

import pytest

from app.domain.broadcasting.allocations import is_in_region_2
from tests.hf.broadcasting.test_schedule import ROUTE, rival, row, season
from tests.support import codes, example, run

SITES = example(ROUTE)["sites"] + "CAR Carolina                       XXX 35N30 077W10\n"
RANKED = {"numbers": [1], "rank_channels": {"number": 1}, "sites": SITES}
AMERICAS = {
    "Greenville": (35.5, -77.2), "Nuuk": (64.2, -51.7), "Ittoqqortoormiit": (70.5, -22), "Recife": (-8, -34.9),
    "Honolulu": (21.3, -157.9), "Attu": (52.9, 173.2), "Nome": (64.5, -165.4), "Easter Island": (-27.1, -109.4),
}  # fmt: skip
ELSEWHERE = {
    "Reykjavik": (64.1, -21.9), "Azores": (39.4, -31.2), "Cape Verde": (15, -23.6), "Ascension": (-7.9, -14.4),
    "Tahiti": (-17.6, -149.5), "Guam": (13.4, 144.8), "Anadyr": (64.7, 177.5), "London": (51.5, 0),
}  # fmt: skip


def test_region_2_is_the_americas():
    assert [name for name, place in (AMERICAS | ELSEWHERE).items() if is_in_region_2(*place)] == list(AMERICAS)


@pytest.mark.parametrize(
    ("site", "longitude_deg", "edges"),
    [("NOR", 10, (7205, 7445)), ("CAR", 10, (7305, 7395)), ("NOR", -70, (7305, 7395))],
)
def test_a_band_must_be_allocated_at_the_site_and_at_the_test_points(site, longitude_deg, edges):
    points = [{"point": 1, "zone": 28, "latitude_deg": 45, "longitude_deg": longitude_deg}]
    reply = run(ROUTE, season(row(1, khz=7335, site=site), test_points=points, **RANKED))
    channels = [one["frequency_khz"] for one in reply["channels"]]
    assert ((min(channels), max(channels)), "outside_broadcasting_bands" in codes(reply)) == (edges, False)


@pytest.mark.parametrize(("khz", "site"), [(9330, "NOR"), (7250, "CAR")])
def test_a_frequency_outside_the_bands_is_assessed_with_a_warning_and_ranked_last(khz, site):
    reply = run(ROUTE, season(row(1, khz=khz, site=site), objectives={"max_collisions": 0}, **RANKED))
    assert (reply["passed"], "outside_broadcasting_bands" in codes(reply)) == (True, True)
    assert [one["frequency_khz"] for one in reply["channels"] if not one["is_allocated"]] == [khz]
    assert reply["channels"][-1]["is_current"]


@pytest.mark.parametrize("dates", [{"date": "2026-07-13"}, {"date": None, "dates": ["2026-07-13"]}])
def test_a_channel_that_is_taken_on_other_days_scores_as_if_it_were_taken(dates):
    def channels(*rows):
        return {one["frequency_khz"]: one for one in run(ROUTE, season(row(1), *rows, **RANKED, **dates))["channels"]}

    best = next(iter(channels()))
    daily = channels(rival(khz=int(best)))[best]
    ranked = channels(rival(khz=int(best), days="3456"))  # 13 July is a Monday, which is day 2.
    taken = ranked[best]
    assert (taken["numbers_on_other_days"], taken["unjudged_count"], taken["collision_count"]) == ([2], 1, 0)
    assert taken["score_percent"] == pytest.approx(daily["score_percent"], abs=0.001)
    assert next(iter(ranked.values()))["numbers_on_other_days"] == []
