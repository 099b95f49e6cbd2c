"""Sends a plan to the service. A large one goes in concurrent parts, so that replicas share it."""

import asyncio
import math
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from app.calculations.core.problems import FaultDetail
from app.calculations.entries import label_of
from app.cli.client import Service
from app.cli.progress import progress_bar
from app.domain.errors import RefusalError
from app.plans.report import CheckResult, PlanReport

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
    plots_in_part = math.ceil(plots / len(parts))
    done = dict.fromkeys(parts, 0)
    slots = asyncio.Semaphore(_PARTS_AT_ONCE)

    with progress_bar("checks") as show:

        async def evaluate_part(first: int) -> PlanReport:
            def advance(count: int, _: int) -> None:
                done[first] = count
                show(sum(done.values()), len(checks))

            async with slots:
                reply = await service.follow("plans/check", parts[first], advance, plots_in_part)
            try:
                return PlanReport.model_validate(reply, extra="ignore")
            except ValidationError:
                raise service.unexpected_reply() from None

        tasks = [asyncio.create_task(evaluate_part(first)) for first in parts]
        try:
            reports = await asyncio.gather(*tasks)
        except RefusalError:
            for task in tasks:
                task.cancel()
            raise
    results = [_moved(check, first) for first, report in zip(parts, reports, strict=True) for check in report.checks]
    return PlanReport.of(reports[0].name, results)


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
