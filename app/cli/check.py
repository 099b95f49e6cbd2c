"""`radiorel check`: reads plans, has the service evaluate them, and reports."""

import asyncio
from argparse import Namespace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app.api.operations import PLAN_CHECK
from app.cli.client import Service
from app.cli.console import emit, further_outputs, local_files, protect, say
from app.cli.plan_parts import evaluate
from app.cli.services import connect
from app.cli.statuses import COULD_NOT_EVALUATE, MISSED, PASSED
from app.domain.errors import RefusalError, UnreadableError
from app.formats.files import read_bytes
from app.formats.text import decode
from app.plans.baseline import changes_since
from app.plans.loading import LoadedPlan, open_plan
from app.plans.report import CheckResult, PlanReport
from app.reports.forms import writers
from app.reports.plans.details import MOST_PLOTS
from app.reports.plans.wording import verdict
from app.uploads.references import Files

_MIN_PLOTS = 10
_ONLY_FOR_HTML = {"checks": {"__all__": {"plot_svg", "plot_error", "input_yaml"}}}


def run(arguments: Namespace) -> int:
    """Check the plans and return the exit status."""
    outputs = [(arguments.format, arguments.output), *further_outputs(arguments.report, writers(PlanReport))]
    earlier = None if arguments.baseline is None else _read_baseline(arguments.baseline)
    files = local_files(arguments)
    output_paths = [path for _, path in outputs]
    protect(arguments.plans, *output_paths)
    has_page = any(form == "html" for form, _ in outputs)
    # A plot takes up to a second to draw, so several plans share the number that one plan would get.
    plots = max(MOST_PLOTS // len(arguments.plans), _MIN_PLOTS) if has_page else 0
    report = PlanReport.joined(asyncio.run(_check_all(arguments, files, plots)))
    if earlier is not None:
        report.changes = changes_since(earlier, report)
    protect(files.opened, *output_paths)  # Only reading the plans has shown which files they refer to.
    for form, path in outputs:
        if form == "json":
            emit(report.model_dump_json(indent=2, exclude=_ONLY_FOR_HTML) + "\n", path)
        else:
            emit(writers(PlanReport)[form](report), path)
    if arguments.output is not None:
        say(verdict(report))
    if report.counts.error > 0:
        return COULD_NOT_EVALUATE
    return MISSED if report.counts.failed > 0 else PASSED


def _read_baseline(path: Path) -> PlanReport:
    try:
        return PlanReport.model_validate_json(decode(read_bytes(path)), extra="ignore")
    except ValidationError:
        raise UnreadableError(f"{path} is not a report of radiorel check --format json.") from None


async def _check_all(arguments: Namespace, files: Files, plots: int) -> list[PlanReport]:
    async with connect(arguments, PLAN_CHECK) as service:
        return [await _check_file(arguments, service, path, files, plots) for path in arguments.plans]


async def _check_file(arguments: Namespace, service: Service, path: Path, files: Files, plots: int) -> PlanReport:
    """The report on one plan. An error in the whole file is reported as one check that could not be evaluated."""
    document = None
    try:
        document = open_plan(read_bytes(path), str(path), files)
        plan = LoadedPlan.of(document, files)
        if isinstance(plan.data, dict):
            _add_warning_flags(plan.data, arguments)
        # Sending nothing would make a GET, so a plan that is null goes as one without fields.
        return plan.completed(await evaluate(service, {} if plan.data is None else plan.data, plots))
    except RefusalError as error:
        faults = [document.place(one) if document is not None and one.location else one for one in error.faults]
        return PlanReport.of(None, [CheckResult.errored(path.name, faults, file=str(path))])


def _add_warning_flags(plan: dict[str, Any], arguments: Namespace) -> None:
    """The flags act as the plan's own keys do. They are the way for a link table, which has no such keys."""
    if arguments.fail_on_warnings:
        plan["fail_on_warnings"] = True
    accepted = plan.get("accept_warnings") or []
    if arguments.accept_warning and isinstance(accepted, list):
        plan["accept_warnings"] = [*accepted, *arguments.accept_warning]
