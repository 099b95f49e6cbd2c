"""What the commands write, and how they fail."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from pydantic import ValidationError

from app.calculations.core.problems import FaultDetail
from app.cli.main import COULD_NOT_EVALUATE
from app.domain.errors import InputError, RefusalError
from app.reports.wording import printable
from app.settings import ENV_PREFIX, settings


def say(message: str) -> None:
    """Write a line to standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def report(refusal: RefusalError) -> None:
    """Write each fault to standard error."""
    for fault in refusal.faults:
        say(f"radiorel: {FaultDetail.of(fault)}")


def emit(content: str | bytes, path: Path | None) -> None:
    """Write a result, as UTF-8, to a file or to standard output."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if path is None or str(path) == "-":
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def protect(inputs: list[Path], output: Path | None) -> None:
    """Refuse to write a result over one of its inputs."""
    if output is not None and output.resolve() in [path.resolve() for path in inputs if str(path) != "-"]:
        raise InputError(f"The output would overwrite the input {output}.")


def guarded(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """Run a command; a refusal becomes its messages and exit status 2."""
    try:
        settings()
    except ValidationError as error:
        for detail in error.errors():
            say(f"radiorel: {ENV_PREFIX}{str(detail['loc'][0]).upper()}: {detail['msg']}.")
        return COULD_NOT_EVALUATE
    try:
        return run(arguments)
    except RefusalError as refusal:
        report(refusal)
        return COULD_NOT_EVALUATE
