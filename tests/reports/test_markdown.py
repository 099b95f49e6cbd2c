import pytest

from app.calculations.core.models import Caveat, Method
from app.plans.report import CheckFinding, CheckResult, PlanReport
from app.reports.forms import writers
from app.reports.plans.markdown import render_markdown

HANDBOOK = Method(recommendation="ITU-R Handbook", edition="2012", section="§ 4")


def check(number, passed, **more):
    finding = CheckFinding(field="loss_db", bound="max", limit=1, value=1, margin=0, passed=passed)
    status = "passed" if passed else "failed"
    return CheckResult(id=f"{'линия' * 20}-{number}", status=status, findings=[finding], method=HANDBOOK, **more)


@pytest.mark.parametrize("failed", [1, 9000])
def test_markdown_fits_a_job_summary_and_keeps_failures_first(failed):
    warning = Caveat(code="gaps", message="<*>" * 30)
    checks = [check(number, number < 10_000 - failed, warnings=[warning]) for number in range(10_000)]
    text = render_markdown(PlanReport.of("Big", checks))
    assert 900_000 < len(text.encode()) <= 2**20
    assert f"-{10_000 - failed} | FAILED" in text
    assert f"{10_000 - failed - text.count('| passed |'):,} more rows that passed are left out" in text
    assert ("rows that did not pass are left out" in text) == (failed > 1)
    assert "### Methods" in text


@pytest.mark.parametrize("form", ["json", "text", "markdown", "junit", "html", "github"])
def test_a_report_cites_every_method_that_a_verdict_rests_on(form):
    p452 = Method(recommendation="ITU-R P.452", edition="18", section="§ 4")
    report = PlanReport.of(None, [check(1, True, supporting_methods=[p452])])
    assert b"P.452" in b"".join(writers(PlanReport)[form](report))
