"""The service is an ordinary FastAPI application, which other applications and tools can work with."""

import asyncio
import gzip
import json
from functools import cache

import pytest
from fastapi import Depends, FastAPI, Header, HTTPException, Request
from fastapi.routing import APIRoute
from fastapi.testclient import TestClient
from opentelemetry.instrumentation.fastapi import FastAPIInstrumentor
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import SimpleSpanProcessor
from opentelemetry.sdk.trace.export.in_memory_span_exporter import InMemorySpanExporter

from app.api.keys import require_key
from app.api.routers import api_router, topic_routers
from app.calculations.registry import calculations
from app.main import create_app
from tests.support import example

URL, HOP = "/v1/propagation/free-space", example("propagation/free-space")


def test_every_calculation_is_a_route_with_its_models(client):
    routes = {(route.path, *route.methods): route for route in client.app.routes if isinstance(route, APIRoute)}
    for name, calculation in calculations().items():
        route = routes[f"/v1/{name}", calculation.verb]
        assert (route.response_model, route.tags) == (calculation.reply, [name.partition("/")[0]])
        if calculation.verb == "POST":
            assert route.body_field.field_info.annotation is calculation.request


def test_the_routers_work_under_a_prefix_in_another_application():
    def tenant(x_tenant: str = Header()):
        if x_tenant != "north":
            raise HTTPException(403)

    host = FastAPI()
    host.include_router(topic_routers()["hf"], prefix="/radio", dependencies=[Depends(tenant)])
    client, url = TestClient(host, headers={"x-tenant": "north"}), "/radio/v1/hf/coverage"
    assert client.post(url, json=example("hf/coverage")).json()["point_count"] == 17 * 23
    refused = client.post("/radio/v1/hf/circuit", json=example("hf/circuit", month=13))
    assert (refused.headers["content-type"], refused.json()["errors"][0]["location"]) == (
        "application/problem+json",
        "month",
    )
    assert client.post(url, json={}, headers={"x-tenant": "south"}).status_code == 403
    assert TestClient(host).post(url, json={}).json()["detail"][0]["loc"] == ["header", "x-tenant"]
    assert url in host.openapi()["paths"]


def test_an_application_that_includes_them_all_runs_the_workers(configure):
    configure(heavy_workers=1)
    host = FastAPI()
    host.include_router(api_router(), prefix="/radio")
    with TestClient(host) as client:
        assert client.post("/radio/v1/hf/coverage", json=example("hf/coverage")).json()["point_count"] == 17 * 23
        assert type(host.state.radiorel_workers.executor).__name__ == "Processes"


def test_keys_are_a_dependency_that_can_be_overridden(configure):
    configure(api_keys="secret")
    client = TestClient(create_app())
    for body in (json.dumps(HOP), "{broken", "{}", " " * 2**26):
        assert client.post(URL, content=body, headers={"content-type": "application/json"}).status_code == 401
    client.app.dependency_overrides[require_key] = lambda: None
    assert client.post(URL, json=HOP).status_code == 200


@pytest.mark.parametrize(
    ("key", "length", "status"), [("wrong", 100, 401), ("wrong", 2**30, 401), ("secret", 2**30, 413)]
)
def test_a_body_that_is_sure_to_be_rejected_is_not_read(configure, key, length, status):
    configure(api_keys="secret")
    service = create_app()
    reads = []

    async def counting(scope, receive, send):
        await service(scope, lambda: reads.append(1) or receive(), send)

    reply = TestClient(counting).post(URL, content=b"{}", headers={"x-api-key": key, "content-length": str(length)})
    assert (reply.status_code, reads) == (status, [])


def test_a_dependency_of_the_host_sees_the_real_body_and_decides_first():
    seen = []

    async def signed(request: Request, x_signature: str = Header()):
        seen.append(await request.body())
        if x_signature != "good":
            raise HTTPException(403)

    host = FastAPI()
    host.include_router(topic_routers()["propagation"], dependencies=[Depends(signed)])
    client = TestClient(host, headers={"content-type": "application/json"})
    large = json.dumps(HOP).encode() + b" " * 20_000
    assert (client.post(URL, content=large, headers={"x-signature": "good"}).status_code, seen) == (200, [large])
    for signature, status in (("bad", 403), ("good", 413)):
        assert client.post(URL, content=b" " * 2**26, headers={"x-signature": signature}).status_code == status


def test_opentelemetry_names_the_route():
    spans, provider, service = InMemorySpanExporter(), TracerProvider(), create_app()
    provider.add_span_processor(SimpleSpanProcessor(spans))
    FastAPIInstrumentor.instrument_app(service, tracer_provider=provider)
    assert TestClient(service).post(URL, json=HOP).status_code == 200
    routes = {span.name: span.attributes.get("http.route") for span in spans.get_finished_spans()}
    assert routes[f"POST {URL}"] == URL


@pytest.mark.parametrize(
    "path", ["/v1/interference/criteria", "/v1/plans/schema", "/healthz", "/readyz", "/docs", "/openapi.json"]
)
def test_head_is_get_without_the_body(client, path):
    head, get = client.head(path), client.get(path)
    assert (head.status_code, head.content, head.headers["content-length"]) == (200, b"", get.headers["content-length"])


def test_the_document_is_first_generated_outside_the_event_loop(client, monkeypatch):
    is_in_the_loop = []

    def generate():
        is_in_the_loop.append(asyncio._get_running_loop() is not None)
        return {"openapi": "3.1.0"}

    monkeypatch.setattr(client.app, "openapi", cache(generate))
    assert client.get("/openapi.json").json() == {"openapi": "3.1.0"}
    assert is_in_the_loop == [False]


@pytest.mark.parametrize("name", ["hf/circuit", "hf/coverage"])
def test_gzip_in_both_directions(client, name):
    text = json.dumps(example(name)).encode()
    plain = client.post(f"/v1/{name}", content=text, headers={"accept-encoding": "identity"})
    packed = client.post(f"/v1/{name}", content=gzip.compress(text), headers={"content-encoding": "gzip"})
    assert ("content-encoding" in plain.headers, packed.headers["content-encoding"]) == (False, "gzip")
    assert packed.json() == plain.json()


@pytest.mark.parametrize(
    ("body", "encoding", "status"),
    [
        (gzip.compress(b" " * 2**26, 1), "gzip", 413),
        (gzip.compress(json.dumps(HOP).encode())[:-5], "gzip", 400),
        (json.dumps(HOP).encode(), "gzip", 400),
        (b"x", "br", 400),
        (json.dumps(HOP).encode(), "UTF-8", 200),
    ],
    ids=["unpacks beyond the limit", "cut short", "not packed", "another packing", "a charset in the wrong header"],
)
def test_a_packed_body_that_is_wrong(client, body, encoding, status):
    assert client.post(URL, content=body, headers={"content-encoding": encoding}).status_code == status


@pytest.mark.parametrize(
    "body",
    ["", "null", "[]", "{}", '{"a": 1, "a": 2}', '{"distance_km": NaN, "frequency_mhz": "1", "x": {"file": "a"}}'],
)
def test_a_fault_is_the_same_whoever_validates_it(client, body):
    """FastAPI validates a small JSON body, a thread one of another type, and a worker a large one."""
    as_json = {"content-type": "application/json"}
    replies = [
        client.post(URL, content=body, headers=as_json),
        client.post(URL, content=body),
        client.post(URL, content=body + " " * 2**21, headers=as_json),
    ]
    assert replies[0].status_code in (400, 422)
    assert replies[0].json() == replies[1].json() == replies[2].json()
