import math
import random

import numpy as np
import pytest

from app.domain.propagation.atmosphere import Atmosphere
from app.domain.propagation.p528.air import Atmospheres
from tests.propagation import p528_tables
from tests.support import codes, example, needs_shared, refusal, run

NAME = "propagation/p528"


def loss(**changes):
    return run(NAME, example(NAME, **changes))["basic_transmission_loss_db"]


def test_the_handbooks_aircraft_has_the_loss_of_the_official_table():
    assert loss() == pytest.approx(244.1, abs=0.05)


@needs_shared
def test_a_seeded_sample_of_the_official_tables():
    for column in random.Random(528).sample(list(p528_tables.columns()), 60):
        assert p528_tables.differences(*column).max() <= 0.1, column[0]


def test_two_aircraft_at_one_height_are_in_free_space_with_a_little_oxygen():
    reply = run(NAME, example(NAME, low_height_m=10_000, distance_km=2))
    assert reply["basic_transmission_loss_db"] == pytest.approx(32.45 + 20 * math.log10(5100 * 2), abs=0.03)


def test_terminals_that_coincide_or_nearly():
    reply = run(NAME, example(NAME, low_height_m=10_000, distance_km=0))
    assert (reply["basic_transmission_loss_db"], codes(reply)) == (0, ["coincident_terminals"])
    assert refusal(NAME, example(NAME, low_height_m=10_000, distance_km=1e-5)).location == ("distance_km",)
    assert refusal(NAME, example(NAME, low_height_m=12_000)).location == ("low_height_m",)


def test_the_default_follows_section_15_between_the_percentages():
    # Straight up there is no long-term fading, so the variability is Yπ, read from Table 5 at 90 and 95 %.
    path = example(NAME, distance_km=0, time_percent=91)
    exact = run(NAME, path)
    k = exact["steps"]["multipath_k_db"]
    assert -6 < k < -4
    at_90, at_95 = np.interp(k, [-6, -4], [4.5714, 5.7101]), np.interp(k, [-6, -4], [6.4060, 8.1216])
    assert exact["steps"]["variability_loss_db"] == pytest.approx(0.8 * at_90 + 0.2 * at_95, abs=1e-9)
    assert codes(exact) == []

    reference = run(NAME, path | {"conventions": "ntia"})
    misreading_db = 0.8 * (-4 - k) / 2 * (6.4060 - 1 - 4.5714)
    assert reference["basic_transmission_loss_db"] - exact["basic_transmission_loss_db"] == pytest.approx(misreading_db)
    assert f"{misreading_db:.2f} dB less" in reference["warnings"][0]["message"]


def test_a_curve_a_batch_and_single_points_agree(client):
    path = example(NAME, low_height_m=900, frequency_mhz=22_000, time_percent=5, polarization="vertical")
    curve = run(NAME, path | {"step_km": 18})["curve"]
    items = [{"calculation": NAME, "input": path | {"distance_km": km}} for km in curve["distance_km"]]
    batch = client.post("/v1/batch", json={"items": items}).json()["results"]
    singles = [run(NAME, item["input"])["basic_transmission_loss_db"] for item in items]
    assert curve["basic_transmission_loss_db"] == pytest.approx(singles, abs=1e-7)
    assert [one["result"]["basic_transmission_loss_db"] for one in batch] == pytest.approx(singles, abs=1e-7)
    assert set(curve["mode"]) == {"line_of_sight", "diffraction", "troposcatter"}


def test_a_batch_of_different_links_equals_single_calls(client):
    draw = random.Random(16)
    paths = []
    for _ in range(15):
        low, high = sorted(10 ** draw.uniform(0.2, 4.3) for _ in range(2))
        link = example(NAME, low_height_m=low, high_height_m=high, frequency_mhz=10 ** draw.uniform(2, 4.47))
        for _ in range(3):
            paths.append(
                link
                | {
                    "distance_km": 10 ** draw.uniform(0, 3.25),
                    "polarization": draw.choice(["horizontal", "vertical"]),
                    "time_percent": draw.choice([1, 50, draw.uniform(1, 99)]),
                    "conventions": draw.choice(["ntia", "corrected"]),
                    "step_km": draw.choice([None, 100]),
                }
            )
    draw.shuffle(paths)
    items = [{"calculation": NAME, "input": path} for path in paths]
    batch = [one["result"] for one in client.post("/v1/batch", json={"items": items}).json()["results"]]
    for path, together in zip(paths, batch, strict=True):
        alone = run(NAME, path)
        assert together["steps"] == pytest.approx(alone["steps"], abs=1e-7)
        assert (together["mode"], together["warnings"]) == (alone["mode"], alone["warnings"])
        if path["step_km"] is not None:
            curves = [reply["curve"]["basic_transmission_loss_db"] for reply in (together, alone)]
            assert curves[0] == pytest.approx(curves[1], abs=1e-7)


def test_the_absorption_between_tabulated_frequencies_is_that_of_the_spectral_lines():
    draw = np.random.default_rng(676)
    near_line = 22.23508 + draw.choice([-1, 1], 60) * 10 ** draw.uniform(-6, 0.9, 60)
    frequency_ghz = np.concatenate([[0.1, 13.1, 22.23508, 30], 10 ** draw.uniform(-1, 1.47, 60), near_line])
    by_lines = np.array([Atmosphere(one, vapour_in_dry=True).log_db_per_km for one in frequency_ghz])
    assert np.abs(Atmospheres(frequency_ghz).log_db_per_km - by_lines).max() < 1e-5


def test_the_loss_grows_with_the_time_percentage():
    draw = random.Random(5)
    for _ in range(12):
        low, high = sorted(10 ** draw.uniform(0.2, 4.3) for _ in range(2))
        path = example(NAME, low_height_m=low, high_height_m=high, frequency_mhz=10 ** draw.uniform(2, 4.47))
        path |= {"distance_km": 1800, "step_km": 30}
        curves = [run(NAME, path | {"time_percent": p})["curve"] for p in (1, 10, 33, 50, 77, 90.1, 99)]
        assert np.diff([curve["basic_transmission_loss_db"] for curve in curves], axis=0).min() >= 0


def test_the_separation_is_where_the_loss_is_as_required():
    path = example(NAME, method="p528", step_km=None, distance_km=1000)
    reply = run("coordination/separation", {"required_loss_db": 200, "propagation": path})
    assert loss(distance_km=reply["separation_distance_km"]) == pytest.approx(200, abs=0.01)
