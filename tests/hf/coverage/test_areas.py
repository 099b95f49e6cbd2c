"""Areas and test points from the files of map tools."""

import io
import json
import math
import zipfile
from pathlib import Path

import numpy as np
import pytest
from matplotlib.path import Path as Outline
from pytest import approx

from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import validate
from app.calculations.hf.coverage.area import Area
from app.domain.errors import RefusalError
from app.formats.document import Document
from app.formats.files import among
from app.formats.kml import read_kml
from app.formats.tables.options import TableOptions
from app.uploads.references import Files
from tests.support import codes, example

NAME = "hf/coverage"
MARKER = {"type": "Point", "coordinates": [5, 45]}


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def polygon(*rings):
    return {"type": "Polygon", "coordinates": list(rings)}


def collection(*geometries):
    features = [{"type": "Feature", "properties": None, "geometry": one} for one in geometries]
    return {"type": "FeatureCollection", "features": features}


def sampled(geometry, step):
    """The places as a set of longitudes and latitudes, and the codes of the warnings."""
    area = validate(Area, {"polygon": geometry, "polygon_step_deg": step})
    points = area.sampling()
    assert len(points.lat) <= area.most_points()
    return set(zip(points.lon.tolist(), points.lat.tolist(), strict=True)), [one.code for one in area.area_warnings()]


def lattice(lons, lats):
    return {(lon, lat) for lon in lons for lat in lats}


def mercator(lon, lat):
    return [6378137 * math.radians(lon), 6378137 * math.log(math.tan(math.radians(45 + lat / 2)))]


def crs(name):
    return {"crs": {"type": "name", "properties": {"name": name}}}


SQUARE = box(0, 40, 10, 50)
IN_SQUARE = lattice(range(1, 10, 2), range(41, 50, 2))
NESTED = {"type": "GeometryCollection", "geometries": [{"type": "GeometryCollection", "geometries": [polygon(SQUARE)]}]}


@pytest.mark.parametrize(
    ("geometry", "warned"),
    [
        (polygon(SQUARE[::-1]), []),
        (polygon([[*position, 120.5, 1.7e12] for position in SQUARE]), []),
        (polygon([*SQUARE[:4], [1e-5, 40.00002]]), []),
        (polygon(SQUARE[:4]), ["polygon_reading"]),
        (polygon([position for position in SQUARE for _ in range(2)]), []),
        (NESTED, []),
        (collection(polygon(SQUARE), polygon(box(2, 42, 6, 46))), []),
        (collection(polygon(SQUARE), MARKER), ["geometry_without_area"]),
        (collection(None, polygon(), polygon([]), polygon([[1, 1], [1, 1]]), NESTED), ["geometry_without_area"]),
        ({"type": "LineString", "coordinates": SQUARE}, ["polygon_reading"]),
        (polygon(SQUARE) | crs("urn:ogc:def:crs:OGC:1.3:CRS84"), []),
        (polygon(SQUARE) | crs("EPSG:4230"), ["polygon_reading"]),
        (collection(polygon([mercator(*position) for position in SQUARE])) | crs("urn:ogc:def:crs:EPSG::3857"), []),
        (collection(polygon(SQUARE), polygon(box(30.1, 10.1, 30.3, 10.3))), ["polygon_part_not_assessed"]),
        (collection(polygon(SQUARE), polygon(box(10.1, 44.1, 10.3, 44.3))), []),
    ],
)
def test_one_square_as_tools_write_it(geometry, warned):
    assert sampled(geometry, 2) == (IN_SQUARE, warned)


@pytest.mark.parametrize(
    ("geometry", "words"),
    [
        (polygon(box(4e5, 5e6, 5e5, 6e6)) | crs("urn:ogc:def:crs:EPSG::32632"), "32632"),
        (polygon(box(40, 100, 50, 110)), "longitude first"),
        (collection(MARKER, None), "no polygon"),
        ({"type": "LineString", "coordinates": SQUARE[:4]}, "no polygon"),
    ],
)
def test_what_is_no_area_is_refused_with_the_cause(geometry, words):
    with pytest.raises(RefusalError, match=words) as caught:
        sampled(geometry, 2)
    assert caught.value.faults[0].location == ("polygon",)


ALL_ROUND = range(-175, 180, 10)
ARCTIC = [[-180, 70], [-180, 90], [179.9999, 90], [179.9999, 70], [90, 70], [0, 70], [-90, 70], [-180, 70]]
STITCHED = [[170, 0], [180, 0], [-180, 0], [-170, 0], [-170, 20], [-180, 20], [180, 20], [170, 20], [170, 0]]
WIDE = [[-170, 10], [0, 10], [170, 10], [170, 30], [-170, 30], [-170, 10]]


