"""What the commands write, and how they fail."""

import sys
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from pydantic import ValidationError

from app.calculations.core.problems import FaultDetail
from app.calculations.core.validation import validate
from app.cli.outputs import is_standard_output, writing
from app.cli.paths import user_path
from app.cli.statuses import COULD_NOT_EVALUATE
from app.domain.errors import InputError, RefusalError
from app.formats.files import read_bytes
from app.formats.tables.options import TableOptions
from app.reports.core.wording import printable
from app.settings import ENV_PREFIX, settings
from app.uploads.references import Files


def say(message: str) -> None:
    """Write a line to standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def report(refusal: RefusalError) -> None:
    """Write each fault to standard error."""
    for fault in refusal.faults:
        say(f"radiorel: {FaultDetail.of(fault)}")


def emit(content: str | bytes | Iterable[bytes], path: Path | None) -> None:
    """Write a result or its pieces, as UTF-8, to a file or to standard output."""
    if isinstance(content, str):
        content = content.encode(errors="replace")
    with writing(path) as write:
        for piece in [content] if isinstance(content, bytes) else content:
            write(piece)


def protect(inputs: list[Path], *outputs: Path | None) -> None:
    """Refuse to write a result over one of its inputs, or over another result."""
    taken = {path.resolve(): "the input" for path in inputs if str(path) != "-"}
    for output in outputs:
        if output is not None and not is_standard_output(output):
            if output.resolve() in taken:
                raise InputError(f"The output would overwrite {taken[output.resolve()]} {output}. Choose another name.")
            taken[output.resolve()] = "another report,"


def further_outputs(flags: list[str], known: Collection[str]) -> list[tuple[str, Path]]:
    """The format and the file of each --report."""
    outputs = []
    for text in flags:
        form, _, path = text.partition("=")
        if form not in known or not path:
            raise InputError(f"--report takes FORMAT=FILE, with one of {', '.join(known)}; got {text!r}.")
        outputs.append((form, user_path(path)))
    return outputs


def local_files(arguments: Namespace) -> Files:
    """The files of this machine, with the command's options for tables."""
    options = {}
    for name in TableOptions.model_fields:
        value = getattr(arguments, name, None)
        if isinstance(value, list):  # The flag may be repeated.
            value = ";".join(value)
        if value:
            options[name] = value
    return Files.of(read_bytes, validate(TableOptions, options))


def guarded(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """Run a command; an error is printed, and gives exit status 2."""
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
