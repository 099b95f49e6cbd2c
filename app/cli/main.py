"""The `radiorel` command: its arguments and exit status. Each command's module is imported only when it runs."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from app import __version__

COULD_NOT_EVALUATE = 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="radiorel", description="Radio link reliability, interference and availability by the ITU-R methods."
    )
    parser.add_argument("--version", action="version", version=f"radiorel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, details: str = "", client: bool = False) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {details}")
        if client:
            sub.add_argument("--url", help="a running service; without it the work is done in this process")
        return sub

    serve = command("serve", "run the HTTP service")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="the port; 0 takes a free one (default: %(default)s)")
    serve.add_argument("--workers", type=int, default=1, help="the number of processes (default: %(default)s)")

    statuses = "Exits 0 when all pass, 1 when a requirement is missed, 2 when something could not be evaluated."
    check = command("check", "check link plans", statuses, client=True)
    check.add_argument("plans", nargs="+", type=Path, metavar="PLAN", help="a YAML or JSON plan")
    check.add_argument("--format", choices=["text", "json", "junit", "markdown"], default="text")
    check.add_argument("--output", type=Path, metavar="FILE", help="write the report there, not to standard output")

    call = command("call", "run one calculation", "Without a name, lists the calculations.", client=True)
    call.add_argument("calculation", nargs="?", help="its route without /v1/, such as reliability/basic-circuit")
    call.add_argument("file", nargs="?", type=Path, help="the request, as JSON or YAML; - for standard input")
    call.add_argument("--example", action="store_true", help="print a request to start from")
    call.add_argument("--output", type=Path, metavar="FILE", help="write the reply there, not to standard output")

    data = command("data", "install or list the files that the ITU's terms keep us from shipping")
    actions = data.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="show what is installed, and where to get what is not")
    add = actions.add_parser("add", help="verify and install files, or zips of them, into RADIOREL_DATA_DIR")
    add.add_argument("files", nargs="+", type=Path, metavar="FILE")

    schema = command("schema", "print the JSON Schema of a plan, or the OpenAPI document")
    schema.add_argument("kind", nargs="?", choices=["plan", "openapi"], default="plan")
    schema.add_argument("--output", type=Path, metavar="FILE", help="write it there, not to standard output")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    arguments = _parser().parse_args(argv)
    # The matrices are small: threads in the linear algebra would only take cores from other workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from app.cli.console import guarded

        return guarded(importlib.import_module(f"app.cli.{arguments.command}").run, arguments)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return COULD_NOT_EVALUATE


if __name__ == "__main__":
    sys.exit(main())
