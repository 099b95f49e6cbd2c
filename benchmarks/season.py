"""A whole broadcasting season for one date, through HTTP on one core, beside ITURHFProp.

    python benchmarks/season.py [PATH/TO/ITURHFProp PATH/TO/ITS/Data]

The season is A26, from ../shared. The program is one that you have built, as for hf.py. It reads no schedule, so it
predicts isotropic circuits of the season's own kind: for a sample of transmitters and hours, a grid of 400 receivers
beside a test point at which that field is needed. Its time to load is taken off. Without it, only radiorel is timed.
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

import psutil
from harness import SHARED, TINY, memory_mib, service, use_one_core
from hf import Workload, deck, peer_rows, peer_run, prepare_data

FILES = {"schedule": "A26all00.TXT", "sites": "site.txt", "antennas": "antenna.txt", "test_points_file": "cirafp.911"}
TERMS = {"date": "2026-07-15", "sunspot_number": 70, "man_made_noise": "rural"}
SAMPLE = 40


def processor_seconds(processes: list[psutil.Process]) -> float:
    """Other work on the machine stretches this less than it does the clock's time."""
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def peer_decks(request: dict[str, object], scratch: Path) -> list[tuple[str, str]]:
    """For each sampled transmitter and hour, a deck of one receiver and a deck of 400."""
    from app.calculations.hf.broadcasting.run import ScheduleRequest

    study = ScheduleRequest.model_validate(request).study
    needs = [(source.emitter, slot) for slot in study.slots for source in (slot, *slot.neighbours)]
    sample = random.Random(1).choices(needs, [len(slot.points) for _, slot in needs], k=SAMPLE)
    decks = []
    for index, (emitter, slot) in enumerate(sample):
        point = study.tables.points[random.Random(index).choice(slot.points)]
        lat = min(point.latitude_deg, 80)
        lon = min(point.longitude_deg, 170)
        one = Workload((lat, lat, lon, lon, 1), [slot.hour], [emitter.frequency_khz / 1000])
        many = one._replace(grid=(lat, lat + 4.75, lon, lon + 4.75, 0.25))
        tx_deg = emitter.latitude_deg, emitter.longitude_deg
        decks.append((deck(one, scratch, tx_deg), deck(many, scratch, tx_deg)))
    return decks


def peer_rate(program: Path, scratch: Path, decks: list[tuple[str, str]]) -> float:
    """ITURHFProp's predictions in a second of processor time."""

    def user_seconds(text: str) -> float:
        """The program loads its maps in system time, and predicts in user time."""
        before = psutil.Process().cpu_times().children_user
        peer_run(program, scratch, text)
        return psutil.Process().cpu_times().children_user - before

    seconds = 0.0
    count = 0
    for one, many in decks:
        loading = user_seconds(one)
        seconds += user_seconds(many) - loading
        count += peer_rows(scratch) - 1
    return count / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", type=Path, nargs="?")
    parser.add_argument("data", type=Path, nargs="?")
    arguments = parser.parse_args()
    if arguments.program and not arguments.data:
        parser.error("give the data folder too")
    use_one_core()
    folder = SHARED / "reference/broadcasting"
    request = {field: (folder / name).read_text("latin-1") for field, name in FILES.items()} | TERMS
    if TINY:
        request["numbers"] = [1096]
    with service(RADIOREL_HEAVY_WORKERS="1") as (client, pid):
        client.post("/v1/hf/schedule", json=request | {"numbers": [1096]}).raise_for_status()
        processes = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
        before = processor_seconds(processes)
        start = time.perf_counter()
        reply = client.post("/v1/hf/schedule", json=request).raise_for_status()
        elapsed = time.perf_counter() - start
        seconds = processor_seconds(processes) - before
        peak = memory_mib(pid)
    count = reply.json()["prediction_count"]
    print(
        f"A26: {count:,} predictions in {elapsed:.1f} s ({seconds:.1f} s of processor time), {count / seconds:,.0f} a "
        f"second; a reply of {len(reply.content) / 2**20:.0f} MiB; peak {peak:.0f} MiB in all processes"
    )
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        decks = peer_decks(request, scratch)  # Also without the peer, so that the tests cover it.
        if arguments.program:
            prepare_data(arguments.data, scratch)
            theirs = peer_rate(arguments.program, scratch, decks)
            print(f"ITURHFProp: {theirs:,.0f} a second. radiorel makes {count / seconds / theirs:.0f} times as many.")


if __name__ == "__main__":
    main()
