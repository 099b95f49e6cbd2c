"""Profiles as people's programs write them, and how they are checked against the stations."""

import io
import math
import zipfile

import numpy as np
import pytest
from pytest import approx

from app.calculations.core.validation import validate
from app.calculations.propagation.p452.run import P452Request
from app.datasets.store import install
from app.domain.errors import RefusalError
from app.formats.tables.options import TableOptions
from app.formats.terrain.reader import read_profile
from tests.support import codes, example, refusal, run

P452, P1812, P1546 = (f"propagation/{name}" for name in ("p452", "p1812", "p1546"))
LOSS = "basic_transmission_loss_db"
KM_PER_DEGREE = 6371 * math.pi / 180
STEP_KM = 0.01 * KM_PER_DEGREE
HEIGHTS = [400, 470, 430, 410, 405]
LATITUDES = [46 + 0.01 * index for index in range(5)]
PLAIN = {"distance_km": [STEP_KM * index for index in range(5)], "height_m": HEIGHTS}
STATIONS = {"tx_latitude_deg": 46, "tx_longitude_deg": 8, "rx_latitude_deg": 46.04, "rx_longitude_deg": 8}
BY_AZIMUTH = {"rx_latitude_deg": None, "rx_longitude_deg": None, "azimuth_deg": 0}


def read(content, **options):
    return read_profile(content.encode() if isinstance(content, str) else content, TableOptions(**options))


def fault_in(content):
    with pytest.raises(RefusalError) as caught:
        read(content)
    return caught.value.faults[0]


def request(profile, name=P452, **changes):
    own = {"path": None, "tx_effective_height_m": None} if name == P1546 else {}
    return example(name, **(STATIONS | own | {"profile": profile} | changes))


def loss(profile, name=P452, **changes):
    return run(name, request(profile, name, **changes))[LOSS]


def warned(profile, **changes):
    path = validate(P452Request, request(profile, **changes))
    return [warning.code for warning in path.terrain_warnings(path.profile)]


def table(header, row, order=1):
    """The five points, each through a template with its distance in some units, its height and its place."""
    rows = []
    for index, (height, lat) in enumerate(list(zip(HEIGHTS, LATITUDES, strict=True))[::order]):
        km = STEP_KM * index
        units = {"km": km, "m": km * 1000, "ft": km / 0.0003048, "mi": km / 1.609344}
        rows.append(row.format(**units, h=height, h_ft=height / 0.3048, lat=lat, lon=8))
    return "\n".join([header, *rows])


def kml(order=1, mode="absolute", point="{lon},{lat},{h}"):
    line = f"<LineString><altitudeMode>{mode}</altitudeMode><coordinates>{table('', point, order)}</coordinates>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark>{line}</LineString></Placemark></kml>'


def kmz(order=1):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("doc.kml", kml(order))
    return saved.getvalue()


def gpx(order=1):
    points = table("", '<trkpt lat="{lat}" lon="{lon}"><ele>{h}</ele></trkpt>', order)
    root = '<gpx xmlns="http://www.topografix.com/GPX/1/1">'
    return f'<?xml version="1.0"?>{root}<trk><trkseg>{points}</trkseg></trk></gpx>'


def gx_track(order=1):
    points = table("", "<gx:coord>{lon} {lat} {h}</gx:coord>", order)
    return (
        f'<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><gx:Track>{points}</gx:Track></Placemark></kml>'
    )


def gps_visualizer(order=1):
    return table(
        "type\tlatitude\tlongitude\taltitude (ft)\tdistance (mi)\tname", "T\t{lat}\t{lon}\t{h_ft}\t{mi}\t", order
    )


def by_places(order=1):
    return table("lat,lng,elevation,resolution", "{lat},{lon},{h},9.5", order)


