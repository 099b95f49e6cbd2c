"""Compares a report with a baseline report."""

import math
from collections import Counter
from collections.abc import Collection
from pathlib import PureWindowsPath
from typing import NamedTuple

from app.calculations.core.basis import Bound
from app.plans.report import Change, CheckResult, PlanReport


class _Key(NamedTuple):
    """What a check is known by in both reports."""

    id: str
    file_name: str | None
    """Only for an id that several plans use. Folders are left out, since they differ between machines."""


def changes_since(earlier: PlanReport, report: PlanReport) -> list[Change]:
    """The checks that were added, removed or changed status, and the margins that changed."""
    repeated_ids = _repeated_ids(earlier) | _repeated_ids(report)
    before = _by_key(earlier, repeated_ids)
    after = _by_key(report, repeated_ids)
    return [change for key in after | before for change in _changes_of(key.id, before.get(key), after.get(key))]


def _repeated_ids(report: PlanReport) -> set[str]:
    counts = Counter(check.id for check in report.checks)
    return {label for label, count in counts.items() if count > 1}


def _by_key(report: PlanReport, repeated_ids: Collection[str]) -> dict[_Key, CheckResult]:
    def key_of(check: CheckResult) -> _Key:
        if check.id in repeated_ids and check.file is not None:
            return _Key(check.id, PureWindowsPath(check.file).name)  # This kind of path takes both / and \.
        return _Key(check.id, None)

    return {key_of(check): check for check in report.checks}


def _changes_of(label: str, old: CheckResult | None, new: CheckResult | None) -> list[Change]:
    """A change for each margin that moved; or else one for the status, if that differs."""
    change = Change(
        id=label, status_before=None if old is None else old.status, status=None if new is None else new.status
    )
    moved = []
    if old is not None and new is not None and old.findings and new.findings:
        before = _margins(old)
        after = _margins(new)
        for field, bound in after | before:
            margin_before = before.get((field, bound))
            margin = after.get((field, bound))
            if not _same(margin_before, margin):
                step = {"field": field, "bound": bound, "margin_before": margin_before, "margin": margin}
                moved.append(change.model_copy(update=step))
    if not moved and change.status != change.status_before:
        return [change]
    return moved


def _margins(check: CheckResult) -> dict[tuple[str, Bound], float | None]:
    """The margin of each field and kind of limit. Of several such limits the tightest is kept, since it comes last."""
    widest_first = sorted(check.findings, key=lambda one: 0.0 if one.margin is None else -one.margin)
    return {(one.field, one.bound): one.margin for one in widest_first}


def _same(before: float | None, after: float | None) -> bool:
    if before is None or after is None:
        return before is after
    return math.isclose(before, after, rel_tol=1e-9)
