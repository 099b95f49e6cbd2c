"""The commands and their flags. It imports little, so that `--help` is quick."""

import argparse
from pathlib import Path

from app import __version__
from app.cli.broadcasting.flags import add_schedule_flags
from app.cli.paths import user_path

REPORT_FORMATS = ("text", "json", "junit", "markdown", "html", "github", "csv")


def _add_client_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("the service")
    group.add_argument(
        "--url", help="URL of a running service, on which long work runs as a job (default: compute locally)"
    )
    group.add_argument(
        "--api-key", metavar="KEY", help="API key of the service; RADIOREL_API_KEY keeps it out of the process list"
    )
    group.add_argument(
        "--retries", type=int, default=5, metavar="N", help="retries if the service is busy or unreachable (default: 5)"
    )
    command.add_argument(
        "--checkpoint",
        type=user_path,
        metavar="DIR",
        help="folder for checkpoints (default: your cache folder); repeat an interrupted command to resume it",
    )


def _add_table_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group(
        "tables", "Needed only where a file is ambiguous; a message then names the option."
    )
    group.add_argument(
        "--timezone", metavar="ZONE", help="time zone of times that have none, such as UTC, +02:00 or Europe/Berlin"
    )
    group.add_argument("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read 03/04/2026")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark, as in 1,234")
    group.add_argument(
        "--columns", action="append", metavar="HEADING=FIELD", help="map a column heading to a field, or to ignore"
    )
    group.add_argument(
        "--labels", action="append", metavar="WORD=NAME", help="map a word in the cells to a known name, or to ignore"
    )
    group.add_argument("--header", choices=["auto", "none"], help="with none, --columns maps numbers or letters")
    group.add_argument(
        "--only", action="append", metavar="HEADING=VALUE", help="read only the rows with this value, or one of A|B"
    )
    group.add_argument(
        "--rows", choices=["links", "stations", "transmitters", "receivers"], help="what each row of a register is"
    )
    group.add_argument(
        "--join", action="append", metavar="FILE=KEY", help="complete a register's rows from a file beside it"
    )
    group.add_argument("--options", metavar="FILE", help="a YAML or JSON file that holds any of these options")
    group.add_argument("--sheet", metavar="NAME", help="the workbook sheet to read")
    group.add_argument("--encoding", metavar="NAME", help="encoding of a file that is not Unicode, such as cp1250")
    group.add_argument("--delimiter", metavar="CHARACTER", help="the character between cells, or the word tab")


def command_parser() -> argparse.ArgumentParser:
    """The parser of the whole command line."""
    parser = argparse.ArgumentParser(
        prog="radiorel", description="Radio link reliability, interference and availability by the ITU-R methods."
    )
    parser.add_argument("--version", action="version", version=f"radiorel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, details: str = "") -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {details}")

    serve = command("serve", "run the HTTP service")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="the port; 0 takes a free one (default: %(default)s)")
    serve.add_argument("--workers", type=int, default=1, help="the number of processes (default: %(default)s)")

    init = command("init", "write a link plan to start from")
    init.add_argument(
        "plan", nargs="?", type=user_path, default=Path("plan.yaml"), help="the file (default: %(default)s)"
    )

    statuses = "Exits 0 when all pass, 1 when a requirement is missed, 2 when something could not be evaluated."
    check = command("check", "check link plans", statuses)
    check.add_argument(
        "plans", nargs="+", type=user_path, metavar="PLAN", help="YAML or JSON, or a link table in CSV, XLSX or XLS"
    )
    check.add_argument("--format", choices=REPORT_FORMATS, default="text", help="report format (default: text)")
    check.add_argument(
        "--output", type=user_path, metavar="FILE", help="write the report to this file, not to standard output"
    )
    check.add_argument(
        "--report",
        action="append",
        default=[],
        metavar="FORMAT=FILE",
        help="write a further report from the same run; may be repeated",
    )
    check.add_argument("--fail-on-warnings", action="store_true", help="fail each check that has a warning")
    check.add_argument(
        "--accept-warning",
        action="append",
        default=[],
        metavar="CODE",
        help="do not fail a check for warnings with this code; may be repeated",
    )
    check.add_argument(
        "--baseline", type=user_path, metavar="FILE", help="an earlier JSON report: show which margins changed"
    )

    call = command("call", "run one calculation", "Without a name, lists the calculations.")
    call.add_argument(
        "calculation", nargs="?", help="the calculation's route without /v1/, such as reliability/basic-circuit"
    )
    call.add_argument("file", nargs="?", type=user_path, help="the request, as JSON or YAML; - for standard input")
    call.add_argument(
        "--table",
        type=user_path,
        metavar="FILE",
        help="the request's log, series, points, profile, register, station list or season",
    )
    call.add_argument("--example", action="store_true", help="print a request to start from")
    call.add_argument(
        "--format",
        help="reply format, such as json, csv, ndjson, geojson, svg, png or html (default: by the output's suffix)",
    )
    call.add_argument(
        "--output", type=user_path, metavar="FILE", help="write the reply to this file, not to standard output"
    )

    deck = command("iturhfprop", "run an ITURHFProp deck", "It takes the arguments of that program.")
    deck.add_argument("deck", type=user_path, help="the input deck")
    deck.add_argument("output", nargs="?", type=user_path, help="the report; by default standard output")
    deck.add_argument("-c", "--csv", action="store_true", help="write CSV")
    deck.add_argument("-t", "--lines-only", action="store_true", help="leave out the report's heading")
    deck.add_argument("-s", "--silent", action="store_true", help="has no effect, since only warnings are ever printed")

    schedule = command(
        "schedule",
        "assess a season of HF broadcasting",
        "Exits 1 when an objective is not met, 2 when the season or a wanted row cannot be evaluated, and otherwise 0.",
    )
    add_schedule_flags(schedule)

    for client in (check, call, deck, schedule):
        _add_client_options(client)
    for worker in (serve, check, call, schedule):
        worker.add_argument(
            "--scheduler", metavar="ADDRESS", help="address of a Dask scheduler, whose cluster then runs the tasks"
        )
    for reader in (check, call):
        _add_table_options(reader)

    data = command("data", "install or list the data files that the ITU's licence does not let us ship")
    actions = data.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="show what is installed, and where to get what is not")
    add = actions.add_parser("add", help="verify and install files, or zips of them, into RADIOREL_DATA_DIR")
    add.add_argument("files", nargs="+", type=user_path, metavar="FILE")
    add.add_argument(
        "--register", metavar="NAME", help="install the file as a register, which requests name in register_name"
    )
    _add_table_options(add)
    remove = actions.add_parser("remove", help="remove an installed register")
    remove.add_argument("--register", metavar="NAME", required=True, help="the register's name")

    schema = command("schema", "print the JSON Schema of a plan, or the OpenAPI document")
    schema.add_argument("kind", nargs="?", choices=["plan", "openapi"], default="plan")
    schema.add_argument(
        "--output", type=user_path, metavar="FILE", help="write it to this file, not to standard output"
    )
    return parser
