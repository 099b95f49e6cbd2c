"""A disc of 50 km at 100 m through the service, under its default limits: the time, and the memory of all processes.

    python benchmarks/area.py [CASE ...]

The terrain is the sample tile N44W072, with its mirror image on both sides. Level ground is the worst case.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from harness import SHARED, memory_mib, service, sized

_PATH = {"frequency_mhz": 600, "time_percent": 10, "tx_height_m": 30, "rx_height_m": 10}
_CLEAR_AIR = _PATH | {"polarization": "vertical", "delta_n": 45, "n0": 325}
_HILLS = {"profile": {"source": "terrain", "zone": "inland"}}
_P1812 = _CLEAR_AIR | _HILLS | {"method": "p1812"}
CASES: dict[str, tuple[dict[str, Any], str]] = {
    "p1812": (_P1812, "geotiff"),
    "p452": (_CLEAR_AIR | _HILLS | {"method": "p452", "tx_gain_dbi": 0, "rx_gain_dbi": 0}, "geotiff"),
    "p1546": (_PATH | _HILLS | {"method": "p1546", "rx_environment": "rural"}, "geotiff"),
    "sea": (_P1812 | {"profile": {"source": "flat", "zone": "sea"}}, "geotiff"),
} | {form: (_P1812, form) for form in ("json", "ndjson", "csv", "geojson", "kmz", "png")}


def add_data(folder: Path) -> dict[str, str]:
    """Install the terrain and P.1546's curves, and return the setting that finds them."""
    tile = SHARED / "samples/terrain/N44W072.hgt"
    heights = np.fromfile(tile, ">i2")
    mirrors = [folder / "N44W071.hgt", folder / "N44W073.hgt"]
    for mirror in mirrors:
        heights.reshape(round(heights.size**0.5), -1)[:, ::-1].tofile(mirror)
    variables = {"RADIOREL_DATA_DIR": str(folder / "data")}
    files = [tile, *mirrors, *SHARED.glob("reference/p1546/*.xls")]
    command = [sys.executable, "-m", "app.cli.main", "data", "add", *files]
    subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)
    return variables


def measure(name: str, variables: dict[str, str]) -> None:
    """Each case has a service of its own, so that the peak of memory is its own."""
    propagation, form = CASES[name]
    disc = {"latitude_deg": 44.5, "longitude_deg": -71.5, "radius_km": sized(50, 0.5), "cell_size_m": 100}
    request = disc | {"propagation": propagation, "max_loss_db": 150}
    with service(**variables) as (client, pid):
        start = time.perf_counter()
        reply = client.post("/v1/propagation/area", params={"format": form}, json=request).raise_for_status()
        seconds = time.perf_counter() - start
        print(f"{name:8}{seconds:6.1f} s{memory_mib(pid):6.0f} MiB{len(reply.content) / 1e6:7.1f} MB of {form}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        settings = add_data(Path(scratch))
        for case in sys.argv[1:] or sized(list(CASES), ["p1812"]):
            measure(case, settings)
