"""What the benchmarks share: timing on one core, and a service to measure."""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

import httpx
import psutil

SHARED = Path(__file__).resolve().parents[2] / "shared"
TINY = os.environ.get("BENCHMARK_TINY") == "1"
"""Whether to run at a tiny size, which shows only that a benchmark works."""
T = TypeVar("T")


def sized(full: T, tiny: T) -> T:
    """The one of these that suits this run."""
    return tiny if TINY else full


def use_one_core() -> None:
    """Confine this process, and all that it starts, to one core."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if not TINY:  # Tests that run side by side would all take the same core.
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


class Timing(NamedTuple):
    """What one run takes."""

    wall_s: float
    """The median."""
    cpu_s: float
    """The mean, summed over this process and all that it has started."""


def cpu_seconds() -> float:
    """The CPU time so far of this process and its descendants, living or ended."""
    total = 0.0
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            used = process.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


def timed(work: Callable[[], object], repeats: int, warm_ups: int = 1) -> Timing:
    """The times of some runs, after others to warm up."""
    repeats = sized(repeats, 1)
    for _ in range(sized(warm_ups, 0)):
        work()
    times = []
    cpu_before_s = cpu_seconds()
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return Timing(statistics.median(times), (cpu_seconds() - cpu_before_s) / repeats)


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    """The median time of some runs, after one to warm up."""
    return timed(work, repeats).wall_s


def beside_peer(own_s: float, method: str, inputs: object, count: int) -> str:
    """Our time for one path or point, and the peer's for the same if the first argument names the peers' Python."""
    text = f"radiorel {1e6 * own_s:.1f} µs each"
    if not sys.argv[1:]:
        return text
    command = [sys.argv[1], Path(__file__).with_name("terrestrial_peers.py"), method]
    done = subprocess.run(command, input=json.dumps(inputs), capture_output=True, text=True, check=True)
    peer_s = float(done.stdout) / count
    return f"{text}, the peer {1e6 * peer_s:.1f} µs: {peer_s / own_s:.1f} times as fast"


def wait_until_ready(client: httpx.Client) -> None:
    """Poll a server that is starting."""
    for _ in range(1000):
        with suppress(httpx.TransportError):
            if client.get("/readyz").status_code == 200:
                return
        time.sleep(0.05)
    raise TimeoutError("The server did not become ready.")


@contextmanager
def service(*arguments: str, **variables: str) -> Iterator[tuple[httpx.Client, int]]:
    """A `radiorel serve` on a free loopback port: a client for it, and its process id."""
    command = [sys.executable, "-m", "app.cli.main", "serve", "--port", "0", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        command, text=True, env=os.environ | {"RADIOREL_DRAIN_S": "0"} | variables, **pipes
    ) as process:
        try:
            url = re.search(r"http://\S+", process.stdout.readline())[0]
            with httpx.Client(base_url=url, timeout=600, trust_env=False) as client:
                wait_until_ready(client)
                yield client, process.pid
        finally:
            process.terminate()


def memory_mib(pid: int, field: str = "VmHWM") -> float:
    """The peak (or with VmRSS, present) resident memory of a process and all its descendants, summed."""
    own = int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    children = [
        int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()
    ]
    return own + sum(memory_mib(child, field) for child in children)
