"""The limits hold for every calculation that states its work, alone and in a batch."""

import json
import tracemalloc
import zipfile
from dataclasses import replace
from typing import get_args

import pytest

from app.calculations.core.models import Input
from app.calculations.core.validation import validate
from app.calculations.core.work import Resource
from app.calculations.registry import calculations
from tests.fuzz.files import FILES, SEASON, Upload, log_of_changes, profile_as_gpx, season_zip, zipped
from tests.fuzz.requests import (
    ONLY_IN_BATCHES,
    REQUESTS,
    Posted,
    batch_of,
    circuit_sections,
    deployment_corners,
    dish_angles,
    imt_directions,
    links_into_a_hop,
    simulated_stations,
    studied_interferers,
)
from tests.hf.broadcasting.files import row, schedule
from tests.support import ROOT, answer, example

LEAST_LIMIT = 3
"""The least that every setting of a limit takes."""
BOUNDED_BY_THE_BODY = (dish_angles, imt_directions, links_into_a_hop)
"""Each element of these takes about as long to compute as to read, so the limit on the body is enough."""


@pytest.mark.parametrize("name", [name for name, one in calculations().items() if one.examples])
def test_work_beyond_a_limit_is_refused_by_the_limits_name(with_data, configure, name):
    request = example(name)
    for resource, amount in validate(calculations()[name].request, request).work().items():
        if amount <= LEAST_LIMIT:
            continue
        setting = f"max_{resource}"
        configure(**{setting: amount - 1})
        alone = answer(name, json.dumps(request).encode())
        configure(**{setting: 2 * amount - 1})
        together = batch_of(name, 2).send()
        configure(**{setting: ""})
        for reply in (alone, together):
            assert (reply.status, setting.upper().encode() in reply.body) == (413, True), reply.body[:300]


@pytest.mark.parametrize("make", [make for make in REQUESTS if make not in BOUNDED_BY_THE_BODY])
def test_a_larger_request_states_more_work(make):
    """Otherwise no limit would stop a batch of the large ones, and one of them would hold up the event loop."""
    small, large = (make(size) for size in (REQUESTS[make] // 10 + 3, REQUESTS[make]))
    model = calculations()[small.route].request
    assert sum(validate(model, small.request).work().values()) < sum(validate(model, large.request).work().values())


def has_a_size(model):
    """Whether a request states its work, or has a list that may be longer than 100."""
    schema = model.model_json_schema()
    groups = [schema, *schema.get("$defs", {}).values()]
    fields = [field for group in groups for name, field in group.get("properties", {}).items() if name != "accept"]
    forms = [form for field in fields for form in field.get("anyOf", [field])]
    is_long = (form.get("type") == "array" and form.get("maxItems", 101) > 100 for form in forms)
    return model.work is not Input.work or any(is_long)


def test_every_calculation_with_a_size_has_a_workload_or_a_reason():
    measured = {make(4).route for make, size in (REQUESTS | FILES).items() if size}
    sized = {name for name, one in calculations().items() if one.examples and has_a_size(one.request)}
    excused = {name for names in ONLY_IN_BATCHES.values() for name in names}
    assert sized - measured == excused, "Add a workload to tests/fuzz/requests.py."


@pytest.mark.parametrize(
    ("make", "resource", "least"),
    [
        (deployment_corners, "path_points", 100),
        (simulated_stations, "path_points", 500),
        (studied_interferers, "path_points", 2 * 1000),  # two criteria
        (circuit_sections, "hf_predictions", 3 * 100),  # three frequencies
    ],
)
def test_what_is_solved_by_itself_counts_for_more_than_its_points(make, resource, least):
    """As the settings' descriptions say."""
    sample = make(20)
    assert validate(calculations()[sample.route].request, sample.request).work()[resource] >= 20 * least


@pytest.mark.parametrize("resource", get_args(Resource))
def test_each_limit_is_documented(resource):
    assert f"| `RADIOREL_MAX_{resource.upper()}` |" in (ROOT / "docs/reference/settings.md").read_text(encoding="utf-8")


def naming_one_file(route, count):
    log = log_of_changes(400)
    entries = [
        {"id": str(index), "calculation": log.route, "input": log.request | {"events": {"file": log.name}}}
        for index in range(count)
    ]
    request = {"items": entries}
    if route == "plans/check":
        require = {"availability_percent": {"min": 50}}
        request = {"version": 1, "checks": [entry | {"require": require} for entry in entries]}
    return Upload(log.name, log.data, route, request, "attachments").send()


def test_a_file_counts_each_time_that_it_is_named(configure):
    """The log is 11 kB, and more as JSON. Twelve of it are beyond 16 times 10 kB, but not by their bytes alone."""
    configure(max_body_bytes=10_000)
    assert naming_one_file("batch", 2).status == 200
    refused = naming_one_file("batch", 12)
    assert (refused.status, b"once for each reference" in refused.body) == (413, True)
    checks = json.loads(naming_one_file("plans/check", 12).body)["checks"]
    assert checks[0]["status"] == "passed"
    assert "MAX_BODY_BYTES" in checks[-1]["errors"][0]["message"]


@pytest.mark.parametrize("unlike", [{"first": "010526"}, {"start": "9999"}], ids=["off the air", "faulty"])
def test_rows_that_a_season_only_searches_for_gaps_count_as_pairs(configure, unlike):
    """Three wanted rows, each held against 50 others on its channel, are 150 pairs more than without them."""
    configure(max_schedule_pairs=100)
    wanted = [row(number, start=f"{hour}00", stop=f"{hour}30") for number, hour in enumerate((10, 12, 14), 2)]
    others = [row(number, **unlike) for number in range(10, 60)]
    request = SEASON | {"numbers": [2, 3, 4]}
    assert Posted("hf/schedule", request | {"schedule": schedule(*wanted)}).send().status == 200
    refused = Posted("hf/schedule", request | {"schedule": schedule(*wanted, *others)}).send()
    assert (refused.status, b"MAX_SCHEDULE_PAIRS" in refused.body) == (413, True)


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2], ids=["deflate", "bzip2"])
def test_a_seasons_zip_that_understates_a_size_is_not_unpacked_whole(method):
    unpacked_bytes = 20_000_000
    honest = zipped({"A26all00.txt": b" " * unpacked_bytes}, method)
    sample = replace(
        season_zip(4), data=honest.replace(unpacked_bytes.to_bytes(4, "little"), (100).to_bytes(4, "little"))
    )
    assert sample.send().status == 400
    tracemalloc.start()
    try:
        sample.send()
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < unpacked_bytes / 2


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_seasons_lines_count_as_items_however_they_end(configure, end):
    configure(max_items=10)
    for count, status in ((9, 200), (10, 413)):
        text = row() + end + f"junk{end}" * count
        assert Posted("hf/schedule", SEASON | {"schedule": text}).send().status == status


def test_the_test_points_of_rows_that_are_not_assessed_count_too(configure):
    """Zone 37 has three points, so ten different sets of zones with it hold 30."""
    configure(max_hf_predictions=20)
    others = [row(zone, first="010526", zones=f"37,{zone}") for zone in range(10, 20)]
    assert Posted("hf/schedule", SEASON | {"schedule": schedule(row(), others[0])}).send().status == 200
    assert Posted("hf/schedule", SEASON | {"schedule": schedule(row(), *others)}).send().status == 413


def test_nested_tracks_are_refused_and_not_read_once_for_each_level():
    track = profile_as_gpx(4)
    nested = track.data.replace(b"<trk>", b"<trk><trk>").replace(b"</trk>", b"</trk></trk>")
    assert b"nested inside another" in replace(track, data=nested).send().body
