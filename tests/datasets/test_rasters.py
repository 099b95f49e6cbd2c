"""Terrain as GeoTIFF and DTED, the raster of zones, and gaps in either."""

import csv
import gzip
import io
import subprocess
import sys
import zipfile
from contextlib import suppress

import numpy as np
import pytest
import rasterio
from pytest import approx

from app.datasets.store import install
from app.datasets.terrain import elevation, zones
from app.domain.errors import MissingDataError, UnreadableError
from app.domain.propagation.terrestrial.paths import COASTAL_LAND, INLAND, SEA
from app.settings import settings
from tests.support import ROOT, SHARED, codes, example, needs_shared, refusal, run

SAMPLES = SHARED / "samples/terrain"
PROFILE = "propagation/profile"
EASTWARDS = {"tx_latitude_deg": 10.505, "tx_longitude_deg": 20.1, "rx_latitude_deg": 10.505, "rx_longitude_deg": 20.9}


def geotiff(values, north=11.0, west=20.0, step=0.01, crs="EPSG:4326", point=False, band=(), south_up=False, **more):
    """`north` and `west` are the outer edges of the first cell."""
    rows, columns = values.shape
    transform = rasterio.Affine(step, 0, west, 0, -step, north)
    if south_up:
        transform, values = rasterio.Affine(step, 0, west, 0, step, north - rows * step), values[::-1]
    shape = {"width": columns, "height": rows, "count": 1, "dtype": values.dtype}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", crs=crs, transform=transform, **shape, **more) as raster:
            raster.update_tags(AREA_OR_POINT="Point" if point else "Area")
            for name, value in dict(band).items():
                setattr(raster, name, [value])
            raster.write(values, 1)
        return memory.read()


def plane_m(lat, lon):
    return 1000 * (lat - 9) + 500 * (lon - 19)


def plane(north=11.0, west=20.0):
    """At the centres of 100 by 100 cells."""
    row, column = np.mgrid[:100, :100] + 0.5
    return plane_m(north - row / 100, west + column / 100).astype("float32")


def level(height_m, side=100):
    return np.full((side, side), height_m, "int16")


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def heights(lat, lon, **options):
    return elevation.heights_at(
        *np.broadcast_arrays(np.array(lat, float, ndmin=1), np.array(lon, float)), **options
    ).height_m


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@needs_shared
@pytest.mark.parametrize("name", ["N44W072.hgt", "n00_e006_3arc_v2.dt1", "Rome-30m-DEM.tif"])
@pytest.mark.parametrize("packing", ["plain", "gzip", "zip"])
def test_real_tiles_read_as_gdal_and_scipy_read_them(name, packing):
    content = (SAMPLES / name).read_bytes()
    if packing == "plain":
        install(name, content)
    elif packing == "gzip":
        install(f"{name}.gz", gzip.compress(content, 1))
    else:
        install("tiles.zip", zipped({f"a/{name}": content}))
    rows = [row for row in table(SAMPLES / "points.csv") if row["file"] == name]
    lat, lon, expected = ([float(row[key]) for row in rows] for key in ("latitude_deg", "longitude_deg", "bilinear_m"))
    assert heights(lat, lon) == approx(expected, abs=1e-3)


@needs_shared
def test_the_reference_profile():
    install("N44W072.hgt", (SAMPLES / "N44W072.hgt").read_bytes())
    distance, lat, lon, height = np.loadtxt(SAMPLES / "profile_N44W072.csv", delimiter=",", skiprows=1).T.tolist()
    ends = dict(zip(EASTWARDS, (lat[0], lon[0], lat[-1], lon[-1]), strict=True))
    reply = run(PROFILE, ends | {"profile": {"source": "terrain", "step_km": distance[1] * 1.0001}})
    assert reply["height_m"] == approx(height, abs=2e-3)


@pytest.mark.parametrize("options", [{}, {"point": True}, {"south_up": True}, {"crs": "EPSG:4269"}, {"BIGTIFF": "YES"}])
def test_four_tiles_of_a_plane_give_that_plane_also_on_their_seams(options):
    for north, west in ((11, 20), (11, 21), (12, 20), (12, 21)):
        install("dem.tif", geotiff(plane(north, west), north, west, **options))
    random = np.random.default_rng(0)
    lat, lon = np.hstack([random.uniform(-0.99, 0.99, (2, 200)), random.uniform(-0.01, 0.01, (2, 200)), [[0], [0]]])
    assert heights(11 + lat, 21 + lon) == approx(plane_m(11 + lat, 21 + lon), abs=1e-3)
    assert heights([10.001, 9.999], 20.5) == approx([plane_m(10.005, 20.5), np.nan], nan_ok=True)


def test_tiles_are_found_across_the_date_line():
    install("a.tif", geotiff(level(70), west=179.5))
    install("N20W180.hgt", level(80, 1201).astype(">i2").tobytes())
    assert heights([10.5, 10.5, 10.5, 20.5, 21], [179.7, 180, -179.7, 180, -179]) == approx([70, 70, 70, 80, 80])


