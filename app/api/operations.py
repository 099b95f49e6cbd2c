"""Every route under /v1: the declared calculations, plans and batches."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from inspect import getdoc
from typing import Any, TypeVar

from pydantic import BaseModel, RootModel

from app import __version__
from app.calculations.batch import BatchReply, BatchRequest, WrittenBatch, split_batch
from app.calculations.core.coercion import coerce_types
from app.calculations.core.declaration import Calculation, Examples
from app.calculations.core.execution import run_one
from app.calculations.core.models import Caveat, Result
from app.calculations.core.provenance import Provenance
from app.calculations.core.shapes import shape_of
from app.calculations.core.splitting import Split, unsplit
from app.calculations.core.validation import validate
from app.calculations.core.work import admit, seconds_of
from app.calculations.registry import calculations
from app.datasets import store
from app.datasets.digests import digests_of
from app.formats.document import Document
from app.plans.coercion import coerce_items, input_shape
from app.plans.evaluation import split_plan
from app.plans.loading import LoadedPlan, file_caveats
from app.plans.model import Plan
from app.plans.report import PlanReport
from app.plans.schema import plan_schema
from app.reports.plans.details import Details, remove_details
from app.uploads.references import Files

PLAN_CHECK = "plans/check"
ModelT = TypeVar("ModelT", bound=BaseModel)


@dataclass
class RequestData:
    """The parsed body of a request, and its files."""

    document: Document
    files: Files | None = None
    """The uploads; None if the body is only JSON or YAML."""
    plots: int = 0
    """For how many checks of each status a plan's report has a plot."""

    def data(self, model: type[BaseModel]) -> Any:
        """The plain data of a calculation or a batch, with the files that it names."""
        shape = shape_of(model)
        if model is BatchRequest:
            return self._with_files_of_items(coerce_items(self.document, shape, "items"))
        data = coerce_types(self.document.value, shape) if self.document.has_plain_scalars else self.document.value
        if self.files is None:
            return data
        return self.files.resolve(data, shape, self.document, ())

    def _with_files_of_items(self, batch: Any) -> Any:
        """Whatever is malformed is skipped here, and is rejected when it is validated."""
        items = batch.get("items") if isinstance(batch, dict) else None
        if self.files is None or not isinstance(items, list):
            return batch
        for index, item in enumerate(items):
            if isinstance(item, dict) and "input" in item:
                place = ("items", index, "input")
                item["input"] = self.files.resolve_input(item["input"], input_shape(item), self.document, place)
        return batch

    def validated(self, model: type[ModelT]) -> ModelT:
        """That data as a calculation's request."""
        return validate(model, self.data(model))

    @cached_property
    def plan(self) -> LoadedPlan:
        """The document as a plan, with the files that it names."""
        return LoadedPlan.of(self.document, self.files)


@dataclass(frozen=True)
class Operation:
    """A route. Its name is its path without /v1/; without a request model it is a GET."""

    name: str
    request: type[BaseModel] | None
    reply: type[BaseModel]
    split: Callable[[RequestData], Split[Any, Any]]
    documentation: str
    examples: Examples = field(default_factory=dict)
    streams: bool = False
    """Whether it can reply in NDJSON, with a line as each task ends."""
    heavy: bool = False
    """Whether it can take long however small its request is."""
    progress_unit: str = "points"
    unpacks_gzip: bool = False
    locate: Callable[[RequestData, Any], Any] | None = None
    """Adds to a reply the files and lines that its parts concern."""
    remove_plots: Callable[[Any], None] | None = None
    """Only a route that has this takes `plots`. It makes a reply as it would be without that parameter."""
    parse_reply: Callable[[bytes], Any] | None = None
    """Reads a reply's JSON, if the merge gives something other than the `reply` model."""

    @property
    def verb(self) -> str:
        """The HTTP method."""
        return "POST" if self.request else "GET"

    @property
    def topic(self) -> str:
        """The first part of its path."""
        return self.name.partition("/")[0]


class JsonSchema(RootModel[dict[str, Any]]):
    """A JSON Schema (draft 2020-12)."""


