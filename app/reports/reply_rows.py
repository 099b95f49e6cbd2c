"""The table of a reply that declares none of its own: its main list, or else its single values as one row."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from app.calculations.batch import WrittenBatch
from app.calculations.core.shapes import shape_of
from app.plans.report import CheckResult, PlanReport
from app.reports.core.csv_table import Rows
from app.reports.plans.digest import plans_of

_MAIN_LISTS = (
    "predictions", "interruptions", "radials", "schedule", "interferers", "sources", "components", "criteria",
    "methods", "hours", "points",
)  # fmt: skip
"""The first of these lists that a reply has is its table."""
_NOTES = ("warnings", "supporting_methods")
_NOT_IN_A_ROW = (*_NOTES, "method", "steps", "findings", "geometry", "curve", "columns", "modes", "provenance")
_MAX_IN_A_CELL = 30


def flat(value: Any, name: str = "") -> dict[str, Any]:
    """Nested data under dotted names. A list of single values becomes one cell."""
    if isinstance(value, dict):
        parts = ((f"{name}.{key}" if name else key, member) for key, member in value.items())
    elif isinstance(value, list) and any(isinstance(member, dict | list) for member in value):
        parts = ((f"{name}[{index}]", member) for index, member in enumerate(value))
    else:
        return {name: "; ".join(map(str, value)) if isinstance(value, list) else value}
    return {key: cell for inner, member in parts for key, cell in flat(member, inner).items()}


def rows_of_records(records: Iterable[Mapping[str, Any]], names: Iterable[str] = ()) -> Rows:
    """A row for each record. `names` is the header if there are no records."""
    rows = [flat(dict(record)) for record in records]
    header = list(dict.fromkeys(name for row in rows for name in row)) or list(names)
    # A null object has no columns of its own where other rows fill them.
    header = [name for name in header if not any(other.startswith((f"{name}.", f"{name}[")) for other in header)]
    return [header, *([row.get(name) for name in header] for row in rows)]


def _single_values(reply: Mapping[str, Any]) -> dict[str, Any]:
    """What of a reply fits in one row, with the codes of its warnings."""

    def is_single(value: Any) -> bool:
        return not isinstance(value, list) or (
            len(value) <= _MAX_IN_A_CELL and not any(isinstance(one, dict) for one in value)
        )

    own = {name: value for name, value in reply.items() if name not in _NOT_IN_A_ROW and is_single(value)}
    return own | {"warnings": [warning["code"] for warning in reply["warnings"]]}


def _of_plan(report: PlanReport) -> Rows:
    return rows_of_records(
        record for plan in plans_of(report) for check in plan.checks for record in _records_of(check, plan.name)
    )


def _records_of(check: CheckResult, plan_name: str | None) -> Iterator[dict[str, Any]]:
    """A record for each finding, or a single one for a check that has none."""
    before = check.model_dump(include={"id", "status", "calculation", "file", "line"})
    after = {
        "errors": list(map(str, check.errors)),
        "warnings": [warning.message for warning in check.warnings],
        "notes": check.notes,
        "plan": plan_name,
    }
    if not check.findings:
        yield before | after
    for finding in check.findings:
        yield before | finding.model_dump(exclude={"line"}) | after


def rows_of_batch(batch: WrittenBatch) -> Rows:
    """A row for each item, with the single values of its result."""
    return rows_of_records(
        {"id": one["id"], "status": one["status"], "error": None if one["error"] is None else one["error"]["detail"]}
        | (_single_values(one["result"]) if one["result"] else {})
        for one in batch.results()
    )


def rows_of(reply: BaseModel) -> Rows:
    """The table of any other reply."""
    if isinstance(reply, PlanReport):
        return _of_plan(reply)
    data = reply.model_dump(mode="json")
    # A reply along a path has its table as columns beside `distance_km`.
    for part in (data, data.get("curve"), data.get("steps")):
        if part is not None and isinstance(part.get("distance_km"), list):
            columns = {name: values for name, values in part.items() if isinstance(values, list) and name not in _NOTES}
            return [list(columns), *zip(*columns.values(), strict=True)]
    for name in _MAIN_LISTS:
        if isinstance(data.get(name), list):
            return rows_of_records(data[name], shape_of(type(reply)).child(name).child(0).names())
    return rows_of_records([_single_values(data)])
