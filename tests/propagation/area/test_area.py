"""An area against single paths, plane geometry, and the programs that read its files."""

import csv
import io
import json
import math
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
import shapely
from matplotlib.image import imread

from app.calculations.core.streaming import reassemble
from app.datasets.store import install
from app.domain.propagation.terrestrial.paths import Fan, Paths, Profile, Radial
from app.domain.propagation.terrestrial.profile_analysis import analyse
from tests.support import ROOT, SHARED, answer, codes, example, needs_shared, refusal, run, without_provenance

AREA = "propagation/area"
PATH = {"frequency_mhz": 600, "time_percent": 10, "tx_height_m": 30, "rx_height_m": 10}
CLEAR_AIR = PATH | {"polarization": "vertical", "delta_n": 45, "n0": 325}
METHODS = {
    "p452": CLEAR_AIR | {"tx_gain_dbi": 10, "rx_gain_dbi": 3, "time_basis": "worst_month"},
    "p1812": CLEAR_AIR | {"erp_kw": 2, "location_percent": 90, "variability_area_width_m": 100},
    "p1546": PATH | {"erp_kw": 2, "rx_environment": "rural"},
}
LEVEL = {"source": "flat", "zone": "inland"}
KM_PER_DEG = 6371 * math.pi / 180
KML = {"": "http://www.opengis.net/kml/2.2"}


def disc(method="p1812", profile=LEVEL, **changes):
    place = {"latitude_deg": 44.5, "longitude_deg": -71.5, "radius_km": 5, "cell_size_m": 500}
    return place | {"propagation": {"method": method, "profile": profile} | METHODS[method]} | changes


def as_file(request, form):
    reply = answer(AREA, json.dumps(request).encode(), form)
    assert reply.status == 200, reply.body
    return reply.body


def install_hills(void=False):
    """Seeded ridges in N44W072, with a lake at 300 m."""
    rng = np.random.default_rng(1)
    heights = np.maximum(400 + rng.normal(0, 5, (1201, 1)).cumsum(0) + rng.normal(0, 5, 1201).cumsum(), 300)
    if void:
        heights[570:574, 598:603] = -32768
    install("N44W072.hgt", heights.astype(">i2").tobytes())


def assert_cells_are_single_paths(request, count=25):
    reply = run(AREA, request)
    path = dict(request["propagation"])
    name = f"propagation/{path.pop('method')}"
    path |= {"tx_latitude_deg": request["latitude_deg"], "tx_longitude_deg": request["longitude_deg"]}
    distances = reply["sample_distance_km"]
    chosen = np.random.default_rng(2).choice(len(distances), count)
    for cell in [*chosen, np.argmin(distances), np.argmax(distances)]:
        profile = path["profile"] | {"length_km": distances[cell], "step_km": reply["step_km"]}
        single = run(name, path | {"azimuth_deg": reply["sample_azimuth_deg"][cell], "profile": profile})
        for column in {"basic_transmission_loss_db", "field_strength_dbuv_m"} & single.keys():
            assert reply[column][cell] == pytest.approx(single[column], abs=1e-6, rel=0)
        assert set(codes(single)) <= set(codes(reply))
    return reply


@pytest.mark.usefixtures("with_stand_in_curves")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("clutter_m", [0, 12])
def test_each_cell_is_a_single_path_over_hills_and_out_to_sea(method, clutter_m):
    install_hills()
    profile = {"source": "terrain", "missing_tiles": "sea", "clutter_height_m": clutter_m, "step_km": 0.13}
    request = disc(method, profile, longitude_deg=-71.05, radius_km=22, cell_size_m=700)
    assert {"missing_tiles_as_sea", "zones_assumed"} <= set(codes(assert_cells_are_single_paths(request)))


@needs_shared
@pytest.mark.parametrize("method", ["p452", "p1812"])
def test_each_path_takes_its_climate_from_the_maps_at_its_own_centre(with_data, method):
    request = disc(method, LEVEL | {"step_km": 1}, radius_km=300, cell_size_m=20_000)
    del request["propagation"]["delta_n"], request["propagation"]["n0"]
    assert_cells_are_single_paths(request, count=8)


@needs_shared
def test_the_example_needs_only_its_tile(cli):
    plan = ROOT / "examples/with-data/repeater-on-mount-washington.yaml"
    assert cli("check", plan).status == 2
    assert cli("data", "add", SHARED / "samples/terrain/N44W072.hgt").status == 0
    assert cli("check", plan).status == 0
    summit = {"latitude_deg": 44.2706, "longitude_deg": -71.3033, "radius_km": 8, "cell_size_m": 100}
    assert_cells_are_single_paths(disc("p1812", {"source": "terrain"}, **summit))


