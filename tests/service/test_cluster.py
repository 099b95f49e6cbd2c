"""A real Dask scheduler and its workers, all on loopback."""

import asyncio
import json
import os
import pickle
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml
from distributed import Client
from fastapi.testclient import TestClient

from app.api import pipeline
from app.api.calls import Call
from app.calculations.hf.coverage.chunks import points_per_chunk
from app.calculations.interference.registers import prepared
from app.domain.errors import BusyError, InputError
from app.execution import cluster, dask_executor, serialisation
from app.execution.executors import Threads
from app.execution.process_pool import Processes
from app.execution.worker_process import Process
from app.execution.workers import Workers
from app.main import create_app
from tests.hf.broadcasting.files import ANTENNAS, POINTS, RIVAL, SITES, row, schedule
from tests.jobs.hosting import ended
from tests.support import ROOT, answer, example, http, running_service, wait_for

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
JSON = {"content-type": "application/json"}


@contextmanager
def dask(*arguments, data_dir):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("RADIOREL_")}
    environment |= {"RADIOREL_DATA_DIR": str(data_dir), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def farm(tmp_path_factory):
    """A scheduler, the workers `one` and `two`, and a service that uses them. Nobody has any data files."""
    folder = tmp_path_factory.mktemp("cluster")
    card = folder / "scheduler.json"
    with ExitStack() as stack:
        stack.enter_context(dask("scheduler", "--port", 0, "--scheduler-file", card, data_dir=folder))
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")

        def worker(name):
            options = ["--name", name, "--nthreads", 1, "--no-nanny", "--local-directory", folder]
            return dask("worker", address, *options, data_dir=folder / name)

        for name in ("one", "two"):
            stack.enter_context(worker(name))
        url, _ = stack.enter_context(running_service(dask_scheduler=address, heavy_workers=1, data_dir=folder / "own"))
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=60)
        client.run(lambda: bool(import_module("app.api.pipeline")))
        yield SimpleNamespace(address=address, url=url, client=client, worker=worker, folder=folder)


@pytest.fixture
def closed_address():
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"


@pytest.fixture
def audit(monkeypatch):
    """An audit of 60 seeded links on one channel, cut into many tasks."""
    monkeypatch.setattr(prepared, "_TASK_S", 2e-4)
    request = example("interference/audit")
    places = [f"{end}_{axis}_deg" for end in ("tx", "rx") for axis in ("latitude", "longitude")]
    first = request["register"][0]
    request["register"] = [
        first | {"id": str(number)} | {name: first[name] + shift for name, shift in zip(places, shifts, strict=True)}
        for number, shifts in enumerate(np.random.default_rng(16).uniform(-0.2, 0.2, (60, 4)).tolist())
    ]
    return request


@pytest.fixture
def requests(audit, monkeypatch):
    """A small request of each kind, cut into several tasks."""
    monkeypatch.setattr("app.calculations.entries.TASK_S", 1e-3)
    monkeypatch.setattr("app.calculations.propagation.area.run._POINTS_PER_TASK", 500)
    monkeypatch.setattr("app.domain.broadcasting.grouping._TARGET_SIZE", 1)
    monkeypatch.setattr("app.domain.broadcasting.grouping._LARGE_SIZE", 1)
    item = {"calculation": "interference/audit", "input": audit}
    area = {"id": "area", "calculation": "propagation/area", "input": example("propagation/area")}
    checks = [item | {"id": "audit"}, area]
    season = schedule(row(), RIVAL, row("3", khz="11800", zones="37N,38", language="Basque"))
    return {
        "interference/audit": audit,
        "batch": {"items": [item]},
        "plans/check": {
            "version": 1,
            "checks": [one | {"require": {"method.edition": {"equals": "0"}}} for one in checks],
        },
        "hf/schedule": {"schedule": season, "sites": SITES, "antennas": ANTENNAS, "test_points_file": POINTS}
        | {"date": "2026-07-15", "sunspot_number": 70, "man_made_noise": "rural"},
        "propagation/area": area["input"],
    }


def call_of(name, request):
    return Call(name, json.dumps(request).encode(), "application/json", "json", {})


def answered(call, make_executor):
    async def through_it():
        workers = Workers(Threads(), make_executor())
        try:
            return [piece async for piece in pipeline.run_on_workers(workers, call)][-1].body
        finally:
            await workers.close()

    return asyncio.run(through_it())


def coverage(task_count):
    """A map of so many tasks, of which the last has one point. Its size makes it long, and so work for the cluster."""
    count = (task_count - 1) * points_per_chunk(24 * 4) + 1
    points = [{"latitude_deg": 10 + 40 * number / count, "longitude_deg": 20} for number in range(count)]
    changes = {"grid": None, "points": points, "hours_utc": list(range(24)), "frequencies_mhz": [6, 9, 12, 15]}
    return json.dumps(example("hf/coverage", columns=[], **changes)).encode() + b" " * 2**20


