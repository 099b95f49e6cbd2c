"""Swagger UI in a browser. The tests share one page, and each opens the routes that it needs."""

import json
import os
import re
from xml.etree import ElementTree

import pytest
import yaml
from playwright.sync_api import expect

from app.api.bodies.multipart import FORM
from app.api.openapi.document import QUESTIONS
from tests.browser import browser_page
from tests.hf.broadcasting.files import ANTENNAS, POINTS, SEASON, SITES, zipped
from tests.support import ROOT, http, openapi_document, run

LOG = ROOT / "examples/data/outages-2025-03.csv"
PERIOD = "period_start: 2025-03-01T00:00:00Z\nperiod_end: 2025-04-01T00:00:00Z"
LINKS = (
    "id,calculation,frequency_mhz,distance_km,max:basic_transmission_loss_db\nŁódź,propagation/free-space,1000,1,{}\n"
)
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def page(service_url):
    with browser_page() as tab:
        tab.set_default_timeout(60_000)
        crashes = []
        tab.on("pageerror", lambda error: crashes.append(error))
        tab.goto(service_url)
        yield tab
        assert (tab.outside, crashes) == ([], [])


def search(page, phrase):
    page.get_by_placeholder("Search the routes").fill(phrase)
    return page.locator(".opblock-summary-path").evaluate_all("all => all.map(one => one.dataset.path)")


def opened(page, name, body=None, verb="post"):
    """A route's block, freshly opened, with that type of body."""
    search(page, f"/v1/{name}")
    block = page.locator(f".opblock-{verb}", has=page.locator(f"[data-path='/v1/{name}']"))
    if "is-open" in block.get_attribute("class"):
        block.locator(".opblock-summary-control").click()
        expect(block.locator(".opblock-body")).to_have_count(0)
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Execute").wait_for()
    if body:
        block.locator(".body-param-content-type select").select_option(body)
    return block


def part(block, name):
    return block.locator(f"[data-property-name={name}], [data-param-name={name}]").locator("input, textarea, select")


def execute(block):
    """The reply that the browser got, once it is shown."""
    if (clear := block.get_by_role("button", name="Clear")).count():
        clear.click()
    with block.page.expect_response(re.compile("/v1/")) as reply:
        block.get_by_role("button", name="Execute").click()
    block.locator(".live-responses-table").wait_for()
    return reply.value


def shown(block):
    execute(block)
    return json.loads(block.locator(".live-responses-table .highlight-code pre").inner_text())


def downloaded(block):
    with block.page.expect_download() as download:
        block.get_by_role("button", name="Download").click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_it_opens_on_the_questions(page):
    page.locator(".opblock").first.wait_for()
    paths = search(page, "")
    assert paths[: len(QUESTIONS)] == list(QUESTIONS)
    assert set(paths) == {path for path in openapi_document()["paths"] if not re.search("(?<!jobs)/upload", path)}


@pytest.mark.parametrize(
    ("phrase", "found"),
    [
        ("ssb", ["hf/circuit", "hf/coverage", "hf/schedule", "hf/services"]),
        ("Locator", ["hf/circuit", "hf/network-plan"]),
        ("/P681", ["propagation/p681-roadside"]),
        ("ITU-R P.533-14", ["hf/circuit", "hf/coverage", "interference/study"]),
        ("p 530", ["propagation/p530-rain", "degradation/hop"]),
        ("P.842", ["reliability/reception", "hf/circuit"]),
        ("F.758", ["interference/screening", "interference/audit"]),
        ("828", ["availability/interruptions"]),
        ("log outage", ["availability/interruptions"]),
    ],
)
def test_the_search(page, phrase, found):
    paths = search(page, phrase)
    assert {f"/v1/{name}" for name in found} <= set(paths)
    assert "/v1/propagation/free-space" not in paths


def test_an_example_works_as_it_stands(page):
    reply = shown(opened(page, "reliability/reception"))
    assert reply["reception_reliability_percent"] == pytest.approx(100 - 38 * 0.2 * 0.55)


