"""Sends a plan to the service. A large one goes in concurrent parts, so that replicas share it."""

import asyncio
import math
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from app.api.operations import PLAN_CHECK
from app.calculations.core.problems import FaultDetail
from app.calculations.entries import label_of
from app.cli.client import Service
from app.cli.progress import Show, progress_bar
from app.domain.errors import RefusalError
from app.plans.report import CheckResult, PlanReport
from app.reports.plans.details import Details, has_picture, is_drawable, keep_wanted

_MIN_IN_PART = 10
_MAX_IN_PART = 2000
_USUAL_PARTS = 16
_PARTS_AT_ONCE = 4


async def evaluate(service: Service, plan: Any, plots: int) -> PlanReport:
    """The report on a plan's data, with progress on a terminal."""
    checks = plan.get("checks") if isinstance(plan, dict) else None
    if not isinstance(checks, list):
        checks = []  # The service says what is wrong with such a plan.
    parts = _parts(plan, checks) if service.is_remote else {0: plan}
    plots_in_part = plots if len(checks) <= 2 * plots else math.ceil(plots / len(parts))
    done = dict.fromkeys(parts, 0)
    slots = asyncio.Semaphore(_PARTS_AT_ONCE)

    with progress_bar("checks") as show:

        async def evaluate_part(first: int) -> PlanReport:
            def advance(count: int, total: int, tasks: str | None = None) -> None:
                done[first] = count * len(parts[first]["checks"]) // total if tasks and checks else count
                show(sum(done.values()), len(checks))

            async with slots:
                return await _report(service, parts[first], advance, plots_in_part, plan)

        tasks = [asyncio.create_task(evaluate_part(first)) for first in parts]
        try:
            reports = await asyncio.gather(*tasks)
        except RefusalError:
            for task in tasks:
                task.cancel()
            raise
    results = [_moved(check, first) for first, report in zip(parts, reports, strict=True) for check in report.checks]
    if plots > 0 and len(parts) > 1:
        await _complete_plots(service, plan, results, plots)
    return PlanReport.of(reports[0].name, results, sources=reports)


async def _report(service: Service, part: Any, show: Show, plots: int, plan: Any) -> PlanReport:
    reply = await service.follow(PLAN_CHECK, part, show, plots, plan)
    try:
        return PlanReport.model_validate(reply, extra="ignore")
    except ValidationError:
        raise service.unexpected_reply() from None


async def _complete_plots(service: Service, plan: Any, results: list[CheckResult], plots: int) -> None:
    """No part knows which checks are the worst of the whole plan, so those that lack their plots are sent again."""
    details = Details.of(plan["checks"], plots)
    drawable = [
        index
        for index, given in enumerate(plan["checks"])
        if is_drawable(given) and details.may_have_plot(index, results[index])
    ]
    lacking = [index for index in keep_wanted(results, drawable, plots) if not has_picture(results[index])]
    with progress_bar("plots") as show:
        for first in range(0, len(lacking), _MIN_IN_PART):
            some = lacking[first : first + _MIN_IN_PART]
            show(first, len(lacking))
            part = plan | {"checks": [plan["checks"][index] for index in some]}
            report = await _report(service, part, lambda *_: None, plots, plan)
            for index, drawn in zip(some, report.checks, strict=True):
                results[index].plot_svg, results[index].plot_error = drawn.plot_svg, drawn.plot_error


def _parts(plan: Any, checks: list[Any]) -> dict[int, Any]:
    """The plans to send, each by the index that its first check has in the whole plan."""
    distinct_ids = {label_of(check) for check in checks} - {None, ""}
    # A missing or repeated id is reported by its place in the whole plan, so such a plan goes whole.
    if len(checks) <= 2 * _MIN_IN_PART or len(distinct_ids) < len(checks):
        return {0: plan}
    size = min(max(math.ceil(len(checks) / _USUAL_PARTS), _MIN_IN_PART), _MAX_IN_PART)
    return {first: plan | {"checks": checks[first : first + size]} for first in range(0, len(checks), size)}


def _moved(check: CheckResult, offset: int) -> CheckResult:
    """A check of a part that begins at some index of the whole plan, with its faults located in the whole plan."""
    errors = []
    for error in check.errors:
        fault = error.fault()
        _, index, *within_check = fault.location
        errors.append(FaultDetail.of(replace(fault, location=("checks", int(index) + offset, *within_check))))
    check.errors = errors
    return check
