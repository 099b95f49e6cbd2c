"""The routes that submit, list, poll, cancel and fetch jobs."""

import hashlib
import os
from collections.abc import AsyncIterator, Callable, Coroutine
from pathlib import Path as FilePath
from typing import Annotated, Any, cast
from urllib.parse import quote

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, Body, Depends, FastAPI, Header, Path, Query, Request, Response
from fastapi.responses import FileResponse, JSONResponse, StreamingResponse
from fastapi.routing import APIRoute
from pydantic import WrapValidator
from pydantic.json_schema import SkipJsonSchema
from starlette.requests import ClientDisconnect

from app.api.bodies.multipart import FORM
from app.api.errors import CLIENT_DISCONNECTED, response_of
from app.api.heavy_requests import HeavyRequest
from app.api.jobs.models import JobList, JobRequest, JobStatus
from app.api.jobs.requests import Submission
from app.api.jobs.results import RESULT, call_to_fetch
from app.api.jobs.runner import Runner, has_store, in_store, running_jobs
from app.api.jobs.submission import operation_named
from app.api.keys import caller, require_key
from app.api.lifespan import workers_of
from app.api.openapi.descriptions import PLOTS, any_upload, problem_responses
from app.api.operations import operations
from app.api.replies.negotiation import choose_form
from app.api.replies.rendering import PROBLEM_JSON, error_reply
from app.api.replies.spooling import chunks_of
from app.api.routes import unless_bytes
from app.calculations.core.problems import Problem
from app.calculations.core.validation import suggestion
from app.domain.errors import ConflictError, InputError, NotFoundError, RefusalError
from app.execution.jobs.files import disk_errors, unavailable
from app.execution.jobs.records import STATUSES, Job
from app.reports.forms import MEDIA_TYPES

_THREADS = CapacityLimiter(4)
_POLL_AGAIN = {"retry-after": "1"}
_NOT_CACHED = {"cache-control": "no-store"}


class _JobRoute(APIRoute):
    """Like an `OperationRoute`, it reads bodies strictly and handles its own errors."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_strictly(request: Request) -> Response:
            try:
                return await handle(Submission(request.scope, request.receive) if request.method == "POST" else request)
            except RefusalError as refusal:
                return response_of(error_reply(refusal))
            except ClientDisconnect:
                return Response(status_code=CLIENT_DISCONNECTED)

        return handle_strictly


async def _owner(request: Request, user: Annotated[Any, Depends(require_key)]) -> str:
    """Whose jobs a request concerns: its key's, or those of the user whom an override of `require_key` names."""
    if require_key not in request.app.dependency_overrides:
        return caller(request).owner
    if not (isinstance(user, str) and user):
        raise unavailable("the application overrides require_key, and the override must return the user's id as text.")
    return hashlib.sha256(f"user:{user}".encode(errors="replace")).hexdigest()


Owner = Annotated[str, Depends(_owner)]
JobId = Annotated[str, Path(alias="id", description="The job's `id`.")]
OptionalText = str | SkipJsonSchema[None]
IdempotencyKey = Annotated[
    OptionalText,
    Header(
        alias="Idempotency-Key",
        description="Any unique text, such as a UUID. The same request with the same key gives the same job.",
    ),
]
_ROUTE = "Route without `/v1/`, such as `interference/audit`"


async def _submit(request: Request, owner: str, idempotency_key: str | None) -> Response:
    call = await cast("Submission", request).route_call()
    runner: Runner | None = getattr(request.app.state, "radiorel_jobs", None)
    if runner is None:
        raise unavailable("the application has not run its lifespan, so nothing would run them.")
    job = await in_store(
        lambda store: store.submit(owner, call.name, call.body, call.content_type, call.query, idempotency_key),
        _THREADS,
    )
    runner.wake()
    root = request.scope.get("root_path", "")  # Not every server puts it in the path.
    path = request.scope["path"].removeprefix(f"{root}/").lstrip("/").removesuffix("/upload")
    return _status(job, 202, location=quote(f"{root}/{path}/{job.id}"))


