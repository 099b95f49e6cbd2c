"""A plan's report for a pull request or a job summary."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from app.calculations.core.models import Finding
from app.plans.report import CheckResult, PlanReport
from app.reports.core.wording import counted, limit_text, margin_text, printable, provenance_lines, value_text
from app.reports.plans import digest, wording

MOST_BYTES = 1_000_000
"""GitHub drops a step's summary of more than 1 MiB. This leaves the step some room for lines of its own."""
_FRAME_BYTES = 5000
"""For the title, the verdict, the headings and the lines that say what is left out."""
_LONGEST_LINE = 2000

# An underscore inside a word and a full stop inside a number are plain text already.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#!@$]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def _text(value: str) -> str:
    if len(value) > _LONGEST_LINE:
        value = value[:_LONGEST_LINE] + "…"
    plain = printable(value)
    return _MARKUP.sub(lambda mark: f"&#{ord(mark[0])};" if mark[0] in "<>&" else "\\" + mark[0], plain)


def _row(*cells: str) -> str:
    return "| " + " | ".join(map(_text, cells)) + " |"


@dataclass(frozen=True)
class _Table:
    """Writes the rows of checks. It has a column for the plan if there are several."""

    plan_titles: dict[str | None, str]
    """By the plan's file."""

    def head(self) -> list[str]:
        """The headings, and the line that aligns the numbers to the right."""
        names = "| Check | Status | Field | Value | Limit | Margin | Note |"
        alignments = "| --- | --- | --- | ---: | --- | ---: | --- |"
        if len(self.plan_titles) > 1:
            return [f"| Plan {names}", f"| --- {alignments}"]
        return [names, alignments]

    def rows(self, check: CheckResult, findings: Sequence[Finding]) -> Iterator[str]:
        """A row for each of some findings of a check. The check's own notes stand in the first."""
        lead = [self.plan_titles[check.file], check.id] if len(self.plan_titles) > 1 else [check.id]
        if check.status == "error":
            yield _row(*lead, "ERROR", "", "", "", "", "See Errors, below.")
        for index, one in enumerate(findings):
            notes = [wording.brief_note(one, check), *(check.notes if index == 0 else ())]
            figures = value_text(one), limit_text(one), margin_text(one)
            yield _row(*lead, _status(check, one), one.subject(), *figures, " ".join(notes).strip())


def _status(check: CheckResult, finding: Finding) -> str:
    """A limit that a failed check keeps is only `met`, so that no row calls such a check passed."""
    if not finding.passed:
        return "FAILED"
    return "passed" if check.status == "passed" else "met"


def _shown_findings(check: CheckResult, is_long: bool) -> Sequence[Finding]:
    """All, with the missed ones first. A long report has only those, or else the one with the least margin."""
    if not is_long:
        return sorted(check.findings, key=lambda finding: finding.passed)
    if check.status == "passed" and (deciding := digest.deciding_finding(check)) is not None:
        return [deciding]
    return [finding for finding in check.findings if not finding.passed]


@dataclass
class _Lines:
    """Lines of one kind, of which the first `shown` fit."""

    kind: str
    lines: list[str]
    shown: int = 0

    def take(self, room_bytes: int) -> int:
        """Show as many more as fit in some room, and return the bytes that they take."""
        taken = 0
        for line in self.lines[self.shown :]:
            size = len(line.encode(errors="replace")) + 1
            if taken + size > room_bytes:
                break
            taken += size
            self.shown += 1
        return taken

    def fitting(self) -> list[str]:
        """The lines that fit, and a paragraph that says how many are left out, if any are."""
        if self.shown == len(self.lines):
            return self.lines
        count = len(self.lines) - self.shown
        omission = f"{count:,} more {self.kind} are left out to fit a job summary. The other formats have them all."
        return [*self.lines[: self.shown], "", omission, ""]


def render_markdown(report: PlanReport) -> str:
    """The verdict, the plans, a table with the failures first, then errors, warnings, changes and methods."""
    is_long = digest.is_long(report)
    plans = digest.plans_of(report)
    table = _Table({plan.file: plan.title for plan in plans})
    missed = _Lines("rows that did not pass", [])
    passed = _Lines("rows that passed", [])
    for check in wording.worst_first(report):
        rows = passed if check.status == "passed" else missed
        rows.lines += table.rows(check, _shown_findings(check, is_long))
    tallies = _Lines("plans", [_tally(plan) for plan in plans] if len(plans) > 1 else [])
    sections = {
        "Errors": _Lines("entries", _items(_error_lines(report))),
        "Warnings": _Lines("entries", list(_warning_items(report))),
        "Since the baseline": _Lines("entries", _items(wording.change_lines(report))),
        "Methods": _Lines("entries", _items(wording.method_lines(report))),
        "Provenance": _Lines("entries", _items(provenance_lines(report.provenance))),
    }
    _share_room([missed, tallies, *sections.values(), passed])

    lines = [f"## {_text(wording.title(report))}", "", f"**{wording.verdict(report)}**"]
    if tallies.lines:
        lines += ["", *tallies.fitting()]
    if not is_long:
        lines += ["", *table.head(), *missed.fitting(), *passed.fitting()]
    else:
        if missed.lines:
            lines += ["", *table.head(), *missed.fitting()]
        if passed.lines:
            summary = f"{counted(report.counts.passed, 'check')} passed. Each is shown with its least margin."
            lines += ["", f"<details><summary>{summary}</summary>", "", *table.head(), *passed.fitting()]
            lines += ["", "</details>"]
    for title, part in sections.items():
        if part.lines:
            lines += ["", f"### {title}", "", *part.fitting()]
    return "\n".join(lines) + "\n"


def _share_room(by_importance: Sequence[_Lines]) -> None:
    """Each kind of line gets some room first, so that none crowds out another. The rest goes by importance."""
    room_bytes = MOST_BYTES - _FRAME_BYTES
    for part in by_importance:
        room_bytes -= part.take(MOST_BYTES // 20)
    for part in by_importance:
        room_bytes -= part.take(room_bytes)


def _items(lines: Iterable[str]) -> list[str]:
    return [f"- {_text(line)}" for line in lines]


def _tally(plan: digest.PlanChecks) -> str:
    name = plan.title if plan.name is None else f"{plan.name} ({plan.file})"
    return f"- {_text(name)}: {wording.counts_text(plan.counts)}"


def _error_lines(report: PlanReport) -> Iterator[str]:
    """Each reason once, at the place where the first of its checks has it."""
    for message in digest.error_groups(report.checks):
        first = next(error for error in message.checks[0].errors if digest.error_text(error) == message.text)
        yield f"{wording.ids_text(message.checks)}: {first}"


def _warning_items(report: PlanReport) -> Iterator[str]:
    for group in digest.warning_groups(report):
        yield f"- **{_text(wording.group_title(group))}**"
        yield from (f"  {item}" for item in _items(wording.warning_lines(group, report)))
