"""Profiles as elevation services and GIS programs give them: JSON, GeoJSON and tables without a header."""

import json

import pytest
from pytest import approx

from tests.propagation.terrain.test_profiles import HEIGHTS, LATITUDES, LOSS, PLAIN, loss, request, table

PLACES = list(zip(LATITUDES, HEIGHTS, strict=True))
LINE = {"type": "LineString", "coordinates": [[8, lat, height] for lat, height in PLACES]}


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def sampled(key, scale=1):
    points = [feature({"type": "Point", "coordinates": [8, lat]}, **{key: height * scale}) for lat, height in PLACES]
    return {"type": "FeatureCollection", "features": points}


def google(places=PLACES):
    return {"results": [{"elevation": h, "location": {"lat": lat, "lng": 8}} for lat, h in places], "status": "OK"}


@pytest.fixture
def call(cli, tmp_path):
    def with_file(content, name="profile.json", **options):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        (tmp_path / "request.json").write_text(json.dumps(request({"file": name} | options)))
        return cli("call", "propagation/p452", tmp_path / "request.json")

    return with_file


@pytest.mark.parametrize("name", ["profile.json", "download"])
@pytest.mark.parametrize(
    ("content", "is_guessed"),
    [
        (PLAIN, False),
        (google(), False),
        (google(PLACES[::-1]), False),
        ({"results": [{"latitude": lat, "longitude": 8, "elevation": h} for lat, h in PLACES]}, False),
        ({"elevations": [{"lon": 8, "lat": lat, "z": h, "acc": 2.5} for lat, h in PLACES]}, False),
        ([{"distance_km": km, "height_ft": h / 0.3048} for km, h in zip(*PLAIN.values(), strict=True)], False),
        ([{"lat": lat, "lon": 8, "ele": h} for lat, h in PLACES], True),
        (LINE, False),
        ({"attribution": "a service", "geometry": LINE}, False),
        ({"type": "FeatureCollection", "features": [feature(LINE), *sampled("id")["features"][:1]]}, False),
        ({"type": "MultiLineString", "coordinates": [LINE["coordinates"][:2], LINE["coordinates"][2:]]}, False),
        (sampled("elev_ft", 1 / 0.3048), False),
        (sampled("RASTERVALU"), True),
    ],
)
def test_json_gives_the_loss_of_its_points(call, content, is_guessed, name):
    done = call(content, name)
    reply = json.loads(done.out)
    assert reply[LOSS] == approx(loss(PLAIN), abs=1e-4)
    assert ("taken as m. " in done.err) == is_guessed


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (google([*PLACES[:2], (LATITUDES[2], None), *PLACES[3:]]), "Point 3"),
        (LINE | {"coordinates": [[8, lat, -9999 if h == 430 else h] for lat, h in PLACES]}, "Point 3"),
        (LINE | {"coordinates": [[8, lat] for lat in LATITUDES]}, "no heights"),
        (LINE | {"coordinates": "none"}, "not written as"),
        ({"type": "Feature", "geometry": None}, "no line"),
    ],
)
def test_json_without_every_height_is_refused(call, content, said):
    done = call(content)
    assert done.status == 2
    assert said in done.err


@pytest.mark.parametrize(
    ("row", "columns"),
    [
        ("{m}\t{lon}\t{lat}\t{h}", ""),
        ("{km}\t{lon}\t{lat}\t{h}", ""),
        ("{m}\t422000\t{m}\t{h}", ""),
        ("{km},{h},inland", ""),
        ("{km},{h},", ""),
        ("{lon} {lat} {h}", "A=longitude; B=latitude; C=height_m"),
        ("7,{h_ft},{mi}", "B=height_ft; C=distance_mi"),
    ],
)
def test_a_table_without_a_header(call, row, columns):
    options = {"columns": columns} if columns else {}
    done = call(table("", row), "profile.txt", **options)
    reply = json.loads(done.out)
    assert reply[LOSS] == approx(loss(PLAIN), abs=1e-4)
    assert ("taken as m. " in done.err) == (not columns)


@pytest.mark.parametrize("row", ["{lon},{lat},{h}", "{km},{h},{lat},{lon}", "{km},{h},10"])
def test_columns_that_could_be_anything_must_be_named(call, row):
    done = call(table("", row), "profile.csv")
    assert done.status == 2
    assert "A=longitude" in done.err


def test_numbers_above_the_header_are_a_title(call):
    done = call(table("46,8,46.04,8\ndistance_km,height_m", "{km},{h}"), "profile.csv")
    assert json.loads(done.out)[LOSS] == approx(loss(PLAIN), abs=1e-4)


@pytest.mark.parametrize(("header", "status"), [("distance_km,height_m,id", 0), ("distance_km,height,id", 1)])
def test_accepting_notes_on_files_does_not_accept_a_guessed_unit(cli, tmp_path, header, status):
    (tmp_path / "profile.csv").write_text(table(header, "{km},{h},7"))
    check = {"id": "a", "calculation": "propagation/p452", "input": request({"file": "profile.csv"})}
    plan = {"version": 1, "fail_on_warnings": True, "accept_warnings": ["file_note", "zones_assumed"]}
    (tmp_path / "plan.json").write_text(json.dumps(plan | {"checks": [check | {"require": {LOSS: {"min": 100}}}]}))
    assert cli("check", tmp_path / "plan.json").status == status


@pytest.mark.parametrize(
    ("header", "row"),
    [("Distance (km),Elevation (m),Z (m)", "{km},{h},900"), ("distance_mi,height_ft,clutter", "{mi},{h_ft},0.000001")],
)
def test_an_ambiguous_column_beside_plain_ones_only_warns(call, header, row):
    done = call(table(header, row), "profile.csv")
    assert json.loads(done.out)[LOSS] == approx(loss(PLAIN), abs=1e-4)
    assert "warning" in done.err
