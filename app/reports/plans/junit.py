"""A plan's report as JUnit XML: a suite for each file, a case for each check."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from app.plans.report import CheckResult, Counts, PlanReport
from app.reports.core.wording import printable, warning_text
from app.reports.plans.digest import plans_of
from app.reports.plans.wording import finding_text, methods_of, reasons


def render_junit(report: PlanReport) -> str:
    """The XML text. A suite is named for its file, and has the plan's name as the property `plan`."""
    root = Element("testsuites", _totals(report.name or "radiorel", report.counts))
    for plan in plans_of(report):
        title = plan.file or report.name or "plan"
        suite = SubElement(root, "testsuite", _totals(title, plan.counts))
        if properties := ({} if plan.name is None else {"plan": plan.name}) | _provenance(report):
            listed = SubElement(suite, "properties")
            for name, value in properties.items():
                SubElement(listed, "property", name=printable(name), value=printable(value))
        suite.extend([_case(check, title) for check in plan.checks])
        _add_output(suite, [f"warning: {warning_text(warning)}" for warning in plan.warnings])
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _provenance(report: PlanReport) -> dict[str, str]:
    if report.provenance is None:
        return {}
    digests = {f"sha256:{name}": digest for name, digest in report.provenance.data_sha256.items()}
    return {"radiorel": report.provenance.version} | digests


def _totals(name: str, counts: Counts) -> dict[str, str]:
    return {
        "name": printable(name),
        "tests": str(counts.passed + counts.failed + counts.error),
        "failures": str(counts.failed),
        "errors": str(counts.error),
    }


def _case(check: CheckResult, suite_name: str) -> Element:
    """Test viewers show one case at a time, so each has all its own warnings and methods."""
    attributes = {"name": check.id, "classname": suite_name, "file": check.file, "line": check.line}
    case = Element("testcase", {name: printable(str(value)) for name, value in attributes.items() if value is not None})
    notes = [f"note: {note}" for note in check.notes]
    if why := reasons(check):
        tag = "error" if check.errors else "failure"
        SubElement(case, tag, message=printable(why[0])).text = _joined([*why, *notes])
    output = [*map(finding_text, check.findings), *notes]
    output += [f"warning: {warning_text(warning)}" for warning in check.warnings]
    output += [f"method: {method}" for method in methods_of(check)]
    _add_output(case, output)
    return case


def _add_output(element: Element, lines: list[str]) -> None:
    if lines:
        SubElement(element, "system-out").text = _joined(lines)


def _joined(lines: Iterable[str]) -> str:
    return "\n".join(map(printable, lines))