@contextmanager
def held_up(farm, *names):
    """These workers wait before each task until the block ends. Yields a function that counts the tasks they began."""
    folder = Path(tempfile.mkdtemp(dir=farm.folder))

    def hold(dask_worker):
        from app.execution import dask_worker as ours

        def wait_and_run(*arguments):
            tempfile.mkdtemp(".begun", dir=folder)
            while not (folder / "go").exists():
                time.sleep(0.01)
            return serialisation.run_with_cache(*arguments)

        if dask_worker.name in names:
            ours.run_with_cache = wait_and_run

    farm.client.run(hold)
    try:
        yield lambda: len(list(folder.glob("*.begun")))
    finally:
        (folder / "go").touch()


def tasks_done(farm):
    return sum(farm.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def tasks_held(farm):
    return farm.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))


@pytest.mark.parametrize(
    ("name", "deliveries"),
    [("interference/audit", [1]), ("batch", [1]), ("plans/check", [1]), ("hf/schedule", [2]), ("propagation/area", [])],
)
def test_the_result_is_the_local_one_and_each_worker_gets_what_is_shared_once(farm, requests, name, deliveries):
    """An audit shares its register, and a season its terms and its test points."""

    def count_deliveries(dask_worker):
        from app.execution import serialisation

        keep = getattr(serialisation.add_to_cache, "original", serialisation.add_to_cache)
        dask_worker.deliveries = []
        serialisation._cache.clear()
        serialisation.add_to_cache = lambda data: (dask_worker.deliveries.append(len(data)), keep(data))
        serialisation.add_to_cache.original = keep

    call = call_of(name, requests[name])
    task_count = len(pipeline.begin(call).tasks)
    assert task_count > 4
    farm.client.run(count_deliveries)
    before = tasks_done(farm)
    assert answered(call, lambda: dask_executor.Cluster(farm.address)) == answer(name, call.body).body
    assert tasks_done(farm) - before >= task_count
    assert list(farm.client.run(lambda dask_worker: dask_worker.deliveries).values()) == [deliveries] * 2


def test_no_task_of_a_season_takes_the_schedule_along(requests):
    """Only the third requirement has this language, and it has no neighbour. It is on the air for two hours."""
    tasks = pipeline.begin(call_of("hf/schedule", requests["hf/schedule"])).tasks
    assert sum(b"Basque" in pickle.dumps(task) for task in tasks) <= 2 < len(tasks)


def test_a_local_process_gets_the_register_once(audit, monkeypatch):
    call = call_of("interference/audit", audit)
    tasks = pipeline.begin(call).tasks
    (shared,) = serialisation.shared_data_of(tasks).values()
    sizes = []
    submit = Process.submit

    def measured(process, function, *arguments):
        sizes.append(len(pickle.dumps(arguments)))
        return submit(process, function, *arguments)

    monkeypatch.setattr(Process, "submit", measured)
    assert answered(call, lambda: Processes(1)) == answer(call.name, call.body).body
    assert len(sizes) > len(tasks) > 8
    assert sum(size >= len(shared) for size in sizes) == 1


def test_a_worker_evicts_the_least_recently_used_data(monkeypatch):
    monkeypatch.setattr(serialisation, "MAX_CACHE_BYTES", 10)
    for digest in "abc":
        serialisation.add_to_cache({digest: b"12345"})
    assert serialisation.missing_from_cache("abc") == ["a"]
    serialisation.add_to_cache({"d": bytes(11)})
    assert serialisation.missing_from_cache("abcd") == ["a", "b", "c"]


def test_short_work_passes_a_full_cluster_and_a_client_that_leaves_cancels_its_tasks(farm):
    with held_up(farm, "one", "two") as begun:
        with closing(HTTPConnection(farm.url.removeprefix("http://"))) as connection:
            connection.request("POST", "/v1/hf/coverage", coverage(8), JSON)
            wait_for(lambda: begun() == 2)
            short = http.post(f"{farm.url}/v1/hf/coverage", content=coverage(2).rstrip(), headers=JSON)
            assert short.status_code == 200
        wait_for(lambda: tasks_held(farm) == 0)
    # The service has one turn, so this is answered only when the first request has ended.
    assert http.post(f"{farm.url}/v1/hf/coverage", content=coverage(1), headers=JSON).status_code == 200
    assert begun() <= 4  # No more are handed out ahead to two workers.


def test_a_long_job_runs_on_the_cluster_while_a_short_one_passes_and_a_dismissed_one_leaves_it(farm):
    def submit(body):
        reply = http.post(f"{farm.url}/v1/jobs?calculation=hf/coverage", content=body, headers=JSON)
        return farm.url + reply.headers["location"]

    with held_up(farm, "one", "two") as begun:
        dismissed, long = submit(coverage(8)), submit(coverage(3))
        wait_for(lambda: begun() == 2)
        assert ended(http, submit(coverage(2).rstrip()))["status"] == "successful"
        assert http.get(long).json()["status"] == "accepted"
        http.delete(dismissed)
        wait_for(lambda: http.get(long).json()["total"])
    job = ended(http, long)
    assert (job["status"], job["done"]) == ("successful", 3)
    assert 2 + 3 <= begun() <= 4 + 3
    assert http.get(f"{long}/result").content == answer("hf/coverage", coverage(3)).body
    wait_for(lambda: tasks_held(farm) == 0)