RADIO_MOBILE = (
    "Radio Mobile for Windows\n11.6.6\n** Left site data **\nA\n30\n** Right site data **\nB\n10\n** Link data **\n"
    "7.5\n1.33\n** Path Profile **\nDistance(km)\tElevation(m)\tColor\tHeight(m)\tPathLoss(dB)\nStart"
)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Distance (feet),Ground Elevation (feet)", "{ft},{h_ft}"),
        ("Distance [Miles];Terrain height AMSL [metres]", "{mi};{h}"),
        ("Distance ('),Elevation (ft NAVD88)", "{ft},{h_ft}"),
        ("Distance in Kilometers,GroundElevation_m", "{km},{h}"),
        ("Distance (km),Elevation (m),Elevation (ft)", "{km},{h},{h_ft:.0f}"),
        ("Distance (km),Height (m),Ground elevation (m)", "{km},30,{h}"),
        ("distance_km,height_m,alt_m,elevation,lat,lon", "{km},{h},1,2,north,east"),
        ("Distance,Elevation\n(mi),(ft)", "{mi},{h_ft}"),
        ("Distance,Height\nd (km),h (m)", "{km},{h}"),
        ("Distance,Elevation", "{mi} mi,{h_ft} ft"),
        ("OBJECTID,FIRST_DIST,FIRST_Z,SEC_DIST,SEC_Z,LINE_ID", "1,{m},{h},,,0"),
        ("layer,distance,elevation,x,y", "dem,{m},{h},422500,5094500"),
        ("X,Y,Elevation,Distance (Segment),Distance (Total)", "{lon},{lat},{h},1,{m}"),
        ("POINT_X,POINT_Y,POINT_M,POINT_Z", "890555,5780349,{m},{h}"),
        (RADIO_MOBILE, "{km:011.6f}\t{h}\t14\t000\t90.1"),
        ("", "{m}\t{h}"),
        ("", "{km} {h}"),
    ],
)
def test_other_programs_tables_give_the_same_loss(header, row):
    assert loss(read(table(header, row)).value) == approx(loss(PLAIN), abs=1e-4)


@pytest.mark.parametrize("write", [by_places, gps_visualizer, kml, kmz, gpx, gx_track])
@pytest.mark.parametrize("ends", [{}, BY_AZIMUTH])
def test_a_track_gives_the_same_loss_from_either_end(write, ends):
    there, back = read(write()).value, read(write(-1)).value
    assert [loss(there, **ends), loss(back, **ends)] == approx([loss(PLAIN)] * 2, abs=1e-4)
    assert (warned(there, **ends), warned(back, **ends)) == ([], ["profile_turned"])
    assert loss(PLAIN | {"height_m": HEIGHTS[::-1]}) != approx(loss(PLAIN), abs=0.5)


@pytest.mark.parametrize("seed", range(8))
def test_tracks_anywhere_are_measured_along_the_great_circle(seed):
    rng = np.random.default_rng(seed)
    lat, lon = rng.uniform(-75, 75), [179.95, rng.uniform(-180, 180)][seed % 2]
    start = {"tx_latitude_deg": lat, "tx_longitude_deg": lon}
    flat = {"source": "flat", "length_km": 60, "step_km": 2}
    path = run("propagation/profile", start | {"azimuth_deg": rng.uniform(20, 160), "profile": flat})
    heights = rng.uniform(0, 300, 31).tolist()
    rows = [f"{a},{b},{c}" for a, b, c in zip(path["latitude_deg"], path["longitude_deg"], heights, strict=True)]
    ends = start | {"rx_latitude_deg": path["latitude_deg"][-1], "rx_longitude_deg": path["longitude_deg"][-1]}
    expected = loss({"distance_km": list(range(0, 61, 2)), "height_m": heights}, **ends)
    for order in (1, -1):
        profile = read("\n".join(["latitude,longitude,height (m)", *rows[::order]])).value
        assert loss(profile, **ends) == approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (by_places().replace("46.02,8,", "46.02,8.01,"), "off the great circle"),
        (by_places().replace("46.03,8,", "46.005,8,"), "behind an earlier one"),
        (by_places().replace("46.04,8,", "46.0,8,"), "ends where it starts"),
        ("lat,lon,dist (km),h (m)\n46,8,0,1\n46.02,8.03,3.2,1\n46.04,8,6.4,1", "off the great circle"),
        (kml(point="{lon},{lat},0"), "no heights"),
        (kml(point="{lon},{lat}"), "no heights"),
        (kml(mode="relativeToGround"), "above the ground"),
        (kml()[:-20], "XML"),
        (gpx().replace("<ele>430</ele>", ""), "Point 3 has no height"),
        (gpx().replace("430", "-32768"), "Point 3 has no height"),
        (gpx().replace("</gpx>", gpx()[gpx().index("<trk>") :]), "2 lines"),
        (table("Distance (mi),Elevation", "{mi},{h_ft}"), "Elevation has no unit"),
        (table("X,Y,Elevation,Distance", "{lon},{lat},{h_ft},{ft}"), "Elevation has no unit"),
        (table("Distance (km),Elevation (°)", "{km},2"), "no column for height_m"),
        (table("Distance,Elevation (ft)", "{m},{h_ft}"), "Distance has no unit"),
        (table("Distance (km),Elevation (m),Height (m)", "{km},{h},10"), "either could be the height"),
        (table("Distance (km),Elevation (m)", "{km},{h} ft"), "different unit"),
        (table("x,y,z", "422500,5094500,{h}"), "neither a distance"),
    ],
    ids=range(18),
)
def test_a_file_that_has_no_right_reading_names_the_cause(content, cause):
    assert cause in fault_in(content).message


