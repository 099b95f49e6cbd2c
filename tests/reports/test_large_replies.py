"""Replies that are written in pieces are the same as pydantic's, and take bounded memory."""

import asyncio
import gzip
import json
import tracemalloc

import numpy as np
import pytest
from pydantic import ValidationError

from app.api import pipeline, spooling
from app.api.calls import Call, RawReply
from app.calculations.core import columns, records
from app.calculations.core.columns import Column
from app.calculations.core.execution import run_one
from app.calculations.core.fields import select, steps_of, worst_finding
from app.calculations.core.json_writer import json_pieces
from app.calculations.core.models import Caveat, Output
from app.calculations.core.records import Listed, Records
from app.calculations.core.validation import validate
from app.calculations.interference.registers import prepared
from app.calculations.registry import calculations, find
from app.cli import json_output
from app.domain.errors import RefusalError
from app.execution import task_values
from app.execution.executors import Threads
from app.execution.workers import Workers
from app.reports.forms import writers
from tests.interference.registers.invented import random_links
from tests.support import without_provenance


class Row(Output):
    name: str
    level_db: float | None
    margin_db: float


class Table(Output):
    rows: Listed[Row]
    column: Column


def audit_request(count):
    study = {"propagation": {"method": "free-space"}, "noise_figure_db": 5, "list_within_db": 60}
    return study | {"register": random_links(1, count), "max_cases": 10_000}


def reply_to(name, request):
    return run_one(find(name), validate(find(name).request, request))


def rows_with(level_db, margin_db):
    names = np.array(['"é\\', "b"], dtype=object)
    return Records(Row, {"name": names, "level_db": np.array(level_db), "margin_db": np.array(margin_db)})


@pytest.mark.long
@pytest.mark.parametrize("name", calculations())
def test_every_example_is_written_as_pydantic_writes_it(name, monkeypatch, with_stand_in_curves):
    monkeypatch.setattr(columns, "_SHORT", 0)
    monkeypatch.setattr(columns, "_NUMBERS_AT_ONCE", 3)
    monkeypatch.setattr(records, "_ROWS_AT_ONCE", 2)
    for example in find(name).examples.values():
        try:
            reply = reply_to(name, example)
        except RefusalError:
            assert name == "propagation/profile"  # It needs terrain.
            continue
        # Dumping again tells 1 from 1.0, and one order of keys from another.
        assert json.dumps(json.loads(b"".join(json_pieces(reply)))) == json.dumps(json.loads(reply.model_dump_json()))


def test_any_number_reads_back_as_it_was():
    values = np.random.default_rng(1).integers(2**63, size=140_000).view(float)
    values = np.r_[values[np.isfinite(values)], -0.0, 5e-324, -1e16][::2]
    written = json.loads(b"".join(json_pieces(Table(rows=rows_with([np.nan, 1.0], [2.0, 3.0]), column=values))))
    assert np.array(written["column"]).tobytes() == values.tobytes()
    assert written["rows"] == [
        {"name": '"é\\', "level_db": None, "margin_db": 2},
        {"name": "b", "level_db": 1, "margin_db": 3},
    ]


@pytest.mark.parametrize(("level_db", "margin_db"), [([np.nan, np.inf], [0.0, 0.0]), ([0.0, 0.0], [0.0, np.nan])])
def test_records_refuse_what_their_model_does(level_db, margin_db):
    with pytest.raises(ValidationError):
        rows_with(level_db, margin_db)


@pytest.mark.parametrize("field", ["rows[*].level_db", "rows[*].margin_db", "rows[-1].margin_db"])
def test_a_requirement_on_records_is_that_on_their_list(field):
    rows = rows_with([np.nan, 1.0], [-2.0, -3.0])
    kept, plain = (
        worst_finding(field, list(select({"rows": one}, steps_of(field))), "min", 0.0) for one in (rows, list(rows))
    )
    assert kept == plain
    assert not kept.passed


@pytest.mark.parametrize("form", ["json", "geojson"])
def test_an_audit_is_written_in_less_memory_than_its_text(form, monkeypatch, tmp_path):
    monkeypatch.setattr(spooling, "LARGE_BYTES", 1000)
    monkeypatch.setattr(records, "_ROWS_AT_ONCE", 20)
    monkeypatch.setattr("app.reports.core.geojson.FEATURES_AT_ONCE", 20)
    reply = reply_to("interference/audit", audit_request(90))
    write = writers(type(reply))[form]
    tracemalloc.start()
    written = spooling.with_body(RawReply(200, "", b""), write(reply), tmp_path)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < written.unpacked_bytes / 2
    assert gzip.decompress(written.body_file.read_bytes()) == b"".join(write(reply))


def test_values_that_are_combined_in_files_give_the_same_audit(monkeypatch):
    monkeypatch.setattr(prepared, "_TASK_S", 2e-4)
    monkeypatch.setattr(task_values, "IN_MEMORY_BYTES", 0)
    monkeypatch.setattr(task_values, "COMBINE_BYTES", 0)
    request = audit_request(40) | {"max_cases": 50}
    call = Call("interference/audit", json.dumps(request).encode())
    assert len(pipeline.begin(call).tasks) > 2

    async def body():
        return [piece async for piece in pipeline.run_on_workers(Workers(Threads()), call)][-1].body

    combined = without_provenance(json.loads(asyncio.run(body())))
    assert combined == json.loads(reply_to(call.name, request).model_dump_json())


def test_a_failure_leaves_no_part_of_a_file(monkeypatch, tmp_path):
    def pieces():
        yield b"four"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(spooling, "LARGE_BYTES", 3)
    with pytest.raises(RefusalError, match="No space left"):
        spooling.with_body(RawReply(200, "", b""), pieces(), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("max_cases", [1, 10_000])
@pytest.mark.parametrize("large_bytes", [5000, 10**9])
def test_the_command_adds_its_warnings_to_a_reply_of_any_size(max_cases, large_bytes, monkeypatch):
    monkeypatch.setattr(json_output, "LARGE_BYTES", large_bytes)
    reply = reply_to("interference/audit", audit_request(12) | {"max_cases": max_cases})
    reply.warnings = reply.warnings[: max_cases - 1]
    text = reply.model_dump_json().encode() + b" " * 5000
    caveat = Caveat(code="encoding", message="é")
    pieces = []
    output = json_output.JsonOutput(pieces.append, [caveat])
    for first in range(0, len(text), 1000):
        output.write(text[first : first + 1000])
    output.end()
    written, expected = json.loads(b"".join(pieces)), json.loads(text)
    assert sorted(map(str, written.pop("warnings"))) == sorted(map(str, [*expected.pop("warnings"), vars(caveat)]))
    assert written == expected
