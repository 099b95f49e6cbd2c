"""The forms that a plan's report can take."""

from collections.abc import Callable

from app.plans.report import PlanReport
from app.reports.junit import render_junit
from app.reports.markdown import render_markdown
from app.reports.text import render_text

RENDERERS: dict[str, Callable[[PlanReport], str]] = {
    "text": render_text,
    "json": lambda report: report.model_dump_json(indent=2) + "\n",
    "junit": render_junit,
    "markdown": render_markdown,
}
