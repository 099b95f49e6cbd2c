"""Runs a command of `radiorel` and gives its exit status. Each command's module is imported only when it runs."""

import atexit
import gc
import importlib
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from app.cli.arguments import command_parser
from app.cli.loading import loading_code
from app.cli.paths import expanded
from app.cli.statuses import COULD_NOT_EVALUATE, INTERRUPTED

_MODULES = {"schedule": "broadcasting.run", "iturhfprop": "decks"}
"""The commands whose modules are named after their feature."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    arguments = command_parser().parse_args(argv)
    # The matrices are small: threads in the linear algebra would only take cores from other workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At its exit Python would search all the models for cycles, which takes half a second.
    atexit.register(gc.freeze)
    try:
        with loading_code():
            from app.cli.console import guarded
            from app.cli.long_runs import run_resumably

            run = importlib.import_module(f"app.cli.{_MODULES.get(arguments.command, arguments.command)}").run
        for name in ("plans", "files"):
            if name in arguments:
                setattr(arguments, name, expanded(getattr(arguments, name)))
        return guarded(partial(run_resumably, run), arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except SystemExit as stop:  # uvicorn's, when it is told to stop or cannot start
        return COULD_NOT_EVALUATE if stop.code else 0
    except BrokenPipeError:
        _abandon_output()
        return COULD_NOT_EVALUATE
    except Exception as error:  # Python would exit with 1, which means that a requirement was missed.
        _report_crash(error)
        return COULD_NOT_EVALUATE


def _abandon_output() -> None:
    """Keep Python from failing once more when it flushes standard output at its exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _report_crash(error: Exception) -> None:
    with suppress(Exception):  # Standard error may be what is broken.
        if os.environ.get("RADIOREL_TRACEBACK"):
            traceback.print_exception(error)
        else:
            cause = f"{type(error).__name__}: {error}"
            print(f"radiorel: Stopped by {cause}. Set RADIOREL_TRACEBACK=1 to see where.", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        _abandon_output()
    except (AttributeError, ValueError):  # It is closed.
        pass


if __name__ == "__main__":
    sys.exit(main())
