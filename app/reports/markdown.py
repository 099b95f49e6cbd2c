"""A plan's report for a pull request or a job summary."""

import re

from app.plans.report import PlanReport
from app.reports.wording import (
    change_lines,
    limit_text,
    margin_text,
    printable,
    value_text,
    verdict,
    warning_lines,
    worst_first,
)

# An underscore inside a word and a full stop inside a number are plain text already.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#!@$]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def _text(value: str) -> str:
    return _MARKUP.sub(lambda mark: f"&#{ord(mark[0])};" if mark[0] in "<>&" else "\\" + mark[0], printable(value))


def _row(*cells: str) -> str:
    return "| " + " | ".join(map(_text, cells)) + " |"


def render_markdown(report: PlanReport) -> str:
    """The verdict, a row for each requirement with failures first, then errors and warnings."""
    checks = [check for _, check in worst_first(report)]
    lines = [f"## {_text(report.name or 'Link plans')}", "", f"**{verdict(report)}**", ""]
    lines += [_row("Check", "Status", "Field", "Value", "Limit", "Margin"), "| --- | --- | --- | ---: | --- | ---: |"]
    for check in checks:
        if not check.findings:
            lines.append(_row(check.id, "ERROR", "", "", "", ""))
        for one in sorted(check.findings, key=lambda finding: finding.passed):
            status = "passed" if one.passed else "FAILED"
            lines.append(
                _row(check.id, status, one.worst or one.field, value_text(one), limit_text(one), margin_text(one))
            )
    sections = {
        "Errors": [f"{check.id}: {error}" for check in checks for error in check.errors],
        "Warnings": warning_lines(report),
        "Since the baseline": change_lines(report),
    }
    for title, entries in sections.items():
        if entries:
            lines += ["", f"### {title}", "", *(f"- {_text(entry)}" for entry in entries)]
    return "\n".join(lines) + "\n"
