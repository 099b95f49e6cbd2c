"""What the tests of the routes for jobs share."""

from functools import cache

from fastapi import FastAPI
from fastapi.testclient import TestClient

from app.api.errors import install_error_handlers
from app.api.jobs.routes import jobs_router
from tests.support import wait_for


@cache
def _router():
    return jobs_router()


def jobs_client(prefix="", **options):
    """An application with only the routes for jobs. Within `with`, it runs them in threads."""
    host = FastAPI()
    host.include_router(_router(), prefix=prefix)
    install_error_handlers(host)
    return TestClient(host, **options)


def submit(client, calculation, body, **options):
    """The place of a new job."""
    reply = client.post("/v1/jobs", json={"calculation": calculation, "input": body}, **options)
    assert reply.status_code == 202, reply.text
    return reply.headers["location"]


def ended(client, place):
    """The status of a job once it has ended."""
    wait_for(lambda: client.get(place).json()["finished"])
    return client.get(place).json()


def problem(reply):
    """The status and the code of an error."""
    assert reply.headers["content-type"] == "application/problem+json", reply.text
    return reply.status_code, reply.json()["errors"][0]["code"]