def test_the_first_hf_example_and_its_chart_agree(page):
    block = opened(page, "hf/circuit", "application/json")
    assert {"tx_power_w", "tx_locator", "rx_locator"} <= json.loads(block.locator("textarea").input_value()).keys()
    for _ in range(2):  # A sweep, and then a list of frequencies.
        part(block, "format").select_option("json")
        first = next(value for name, value in shown(block).items() if name.endswith("_percent"))
        part(block, "format").select_option("svg")
        execute(block)
        texts = " ".join(ElementTree.fromstring(downloaded(block)[1]).itertext())
        assert float(re.search(r"gives? ([\d.]+) %", texts)[1]) == pytest.approx(first, abs=1)
        block.locator(".examples-select select").first.select_option(index=1)


def test_upload_forms_start_empty(page):
    """One of each kind. test_generators.py shows that the document gives no form anything to start from."""
    for name in ("availability/telex", "hf/iturhfprop"):
        block = opened(page, name, FORM)
        expect(part(block, "file")).to_be_visible()
        boxes = block.locator(".parameters :is(input, textarea, select)")
        assert set(boxes.evaluate_all("all => all.map(one => one.value)")) == {""}, name
        tags = part(block, "request").evaluate_all("all => all.map(one => one.tagName)")
        assert tags == ([] if name == "hf/iturhfprop" else ["TEXTAREA"]), name


def test_a_season_is_judged_by_its_own_sites(page, tmp_path):
    terms = {"date": "2026-07-15", "sunspot_number": 70, "man_made_noise": "rural"}
    expected = run(
        "hf/schedule", terms | {"schedule": SEASON, "sites": SITES, "antennas": ANTENNAS, "test_points_file": POINTS}
    )
    (tmp_path / "a26.zip").write_bytes(zipped(A26all00=SEASON, site=SITES, antenna=ANTENNAS))
    block = opened(page, "hf/schedule", FORM)
    part(block, "file").set_input_files(tmp_path / "a26.zip")
    for name in ("cirafp.911", "notes.txt"):  # Attachments add up.
        (tmp_path / name).write_text(POINTS)
        part(block, "attachments").set_input_files(tmp_path / name)
    block.get_by_role("button", name="Remove").last.click()
    expect(part(block, "request")).to_have_value("")
    part(block, "request").fill(yaml.safe_dump(terms | {"test_points": {"file": "cirafp.911"}}))
    assert shown(block)["requirements"] == expected["requirements"]
    assert re.findall(r"-F '(\w+=@[^;']+)", block.locator(".curl").inner_text()).count("attachments=@cirafp.911") == 1
    assert "notes.txt" not in block.locator(".curl").inner_text()


def test_a_log_with_its_period_and_an_option(page, tmp_path):
    (tmp_path / "log.csv").write_text("component,cause,start,end\nLES,equipment,03/04/2025 10:00Z,03/04/2025 10:05Z\n")
    block = opened(page, "availability/interruptions", FORM)
    part(block, "file").set_input_files(tmp_path / "log.csv")
    part(block, "request").fill(PERIOD)
    assert "date_order" in shown(block)["detail"]
    part(block, "date_order").select_option("mdy")
    assert shown(block)["interruption_s"] == 300


def test_a_file_that_is_missing_corrected_or_left_from_before(page, tmp_path):
    path = tmp_path / "links.csv"
    block = opened(page, "plans/check", FORM)
    part(block, "format").select_option("json")
    block.get_by_role("button", name="Execute").click()
    expect(block.get_by_role("alert")).to_be_in_viewport()

    path.write_text(LINKS.format(9), encoding="utf-8")  # The loss is 92.4 dB.
    os.utime(path, (0, path.stat().st_mtime - 60))  # Chromium misses a change within the same second.
    part(block, "file").set_input_files(path)
    assert shown(block)["passed"] is False
    path.write_text(LINKS.format(99), encoding="utf-8")
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text("links.csv has changed")
    part(block, "file").set_input_files(path)
    assert shown(block)["passed"] is True

    part(block, "attachments").set_input_files(LOG)
    block = opened(page, "plans/check")
    block.get_by_role("button", name="Execute").click()
    expect(block.get_by_role("alert")).to_contain_text("Choose a file")
    part(block, "file").set_input_files(path)
    execute(block)
    assert re.findall(r"-F '(\w+)", block.locator(".curl").inner_text()) == ["file"]

    block.get_by_role("button", name="Reset").click()
    expect(part(block, "file")).to_have_value("")
    block.get_by_role("button", name="Execute").click()
    expect(block.get_by_role("alert")).to_contain_text("Choose a file")
    block.locator(".body-param-content-type select").select_option("application/json")
    assert shown(block)["name"] == "Northern network"


