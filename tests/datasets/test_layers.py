import csv
import io
import zipfile

import numpy as np
import pytest

from app.datasets import archives, store
from app.datasets.maps.climate import Site
from app.datasets.maps.layers import CLOUD, GROUND, VAPOUR_CONTENT, VAPOUR_DENSITY
from app.datasets.store import install, load
from app.domain.errors import MissingDataError, UnreadableError
from app.settings import settings
from tests.datasets.test_data import zipped
from tests.support import SHARED, needs_shared

MAPS = SHARED / "reference/maps"


def checks(folder):
    with (MAPS / folder / "check.csv").open() as rows:
        return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(rows)]


def text(values):
    file = io.BytesIO()
    np.savetxt(file, values, "%.4f", newline="\r\n")
    return file.getvalue()


def stand_in(layer):
    """A map with the layer's check values: one value from 0 to 45° N and 0 to 90° E, and another elsewhere."""
    whole, part = layer.means
    share = 41 * 80 / (161 * 320)
    values = np.full(layer.shape, (whole - share * part) / (1 - share))
    values[40:81, :80] = values[40:81, -1:] = part
    return values


def from_the_date_line(values, border=0):
    half = (values.shape[1] - 1) // 2 - border
    return np.hstack([values[:, half : -1 - 2 * border], values[:, : half + 1 + 2 * border]])


@needs_shared
def test_official_cloud(cli):
    assert cli("data", "add", *(MAPS / f"p840/v9_l_{percent}.npz" for percent in (10, 20, 60, 70, 100))).status == 0
    for row in checks("p840"):
        found = Site(row["latitude_deg"], row["longitude_deg"], 0).cloud_kg_m2(row["time_percent"])
        assert found == pytest.approx(row["cloud_liquid_kg_m2"], abs=1e-12)
    assert Site(0, 0, 0).cloud_kg_m2(25) is None
    assert "cloud liquid water, for 10, 20, 60, 70, 100 %" in cli("data", "list").out


@needs_shared
def test_official_vapour(cli):
    assert cli("data", "add", *MAPS.glob("p836/*.npz")).status == 0
    for row in checks("p836"):
        site = Site(row["latitude_deg"], row["longitude_deg"], row["height_m"] / 1000)
        assert site.vapour(VAPOUR_DENSITY, row["time_percent"]) == pytest.approx(row["vapour_g_m3"], abs=1e-11)
    assert Site(89, 100, 0).vapour(VAPOUR_DENSITY, 0.1) is None  # The ITU's maps have a gap there.


@needs_shared
@pytest.mark.parametrize(
    ("file", "layer"),
    [
        ("p840/v9_l_5.npz", CLOUD.layers[5]),
        ("p836/v6_rho_02.npz", VAPOUR_DENSITY.layers[0.2]),
        ("p836/v6_topo_0dot5.npz", GROUND),
    ],
)
def test_the_itus_maps_are_read_from_the_south_and_the_date_line_but_not_mirrored(file, layer):
    def add(values):
        array = io.BytesIO()
        np.save(array, values)
        install("download", array.getvalue())
        return load(layer.kind)

    values = np.load(MAPS / file)["arr_0"]
    np.testing.assert_allclose(add(values), add(from_the_date_line(values, int(layer is GROUND))[::-1]), atol=1e-9)
    with pytest.raises(UnreadableError):
        add(values[:, ::-1])


@pytest.mark.parametrize("name", ["V_5_v4.txt", "v_5_V4 (1).TXT", "download"])
def test_a_text_file_is_read_whichever_way_it_runs(name):
    layer = VAPOUR_CONTENT.layers[5]
    values = stand_in(layer)
    for turned in (values, values[::-1], from_the_date_line(values), from_the_date_line(values)[::-1]):
        assert install(name, text(turned)) == [(layer.kind.name, layer.kind.title)]
        assert np.abs(load(layer.kind) - values).max() < 1e-4


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("V_05_v4.txt", lambda values: values, "for 0.5 %, but its values are those of .* for 5 %"),
        ("RHO_5_v4.txt", lambda values: values, "those of the map of total water"),
        ("V_5_v4.txt", lambda values: 1.01 * values, "another period or edition"),
        ("download", lambda values: 1.01 * values, "none of its annual ones"),
        ("V_5_v4.txt", lambda values: values[:-1], "160 rows"),
        ("V_5_v4.txt", lambda values: np.where(values == values.min(), np.nan, values), "gaps"),
        ("L_1.TXT", lambda values: values, "No calculation needs"),
    ],
)
def test_another_map_or_a_damaged_one_is_refused(name, change, reason):
    content = text(change(stand_in(VAPOUR_CONTENT.layers[5])))
    for given in ((name, content), ("maps.zip", zipped(**{name: content}))):
        with pytest.raises(UnreadableError, match=reason):
            install(*given)
    assert not settings().data_dir.exists()


def test_of_nested_zips_only_the_annual_maps_are_kept(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "_LARGEST_TRUSTED_MEMBER", 2**19)  # A map is smaller, and the inner zips are larger.
    monkeypatch.setattr(archives, "_LARGEST_ZIP_IN_MEMORY", 2**10)
    year = stand_in(VAPOUR_CONTENT.layers[5])
    months = zipped(**{"01/V_5_v4.txt": text(0.9 * year), "V_01_5.txt": text(0.9 * year)})
    annual = zipped(**{"V.zip": zipped(**{"V_5_v4.txt": text(year), "LAT.txt": text(np.full(year.shape, 90))})})
    (tmp_path / "maps.zip").write_bytes(zipped(**{"monthly.zip": months, "annual.zip": annual}))
    assert cli("data", "add", tmp_path / "maps.zip").status == 0
    assert [path.name for path in settings().data_dir.glob("[!.]*")] == list(store.digests()) == ["p836-v-5.npz"]

    (settings().data_dir / "p836-v-5.npz").write_text("cut")
    assert "DAMAGED   p836-v-5.npz" in cli("data", "list").out
    with pytest.raises(MissingDataError, match="damaged"):
        load(VAPOUR_CONTENT.layers[5].kind)


def test_other_monthly_maps_do_not_stop_the_rest_of_a_zip():
    content = text(np.full((241, 481), 280.0))
    with pytest.raises(UnreadableError, match="temperature for month 1, but"):
        install("T_Month01.TXT", content)
    others = {"T_Month01.TXT": content, "V_5_v4.txt": text(stand_in(VAPOUR_CONTENT.layers[5]))}
    assert [name for name, _ in install("maps.zip", zipped(**others))] == ["p836-v-5.npz"]


def test_a_zip_that_unpacks_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(archives, "_ALWAYS_UNPACKED", 2**20)
    content = bytes(2**18)
    for suffix in ("txt", "zip", "zip"):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for copy in range(10):
                archive.writestr(f"{copy}.{suffix}", content)
        content = file.getvalue()
    with pytest.raises(UnreadableError, match="100 times its size"):
        install("maps.zip", content)
