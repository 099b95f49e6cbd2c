"""An audit of a real register on a Dask cluster of one and two workers on loopback, and at ten times the pairs.

    python benchmarks/cluster.py

The serial share comes from processor time, which other work on the machine disturbs less than it does the clock.
"""

import asyncio
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil
from distributed import Client
from harness import TINY, sized
from screening import STUDY, Rows, real_register

from app.api import pipeline
from app.api.calls import Call
from app.api.preload import preload
from app.execution.dask_executor import Cluster
from app.execution.executors import in_order
from app.execution.serialisation import Serialised
from app.execution.tasks import TaskSet, run_task

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
MANY_WORKERS = 100


@contextmanager
def dask(*arguments: str) -> Iterator[psutil.Process]:
    """A scheduler or a worker."""
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.kill()


def denser(register: Rows, factor: float) -> Rows:
    """So many times the links in the same region: the added ones are copies, moved by up to 0.2 degrees."""
    random = np.random.default_rng(16)
    rows = list(register)
    for number, index in enumerate(random.integers(len(register), size=round((factor - 1) * len(register)))):
        row = register[index] | {"id": f"copy {number}"}
        for axis in ("latitude", "longitude"):
            shift_deg = random.uniform(-0.2, 0.2)
            for end in ("tx", "rx"):
                row[f"{end}_{axis}_deg"] += shift_deg
        rows.append(row)
    return rows


def processor_s(*processes: psutil.Process) -> float:
    """The time that they have used so far."""
    return sum(process.cpu_times().user + process.cpu_times().system for process in processes)


async def values_from(address: str, task_set: TaskSet) -> list[Serialised[object]]:
    """The values of all the tasks."""
    cluster = Cluster(address)
    try:
        return [value async for value, _ in in_order(cluster, run_task, task_set.tasks)]
    finally:
        await cluster.close()


def measure(register: Rows, address: str, scheduler: psutil.Process, workers: list[psutil.Process]) -> None:
    """Print the times of one audit."""
    body = json.dumps(STUDY | {"register": register, "emission_mask": "us-digital"}).encode()
    call = Call("interference/audit", body, "application/json", "json", {})
    clock_start = time.perf_counter()
    start = time.process_time()
    task_set = pipeline.begin(call)
    assert isinstance(task_set, TaskSet)
    begin_s = time.process_time() - start

    workers_start = processor_s(*workers)
    start = processor_s(psutil.Process(), scheduler)
    values = asyncio.run(values_from(address, task_set))
    passing_s = processor_s(psutil.Process(), scheduler) - start
    tasks_s = processor_s(*workers) - workers_start

    start = time.process_time()
    reply = pipeline.finish(call, task_set.split, values)
    finish_s = time.process_time() - start
    clock_s = time.perf_counter() - clock_start

    count = len(task_set.tasks)
    serial_s = begin_s + finish_s
    # Amdahl's law, with tasks of equal length that cannot be task_set.
    many_s = serial_s + tasks_s / count * math.ceil(count / MANY_WORKERS)
    pairs = json.loads(reply.body)["pairs"]["examined"]
    print(f"{len(register):,} links, {pairs:,} pairs, {count} tasks, {len(workers)} worker(s): {clock_s:.1f} s")
    print(f"  processor: begin {begin_s:.2f} s, tasks {tasks_s:.2f} s, finish {finish_s:.2f} s", end="")
    print(f", client and scheduler meanwhile {passing_s:.2f} s")
    print(f"  serial share {serial_s / (serial_s + tasks_s):.0%}; ESTIMATE for {MANY_WORKERS} workers: ", end="")
    print(f"{many_s:.1f} s, {(serial_s + tasks_s) / many_s:.1f} times as fast as one", flush=True)


def main(folder: Path) -> None:
    """Both registers on one worker, and then on two."""
    os.environ["RADIOREL_DATA_DIR"] = str(folder)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    preload()
    links = real_register()
    # Even a tiny audit needs enough pairs for several tasks.
    registers = [denser(links[:1], 800)] if TINY else [links, denser(links, math.sqrt(10))]
    card = folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", "--port", "0", "--scheduler-file", str(card)))
        client = stack.enter_context(Client(scheduler_file=str(card), set_as_default=False))
        address = client.scheduler.address
        workers = []
        for count in sized((1, 2), (1,)):
            options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(folder)]
            workers.append(stack.enter_context(dask("worker", address, *options)))
            client.wait_for_workers(count, timeout=120)
            client.run(preload)
            for register in registers:
                measure(register, address, scheduler, workers)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