def test_a_worker_with_another_version_is_refused_by_name(farm, audit):
    def set_version(version):
        import app

        app.__version__, earlier = version, app.__version__
        return earlier

    earlier = farm.client.run(set_version, "0.0.9")
    try:
        with pytest.raises(
            BusyError, match=r"worker (one|two) \(tcp://127.0.0.1:\d+\) does not match .*It has radiorel 0.0.9"
        ):
            answered(call_of("interference/audit", audit), lambda: dask_executor.Cluster(farm.address))
    finally:
        farm.client.run(set_version, earlier.popitem()[1])


@pytest.fixture
def commands(requests, tmp_path, monkeypatch):
    """The arguments of each command that can use a cluster, with their files."""
    monkeypatch.chdir(tmp_path)
    season = requests["hf/schedule"]
    for name, text in {
        "audit.json": json.dumps(requests["interference/audit"]),
        "plan.json": json.dumps(requests["plans/check"]),
        "A26.txt": season["schedule"],
        "site.txt": SITES,
        "antenna.txt": ANTENNAS,
        "cirafp.911": POINTS,
    }.items():
        Path(name).write_text(text, encoding="latin-1")
    return {
        "call": ["call", "interference/audit", "audit.json"],
        "check": ["check", "plan.json"],
        "schedule": ["schedule", "A26.txt", "--date", "2026-07-15", "--sunspot-number", 70, "--noise", "rural"],
    }


@pytest.mark.parametrize("name", ["call", "check", "schedule"])
def test_the_command_gives_the_local_result_and_exits_with_2_without_its_scheduler(
    farm, cli, commands, name, closed_address, configure, monkeypatch
):
    command = [*commands[name], "--format", "json"]
    local = cli(*command)
    assert local.status != 2, local

    configure(dask_scheduler=closed_address)
    with monkeypatch.context() as hurried:
        hurried.setattr(dask_executor, "CONNECT_S", 0.05)
        absent = cli(*command)
    assert absent.status == 2
    assert f"Cannot reach the Dask scheduler at {closed_address}" in absent.out + absent.err

    before = tasks_done(farm)
    assert cli(*command, "--scheduler", farm.address) == local
    assert tasks_done(farm) > before


def test_a_worker_that_joins_later_is_refused_for_its_data_and_its_death_loses_nothing(farm):
    """It leaves the cluster as it was, since the tests run in any order."""
    tile = farm.folder / "late/srtm/N40W100.hgt"
    tile.parent.mkdir(parents=True)
    tile.write_bytes(bytes(2 * 1201**2))
    body = coverage(6)
    post = partial(http.post, f"{farm.url}/v1/hf/coverage", content=body, headers=JSON)
    with farm.worker("late") as late, ThreadPoolExecutor() as pool:
        wait_for(lambda: len(farm.client.nthreads()) == 3)
        refused = post()
        tile.unlink()
        wait_for(lambda: tasks_held(farm) == 0)
        with held_up(farm, "late") as begun:
            reply = pool.submit(post)
            wait_for(begun)
            late.kill()
            assert reply.result().content == answer("hf/coverage", body).body
    wait_for(lambda: len(farm.client.nthreads()) == 2)
    assert refused.status_code == 503
    assert "worker late (" in refused.text
    assert "it has the extra file srtm/N40W100.hgt" in refused.text


def test_without_its_scheduler_the_service_answers_light_requests_and_503_to_heavy_ones(
    configure, closed_address, monkeypatch
):
    monkeypatch.setattr(dask_executor, "CONNECT_S", 0.2)
    monkeypatch.setattr("app.api.lifespan.Processes", lambda *_: Threads())
    monkeypatch.setattr("app.api.lifespan.preload", lambda: None)
    configure(dask_scheduler=closed_address)
    with TestClient(create_app()) as client:
        assert client.post("/v1/propagation/free-space", json=example("propagation/free-space")).status_code == 200
        reply = client.post("/v1/hf/coverage", content=coverage(2), headers=JSON)
    assert reply.status_code == 503
    assert f"Cannot reach the Dask scheduler at {closed_address}" in reply.text


def test_without_dask_the_message_says_how_to_install_it(configure, closed_address, monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda _: None)
    assert cluster.cluster_executor() is None
    configure(dask_scheduler=closed_address)
    with pytest.raises(InputError, match=r"pip install '\.\[dask\]'"):
        cluster.cluster_executor()


def test_the_compose_profile_keeps_the_cluster_private():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    members = [service for service in compose["services"].values() if service.get("profiles") == ["cluster"]]
    assert [service["command"][1] for service in members] == ["scheduler", "worker"]
    assert all("ports" not in service and service["networks"] == ["cluster"] for service in members)
    assert compose["networks"]["cluster"]["internal"]
