"""The phrases that all forms of a plan's report share."""

from collections.abc import Sequence

from app.calculations.core.citations import each_method_once
from app.calculations.core.models import Finding, Method
from app.calculations.core.verdict import WARNINGS
from app.domain.wording import first_few
from app.plans.report import Change, CheckResult, Counts, PlanReport
from app.reports.core.wording import counted, limit_text, margin_text, method_text, number, value_text
from app.reports.plans.digest import Message, WarningGroup, deciding_finding, error_text, is_long, plans_of, severity

_MAX_IDS = 3
_MAX_WORDINGS = 3
STATUS_ORDER = ("error", "failed", "passed")


def finding_text(finding: Finding) -> str:
    """A finding as a sentence, followed by its note."""
    if finding.field == WARNINGS:
        sentence = f"The warning {finding.value} is not accepted."
    else:
        margin = "" if finding.margin is None else f", margin {margin_text(finding)}"
        sentence = f"{finding.subject()} is {value_text(finding)}, must be {limit_text(finding)}{margin}."
    return f"{sentence} {finding.note}" if finding.note else sentence


def brief_note(finding: Finding, check: CheckResult) -> str:
    """A finding's note without the message of a warning that failed the check, which the report gives elsewhere."""
    note = "" if finding.note is None else finding.note
    if finding.field == WARNINGS:
        for warning in check.warnings:
            note = note.replace(f"{warning.message} ", "")
    return note


def brief_finding_text(finding: Finding, check: CheckResult) -> str:
    """A finding as a sentence, followed by its `brief_note`."""
    return finding_text(finding.model_copy(update={"note": brief_note(finding, check)}))


def outcome_text(check: CheckResult) -> str:
    """How a check came out, in a sentence or two: its first error, or the finding that decides it."""
    finding = deciding_finding(check)
    if finding is None:
        return error_text(check.errors[0]) if check.errors else ""
    return brief_finding_text(finding, check)


def reasons(check: CheckResult) -> list[str]:
    """Why a check did not pass."""
    missed = [finding_text(finding) for finding in check.findings if not finding.passed]
    return [*map(str, check.errors), *missed]


def place(check: CheckResult) -> str:
    """The file and line of a check."""
    return ":".join(str(part) for part in (check.file, check.line) if part)


def worst_first(report: PlanReport) -> list[CheckResult]:
    """The checks: errors, then failures from the most severe down, then the rest in their order."""
    return sorted(report.checks, key=lambda check: (STATUS_ORDER.index(check.status), -severity(check)))


def ids_text(checks: Sequence[CheckResult]) -> str:
    """The ids of the first few checks, and how many more there are."""
    return first_few([check.id for check in checks], _MAX_IDS)


def warning_codes(check: CheckResult) -> list[str]:
    """The codes of a check's warnings, once each."""
    return list(dict.fromkeys(warning.code for warning in check.warnings))


def group_title(group: WarningGroup) -> str:
    """The code of some warnings, and how many checks have it."""
    return f"{group.code}, in {counted(group.check_count, 'check')}" if group.check_count else group.code


def message_text(message: Message) -> str:
    """A warning or an error, after the checks that have it."""
    return f"{ids_text(message.checks)}: {message.text}" if message.checks else message.text


def warning_lines(group: WarningGroup, report: PlanReport) -> list[str]:
    """The wordings of a warning, each with its checks. A long report has the first few, and counts the others."""
    lines = [message_text(message) for message in group.abridged()]
    if is_long(report) and len(lines) > _MAX_WORDINGS:
        return [*lines[:_MAX_WORDINGS], f"And {counted(len(lines) - _MAX_WORDINGS, 'more variant')}."]
    return lines


def methods_of(*checks: CheckResult) -> list[Method]:
    """Every method that the verdicts of some checks rest on."""
    return each_method_once(
        one for check in checks if check.method for one in (check.method, *check.supporting_methods)
    )


def method_lines(report: PlanReport) -> list[str]:
    """The citation of each method in a report."""
    return sorted(set(map(method_text, methods_of(*report.checks))))


def change_lines(report: PlanReport) -> list[str]:
    """What has moved since the baseline; nothing without one."""
    return [] if report.changes is None else list(map(_change_text, report.changes)) or ["No margin has moved."]


def _change_text(change: Change) -> str:
    if change.status is None:
        return f"{change.id}: gone."
    if change.status_before is None:
        return f"{change.id}: new, {change.status}."
    parts = []
    if change.status != change.status_before:
        parts.append(f"was {change.status_before}, is {change.status}")
    if change.field:
        before, now = change.margin_before, change.margin
        moved = "" if before is None or now is None else f" ({number(now - before, 4, '+')})"
        step = f"from {number(before, 4, '+')} to {number(now, 4, '+')}{moved}"
        parts.append(f"the margin of {change.field} ({change.bound}) went {step}")
    return f"{change.id}: {'; '.join(parts)}."


def title(report: PlanReport) -> str:
    """The name of a report's one plan, or how many plans it has."""
    plans = plans_of(report)
    return plans[0].title if len(plans) == 1 else f"{len(plans):,} link plans"


def counts_text(counts: Counts) -> str:
    """How many checks have each status."""
    return f"{counts.passed} passed, {counts.failed} failed, {counts.error} could not be evaluated"


def verdict(report: PlanReport) -> str:
    """The outcome in one line."""
    if report.passed:
        word = "PASSED"
    elif report.counts.error > 0:
        word = "ERROR"
    else:
        word = "FAILED"
    return f"{word}: {counts_text(report.counts)}"