@pytest.mark.parametrize("seed", range(12))
def test_the_search_of_level_ground_finds_the_horizons_of_the_whole_search(seed):
    rng = np.random.default_rng(seed)
    distance = np.append(0, rng.uniform(0.1, 0.5, 199).cumsum())
    islands = rng.normal(0, 8, 200).cumsum()
    height = 50 + np.maximum(islands - np.quantile(islands, rng.choice([0.4, 0.8, 1])), 0) * rng.choice([-1, 1, 1])
    columns = (distance, height, np.zeros(200), np.zeros(200, int))
    ends = np.arange(2, 200)
    antennas = 10 ** rng.uniform(0, 2.3, (2, 1))
    radii = rng.uniform(7000, 12_000, len(ends))
    whole = analyse(Paths([Profile(*(column[: end + 1] for column in columns)) for end in ends]), antennas, radii, 0.05)
    fan = analyse(Fan([Radial(Profile(*columns), some) for some in np.split(ends, 2)]), antennas, radii, 0.05)
    for found, expected in ((fan, whole), (fan.obstruction, whole.obstruction)):
        for name in vars(expected).keys() - {"obstruction"}:
            np.testing.assert_allclose(getattr(found, name), getattr(expected, name), atol=1e-8, err_msg=name)


def test_the_cells_fill_the_disc_and_lie_near_their_samples():
    reply = run(AREA, disc(radius_km=3.02, cell_size_m=100))
    north = (np.array(reply["latitude_deg"]) - 44.5) * KM_PER_DEG
    east = (np.array(reply["longitude_deg"]) + 71.5) * KM_PER_DEG * math.cos(math.radians(44.5))
    sample = np.array(reply["sample_distance_km"]) * np.exp(1j * np.radians(reply["sample_azimuth_deg"]))
    assert np.abs(sample - (north + 1j * east)).max() < 0.071 + 0.001  # The plane is good to a metre here.
    squares = [x * x + y * y for x in range(-31, 32) for y in range(-31, 32)]
    assert reply["too_near_cell_count"] == sum(square < 2.5**2 for square in squares)
    assert len(set(zip(north, east, strict=True))) == reply["cell_count"]
    assert reply["cell_count"] == sum(2.5**2 < square <= 30.2**2 for square in squares)
    assert reply["area_km2"] == pytest.approx(reply["cell_count"] / 100, rel=1e-5)


def test_the_area_that_meets_a_threshold_is_that_of_free_space():
    # Between tall masts at 50 % of the time, the loss is 92.4 + 20 log(f d), so that it reaches this at 4 km.
    loss_db = 92.4 + 20 * math.log10(0.6 * 4.05)
    request = disc(cell_size_m=100)
    request["propagation"] |= {"tx_height_m": 300, "rx_height_m": 300, "time_percent": 50, "location_percent": 50}
    field = 199.36 + 20 * math.log10(0.6) - loss_db + 10 * math.log10(2)
    inside_km2 = math.pi * (4.05**2 - 0.25**2)
    for threshold in ({"max_loss_db": loss_db}, {"min_field_strength_dbuv_m": field}):
        served = run(AREA, request | threshold)
        assert served["area_meeting_km2"] == pytest.approx(inside_km2, rel=0.005)
        assert served["area_meeting_percent"] == pytest.approx(100 * inside_km2 / math.pi / (25 - 0.25**2), rel=0.005)
        assert served["worst_margin_db"] == pytest.approx(20 * math.log10(4.05 / 5), abs=0.01)
        assert not served["warnings"]
    for threshold in ({"min_loss_db": loss_db}, {"max_field_strength_dbuv_m": field}):
        protected = run(AREA, request | threshold)
        assert protected["area_missing_km2"] == pytest.approx(inside_km2, rel=0.005)
        assert codes(protected) == ["near_cells_not_judged"]


def test_an_antenna_lowers_the_field_and_counts_in_the_margin():
    envelope = [{"off_axis_deg": 0, "below_max_db": 0}, {"off_axis_deg": 180, "below_max_db": 36}]
    request = disc("p452", erp_kw=10, max_loss_db=120)
    request["propagation"]["tx_height_m"] = 10
    reply = run(AREA, request | {"antenna": {"azimuth_deg": 90, "max_gain_dbi": 10, "envelope": envelope}})
    loss = np.array(reply["basic_transmission_loss_db"])
    assert loss.tolist() == run(AREA, request)["basic_transmission_loss_db"]
    below = np.abs((np.array(reply["sample_azimuth_deg"]) + 90) % 360 - 180) / 5
    assert reply["antenna_discrimination_db"] == pytest.approx(below, abs=0.01)
    assert reply["margin_db"] == pytest.approx(120 - loss - below, abs=0.01)
    assert reply["field_strength_dbuv_m"] == pytest.approx(209.36 + 20 * math.log10(0.6) - loss - below, abs=0.01)


