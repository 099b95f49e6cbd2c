"""A plan's report for GitHub Actions: workflow commands that annotate the plan's lines, then the text."""

from app.plans.report import PlanReport
from app.reports.text import render_text
from app.reports.wording import finding_text, printable


def _command(level: str, title: str, message: str, file: str | None, line: int | None) -> str:
    def escaped(text: str, marks: str) -> str:
        return "".join(f"%{ord(sign):02X}" if sign in marks else sign for sign in printable(text))

    properties = {"file": file, "line": line, "title": title}
    listing = ",".join(f"{name}={escaped(str(value), '%:,')}" for name, value in properties.items() if value)
    return f"::{level} {listing}::{escaped(message, '%')}\n"


def render_github(report: PlanReport) -> str:
    """An error for each missed limit and each fault, and a warning for each warning."""
    lines = []
    for check in report.checks:
        lines += [_command("error", check.id, str(one), one.file or check.file, one.line) for one in check.errors]
        missed = (one for one in check.findings if not one.passed)
        lines += [_command("error", check.id, finding_text(one), check.file, one.line or check.line) for one in missed]
        lines += [_command("warning", check.id, one.message, check.file, check.line) for one in check.warnings]
    # The runner obeys :: at the start of a line and ##[ anywhere in one, also in users' text.
    return ("".join(lines) + render_text(report).replace("::", ": :")).replace("##[", "# #[")
