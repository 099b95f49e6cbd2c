"""What a scrape says of jobs."""

import threading

import pytest
from prometheus_client.parser import text_string_to_metric_families

from app.api.jobs import metrics
from app.execution.jobs import job_store
from tests.jobs.hosting import jobs_client, problem
from tests.support import wait_for


@pytest.fixture
def scrape(client, configure, tmp_path):
    def samples():
        families = text_string_to_metric_families(client.get("/metrics").raise_for_status().text)
        return {" ".join([one.name, *one.labels.values()]): one.value for family in families for one in family.samples}

    configure(state_dir=tmp_path / "state")
    job_store.cache_clear()
    yield samples
    job_store.cache_clear()


def test_a_scrape_creates_no_store_and_then_follows_it(scrape, tmp_path):
    before = scrape()
    assert (before["radiorel_jobs accepted"], (tmp_path / "state").exists()) == (0, False)
    store = job_store()
    jobs = [store.submit("owner", "batch", b"12345") for _ in range(4)]
    store.leases.fail(store.leases.claim(), {})
    store.leases.claim()
    store.dismiss("owner", jobs[2].id)
    after = scrape()
    assert [after[f"radiorel_jobs {status}"] for status in ("accepted", "running", "failed", "dismissed")] == [1] * 4
    for name in ("radiorel_jobs_finished_total failed", "radiorel_jobs_finished_total dismissed"):
        assert after[name] == before.get(name, 0) + 1
    assert after["radiorel_jobs_bytes"] == 2 * 5
    assert after["radiorel_jobs_oldest_waiting_seconds"] >= 0
    store.leases.claim()
    assert scrape()["radiorel_jobs_oldest_waiting_seconds"] == 0


def test_a_scrape_outlasts_a_store_that_is_broken(scrape, tmp_path):
    (tmp_path / "state/jobs").mkdir(parents=True)
    (tmp_path / "state/jobs/jobs.sqlite").write_text("This is no database." * 100)
    found = scrape()
    assert (found["radiorel_job_store_up"], "radiorel_jobs accepted" in found) == (0, False)


def test_a_scrape_outlasts_a_store_that_hangs(scrape, monkeypatch):
    back = threading.Event()
    monkeypatch.setattr(metrics, "_read", back.wait)
    monkeypatch.setattr(metrics, "WAIT_S", 0.01)
    try:
        assert [scrape()["radiorel_job_store_up"] for _ in range(2)] == [0, 0]
    finally:
        back.set()


def test_an_unusable_state_folder_does_not_pass_for_an_empty_store(scrape, tmp_path, caplog):
    (tmp_path / "state").write_text("A file.")
    assert scrape()["radiorel_job_store_up"] == 0
    with jobs_client() as jobs:
        assert problem(jobs.get("/v1/jobs")) == (503, "jobs_unavailable")
        wait_for(lambda: "RADIOREL_STATE_DIR" in caplog.text)
    (tmp_path / "state").unlink()
    assert scrape()["radiorel_job_store_up"] == 1
