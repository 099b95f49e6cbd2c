import math

import numpy as np
import pytest
from pytest import approx

from app.datasets.store import install
from app.domain.propagation.terrestrial import members
from app.domain.propagation.terrestrial.climate import annual_percent
from tests.support import ROOT, assert_agrees, codes, example, read_cases, refusal, run, stand_in_field

P452, P1812, P1546 = (f"propagation/{name}" for name in ("p452", "p1812", "p1546"))
LOSS = "basic_transmission_loss_db"


def random_profile(seed, count=70):
    rng = np.random.default_rng(seed)
    steps = rng.uniform(0.3, 1, count) * rng.choice([0.02, 0.3, 3])
    sea = np.repeat(rng.random(7) < seed % 3 / 3, 10)
    return {
        "distance_km": [0, *np.cumsum(steps[1:]).tolist()],
        "height_m": (np.abs(np.cumsum(rng.normal(0, rng.choice([0, 3, 40]), count))) * ~sea).tolist(),
        "clutter_height_m": (rng.choice([0, 0, 15.0], count) * (seed % 2)).tolist(),
        "zone": np.where(sea, "sea", rng.choice(["inland", "inland", "inland", "coastal_land"], count)).tolist(),
    }


def map_text(base):
    """A map that varies with latitude alone."""
    return "\n".join(" ".join([f"{base + 15 * math.sin(row):.3f}"] * 241) for row in range(121)).encode()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("name", [P452, P1812, P1546])