# An outline traced in fine steps: level along its south, and in a staircase, as from a raster, along its north.
FINE = [[170, 0], [179.995, 0], [180, 0], [-180, 0], [-179.995, 0], [-170, 0], [-170, 20]]
FINE += [[-180, 20], [-180, 20.008], [180, 20.008], [179.992, 20.008], [170, 20], [170, 0]]
FINE_CAP = [[-179.997, 70], [-179.99, 70], [-90, 72], [0, 74], [90, 72], [179.99, 70], [179.997, 70], [-179.997, 70]]
FINE_BAND = [[180, -10], [180, 9.995], [180, 10], [-180, 10], [-180, 9.995], [-180, -10], [180, -10]]


def parallel(lat, first=-180):
    return [[lon, lat] for lon in range(first, 181, 10)]


@pytest.mark.parametrize(
    ("rings", "expected", "warned"),
    [
        ([ARCTIC], lattice(ALL_ROUND, (75, 85)), []),
        ([[*parallel(-70, -170), [-170, -70]]], lattice(ALL_ROUND, (-75, -85)), ["polygon_round_pole"]),
        ([[*parallel(70), [-180, 70]][::-1]], lattice(ALL_ROUND, (75, 85)), ["polygon_round_pole"]),
        (
            [[*parallel(60), [-180, 60]], [*parallel(80), [-180, 80]]],
            lattice(ALL_ROUND, (65, 75)),
            ["polygon_round_pole"],
        ),
        ([box(-180, -10, 180, 10)], lattice(ALL_ROUND, (-5, 5)), []),
        ([box(-180, -10, 179.9999, 10)], lattice(ALL_ROUND, (-5, 5)), []),
        ([box(170, 70, -170, 90)], lattice((175, -175), (75, 85)), ["polygon_over_date_line"]),
        ([STITCHED], lattice((175, -175), (5, 15)), ["polygon_over_date_line"]),
        ([FINE], lattice((175, -175), (5, 15)), ["polygon_over_date_line"]),
        ([FINE_CAP], lattice(ALL_ROUND, (75, 85)), ["polygon_round_pole"]),
        ([FINE_BAND], lattice(ALL_ROUND, (-5, 5)), []),
        ([box(-180, 4.98, 180, 5.02)], lattice(ALL_ROUND, (5,)), []),
        ([WIDE], lattice(range(-165, 170, 10), (15, 25)), []),
        ([box(160, 0, 200, 10), box(-179, 1, -171, 9)], lattice((165, 175, -165), (5,)), []),
    ],
)
def test_the_poles_and_the_date_line(rings, expected, warned):
    assert sampled(polygon(*rings), 10) == (expected, warned)


def test_a_ring_that_crosses_itself_keeps_both_lobes():
    bow = [[0, 0], [40, 30], [40, 0], [0, 30], [0, 0]]
    expected = lattice((5, 35), (5, 15, 25)) | lattice((15, 25), (15,))
    assert sampled(polygon(bow), 10) == (expected, ["polygon_crosses_itself"])


@pytest.mark.parametrize("seed", range(12))
def test_random_rings_agree_with_matplotlib_wherever_they_lie_and_however_they_run(seed):
    random = np.random.default_rng(seed)
    angles, radii = np.sort(random.uniform(0, 2 * np.pi, 30)), random.uniform(4, 20, 30)
    ring = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    centres = np.array(sorted(lattice(range(-21, 22, 2), range(-21, 22, 2))))
    inside = centres[Outline(ring).contains_points(centres)]
    east = int(random.choice([0, 170, 180, -176]))
    moved = np.column_stack([(ring[:, 0] + east + 180) % 360 - 180, ring[:, 1]])
    written = np.roll(moved, random.integers(30), axis=0)[:: random.choice([1, -1])]
    assert sampled(polygon(written.tolist()), 2)[0] == {((x + east + 180) % 360 - 180, y) for x, y in inside.tolist()}


def test_our_own_coverage_map_is_an_area_again(client):
    request = example(NAME, grid=None, polygon=polygon(box(170, 40, -170, 50)), polygon_step_deg=2)
    cells = client.post(f"/v1/{NAME}?format=geojson", json=request).json()
    assert sampled(cells, 2) == (lattice([*range(171, 180, 2), *range(-179, -170, 2)], range(41, 50, 2)), [])


@pytest.mark.parametrize("place", [(48, 11), (-17, 179.5), (89, 20)])
def test_our_own_contour_is_an_area(client, place):
    station = {"latitude_deg": place[0], "longitude_deg": place[1], "required_loss_db": 153}
    drawn = client.post("/v1/coordination/contour?format=geojson", json=example("coordination/contour", **station))
    geometry = drawn.json()["features"][0]["geometry"]
    parts = geometry["coordinates"] if geometry["type"] == "MultiPolygon" else [geometry["coordinates"]]
    centres = np.stack(np.meshgrid(np.arange(-179.75, 180, 0.5), np.arange(-89.75, 90, 0.5)), axis=-1).reshape(-1, 2)
    inside = centres[np.any([Outline(rings[0]).contains_points(centres) for rings in parts], axis=0)]
    assert sampled(drawn.json(), 0.5) == (set(map(tuple, inside.tolist())), ["geometry_without_area"])


def kml(*placemarks):
    body = "".join(f"<Placemark>{one}</Placemark>\n" for one in placemarks)
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://earth.google.com/kml/2.1">'
    return f"{head}<Document><Folder>{body}</Folder></Document></kml>"


