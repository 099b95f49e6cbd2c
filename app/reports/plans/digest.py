"""Groups a report's checks by plan, warning and error, so that a long report gives each message once."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby

from app.calculations.core.models import Caveat, Finding
from app.calculations.core.problems import FaultDetail
from app.domain.errors import dotted
from app.plans.report import CheckResult, Counts, PlanReport, PlanSummary

MOST_IN_FULL = 20
"""A report of more checks than this is long: it folds what passed, and gives each warning once."""
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")


def is_long(report: PlanReport) -> bool:
    """Whether a report has too many checks to show each in full."""
    return len(report.checks) > MOST_IN_FULL


@dataclass(frozen=True)
class PlanChecks:
    """One plan of a report."""

    file: str | None
    name: str | None
    description: str | None
    checks: list[CheckResult]
    warnings: list[Caveat]
    """The warnings from reading the plan's file."""

    @property
    def title(self) -> str:
        """Its name, or else its file."""
        return self.name or self.file or "Plan"

    @property
    def counts(self) -> Counts:
        """How many of its checks have each status."""
        return Counts.of(self.checks)


def plans_of(report: PlanReport) -> list[PlanChecks]:
    """The checks of each plan, in the report's order."""
    summaries = {plan.file: plan for plan in report.plans}
    plans = []
    for file, checks in groupby(report.checks, key=lambda check: check.file):
        # A file that could not be read as a plan has no summary.
        summary = summaries.get(file, PlanSummary(file=file, name=report.name, description=None))
        warnings = [one for one in report.warnings if file is None or one.location == file]
        plans.append(PlanChecks(file, summary.name, summary.description, list(checks), warnings))
    return plans


def shortfall_db(finding: Finding) -> float:
    """How badly a limit is missed, on one scale for all units: 3 dB is a miss as large as the limit's allowance.

    The allowance is the limit itself, or for a least percentage what it leaves of 100. So 99.9 % against 99.99 % is ten
    times the outage, or 10 dB. A miss that has no margin, such as a blocking warning, counts as 0.
    """
    if finding.passed or finding.margin is None or isinstance(finding.limit, str):
        return 0.0
    miss = abs(finding.margin)
    if "_db" in finding.field:
        return miss
    is_least_percentage = finding.bound == "min" and "_percent" in finding.field
    allowance = abs(100 - finding.limit if is_least_percentage else finding.limit)
    return 10 * math.log10(1 + miss / (allowance or 1))


def severity(check: CheckResult) -> float:
    """The largest shortfall among a check's limits, in dB."""
    return max(map(shortfall_db, check.findings), default=0.0)


def deciding_finding(check: CheckResult) -> Finding | None:
    """The finding that best stands for a check: the worst miss, or else the least margin, whatever its unit."""
    return min(check.findings, key=_urgency, default=None)


def _urgency(finding: Finding) -> tuple[bool, bool, float]:
    if finding.margin is None:
        return finding.passed, True, 0.0
    if not finding.passed:
        return False, False, -shortfall_db(finding)
    # An exact value, or a count or a share of which nothing is used, does not tell how near the check is to failing.
    is_unused = finding.bound == "max" and finding.value == 0 and "_db" not in finding.field
    return True, finding.bound == "equals" or is_unused, finding.margin


@dataclass(frozen=True)
class Message:
    """One wording of a warning or an error, and the checks that have it. A warning on a plan's file has no checks."""

    text: str
    checks: list[CheckResult]


@dataclass(frozen=True)
class WarningGroup:
    """The warnings of one code."""

    code: str
    messages: list[Message]
    """The most frequent comes first."""
    check_count: int
    common_sentences: frozenset[str]
    """The sentences that stand in every one of the messages."""

    def own_part(self, text: str) -> str:
        """One of the messages without the sentences that all of them have. It is empty if nothing is left."""
        return " ".join(one for one in _END_OF_SENTENCE.split(text) if one not in self.common_sentences)

    def abridged(self) -> list[Message]:
        """The first message whole, and the others without what they repeat of it."""
        first, *others = self.messages
        return [first, *(Message(self.own_part(one.text) or one.text, one.checks) for one in others)]


def warning_groups(report: PlanReport) -> list[WarningGroup]:
    """The warnings of the plans' files and of the checks, by code. The code that most checks have comes first."""
    by_code: dict[str, dict[str, list[CheckResult]]] = defaultdict(lambda: defaultdict(list))
    for warning in report.warnings:
        by_code[warning.code][warning.message] = []
    for check in report.checks:
        for warning in check.warnings:
            by_code[warning.code][warning.message].append(check)
    groups = [_group(code, _most_frequent_first(by_text)) for code, by_text in by_code.items()]
    return sorted(groups, key=lambda group: -group.check_count)


def _group(code: str, messages: list[Message]) -> WarningGroup:
    sentences = (frozenset(_END_OF_SENTENCE.split(message.text)) for message in messages)
    # Checks of different plans may have the same id, so they are told apart by identity.
    checks = {id(check) for message in messages for check in message.checks}
    return WarningGroup(code, messages, len(checks), frozenset.intersection(*sentences))


def error_field(error: FaultDetail) -> str:
    """The field that an error concerns, within its check. It is empty for a check or a file as a whole."""
    return dotted(tuple(error.path[2:])) if error.path[:1] == ["checks"] and error.path[1:] else error.location


def error_text(error: FaultDetail) -> str:
    """An error with its field, but not its check or line, so that several checks can share it."""
    return ": ".join(filter(None, (error_field(error), error.message)))


def error_groups(checks: Collection[CheckResult]) -> list[Message]:
    """Each reason why checks could not be evaluated, as its `error_text`, with the most frequent first."""
    by_text: dict[str, list[CheckResult]] = defaultdict(list)
    for check in checks:
        for text in dict.fromkeys(map(error_text, check.errors)):
            by_text[text].append(check)
    return _most_frequent_first(by_text)


def _most_frequent_first(by_text: dict[str, list[CheckResult]]) -> list[Message]:
    messages = [Message(text, checks) for text, checks in by_text.items()]
    return sorted(messages, key=lambda message: -len(message.checks))
