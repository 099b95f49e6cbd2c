"""The data directory and the job store that 0.3.0 wrote still work. `record.py` says what is in them."""

import hashlib
import json
import shutil
import sqlite3
import time
from contextlib import closing

import pytest

from app.execution import checkpoints
from tests.jobs.hosting import ended, jobs_client, problem
from tests.promises.record import REGISTER, STORED, upload

RELEASE = STORED / "0.3.0"


@pytest.fixture
def data_dir(tmp_path):
    return shutil.copytree(RELEASE / "data", tmp_path / "data")


@pytest.mark.parametrize("name", ["numbers.json", "features.yaml"])
def test_its_plans_still_give_their_numbers(cli, data_dir, name):
    """Each check's description says where its numbers come from."""
    done = cli("check", RELEASE / name)
    assert done.status == 0, done.out + done.err


def test_its_register_and_digests_are_still_listed(cli, data_dir):
    recorded = json.loads((data_dir / ".digests.json").read_text())["registers/national.npz"][-1]
    assert recorded == hashlib.sha256((data_dir / "registers/national.npz").read_bytes()).hexdigest()
    assert cli("data", "add", REGISTER, "--register", "another").status == 0
    listing = cli("data", "list").out
    assert f"{recorded}  registers/national.npz" in listing
    assert listing.count(hashlib.sha256(REGISTER.read_bytes()).hexdigest()) >= 2


@pytest.fixture
def jobs(configure, monkeypatch, tmp_path):
    """A client of another build, and the jobs' places. The store's times are moved, as if it had just been left."""
    state = shutil.copytree(RELEASE / "state", tmp_path / "state")
    configure(state_dir=state)
    monkeypatch.setattr(checkpoints, "code_digest", lambda: "another build")
    with closing(sqlite3.connect(state / "jobs/jobs.sqlite")) as database, database:
        rows = database.execute("SELECT status, id, created FROM radiorel_jobs").fetchall()
        age_s = time.time() - max(created for *_, created in rows)
        for name in ("created", "started", "finished", "expires", "held_until"):
            database.execute(f"UPDATE radiorel_jobs SET {name} = {name} + ? WHERE {name} > 0", [age_s])
    client = jobs_client()
    return client, {status: f"/v1/jobs/{job_id}" for status, job_id, _ in rows}


def test_its_job_store_opens_whole(jobs):
    client, places = jobs  # Outside `with`, the client runs no job.
    listed = client.get("/v1/jobs").json()["jobs"]
    assert [job["status"] for job in listed] == ["accepted", "dismissed", "failed", "successful"]
    assert [job["passed"] for job in listed] == [None, None, None, False]
    refusal = client.get(f"{places['failed']}/result")
    assert (refusal.status_code, refusal.json()["errors"][0]["location"]) == (422, "distance_km")
    assert problem(client.get(f"{places['dismissed']}/result")) == (409, "job_dismissed")


@pytest.mark.parametrize("form", ["json", "ndjson", "csv", "text", "github", "junit", "markdown", "html"])
def test_its_result_is_served(jobs, form):
    client, places = jobs
    reply = client.get(f"{places['successful']}/result?format={form}")
    assert reply.status_code == 200, reply.text
    assert "112.44" in reply.text  # 32.448 + 20 lg 1000 + 20 lg 10
    assert "0.3.0" in reply.headers.get("radiorel-provenance", reply.text)


def test_its_accepted_job_runs_and_keeps_its_idempotency_key(jobs):
    client, places = jobs
    with client:
        assert ended(client, places["accepted"])["status"] == "successful"
        assert client.get(f"{places['accepted']}/result").json()["interruption_s"] == 36 * 60
        assert upload(client).headers["location"] == places["accepted"]
