"""Requests a second on loopback, beside plain FastAPI routes that do the same work, in the same run.

    python benchmarks/load.py [--seconds 5] [--rounds 5] [--soak-minutes 10] [--short 30]

It needs wrk and two cores: the servers take turns on one, and wrk has the other.
radiorel logs each request, to the null device.
"""

import argparse
import json
import os
import random
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from pathlib import Path

import httpx
from harness import TINY, memory_mib, service, sized, use_one_core, wait_until_ready

OTHER_CORE = str(min(os.sched_getaffinity(0)))
use_one_core()

from app.api.operations import operations  # noqa: E402
from app.calculations.hf.common.examples import ENGLAND_TO_ROME  # noqa: E402

COMPARED = [("hf/circuit", ""), ("reliability/basic-circuit", ""), ("reliability/basic-circuit", "/in-loop")]
"""Each route, with the prefix of its peer."""
SCRIPT = """
wrk.method, wrk.headers["Content-Type"] = "POST", "application/json"
wrk.body = io.open(os.getenv("BODY")):read("*a")
done = function(summary, latency)
  local e = summary.errors
  local rate = 1e6 * summary.requests / summary.duration
  print("RESULT", rate, latency:percentile(99) / 1000, e.status + e.read + e.timeout)
end
"""


def wrk(url: str, body: object, connections: int, seconds: int) -> tuple[float, float]:
    """Requests a second, and the 99th percentile of the latency in ms."""
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "post.lua")).write_text(SCRIPT)
        (content := Path(folder, "body")).write_text(json.dumps(body, separators=(",", ":")))
        command = [
            "taskset",
            "-c",
            OTHER_CORE,
            "wrk",
            "-t1",
            f"-c{connections}",
            f"-d{seconds}",
            "--timeout",
            "60",
            "-s",
        ]
        out = subprocess.check_output([*command, script, url], env=os.environ | {"BODY": str(content)}, text=True)
    rate, p99, failures = map(float, re.search("RESULT(.*)", out)[1].split())
    assert not failures, out
    return rate, p99


def start_peer(stack: ExitStack) -> str:
    """The peer's URL. It runs under the same uvicorn, without its access log."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "uvicorn",
        "plain:app",
        "--port",
        str(port),
        "--log-level",
        "warning",
        "--no-access-log",
    ]
    stack.callback(stack.enter_context(subprocess.Popen(command, cwd=Path(__file__).parent)).terminate)
    wait_until_ready(stack.enter_context(httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False)))
    return f"http://127.0.0.1:{port}"


def compare(base: str, peer: str, seconds: int, rounds: int) -> None:
    """The two in turn, several times over, since the machine's speed drifts."""
    for name, prefix in COMPARED:
        body = ENGLAND_TO_ROME if name == "hf/circuit" else next(iter(operations()[name].examples.values()))
        urls = f"{base}/v1/{name}", f"{peer}{prefix}/v1/{name}"
        for url in urls:  # The first request builds the models.
            httpx.post(url, json=body, timeout=60, trust_env=False).raise_for_status()
        if TINY:  # wrk need not be installed.
            continue
        runs = [[wrk(url, body, 16, seconds) for url in urls] for _ in range(rounds)]
        for title, results in zip((name, f"plain FastAPI{prefix}"), zip(*runs, strict=True), strict=True):
            rate, p99 = map(statistics.median, zip(*results, strict=True))
            print(f"{title}: {rate:.0f} requests a second, p99 {p99:.1f} ms")
        shares = sorted(100 * ours / plain for (ours, _), (plain, _) in runs)
        print(f"  {statistics.median(shares):.0f} % of the plain route ({shares[0]:.0f} to {shares[-1]:.0f})")


