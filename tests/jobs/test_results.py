"""A job's result is what its route would have given, in each format, and outlives an upgrade."""

import json
import re

import pytest

from app.api.jobs import results
from app.api.operations import operations
from app.api.replies.negotiation import forms_of
from app.calculations.core.streaming import reassemble
from app.execution import checkpoints
from app.settings import settings
from tests.api.test_contract import reader_of
from tests.jobs.hosting import ended, jobs_client, problem, submit
from tests.support import plan_of_misses

QUICK = ("propagation/free-space", "batch")


def whole_of(stream):
    *parts, last = map(json.loads, stream.splitlines())
    return reassemble(last["result"], [line["part"] for line in parts])


def undated(reply):
    """A page says in which minute it was written."""
    is_page = reply.headers["content-type"].startswith("text/html")
    return re.sub(rb"\d{4}-\d\d-\d\d \d\d:\d\d UTC", b"", reply.content) if is_page else reply.content


def upgrade(monkeypatch):
    monkeypatch.setattr(checkpoints, "code_digest", lambda: "another build")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[] if name in QUICK else pytest.mark.long) for name in operations()]
)
def test_the_first_example_in_every_format(with_data, client, monkeypatch, name):
    operation = operations()[name]
    body = next(iter(operation.examples.values()), {})
    # A PNG is the SVG's figure, and drawing is most of this test's time.
    forms = [form for form in forms_of(operation) if form != "png" or name == "hf/circuit"]
    with jobs_client() as jobs:
        place = submit(jobs, name, body)
        status = ended(jobs, place)
        assert (status["status"], status["formats"]) == ("successful", forms_of(operation))
        assert status["passed"] == jobs.get(f"{place}/result").json().get("passed")

        routes = {
            form: client.request(operation.verb, f"/v1/{name}?format={form}", json=body or None) for form in forms
        }
        for form, direct in routes.items():
            result = jobs.get(f"{place}/result?format={form}")
            for header in ("content-type", "radiorel-warnings"):
                assert result.headers.get(header) == direct.headers.get(header), form
            assert result.headers["cache-control"] == "no-store"
            if form == "ndjson":
                assert whole_of(result.content) == whole_of(direct.content)
            else:
                assert undated(result) == undated(direct), form

        upgrade(monkeypatch)
        for form, direct in routes.items():
            result = jobs.get(f"{place}/result?format={form}")
            if form in ("svg", "png", "html", "kmz", "geotiff", "ndjson"):
                assert result.status_code == 200, form
                assert len(reader_of(result.headers["content-type"].partition(";")[0])(result.content)) > 0
            else:
                assert result.content == direct.content, form


@pytest.mark.long
@pytest.mark.parametrize("query", [{}, {"plots": 0}, {"plots": 1}])
def test_a_plans_plots_are_where_the_route_has_them(client, query):
    plan = plan_of_misses([1])
    with jobs_client() as jobs:
        place = submit(jobs, "plans/check", plan, params=query)
        ended(jobs, place)
        for form in ("json", "html"):
            direct = client.post("/v1/plans/check", json=plan, params=query | {"format": form})
            assert undated(jobs.get(f"{place}/result?format={form}")) == undated(direct)
    assert ("data:image/svg" in direct.text) == (query != {"plots": 0})


def test_a_page_names_the_version_that_computed_it(monkeypatch):
    monkeypatch.setattr(results, "__version__", "0.0.1")
    with jobs_client() as jobs:
        place = submit(jobs, "plans/check", plan_of_misses([1]), params={"plots": 0})
        minute = ended(jobs, place)["finished"][:16].replace("T", " ")
        assert f"by radiorel 0.0.1, {minute} UTC" in jobs.get(f"{place}/result?format=html").text


def test_a_damaged_cache_is_passed_over_and_a_lost_result_is_an_error():
    with jobs_client() as jobs:
        place = submit(jobs, "propagation/free-space", {"distance_km": 1, "frequency_mhz": 1000})
        ended(jobs, place)
        table = jobs.get(f"{place}/result?format=csv").text
        (cache,) = settings().state_dir.rglob("*.pickle")
        cache.write_bytes(cache.read_bytes()[:100])
        assert jobs.get(f"{place}/result?format=csv").text == table
        cache.with_name("result.json").unlink()
        assert problem(jobs.get(f"{place}/result")) == (404, "job_lost")
