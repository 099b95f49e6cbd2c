"""What a release offered still works, and what users stored still opens. Files in stored/ are added, never changed."""

import json

import numpy as np
import pytest

from tests.promises.surface import BASELINE, breaks, surface
from tests.support import ROOT, example, run, stand_in_curves

STORED = ROOT / "tests/promises/stored"


def test_nothing_that_was_released_is_broken():
    assert breaks(json.loads(BASELINE.read_text()), surface()) == []


def schemas(document):
    return document["components"]["schemas"]


def hop(document):
    return schemas(document)["FreeSpaceRequest"]["properties"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda new: new["paths"].pop("/v1/batch"), "/v1/batch is gone"),
        (lambda new: new["x-names"].remove("radiorel check --format junit"), "junit is gone"),
        (lambda new: hop(new).pop("distance_km"), "distance_km is gone"),
        (lambda new: hop(new)["distance_km"].update(maximum=5), "tighter maximum"),
        (lambda new: hop(new)["distance_km"].update(type="string"), "another type"),
        (lambda new: schemas(new)["Check"]["required"].append("require"), "now requires require"),
        (lambda new: schemas(new)["CircuitRequest"]["properties"]["long_path"].update(default=True), "another default"),
        (lambda new: schemas(new)["ByP452"]["properties"]["polarization"]["enum"].pop(), "fewer words"),
        (lambda new: schemas(new)["Prediction"]["properties"].pop("snr_db"), "predictions[].snr_db is gone"),
        (
            lambda new: schemas(new)["Prediction"]["properties"]["snr_db"].update(anyOf=[{"type": "null"}]),
            "another type",
        ),
        (
            lambda new: new["paths"]["/v1/hf/circuit"]["post"]["responses"]["200"]["content"].pop("text/csv"),
            "csv is gone",
        ),
    ],
)
def test_the_comparison_sees_a_break(change, words):
    change(new := surface())
    assert any(words in sentence for sentence in breaks(surface(), new))


def test_the_comparison_allows_an_addition():
    hop(new := surface())["gain_dbi"] = {"type": "number"}
    hop(new)["distance_km"]["maximum"] *= 2
    assert breaks(surface(), new) == []


@pytest.mark.parametrize("name", ["every-calculation.json", "features.yaml", "links.csv"])
def test_stored_plans_still_pass(cli, with_stand_in_curves, name):
    done = cli("check", STORED / name, "--baseline", STORED / "report.json")
    assert done.status == 0, done.out + done.err


@pytest.mark.parametrize("name", ["numbers.json", "files.yaml"])
def test_stored_plans_still_give_their_numbers(cli, with_stand_in_curves, name):
    """Each check's description says where its numbers come from."""
    done = cli("check", STORED / "0.2.0" / name)
    assert done.status == 0, done.out + done.err


def test_each_released_calculation_is_in_a_stored_plan():
    files = [*STORED.rglob("*.json"), *STORED.rglob("*.yaml")]
    plans = "".join(path.read_text(encoding="utf-8") for path in files)
    released = {path.removeprefix("/v1/") for path in json.loads(BASELINE.read_text())["paths"] if "/v1/" in path}
    # A batch and a plan cannot be checks. A profile is read in the test of stored terrain.
    others = {"about", "batch", "plans/check", "plans/schema", "propagation/profile"}
    others |= {name for name in released if name.startswith("jobs")}
    assert {name for name in released - others if not name.endswith("/upload") and name not in plans} == set()


def test_a_stored_data_directory_still_opens(tmp_path):
    """It holds each file as the operator gave it, under these names."""
    from app.datasets.broadcasting import SEASON_TABLES
    from app.datasets.store import ALL_KINDS
    from app.datasets.terrain import srtm, zones

    (tmp_path / "data").mkdir()
    (tmp_path / "data/p1546-curves").write_text(stand_in_curves())
    assert run("propagation/p1546", example("propagation/p1546"))["method"]["edition"] == "6"
    released = {"p1546-curves", "DN50.TXT", "N050.TXT", "p1239-deciles.txt", "srtm"}
    released |= {"LogK.csv", "dN75.csv", "p837-r001", "h0.txt", "p453-nwet", "sunspots", "sunspots-predicted"}
    released |= {"hfbc-sites.txt", "hfbc-antennas.txt", "ciraf-points.txt", "ciraf-zones.json", "zones.tif"}
    assert released <= {*(one.name for one in (*ALL_KINDS, *SEASON_TABLES)), srtm.FOLDER, zones.NAME}


def test_stored_terrain_still_opens(tmp_path):
    """GeoTIFF and DTED are stored as 4096 bytes of JSON and then the heights, in rows from north to south."""
    layout = {
        "north_deg": 48.1,
        "west_deg": 11,
        "row_step_deg": 0.01,
        "column_step_deg": 0.01,
        "rows": 11,
        "columns": 5,
    }
    head = json.dumps({"name": "slope.tif", "layout": layout, "dtype": "<i2"}).encode().ljust(4096)
    heights_m = 500 + 10 * np.arange(11)[:, np.newaxis] + np.arange(5)
    (tmp_path / "data/terrain").mkdir(parents=True)
    (tmp_path / "data/terrain/048.10_0011.00_0123456789ab.grid").write_bytes(head + heights_m.astype("<i2").tobytes())
    ends = {"tx_latitude_deg": 48.09, "tx_longitude_deg": 11.01, "rx_latitude_deg": 48.02, "rx_longitude_deg": 11.03}
    profile_m = run("propagation/profile", ends | {"profile": {"source": "terrain"}})["height_m"]
    assert (profile_m[0], profile_m[-1]) == pytest.approx((500 + 10 + 1, 500 + 80 + 3))