def test_repeated_points_and_small_detours_are_noted():
    document = read(by_places().replace("46.02,8,430", "46.02,8.001,430,1\n46.02,8.001,430"))
    assert document.value["distance_km"] == approx(PLAIN["distance_km"], abs=1e-4)
    assert ("off the great circle" in str(document.notes), "left out: 1" in str(document.notes)) == (True, True)


def test_a_track_of_another_path_is_refused():
    track = read(gpx()).value
    elsewhere = {"tx_longitude_deg": 8.1, "rx_longitude_deg": 8.1}
    for changes in (elsewhere, {"rx_latitude_deg": 46.02}, BY_AZIMUTH | {"azimuth_deg": 90}):
        assert refusal(P452, request(track, **changes)).code == "profile_contradicts_stations"
    assert warned(track, tx_longitude_deg=8.003) == ["profile_ends_differ"]
    assert warned(read(gps_visualizer()).value, **elsewhere) == ["profile_ends_differ"]


@pytest.mark.parametrize("unit", ["m", "ft"])
@pytest.mark.parametrize("mark", ["-32768", "-32767", "-9999", "-999", "-3.4028235e+38", "NaN", "NoData", ""])
def test_a_point_without_data_is_refused_with_its_cell(unit, mark):
    assert "Cell B3" in fault_in(f"distance_km,height_{unit},zone\n0,5,B\n1,{mark},B\n2,5,B").message


def test_a_point_without_data_in_a_request_is_no_depth():
    fault = refusal(P452, request(PLAIN | {"height_m": [5, 5, -9999, 5, 5]}))
    assert (fault.code, fault.location) == ("terrain_void", ("profile", "height_m", 2))


@pytest.mark.parametrize("name", [P452, P1812, P1546])
def test_every_method_checks_a_profile_against_its_stations(with_stand_in_curves, name):
    assert loss(read(table("", "{m} {h}")).value, name) == approx(loss(PLAIN, name))
    for header, row in [("", "{mi} {h_ft}"), ("", "{ft} {h_ft}"), ("d_km,h_m", "{m},{h}"), ("d_m,h_m", "{km},{h}")]:
        given = request(read(table(header, row)).value, name)
        assert refusal(name, given).code == "profile_contradicts_stations"
        radial = {"propagation": given | {"method": name.partition("/")[2]}}
        assert refusal("propagation/radial", radial).location == ("propagation", "profile")


def test_distances_without_a_unit_and_without_a_receiver():
    in_km, in_m = read(table("", "{km} {h}")).value, read(table("", "{m} {h}")).value
    assert loss(in_km, **BY_AZIMUTH) == approx(loss(PLAIN))
    assert warned(in_km, **BY_AZIMUTH) == ["profile_unit_assumed"]
    assert refusal(P452, request(in_m, **BY_AZIMUTH)).code == "ambiguous"
    stated = read(table("", "{m} {h}"), columns={"distance_km": "distance_m"}).value
    assert loss(stated, **BY_AZIMUTH) == approx(loss(PLAIN))


