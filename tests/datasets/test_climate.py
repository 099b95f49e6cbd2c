import csv
import io
import random
import zipfile

import numpy as np
import pytest

from app.datasets import kinds
from app.datasets.maps.climate import climate_at
from app.datasets.store import install
from app.domain.errors import UnreadableError
from app.settings import settings
from tests.support import SHARED, example, needs_shared, run

MULTIPATH = "propagation/p530-multipath"


def isotherm_text(separator="\t", end="\n"):
    """A height that falls by 0.01 km with each row."""
    return end.join(separator.join([f"{4 - row / 100:.2f}"] * 241) for row in range(121)) + end


@needs_shared
@pytest.mark.parametrize(
    ("file", "kind", "cases", "column"),
    [
        ("v7_r001.npz", kinds.RAIN_RATE, "p837_r001.csv", "r001_mm_h"),
        ("h0.txt", kinds.ISOTHERM_HEIGHT, "p839_rain_height.csv", "h0_km"),
        ("v13_nwet_annual_50.npz", kinds.WET_REFRACTIVITY, "p453_n_wet.csv", "n_wet"),
    ],
)
def test_official_look_ups(file, kind, cases, column):
    assert install(file, (SHARED / "reference/maps" / file).read_bytes()) == [(kind.name, kind.title)]
    with (SHARED / "reference/p618" / cases).open() as rows:
        for row in csv.DictReader(rows):
            found = climate_at(kind, float(row["latitude_deg"]), float(row["longitude_deg"]), column)
            assert found == pytest.approx(float(row[column]), abs=1e-6)


def test_the_maps_of_p530_are_asked_for_and_then_read_at_the_centre(client):
    request = example(MULTIPATH, log_k=None, dn75=None, latitude_deg=45.1, longitude_deg=-75.3)
    missing = client.post(f"/v1/{MULTIPATH}", json=request)
    assert missing.status_code == 503
    assert all(word in missing.text for word in ("LogK.csv", "itu.int", "give log_k"))

    install("LogK.csv", "\n".join(",".join([str(-4 - row / 1000)] * 1441) for row in range(721)).encode())
    install("dn75 (1).csv", "\n".join([",".join(str(column / 100) for column in range(1441))] * 721).encode())
    steps = run(MULTIPATH, request)["steps"]
    assert steps["log_k"] == pytest.approx(-4 - (90 - 45.1) * 4 / 1000)
    assert steps["dn75"] == pytest.approx((180 - 75.3) * 4 / 100)


def test_a_map_is_not_read_at_the_start(client):
    install("h0.txt", isotherm_text().encode())
    (settings().data_dir / "h0.txt").write_text("would be refused if it were read")
    states = client.get("/readyz").json()["data"]
    assert (states["h0.txt"], states["p840-l"]) == ("installed", "not installed")


@pytest.mark.parametrize(
    "data",
    [
        isotherm_text(",", "\r\n").encode("utf-8-sig"),
        isotherm_text("  ", "\r").encode("utf-16"),
        isotherm_text(";").replace(".", ",").encode(),
    ],
    ids=["csv", "utf-16", "decimal commas"],
)
def test_a_map_as_users_save_it(data):
    install("map", data)
    assert climate_at(kinds.ISOTHERM_HEIGHT, 0, 10, "h0") == pytest.approx(3.4)


def test_look_alikes_are_refused():
    with pytest.raises(UnreadableError, match="none of"):
        install("latitudes.csv", ",".join(["90"] * 1441).encode())
    other_percentage = io.BytesIO()
    np.savez(other_percentage, np.full((241, 481), 70.0))
    with pytest.raises(UnreadableError, match="mean of its values is 70"):
        install("nwet.npz", other_percentage.getvalue())


def test_damaged_maps_are_refused_or_stay_in_range():
    array = io.BytesIO()
    np.save(array, np.full((241, 481), 54.4))
    chance = random.Random(839)
    for kind, whole in ((kinds.ISOTHERM_HEIGHT, isotherm_text().encode()), (kinds.WET_REFRACTIVITY, array.getvalue())):
        for _ in range(25):
            data = bytearray(whole[: chance.choice([len(whole), len(whole), chance.randrange(200, len(whole))])])
            data[chance.randrange(130)] = chance.randrange(256)
            kind.recognises(bytes(data))
            try:
                values = kind.parse(bytes(data))
            except UnreadableError:
                continue
            assert values.shape == kind.grid.shape
            assert 0 <= values.min() <= values.max() <= 250


MAPS = SHARED / "reference/maps"


def saved(values):
    file = io.BytesIO()
    np.savetxt(file, values, "%.3f") if values.shape == (121, 241) else np.save(file, values)
    return file.getvalue()


def sporadic_e():
    """Like P.2001's foEs: 2 to 4 MHz everywhere, which are possible heights of the isotherm in km."""
    lat, lon = np.radians(np.mgrid[90:-90:121j, 0:360:241j])
    return saved(3 + np.cos(lat) * np.cos(lon))


@pytest.mark.parametrize(("name", "reason"), [("FoEs50.txt", "its name"), ("h0.txt", "Southern Ocean")])
def test_another_map_on_the_same_grid_is_refused_under_any_name(name, reason):
    with pytest.raises(UnreadableError, match=reason):
        install(name, sporadic_e())


def test_in_a_zip_it_is_skipped():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.txt", sporadic_e())
        archive.writestr("b.txt", isotherm_text())
    install("maps.zip", packed.getvalue())
    assert (settings().data_dir / "h0.txt").read_text() == isotherm_text()


def test_one_that_is_installed_already_opens_and_is_pointed_out(cli):
    settings().data_dir.mkdir()
    (settings().data_dir / "h0.txt").write_bytes(sporadic_e())
    assert climate_at(kinds.ISOTHERM_HEIGHT, 0, 0, "h0") == pytest.approx(4)
    assert "SUSPECT   h0.txt" in cli("data", "list").out


@needs_shared
@pytest.mark.parametrize("file", ["DN50.TXT", "N050.TXT", "h0.txt", "v7_r001.npz", "v13_nwet_annual_50.npz"])
def test_a_flipped_or_shifted_map_is_refused(file):
    values = np.load(MAPS / file)["arr_0"] if file.endswith("npz") else np.loadtxt(MAPS / file)
    half = values.shape[1] // 2
    install("map", saved(values))
    for wrong in (values[::-1], np.hstack([values[:, half:], values[:, 1 : half + 1]])):
        with pytest.raises(UnreadableError, match="which must be"):
            install("map", saved(wrong))


@needs_shared
def test_a_map_of_cloud_is_not_that_of_subrefraction():
    with pytest.raises(UnreadableError, match="none of its values reaches"):
        install("dN75.npz", (MAPS / "p840/v9_l_5.npz").read_bytes())
    with pytest.raises(UnreadableError, match="does not contain dN75"):
        install("RHO_50.npy", saved(20 * np.load(MAPS / "p840/v9_l_5.npz")["arr_0"]))
