"""`radiorel check`: reads plans, has the service evaluate them, and reports."""

import asyncio
from argparse import Namespace
from pathlib import Path

from pydantic import ValidationError

from app.cli.client import Service, connect
from app.cli.console import emit, local_files, protect, say
from app.cli.main import COULD_NOT_EVALUATE, REPORT_FORMATS
from app.cli.plan_parts import evaluate
from app.domain.errors import InputError, RefusalError, UnreadableError
from app.formats.files import read_bytes
from app.formats.text import decode
from app.plans.baseline import changes_since
from app.plans.loading import LoadedPlan, open_plan
from app.plans.references import Files
from app.plans.report import CheckResult, PlanReport
from app.reports.details import MOST_PLOTS
from app.reports.forms import writers
from app.reports.wording import verdict

_ONLY_FOR_HTML = {"checks": {"__all__": {"plot_svg", "input_yaml"}}}


def run(arguments: Namespace) -> int:
    """Check the plans and return the exit status."""
    outputs = [(arguments.format, arguments.output), *map(_further_output, arguments.report)]
    earlier, files = arguments.baseline and _read_baseline(arguments.baseline), local_files(arguments)
    protect(arguments.plans, *(path for _, path in outputs))
    plots = MOST_PLOTS * any(form == "html" for form, _ in outputs)
    reports = asyncio.run(_check_all(arguments, files, plots))
    name = reports[0].name if len(reports) == 1 else None
    report = PlanReport.of(
        name, [c for one in reports for c in one.checks], [w for one in reports for w in one.warnings]
    )
    report.changes = changes_since(earlier, report) if earlier else None
    protect(files.opened, *(path for _, path in outputs))
    for form, path in outputs:
        if form == "json":
            emit(report.model_dump_json(indent=2, exclude=_ONLY_FOR_HTML) + "\n", path)
        else:
            emit(b"".join(writers(PlanReport)[form](report)), path)
    if arguments.output:
        say(verdict(report))
    return COULD_NOT_EVALUATE if report.counts.error else int(not report.passed)


def _further_output(text: str) -> tuple[str, Path]:
    form, _, path = text.partition("=")
    if form not in REPORT_FORMATS or not path:
        raise InputError(f"--report takes FORMAT=FILE, with one of {', '.join(REPORT_FORMATS)}; got {text!r}.")
    return form, Path(path)


def _read_baseline(path: Path) -> PlanReport:
    try:
        return PlanReport.model_validate_json(decode(read_bytes(path)), extra="ignore")
    except ValidationError:
        raise UnreadableError(f"{path} is not a report of radiorel check --format json.") from None


async def _check_all(arguments: Namespace, files: Files, plots: int) -> list[PlanReport]:
    async with connect(arguments) as service:
        return [await _check_file(service, path, files, plots) for path in arguments.plans]


async def _check_file(service: Service, path: Path, files: Files, plots: int) -> PlanReport:
    document = None
    try:
        document = open_plan(read_bytes(path), str(path), files)
        plan = LoadedPlan.of(document, files)
        return plan.completed(await evaluate(service, plan.data or {}, plots))
    except RefusalError as error:
        faults = [document.place(one) if document and one.location else one for one in error.faults]
        return PlanReport.of(None, [CheckResult.broken(path.name, faults, file=str(path))])