async def upload_job(
    request: Request,
    owner: Owner,
    calculation: Annotated[OptionalText, Query(description=f"{_ROUTE}. It is required.")] = None,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Submit the form of any route's `/upload` as a job."""
    return await _submit(request, owner, idempotency_key)


async def list_jobs(
    owner: Owner,
    status: Annotated[OptionalText, Query(description=f"Only jobs of this status: {', '.join(STATUSES)}.")] = None,
) -> Response:
    """The jobs of your key. On a service without keys, all callers share them."""
    if status and status not in STATUSES:
        raise InputError(f"The parameter status must be one of {', '.join(STATUSES)}.", code="unknown_parameter")
    wanted = (status,) if status else STATUSES
    text = JobList(jobs=[]).model_dump_json()
    if has_store():
        text = await in_store(
            lambda store: JobList(
                jobs=[JobStatus.of(job) for job in store.jobs_of(owner) if job.status in wanted]
            ).model_dump_json(),
            _THREADS,
        )
    return Response(text, headers=_NOT_CACHED, media_type=MEDIA_TYPES["json"])


async def get_job(owner: Owner, job_id: JobId) -> Response:
    """Poll until `status` is `successful`, `failed` or `dismissed`. A successful job may be a FAIL: read `passed`."""
    return _status(await _find(owner, job_id))


async def dismiss_job(request: Request, owner: Owner, job_id: JobId) -> Response:
    """Stops the job if it has not ended, and deletes its request and result."""
    job = _known(await in_store(lambda store: store.dismiss(owner, job_id), _THREADS) if has_store() else None)
    if runner := getattr(request.app.state, "radiorel_jobs", None):
        runner.stop(job.id)
    return _status(job)


async def get_result(
    request: Request,
    owner: Owner,
    job_id: JobId,
    form: Annotated[
        OptionalText, Query(alias="format", description="One of the job's `formats`; it overrides `Accept`.")
    ] = None,
) -> Response:
    """What the route would have replied, in any of its formats. For a failed job, that is the route's error."""
    job = await _find(owner, job_id)
    if job.problem:
        return JSONResponse(job.problem, job.problem["status"], _NOT_CACHED, media_type=PROBLEM_JSON)
    if job.status == "dismissed":
        message = "The job was dismissed, so it has no result. Submit it again, with a new Idempotency-Key or none."
        raise ConflictError(message, code="job_dismissed")
    if job.status != "successful":
        refusal = ConflictError(f"The job is still {job.status}. Poll it until it has ended.", code="job_not_finished")
        refusal.headers = tuple(_POLL_AGAIN.items())
        raise refusal
    form = choose_form(operation_named(job.calculation).name, form or None, request.headers.get("accept", ""))
    path = job.results_folder / RESULT
    stored = await to_thread.run_sync(_stat_of_result, path, limiter=_THREADS)
    if form == "json":
        return FileResponse(path, headers=_NOT_CACHED, media_type=MEDIA_TYPES[form], stat_result=stored)
    if form == "ndjson":
        return StreamingResponse(_as_last_line(path), headers=_NOT_CACHED, media_type=MEDIA_TYPES[form])
    response = await HeavyRequest(workers_of(request), call_to_fetch(job, form), request, stored.st_size).response()
    response.headers.update(_NOT_CACHED)
    return response


def _stat_of_result(path: FilePath) -> os.stat_result:
    with disk_errors():
        if not path.is_file():
            raise NotFoundError("The job's result is gone from the state folder. Submit it again.", code="job_lost")
        return path.stat()


async def _as_last_line(path: FilePath) -> AsyncIterator[bytes]:
    """A stream without parts, since there is no progress left to tell."""
    yield b'{"result":'
    async for chunk in chunks_of(path):
        yield chunk
    yield b"}\n"


async def _find(owner: str, job_id: str) -> Job:
    return _known(await in_store(lambda store: store.get(owner, job_id), _THREADS) if has_store() else None)


def _known(job: Job | None) -> Job:
    if job is None:
        raise NotFoundError("There is no such job. It may have expired, or belong to another key.", code="unknown_job")
    return job


def _status(job: Job, status: int = 200, **headers: str) -> Response:
    headers |= _NOT_CACHED | (_POLL_AGAIN if job.finished is None else {})
    return Response(JobStatus.of(job).model_dump_json(), status, headers, MEDIA_TYPES["json"])


def _takes_only(*known: str) -> list[Any]:
    """The dependencies of a route that refuses other query parameters. An empty one counts as not given."""

    async def check(request: Request) -> None:
        for name, value in request.query_params.items():
            if value and name not in known:
                hint = suggestion(name, known, listing=False)
                raise InputError(f"Unknown query parameter {name[:60]!r}.{hint}", code="unknown_parameter")

    return [Depends(check)]


def _submit_endpoint() -> Callable[..., Coroutine[Any, Any, Response]]:
    """Its examples are those of some routes, which are not known before the calculations have been loaded."""
    examples: Any = {
        name: {"value": {"calculation": name, "input": next(iter(operations()[name].examples.values()))}}
        for name in ("hf/coverage", "plans/check", "batch")
    }
    body_type: Any = Annotated[
        JobRequest, WrapValidator(unless_bytes), Body(default_factory=bytes, openapi_examples=examples)
    ]

    async def submit_job(
        request: Request,
        owner: Owner,
        body: body_type,
        calculation: Annotated[
            OptionalText, Query(description=f"{_ROUTE}. Give it only if the body is that route's own, in any form.")
        ] = None,
        idempotency_key: IdempotencyKey = None,
    ) -> Response:
        """Runs any calculation, plan or batch without a deadline, and keeps its result. Poll the `Location`."""
        return await _submit(request, owner, idempotency_key)

    return submit_job


def jobs_router(app: FastAPI | None = None) -> APIRouter:
    """The routes, with the lifespan that runs their jobs. `app` is the one whose overrides they follow."""
    router = APIRouter(
        prefix="/v1/jobs",
        tags=["jobs"],
        dependencies=[Depends(require_key)],
        responses={
            "4XX": {
                "description": "400: the body cannot be read. 401: no known API key. 404: no such job. 406: no such "
                "format. 409: no result. 413: beyond a limit. 422: a wrong parameter.",
                "model": Problem,
            },
            "5XX": {"description": "503: the job store is full or unavailable.", "model": Problem},
        },
        route_class=_JobRoute,
        dependency_overrides_provider=app,
        lifespan=running_jobs,
    )

    def add(verb: str, path: str, endpoint: Any, name: str, summary: str, extra: Any = None, **arguments: Any) -> None:
        arguments.setdefault("response_model", JobStatus)
        arguments["openapi_extra"] = {"security": [{}], **(extra or {})}
        if verb != "POST":  # A submission's parameters are its route's.
            arguments.setdefault("dependencies", _takes_only())
        router.add_api_route(path, endpoint, methods=[verb], operation_id=f"jobs_{name}", summary=summary, **arguments)
        if verb == "GET":
            router.add_api_route(
                path, endpoint, methods=["HEAD"], include_in_schema=False, dependencies=arguments["dependencies"]
            )

    location = {"Location": {"description": "Where to poll the job.", "schema": {"type": "string"}}}
    accepted = {"status_code": 202, "responses": {202: {"headers": location}} | problem_responses("422")}
    body = {"parameters": [PLOTS], "requestBody": {"required": True}}
    form = {"parameters": [PLOTS], "requestBody": {"required": True, "content": {FORM: any_upload()}}}
    forms: dict[str, Any] = {media_type: {} for media_type in MEDIA_TYPES.values()}
    result = {"response_model": dict[str, Any], "responses": {200: {"content": forms}}}
    add("POST", "", _submit_endpoint(), "submit", "Submit a job", body, **accepted)
    add("POST", "/upload", upload_job, "upload", "Submit a job, from a file", form, **accepted)
    add("GET", "", list_jobs, "list", "List your jobs", response_model=JobList, dependencies=_takes_only("status"))
    add("GET", "/{id}", get_job, "status", "Status and progress of a job")
    add("GET", "/{id}/result", get_result, "result", "Result of a job", dependencies=_takes_only("format"), **result)
    add("DELETE", "/{id}", dismiss_job, "dismiss", "Cancel or delete a job")
    return router
