"""`radiorel check`: reads plans, has the service evaluate them, and reports."""

import asyncio
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import httpx
from pydantic import ValidationError

from app.cli.client import connect, refusal_of, request
from app.cli.console import emit, protect, say
from app.cli.main import COULD_NOT_EVALUATE
from app.domain.errors import RefusalError
from app.formats.document import Document
from app.formats.files import read_document
from app.plans.evaluation import broken_check
from app.plans.references import resolve
from app.plans.report import CheckResult, PlanReport
from app.plans.source import add_lines, input_shape, plan_data
from app.reports.plan_formats import RENDERERS
from app.reports.wording import verdict


def run(arguments: Namespace) -> int:
    """Check the plans and return the exit status."""
    protect(arguments.plans, arguments.output)
    reports = asyncio.run(_check_all(arguments.plans, arguments.url))
    name = reports[0].name if len(reports) == 1 else None
    report = PlanReport.of(name, [check for one in reports for check in one.checks])
    emit(RENDERERS[arguments.format](report), arguments.output)
    if arguments.output:
        say(verdict(report))
    return COULD_NOT_EVALUATE if report.counts.error else int(not report.passed)


async def _check_all(paths: list[Path], url: str | None) -> list[PlanReport]:
    async with connect(url) as client:
        return [await _check_file(client, path) for path in paths]


async def _check_file(client: httpx.AsyncClient, path: Path) -> PlanReport:
    document = None
    try:
        document = read_document(path)
        plan = plan_data(document)
        unread = _read_references(plan, document)
        reply = await request(client, "plans/check", plan or {})
        try:
            report = PlanReport.model_validate_json(reply.content, extra="ignore")
        except ValidationError:
            raise refusal_of(reply) from None
    except RefusalError as error:
        faults = [document.place(one) if document and one.location else one for one in error.faults]
        return PlanReport.of(None, [CheckResult.broken(path.name, faults, file=str(path))])
    checks = [unread.get(index, check) for index, check in enumerate(report.checks)]
    return add_lines(PlanReport.of(report.name, checks), document)


def _read_references(plan: Any, document: Document) -> dict[int, CheckResult]:
    """Put the data of each referenced file in place. Returns the results of the checks whose files cannot be read."""
    checks = plan.get("checks") if isinstance(plan, dict) else None
    unread = {}
    for index, check in enumerate(checks if isinstance(checks, list) else ()):
        if isinstance(check, dict) and "input" in check:
            try:
                check["input"] = resolve(check["input"], input_shape(check), document, ("checks", index, "input"))
            except RefusalError as error:
                error.amend(lambda fault: replace(fault, location=fault.location[2:]))
                unread[index] = broken_check(index, check, error)
    return unread
