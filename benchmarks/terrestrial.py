"""P.452, P.1812 and P.1546 beside Py452, Py1812, Py1546 and pycraf, on one core and in CPU time.

    python benchmarks/terrestrial.py [PATH/TO/PEERS/python]

The peers are not dependencies: install them, with their maps, for another Python. Both sides run the generated cases in
../shared, which also has P.1546's curves and the refractivity maps. Without that Python, only radiorel is timed.
"""

import json
import os
import statistics
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import SHARED, beside_peer, sized, use_one_core

use_one_core()

import numpy as np  # noqa: E402

from app.calculations.core.execution import run_all  # noqa: E402
from app.calculations.core.validation import validate  # noqa: E402
from app.calculations.registry import find  # noqa: E402
from app.datasets.store import install  # noqa: E402
from app.formats.json_text import parse_json  # noqa: E402


def radial_request(count: int, roughness_m: float) -> dict[str, Any]:
    """A path with a point each 100 m over seeded hills, with ΔN and N0 from the maps."""
    heights = np.abs(300 + np.cumsum(np.random.default_rng(0).normal(0, roughness_m, count)))
    profile = {"distance_km": (np.arange(count) / 10).tolist(), "height_m": heights.tolist()}
    return {
        "method": "p452", "frequency_mhz": 2000, "time_percent": 10, "tx_height_m": 30, "rx_height_m": 10,
        "tx_gain_dbi": 0, "rx_gain_dbi": 0, "polarization": "horizontal", "profile": profile,
        "tx_latitude_deg": 50.5, "tx_longitude_deg": 6.9, "azimuth_deg": 60,
    }  # fmt: skip


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    """The median of some runs, after one to warm up."""
    work()
    return statistics.median(timeit.repeat(work, timer=time.process_time, number=1, repeat=sized(repeats, 1)))


def compare_batch(method: str) -> None:
    """Ten times the cases, in one batch."""
    lines = (SHARED / f"reference/{method}/cases.jsonl").read_text().splitlines()
    inputs, calculation = [json.loads(line)["input"] for line in lines], find(f"propagation/{method}")
    body = json.dumps(sized(10, 1) * inputs).encode()

    def read() -> list[Any]:
        return [(calculation, validate(calculation.request, one)) for one in parse_json(body)]

    jobs = read()
    assert not any(isinstance(outcome, Exception) for outcome in run_all(jobs))
    reading, own = cpu_seconds(read, 5) / len(jobs), cpu_seconds(partial(run_all, jobs), 9) / len(jobs)
    print(f"{method}: {beside_peer(own, method, inputs, len(inputs))}")
    print(f"  parsing and validating the JSON: {1e6 * reading:.0f} µs a path more")


def compare_radial(ground: str, roughness_m: float, **climate: float) -> None:
    """400 points beside pycraf, then ten times as many for memory."""
    radial = find("propagation/radial")
    path = radial_request(400, roughness_m) | climate
    own = cpu_seconds(partial(radial, validate(radial.request, {"propagation": path})), 201) / 400
    print(f"radial, {ground}: {beside_peer(own, 'radial', path, 400)}")
    long = partial(radial, validate(radial.request, {"propagation": radial_request(sized(4000, 40), roughness_m)}))
    seconds = cpu_seconds(long, 1)
    tracemalloc.start()
    long()
    print(f"  4000 points: {1000 * seconds:.0f} ms, peak {tracemalloc.get_traced_memory()[1] / 2**20:.0f} MiB")
    tracemalloc.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RADIOREL_DATA_DIR"] = folder
        for file in (*SHARED.glob("reference/p1546/*.xls"), *SHARED.glob("reference/maps/[DN]*50.TXT")):
            install(file.name, file.read_bytes())
        for name in ("p452", "p1812", "p1546"):
            compare_batch(name)
        compare_radial("hills, ΔN and N0 given as pycraf is given them", 8, delta_n=40, n0=325)
        compare_radial("hills, from the maps for each point", 8)
        compare_radial("level ground, ΔN and N0 given", 0, delta_n=40, n0=325)
        compare_radial("level ground, from the maps for each point", 0)
