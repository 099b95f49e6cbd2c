"""Two real replicas on one PostgreSQL and one state folder."""

from contextlib import ExitStack, contextmanager

import psutil

from tests.jobs.hosting import ended, problem
from tests.jobs.postgres import PASSWORD
from tests.support import example, http, running_service, wait_for, workers_of


@contextmanager
def paused(service):
    """So that its job cannot end meanwhile. The service goes on renewing the lease."""
    (worker,) = map(psutil.Process, workers_of(service.pid))
    worker.suspend()
    try:
        yield
    finally:
        worker.resume()


def test_a_job_survives_the_death_of_its_replica_and_a_crash_of_the_database(with_data, configure, postgres, tmp_path):
    configure(database_url=postgres.new_url(), state_dir=tmp_path / "state", job_lease_s=3, heavy_workers=1)
    grid = {"south_deg": -60, "north_deg": 60, "west_deg": -180, "east_deg": 179, "step_deg": 1.5}
    coverage = example("hf/coverage", grid=grid, hours_utc=[0, 6, 12, 18])
    submission = {"json": {"calculation": "hf/coverage", "input": coverage}, "headers": {"idempotency-key": "once"}}

    def saved():
        return {int(path.stem): path.stat().st_mtime_ns for path in (tmp_path / "state").rglob("*.task")}

    with (tmp_path / "log").open("w") as log, running_service(log=log) as (first_url, first), ExitStack() as stack:
        place = http.post(f"{first_url}/v1/jobs", **submission).headers["location"]
        wait_for(saved)
        with paused(first):
            url, second = stack.enter_context(running_service(log=log))
            assert http.post(f"{url}/v1/jobs", **submission).headers["location"] == place
            wait_for(lambda: http.get(url + place).json()["done"] == len(saved()))
            total = http.get(url + place).json()["total"]
            before = saved()
            first.kill()

        wait_for(lambda: len(saved()) > len(before))
        with ExitStack() as outage:
            with paused(second):
                assert before.items() < saved().items()  # Tasks are saved in order, so none of these has run again.
                outage.enter_context(postgres.away())
            refused = [http.get(url + place), http.post(f"{url}/v1/jobs", **submission)]
            assert set(map(problem, refused)) == {(503, "jobs_unavailable")}
            assert http.get(f"{url}/readyz").status_code == 200
            direct = http.post(f"{url}/v1/hf/coverage", json=coverage)
            wait_for(lambda: len(saved()) == total)

        job = ended(http, url + place)
        assert (job["status"], job["done"]) == ("successful", total)
        assert (direct.status_code, direct.content) == (200, http.get(f"{url}{place}/result").content)
    assert PASSWORD[:6] not in (tmp_path / "log").read_text()
