import csv
import json
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from app.calculations.core.shapes import shape_of
from app.calculations.hf.broadcasting.request import SeasonQuestion
from app.cli.broadcasting.flags import NOISE_CATEGORIES
from tests.hf.broadcasting.files import ANTENNAS, POINTS, RIVAL, SEASON, SITES, row, schedule, zipped
from tests.support import run, without_provenance

TERMS = {"date": "2026-07-15", "sunspot_number": 70, "man_made_noise": "rural"}
FLAGS = ("--date", "2026-07-15", "--sunspot-number", "70", "--noise", "rural")
TABLES = {"sites": SITES, "antennas": ANTENNAS, "test_points_file": POINTS}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a26.zip").write_bytes(zipped(A26all00=SEASON, site=SITES, antenna=ANTENNAS))
    Path("earlier.zip").write_bytes(zipped(A26all00=schedule(row())))
    Path("cirafp.911").write_text(POINTS)


@pytest.fixture
def expected():
    return run("hf/schedule", {"schedule": SEASON} | TABLES | TERMS)


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def words(name):
    return " ".join(ElementTree.parse(name).getroot().itertext())


def test_one_run_writes_every_output(cli, expected):
    reports = [f"--report={form}=out.{form}" for form in ("json", "csv", "hours", "collisions")]
    done = cli("schedule", "a26.zip", *FLAGS, *reports, "--chart", "chart.svg", "--band", "9")
    assert done.status == 0
    assert "3 of 3 requirements assessed" in done.out
    assert without_provenance(json.loads(Path("out.json").read_text())) == expected
    # The first two share a channel and a zone from 19 to 20 h, with like powers, so neither has 17 dB.
    pairs = {(one["wanted_number"], one["interferer_number"], one["hours_utc"]) for one in rows("out.collisions")}
    assert pairs == {("1", "2", "19"), ("2", "1", "19")}
    assert [(one["number"], one["collides_with"]) for one in rows("out.csv")] == [("1", "2"), ("2", "1"), ("3", "")]
    assert (rows("out.csv")[0]["start_utc"], rows("out.csv")[1]["site_name"]) == ("18:00", "Nauen Süd")
    hours = [hour for one in expected["requirements"] for hour in one["hours"]]
    name = "overall_service_reliability_percent"
    assert [float(one[name]) for one in rows("out.hours")] == [hour[name] for hour in hours]
    assert "9500" in words("chart.svg")
    assert "11800" not in words("chart.svg")


def test_a_map_shows_the_worst_hour(cli):
    assert cli("schedule", "a26.zip", *FLAGS, "--numbers", "1", "--map", "map.svg").status == 0
    assert "at 19:30 UTC" in words("map.svg")
    assert "Worst interferer: 2 DWL NAU 9500 kHz 1900-2100 to 37" in words("map.svg")


def test_the_exit_statuses(cli):
    assert cli("schedule", "a26.zip", *FLAGS, "--numbers", "3", "--max-collisions", "0").status == 0
    limit = ("--previous", "earlier.zip", "--max-new-collisions", "0", "--report", "collisions=c.csv")
    assert cli("schedule", "a26.zip", *FLAGS, "--broadcaster", "BBC", *limit).status == 1
    assert [one["change"] for one in rows("c.csv")] == ["new"]
    Path("faulty.zip").write_bytes(zipped(a=schedule(row(zones="99"), RIVAL), site=SITES, antenna=ANTENNAS))
    done = cli("schedule", "faulty.zip", *FLAGS)
    assert done.status == 2
    assert "is '99'" in done.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("a26.zip",), "--noise"),
        (("a26.zip", *FLAGS, "--output", "a26.zip"), "would overwrite the input"),
        (("a26.zip", *FLAGS, "--map", "map.pdf"), ".png or .svg"),
        (("a26.zip", *FLAGS, "--format", "channels"), "--rank-channels"),
        (("earlier.zip", *FLAGS), "--sites"),
        (("cirafp.911", *FLAGS, "--sites", "a26.zip", "--antennas", "a26.zip"), "cirafp.911:1"),
    ],
)
def test_what_the_command_refuses(cli, arguments, cause):
    done = cli("schedule", *arguments)
    assert done.status == 2
    assert cause in done.err


def test_the_command_offers_every_category_of_noise():
    assert list(NOISE_CATEGORIES) == shape_of(SeasonQuestion).child("man_made_noise").words


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_an_unpacked_zip_in_any_encoding(cli, expected, encoding):
    for name, text in {"A26all00.TXT": SEASON, "SITE.TXT": SITES, "antenna.txt": ANTENNAS}.items():
        Path(name).write_bytes(text.encode(encoding))
    assert without_provenance(json.loads(cli("schedule", "A26all00.TXT", *FLAGS, "--format", "json").out)) == expected


def test_an_upload_a_call_and_a_plan(client, cli, expected):
    request = TERMS | {"test_points": {"file": "cirafp.911"}}
    files = {"file": ("a26.zip", Path("a26.zip").read_bytes()), "attachments": ("cirafp.911", POINTS)}
    assert (
        without_provenance(client.post("/v1/hf/schedule", files=files, data={"request": json.dumps(request)}).json())
        == expected
    )

    Path("terms.json").write_text(json.dumps(request))
    assert cli("call", "hf/schedule", "terms.json", "--table", "a26.zip", "--output", "out.txt").status == 0
    assert "2 collisions" in Path("out.txt").read_text()

    request |= {"schedule": {"file": "a26.zip"}, "objectives": {"max_collisions": 1}}
    plan = {"version": 1, "checks": [{"id": "season", "calculation": "hf/schedule", "input": request}]}
    Path("plan.yaml").write_text(json.dumps(plan))
    assert cli("check", "plan.yaml").status == 1