@pytest.mark.parametrize(
    ("options", "expected_m"),
    [
        ({"band": {"units": "ft"}}, 304.8),
        ({"crs": "EPSG:4269+6360"}, 304.8006),
        ({"band": {"scales": 0.1, "offsets": 5}}, 105),
    ],
)
def test_units_and_scales_count(options, expected_m):
    install("dem.tif", geotiff(level(1000), **options))
    assert heights(10.5, 20.5) == approx(expected_m, abs=1e-4)


def test_the_finest_tile_wins_and_a_coarser_one_fills_its_voids(cli):
    fine = level(300)
    fine[:50] = -500
    install("fine.tif", geotiff(fine, step=1 / 3600, nodata=-500))
    install("N10E020.hgt", level(200, 1201).astype(">i2").tobytes())
    install("coarse.tif", geotiff(level(100), step=0.02))
    assert heights([10.98, 10.995, 10.5, 9.5], 20.01) == approx([300, 200, 200, 100])
    install("newer.tif", geotiff(level(310), step=1 / 3600))
    assert heights(10.98, 20.01) == approx(310)
    listing = cli("data", "list").out
    assert [name in listing for name in ("newer.tif", "coarse.tif", "N10E020", "fine.tif")] == [True, True, True, False]


def test_of_a_copernicus_download_only_the_heights_are_taken():
    error_map = geotiff(level(2))
    others = {"AUXFILES/C_HEM.tif": error_map, "logo.tif": geotiff(level(9).astype("uint8"), crs=None)}
    install("tile.zip", zipped({"C_DEM.tif.gz": gzip.compress(geotiff(level(90)))} | others))
    with pytest.raises(UnreadableError, match="error map"):
        install("C_HEM.tif", error_map)
    assert heights(10.5, 20.5) == approx(90)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (geotiff(level(5), 5e6, 5e5, 30, "EPSG:32633"), "UTM zone 33N"),
        (geotiff(level(5), crs="EPSG:4230"), "ED50"),
        (geotiff(level(5), crs="EPSG:4979"), "ellipsoid"),
        (geotiff(level(5), crs=None), "not georeferenced"),
        (geotiff(level(5), 5e6, 5e5, 30), "outside"),
        (geotiff(level(5), band={"units": "K"}), "'K'"),
        (geotiff(level(32767)), "impossible"),
        (geotiff(level(5), nodata=5), "no heights"),
        (geotiff(level(200).astype("uint8")), "other values"),
        (geotiff(level(1).astype("uint8")), "mask"),
        (geotiff(np.array([[1, 3], [4, 4]], "int16")), "zones"),
        (geotiff(plane())[:-9000], "damaged"),
        (gzip.compress(geotiff(plane()))[:-20], "gzip"),
        (b'<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand band="1"/></VRTDataset>', "neither"),
        (b"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n", "neither"),
    ],
    ids=range(15),
)
def test_what_cannot_serve_is_refused_with_its_cause(content, named):
    with pytest.raises(UnreadableError, match=named):
        install("dem.tif", content)
    assert not settings().data_dir.exists()


def test_a_corrupted_file_is_installed_or_refused():
    random = np.random.default_rng(3)
    sound = np.frombuffer(geotiff(level(50, 8), compress="deflate"), np.uint8)
    refused = 150
    for _ in range(150):
        content = sound.copy()
        content[random.integers(4, len(sound), 2)] = random.integers(0, 256, 2)
        with suppress(UnreadableError):
            install("dem.tif", content.tobytes())
            refused -= 1
    assert 20 < refused < 150


def test_a_stored_tile_that_is_cut_short_is_named(cli):
    ((name, _),) = install("dem.tif", geotiff(plane()))
    stored = settings().data_dir / name
    stored.write_bytes(stored.read_bytes()[:-2])
    with pytest.raises(MissingDataError, match=r"dem\.tif"):
        heights(10.5, 20.5)
    assert "DAMAGED" in cli("data", "list").out


@pytest.mark.parametrize(("posts_across", "is_filled"), [(7, True), (9, False)])
def test_only_small_voids_are_filled_and_only_on_request(posts_across, is_filled):
    # Posts are 111 m apart, so the rims are 0.89 or 1.1 km apart.
    row, column = np.mgrid[:100, :100]
    values = (3 * row + 2 * column).astype("float32")
    values[45 : 45 + posts_across, 45 : 45 + posts_across] = np.nan
    install("holed.tif", geotiff(values, step=0.001))
    ends = dict(zip(EASTWARDS, (10.952, 20.01, 10.952, 20.09), strict=True))
    fault = refusal(PROFILE, ends)
    assert (fault.code, "holed.tif" in fault.message) == ("terrain_void", True)
    request = ends | {"profile": {"source": "terrain", "voids": "fill"}}
    if is_filled:
        reply = run(PROFILE, request)
        lat, lon = np.array([reply["latitude_deg"], reply["longitude_deg"]])
        assert reply["height_m"] == approx(3000 * (10.9995 - lat) + 2000 * (lon - 20.0005), abs=1e-3)
        assert codes(reply) == ["terrain_voids_filled"]
    else:
        assert refusal(PROFILE, request).code == "terrain_void"


