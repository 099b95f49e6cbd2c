"""HF prediction through HTTP beside ITURHFProp, both on one core.

    python benchmarks/hf.py PATH/TO/ITURHFProp PATH/TO/ITS/Data

The program is one that you have built; LD_LIBRARY_PATH must lead to its two libraries. If its data folder lacks June's
ionospheric map, one is made from the CCIR coefficients in a scratch folder.
"""

import argparse
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from harness import median_seconds, memory_mib, service, use_one_core

COMMON = {
    "tx_latitude_deg": 52, "tx_longitude_deg": -1, "month": 6, "sunspot_number": 80, "tx_power_dbw": 40,
    "bandwidth_hz": 3000, "required_snr_db": 15, "man_made_noise": "rural", "frequencies_mhz": [6, 9.5, 12, 15.5, 21],
}  # fmt: skip
GRID = ("south_deg", "north_deg", "west_deg", "east_deg", "step_deg")
WORKLOADS = {"world": ((-80, 80, -180, 175, 5), [12]), "region": ((35, 65, -10, 30, 2), list(range(24)))}


def deck(grid: tuple[int, ...], hours: list[int], data: Path) -> str:
    """The same workload for ITURHFProp, with the same three results."""
    south, north, west, east, step = grid
    corners = {"LL": (south, west), "LR": (south, east), "UL": (north, west), "UR": (north, east)}
    lines = {
        "Path.L_tx.lat": 52, "Path.L_tx.lng": -1, "Path.L_rx.lat": south, "Path.L_rx.lng": west,
        "TXAntFilePath": '"ISOTROPIC"', "TXGOS": 0, "RXAntFilePath": '"ISOTROPIC"', "RXGOS": 0,
        "Path.year": 2025, "Path.month": 6, "Path.hour": ",".join(str(hour or 24) for hour in hours), "Path.SSN": 80,
        "Path.frequency": "6,9.5,12,15.5,21", "Path.txpower": 10, "Path.BW": 3000, "Path.SNRr": 15, "Path.SNRXXp": 90,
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("data", type=Path)
    arguments = parser.parse_args()
    use_one_core()
    with tempfile.TemporaryDirectory() as folder, service() as (client, pid):
        scratch = Path(folder)
        prepare_data(arguments.data, scratch)

        def peer(grid: tuple[int, ...], hours: list[int]) -> None:
            (scratch / "run.in").write_text(deck(grid, hours, scratch))
            command = [arguments.program, "-s", "-c", scratch / "run.in", scratch / "run.csv"]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

        def ours(route: str, **fields: object) -> None:
            client.post(f"/v1/hf/{route}", json=COMMON | fields).raise_for_status()

        loading = median_seconds(partial(peer, (40, 40, 0, 0, 1), [12]), 3)
        for name, (grid, hours) in WORKLOADS.items():
            theirs = median_seconds(partial(peer, grid, hours), 1) - loading
            rows = len((scratch / "run.csv").read_text().splitlines()) - 1
            count = ((grid[1] - grid[0]) // grid[4] + 1) * ((grid[3] - grid[2]) // grid[4] + 1) * len(hours) * 5
            own = median_seconds(
                partial(ours, "coverage", grid=dict(zip(GRID, grid, strict=True)), hours_utc=hours), 21
            )
            print(
                f"{name}: ITURHFProp {rows} in {theirs:.2f} s net, radiorel {count} in {1000 * own:.1f} ms: "
                f"{count / own / (rows / theirs):.0f} times the rate"
            )
        for place in ((41.9, 12.5), (40.7, -74.0), (35.7, 139.7)):
            one = partial(
                ours, "circuit", rx_latitude_deg=place[0], rx_longitude_deg=place[1], frequencies_mhz=[*range(3, 23, 2)]
            )
            print(f"one circuit to {place}, 24 hours, 10 frequencies: {1000 * median_seconds(one, 21):.1f} ms")
        world = partial(ours, "coverage", grid=dict(zip(GRID, (-90, 90, -180, 180, 1), strict=True)))
        seconds = median_seconds(world, 1)
        print(f"world at 1 degree, 24 hours: {seconds:.1f} s, peak {memory_mib(pid):.0f} MiB in all processes")


if __name__ == "__main__":
    main()
