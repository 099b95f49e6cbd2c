"""A plan's report as one page that needs nothing else."""

from app.calculations.core.models import Caveat
from app.plans.report import CheckResult, PlanReport
from app.reports.core.html import hash_of, read_resource, render_page
from app.reports.plans import digest, wording

_MAX_UNFOLDED = 3


class _Page:
    """What the template asks about a report: the order of its checks, their anchors, and which are unfolded."""

    most_in_view = digest.MOST_IN_FULL
    """How many of the checks that did not pass are listed outside a fold."""

    def __init__(self, report: PlanReport) -> None:
        self.is_long = digest.is_long(report)
        self.has_index = len(report.checks) > 1
        self.plans = digest.plans_of(report)
        self.checks = wording.worst_first(report)
        self.missed = [check for check in self.checks if check.status != "passed"]
        self.errors = digest.error_groups(report.checks)
        self.warnings = {group.code: group for group in digest.warning_groups(report)}
        # Checks of different plans may have the same id, so they are told apart by identity.
        self._numbers = {id(check): number for number, check in enumerate(report.checks, 1)}
        self._plan_numbers = {id(check): number for number, plan in enumerate(self.plans) for check in plan.checks}
        self._opened = {id(check) for check in _unfolded(self.checks)}

    def anchor(self, check: CheckResult) -> str:
        """The id of a check's part of the page, by its place in the report."""
        return f"check-{self._numbers[id(check)]}"

    def plan_number(self, check: CheckResult) -> int:
        """The index of a check's plan in `plans`."""
        return self._plan_numbers[id(check)]

    def plan_of(self, check: CheckResult) -> digest.PlanChecks:
        """A check's plan."""
        return self.plans[self.plan_number(check)]

    def is_open(self, check: CheckResult) -> bool:
        """Whether a check is unfolded when the page opens."""
        return id(check) in self._opened

    def is_printed(self, check: CheckResult) -> bool:
        """Whether a check is printed in full although it is folded. A long report prints its passes in the index."""
        return not self.is_long or check.status != "passed"

    def error_fields(self, check: CheckResult) -> list[str]:
        """The first few fields that a check's errors concern."""
        return list(dict.fromkeys(filter(None, map(digest.error_field, check.errors))))[:_MAX_UNFOLDED]

    def own_part(self, warning: Caveat) -> str:
        """What a check shows of its warning. In a long report, what several checks share stands only under Warnings."""
        group = self.warnings[warning.code]
        return group.own_part(warning.message) if self.is_long and group.check_count > 1 else warning.message


def _unfolded(worst_first: list[CheckResult]) -> list[CheckResult]:
    """All the checks of a very short report. Of any other, the first error and the worst few failures."""
    if len(worst_first) <= _MAX_UNFOLDED:
        return worst_first
    errors = [check for check in worst_first if check.status == "error"]
    failures = [check for check in worst_first if check.status == "failed"]
    return errors[:1] + failures[:_MAX_UNFOLDED]


def render_html(report: PlanReport) -> str:
    """The verdict, the plans, an index of the checks, the warnings, each check with its plot, and the editions."""
    script = read_resource("plans/report.js")
    return render_page(
        "plans/report.html",
        report=report,
        words=wording,
        page=_Page(report),
        digest=digest,
        methods=sorted(wording.methods_of(*report.checks), key=str),
        script=script,
        script_hash=hash_of(script),
    )
