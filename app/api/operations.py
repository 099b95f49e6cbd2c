"""Every route under /v1, as a function from a document to a reply."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from inspect import getdoc
from typing import Any, TypeAlias

from pydantic import BaseModel, RootModel

from app.api.weights import HeavierError, Weight, weight_of_work
from app.calculations.batch import BatchReply, BatchRequest, run_batch
from app.calculations.core.declaration import Calculation, Examples
from app.calculations.core.execution import run_one
from app.calculations.core.models import Input, Part, Result
from app.calculations.core.settling import settle
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import validate
from app.calculations.core.work import admit
from app.calculations.registry import calculations
from app.formats.document import Document
from app.plans.evaluation import check_plan
from app.plans.loading import LoadedPlan, file_notices
from app.plans.model import Plan
from app.plans.references import Files
from app.plans.report import PlanReport
from app.plans.schema import plan_schema
from app.plans.source import input_shape, settle_items
from app.reports.details import Details

PLAN_CHECK = "plans/check"
Steps: TypeAlias = Generator[Part, None, BaseModel]
"""The parts of a reply, if it has any, and then the whole."""


@dataclass(frozen=True)
class Given:
    """What a request brings."""

    document: Document
    files: Files | None = None
    plots: int = 0
    most: Weight = Weight.HEAVY


@dataclass(frozen=True)
class Operation:
    """A route. Its name is its path without /v1/; without a request model it is a GET."""

    name: str
    request: type[BaseModel] | None
    reply: type[BaseModel]
    run: Callable[[Given], Steps]
    documentation: str
    examples: Examples = field(default_factory=dict)
    streams: bool = False
    heavy: bool = False

    @property
    def verb(self) -> str:
        """The HTTP method."""
        return "POST" if self.request else "GET"


class JsonSchema(RootModel[dict[str, Any]]):
    """A JSON Schema (draft 2020-12)."""


def request_data(model: type[BaseModel], given: Given) -> Any:
    """The plain data of a calculation or a batch, with the files that it names."""
    document, shape = given.document, shape_of(model)
    if model is BatchRequest:
        data = settle_items(document, shape, "items")
        items = data.get("items") if given.files and isinstance(data, dict) else None
        for index, item in enumerate(items if isinstance(items, list) else ()):
            if given.files and isinstance(item, dict) and "input" in item:
                item["input"] = given.files.resolve(
                    item["input"], input_shape(item), document, ("items", index, "input")
                )
        return data
    data = settle(document.value, shape) if document.has_bare_text else document.value
    return given.files.resolve(data, shape, document, ()) if given.files else data


def _calculate(calculation: Calculation[Any, Any], given: Given) -> Steps:
    reply: Result
    request: Input = validate(calculation.request, request_data(calculation.request, given))
    if given.most < Weight.HEAVY and (weight := weight_of_work(work := request.work())) > given.most:
        admit([work])
        raise HeavierError(weight)
    if calculation.stream:
        admit([request.work()])
        reply = yield from calculation.stream(request)
    else:
        reply = run_one(calculation, request)
    if given.files:
        reply.warnings += file_notices(given.document, *given.document.mounts.values())
    return reply


def _check(given: Given) -> Steps:
    plan = LoadedPlan.of(given.document, given.files)
    report = yield from check_plan(plan.data, Details(given.plots) if given.plots else None)
    return plan.completed(report) if given.files or given.document.has_bare_text else report


def _at_once(answer: Callable[[Given], BaseModel], given: Given) -> Steps:
    yield from ()
    return answer(given)


def _example_item(name: str) -> dict[str, Any]:
    example = next(iter(calculations()[name].examples.values()))
    return {"id": name.partition("/")[2], "calculation": name, "input": example}


@cache
def operations() -> Mapping[str, Operation]:
    """The routes by name."""
    circuit, log = _example_item("reliability/basic-circuit"), _example_item("availability/interruptions")
    checks = [circuit | {"require": {"basic_reliability_percent": {"min": 75}}}, log]
    plan = {"A circuit and a log": {"version": 1, "name": "Northern network", "checks": checks}}
    items = {"Two kinds": {"items": [circuit, _example_item("propagation/free-space")]}}
    schema = partial(_at_once, lambda _: JsonSchema(plan_schema()))
    batch = partial(_at_once, lambda given: run_batch(request_data(BatchRequest, given)))
    found = [
        Operation(
            one.name,
            one.request if one.verb == "POST" else None,
            one.reply,
            partial(_calculate, one),
            one.documentation,
            one.examples,
            streams=one.stream is not None,
            heavy=one.heavy,
        )
        for one in calculations().values()
    ]
    found += [
        Operation(PLAN_CHECK, Plan, PlanReport, _check, getdoc(check_plan) or "", plan, streams=True, heavy=True),
        Operation("plans/schema", None, JsonSchema, schema, getdoc(plan_schema) or ""),
        Operation("batch", BatchRequest, BatchReply, batch, getdoc(run_batch) or "", items, heavy=True),
    ]
    return {operation.name: operation for operation in found}
