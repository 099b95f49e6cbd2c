"""Replies that are written in pieces are the same as pydantic's, and take bounded memory."""

import asyncio
import gzip
import json
import pickle
import resource
import runpy
import sys
import tempfile
import tracemalloc
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
from fastapi import Response
from fastapi.testclient import TestClient
from pydantic import ValidationError

from app.api import heavy_requests, pipeline
from app.api.calls import Call, RawReply
from app.api.replies import compression, packing, response_buffer, spooling
from app.calculations import batch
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
from app.cli import client, json_output
from app.cli.main import main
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


def joined(content):
    async def read():
        return b"".join([chunk async for chunk in spooling.chunks_of(content)])

    return asyncio.run(read())


@pytest.mark.parametrize("room_bytes", [0, 1, 300_001, 10**7])
def test_a_reply_is_whole_wherever_the_disk_fills(room_bytes, monkeypatch, tmp_path):
    monkeypatch.setattr(spooling, "LARGE_BYTES", 3)
    pieces = [np.random.default_rng(seed).bytes(100_000) for seed in range(8)]
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, limits[1]))
    try:
        reply = spooling.with_body(RawReply(200, "", b""), pieces, tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert len(list(tmp_path.iterdir())) == (room_bytes > 800_000)
    reply = pickle.loads(pickle.dumps(reply))
    assert (joined(reply.body_file or reply.body), spooling.size_of(reply)) == (b"".join(pieces), 800_000)


def command_with_large_reply(monkeypatch, tmp_path, form):
    """The exit code and the file of an audit, whose reply counts as large at each step."""
    for module in (spooling, heavy_requests, json_output, client):
        monkeypatch.setattr(module, "LARGE_BYTES", 5000)
    monkeypatch.setattr(client, "_PIECE_BYTES", 1000)
    monkeypatch.setattr(spooling, "CHUNK_BYTES", 10_000)
    (tmp_path / "audit.json").write_text(json.dumps(audit_request(12)))
    output = tmp_path / f"reply.{form}"
    return main(["call", "interference/audit", str(tmp_path / "audit.json"), "--output", str(output)]), output


@pytest.mark.parametrize("form", ["json", "ndjson"])
def test_a_large_reply_needs_no_temporary_folder(form, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    status, output = command_with_large_reply(monkeypatch, tmp_path, form)
    reply = json.loads(output.read_bytes().splitlines()[-1])
    expected = json.loads(reply_to("interference/audit", audit_request(12)).model_dump_json())
    assert (status, without_provenance(reply.get("result", reply))) == (0, expected)


@pytest.mark.parametrize("form", ["json", "csv", "ndjson"])
def test_the_command_fails_if_its_own_reply_is_cut(form, monkeypatch, tmp_path):
    async def cut(content):
        yield start
        await asyncio.sleep(0.05)
        raise OSError(5, "Input/output error")

    start = b'{"result":{"method":"","warnings":[],"cases":[' + b'{"a":{}},' * 1000 + b'{"a":{}}'
    monkeypatch.setattr(response_buffer, "chunks_of", cut)
    status, output = command_with_large_reply(monkeypatch, tmp_path, form)
    assert (status, output.exists()) == (2, False)


def test_a_cancelled_download_is_dropped_and_leaves_no_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for module in (spooling, heavy_requests):
        monkeypatch.setattr(module, "LARGE_BYTES", 1000)
    monkeypatch.setattr(spooling, "CHUNK_BYTES", 100)
    call = Call("interference/audit", json.dumps(audit_request(12)).encode())

    async def download():
        request = SimpleNamespace(receive=asyncio.Event().wait)
        response = await heavy_requests.HeavyRequest(Workers(Threads()), call, request).response()
        await anext(response.body_iterator)
        for task in heavy_requests._background_tasks:  # As a server does that stops.
            task.cancel()
        async for _ in response.body_iterator:
            pass

    with pytest.raises(ConnectionAbortedError):
        asyncio.run(download())
    assert not list(tmp_path.iterdir())


def test_zlib_takes_the_place_of_isal(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "isal", None)
    fallback = runpy.run_path(packing.__file__)
    assert fallback["gzip"] is gzip
    monkeypatch.setattr(spooling, "gzip", fallback["gzip"])
    monkeypatch.setattr(packing, "zlib", fallback["zlib"])
    monkeypatch.setattr(spooling, "LARGE_BYTES", 3)
    text = b"0123456789" * 1000
    assert joined(spooling.with_body(RawReply(200, "", b""), [text], tmp_path).body_file) == text
    reply = TestClient(compression.Compression(Response(text))).get("/")
    assert (reply.headers["content-encoding"], reply.content) == ("gzip", text)


@pytest.mark.parametrize("form", ["json", "csv"])
def test_a_batch_whose_results_stay_in_columns_is_the_same(form, monkeypatch):
    items = [
        {"calculation": "interference/audit", "input": given} for given in (audit_request(6), {}, audit_request(4))
    ]
    call = Call("batch", json.dumps({"items": items}).encode(), form=form)
    written = pipeline.begin(call).body
    monkeypatch.setattr(batch, "_MAX_WRITTEN_BYTES", 0)
    assert pipeline.begin(call).body == written


@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_the_command_refuses_a_large_reply_that_a_proxy_has_cut_anywhere(size, monkeypatch):
    monkeypatch.setattr(json_output, "LARGE_BYTES", 3)
    text = json.dumps({"a": [{"b": '}"}\\'}, {"\\\\": "{\n"}], "c": {}}).encode()
    for end in range(1, len(text) + 1):
        output = json_output.JsonOutput(len, [])
        for first in range(0, end, size):
            output.write(text[:end][first : first + size])
        with pytest.raises(RefusalError) if end < len(text) else nullcontext():
            output.end()


def test_the_command_passes_on_a_large_reply_that_has_no_warnings(monkeypatch):
    monkeypatch.setattr(json_output, "LARGE_BYTES", 3)
    pieces = []
    output = json_output.JsonOutput(pieces.append, [])
    output.write(b'{"succeeded":0}')
    output.end()
    assert b"".join(pieces) == b'{"succeeded":0}\n'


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
