import io
import zipfile

import numpy as np
import pytest
from pytest import approx

from app.datasets.kinds import P1546_CURVES
from app.settings import settings
from tests.support import SHARED, example, needs_shared, refusal, run, stand_in_curves

PROFILE = "propagation/profile"
MAP = ("  45.000" * 241 + "\r\n") * 121


@pytest.fixture
def add(cli, tmp_path):
    def install(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("data", "add", tmp_path / name)

    return install


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_the_kind_is_found_by_content_and_takes_effect_at_once(add, cli, client):
    request = example("propagation/p452", delta_n=None, n0=None)
    assert client.post("/v1/propagation/p452", json=request).status_code == 503
    assert add("download.zip", zipped(a=MAP, b=MAP.replace(" 45.", "325."), readme="text")).status == 0
    assert run("propagation/p452", request) == run("propagation/p452", example("propagation/p452"))
    add("N050.TXT", MAP.replace("45.", "50."))
    assert run("propagation/p452", request)["steps"]["delta_n"] == 50
    assert "installed DN50.TXT" in cli("data", "list").out


@pytest.mark.parametrize(
    "content",
    [
        MAP[:-300],
        MAP[: len(MAP) // 121 * 120],
        MAP[:5000] + MAP[5000:].replace("45.000", "4x.000", 1),
        MAP[:5000] + MAP[5000:].replace("45.000", "450.00", 1),
        stand_in_curves()[:-400],
        stand_in_curves().replace(",70.5,", ",7.5,"),
        zipped(a=MAP.replace("45.", "46."), b=MAP[:-300]),
        zipped(a=MAP)[:-30],
        "hello",
        "",
    ],
    ids=range(10),
)
def test_a_damaged_file_is_refused_and_changes_nothing(add, content):
    add("good", MAP)
    done = add("bad", content)
    assert (done.status, "bad" in done.err) == (2, True)
    assert {path.name: path.read_bytes() for path in settings().data_dir.iterdir()} == {"DN50.TXT": MAP.encode()}


@needs_shared
def test_the_workbook_and_the_csv_hold_the_same_curves(add):
    workbook = next((SHARED / "reference/p1546").glob("*.xls")).read_bytes()
    assert P1546_CURVES.parse(workbook) == approx(
        P1546_CURVES.parse((SHARED / "reference/p1546/curves.csv").read_bytes()), abs=1.1e-4
    )
    assert add("cut.xls", workbook[: len(workbook) // 2]).status == 2


@needs_shared
def test_p1239s_deciles_are_used_once_added(with_data):
    # Its Table 2, winter, R12 below 50, at 45° N: 0.86 at noon and 0.80 at midnight.
    ends = {"tx_latitude_deg": 45, "tx_longitude_deg": -0.1, "rx_latitude_deg": 45, "rx_longitude_deg": 0.1}
    reply = run("hf/circuit", example("hf/circuit", **ends, month=1, sunspot_number=20, hours_utc=[12, 0]))
    assert [hour["basic_muf_90_mhz"] / hour["basic_muf_mhz"] for hour in reply["hours"]] == approx(
        [0.86, 0.80], abs=1e-3
    )
    assert "P.1239" in reply["steps"]["muf_decile_table"]


def tile(south, west):
    """A plane that rises 1200 m a degree northwards and 2400 m eastwards from 1° S, 1° W."""
    row, column = np.mgrid[1200:-1:-1, :1201]
    return (1200 * (south + 1) + row + 2400 * (west + 1) + 2 * column).astype(">i2")


def test_a_profile_from_tiles(add):
    request = {"tx_latitude_deg": -0.3, "tx_longitude_deg": -0.5, "rx_latitude_deg": 0, "rx_longitude_deg": 0.4}
    add("S01W001.hgt", tile(-1, -1).tobytes())
    assert "S01E000.hgt" in refusal(PROFILE, request).message
    add("tile.zip", zipped(**{"s01e000.SRTMGL3.hgt": tile(-1, 0).tobytes()}))
    reply = run(PROFILE, request)
    plane = 1200 * (np.array(reply["latitude_deg"]) + 1) + 2400 * (np.array(reply["longitude_deg"]) + 1)
    assert reply["height_m"] == approx(plane, abs=1e-3)
    assert reply["length_km"] == approx(111.195 * np.hypot(0.3, 0.9), abs=0.01)
    inline = {name: reply[name] for name in ("distance_km", "height_m")}
    losses = [
        run("propagation/p452", example("propagation/p452", **request, profile=one))
        for one in (inline, {"source": "srtm"})
    ]
    assert losses[0] == losses[1]

    holed = tile(-1, 0)
    holed[:, 100] = -32768
    add("S01E000.hgt", holed.tobytes())
    assert refusal(PROFILE, request).code == "terrain_void"
    assert add("S01E001.hgt", holed.tobytes()[:-2]).status == 2
