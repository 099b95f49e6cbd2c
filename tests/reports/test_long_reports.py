"""A report of 300 checks says each thing once, and its page can be searched."""

from xml.etree import ElementTree

import pytest

from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat
from app.calculations.core.verdict import conclude
from app.domain.errors import Fault
from app.plans.report import CheckFinding, CheckResult, PlanReport, PlanSummary
from app.reports.forms import writers
from app.reports.plans.digest import deciding_finding, shortfall_db

ADVICE = "On most days no mode carries it."
NO_TILE = "The service lacks a tile."
NOTE = "Two channels are blocked."
FILE_NOTE = Caveat(code="file_note", message="south.yaml: It was read as cp1252.", location="south.yaml")


def finding(field, value, bound, limit):
    return CheckFinding(**vars(judge(field, value, bound, limit)))


def link(number, file):
    """Its loss is its number and the limit is 290, so links 291 to 295 fail. The last five cannot be evaluated."""
    if number > 295:
        return CheckResult.errored(f"link-{number}", [Fault(NO_TILE, line=number, file=file)], file=file)
    return CheckResult(
        id=f"link-{number}",
        status="passed" if number <= 290 else "failed",
        file=file,
        line=number,
        findings=[finding("failed_count", 0, "max", 0), finding("loss_db", number, "max", 290)],
        warnings=[Caveat(code="above_muf", message=f"{number % 7} MHz is above the MUF. {ADVICE}")],
        notes=[NOTE] if number == 1 else [],
    )


@pytest.fixture
def report():
    checks = [link(number, "north.yaml" if number <= 100 else "south.yaml") for number in range(1, 301)]
    plans = [
        PlanSummary(file=f"{side}.yaml", name=f"The {side} links", description=None) for side in ("north", "south")
    ]
    return PlanReport.of(None, checks, [FILE_NOTE], plans)


def written(report, form):
    return b"".join(writers(PlanReport)[form](report)).decode()


@pytest.mark.parametrize(("form", "times"), [("text", 1), ("markdown", 1), ("html", 1), ("github", 2)])
@pytest.mark.parametrize("is_strict", [False, True])
def test_a_warning_is_given_once(report, form, times, is_strict):
    """GitHub has it as an annotation and in the text."""
    for check in report.checks:
        passed, findings = conclude(check.findings, check.warnings, ["above_muf"] if is_strict else [])
        check.findings = [CheckFinding(**vars(finding)) for finding in findings]
        if passed is False:
            check.status = "failed"
    text = written(report, form)
    assert text.count(ADVICE) == times
    assert "above_muf, in 295 checks" in text


@pytest.mark.parametrize("form", ["text", "markdown", "html", "github", "junit", "json"])
def test_every_form_has_the_names_the_notes_and_each_check(report, form):
    text = written(report, form)
    assert all(part in text for part in ("The north links", "The south links", NOTE, "cp1252", NO_TILE))
    assert all(check.id in text for check in report.checks)


def test_the_text_ends_with_what_did_not_pass(report):
    lines = written(report, "text").splitlines()
    assert "  PASS  link-7  loss_db is 7, must be at most 290, margin +283.  [above_muf]" in lines
    errors, worst = lines[lines.index("Did not pass") + 1 :][:2]
    assert errors == f"  ERROR link-296, link-297, link-298 and 2 more: {NO_TILE}"
    assert worst == "  FAIL  link-295  loss_db is 295, must be at most 290, margin -5."


def test_github_marks_a_shared_cause_once_and_the_worst_failure_first(report):
    lines = written(report, "github").splitlines()
    errors = [line for line in lines if line.startswith("::error")]
    assert len(errors) == 1 + 5
    assert errors[1].startswith("::error file=south.yaml,line=295,title=link-295::")
    assert lines.index("::endgroup::") < lines.index("Did not pass")


