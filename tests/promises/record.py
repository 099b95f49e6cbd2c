"""Writes what a release leaves on its users' disks to stored/VERSION: a data directory, a job store, and its codes.

Run it on the last commit before a release, and never again for that version: python -m tests.promises.record
"""

import os
import shutil
from unittest.mock import patch

from app import __version__
from app.calculations.core.catalogue import codes_by_name
from app.cli.main import main
from app.execution.jobs.leases import Leases
from tests.jobs.hosting import ended, jobs_client, submit
from tests.support import ROOT

STORED = ROOT / "tests/promises/stored"
REGISTER = STORED / "0.2.0/register.csv"
HOP = {"frequency_mhz": 1000, "distance_km": 10}
CHECK = {"id": "hop", "calculation": "propagation/free-space", "input": HOP}
PLAN = {"version": 1, "checks": [CHECK | {"require": {"basic_transmission_loss_db": {"max": 110}}}]}


def upload(client):
    """A log with one outage of 36 minutes, under an idempotency key."""
    return client.post(
        "/v1/jobs/upload?calculation=availability/interruptions",
        files={"file": ("log.csv", "start,end\n2026-09-02T03:00:00Z,2026-09-02T03:36:00Z\n")},
        data={"request": "{period_start: 2026-09-01T00:00:00Z, period_end: 2026-10-01T00:00:00Z}"},
        headers={"Idempotency-Key": "september"},
    )


def _record_jobs():
    """A successful, a failed, a dismissed and an accepted job."""
    with jobs_client() as client:
        ended(client, submit(client, "plans/check", PLAN))
        ended(client, submit(client, "propagation/free-space", HOP | {"distance_km": -1}))
    with patch.object(Leases, "claim", return_value=None), jobs_client() as client:
        client.delete(submit(client, "propagation/free-space", HOP)).raise_for_status()
        upload(client).raise_for_status()


if __name__ == "__main__":
    folder = STORED / __version__
    for name in ("data", "state"):
        shutil.rmtree(folder / name, ignore_errors=True)
        os.environ[f"RADIOREL_{name.upper()}_DIR"] = str(folder / name)
    assert main(["data", "add", str(REGISTER), "--register", "national"]) == 0
    _record_jobs()
    (folder / "state/jobs/jobs.sqlite-journal").unlink()
    (folder / "warning-codes.txt").write_text("".join(f"{code}\n" for code in sorted(codes_by_name())))