def about() -> Provenance:
    """The version and the data

    The version of radiorel, and the SHA-256 of every data file that it has, installed registers included. The
    `provenance` of a reply names those that it used.
    """
    from app.datasets.ionosphere import FILE_NAMES  # It loads the HF methods.

    return Provenance(version=__version__, data_sha256=store.digests() | digests_of(FILE_NAMES))


def _split_calculation(calculation: Calculation[Any, Any], request_data: RequestData) -> Split[Any, Any]:
    request = request_data.validated(calculation.request)
    work = request.work()
    admit([work])
    split = calculation.split(request) if calculation.split else unsplit(partial(run_one, calculation, request))
    split = replace(split, seconds=seconds_of(work))
    if request_data.files:
        return split.then(
            partial(_with_caveats, file_caveats(request_data.document, *request_data.document.mounts.values()))
        )
    return split


def _with_caveats(caveats: list[Caveat], reply: Result) -> Result:
    reply.warnings += caveats
    return reply


def _split_plan(request_data: RequestData) -> Split[Any, PlanReport]:
    plan = request_data.plan.data
    checks = plan.get("checks") if isinstance(plan, dict) else None
    if not request_data.plots or not isinstance(checks, list):
        return split_plan(plan)
    details = Details.of(checks, request_data.plots)
    return split_plan(plan, details.add).then(partial(details.completed, checks))


def _example_item(name: str) -> dict[str, Any]:
    example = next(iter(calculations()[name].examples.values()))
    return {"id": name.partition("/")[2], "calculation": name, "input": example}


@cache
def _of_calculation(name: str) -> Operation:
    calculation = calculations()[name]
    return Operation(
        name=calculation.name,
        request=calculation.request if calculation.verb == "POST" else None,
        reply=calculation.reply,
        split=partial(_split_calculation, calculation),
        documentation=calculation.documentation,
        examples=calculation.examples,
        streams=calculation.split is not None,
        heavy=calculation.heavy,
        progress_unit=calculation.progress_unit,
        unpacks_gzip=calculation.unpacks_gzip,
    )


class _Operations(Mapping[str, Operation]):
    def __getitem__(self, name: str) -> Operation:
        return _of_many_calculations().get(name) or _of_calculation(name)

    def __iter__(self) -> Iterator[str]:
        return iter([*calculations(), *_of_many_calculations()])

    def __len__(self) -> int:
        return len(calculations()) + len(_of_many_calculations())


def operations() -> Mapping[str, Operation]:
    """The routes by name. A calculation is imported when it is first asked for."""
    return _Operations()


@cache
def _of_many_calculations() -> dict[str, Operation]:
    circuit = _example_item("reliability/basic-circuit")
    checks = [
        circuit | {"require": {"basic_reliability_percent": {"min": 75}}},
        _example_item("availability/interruptions"),
    ]
    found = [
        Operation(
            name=PLAN_CHECK,
            request=Plan,
            reply=PlanReport,
            split=_split_plan,
            documentation=getdoc(split_plan) or "",
            examples={"A circuit and a log": {"version": 1, "name": "Northern network", "checks": checks}},
            streams=True,
            heavy=True,
            locate=lambda request_data, report: request_data.plan.completed(report),
            remove_plots=remove_details,
        ),
        Operation(
            name="plans/schema",
            request=None,
            reply=JsonSchema,
            split=lambda _: unsplit(lambda: JsonSchema(plan_schema())),
            documentation=getdoc(plan_schema) or "",
        ),
        Operation(
            name="about",
            request=None,
            reply=Provenance,
            split=lambda _: unsplit(about),
            documentation=getdoc(about) or "",
        ),
        Operation(
            name="batch",
            request=BatchRequest,
            reply=BatchReply,
            split=lambda request_data: split_batch(request_data.data(BatchRequest)),
            documentation=getdoc(split_batch) or "",
            examples={"Two kinds": {"items": [circuit, _example_item("propagation/free-space")]}},
            heavy=True,
            parse_reply=WrittenBatch.of_json,
        ),
    ]
    return {operation.name: operation for operation in found}