@pytest.mark.parametrize(("sites", "notes"), [(SITES, 0), (SITES.replace("Woofferton", "Elsewhere "), 1)])
def test_a_request_that_overrides_a_table_of_the_zip_is_told_so(client, sites, notes):
    request = json.dumps(TERMS | {"sites": sites, "test_points_file": POINTS})
    files = {"file": ("a26.zip", Path("a26.zip").read_bytes())}
    warnings = client.post("/v1/hf/schedule", files=files, data={"request": request}).json()["warnings"]
    assert ["`sites`" in one["message"] for one in warnings if one["code"] == "file_note"] == [True] * notes


def test_users_text_stays_text(client):
    hostile = "=1+1<script>alert($x$)</script>"
    request = {"schedule": schedule(row(broadcaster="<b>"), row("2", zones="<img src=x>"))} | TABLES | TERMS
    request |= {"sites": SITES.replace("Woofferton", hostile), "include_points": True}
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes).get("src", "data:")[:5]))
    page = client.post("/v1/hf/schedule?format=html", json=request).text
    parser.feed(page)
    assert "&lt;script&gt;alert" in page
    assert [tag for tag, _ in tags if tag in ("script", "b", "img")] == ["img", "img", "script"]
    assert {source for _, source in tags} == {"data:"}
    assert f"'{hostile}" in client.post("/v1/hf/schedule?format=csv", json=request).text


def test_the_page_filters_its_rows(client, page):
    reply = client.post("/v1/hf/schedule?format=html", json={"schedule": SEASON} | TABLES | TERMS)
    Path("season.html").write_bytes(reply.content)
    page.goto(Path("season.html").absolute().as_uri())
    page.fill("#filter", "11800")
    assert page.locator(".filtered tbody tr:visible").count() == 1
    assert page.locator("details.requirement:visible").count() == 1
    page.fill("#filter", "1180 bb")
    page.emulate_media(media="print")
    assert page.locator(".filtered tbody tr:visible").count() == 1
    total = page.locator("#requirement-table tbody tr").count()
    assert page.locator(".shown:visible").first.inner_text() == f"The filter shows 1 of {total} rows."
    assert f"“1180 bb”: 1 of {total} requirements" in page.locator("#filtered:visible").inner_text()
    assert page.outside == []


def test_the_page_lists_each_requirement_and_pair_once_and_fits_on_paper(client, page):
    zones = "37NW,37NE,37SW,38NW,1-9,11,12"
    request = {"schedule": schedule(row(zones=zones, days="23456"), RIVAL, row("3", khz="11800"))} | TABLES | TERMS
    request |= {"date": None, "dates": ["2026-07-15", "2026-07-16"], "broadcaster": "BBC"}
    request |= {"objectives": {"min_mean_reliability_percent": 100}}
    Path("season.html").write_bytes(client.post("/v1/hf/schedule?format=html", json=request).content)
    page.goto(Path("season.html").absolute().as_uri())
    assert page.title() == "HF broadcasting season A26: BBC"
    verdict = page.inner_text("#verdict")
    assert verdict.startswith("FAIL: 0 of 1 objective met, 1 gap not accepted.")  # Zones 1 to 12 have no points.
    assert "2 collisions (1 pair, counted on each date)" in verdict
    requirements, collisions = (table.locator("tbody tr") for table in page.locator(".filtered").all())
    assert requirements.locator("td:first-child").all_inner_texts() == ["1", "3"]
    assert requirements.locator("td.n.failed").count() == 2
    wanted, interferer, manager, dates, hour, minutes = collisions.locator("td").all_inner_texts()[:6]
    assert wanted.startswith("1 BBC WOF 9500 kHz 1800-2000 (days 23456)")
    assert (interferer, manager, dates, minutes) == ("2 DWL NAU 9500 kHz 1900-2100 to 37", "ENC", "2", "60")
    assert (collisions.count(), hour[-3:]) == (1, "19h")

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 718, "height": 1000})  # A4 within margins of 1 cm.
    assert page.evaluate("document.documentElement.scrollWidth") <= 718


def test_the_text_tells_interference_from_propagation(client, expected):
    text = client.post("/v1/hf/schedule?format=text", json={"schedule": SEASON} | TABLES | TERMS).text
    cells = next(line for line in text.splitlines() if line.endswith("1 BBC WOF 9500 kHz 1800-2000 to 37")).split()
    assert "with rural man-made noise" in text
    shared_hour = expected["requirements"][0]["hours"][1]
    means = [shared_hour[f"supported_mean_{kind}_reliability_percent"] for kind in ("overall", "basic")]
    assert cells[:4] == ["2026-07-15", "19h", *(f"{one:.0f}" for one in means)]


@pytest.mark.parametrize("form", ["text", "html"])
def test_the_middle_of_a_band_is_not_passed_off_as_a_notified_frequency(client, form):
    request = {"schedule": schedule(row(khz="9"), RIVAL)} | TABLES | TERMS
    assert client.post(f"/v1/hf/schedule?format={form}", json=request).text.count("(band only)") == 1


@pytest.mark.parametrize("form", ["text", "html"])
def test_a_ranking_names_its_requirement_and_the_channels_that_its_antenna_rules_out(client, form):
    # A screened curtain for 8400 kHz works up to 1.4 times that, 11760 kHz, so not on its present channel.
    request = {"schedule": schedule(row(khz="11800", design="8400")), "rank_channels": {"number": 1}} | TABLES | TERMS
    report = client.post(f"/v1/hf/schedule?format={form}", json=request).text.replace("&#39;", "'")
    assert "Channels for 1 BBC WOF 11800 kHz 1800-2000 to 37, best first" in report
    assert "its present channel; outside the antenna's range" in report
