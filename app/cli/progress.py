"""A progress bar on standard error, when that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

_RATE_DELAY_S = 1.0
"""What an earlier run has finished comes all at once, so the first moments say nothing of the time left."""


class Show(Protocol):
    """Shows what is done of a total, in the bar's own unit unless another is given."""

    def __call__(self, done: int, total: int, counted: str | None = None, /) -> None: ...


@contextmanager
def progress_bar(unit: str) -> Iterator[Show]:
    """Yields a function that takes what is done and the total. The bar leaves nothing behind."""
    columns = BarColumn(), MofNCompleteColumn(), "{task.description}", TimeRemainingColumn()
    is_hidden = not sys.stderr.isatty()
    first_s: float | None = None
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, disable=is_hidden
    ) as bar:
        task = bar.add_task(unit, total=None)

        def show(done: int, total: int, counted: str | None = None) -> None:
            nonlocal first_s
            if first_s is None:
                first_s = time.monotonic()
            if time.monotonic() - first_s < _RATE_DELAY_S:
                bar.tasks[0].completed = done  # Only what `update` adds counts towards the speed.
            bar.update(task, completed=done, total=total, description=counted or unit, refresh=done == total)

        yield show
