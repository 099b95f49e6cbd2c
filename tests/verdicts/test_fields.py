"""Fields of a reply, held against limits."""

from datetime import UTC, datetime

import numpy as np
import pytest

from app.calculations.core.columns import Column
from app.calculations.core.fields import EVERY, check_field, field_of, select, steps_of, worst_finding
from app.calculations.core.findings import judge
from app.calculations.core.models import Output
from app.domain.errors import InputError


class Row(Output):
    level: float | None
    name: str = "a"


class Table(Output):
    rows: list[Row]
    first: Row
    none: list[float]
    column: Column
    empty: Column
    named: dict[str, float]
    start: datetime
    flag: bool


TABLE = Table(
    rows=[Row(level=3), Row(level=1), Row(level=2)],
    first=Row(level=None),
    none=[],
    column=np.array([4.0, 5.0, 4.5, 7.0]),
    empty=np.array([]),
    named={"north": 1},
    start=datetime(2025, 3, 1, tzinfo=UTC),
    flag=True,
)


def finding(field, bound, limit, table=TABLE):
    check_field(field, Table)
    return worst_finding(field, list(select(table, steps_of(field))), bound, limit)


def test_steps_and_fields_are_inverse():
    assert steps_of("a[*].b[-2][0].c") == ("a", EVERY, "b", -2, 0, "c")
    assert field_of(("a", EVERY, "b", -2, 0, "c")) == "a[*].b[-2][0].c"


@pytest.mark.parametrize(
    ("field", "bound", "limit", "value", "margin", "worst", "note"),
    [
        ("rows[*].level", "min", 0.0, 1, 1, "rows[1].level", None),
        ("rows[*].level", "max", 9.0, 3, 6, "rows[0].level", None),
        ("rows[*].level", "min", 2.0, 1, -1, "rows[1].level", "1 of 3 elements miss it."),
        ("rows[-3].level", "equals", 2.0, 3, -1, None, None),
        ("rows[0].level", "equals", 5.0, 3, -2, None, None),
        ("rows[0].level", "equals", 3.0, 3, 0, None, None),
        ("column[*]", "min", 4.5, 4, -0.5, "column[0]", "1 of 4 elements miss it."),
        ("column[*]", "max", 4.5, 7, -2.5, "column[3]", "2 of 4 elements miss it."),
        ("column[*]", "equals", 6.0, 4, -2, "column[0]", "4 of 4 elements miss it."),
        ("column[1]", "max", 5.0, 5, 0, None, None),
        ("first.level", "min", 0.0, None, None, None, "A null value meets no requirement."),
        ("none[*]", "min", 0.0, None, None, "none", "An empty list meets no requirement."),
        ("empty[*]", "min", 0.0, None, None, "empty", "An empty list meets no requirement."),
    ],
)
def test_the_worst_value_is_judged(field, bound, limit, value, margin, worst, note):
    found = finding(field, bound, limit)
    assert (found.bound, found.value, found.margin, found.worst, found.note) == (bound, value, margin, worst, note)
    assert found.passed is (margin is not None and margin >= 0)


def test_a_null_is_worse_than_any_miss():
    table = TABLE.model_copy(update={"rows": [Row(level=-100), Row(level=None)]})
    found = finding("rows[*].level", "min", 0.0, table)
    assert (found.worst, found.note) == ("rows[1].level", "2 of 2 elements miss it. A null value meets no requirement.")


@pytest.mark.parametrize(
    ("field", "right", "wrong"),
    [("start", "2025-03-01T00:00:00Z", "2025-03-02T00:00:00Z"), ("flag", True, False), ("rows[*].name", "a", "b")],
)
def test_other_values_are_only_equal_or_not(field, right, wrong):
    assert (finding(field, "equals", right).passed, finding(field, "equals", wrong).passed) == (True, False)


@pytest.mark.parametrize(
    ("field", "limit", "message"),
    [
        ("rows[x]", 1.0, "Write a field as name, name.part, name[0] or name[*]."),
        ("rowz", 1.0, "The reply has no field 'rowz'. Did you mean 'rows'?"),
        ("rows.level", 1.0, "rows has no field 'level'. It is a list: add [*] or an index."),
        ("first[0]", 1.0, "first is not a list here. Remove the last index or [*]."),
        ("column", 1.0, "column is not a single value. It is a list: add [*] or an index."),
        ("first", 1.0, "first is not a single value. Name a part: level, name."),
        ("rows[3].level", 1.0, "rows has 3 elements, numbered from 0."),
        ("rows[-4].level", 1.0, "rows has 3 elements, numbered from 0."),
        ("named.nort", 1.0, "named has no field 'nort' in this reply. Did you mean 'north'?"),
        ("flag", 1.0, "The value true cannot be compared with equals: 1.0."),
        ("column[*]", "high", 'The value 7.0 cannot be compared with equals: "high".'),
    ],
)
def test_a_field_that_cannot_be_judged_is_refused(field, limit, message):
    with pytest.raises(InputError) as refused:
        finding(field, "equals", limit)
    assert [(fault.message, fault.code) for fault in refused.value.faults] == [(message, "invalid_requirement")]


@pytest.mark.parametrize(
    ("field", "value", "limit", "passed"),
    [
        ("percent", 0.1 + 0.2, 0.3, True),  # 5.6e-17 over
        ("percent", 0.3 + 1e-12, 0.3, False),
        ("percent", 1e-13, 0.0, False),
        ("margin_db", 9.9e-11, 0.0, True),  # within 1e-12 of levels of 100 dB
        ("margin_db", 1.005e-10, 0.0, False),
    ],
)
def test_only_the_rounding_of_floats_is_forgiven(field, value, limit, passed):
    assert judge(field, value, "max", limit).passed is passed
