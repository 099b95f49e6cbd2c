"""What a filed report shows of a check besides its result: the input and a plot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import yaml

from app.calculations.core.execution import log, run_one
from app.calculations.entries import calculation_of, job_of
from app.plans.evaluation import Evaluated
from app.plans.report import CheckResult, PlanReport
from app.reports.plans.digest import severity
from app.reports.plots import can_have_plot, draw, has_plot

MOST_PLOTS = 40
_NOT_YET_DRAWN = ""
_MAX_ELEMENTS = 30
_MAX_CHARACTERS = 1500


def _abridged(value: Any) -> Any:
    """An input with only the beginning of each long list and text."""
    if isinstance(value, dict):
        return {key: _abridged(member) for key, member in value.items()}
    if isinstance(value, list):
        if len(value) > _MAX_ELEMENTS:
            return [*map(_abridged, value[:5]), f"and {len(value) - 5:,} more"]
        return list(map(_abridged, value))
    if isinstance(value, str) and len(value) > _MAX_CHARACTERS:
        return f"{value[:200]} and {len(value) - 200:,} more characters"
    return value


@dataclass(frozen=True)
class Details:
    """Adds its input to each check, and a plot to the worst checks that fail and to the first that pass.

    A task does not know how the checks of other tasks come out. So each draws those of its own that are likely to be
    wanted. `completed` then drops the plots that are too many, and computes again the checks that lack theirs. Those
    are quick ones, since a slow check has a task to itself.
    """

    plots: int
    """How many plots are wanted for each of the two statuses."""
    check_count: int
    end_of_early: int
    """The index of the first check that is not early. Before it, twice `plots` checks can have a plot."""

    @classmethod
    def of(cls, checks: Sequence[Any], plots: int) -> "Details":
        """For a plan's checks, which are not yet validated."""
        drawable = [index for index, one in enumerate(checks) if is_drawable(one)]
        end_of_early = drawable[2 * plots] if len(drawable) > 2 * plots else len(checks)
        return cls(plots, len(checks), end_of_early)

    def add(self, evaluated: Sequence[Evaluated]) -> None:
        """Fill in the checks of one task."""
        is_early = evaluated[0].index < self.end_of_early
        failures_left = self.plots if is_early else math.ceil(self.plots * len(evaluated) / self.check_count)
        left = {"passed": self.plots, "failed": failures_left}
        for one in sorted(evaluated, key=lambda one: -severity(one.result)):
            if one.given_input is not None:
                one.result.input_yaml = _as_yaml(one.given_input)
            if one.reply is None or not self.may_have_plot(one.index, one.result) or not has_plot(one.reply):
                continue
            if left[one.result.status] > 0:
                left[one.result.status] -= 1
                _add_plot(one.result, one.reply)
            else:
                one.result.plot_svg = _NOT_YET_DRAWN

    def may_have_plot(self, index: int, check: CheckResult) -> bool:
        """Any check that fails may, and an early one that passes."""
        return check.status == "failed" or (check.status == "passed" and index < self.end_of_early)

    def completed(self, given: Sequence[Any], report: PlanReport) -> PlanReport:
        """The report with the plots that are wanted, and no others. `given` has the plan's checks."""
        drawable = [index for index, check in enumerate(report.checks) if has_picture(check)]
        for index in keep_wanted(report.checks, drawable, self.plots):
            if report.checks[index].plot_svg == _NOT_YET_DRAWN:
                job = job_of(given[index]["calculation"], given[index]["input"])
                _add_plot(report.checks[index], run_one(*job))
        return report


def remove_details(report: PlanReport) -> None:
    """Make the report as it would be without `plots`."""
    for check in report.checks:
        check.input_yaml = check.plot_svg = check.plot_error = None


def is_drawable(given: Any) -> bool:
    """Whether a check, as it was sent, names a calculation that has a plot."""
    calculation = calculation_of(given)
    return calculation is not None and can_have_plot(calculation.reply)


def has_picture(check: CheckResult) -> bool:
    """Whether a check has a plot, or says why it has none."""
    return check.plot_svg is not None or check.plot_error is not None


def keep_wanted(checks: Sequence[CheckResult], drawable: Sequence[int], plots: int) -> list[int]:
    """Of some checks by their indices, the worst that fail and the first that pass. The others lose their plots."""
    by_severity = sorted(drawable, key=lambda index: -severity(checks[index]))
    wanted = []
    for status in ("failed", "passed"):
        wanted += [index for index in by_severity if checks[index].status == status][:plots]
    for index in set(drawable).difference(wanted):
        checks[index].plot_svg = checks[index].plot_error = None
    return wanted


def _add_plot(check: CheckResult, reply: Any) -> None:
    """A plot decides nothing, so one that cannot be drawn does not stop the report."""
    try:
        check.plot_svg = draw(reply, "svg").decode()
    except Exception as error:
        log.exception("The plot of check %r could not be drawn", check.id)
        check.plot_svg = None
        check.plot_error = f"The plot could not be drawn ({type(error).__name__}). The result does not depend on it."


def _as_yaml(given: Any) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(
        _abridged(given), Dumper=dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
