import csv
import io
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
import shapely

from app.api.operations import operations
from app.api.replies.negotiation import forms_of
from tests.support import ROOT, answer, example, run

HOSTILE = '=HYPERLINK("x")<script>$\\frac{$\r\nSet-Cookie: é'
SEVERAL_EXAMPLES = [
    name for name, one in operations().items() if len(one.examples) > 1 and name != "propagation/profile"
]


def post(client, name, form, **changes):
    return client.post(f"/v1/{name}?format={form}", json=example(name, **changes))


def rows(reply):
    return list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("name", SEVERAL_EXAMPLES)
def test_the_last_example_works_in_every_form(client, with_stand_in_curves, name):
    """The contract's tests try the first."""
    operation = operations()[name]
    for form in set(forms_of(operation)) - {"png"}:
        body = list(operation.examples.values())[-1]
        reply = client.request(operation.verb, f"/v1/{name}?format={form}", json=body)
        assert reply.status_code == 200, (form, reply.text)
        if form == "csv":
            assert rows(reply)
            assert not any(None in row for row in rows(reply))
        if form == "svg":
            assert any("(" in (text.text or "") for text in ElementTree.fromstring(reply.content).iter())


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("*/*", "application/json"),
        ("text/csv", "text/csv"),
        ("image/*;q=0.9, image/svg+xml;q=0, application/json;q=0.1", "image/png"),
        ("application/geo+json", "application/problem+json"),
    ],
)
def test_the_accept_header(client, accept, expected):
    reply = client.post("/v1/hf/circuit", json=example("hf/circuit"), headers={"accept": accept})
    assert reply.headers["content-type"].partition(";")[0] == expected


def test_an_unknown_format_or_parameter_is_refused(client):
    assert post(client, "propagation/free-space", "svg").status_code == 406
    assert post(client, "propagation/free-space", "json&fromat=csv").json()["errors"][0]["code"] == "unknown_parameter"


def test_csv_holds_the_values_of_the_json(client):
    whole, table = run("hf/coverage", example("hf/coverage")), rows(post(client, "hf/coverage", "csv"))
    assert [float(row["snr_db"]) for row in table] == [value for one in whole["predictions"] for value in one["snr_db"]]
    assert [float(row["latitude_deg"]) for row in table] == whole["latitude_deg"] * 3
    first = run("hf/circuit", example("hf/circuit"))["predictions"][0]
    assert (
        float(rows(post(client, "hf/circuit", "csv"))[0]["noise.galactic.median_db"])
        == first["noise"]["galactic"]["median_db"]
    )


def test_users_text_stays_text_in_a_sheet_a_plot_and_a_header(client):
    request = example("interference/study")
    request["interferers"][0] |= {"name": HOSTILE}
    request["interferers"][0]["propagation"]["profile"].pop("zone", None)
    sheet, plot = (client.post(f"/v1/interference/study?format={form}", json=request) for form in ("csv", "svg"))
    assert rows(sheet)[0]["name"] == "'" + HOSTILE
    assert rows(sheet)[0]["interference_dbw"].startswith("-")
    assert "set-cookie" not in sheet.headers
    assert any(HOSTILE in warning["message"] for warning in json.loads(sheet.headers["radiorel-warnings"]))
    assert any("<script>$\\frac{$" in (text.text or "") for text in ElementTree.fromstring(plot.content).iter())


def test_geojson_cells_tile_a_grid_over_the_date_line(client):
    grid = {"south_deg": 80, "north_deg": 90, "west_deg": 170, "east_deg": -170, "step_deg": 10}
    features = post(client, "hf/coverage", "geojson", grid=grid).json()["features"]
    cells = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert all(cell.is_valid and shapely.box(-180, -90, 180, 90).covers(cell) for cell in cells)
    assert shapely.union_all(cells).area == sum(cell.area for cell in cells) == 30 * 15
    expected = run("hf/coverage", example("hf/coverage", grid=grid))["predictions"][0]["snr_db"]
    assert [feature["properties"]["snr_db_12h_7.1mhz"] for feature in features] == expected


def test_plots_drawn_at_once_equal_those_drawn_alone():
    def picture(name):
        return answer(name, json.dumps(example(name)).encode(), "png").body

    names = ["hf/circuit", "hf/coverage"]
    alone = list(map(picture, names))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(picture, 2 * names)) == 2 * alone


def test_the_plotting_library_is_not_loaded_until_a_plot():
    code = "import sys, app.main; sys.exit(any(name in sys.modules for name in ('matplotlib', 'openpyxl')))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