def test_gaps_in_the_terrain_are_treated_as_on_a_single_path(configure):
    missing = refusal(AREA, disc(profile={"source": "terrain"}, latitude_deg=45, longitude_deg=-71))
    assert all(tile in missing.message for tile in ("N44W072", "N44W071", "N45W072", "N45W071"))
    install_hills(void=True)
    assert refusal(AREA, disc(profile={"source": "terrain"})).code == "terrain_void"
    filled = assert_cells_are_single_paths(disc(profile={"source": "terrain", "voids": "fill"}), count=5)
    assert "terrain_voids_filled" in codes(filled)


@pytest.mark.parametrize(
    ("request_", "place"),
    [
        (disc(radius_km=0.2, cell_size_m=50), ("radius_km",)),
        (disc(erp_kw=1), ("erp_kw",)),
        (disc("p452", min_field_strength_dbuv_m=40), ("erp_kw",)),
        (disc(profile=LEVEL | {"length_km": 5}), ("propagation", "profile", "length_km")),
        (disc(profile={"distance_km": [0, 1, 2], "height_m": [0, 0, 0]}), ("propagation", "profile")),
    ],
)
def test_what_has_no_answer_is_refused(request_, place):
    assert tuple(refusal(AREA, request_).location) == place


def test_too_many_cells_are_refused():
    assert b"RADIOREL_MAX_AREA_CELLS" in answer(AREA, json.dumps(disc(radius_km=900, cell_size_m=10)).encode()).body


def test_a_stream_and_a_table_hold_the_whole_reply():
    request = disc(profile=LEVEL | {"step_km": 0.01})
    whole = run(AREA, request)
    *parts, last = map(json.loads, as_file(request, "ndjson").splitlines())
    assert len(parts) > 1
    assert parts[-1]["part"]["done"] == parts[-1]["part"]["total"] == whole["cell_count"]
    assert reassemble(without_provenance(last["result"]), [line["part"] for line in parts]) == whole
    table = list(csv.DictReader(io.StringIO(as_file(request, "csv").decode())))
    assert len(table[0]) == 6
    for name in table[0]:
        assert [float(row[name]) for row in table] == whole[name]


@pytest.mark.parametrize("place", [(52.2, 5.4), (-16.8, 179.9), (79, -179.9)])
def test_the_files_for_a_gis_put_each_value_in_its_place(place, cli, tmp_path):
    request = example(AREA, latitude_deg=place[0], longitude_deg=place[1])
    whole = run(AREA, request)
    margin, lat, lon = (np.array(whole[name]) for name in ("margin_db", "latitude_deg", "longitude_deg"))
    unwrapped = (lon - place[1] + 180) % 360 - 180 + place[1]
    (tmp_path / "area.json").write_text(json.dumps(request))
    for name in ("area.tif", "area.kmz"):
        assert cli("call", AREA, tmp_path / "area.json", "--output", tmp_path / name).status == 0

    with rasterio.open(tmp_path / "area.tif") as image:
        assert (image.crs.to_epsg(), image.descriptions, image.units) == (4326, ("margin_db",), ("dB",))
        band = image.read(1, masked=True)
        rows, columns = rasterio.transform.rowcol(image.transform, unwrapped, lat)
        np.testing.assert_allclose(image.xy(rows, columns), [unwrapped, lat], atol=1e-6, rtol=0)
        np.testing.assert_allclose(band.data[rows, columns], margin, atol=1e-4)
        assert band.count() == whole["cell_count"]
        assert band.mask[image.index(place[1], place[0])]

    with zipfile.ZipFile(tmp_path / "area.kmz") as archive:
        document = ElementTree.fromstring(archive.read(archive.namelist()[0]))
        overlay, legend = (
            imread(io.BytesIO(archive.read(document.findtext(f".//{kind}/Icon/href", namespaces=KML))))
            for kind in ("GroundOverlay", "ScreenOverlay")
        )
    north, south, east, west = (
        float(document.findtext(f".//LatLonBox/{edge}", namespaces=KML)) for edge in ("north", "south", "east", "west")
    )
    down = ((north - lat) / (north - south) * overlay.shape[0]).astype(int)
    red, _, blue, alpha = overlay[down, ((unwrapped - west) / (east - west) * overlay.shape[1]).astype(int)].T
    assert ((blue > red) == (margin > 0))[np.abs(margin) > 1].all()
    assert alpha.all()
    assert overlay[..., 3].mean() == pytest.approx(band.count() / band.size)
    assert legend.std() > 0

    features = json.loads(as_file(request, "geojson"))["features"]
    cells = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert [feature["properties"]["margin_db"] for feature in features] == whole["margin_db"]
    assert shapely.intersects_xy(cells, lon, lat).all()
    assert shapely.box(-180, -90, 180, 90).covers(cells).all()
    assert shapely.union_all(cells).area == pytest.approx(sum(cell.area for cell in cells))
