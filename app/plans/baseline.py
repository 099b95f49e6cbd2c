"""What has moved since an earlier report."""

import math
from collections import Counter
from pathlib import PureWindowsPath

from app.plans.report import Change, CheckResult, PlanReport


def changes_since(earlier: PlanReport, report: PlanReport) -> list[Change]:
    """Checks that came, went or changed status, and margins that moved. An id that is not unique goes with its file."""
    repeated = {
        name for one in (earlier, report) for name, count in Counter(c.id for c in one.checks).items() if count > 1
    }

    def by_key(checks: list[CheckResult]) -> dict[tuple[str, str], CheckResult]:
        return {(one.id, PureWindowsPath(one.file or "").name if one.id in repeated else ""): one for one in checks}

    before, after, found = by_key(earlier.checks), by_key(report.checks), []
    for key in after | before:
        old, new = before.get(key), after.get(key)
        statuses = {"id": key[0], "status_before": old and old.status, "status": new and new.status}
        was, now = _margins(old), _margins(new)
        moved = [
            Change.model_validate(
                statuses
                | {"field": limit[0], "bound": limit[1], "margin_before": was.get(limit), "margin": now.get(limit)}
            )
            for limit in (now | was if was and now else ())
            if not _same(was.get(limit), now.get(limit))
        ]
        found += moved or [Change.model_validate(statuses)] * (statuses["status"] != statuses["status_before"])
    return found


def _margins(check: CheckResult | None) -> dict[tuple[str, str], float | None]:
    """Of several limits of one kind on a field, the tightest."""
    findings = sorted(check.findings if check else [], key=lambda one: -(one.margin or 0))
    return {(one.field, one.bound): one.margin for one in findings}


def _same(before: float | None, after: float | None) -> bool:
    if before is None or after is None:
        return before is after
    return math.isclose(before, after, rel_tol=1e-9)
