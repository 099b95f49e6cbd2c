"""Time and memory at a usual size and at ten times that, through HTTP on one core.

python benchmarks/scale.py
"""

import json
import random
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import httpx
from harness import TINY, memory_mib, service, use_one_core

use_one_core()

from app.calculations.hf.common.examples import TRANSMISSION_EXAMPLE  # noqa: E402
from app.calculations.reliability.basic_circuit import EXAMPLE  # noqa: E402

PERIOD = {"period_start": "2025-01-01T00:00:00Z", "period_end": "2026-01-01T00:00:00Z"}
ITEM = {"calculation": "reliability/basic-circuit", "input": EXAMPLE}
Request = tuple[str, dict[str, Any]]


def events(count: int) -> list[tuple[str, datetime, datetime]]:
    """Seeded outages over a year."""
    draw, year = random.Random(0), datetime(2025, 1, 1, tzinfo=UTC)
    starts = (year + timedelta(seconds=draw.randrange(31_000_000)) for _ in range(count))
    return [
        (draw.choice(["satellite", "auxiliary"]), at, at + timedelta(seconds=draw.randrange(1, 40))) for at in starts
    ]


def log_as_json(count: int) -> Request:
    log = [{"component": c, "cause": "equipment", "start": str(a), "end": str(b)} for c, a, b in events(count)]
    return "availability/interruptions", {"content": json.dumps(PERIOD | {"events": log})}


def log_as_csv(count: int) -> Request:
    rows = "".join(f"{c};equipment;{a:%d.%m.%Y %H:%M:%S};{(b - a).seconds}\n" for c, a, b in events(count))
    files, data = {"file": ("log.csv", "component;cause;start;duration_s\n" + rows)}, {"timezone": "UTC"}
    return "availability/interruptions", {"files": files, "data": data | {"request": json.dumps(PERIOD)}}


def batch(count: int) -> Request:
    return "batch", {"content": json.dumps({"items": [ITEM] * count})}


def plan(count: int) -> Request:
    check = f"calculation: {ITEM['calculation']}, input: *circuit, require: {{basic_reliability_percent: {{min: 50}}}}"
    text = f"version: 1\ndefinitions: &circuit {json.dumps(EXAMPLE)}\nchecks:\n"
    return "plans/check", {
        "files": {"file": ("plan.yaml", text + "".join(f"- {{id: c{i}, {check}}}\n" for i in range(count)))}
    }


def link_table(count: int) -> Request:
    rows = "".join(f"c{i},propagation/free-space,{100 + i},30.5,200\n" for i in range(count))
    head = "id,calculation,frequency_mhz,distance_km,max:basic_transmission_loss_db\n"
    return "plans/check", {"files": {"file": ("links.csv", head + rows)}}


def coverage(count: int) -> Request:
    step = (160 * 360 * 12 / count) ** 0.5
    grid = {"south_deg": -80, "north_deg": 80 - step, "west_deg": -180, "east_deg": 180 - step, "step_deg": step}
    return "hf/coverage", {"json": TRANSMISSION_EXAMPLE | {"grid": grid}}


def measure(make: Callable[[int], Request], count: int, client: httpx.Client, pid: int) -> str:
    """The time of one request, and how far it raises the service's peak of memory."""
    name, request = make(count)
    before, start = memory_mib(pid), time.perf_counter()
    client.post(f"/v1/{name}", **request).raise_for_status()
    return f"{count:,}: {time.perf_counter() - start:.2f} s, +{memory_mib(pid) - before:.0f} MiB"


def main() -> None:
    sizes = {log_as_json: 20_000, log_as_csv: 50_000, batch: 5000, plan: 5000, link_table: 10_000, coverage: 900_000}
    new_service = partial(service, RADIOREL_HEAVY_WORKERS="1")
    if TINY:
        with new_service() as running:
            for workload, size in sizes.items():
                print(f"{workload.__name__}: {measure(workload, size // 1000, *running)}")
        return
    for workload, size in sizes.items():
        for count in (size, 10 * size):
            with new_service() as running:  # So that the peak is this request's.
                print(f"{workload.__name__}: {measure(workload, count, *running)}", flush=True)


if __name__ == "__main__":
    main()
