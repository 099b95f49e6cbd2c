"""A plan's report for GitHub Actions: workflow commands that annotate the plan's lines, then the text."""

from collections.abc import Iterator

from app.plans.report import PlanReport
from app.reports.core.wording import printable
from app.reports.plans import digest, text, wording


def render_github(report: PlanReport) -> str:
    """The annotations and the text. In a long report, the log folds the list of checks."""
    annotations = "".join([*_errors(report), *_warnings(report)])
    listing = _without_commands(text.as_text(text.listing_lines(report)))
    if digest.is_long(report):
        listing = f"::group::All {len(report.checks):,} checks\n{listing}::endgroup::\n"
    closing = _without_commands(text.as_text(text.closing_lines(report)))
    # The runner obeys ##[ anywhere in a line, also in an annotation.
    return (annotations + listing + closing).replace("##[", "# #[")


def _without_commands(lines: str) -> str:
    """The runner obeys :: at the start of a line, also in users' text."""
    return lines.replace("::", ": :")


def _errors(report: PlanReport) -> Iterator[str]:
    """One for each fault and each missed limit. GitHub shows only the first ten of a step, so the worst come first."""
    for message in digest.error_groups(report.checks):
        # In a long report, a cause that many checks share is marked at the first of them.
        marked = message.checks[:1] if digest.is_long(report) else message.checks
        for check in marked:
            title = wording.ids_text(message.checks) if digest.is_long(report) else check.id
            for error in check.errors:
                if digest.error_text(error) == message.text:
                    yield _command("error", title, str(error), error.file or check.file, error.line)
    for check in wording.worst_first(report):
        for one in check.findings:
            if not one.passed:
                said = wording.brief_finding_text(one, check) if digest.is_long(report) else wording.finding_text(one)
                yield _command("error", check.id, said, check.file, check.line if one.line is None else one.line)


def _warnings(report: PlanReport) -> Iterator[str]:
    """One for each warning. A long report has one for each code, on the first check with its most frequent wording."""
    if digest.is_long(report):
        for group in digest.warning_groups(report):
            message = group.messages[0]
            file = message.checks[0].file if message.checks else None
            line = message.checks[0].line if message.checks else None
            yield _command("warning", wording.group_title(group), wording.message_text(message), file, line)
        return
    for plan in digest.plans_of(report):
        for warning in plan.warnings:
            yield _command("warning", plan.title, warning.message, plan.file, None)
        for check in plan.checks:
            for warning in check.warnings:
                yield _command("warning", check.id, warning.message, check.file, check.line)


def _command(level: str, title: str, message: str, file: str | None, line: int | None) -> str:
    properties = {"file": file, "line": line, "title": title}
    listing = ",".join(
        f"{name}={_escaped(str(value), '%:,')}" for name, value in properties.items() if value is not None
    )
    return f"::{level} {listing}::{_escaped(message, '%')}\n"


def _escaped(words: str, marks: str) -> str:
    return "".join(f"%{ord(sign):02X}" if sign in marks else sign for sign in printable(words))