def test_a_radial_equals_its_single_paths(with_stand_in_curves, client, monkeypatch, name, seed):
    monkeypatch.setattr(members, "_POINTS_AT_ONCE", 500)
    install("a", map_text(50))
    install("b", map_text(330))
    profile = random_profile(seed)
    own = {"path": None, "tx_effective_height_m": None} if name == P1546 else {"delta_n": None, "n0": None}
    request = example(name, profile=profile, tx_height_m=[15, 300][seed // 6], **own)
    radial = run("propagation/radial", {"propagation": request | {"method": name.partition("/")[2]}})
    counts = [profile["distance_km"].index(distance) + 1 for distance in radial["distance_km"]]
    items = [
        {"calculation": name, "input": request | {"profile": {k: v[:n] for k, v in profile.items()}}} for n in counts
    ]
    batch = [one["result"][LOSS] for one in client.post("/v1/batch", json={"items": items}).json()["results"]]
    assert len(counts) > 40
    assert radial[LOSS] == approx(batch, abs=1e-8)
    assert batch[::9] == approx([run(name, item["input"])[LOSS] for item in items[::9]], abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_p452_loss_rises_with_time_percentage_and_is_reciprocal(seed):
    profile = random_profile(seed)
    request = example(
        P452, profile=profile, rx_latitude_deg=None, rx_longitude_deg=None, azimuth_deg=90, tx_latitude_deg=0
    )
    losses = [run(P452, request | {"time_percent": percent})[LOSS] for percent in (0.001, 0.1, 1, 10, 50)]
    assert losses == sorted(losses)
    back = {name: values[::-1] for name, values in profile.items()}
    back["distance_km"] = [back["distance_km"][0] - distance for distance in back["distance_km"]]
    there, here = run(P452, request), run(P452, request | {"profile": back, "tx_height_m": 10, "rx_height_m": 30})
    assert here["steps"]["diffraction_loss_db"] == approx(there["steps"]["diffraction_loss_db"], abs=1e-6)


def test_the_worst_month():
    # Equation 1 at the path's centre, 48.18° N, over land.
    gl = math.sqrt(1.1 - abs(math.cos(math.radians(2 * (48 + math.degrees(20 / 6371))))) ** 0.7)
    annual = 10 ** ((math.log10(1 * gl) - 0.444) / 0.816)
    monthly = run(P452, example(P452, time_basis="worst_month"))
    assert monthly["steps"]["annual_time_percent"] == approx(annual)
    assert monthly[LOSS] == approx(run(P452, example(P452, time_percent=annual))[LOSS])
    assert annual_percent(np.array(0.0012), 48, 0) == approx(0.0012 / 12)
    assert refusal(P452, example(P452, time_basis="worst_month", time_percent=0.005)).code == "out_of_range"


def test_p1812_locations_and_buildings():
    def loss(**changes):
        return run(P1812, example(P1812, location_sigma_db=None, **changes))[LOSS]

    median, sigma = loss(location_percent=50, rx_height_m=4), (0.024 * 0.6 + 0.52) * 100**0.28
    outdoors = {"variability_area_width_m": 100, "rx_height_m": 4}
    assert loss(**outdoors) == approx(median + 1.645 * 0.6 * sigma, abs=0.01)
    indoors = loss(**outdoors, building_entry={"median_db": 11, "sigma_db": 6})
    assert indoors == approx(median + 11 + 1.645 * math.hypot(sigma, 6), abs=0.01)
    assert refusal(P1812, example(P1812, location_sigma_db=None)).code == "missing_field"


def test_coast_distances_come_from_the_zones():
    profile = example(P452)["profile"] | {"zone": ["coastal_land"] + ["sea"] * 6 + ["inland"] * 2}
    steps = run(P452, example(P452, profile=profile))["steps"]
    assert (steps["tx_coast_distance_km"], steps["rx_coast_distance_km"], steps["sea_fraction"]) == (2.5, 7.5, 0.75)


def test_what_is_assumed_or_missing_is_said():
    profile = example(P452)["profile"]
    assert codes(run(P452, example(P452, profile=profile | {"zone": None}))) == ["zones_assumed"]
    assert codes(run(P452, example(P452, rx_latitude_deg=49))) == ["profile_length_differs"]
    assert "DN50.TXT" in refusal(P452, example(P452, delta_n=None)).message
    assert refusal(P1546, example(P1546)).code == "missing_data"
    unsorted = profile | {"distance_km": [0, 5, 10, 10, 20, 25, 30, 35, 40]}
    assert refusal(P452, example(P452, profile=unsorted)).location == ("profile", "distance_km", 3)
    assert refusal(P452, example(P452, profile={"source": "flat", "step_km": 0.001})).code == "limit_exceeded"


def test_p1546_corrections_agree_with_the_reference_cases(with_stand_in_curves):
    for case in read_cases(ROOT / "tests/reference/p1546.jsonl"):
        assert_agrees(run(P1546, case["input"])["steps"], case["steps"], 1e-3, case["id"])


def curve_field(zone, distance, height, frequency=600, percent=50):
    request = example(P1546, frequency_mhz=frequency, time_percent=percent, tx_effective_height_m=height)
    return run(P1546, request | {"path": [{"zone": zone, "length_km": distance}]})["steps"][
        "curve_field_strength_dbuv_m"
    ]


@pytest.mark.parametrize(
    ("zone", "frequency", "percent", "figure"),
    [
        ("land", 100, 50, 1),
        ("land", 600, 1, 11),
        ("cold_sea", 600, 10, 13),
        ("warm_sea", 2000, 1, 24),
        ("warm_sea", 2000, 50, 20),
        ("land", math.sqrt(100 * 600), 10, (2 + 10) / 2),
    ],
)
def test_p1546_reads_the_right_figure(with_stand_in_curves, zone, frequency, percent, figure):
    # The curves are kept to four decimals.
    assert curve_field(zone, 123, 222, frequency, percent) == approx(stand_in_field(figure, 123, 222), abs=1e-4)


def test_p1546_over_sea_below_10_m_follows_the_text(with_stand_in_curves):
    # Equation 11c at 600 MHz and 50 % (Figure 12), with D20 = D06(600, 20, 10).
    by_frequency, by_horizon = 3.89e-5 * 600 * 200, 4.1 * (20**0.5 + 10**0.5)
    share = 1 - by_frequency * by_horizon / (by_frequency + by_horizon) / 50
    nu = 3.31 * math.degrees(math.atan(10 / 9000)) - 0.1
    e10, e20 = stand_in_field(12, 50, 10), stand_in_field(12, 50, 20)
    zero = e10 + (e10 - e20 + 6.03 - 6.9 - 20 * math.log10(math.hypot(nu, 1) + nu)) / 2
    assert curve_field("cold_sea", 50, 5) == approx(stand_in_field(12, 50, 5) * (1 - share) + (zero + e10) / 2 * share)


def test_the_receiver_correction_of_handbook_a5(with_stand_in_curves):
    reply = run(P1546, example(P1546, frequency_mhz=605, rx_height_m=139.6))
    assert reply["steps"]["rx_height_correction_db"] == approx(23.41, abs=0.005)


def test_the_guide_agrees_with_the_routes():
    def select(**request):
        reply = run("propagation/select", {"path_kind": "point_to_point", "frequency_mhz": 2000} | request)
        return [one["id"] for one in reply["applicable"]], {
            one["id"]: one["reasons"] for one in reply["not_applicable"]
        }

    assert select(time_percent=10)[0] == ["p452", "p1812"]
    assert select(time_percent=0.1)[1]["p1812"] == ["It is valid from 1 to 50 % of the time, not at 0.1."]
    assert select(path_kind="point_to_area", has_terrain=False)[0] == ["p1546"]
    assert select(frequency_mhz=70_000)[0] == []
    for method in run("propagation/methods", {})["methods"][:3]:
        for field in ("frequency_mhz", "time_percent"):
            for beyond in (method[field][0] * 0.99, method[field][1] * 1.01):
                assert refusal(method["calculation"], example(method["calculation"], **{field: beyond})).location == (
                    field,
                )