def kml_ring(ring):
    tuples = " ".join(f"{x}, {y},0" for x, y in ring)
    return f"<LinearRing><coordinates>\n{tuples}\n</coordinates></LinearRing>"


def kmz(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


WITH_HOLE = kml(
    f"<MultiGeometry><Polygon><outerBoundaryIs>{kml_ring(SQUARE)}</outerBoundaryIs>"
    f"<innerBoundaryIs>{kml_ring(box(4, 44, 6, 46))}</innerBoundaryIs></Polygon></MultiGeometry>"
)
LINK = "<kml><NetworkLink><Link><href>layers/a.kml</href></Link></NetworkLink></kml>"
SITES = kml(
    "<name>Zürich &amp; co</name><Point><coordinates>8.5,47.4,0</coordinates></Point>",
    '<name>007</name><ExtendedData><Data name="Weight"><value>3</value></Data></ExtendedData>'
    "<Point><coordinates>12.5,41.9</coordinates></Point>",
    "<LineString><coordinates>0,0 1,1</coordinates></LineString>",
)
SITE_FEATURES = {
    "type": "FeatureCollection",
    "features": [
        {
            "type": "Feature",
            "properties": {"NAME": "Zürich & co"},
            "geometry": MARKER | {"coordinates": [8.5, 47.4, 0]},
        },
        {
            "type": "Feature",
            "id": "007",
            "properties": {"weight": 3},
            "geometry": MARKER | {"coordinates": [12.5, 41.9]},
        },
        {"type": "Feature", "properties": {}, "geometry": None},
    ],
}


def every_way_in(client, cli, folder, field, name, data, **fields):
    """The replies for a file that is referred to, given with --table, uploaded, and attached."""
    request = example(NAME, grid=None, **fields)
    referring = request | {field: {"file": f"maps\\{name}"}}
    (folder / "maps").mkdir()
    (folder / "maps" / name).write_bytes(data)
    (folder / "referring.json").write_text(json.dumps(referring))
    (folder / "bare.json").write_text(json.dumps(request))
    yield json.loads(cli("call", NAME, folder / "referring.json").out)
    yield json.loads(cli("call", NAME, folder / "bare.json", "--table", folder / "maps" / name).out)
    yield client.post(f"/v1/{NAME}", data={"request": json.dumps(request)}, files={"file": ("blob", data)}).json()
    attached = {"attachments": (name, data)}
    yield client.post(f"/v1/{NAME}", data={"request": json.dumps(referring)}, files=attached).json()


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.kml", WITH_HOLE.encode("utf-16")),
        ("a.kmz", kmz({"doc.kml": LINK, "layers/a.kml": WITH_HOLE, "files/pin.png": "no"})),
        ("a.geojson", json.dumps(polygon(SQUARE, box(4, 44, 6, 46))).encode("utf-8-sig")),
    ],
    ids=["kml", "kmz", "geojson"],
)
def test_an_area_from_a_file(client, cli, tmp_path, name, data):
    for reply in every_way_in(client, cli, tmp_path, "polygon", name, data, polygon_step_deg=2):
        assert set(zip(reply["longitude_deg"], reply["latitude_deg"], strict=True)) == IN_SQUARE - {(5, 45)}
        assert "file_note" not in codes(reply)


@pytest.mark.parametrize(
    ("name", "data"),
    [("a.kml", SITES.encode()), ("a.kmz", kmz({"doc.kml": SITES})), ("a.json", json.dumps(SITE_FEATURES).encode())],
    ids=["kml", "kmz", "geojson"],
)
def test_placemarks_as_test_points(client, cli, tmp_path, name, data):
    for reply in every_way_in(client, cli, tmp_path, "points", name, data):
        assert (reply["latitude_deg"], reply["weight"]) == (approx([47.4, 41.9]), [1, 3])
    files = Files(among({name: data}), TableOptions())
    document = Document({"points": {"file": name}})
    points = validate(Area, files.resolve(document.value, shape_of(Area), document, ())).points
    assert [point.name for point in points] == ["Zürich & co", "007"]
    assert "1 of its 3 features" in document.mounts["points",].notes[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (WITH_HOLE.replace("</Folder>", "").encode(), "not well-formed"),
        (WITH_HOLE.replace("10, 40,0", "10,5,40,5,0").encode(), "expected longitude,latitude"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (LINK.encode(), "was not followed"),
        (kmz({"doc.kml": " " * 34_000_000}), "unpacks to more than"),
    ],
    ids=range(5),
)
def test_kml_that_cannot_be_read(data, words):
    with pytest.raises(RefusalError, match=words):
        read_kml(data)


def test_one_upload_does_not_stand_for_two_files():
    open_upload = among({"log.csv": b"x"})
    assert open_upload(Path("north/log.csv")) == open_upload(Path(".\\north\\log.csv")) == b"x"
    with pytest.raises(RefusalError, match="different names"):
        open_upload(Path("south/log.csv"))
