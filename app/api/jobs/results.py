"""A job's result on disk, and in each format of its route.

The durable result is JSON. A reply also holds what JSON leaves out, such as a plan's plots. So a pickle of it lies
beside the JSON, as a cache that only the same program reads. Any other renders the formats from the JSON.
"""

import json
from functools import partial
from typing import Any

from app import __version__
from app.api.calls import Call, RawReply
from app.api.operations import operations
from app.api.replies.rendering import render_reply
from app.domain.errors import UnacceptableError
from app.execution.checkpoints import load_if_ours, save_as_ours
from app.execution.jobs.files import disk_errors
from app.execution.jobs.records import Job
from app.reports.core.html import computed_by
from app.reports.forms import MEDIA_TYPES, writers

RESULT = "result.json"


def call_to_run(job: Job) -> Call:
    """The call that computes a job's result and saves it. Its reply is the outcome, as JSON."""
    with disk_errors():
        body = job.request_file.read_bytes()
    form = "html" if operations()[job.calculation].remove_plots else "json"  # Such plots are drawn by the tasks.
    return Call(job.calculation, body, job.content_type, form, job.query, save=partial(_save, job))


def call_to_fetch(job: Job, form: str) -> Call:
    """The call that renders a job's saved result."""
    return Call(job.calculation, b"", form=form, load=partial(_render_as_of_its_end, job))


def _save(job: Job, reply: Any) -> RawReply:
    kind = operations()[job.calculation].reply
    with disk_errors():
        save_as_ours(job.results_folder, reply)
        with (job.results_folder / RESULT).open("wb") as file:
            file.writelines(writers(kind)["json"](_as_for(job, "json", reply)))
    outcome = {"passed": getattr(reply, "passed", None), "version": __version__}
    return RawReply(200, MEDIA_TYPES["json"], json.dumps(outcome).encode())


def _as_for(job: Job, form: str, reply: Any) -> Any:
    """Unless `plots` is given, only HTML has the plots that the tasks drew."""
    remove_plots = operations()[job.calculation].remove_plots
    if remove_plots and form != "html" and "plots" not in job.query:
        remove_plots(reply)
    return reply


def _render_as_of_its_end(job: Job, call: Call) -> RawReply:
    assert job.outcome is not None
    assert job.finished is not None
    with computed_by(job.outcome["version"], job.finished):
        return _render(job, call)


def _render(job: Job, call: Call) -> RawReply:
    operation = operations()[job.calculation]
    form, kind = call.form, operation.reply
    reply = load_if_ours(job.results_folder)
    if reply is not None:
        return render_reply(kind, _as_for(job, form, reply), form, call.folder)
    with disk_errors():
        text = (job.results_folder / RESULT).read_bytes()
    try:
        reply = (operation.parse_reply or kind.model_validate_json)(text)
        return render_reply(kind, reply, form, call.folder)
    except (ValueError, LookupError, AttributeError):
        raise UnacceptableError(
            f"Another version of radiorel computed this result, and this one cannot make {form} from its JSON. "
            "Fetch the JSON, or submit the job again.",
            code="format_unavailable",
        ) from None
