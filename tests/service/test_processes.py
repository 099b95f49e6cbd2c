"""The executor of processes when they die, grow or cannot start, and the command at Ctrl-C."""

import asyncio
import errno
import json
import os
import signal
import struct
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil
import pytest

from app.domain.errors import BusyError
from app.execution import process_pool, worker_process
from app.execution.process_pool import Processes
from tests.support import ROOT, example, wait_for, workers_of


def with_one_process(scenario):
    """Runs a coroutine function on an executor, which must leave no process behind."""

    async def run():
        executor = Processes(1)
        try:
            await asyncio.wait_for(scenario(executor), 60)
        finally:
            await executor.close()

    before = workers_of(os.getpid())
    asyncio.run(run())
    assert workers_of(os.getpid()) <= before


def test_a_process_that_dies_halfway_through_its_value_is_replaced():
    def die_while_sending():
        frame = sys._getframe()
        while "outcomes" not in frame.f_locals:
            frame = frame.f_back
        os.write(frame.f_locals["outcomes"].fileno(), struct.pack("!q", 1000) + b"the first bytes")
        os._exit(1)

    async def scenario(executor):
        with pytest.raises(BusyError, match="lack of memory"):
            await executor.run(die_while_sending)
        assert await executor.run(abs, -1) == 1

    with_one_process(scenario)


def test_a_process_that_is_stopped_halfway_through_a_large_argument_is_replaced(monkeypatch):
    monkeypatch.setattr(process_pool, "GRACE_S", 0.05)

    async def scenario(executor):
        first = await executor.run(os.getpid)
        os.kill(first, signal.SIGSTOP)
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(executor.run(len, bytes(2**23)), 0.1)
        assert await executor.run(os.getpid) != first

    threads = set(threading.enumerate())
    with_one_process(scenario)
    wait_for(lambda: set(threading.enumerate()) <= threads)


def test_a_process_that_has_grown_gives_its_value_and_is_replaced(monkeypatch):
    monkeypatch.setattr(worker_process, "MAX_GROWTH_BYTES", 2**25)

    def grow():
        sys.kept = b"x" * 2**26
        return os.getpid()

    async def scenario(executor):
        first = await executor.run(os.getpid)
        assert await executor.run(grow) == first
        assert await executor.run(os.getpid) != first

    with_one_process(scenario)


def test_closing_during_a_task_starts_no_other_process():
    async def scenario(executor):
        pid = await executor.run(os.getpid)
        task = asyncio.create_task(executor.run(time.sleep, 600))
        await asyncio.sleep(0.05)
        task.cancel()
        await executor.close()
        await asyncio.wait([task])
        assert (psutil.pid_exists(pid), asyncio.all_tasks() & executor._background) == (False, set())

    with_one_process(scenario)


def test_a_process_that_cannot_start_is_a_refusal_and_no_endless_wait(monkeypatch):
    async def fail(*_):
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    monkeypatch.setattr(process_pool, "RETRY_S", 0)
    monkeypatch.setattr(worker_process.Process, "start", fail)

    async def scenario(executor):
        with pytest.raises(BusyError, match="could not be started"):
            await executor.run(os.getpid)
        assert not executor.is_ready

    with_one_process(scenario)


def test_a_process_that_died_while_idle_fails_no_task():
    async def scenario(executor):
        first = await executor.run(os.getpid)
        os.kill(first, signal.SIGKILL)
        wait_for(lambda: not psutil.pid_exists(first))
        await asyncio.sleep(0.05)
        assert await executor.run(os.getpid) != first

    with_one_process(scenario)


def test_killing_a_cancelled_task_leaves_the_other_process_alone(monkeypatch, tmp_path):
    monkeypatch.setattr(process_pool, "GRACE_S", 0)

    def wait_for_go(name):
        (tmp_path / name).write_text(str(os.getpid()))
        while not (tmp_path / "go").exists():
            time.sleep(0.01)
        return name

    async def scenario():
        executor = Processes(2)
        try:
            cancelled, other = (asyncio.create_task(executor.run(wait_for_go, name)) for name in "ab")
            await asyncio.to_thread(wait_for, lambda: sum(bool(one.read_text()) for one in tmp_path.iterdir()) == 2)
            cancelled.cancel()
            await asyncio.to_thread(wait_for, lambda: not psutil.pid_exists(int((tmp_path / "a").read_text())))
            (tmp_path / "go").touch()
            assert await other == "b"
        finally:
            await executor.close()

    asyncio.run(scenario())


def test_a_further_process_starts_only_when_a_task_finds_none_free():
    async def scenario():
        executor = Processes(3)
        try:
            while not executor.is_ready:
                await asyncio.sleep(0.01)
            first = await executor.run(os.getpid)
            assert (await executor.run(os.getpid), len(executor.memory_bytes())) == (first, 1)
            holding = asyncio.create_task(executor.run(time.sleep, 600))
            await asyncio.sleep(0)
            assert (await executor.run(os.getpid) != first, len(executor.memory_bytes())) == (True, 2)
            holding.cancel()
        finally:
            await executor.close()

    asyncio.run(scenario())


def test_a_process_survives_printing_and_failing_tasks(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('a banner', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))

    async def scenario(executor):
        first = await executor.run(os.getpid)
        assert await executor.run(os.write, 1, b"noise") == 5
        with pytest.raises(ZeroDivisionError):
            await executor.run(divmod, 1, 0)
        with pytest.raises(TypeError, match="pickle"):
            await executor.run(lambda: threading.Lock())
        assert await executor.run(os.getpid) == first

    with_one_process(scenario)


STALL = """
import os, pathlib, sys, time

def stall(*_):
    pathlib.Path(__file__).with_name(f"{os.getpid()}.stalled").touch()
    while True:
        time.sleep(0.01)

if any("app.execution.worker_main" in word for word in sys.orig_argv):
    stall()
elif "app.cli.main" in sys.orig_argv and os.environ["RADIOREL_HEAVY_WORKERS"] == "1":
    from app.execution import tasks

    tasks.run_task = stall
"""
"""A sitecustomize under which no task ever ends: a worker stalls as it starts, and a thread in its first task."""


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_ends_the_command_quietly(tmp_path, configure, workers):
    """With one worker the work is in a thread. With two it comes as the processes start, which is the worst time."""
    grid = {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": 1}
    area = example("hf/coverage", grid=grid, hours_utc=None, frequencies_mhz=list(range(2, 30)), columns=[])
    (tmp_path / "area.json").write_text(json.dumps(area))
    (tmp_path / "sitecustomize.py").write_text(STALL)
    configure(heavy_workers=workers, max_hf_predictions=10**9)
    command = [sys.executable, "-m", "app.cli.main", "call", "hf/coverage", tmp_path / "area.json"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # Tests that a shell has started in the background ignore this signal, and the command would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            wait_for(lambda: len(list(tmp_path.glob("*.stalled"))) == workers)
            os.killpg(run.pid, signal.SIGINT)
            assert (run.communicate(timeout=60)[1], run.returncode) == (b"", 130)
            assert not any(psutil.pid_exists(int(path.stem)) for path in tmp_path.glob("*.stalled"))
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
            raise
