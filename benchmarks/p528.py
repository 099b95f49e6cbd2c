"""P.528 beside NTIA's C++, on one core.

    python benchmarks/p528.py PATH/TO/libp528.so

The peer is not a dependency: build it as a shared library, with optimisation. radiorel's times run from the parsed JSON
to the reply, and the peer's are its function alone.
"""

import ctypes
import json
import sys
from functools import partial
from typing import Any

from harness import SHARED, median_seconds, use_one_core

use_one_core()

from app.calculations.core.validation import validate  # noqa: E402
from app.calculations.propagation.p528 import EXAMPLE, p528  # noqa: E402

peer = ctypes.CDLL(sys.argv[1]).P528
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


def compare(title: str, own: list[dict[str, Any]], peers: list[dict[str, Any]]) -> None:
    """Print both times, for each of radiorel's calls."""
    fast, slow = (1000 * median_seconds(work, 3) / len(own) for work in (partial(ours, own), partial(theirs, peers)))
    print(f"{title}: NTIA {slow:.2f} ms, radiorel {fast:.2f} ms: {slow / fast:.1f} times as fast")


if __name__ == "__main__":
    cases = [json.loads(line) for line in (SHARED / "reference/p528/cases.jsonl").read_text().splitlines()]
    for mode in ("line_of_sight", "diffraction", "troposcatter"):
        chosen = [case["input"] for case in cases if case["expected"]["mode"] == mode]
        compare(f"a point by {mode}", chosen, chosen)
    for low in (15, 10_000):
        link = EXAMPLE | {"low_height_m": low, "high_height_m": 20_000, "distance_km": 999}
        compare(
            f"1000 points from {low} m", [link | {"step_km": 1}], [link | {"distance_km": km} for km in range(1000)]
        )
