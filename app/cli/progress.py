"""A progress bar on standard error, when that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

_RATE_DELAY_S = 1.0
"""What an earlier run has finished comes all at once, so the first moments say nothing of the time left."""


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function that takes what is done and the total. The bar leaves nothing behind."""
    columns = BarColumn(), MofNCompleteColumn(), unit, TimeRemainingColumn()
    is_hidden = not sys.stderr.isatty()
    first_s: float | None = None
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, disable=is_hidden
    ) as bar:
        task = bar.add_task(unit, total=None)

        def show(done: int, total: int) -> None:
            nonlocal first_s
            if first_s is None:
                first_s = time.monotonic()
            if time.monotonic() - first_s < _RATE_DELAY_S:
                bar.tasks[0].completed = done  # Only what `update` adds counts towards the speed.
            bar.update(task, completed=done, total=total, refresh=done == total)

        yield show
