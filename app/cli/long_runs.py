"""Where a command's tasks run, and what happens to its checkpoints and jobs when it ends."""

import asyncio
import os
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_cache_path

from app.cli.console import say
from app.domain.errors import InputError, RefusalError
from app.execution.checkpoints import RETENTION_DAYS, Checkpoints
from app.settings import ENV_PREFIX, settings

_INPUTS = ("command", "calculation", "file", "table", "plans", "schedule", "deck")
"""The arguments by which a command is known as the same one again."""


def run_resumably(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """Run a command with `arguments.checkpoints` or `arguments.jobs`, and remove them once it has its results."""
    _check_flags_with_url(arguments)
    if getattr(arguments, "scheduler", None):
        os.environ[f"{ENV_PREFIX}DASK_SCHEDULER"] = arguments.scheduler  # The processes of `serve` inherit it.
        settings.cache_clear()
    if "checkpoint" not in arguments:
        return run(arguments)
    if arguments.url is not None:
        return _run_remotely(run, arguments)
    checkpoints = _checkpoints(arguments)
    arguments.checkpoints = checkpoints
    try:
        status = run(arguments)
    except (RefusalError, BrokenPipeError):
        raise  # The checkpoints may still be of use, but the same command alone would not get further.
    except (KeyboardInterrupt, Exception):
        _report_checkpoints(checkpoints)
        raise
    checkpoints.discard()
    return status


def _run_remotely(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """An interruption cancels no job, so that repeating the command loses nothing."""
    from app.cli.services import remove_jobs

    jobs: dict[str, bool] = {}
    arguments.jobs = jobs
    try:
        status = run(arguments)
    finally:
        if unread := [job_id for job_id, is_read in jobs.items() if not is_read]:
            say(
                f"radiorel: The service keeps the work as a job: {', '.join(unread)}. Repeat the command to get the "
                "result, or cancel with DELETE /v1/jobs/{id}."
            )
    if jobs and not unread:
        asyncio.run(remove_jobs(arguments))
    return status


def _check_flags_with_url(arguments: Namespace) -> None:
    if getattr(arguments, "url", None) is None:
        return
    for flag in ("scheduler", "checkpoint"):
        if getattr(arguments, flag, None) is not None:
            raise InputError(
                f"--{flag} cannot be used with --url, since that service does the work. Leave out one of the two."
            )


def _checkpoints(arguments: Namespace) -> Checkpoints:
    cache = Path(os.environ.get(f"{ENV_PREFIX}CACHE_DIR") or user_cache_path("radiorel"))
    label = repr([os.path.realpath(os.curdir), *(getattr(arguments, name, None) for name in _INPUTS)])
    folder = cache / "runs" if arguments.checkpoint is None else arguments.checkpoint
    checkpoints = Checkpoints(folder, label, lambda text: say(f"radiorel: {text}"))
    if arguments.checkpoint is not None:
        checkpoints.prepare()  # An unusable folder is reported before the work starts.
    return checkpoints


def _report_checkpoints(checkpoints: Checkpoints) -> None:
    saved = sum(one.saved_count for one in checkpoints.opened)
    total = sum(one.task_count for one in checkpoints.opened)
    if saved > 0:
        checkpoints.say(
            f"Interrupted. {saved:,} of {total:,} tasks are saved in {checkpoints.root} for {RETENTION_DAYS} days. "
            "Repeat the command to resume."
        )
