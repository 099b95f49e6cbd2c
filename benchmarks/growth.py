"""Processor time and memory at a usual size and at ten times that, for every kind of file and every route. Linux only.

python benchmarks/growth.py                  the files, and the requests that have a size
python benchmarks/growth.py --forms          those requests in each of their other forms
python benchmarks/growth.py --batches        a batch of each calculation's first example
python benchmarks/growth.py kml audited      only the workloads with one of these words in their names

It exits with 1 if ten times the size takes more than twenty times the time or the memory.
"""

import argparse
import ctypes
import gc
import multiprocessing
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from harness import TINY

from app.api.operations import operations
from app.api.replies.negotiation import forms_of
from app.calculations.registry import calculations
from app.datasets.store import install
from app.settings import settings
from tests.fuzz.files import FILES
from tests.fuzz.requests import REQUESTS, batch_of
from tests.support import stand_in_curves

MOST_RATIO = 20
SQUARE_LAW = ("free_distance_points",)
"""Along a radial each point is compared with those before it, so these may take ten times longer again."""
LEAST_MIB = 2
"""A smaller peak is mostly the allocator's doing, so a ratio is taken to no less."""
SMALLEST = 4
BATCH_S = 0.05
"""About how long the smaller batch of a calculation takes."""


class Workload(NamedTuple):
    """A file or a request that can be made at any size."""

    name: str
    make: Callable[[int], Any]
    size: int
    options: dict[str, str]


class Cost(NamedTuple):
    """What one request takes, from its bytes to those of its reply."""

    cpu_s: float
    peak_mib: float
    refusal: str


def memory_mib(field: str) -> float:
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measure(workload: Workload, size: int, pipe: Connection) -> None:
    """It runs as in a worker process, where Python does not look for cycles during a task."""
    sample = workload.make(size)
    gc.collect()
    gc.disable()
    ctypes.CDLL(None).malloc_trim(0)  # Otherwise the request would use, unseen, what making the sample has freed.
    Path("/proc/self/clear_refs").write_text("5")  # The peak starts again from the present.
    before_mib = memory_mib("VmRSS")
    before_s = time.process_time()
    reply = sample.send(**workload.options)
    refusal = "" if reply.status == 200 else reply.body[:300].decode(errors="replace")
    pipe.send(Cost(time.process_time() - before_s, memory_mib("VmHWM") - before_mib, refusal))


def cost_of(workload: Workload, size: int) -> Cost:
    """In a process of its own, so that it finds no memory that an earlier request has freed."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=measure, args=(workload, size, sender))
    process.start()
    sender.close()
    cost = receiver.recv()
    process.join()
    return cost


def grows_in_step(workload: Workload) -> bool:
    """Measure it, and print its line."""
    workload.make(SMALLEST).send(**workload.options)  # This loads the modules and the coefficients.
    usual = cost_of(workload, workload.size)
    tenfold = cost_of(workload, 10 * workload.size)
    if usual.refusal or tenfold.refusal:
        print(f"{workload.name}: refused: {usual.refusal or tenfold.refusal}", flush=True)
        return False
    time_ratio = tenfold.cpu_s / usual.cpu_s
    memory_ratio = tenfold.peak_mib / max(usual.peak_mib, LEAST_MIB)
    print(
        f"{workload.name:40} {workload.size:>9,}: {usual.cpu_s:5.2f} s {usual.peak_mib:4.0f} MiB; "
        f"ten times: {tenfold.cpu_s:5.2f} s {tenfold.peak_mib:4.0f} MiB; ratios {time_ratio:4.1f} {memory_ratio:4.1f}",
        flush=True,
    )
    most_time_ratio = 10 * MOST_RATIO if workload.name.startswith(SQUARE_LAW) else MOST_RATIO
    return TINY or (time_ratio <= most_time_ratio and memory_ratio <= MOST_RATIO)


def sized() -> Iterator[Workload]:
    for make, size in (REQUESTS | FILES).items():
        if size is not None:
            yield Workload(make.__name__, make, size, {})


def in_other_forms() -> Iterator[Workload]:
    for make, size in REQUESTS.items():
        for form in forms_of(operations()[make(SMALLEST).route]):
            if form != "json":
                yield Workload(f"{make.__name__} as {form}", make, size, {"form": form})


def batches(words: list[str]) -> Iterator[Workload]:
    for name in calculations():
        if is_chosen(name, words):
            batch_of(name, 1).send()
            before_s = time.process_time()
            batch_of(name, 2).send()
            each_s = (time.process_time() - before_s) / 2
            yield Workload(f"batch of {name}", partial(batch_of, name), max(round(BATCH_S / each_s), 2), {})


def is_chosen(name: str, words: list[str]) -> bool:
    return not words or any(word in name for word in words)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--forms", action="store_true")
    parser.add_argument("--batches", action="store_true")
    arguments = parser.parse_args()
    workloads = sized()
    if arguments.forms:
        workloads = in_other_forms()
    elif arguments.batches:
        workloads = batches(arguments.words)
    if TINY:
        workloads = (workload._replace(size=SMALLEST) for workload in islice(workloads, 2))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RADIOREL_DATA_DIR"] = folder
        settings.cache_clear()
        install("curves.csv", stand_in_curves().encode())
        verdicts = [grows_in_step(workload) for workload in workloads if is_chosen(workload.name, arguments.words)]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