def soak(client: httpx.Client, pid: int, minutes: float) -> None:
    """Every route's examples, plots and large maps from three clients, while a fourth times light requests."""
    end, statuses, waits = time.monotonic() + 60 * minutes, Counter[int](), {"healthz": [], "hf/circuit": []}
    mixed = [(name, body, "json") for name, one in operations().items() for body in one.examples.values()]
    mixed = [
        entry for entry in mixed if entry[0] not in ("propagation/p1546", "propagation/profile")
    ]  # They need data.
    area = next(iter(operations()["hf/coverage"].examples.values()))
    world = area | {"grid": {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": 1}}
    world = sized(world, area)
    mixed += [("hf/coverage", world, form) for form in ("json", "png", "ndjson")]

    def load(seed: int) -> None:
        draw = random.Random(seed)
        while time.monotonic() < end:
            name, body, form = draw.choice(mixed)
            sky = (
                {"month": draw.randint(1, 12), "sunspot_number": draw.uniform(0, 160)}
                if "sunspot_number" in body
                else {}
            )
            statuses[client.post(f"/v1/{name}?format={form}", json=body | sky).status_code] += 1

    circuit, memory = ENGLAND_TO_ROME, [memory_mib(pid, "VmRSS")]
    with ThreadPoolExecutor(3) as pool:
        loads = [pool.submit(load, seed) for seed in range(3)]
        while (left := end - time.monotonic()) > 0 or len(waits["healthz"]) < 2:
            waits["healthz"].append(client.get("/healthz").elapsed.total_seconds())
            waits["hf/circuit"].append(client.post("/v1/hf/circuit", json=circuit).elapsed.total_seconds())
            if 60 * minutes - left > 60 * len(memory):
                memory.append(memory_mib(pid, "VmRSS"))
            time.sleep(0.2)
        for one in loads:
            one.result()
    print(f"mixed load: statuses {dict(statuses)}; MiB each minute", *map(round, [*memory, memory_mib(pid, "VmRSS")]))
    for name, times in waits.items():
        print(f"  {name} meanwhile: p99 {1000 * statistics.quantiles(times, n=100)[-1]:.0f} ms")


def short_behind_long(client: httpx.Client, count: int) -> None:
    """The latency of short requests, alone and then while endless areas hold both slots and wait in the queue."""
    hop, area = (next(iter(operations()[name].examples.values())) for name in ("degradation/hop", "hf/coverage"))
    plan = {"version": 1, "checks": [{"id": "hop", "calculation": "degradation/hop", "input": hop}]}
    short = {"degradation/hop": hop, "plans/check": plan, "hf/coverage?format=png": area}
    grid = {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": 0.5}
    endless = area | {"grid": grid, "hours_utc": [*range(24)], "frequencies_mhz": [*range(2, 30)], "columns": []}

    def measure(title: str) -> None:
        for path, body in short.items():
            replies = [client.post(f"/v1/{path}", json=body, timeout=30).raise_for_status() for _ in range(count)]
            times = [1000 * reply.elapsed.total_seconds() for reply in replies]
            print(f"{path} {title}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms", flush=True)

    if not TINY:
        measure("alone")
    with ExitStack() as connections:
        for _ in range(4):
            connection = connections.enter_context(closing(HTTPConnection(client.base_url.host, client.base_url.port)))
            connection.request("POST", "/v1/hf/coverage", json.dumps(endless))
        give_up_at = time.monotonic() + 120
        while "radiorel_heavy_waiting 2" not in client.get("/metrics").text:
            assert time.monotonic() < give_up_at, "the areas have not filled the slots"
            time.sleep(0.1)
        measure("behind four areas")
        assert "radiorel_heavy_waiting 2" in client.get("/metrics").text, "the areas have ended"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in (("--seconds", 5), ("--rounds", 5), ("--soak-minutes", sized(0.0, 0.02))):
        parser.add_argument(name, type=type(default), default=default)
    parser.add_argument("--short", type=int, default=sized(30, 1), help="requests of each kind behind long work")
    arguments, start = parser.parse_args(), time.perf_counter()
    with ExitStack() as stack:
        client, pid = stack.enter_context(service(RADIOREL_MAX_HF_PREDICTIONS=str(10**9)))
        print(f"ready in {time.perf_counter() - start:.1f} s, with {memory_mib(pid, 'VmRSS'):.0f} MiB in all processes")
        if arguments.rounds:
            compare(str(client.base_url).rstrip("/"), start_peer(stack), arguments.seconds, arguments.rounds)
        if arguments.soak_minutes:
            os.sched_setaffinity(0, {int(OTHER_CORE)})
            soak(client, pid, arguments.soak_minutes)
        if arguments.short:
            short_behind_long(client, arguments.short)


if __name__ == "__main__":
    main()
