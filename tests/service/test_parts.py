"""Heavy work is split by the request alone, is shared by the workers, and gives the result of one process."""

import gzip
import json
import os
import pickle
import sys

import psutil
import pytest
import yaml

from app.api import pipeline
from app.api.calls import Call, RawReply
from app.api.replies import spooling
from app.calculations import entries
from app.calculations.hf.coverage import chunks as coverage_chunks
from app.domain import errors
from app.execution.command_workers import CommandWorkers
from tests.support import answer, example, http, plan_of_misses, workers_of

WORLD = {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": 2}
AREA = example("hf/coverage", grid=WORLD, hours_utc=list(range(0, 24, 2)), columns=[])
SMALL_AREA = example(
    "hf/coverage", grid={"south_deg": 36, "north_deg": 60, "west_deg": -10, "east_deg": 22, "step_deg": 4}
)
CIRCUIT = {"calculation": "hf/circuit", "input": example("hf/circuit", hours_utc=[0, 6, 12, 18])}
FAR = {"require": {"distance_km": {"min": 1}}}
SERVED = {"id": "area", "calculation": "hf/coverage", "input": AREA, "require": {"point_count": {"min": 1}}}
LARGE = {
    "coverage": ("hf/coverage", AREA),
    "batch": ("batch", {"items": [CIRCUIT] * 130}),
    "plan": ("plans/check", {"version": 1, "checks": [CIRCUIT | FAR | {"id": str(n)} for n in range(130)]}),
    "one large check": ("plans/check", {"version": 1, "checks": [SERVED]}),
}


def bytes_written(pids):
    """A worker writes nothing but the values of its tasks."""
    return [psutil.Process(pid).io_counters().write_chars for pid in pids]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's count of the bytes that a process writes")
@pytest.mark.parametrize("case", LARGE)
def test_one_request_is_shared_by_the_workers_and_equals_one_process(shared_service, with_data, case):
    url, process = shared_service
    name, request = LARGE[case]
    if len(workers_of(process.pid)) < 2:
        http.post(f"{url}/v1/{name}", json=request)  # The second starts on demand.
    workers = sorted(workers_of(process.pid))
    before = bytes_written(workers)
    reply = http.post(f"{url}/v1/{name}", json=request)
    assert [after > earlier for earlier, after in zip(before, bytes_written(workers), strict=True)] == [True, True]
    assert reply.content == answer(name, json.dumps(request).encode()).body


@pytest.mark.parametrize(("worth_s", "count"), [(1e-6, 2), (CommandWorkers.MIN_PARALLEL_S, 0)])
def test_the_command_starts_workers_only_for_work_that_repays_them_and_leaves_none(
    cli, configure, finely, monkeypatch, tmp_path, worth_s, count
):
    close = CommandWorkers.close
    earlier = workers_of(os.getpid())
    started = set()

    async def counting(workers):
        started.update(workers_of(os.getpid()) - earlier)
        await close(workers)

    finely()
    configure(heavy_workers=2)
    monkeypatch.setattr(CommandWorkers, "MIN_PARALLEL_S", worth_s)
    monkeypatch.setattr(CommandWorkers, "close", counting)
    body = json.dumps(SMALL_AREA).encode()
    (tmp_path / "area.json").write_bytes(body)
    done = cli("call", "hf/coverage", tmp_path / "area.json", "--format", "csv")
    assert (done.status, done.out.encode()) == (0, answer("hf/coverage", body, "csv").body)
    assert len(started) == count
    assert not any(map(psutil.pid_exists, started))


@pytest.fixture
def finely(monkeypatch):
    """Makes a task of each entry, and several of a small coverage."""

    def split():
        monkeypatch.setattr(entries, "TASK_S", 0)
        monkeypatch.setattr(coverage_chunks, "POINTS_PER_CHUNK", 25)

    return split


def mixed():
    names = ("propagation/free-space", "hf/coverage", "hf/iturhfprop", "propagation/p452", "degradation/assessment")
    items = [{"id": name, "calculation": name, "input": example(name)} for name in names]
    items[1]["input"] = SMALL_AREA
    no_points = example("hf/coverage", grid=None, polygon_step_deg=80)
    no_points["polygon"] = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    return [*items, 7, items[0], items[1] | {"id": "a", "input": no_points}, items[3] | {"id": "b", "input": {}}]


@pytest.mark.parametrize("form", ["json", "csv"])
def test_a_batch_is_the_same_however_it_is_split(finely, form):
    body = json.dumps({"items": mixed()}).encode()
    whole = answer("batch", body, form)
    finely()
    assert len(pipeline.begin(Call("batch", body)).tasks) == len(mixed()) + 2
    assert (whole.status, answer("batch", body, form)) == (200, whole)


def test_so_is_a_plan_with_its_lines_and_plots(finely):
    require = {"require": {"method.edition": {"equals": "2"}}}
    body = yaml.safe_dump({"version": 1, "checks": [one | require if one != 7 else one for one in mixed()]}).encode()

    def report():
        checks = json.loads(answer("plans/check", body, content_type="application/yaml", plots="1").body)["checks"]
        return [check | {"plot_svg": bool(check["plot_svg"])} for check in checks]

    whole = report()
    finely()
    assert report() == whole
    assert [check["status"] for check in whole] == ["failed"] * 4 + ["passed"] + ["error"] * 4
    assert [check["plot_svg"] for check in whole[:5]] == [False, True, False, False, True]
    assert all(check["line"] for check in whole)


@pytest.mark.parametrize("task_s", [0.0, 0.05, 1000.0])
def test_plots_go_to_the_worst_failures_however_a_plan_is_split(monkeypatch, task_s):
    monkeypatch.setattr("app.calculations.entries.TASK_S", task_s)
    monkeypatch.setattr("app.reports.plans.details.draw", lambda reply, _: b"<svg/>")
    body = json.dumps(plan_of_misses([1, 2, -1, 3, -1, -1, 4, 5, 30, 31, 32, 6])).encode()
    checks = json.loads(answer("plans/check", body, plots="2").body)["checks"]
    assert {index: one["plot_svg"] for index, one in enumerate(checks) if one["plot_svg"] is not None} == dict.fromkeys(
        (2, 9, 10), "<svg/>"
    )


def test_a_fault_in_a_task_has_its_line(client, finely, monkeypatch):
    def refuse(*_):
        raise errors.InputError("No such month here.", "month")

    finely()
    monkeypatch.setattr(coverage_chunks, "performance", refuse)
    text = yaml.safe_dump(example("hf/coverage"))
    reply = client.post("/v1/hf/coverage?format=ndjson", content=text, headers={"content-type": "application/yaml"})
    assert (reply.status_code, reply.json()["errors"][0]["line"]) == (422, text.splitlines().index("month: 6") + 1)


@pytest.mark.parametrize(
    "refusal", [errors.InputError("No.", "a", 1, line=3), errors.InternalError(), errors.MethodError("/", "GET", "PUT")]
)
def test_a_refusal_travels_between_processes(refusal):
    arrived = pickle.loads(pickle.dumps(refusal))
    assert (type(arrived), arrived.faults, arrived.headers) == (type(refusal), refusal.faults, refusal.headers)


def test_a_large_answer_travels_as_a_file_that_does_not_outlast_its_request(monkeypatch):
    monkeypatch.setattr(spooling, "LARGE_BYTES", 3)
    head = RawReply(200, "text/plain", b"")
    with spooling.spool_folder() as folder:
        passed = spooling.with_body(head, [b"fo", b"ur", b"th"], folder)
        assert (passed.body, spooling.size_of(passed)) == (b"", 6)
        assert gzip.decompress(passed.body_file.read_bytes()) == b"fourth"
    assert not folder.exists()
    assert spooling.with_body(head, [b"one"], folder).body == b"one"
    assert gzip.decompress(spooling.with_body(head, [b"four"], folder).body) == b"four"
