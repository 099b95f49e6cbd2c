"""What a release offered still works, and what users stored still opens. Files in stored/ are added, never changed."""

import json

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


def test_a_stored_data_directory_still_opens(tmp_path):
    """It holds each file as the operator gave it, under these names."""
    from app.datasets import srtm
    from app.datasets.kinds import KINDS

    (tmp_path / "data").mkdir()
    (tmp_path / "data/p1546-curves").write_text(stand_in_curves())
    assert run("propagation/p1546", example("propagation/p1546"))["method"]["edition"] == "6"
    assert {"p1546-curves", "DN50.TXT", "N050.TXT", "p1239-deciles.txt", "srtm"} <= {
        *(one.name for one in KINDS),
        srtm.FOLDER,
    }
