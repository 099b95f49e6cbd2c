"""Every route under /v1, as a function from a document to a reply."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from inspect import getdoc
from typing import Any

from pydantic import BaseModel, RootModel

from app.calculations.batch import BatchReply, BatchRequest, run_batch
from app.calculations.core.declaration import Calculation, Examples
from app.calculations.core.execution import run_one
from app.calculations.core.settling import settle
from app.calculations.core.shapes import shape_of
from app.calculations.core.streaming import ndjson_lines
from app.calculations.core.validation import validate
from app.calculations.registry import calculations
from app.formats.document import Document
from app.plans.evaluation import check_plan
from app.plans.model import Plan
from app.plans.report import PlanReport
from app.plans.schema import plan_schema
from app.plans.source import add_lines, plan_data, settle_items


@dataclass(frozen=True)
class Operation:
    """A route. Its name is its path without /v1/; without a request model it is a GET."""

    name: str
    request: type[BaseModel] | None
    reply: type[BaseModel]
    answer: Callable[[Document], BaseModel]
    documentation: str
    examples: Examples = field(default_factory=dict)
    stream: Callable[[Document], Iterator[bytes]] | None = None

    @property
    def verb(self) -> str:
        """The HTTP method."""
        return "POST" if self.request else "GET"


class JsonSchema(RootModel[dict[str, Any]]):
    """A JSON Schema (draft 2020-12)."""


def _from_calculation(calculation: Calculation[Any, Any]) -> Operation:
    def request_in(document: Document) -> Any:
        data = settle(document.value, shape_of(calculation.request)) if document.has_bare_text else document.value
        return validate(calculation.request, data)

    return Operation(
        calculation.name,
        calculation.request if calculation.verb == "POST" else None,
        calculation.reply,
        lambda document: run_one(calculation, request_in(document)),
        calculation.documentation,
        calculation.examples,
        (lambda document: ndjson_lines(calculation, request_in(document))) if calculation.stream else None,
    )


def _check(document: Document) -> PlanReport:
    report = check_plan(plan_data(document))
    return add_lines(report, document) if document.has_bare_text else report


def _batch(document: Document) -> BatchReply:
    return run_batch(settle_items(document, shape_of(BatchRequest), "items"))


def _example_item(name: str) -> dict[str, Any]:
    example = next(iter(calculations()[name].examples.values()))
    return {"id": name.partition("/")[2], "calculation": name, "input": example}


@cache
def operations() -> Mapping[str, Operation]:
    """The routes by name."""
    circuit, log = _example_item("reliability/basic-circuit"), _example_item("availability/interruptions")
    checks = [circuit | {"require": {"basic_reliability_percent": {"min": 75}}}, log]
    plan = {"A circuit and a log": {"version": 1, "name": "Northern network", "checks": checks}}
    batch = {"Two kinds": {"items": [circuit, _example_item("propagation/free-space")]}}
    others = [
        Operation("plans/check", Plan, PlanReport, _check, getdoc(check_plan) or "", plan),
        Operation("plans/schema", None, JsonSchema, lambda _: JsonSchema(plan_schema()), getdoc(plan_schema) or ""),
        Operation("batch", BatchRequest, BatchReply, _batch, getdoc(run_batch) or "", batch),
    ]
    return {operation.name: operation for operation in (*map(_from_calculation, calculations().values()), *others)}
