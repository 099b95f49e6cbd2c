"""P.528 beside NTIA's C++, on one core.

    python benchmarks/p528.py [PATH/TO/libp528.so]

The peer is not a dependency: build it as a shared library, with optimisation. Times are CPU times. radiorel's run from
the parsed JSON to the reply, and the peer's are its function alone. Without the library, only radiorel is timed.
"""

import ctypes
import json
import statistics
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import SHARED, sized, use_one_core

use_one_core()

from app.calculations.core.execution import run_all  # noqa: E402
from app.calculations.core.validation import validate  # noqa: E402
from app.calculations.propagation.p528 import EXAMPLE, p528  # noqa: E402

peer = ctypes.CDLL(sys.argv[1]).P528 if sys.argv[1:] else None
if peer:
    peer.argtypes = [*[ctypes.c_double] * 4, ctypes.c_int, ctypes.c_double, ctypes.c_void_p]


def theirs(paths: list[dict[str, Any]]) -> None:
    """One call for each path."""
    result = ctypes.create_string_buffer(256)
    for path in paths:
        sizes = (path[name] for name in ("distance_km", "low_height_m", "high_height_m", "frequency_mhz"))
        peer(*sizes, path["polarization"] == "vertical", path["time_percent"], result)


def ours(paths: list[dict[str, Any]]) -> None:
    """Likewise."""
    for path in paths:
        p528(validate(p528.request, path))


def ours_in_a_batch(paths: list[dict[str, Any]]) -> None:
    """All in one call."""
    outcomes = run_all([(p528, validate(p528.request, path)) for path in paths])
    assert not any(isinstance(outcome, Exception) for outcome in outcomes)


def cpu_ms(work: Callable[[], None], repeats: int) -> float:
    """The median of some runs."""
    return 1000 * statistics.median(timeit.repeat(work, timer=time.process_time, number=1, repeat=sized(repeats, 1)))


def compare(
    title: str, own: list[dict[str, Any]], peers: list[dict[str, Any]], run: Callable[..., None] = ours
) -> None:
    """Print both times, for each of radiorel's requests."""
    own = sized(own, own[:2])
    peers = sized(peers, peers[:2])
    fast = cpu_ms(partial(run, own), 5) / len(own)
    if peer is None:
        print(f"{title}: radiorel {fast:.3f} ms")
        return
    slow = cpu_ms(partial(theirs, peers), 1) / len(own)
    print(f"{title}: NTIA {slow:.2f} ms, radiorel {fast:.3f} ms: {slow / fast:.1f} times as fast")


if __name__ == "__main__":
    cases = [json.loads(line) for line in (SHARED / "reference/p528/cases.jsonl").read_text().splitlines()]
    inputs = [case["input"] for case in cases]
    compare("a path in a batch, each on its own link", inputs, inputs, ours_in_a_batch)
    for mode in ("line_of_sight", "diffraction", "troposcatter"):
        chosen = [case["input"] for case in cases if case["expected"]["mode"] == mode]
        compare(f"a point by {mode}", chosen, chosen)
    for low in (15, 10_000):
        link = EXAMPLE | {"low_height_m": low, "high_height_m": 20_000, "distance_km": 999}
        compare(
            f"1000 points from {low} m", [link | {"step_km": 1}], [link | {"distance_km": km} for km in range(1000)]
        )
