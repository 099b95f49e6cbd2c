"""A plan's report for a terminal or a CI log."""

from collections.abc import Iterable, Iterator

from app.plans.report import CheckResult, PlanReport
from app.reports.core.wording import counted, printable, provenance_lines, warning_text
from app.reports.plans import digest, wording

_LABELS = {"passed": "PASS ", "failed": "FAIL ", "error": "ERROR"}
_INDENT = " " * 10
_MAX_RECAP_LINES = 10
_ABOUT_FOLDING = (
    "Of each check, this shows the missed limits or else the least margin. The html and json formats have everything."
)


def render_text(report: PlanReport) -> str:
    """Each check with its margins, then the verdict."""
    return as_text([*listing_lines(report), *closing_lines(report)])


def as_text(lines: Iterable[str]) -> str:
    """Lines that may hold users' text, made safe for a terminal."""
    return "".join(f"{printable(line)}\n" for line in lines)


def listing_lines(report: PlanReport) -> Iterator[str]:
    """Each plan with its checks, then the warnings that are not given with their checks, and the methods."""
    is_long = digest.is_long(report)
    plans = digest.plans_of(report)
    reported_errors: dict[str, str] = {}
    for plan in plans:
        # The report of one short plan is headed by its file alone, which the user has just typed.
        if plan.file is not None and plan.name is not None and (is_long or len(plans) > 1):
            yield f"{plan.file}: {plan.name}"
        else:
            yield plan.title if plan.file is None else plan.file
        for check in plan.checks:
            yield from _folded(check, reported_errors) if is_long else _in_full(check)
        yield ""
    if is_long:
        yield from _section("Warnings", list(_grouped_warnings(report)))
    else:
        yield from (f"warning: {warning_text(warning)}" for warning in report.warnings)
    yield from _section("Methods", wording.method_lines(report))
    yield from _section("Provenance", provenance_lines(report.provenance))


def closing_lines(report: PlanReport) -> Iterator[str]:
    """What stays in view at the end: the changes, in a long report the checks that did not pass, and the verdict."""
    yield from _section("Since the baseline", wording.change_lines(report))
    if digest.is_long(report):
        yield from _section("Did not pass", _recap(report))
        yield _ABOUT_FOLDING
    yield wording.verdict(report)


def _section(title: str, lines: list[str]) -> list[str]:
    return [title, *(f"  {line}" for line in lines), ""] if lines else []


def _heading(check: CheckResult) -> str:
    heading = f"  {_LABELS[check.status]} {check.id}"
    if check.status == "failed" and check.line is not None:
        return f"{heading}  ({wording.place(check)})"
    return heading


def _in_full(check: CheckResult) -> Iterator[str]:
    yield _heading(check)
    yield from (f"{_INDENT}{error}" for error in check.errors)
    yield from (f"        {' ' if one.passed else '!'} {wording.finding_text(one)}" for one in check.findings)
    yield from (f"{_INDENT}note: {note}" for note in check.notes)
    yield from (f"{_INDENT}warning: {warning_text(warning)}" for warning in check.warnings)


def _folded(check: CheckResult, reported_errors: dict[str, str]) -> Iterator[str]:
    """A check of a long report. `reported_errors` has each error's message that was given, and the id of its check."""
    heading = _heading(check)
    if check.status == "passed":
        heading += f"  {wording.outcome_text(check)}"
    if codes := wording.warning_codes(check):
        heading += f"  [{', '.join(codes)}]"
    yield heading
    for error in check.errors:
        shown = error
        if error.message in reported_errors:
            shown = error.model_copy(update={"message": f"The same as for {reported_errors[error.message]}."})
        reported_errors.setdefault(error.message, check.id)
        yield f"{_INDENT}{shown}"
    yield from (f"        ! {wording.brief_finding_text(one, check)}" for one in check.findings if not one.passed)
    yield from (f"{_INDENT}note: {note}" for note in check.notes)


def _grouped_warnings(report: PlanReport) -> Iterator[str]:
    for group in digest.warning_groups(report):
        yield wording.group_title(group)
        yield from (f"  {line}" for line in wording.warning_lines(group, report))


def _recap(report: PlanReport) -> list[str]:
    """The most frequent errors and the worst failures once more, since their own lines have scrolled out of view."""
    errors = [f"ERROR {wording.message_text(message)}" for message in digest.error_groups(report.checks)]
    failed = [check for check in wording.worst_first(report) if check.status == "failed"]
    failures = [f"FAIL  {check.id}  {wording.outcome_text(check)}" for check in failed]
    return [*_first_few(errors, "more error"), *_first_few(failures, "more failure")]


def _first_few(lines: list[str], noun: str) -> list[str]:
    if len(lines) <= _MAX_RECAP_LINES:
        return lines
    return [*lines[:_MAX_RECAP_LINES], f"And {counted(len(lines) - _MAX_RECAP_LINES, noun)}, listed above."]