def test_junit_keeps_its_names_and_puts_a_files_warning_in_its_own_suite(report):
    north, south = ElementTree.fromstring(written(report, "junit"))
    assert (north.get("name"), north.find("testcase").get("classname")) == ("north.yaml", "north.yaml")
    assert north.find("system-out") is None
    assert "cp1252" in south.find("system-out").text


def test_markdown_folds_the_passes_and_calls_no_failed_check_passed(report):
    in_view, folded = written(report, "markdown").split("<details>")
    assert (in_view.count("| FAILED |"), in_view.count("| passed |"), folded.count("| passed |")) == (5, 0, 290)
    assert "| passed |" not in written(PlanReport.of(None, [link(295, None)]), "markdown")


def test_a_count_of_nothing_does_not_stand_for_a_check():
    assert deciding_finding(link(7, None)).field == "loss_db"


@pytest.mark.parametrize(
    ("field", "value", "bound", "limit", "expected_db"),
    [
        ("snr_db", 7, "min", 10, 3),
        ("availability_percent", 99.9, "min", 99.99, 10),  # ten times the outage
        ("outage_percent", 0.1, "max", 0.001, 20),
        ("interruption_s", 2000, "max", 1000, 3.01),
        ("failed_count", 9, "max", 0, 10),
        ("snr_db", 12, "min", 10, 0),
    ],
)
def test_misses_in_any_unit_are_on_one_scale(field, value, bound, limit, expected_db):
    assert shortfall_db(finding(field, value, bound, limit)) == pytest.approx(expected_db, abs=0.001)


@pytest.mark.parametrize("form", ["text", "markdown", "html", "github", "junit", "csv"])
def test_errors_with_one_message_each_name_their_field(report, form):
    for index, field in ((298, "month"), (299, "distance_km")):
        fault = Fault("It is required.", ("checks", index, "input", field))
        report.checks[index] = CheckResult.errored(f"link-{index + 1}", [fault], file="south.yaml")
    text = written(report, form)
    summary = {"text": text.partition("Did not pass")[2], "html": text.partition('id="overview"')[0]}.get(form, text)
    assert "input.month: It is required." in summary
    assert "input.distance_km: It is required." in summary


def test_the_page_by_keyboard_on_paper_and_without_a_script(report, page, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(written(report, "html"), encoding="utf-8")
    page.goto(path.as_uri())
    assert page.evaluate("document.documentElement.scrollHeight") < 4000
    shown = page.locator("#index tbody tr:not([hidden]) .id")

    page.get_by_role("button", name="Margin").press("Enter")
    assert shown.first.inner_text() == "link-295"
    page.keyboard.press("Space")
    assert (shown.first.inner_text(), shown.last.inner_text()) == ("link-1", "link-300")
    page.get_by_label("Result").select_option(label="did not pass")
    assert page.locator("#shown").inner_text() == "The filter shows 10 of 300 checks."
    page.get_by_label("Result").select_option(label="all")
    page.get_by_label("Plan").select_option(label="The north links")
    page.get_by_label("Find").fill("MUF link-10")
    assert shown.all_inner_texts() == ["link-10", "link-100"]
    assert not page.locator("#check-10").is_visible()
    shown.first.get_by_role("link").press("Enter")
    assert page.locator("#check-10").is_visible()

    page.get_by_label("Plan").select_option(label="all")
    page.get_by_label("Find").fill("nk-292")
    page.emulate_media(media="print")
    assert "“nk-292”. The filter shows 1 of 300 checks." in page.locator("#filtered:visible").inner_text()
    assert page.locator(".check:visible h3").all_inner_texts() == ["FAILED link-292"]

    plain = page.context.browser.new_page(java_script_enabled=False)
    plain.goto(path.as_uri())
    assert not plain.locator("#filters").is_visible()
    plain.locator("#index").get_by_role("link", name="link-20", exact=True).click()
    assert plain.locator("#check-20").is_visible()
    assert "✗ missed" not in plain.locator(".check:has(#check-291)").inner_text()
    plain.emulate_media(media="print")
    assert "✗ missed" in plain.locator(".check:has(#check-291)").inner_text()
