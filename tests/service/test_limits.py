"""Each limit at its default, against a service whose processes may use 1.5 GiB each."""

import gzip
import io
import json
import resource
import zipfile
from typing import get_args

import httpx
import openpyxl
import pytest

from app.calculations.core.work import Resource
from app.calculations.hf.decks.run import EXAMPLE as DECK
from tests.fuzz import requests
from tests.fuzz.files import SEASON, YEAR, links
from tests.hf.broadcasting.files import row, schedule
from tests.support import example, running_service, wait_for, workers_of

MEMORY = 1536 * 2**20


@pytest.fixture(scope="module")
def capped():
    with (
        running_service(heavy_workers=1) as (url, process),
        httpx.Client(base_url=url, timeout=300) as client,
    ):
        for pid in (process.pid, *workers_of(process.pid)):
            resource.prlimit(pid, resource.RLIMIT_DATA, (MEMORY, MEMORY))
        yield client


def workbook_with(sheet):
    saved, packed = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(saved)
    with (
        zipfile.ZipFile(saved) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(name, sheet if name.endswith("sheet1.xml") else source.read(name))
    return {"files": {"file": ("links.xlsx", packed.getvalue())}}


def sheet_of(rows):
    return (
        b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>%b</sheetData></worksheet>'
        % rows
    )


def area(step):
    return example(
        "hf/coverage", grid={"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 180, "step_deg": step}
    )


def plan(count, name, request):
    check = {"calculation": name, "input": request, "require": {"method.edition": {"equals": "14"}}}
    return {"version": 1, "checks": [check | {"id": str(index)} for index in range(count)]}


def aliases():
    levels = "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))
    return {"content": "a0: &a0 [x]\n" + levels, "headers": {"content-type": "application/yaml"}}


def long_profile():
    return example(
        "propagation/p452", profile={"distance_km": [i / 500 for i in range(20_001)], "height_m": [0] * 20_001}
    )


def table(head, row, count, request=""):
    return {"files": {"file": ("table.csv", head + row * count)}, "data": {"request": request}}


def changed(sample, **fields):
    return {"json": sample.request | fields}


def crowded_audit(count, **fields):
    """Every link is in reach of every other."""
    (link,) = links(1)
    register = [link | {"id": str(index), "tx_longitude_deg": index / 1e5} for index in range(count)]
    return changed(requests.audited_links(1), register=register, **fields)


def wide_assignment():
    arrangement = {"first_mhz": 7442, "spacing_mhz": 0.25, "count": 500, "duplex_spacing_mhz": 154}
    return changed(requests.assigned_links(5000), arrangement=arrangement)


def crowded_season():
    return {"json": SEASON | {"schedule": schedule(*(row(number) for number in range(1, 1501)))}}


def packed_series(text):
    return {"files": {"file": ("modem.csv.gz", gzip.compress(text, 1))}, "data": {"request": json.dumps(YEAR)}}


def long_series():
    request = requests.samples_in_columns(5_000_001).request
    return {"content": json.dumps(request, separators=(",", ":"))}


OVER_TERRAIN = {"method": "p452", "delta_n": 45, "n0": 325}
PERIOD = json.dumps(example("availability/interruptions", events=None))
CASES = {
    "a declared body": ("batch", lambda: {"content": b" " * (2**25 + 1)}, "BODY_BYTES"),
    "a chunked body": ("batch", lambda: {"content": (b" " * 2**20 for _ in range(40))}, "BODY_BYTES"),
    "nesting": ("batch", lambda: {"content": b"[" * 10**6}, "NESTING"),
    "aliases": ("propagation/free-space", aliases, "BODY_BYTES"),
    "a packed workbook": ("plans/check", lambda: workbook_with(sheet_of(b" " * 2**27)), "BODY_BYTES"),
    "a sparse workbook": (
        "plans/check",
        lambda: workbook_with(sheet_of(b'<row r="9999999"><c r="A9999999"><v>1</v></c></row>')),
        "rows",
    ),
    "a wide workbook": (
        "plans/check",
        lambda: workbook_with(sheet_of(b'<row><c r="ALK1"><v>1</v></c></row>' * 10**5)),
        "cells",
    ),
    "a ragged table": ("plans/check", lambda: table(b"calculation" + b"," * 900 + b"x\n", b"a\n", 90_000), "cells"),
    "items": ("batch", lambda: {"json": {"items": [{}] * 100_001}}, "ITEMS"),
    "rows of a link table": ("plans/check", lambda: table(b"calculation\n", b"a\n", 100_001), "ITEMS"),
    "rows of any table": ("plans/check", lambda: table(b"calculation\n", b"a\n", 15_000_000), "rows"),
    "events": (
        "availability/interruptions",
        lambda: {"content": PERIOD[:-1] + ',"events":[' + "{}," * 10**6 + "{}]}"},
        "LOG_EVENTS",
    ),
    "rows of a log": (
        "availability/interruptions",
        lambda: table(b"component,cause,start,end\n", b"a,b,c,d\n", 10**6 + 1, PERIOD),
        "LOG_EVENTS",
    ),
    "a profile": ("propagation/p452", lambda: {"json": long_profile()}, "PROFILE_POINTS"),
    "an area": ("hf/coverage", lambda: {"json": area(0.001)}, "HF_PREDICTIONS"),
    "a deck": (
        "hf/iturhfprop",
        lambda: {"content": DECK + "SE.lat -80\nSE.lng 170\nNW.lat 80\nNW.lng -170\nlatinc .001\nlnginc .001\n"},
        "HF_PREDICTIONS",
    ),
    "the sum of a plan": ("plans/check", lambda: {"json": plan(60, "hf/coverage", area(1))}, "HF_PREDICTIONS"),
    "the sum of curves": (
        "plans/check",
        lambda: {"json": plan(5000, "propagation/p528", example("propagation/p528", step_km=0.01))},
        "PATH_POINTS",
    ),
    "a series": ("availability/measurements", long_series, "SAMPLES"),
    "a packed series": ("availability/measurements", lambda: packed_series(b"up\n" + b" " * 2**27), "BODY_BYTES"),
    "cells": ("propagation/area", lambda: {"json": requests.area_cells(2_100_000).request}, "AREA_CELLS"),
    "a season": ("hf/schedule", crowded_season, "SCHEDULE_PAIRS"),
    "pairs": ("interference/audit", lambda: crowded_audit(7100), "PAIRS"),
    "pairs over terrain": (
        "interference/audit",
        lambda: crowded_audit(2300, propagation=OVER_TERRAIN),
        "TERRAIN_PAIRS",
    ),
    "cases": ("interference/audit", lambda: crowded_audit(800, max_cases=600_000), "LISTED_CASES"),
    "the options of an assignment": ("interference/assignment", wide_assignment, "LINKS"),
    "a ground wave": (
        "propagation/p368",
        lambda: changed(requests.ground_wave_sections(200), step_km=0.04),
        "PATH_POINTS",
    ),
    "transmitters": (
        "interference/simulation",
        lambda: {"json": requests.deployed_transmitters(10**9).request},
        "SIMULATED_PATHS",
    ),
    "corners": (
        "interference/simulation",
        lambda: {"json": requests.deployment_corners(200_001).request},
        "PATH_POINTS",
    ),
    "satellites": (
        "interference/simulation",
        lambda: changed(requests.tracked_satellites(500), samples=10**8),
        "SIMULATED_PATHS",
    ),
    "a hop's sources": (
        "degradation/hop",
        lambda: changed(requests.planes_over_a_hop(100), samples=10**8),
        "SIMULATED_PATHS",
    ),
    "a route's sources": (
        "degradation/route",
        lambda: changed(requests.planes_over_a_route(100), samples=10**7),
        "SIMULATED_PATHS",
    ),
    "a study's criteria": (
        "interference/study",
        lambda: {"json": requests.studied_interferers(10_000).request},
        "PATH_POINTS",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_is_refused_by_its_name(capped, case):
    name, request, limit = CASES[case]
    reply = capped.post(f"/v1/{name}", **request())
    assert (reply.status_code, limit in reply.text) == (413, True), reply.text[:300]


def test_every_limit_on_work_has_a_case():
    assert {resource.upper() for resource in get_args(Resource)} <= {limit for _, _, limit in CASES.values()}


def test_a_job_has_the_limits_of_its_route(capped):
    name, request, limit = CASES["transmitters"]
    job = capped.post(f"/v1/jobs?calculation={name}", **request()).headers["location"]
    wait_for(lambda: capped.get(job).json()["status"] == "failed")
    reply = capped.get(f"{job}/result")
    assert (reply.status_code, limit in reply.text) == (413, True), reply.text[:300]


def test_millions_of_faults_are_not_all_collected(capped):
    request = json.dumps(example("hf/coverage", grid=None))[:-1] + ',"points":[' + "{}," * 3_000_000 + "{}]}"
    assert capped.post("/v1/hf/coverage", content=request).json()["errors"][0]["location"] == "points[0].latitude_deg"
