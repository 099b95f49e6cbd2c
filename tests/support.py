"""What the tests share."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from app import main
from app.api import pipeline
from app.api.calls import Call, RawReply
from app.api.replies.rendering import error_reply
from app.calculations.core.execution import run_one
from app.calculations.core.validation import validate
from app.calculations.hf.common.examples import ENGLAND_TO_ROME
from app.calculations.registry import find
from app.domain.errors import RefusalError
from app.execution.tasks import run_task

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

LIKE_WINDOWS = {
    "PYTHONPATH": str(ROOT / "tests/service/like_windows"),
    "LC_ALL": "C",
    "PYTHONCOERCECLOCALE": "0",
    "PYTHONUTF8": "0",
}
"""The environment of a process that lacks what Windows lacks, and whose default encoding is not UTF-8."""

http = httpx.Client(timeout=120, trust_env=False, limits=httpx.Limits(max_keepalive_connections=0))
"""For services on loopback, with a new connection each time. `httpx.get` would load all certificates at each call."""

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir() and not os.environ.get("REQUIRE_ALL"),
    reason="needs the reference material in ../shared",
)


def run(name, request):
    """A calculation's reply to plain data, as the JSON that a client would get."""
    calculation = find(name)
    return json.loads(run_one(calculation, validate(calculation.request, request)).model_dump_json())


def without_provenance(reply):
    """A route's reply as `run` gives it."""
    return {name: value for name, value in reply.items() if name != "provenance"}


def answer(name, body, form="json", content_type="", **query):
    """What a route would reply, with every step done here and now."""
    call = Call(name, body, content_type, form, query)
    try:
        task_set = pipeline.begin(call)
        if isinstance(task_set, RawReply):
            return task_set
        values, lines = zip(*map(run_task, task_set.tasks), strict=True)
        last = pipeline.finish(call, task_set.split, values)
        return replace(last, body=b"".join([*lines, last.body]))
    except RefusalError as refused:
        return error_reply(refused)


openapi_document = cache(main.openapi_document)


def example(name, **changes):
    """A calculation's first example, with some fields changed; None removes a field.

    For `hf/circuit` it is the one in coordinates, dBW and listed frequencies, which tests can change one by one.
    """
    chosen = ENGLAND_TO_ROME if name == "hf/circuit" else next(iter(find(name).examples.values()))
    request = json.loads(json.dumps(chosen)) | changes
    return {field: value for field, value in request.items() if value is not None}


def refusal(name, request):
    """The first fault of a request that must be refused."""
    with pytest.raises(RefusalError) as caught:
        run(name, request)
    assert caught.value.faults[0].code != "internal_error"
    return caught.value.faults[0]


def codes(reply):
    """The codes of a reply's warnings."""
    return [warning["code"] for warning in reply["warnings"]]


def read_cases(path):
    """The cases of a JSON Lines file."""
    return [json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines()]


def assert_agrees(got, expected, tolerance, where="reply"):
    """Everything that is expected is in the reply, numbers within the tolerance."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert key in got, f"{where}.{key} is missing"
            assert_agrees(got[key], value, tolerance, f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(got) == len(expected), where
        for index, value in enumerate(expected):
            assert_agrees(got[index], value, tolerance, f"{where}[{index}]")
    elif type(expected) in (int, float):
        assert got == pytest.approx(expected, abs=tolerance, rel=0), where
    else:
        assert got == expected, where


def need_program(*names):
    """The path of the first of these programs that is installed. Without one the test skips, except in CI."""
    for name in names:
        if path := shutil.which(name):
            return path
    (pytest.fail if os.environ.get("REQUIRE_ALL") else pytest.skip)(f"needs {names[0]} on the PATH")
    return None


@contextmanager
def running_service(*arguments, log=subprocess.DEVNULL, environment=(), **variables):
    """A real `radiorel serve` on a free loopback port: yields its URL and its process."""
    command = [sys.executable, "-m", "app.cli.main", "serve", "--port", "0", *arguments]
    environment = os.environ | {"RADIOREL_DRAIN_S": "0"} | dict(environment)
    environment |= {f"RADIOREL_{name.upper()}": str(value) for name, value in variables.items()}
    state = tempfile.TemporaryDirectory()  # A fixture that outlives a test has no state folder from `configure`.
    environment.setdefault("RADIOREL_STATE_DIR", state.name)
    with (
        state,
        subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            url = re.search(r"http://\S+", process.stdout.readline())[0]
            wait_for(lambda: process.poll() is not None or http.get(f"{url}/readyz").status_code == 200)
            assert process.poll() is None, "the service ended at its start"
            yield url, process
        finally:
            process.terminate()


def stand_in_field(figure, distance_km, height_m):
    """Invented curves that are linear in the logarithms, so that P.1546's interpolation of them is exact."""
    return 70 + figure / 2 - 40 * math.log10(distance_km) + 10 * math.log10(height_m / 10)


def stand_in_curves():
    """Those curves in the layout of curves.csv."""
    heights = (10, 20, 37.5, 75, 150, 300, 600, 1200)
    distances = [*range(1, 20), *range(20, 100, 5), *range(100, 200, 10), *range(200, 1001, 25)]
    head = "figure,frequency_mhz,path,time_percent,distance_km," + ",".join(f"h1_{h}_m" for h in heights) + ",max"
    rows = [
        f"{figure},0,land,0,{d}," + ",".join(str(stand_in_field(figure, d, h)) for h in heights) + ",0"
        for figure in range(1, 25)
        for d in distances
    ]
    return "\n".join([head, *rows])


def wait_for(condition):
    """Poll until it holds, also through refused connections."""
    for _ in range(1500):
        with suppress(httpx.TransportError):
            if condition():
                return
        time.sleep(0.05)
    pytest.fail("the awaited state did not come")


def metric(url, name, **labels):
    """The sum of a service's samples of that name that have those labels."""
    families = text_string_to_metric_families(http.get(f"{url}/metrics").text)
    samples = (sample for family in families for sample in family.samples)
    return sum(one.value for one in samples if one.name == name and labels.items() <= one.labels.items())


def workers_of(pid):
    """The worker processes of a service or a command."""
    found = set()
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            if "app.execution.worker_main" in " ".join(child.cmdline()):
                found.add(child.pid)
    return found


def plan_of_misses(misses_db):
    """A plan of checks with plots. Each misses its limit by so many dB: a dish's gain on its axis is the given one."""
    dish = {"calculation": "antennas/dish", "input": example("antennas/dish", max_gain_dbi=38.8, off_axis_deg=[0])}
    checks = [
        dish | {"id": f"dish-{index}", "require": {"gain_dbi[0]": {"min": 38.8 + miss}}}
        for index, miss in enumerate(misses_db)
    ]
    return {"version": 1, "checks": checks}
