"""HF prediction through HTTP beside ITURHFProp, both on one core.

    python benchmarks/hf.py [PATH/TO/ITURHFProp PATH/TO/ITS/Data]

The program is one that you have built; LD_LIBRARY_PATH must lead to its two libraries. If its data folder lacks June's
ionospheric map, one is made from the CCIR coefficients in a scratch folder. Each of our requests has a new sunspot
number, and the client parses the reply. On a busy machine the ratio of CPU times is the steadier one.
Without the program, only radiorel is timed.
"""

import argparse
import itertools
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import httpx
from harness import median_seconds, memory_mib, service, sized, timed, use_one_core

COMMON = {
    "tx_latitude_deg": 52, "tx_longitude_deg": -1, "month": 6, "sunspot_number": 80, "tx_power_dbw": 40,
    "bandwidth_hz": 3000, "required_snr_db": 15, "man_made_noise": "rural",
}  # fmt: skip
SUNSPOT_NUMBERS = itertools.count(80, 0.01)
FREQUENCIES_MHZ = [6, 9.5, 12, 15.5, 21]
GRID = ("south_deg", "north_deg", "west_deg", "east_deg", "step_deg")
CLIENTS = {"httpx as it comes": None, "without compression": {"Accept-Encoding": "identity"}}


class Workload(NamedTuple):
    """A grid in the order of `GRID`, and what is predicted at each of its points."""

    grid: tuple[float, ...]
    hours: list[int]
    frequencies_mhz: list[float]

    def fields(self) -> dict[str, Any]:
        """Its part of a request."""
        grid = dict(zip(GRID, self.grid, strict=True))
        return {"grid": grid, "hours_utc": self.hours, "frequencies_mhz": self.frequencies_mhz}


WORKLOADS = {
    "map": Workload((10, 70, -40, 70, 1), [18], [12]),
    "world": Workload((-80, 80, -180, 175, 5), [12], FREQUENCIES_MHZ),
    "region": Workload((35, 65, -10, 30, 2), list(range(24)), FREQUENCIES_MHZ),
}


def deck(workload: Workload, data: Path, tx_deg: tuple[float, float] = (52, -1)) -> str:
    """The same workload for ITURHFProp, with the same three results."""
    south, north, west, east, step = workload.grid
    hours = ",".join(str(hour or 24) for hour in workload.hours)
    frequencies = ",".join(map(str, workload.frequencies_mhz))
    corners = {"LL": (south, west), "LR": (south, east), "UL": (north, west), "UR": (north, east)}
    lines = {
        "Path.L_tx.lat": tx_deg[0], "Path.L_tx.lng": tx_deg[1], "Path.L_rx.lat": south, "Path.L_rx.lng": west,
        "TXAntFilePath": '"ISOTROPIC"', "TXGOS": 0, "RXAntFilePath": '"ISOTROPIC"', "RXGOS": 0,
        "Path.year": 2025, "Path.month": 6, "Path.hour": hours, "Path.SSN": 80,
        "Path.frequency": frequencies, "Path.txpower": 10, "Path.BW": 3000, "Path.SNRr": 15, "Path.SNRXXp": 90,
        "Path.ManMadeNoise": '"RURAL"', "Path.Modulation": '"ANALOG"', "Path.SorL": '"SHORTPATH"',
        "RptFileFormat": '"RPT_RXLOCATION | RPT_E | RPT_SNR | RPT_BCR"',
        **{f"{name}.{axis}": at[i] for name, at in corners.items() for i, axis in enumerate(("lat", "lng"))},
        "latinc": step, "lnginc": step, "DataFilePath": f'"{data}/"',
    }  # fmt: skip
    return "".join(f"{key} {value}\n" for key, value in lines.items())


def prepare_data(source: Path, scratch: Path) -> None:
    """Link the program's data into a scratch folder, with a map for June."""
    import numpy as np

    from app.datasets.ionosphere import f2_maps

    for path in source.resolve().iterdir():
        (scratch / path.name).symlink_to(path)
    if not (scratch / "ionos06.bin").exists():
        maps = np.array([f2_maps(6, 0), f2_maps(6, 100)]).reshape(2, 2, 121, 241, 24)
        fof2, m3000 = np.roll(maps.transpose(1, 0, 3, 2, 4), -1, axis=-1).astype("<f4")
        (scratch / "ionos06.bin").write_bytes(bytes(5) + fof2.tobytes() + bytes(10) + m3000.tobytes())


