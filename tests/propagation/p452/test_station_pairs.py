"""P.452 between many pairs, against the single route, and its least loss against random paths."""

import numpy as np
import pytest

from app.calculations.propagation.p452 import station_pairs as between
from app.calculations.propagation.p452.station_pairs import P452Between, Reason, Sites, losses_between
from app.datasets.store import install
from app.domain.propagation.terrestrial.least_loss import least_loss_db
from app.domain.propagation.terrestrial.link import Stations, link_of
from app.domain.propagation.terrestrial.p452 import p452
from app.domain.propagation.terrestrial.paths import Paths, Profile
from tests.support import codes, run

CLIMATE = {"delta_n": 45.0, "n0": 325.0}
OPTIONS = P452Between(method="p452", **CLIMATE)


@pytest.fixture(autouse=True)
def hills():
    """N10E020, with hollows below sea level and a void of one post at 10.5, 20.5."""
    row, column = np.mgrid[:1201, :1201]
    heights = (150 + 120 * np.sin(row / 70) + 90 * np.cos(column / 45)).astype(">i2")
    heights[600, 600] = -32768
    install("N10E020.hgt", heights.tobytes())


def single(tx, rx, frequency_mhz, time_percent, profile):
    ends = {
        f"{end}_{name}": float(getattr(site, name))
        for end, site in (("tx", tx), ("rx", rx))
        for name in ("latitude_deg", "longitude_deg", "height_m", "gain_dbi")
    }
    rest = {"frequency_mhz": frequency_mhz, "time_percent": time_percent, "polarization": "vertical"}
    return run("propagation/p452", ends | rest | CLIMATE | {"profile": profile})


@pytest.mark.parametrize("zone", [None, "sea"])
def test_each_pair_equals_the_single_route(monkeypatch, zone):
    monkeypatch.setattr(between, "_POINTS_AT_ONCE", 3000)
    monkeypatch.setattr(between, "_PAIRS_AT_ONCE", 5)
    random = np.random.default_rng(1)
    # Twelve routes, each twice and in no order, some of which leave the tile.
    ends = random.uniform([10, 20, 5], [11.3, 21, 300], (2, 12, 3))[:, random.permutation(24) % 12]
    tx, rx = np.concatenate([ends, random.uniform(-10, 45, (2, 24, 1))], axis=2)
    frequency = random.uniform(100, 50_000, 24)
    gaps = {"zone": zone, "missing_tiles": "sea", "voids": "fill"}
    found = losses_between(OPTIONS.model_copy(update=gaps), Sites(*tx.T), Sites(*rx.T), frequency, [20, 0.01])
    warned = set()
    for pair in range(24):
        for row, percent in enumerate([20, 0.01]):
            one = single(Sites(*tx[pair]), Sites(*rx[pair]), frequency[pair], percent, {"source": "terrain"} | gaps)
            assert found.loss_db[row, pair] == pytest.approx(one["basic_transmission_loss_db"], abs=1e-6)
        assert np.radians(found.rx_horizon_deg[pair]) * 1000 == pytest.approx(one["steps"]["rx_horizon_angle_mrad"])
        warned.update(codes(one))
    assert {caveat.code for caveat in found.findings.warnings()} == warned
    assert "missing_tiles_as_sea" in warned


def test_each_pair_without_a_loss_has_its_reason():
    rx = Sites(np.array([11.5, 10.5, 10.2, -80, 10.3, 10.3, 10.3]), 20.5, np.array([9, 9, 9, 9, 9, np.nan, 9]))
    found = losses_between(OPTIONS, Sites(10.2, 20.5, 30), rx, np.array([6e3, 6e3, 6e3, 6e3, 8e4, 6e3, 6e3]), [20])
    assert found.reason.tolist() == [*list(Reason)[1:], Reason.COMPUTED]
    assert np.isnan(found.loss_db[0]).tolist() == [True] * 6 + [False]
    assert found.findings.missing_tiles == {"N11E020.hgt"}
    alone = single(Sites(10.2, 20.5, 30), Sites(10.3, 20.5, 9), 6000, 20, {"source": "srtm"})
    assert found.loss_db[0, -1] == pytest.approx(alone["basic_transmission_loss_db"], abs=1e-6)


def test_no_pairs_give_no_losses():
    nowhere = Sites(np.zeros(0), np.zeros(0), np.zeros(0))
    assert losses_between(OPTIONS, nowhere, nowhere, np.zeros(0), [20, 1]).loss_db.shape == (2, 0)


@pytest.mark.parametrize(("above_m", "counts_m"), [(50, 50), (-10, -10), (-50, 0)])
def test_a_stated_ground_height_counts_unless_it_buries_the_antenna(above_m, counts_m):
    places = {"tx_latitude_deg": 10.2, "tx_longitude_deg": 20.2, "rx_latitude_deg": 10.4, "rx_longitude_deg": 20.3}
    points = run("propagation/profile", places)
    first_m, *others_m = points["height_m"]
    tx, rx = Sites(10.2, 20.2, 30, ground_m=first_m + above_m), Sites(10.4, 20.3, 20)
    found = losses_between(OPTIONS, tx, rx, 6000, [20])
    one = single(tx, rx, 6000, 20, {"distance_km": points["distance_km"], "height_m": [first_m + counts_m, *others_m]})
    assert found.loss_db[0, 0] == pytest.approx(one["basic_transmission_loss_db"], abs=1e-6)
    assert ("ground_height_differs" in [caveat.code for caveat in found.findings.warnings()]) == (abs(above_m) > 30)


def test_no_random_path_has_less_than_the_least_loss_and_some_come_close():
    random = np.random.default_rng(2)
    count = 6000
    length = 10 ** random.uniform(-2, 3.3, count)
    profiles = [
        Profile(np.linspace(0, km, 12), random.choice([0, 5, 500]) * random.random(12), np.zeros(12), np.full(12, zone))
        for km, zone in zip(length, random.integers(0, 3, count), strict=True)
    ]
    stations = Stations(
        frequency_ghz=10 ** random.uniform(-1, np.log10(50), count),
        time_percent=np.minimum(10 ** random.uniform(-3, 2, count), 50),
        tx_height_m=10 ** random.uniform(-2, 4, count),
        rx_height_m=10 ** random.uniform(-2, 4, count),
        vertical=random.random(count) < 0.5,
        tx_latitude_rad=random.uniform(-1.5, 1.5, count),
        tx_longitude_rad=0.0,
        bearing_rad=1.0,
        delta_n=random.uniform(0, 150, count),
        n0=random.uniform(200, 500, count),
    )
    loss = p452(link_of(Paths(profiles), stations, between.INSTALLED_MAPS), -100, -100, 200, 60).blended_db
    spare = loss - least_loss_db(stations.frequency_ghz, length, stations.time_percent, stations.n0)
    assert 0 <= spare.min() < 0.01
    assert spare[(length > 30) & (stations.time_percent < 0.1)].min() < 0.1
