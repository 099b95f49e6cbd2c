"""The result of checking plans."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from pydantic import Field

from app.calculations.core.basis import Bound
from app.calculations.core.models import Caveat, Finding, Method, Output
from app.calculations.core.problems import FaultDetail
from app.calculations.core.provenance import Provenance, ProvenanceField
from app.domain.errors import Fault

Status = Literal["passed", "failed", "error"]


class CheckFinding(Finding):
    """One requirement of a check, or one limit that the calculation judged itself."""

    line: int | None = Field(default=None, description="Line of the plan that sets the limit, if known.")


class CheckResult(Output):
    """How one check came out."""

    id: str = Field(
        description="Id of the check; its position if it has none; the file name for an error in the plan as a whole."
    )
    status: Status = Field(description="Outcome of the check. `error` means that it could not be evaluated.")
    calculation: str | None = Field(default=None, description="Route of the check's calculation, without `/v1/`.")
    description: str | None = Field(default=None, description="What the check is for.")
    file: str | None = Field(default=None, description="The plan's file, where there is one.")
    line: int | None = Field(default=None, description="The check's line, where that is known.")
    findings: list[CheckFinding] = Field(default_factory=list, description="Each limit, with value and margin.")
    errors: list[FaultDetail] = Field(default_factory=list, description="Why the check could not be evaluated.")
    warnings: list[Caveat] = Field(default_factory=list, description="The calculation's warnings.")
    notes: list[str] = Field(
        default_factory=list,
        description="What the reply misses outside `findings`, such as a negative margin on which the check sets no "
        "limit, and why that does not fail the check. Also a least percentage that looks like a fraction.",
    )
    method: Method | None = Field(default=None, description="The text that the calculation follows.")
    supporting_methods: list[Method] = Field(
        default_factory=list, description="Other texts that the calculation depends on."
    )
    input_yaml: str | None = Field(
        default=None, description="With `plots`, the check's input, with long lists truncated."
    )
    plot_svg: str | None = Field(default=None, description="With `plots`, the plot of the check's result, if any.")
    plot_error: str | None = Field(default=None, description="With `plots`, why the plot could not be drawn.")

    @classmethod
    def errored(cls, label: str, faults: Iterable[Fault], **known: Any) -> "CheckResult":
        """The result of something that could not be evaluated."""
        return cls(id=label, status="error", errors=[FaultDetail.of(fault) for fault in faults], **known)


class Counts(Output):
    """How many checks have each status."""

    passed: int = Field(description="Number of checks that meet all their requirements.")
    failed: int = Field(description="Number of checks that miss a requirement or fail on a warning.")
    error: int = Field(description="Number of checks that could not be evaluated.")

    @classmethod
    def of(cls, checks: Iterable[CheckResult]) -> "Counts":
        """The tally of some checks."""
        tally = Counter(check.status for check in checks)
        return cls(passed=tally["passed"], failed=tally["failed"], error=tally["error"])


class PlanSummary(Output):
    """One of the plans that a report covers."""

    file: str | None = Field(description="The plan's file, as its checks name it; null where there is none.")
    name: str | None = Field(description="The plan's title.")
    description: str | None = Field(description="What the plan is for.")


class Change(Output):
    """How a check, or one of its margins, differs from the baseline."""

    id: str = Field(description="The check's id.")
    status_before: Status | None = Field(description="Status of the check in the baseline; null for a new check.")
    status: Status | None = Field(description="Status of the check in this run; null for a removed check.")
    field: str | None = Field(default=None, description="The field whose margin moved.")
    bound: Bound | None = Field(default=None, description="The kind of limit.")
    margin_before: float | None = Field(default=None, description="Margin in the baseline report.")
    margin: float | None = Field(default=None, description="Margin in this run.")


class PlanReport(Output):
    """How a plan came out."""

    passed: bool = Field(description="Whether every check passed.")
    name: str | None = Field(description="The plan's title.")
    counts: Counts = Field(description="Number of checks with each status.")
    plans: list[PlanSummary] = Field(
        default_factory=list, description="Each plan that could be read. The command can check several at once."
    )
    checks: list[CheckResult] = Field(description="The checks, in the order of the plan.")
    warnings: list[Caveat] = Field(default_factory=list, description="Warnings from reading the plan's file.")
    changes: list[Change] | None = Field(default=None, description="With the command's `--baseline`, the differences.")
    provenance: ProvenanceField = None

    @classmethod
    def of(
        cls,
        name: str | None,
        checks: Sequence[CheckResult],
        warnings: Iterable[Caveat] = (),
        plans: Iterable[PlanSummary] = (),
        sources: Iterable["PlanReport"] = (),
    ) -> "PlanReport":
        """The report on some checks. Without any, it does not pass. `sources` are the reports that they come from."""
        counts = Counts.of(checks)
        return cls(
            passed=0 < counts.passed == len(checks),
            name=name,
            counts=counts,
            plans=list(plans),
            checks=list(checks),
            warnings=list(warnings),
            provenance=Provenance.joined([source.provenance for source in sources]),
        )

    @classmethod
    def joined(cls, reports: Sequence["PlanReport"]) -> "PlanReport":
        """One report on several plans. It has a name only if there is just one."""
        return cls.of(
            name=reports[0].name if len(reports) == 1 else None,
            checks=[check for report in reports for check in report.checks],
            warnings=[warning for report in reports for warning in report.warnings],
            plans=[plan for report in reports for plan in report.plans],
            sources=reports,
        )
