"""The largest replies within the default limits: the peak memory of all processes and their temporary files.

    systemd-run --scope -p MemoryMax=1G -p MemorySwapMax=0 python benchmarks/memory.py [WAY:CASE:FORMAT ...]

Any other cgroup will do as the cap. The temporary folder is on a tmpfs, so it counts towards that. The figure is the
greatest sum of the processes' proportional set sizes and the files, sampled five times a second.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx
import psutil
from harness import service, sized


def audit(link_count: int) -> dict[str, Any]:
    """Links on one channel, each on sites of its own. Every pair is a case, and the worst 500,000 are listed."""
    register = []
    for number in range(sized(link_count, 6)):
        link = {"id": f"link {number}", "frequency_mhz": 7000, "bandwidth_hz": 28e6, "eirp_dbw": 50}
        for end, shift in (("tx", 0), ("rx", 0.31)):
            place = {"latitude_deg": 40 + (number * 0.618034 + shift) % 1, "longitude_deg": number / link_count + shift}
            station = place | {"ground_m": 0, "height_m": 30, "gain_dbi": 40}
            link |= {f"{end}_{name}": value for name, value in station.items()}
        register.append(link)
    study = {"propagation": {"method": "free-space"}, "noise_figure_db": 5, "list_within_db": 60}
    return study | {"register": register, "max_cases": 500_000}


def area() -> dict[str, Any]:
    """Nearly 2,000,000 cells."""
    path = {"frequency_mhz": 600, "time_percent": 10, "tx_height_m": 30, "rx_height_m": 10, "polarization": "vertical"}
    method = {"method": "p1812", "delta_n": 45, "n0": 325, "profile": {"source": "flat", "zone": "inland"}}
    disc = {"latitude_deg": 44.5, "longitude_deg": -71.5, "radius_km": sized(79, 0.5), "cell_size_m": 100}
    return disc | {"propagation": path | method, "max_loss_db": 150}


def plan() -> dict[str, Any]:
    """A requirement on every case of the audit."""
    check = {"id": "audit", "calculation": "interference/audit", "input": audit(720)}
    return {"version": 1, "checks": [check | {"require": {"cases[*].margin_db": {"min": 0}}}]}


CASES = {
    "audit": ("interference/audit", lambda: audit(720)),
    "dense": ("interference/audit", lambda: audit(2000)),
    "area": ("propagation/area", area),
    "plan": ("plans/check", plan),
    "batch": ("batch", lambda: {"items": [{"calculation": "interference/audit", "input": audit(720)}]}),
}
RUNS = [
    *(f"service:audit:{form}" for form in ("json", "ndjson", "csv", "geojson", "png")),
    *(f"service:area:{form}" for form in ("json", "ndjson", "csv", "geojson", "geotiff", "kmz", "png")),
    *("service:dense:json", "service:plan:json", "command:audit:json", "command:area:json", "command:area:geojson"),
    *("job:audit:json", "job:audit:geojson", "service:batch:json", "command:audit:ndjson"),
]


def used_bytes(folder: Path) -> int:
    """What all that this process has started holds now, with its files."""
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    with suppress(OSError):
        total += sum(path.stat().st_size for path in folder.rglob("*"))
    return total


@contextmanager
def sampled(folder: Path) -> Iterator[list[int]]:
    """A list that takes samples of `used_bytes`."""
    samples: list[int] = []
    ended = threading.Event()

    def sample() -> None:
        while not ended.wait(0.2):
            samples.append(used_bytes(folder))

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield samples
    finally:
        ended.set()


def by_service(route: str, request: Any, form: str, variables: dict[str, str]) -> int:
    """The length of the reply."""
    with (
        service(**variables) as (client, _),
        client.stream("POST", f"/v1/{route}", params={"format": form}, json=request) as reply,
    ):
        return length_of(reply)


def by_job(route: str, request: Any, form: str, variables: dict[str, str]) -> int:
    """The length of the result. The job's own files are on a disk, as they must be to last."""
    with tempfile.TemporaryDirectory() as state, service(**variables, RADIOREL_STATE_DIR=state) as (client, _):
        job = client.post("/v1/jobs", params={"calculation": route}, json=request).raise_for_status().json()
        while job["status"] in ("accepted", "running"):
            time.sleep(0.5)
            job = client.get(f"/v1/jobs/{job['id']}").json()
        with client.stream("GET", f"/v1/jobs/{job['id']}/result", params={"format": form}) as reply:
            return length_of(reply)


def length_of(reply: httpx.Response) -> int:
    """An error ends the benchmark."""
    if reply.is_error:
        sys.exit(reply.read().decode())
    return sum(map(len, reply.iter_bytes()))


def by_command(route: str, request: Any, form: str, variables: dict[str, str]) -> int:
    """The length of the output."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(request, file)
        file.flush()
        command = [sys.executable, "-m", "app.cli.main", "call", route, file.name, "--format", form]
        with subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.PIPE) as process:
            size = sum(map(len, iter(lambda: process.stdout.read(2**20), b"")))
    if process.returncode:
        sys.exit(f"The command ended with status {process.returncode}.")
    return size


def measure(run: str) -> None:
    """Each run has processes of its own. Its time includes their start."""
    way, case, form = run.split(":")
    route, request = CASES[case]
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder, sampled(Path(folder)) as samples:
        start = time.perf_counter()
        variables = {"TMPDIR": folder, "RADIOREL_HEAVY_WORKERS": "2", "RADIOREL_DEADLINE_S": "1000"}
        size = {"service": by_service, "job": by_job, "command": by_command}[way](route, request(), form, variables)
        seconds = time.perf_counter() - start
    print(f"{run:24}{seconds:6.1f} s{max(samples, default=0) / 2**20:6.0f} MiB{size / 1e6:7.1f} MB", flush=True)


if __name__ == "__main__":
    for one in sys.argv[1:] or sized(RUNS, ["command:audit:json"]):
        measure(one)