def test_metres_beyond_the_longest_path_in_km():
    reply = run(P452, request(read("0 400\n20000 450\n44478 400").value, rx_latitude_deg=46.4))
    assert reply["steps"]["distance_km"] == approx(44.478)


@pytest.mark.parametrize("rx_latitude_deg", [46, 46.013, 46.5, 55])
def test_places_that_only_set_the_climate_give_a_warning(rx_latitude_deg):
    reply = run(P452, request(PLAIN, rx_latitude_deg=rx_latitude_deg))
    assert "profile_length_differs" in codes(reply)
    assert reply[LOSS] == approx(loss(PLAIN), abs=0.01)


SHORES = ["coastal_land", "sea", "sea", "sea", "coastal_land"]


@pytest.mark.parametrize(
    ("heights", "zone", "surface", "warnings"),
    [
        ([-3, -20, -800, -20, 5], SHORES, [-3, 0, 0, 0, 5], ["sea_depths_replaced"]),
        ([5, 176, 176, 176, 5], SHORES, [5, 176, 176, 176, 5], []),
        ([5, -20, -800, 1, -4], None, [5, 0, 0, 1, -4], ["sea_depths_replaced", "below_sea_level"]),
        ([5, -20, -80, -20, 5], None, [5, -20, -80, -20, 5], ["below_sea_level"]),
        ([5, -20, -400, -20, 5], ["inland"] * 5, [5, -20, -400, -20, 5], []),
    ],
)
def test_the_surface_of_the_sea_counts_and_low_land_stays(heights, zone, surface, warnings):
    profile = PLAIN | {"height_m": heights, "zone": zone}
    reply = run("propagation/radial", {"propagation": request(profile) | {"method": "p452"}})
    assert (reply["height_m"], warned(profile)) == (surface[2:], warnings)
    assert loss(profile) == loss(profile | {"height_m": surface})


def test_land_deeper_than_any_is_refused():
    profile = PLAIN | {"height_m": [5, 5, -800, 5, 5], "zone": ["inland"] * 5}
    assert refusal(P452, request(profile)).location == ("profile", "height_m", 2)


def test_the_caspian_is_not_raised_to_the_ocean():
    profile = PLAIN | {"height_m": [-25, -28, -28, -300, -25], "zone": SHORES}
    path = request(profile, tx_longitude_deg=50, rx_longitude_deg=50) | {"method": "p452"}
    assert run("propagation/radial", {"propagation": path})["height_m"] == [-28, -30, -25]


@pytest.mark.parametrize(
    ("height", "zone", "surface", "warnings"),
    [
        (-60, "sea", 0, ["sea_depths_replaced"]),
        (-800, None, 0, ["sea_depths_replaced"]),
        (-60, None, -60, ["below_sea_level"]),
        (-60, "coastal_land", -60, ["below_sea_level"]),
        (-60, "inland", -60, []),
    ],
)
def test_depths_in_tiles(height, zone, surface, warnings):
    install("N46E008.hgt", np.full((1201, 1201), height, ">i2").tobytes())
    reply = run("propagation/profile", STATIONS | {"profile": {"source": "srtm", "step_km": 2, "zone": zone}})
    assert (reply["height_m"], codes(reply)) == (approx([surface] * 4), warnings)


@pytest.mark.parametrize("mark", [-32767, -9999])
def test_a_converted_tiles_void_is_no_depth(mark):
    install("N46E008.hgt", np.full((1201, 1201), mark, ">i2").tobytes())
    assert refusal("propagation/profile", STATIONS).code == "terrain_void"


@pytest.mark.parametrize("name", [P452, P1812, P1546])
def test_every_method_passes_on_the_warnings_about_its_profile(with_stand_in_curves, name):
    for given, code in [
        (request(PLAIN | {"height_m": [5, -20, -80, -20, 5]}, name), "below_sea_level"),
        (request(read(gpx(-1)).value, name), "profile_turned"),
        (request(PLAIN, name, rx_latitude_deg=47), "profile_length_differs"),
    ]:
        radial = run("propagation/radial", {"propagation": given | {"method": name.partition("/")[2]}})
        assert (codes(run(name, given)).count(code), codes(radial).count(code)) == (1, 1)