@pytest.mark.parametrize(
    ("name", "extensions"),
    [
        ("plans/check", {"html": "html", "junit": "xml", "markdown": "md", "text": "txt", "ndjson": "ndjson"}),
        (
            "propagation/area",
            {"json": "json", "geojson": "geojson", "kmz": "kmz", "geotiff": "tif", "svg": "svg", "png": "png"},
        ),
    ],
)
def test_each_format_is_saved_under_its_extension(page, name, extensions):
    block = opened(page, name, "application/json")
    for form, extension in extensions.items():
        part(block, "format").select_option(form)
        reply = execute(block)
        saved_name, saved = downloaded(block)
        assert (reply.status, saved_name) == (200, f"{name.replace('/', '-')}.{extension}")
        assert saved.lstrip().startswith(
            {"html": b"<!", "xml": b"<", "svg": b"<", "kmz": b"PK", "tif": b"II", "png": b"\x89PNG"}.get(extension, b"")
        )
        if "json" in form:
            assert json.loads(saved.splitlines()[-1])
        if form in ("svg", "png"):
            assert block.locator(".reply img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
        if form == "html":
            block.locator("iframe").scroll_into_view_if_needed()
            block.frame_locator("iframe").get_by_role("link", name="Editions").click()
            expect(block.frame_locator("iframe").locator(":target")).to_contain_text("Editions")


def test_a_table_is_saved_byte_for_byte(page, service_url, tmp_path):
    (tmp_path / "links.csv").write_text(LINKS.format(99), encoding="utf-8")
    block = opened(page, "plans/check", FORM)
    part(block, "file").set_input_files(tmp_path / "links.csv")
    part(block, "format").select_option("csv")
    execute(block)
    sent = http.post(
        f"{service_url}/v1/plans/check?format=csv", files={"file": ("links.csv", LINKS.format(99).encode())}
    )
    assert downloaded(block) == ("plans-check.csv", sent.content)


@pytest.mark.parametrize("route", ["jobs", "jobs/upload"])
def test_a_job_is_submitted_polled_and_downloaded(page, tmp_path, route):
    assert {f"/v1/{route}", "/v1/jobs/{id}", "/v1/jobs/{id}/result"} <= set(search(page, "job"))
    expect(page.locator("[data-tag=jobs]")).to_contain_text("poll")
    block = opened(page, route)
    if route == "jobs":
        block.locator(".examples-select select").first.select_option("plans/check")
    else:
        (tmp_path / "links.csv").write_text(LINKS.format(99), encoding="utf-8")
        part(block, "calculation").fill("plans/check")
        part(block, "file").set_input_files(tmp_path / "links.csv")
        expect(block.locator("textarea")).to_have_value("")
    job = shown(block)["id"]

    status = opened(page, "jobs/{id}", verb="get")
    part(status, "id").fill(job)
    while (state := shown(status)["status"]) in ("accepted", "running"):
        page.wait_for_timeout(200)
    assert state == "successful"

    result = opened(page, "jobs/{id}/result", verb="get")
    part(result, "id").fill(job)
    part(result, "format").fill("html")
    execute(result)
    name, content = downloaded(result)
    assert name == f"jobs-{job}-result.html"
    assert ("Northern network" if route == "jobs" else "Łódź") in content.decode()