def peer_run(program: Path, scratch: Path, text: str) -> None:
    """Run ITURHFProp on a deck. It leaves its results in the scratch folder."""
    (scratch / "run.in").write_text(text)
    command = [program, "-s", "-c", scratch / "run.in", scratch / "run.csv"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def peer_rows(scratch: Path) -> int:
    """The number of predictions in ITURHFProp's last run."""
    return len((scratch / "run.csv").read_text().splitlines()) - 1


def ask(client: httpx.Client, route: str, headers: dict[str, str] | None = None, **fields: object) -> Any:
    """The parsed reply to a request with a sunspot number that the service has not seen."""
    body = COMMON | {"sunspot_number": next(SUNSPOT_NUMBERS)} | fields
    return client.post(f"/v1/hf/{route}", json=body, headers=headers).raise_for_status().json()


def compare(program: Path | None, scratch: Path, client: httpx.Client) -> None:
    """Print our times, and our rate as a multiple of the peer's, less the time that the peer takes to load."""
    if program:
        loading = timed(partial(peer_run, program, scratch, deck(Workload((40, 40, 0, 0, 1), [12], [12]), scratch)), 3)
    for name, workload in WORKLOADS.items():
        text = deck(workload, scratch)
        if program:
            theirs = timed(partial(peer_run, program, scratch, text), 1, warm_ups=0)
            wall_s = theirs.wall_s - loading.wall_s
            cpu_s = theirs.cpu_s - loading.cpu_s
            rows = peer_rows(scratch)
            print(f"{name}: ITURHFProp {rows} in {wall_s:.2f} s net, CPU {cpu_s:.2f} s; load {os.getloadavg()[0]:.1f}")
        reply = ask(client, "coverage", **workload.fields())
        count = reply["point_count"] * len(reply["predictions"])
        for label, headers in CLIENTS.items():
            own = timed(partial(ask, client, "coverage", headers, **workload.fields()), 21, warm_ups=3)
            line = f"{name}: radiorel, {label}: {count} in {1000 * own.wall_s:.1f} ms, CPU {1000 * own.cpu_s:.1f} ms"
            if program:
                line += f": {count / rows * wall_s / own.wall_s:.0f} times the rate"
                line += f", {count / rows * cpu_s / own.cpu_s:.0f} by CPU time"
            print(line)


def extras(client: httpx.Client, pid: int) -> None:
    """Print the times of single circuits, and the time and memory of a very large map."""
    for lat, lon in ((41.9, 12.5), (40.7, -74.0), (35.7, 139.7)):
        one = partial(
            ask, client, "circuit", rx_latitude_deg=lat, rx_longitude_deg=lon, frequencies_mhz=[*range(3, 23, 2)]
        )
        print(f"one circuit to {lat, lon}, 24 hours, 10 frequencies: {1000 * median_seconds(one, 21):.1f} ms")
    world = COMMON | Workload((-90, 90, -180, 180, sized(1, 90)), list(range(24)), FREQUENCIES_MHZ).fields()
    seconds = median_seconds(lambda: client.post("/v1/hf/coverage", json=world).raise_for_status(), 1)
    print(f"world at 1 degree, 24 hours, not parsed: {seconds:.1f} s, peak {memory_mib(pid):.0f} MiB in all processes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path, nargs="?")
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--no-extras", action="store_true", help="skip the single circuits and the world at 1 degree")
    arguments = parser.parse_args()
    if arguments.program and not arguments.data:
        parser.error("give the data folder too")
    use_one_core()
    with tempfile.TemporaryDirectory() as folder, service() as (client, pid):
        if arguments.program:
            prepare_data(arguments.data, Path(folder))
        compare(arguments.program, Path(folder), client)
        if not arguments.no_extras:
            extras(client, pid)


if __name__ == "__main__":
    main()