def p452(profile, **places):
    return run("propagation/p452", example("propagation/p452", **EASTWARDS | places, profile=profile))


def test_a_missing_tile_is_sea_on_request():
    install("dem.tif", geotiff(level(40)))
    beyond = {"tx_longitude_deg": 20.75, "rx_longitude_deg": 21.75}
    assert "N10E021" in refusal(PROFILE, EASTWARDS | beyond).message
    reply = p452({"source": "terrain", "missing_tiles": "sea", "zone": "inland"}, **beyond)
    assert reply["steps"]["sea_fraction"] == approx(0.75, abs=1e-3)
    assert codes(reply) == ["missing_tiles_as_sea"]


def test_the_raster_gives_zones_the_coast_and_the_seas_surface(cli):
    ground = level(20)
    ground[:, 30:] = -40
    install("dem.tif", geotiff(ground))
    assert codes(p452({"source": "terrain"})) == ["zones_assumed", "below_sea_level"]
    cells = np.full((100, 100), 1, "uint8")
    cells[:, :30] = 3
    cells[:, :20] = 4
    install("rcz.tif", geotiff(cells))
    assert "installed zones.tif" in cli("data", "list").out
    degree_km = 111.195 * np.cos(np.radians(10.505))
    given = {"distance_km": np.linspace(0, 0.8 * degree_km, 801).tolist(), "height_m": [20] * 200 + [-40] * 601}
    for profile in ({"source": "terrain"}, given):
        reply = p452(profile)
        assert reply["steps"]["sea_fraction"] == approx(0.75, abs=2e-3)
        assert reply["steps"]["tx_coast_distance_km"] == approx(0.2 * degree_km, abs=0.1)
        assert reply["steps"]["longest_inland_km"] == approx(0.1 * degree_km, abs=0.1)
        assert "sea_depths_replaced" in codes(reply)
        assert "zones_assumed" not in codes(reply)
    assert p452({"source": "terrain", "zone": "inland"})["steps"]["sea_fraction"] == 0
    assert "zones_assumed" in codes(p452(given, rx_longitude_deg=20.5))
    assert zones.zones_at(np.array([11.001, 10.5, 50]), np.array([20.5, 21.001, 0])).tolist() == [zones.UNKNOWN] * 3


@needs_shared
def test_the_world_raster_has_the_zones_of_known_places():
    install("rcz.tif", (SHARED / "reference/maps/rcz.tif").read_bytes())
    # The North Sea, Munich, Amsterdam, Alice Springs, and the Pacific on both sides of the date line.
    lat, lon = np.array([[56, 3], [48.14, 11.58], [52.35, 4.88], [-23.7, 133.9], [30, 179.999], [30, -180]]).T
    assert zones.zones_at(lat, lon).tolist() == [SEA, INLAND, COASTAL_LAND, INLAND, SEA, SEA]


def test_only_adding_a_raster_and_reading_zones_load_rasterio():
    install("dem.tif", geotiff(plane(11, 21), 11, 21))
    script = f"""
import sys
from app.datasets.store import install
from tests.support import example, run
install("N10E020.hgt", bytes(2 * 1201**2))
run("propagation/p452", example("propagation/p452"))
print(run("propagation/profile", {EASTWARDS | {"rx_longitude_deg": 21.505}})["height_m"][-1], "rasterio" in sys.modules)
"""
    printed = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    height_m, is_loaded = printed.stdout.split()
    assert (float(height_m), is_loaded) == (approx(plane_m(10.505, 21.505)), "False")


def test_advice_to_convert_covers_heights_in_feet():
    def advice(crs, **band):
        with pytest.raises(UnreadableError) as refused:
            install("county.tif", geotiff(level(1000), north=700_000, west=1_800_000, step=30, crs=crs, band=band))
        return str(refused.value)

    state_plane, utm = "EPSG:3735", "EPSG:26917"
    assert "its heights probably are too" in advice(state_plane)
    assert "-a_scale 0.03048 -a_offset 30.48 " in advice(state_plane, scales=0.1, offsets=100)
    assert ("probably" in advice(utm), "-a_scale 0.3048 " in advice(utm)) == (False, True)
    assert "-a_scale" not in advice(state_plane, units="ft")  # gdalwarp keeps that unit: it would count twice.


def test_heights_without_a_unit_are_not_taken_as_metres_in_silence():
    assert "taken as metres" in install("a.tif", geotiff(level(1000)))[0][1]
    assert "taken as metres" not in install("a.tif", geotiff(level(1000), band={"units": "ft"}))[0][1]
