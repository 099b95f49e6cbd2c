"""Takes from each Python process that has this folder on its path what Windows lacks. macOS shares only `spawn`."""

import asyncio
import multiprocessing
import os
import signal
import sys
import zoneinfo

_kill = os.kill


def kill(pid, number):
    """Signal 0 is not a harmless probe on Windows."""
    _kill(pid, number or signal.SIGKILL)


def unsupported(*_, **__):
    raise NotImplementedError


os.kill = kill
for name in ("fork", "nice", "killpg", "setsid", "sched_getaffinity"):
    if hasattr(os, name):
        delattr(os, name)
del signal.pthread_sigmask
multiprocessing.set_start_method("spawn")
zoneinfo.reset_tzpath([])

# With several server processes, uvicorn takes the selector loop on Windows.
sys.modules["uvloop"] = None
for name in ("subprocess_exec", "subprocess_shell", "add_signal_handler", "connect_read_pipe", "connect_write_pipe"):
    setattr(asyncio.SelectorEventLoop, name, unsupported)
