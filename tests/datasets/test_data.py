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
    assert {path.name: path.read_bytes() for path in settings().data_dir.glob("[!.]*")} == {"DN50.TXT": MAP.encode()}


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


N0_MAP = MAP.replace(" 45.", "325.")
LATITUDES = "".join(f" {90 - 1.5 * row:.3f}" * 241 + "\r\n" for row in range(121))
LONGITUDES = ("".join(f" {1.5 * column:.3f}" for column in range(241)) + "\r\n") * 121
OFFICE_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)
EXTRAS = {"LAT.TXT": LATITUDES, "LON.TXT": LONGITUDES, "ReadMe.doc": OFFICE_FILE, "Thumbs.db": OFFICE_FILE}
MAPS = {"DN50.TXT": MAP, "N050.TXT": N0_MAP}


def stored():
    return {path.name: path.read_bytes().decode() for path in settings().data_dir.glob("[!.]*")}


@pytest.mark.parametrize(
    "members",
    [
        EXTRAS | MAPS,
        EXTRAS | {"a": MAP, "b": N0_MAP},
        {"Maps/": "", "Maps/dn50.txt": MAP, "Maps\\n050.Txt": N0_MAP, "Maps/lat.txt": LATITUDES},
        MAPS | {"__MACOSX/._DN50.TXT": "x", "a/__MACOSX/N050.TXT": "x", "._N38W078.hgt": "x"},
        {"text.docx": b"PK\3\4 cut", "a/inner.ZIP": zipped(**{"b.zip": zipped(**EXTRAS, **MAPS)})},
        MAPS | {"DN90.TXT": MAP.replace("45.", "60."), "copy/DN50.TXT": MAP},
    ],
    ids=range(6),
)
def test_a_zip_gives_its_maps_and_the_rest_is_skipped(add, members):
    assert add("download.zip", zipped(**members)).status == 0
    assert stored() == MAPS


@pytest.mark.parametrize(
    ("members", "named"),
    [
        (EXTRAS, "holds none of"),
        (MAPS | {"DN50.TXT": ""}, "DN50.TXT"),
        (MAPS | {"DN50.TXT": "<html>Not found</html>"}, "DN50.TXT"),
        (MAPS | {"N050.TXT": MAP}, "N050.TXT"),
        (MAPS | {"Tabulated field strength values.xls": OFFICE_FILE}, "Tabulated"),
        (MAPS | {"P1239-3 Decile Factors.txt": "x"}, "P1239"),
        (MAPS | {"tiles/N38W078.HGT": "x"}, "N38W078"),
        (MAPS | {"inner.zip": "x"}, "inner.zip"),
        (MAPS | {"old/DN50.TXT": MAP.replace("45.", "46.")}, "old/DN50.TXT"),
    ],
    ids=range(9),
)
def test_a_wanted_member_is_never_skipped(add, members, named):
    done = add("download.zip", zipped(**members))
    assert (done.status, named in done.err, stored()) == (2, True, {})


def test_a_member_that_fails_its_checksum_is_named(add):
    done = add("download.zip", zipped(**MAPS).replace(b"325.000", b"326.000", 1))
    assert (done.status, "N050.TXT" in done.err, stored()) == (2, True, {})


@needs_shared
def test_the_curves_are_found_in_a_zip_under_any_name(add):
    workbook = next((SHARED / "reference/p1546").glob("*.xls")).read_bytes()
    assert "P.1546" in add("download.zip", zipped(**EXTRAS, **{"R-REC.xls": workbook})).out


def test_the_itus_list_of_test_points_installs(cli, tmp_path):
    rows = ["; CIRAF.TXT", ";Po Zo nt n", "1   1     1 64N   158W", "26  6  NE 4 41N   113W", "223 18 N  1 77N   17E"]
    (tmp_path / "list.txt").write_text("\n".join(rows))
    assert cli("data", "add", tmp_path / "list.txt").status == 0
    assert (tmp_path / "data/ciraf-points.txt").read_text().splitlines() == rows
