"""The job store's queue, limits and files, on SQLite and on PostgreSQL."""

import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from app.domain.errors import BusyError, InputError, LimitError
from app.execution.jobs import files
from app.execution.jobs.leases import MAX_ATTEMPTS
from app.execution.jobs.records import NO_KEY

PROBLEM = {"status": 422, "detail": "A user's text: \x00 \ud800 é"}


def submit(store, body=b"{}", owner="ann", key=None):
    return store.submit(owner, "batch", body, "application/json", {"name": "é\x00"}, key)


def finish(store, lease, result=b"result"):
    (lease.job.results_folder / "result").write_bytes(result)
    return store.leases.succeed(lease, {"passed": True})


def pass_time(store, seconds):
    """Move every stored time back."""
    database, jobs = store.table.database, store.table.jobs
    with database.transaction() as (connection, _):
        connection.execute(
            jobs.update().values({name: jobs.c[name] - seconds for name in ("created", "held_until", "expires")})
        )


def code_of(action, kind=BusyError):
    with pytest.raises(kind) as caught:
        action()
    return caught.value.faults[0].code


def at_once(action, stores):
    with ThreadPoolExecutor(len(stores)) as pool:
        return list(pool.map(action, stores))


def test_a_job_from_submission_to_deletion(new_store):
    store = new_store()
    first, second = submit(store, b"first"), submit(store)
    assert (first.status, first.query, first.expires) == ("accepted", {"name": "é\x00"}, None)
    assert first.created.timestamp() == pytest.approx(time.time(), abs=60)
    lease = store.leases.claim()
    assert lease.job.request_file.read_bytes() == b"first"
    assert store.leases.renew(lease, 2, 5)
    assert [(job.status, job.done, job.total) for job in store.jobs_of("ann")] == [
        ("accepted", 0, 0),
        ("running", 2, 5),
    ]
    assert finish(store, lease)
    assert store.leases.fail(store.leases.claim(), PROBLEM)
    assert store.leases.claim() is None

    store = new_store()
    job = store.get("ann", first.id)
    assert (job.status, job.done, job.outcome) == ("successful", 5, {"passed": True})
    assert (job.expires - job.finished).total_seconds() == pytest.approx(7 * 86_400)
    assert ((job.results_folder / "result").read_bytes(), job.tasks_folder.exists()) == (b"result", False)
    assert store.get("ann", second.id).problem == PROBLEM
    assert (store.get("bob", job.id), store.dismiss("bob", job.id), store.jobs_of("bob")) == (None, None, [])
    assert store.get("ann", "\x00") is None
    assert store.dismiss("ann", job.id) == store.dismiss("ann", job.id)
    assert not job.folder.exists()
    assert store.counts() == {"accepted": 0, "running": 0, "successful": 0, "failed": 1, "dismissed": 1}


def test_a_repeated_key_gives_the_same_job(new_store):
    stores = [new_store() for _ in range(4)]
    (job,) = {job.id: job for job in at_once(lambda store: submit(store, key="k"), stores)}.values()
    assert {path.name for path in job.folder.parent.iterdir()} == {"id", job.id}
    store = stores[0]
    assert submit(store, key="k", owner="bob").id != job.id
    assert code_of(lambda: submit(store, b"[]", key="k"), InputError) == "idempotency_key_reused"
    assert submit(new_store(job_max_count=1), key="k").id == job.id
    forms = [(f"--{word}\r\n\r\n1\r\n--{word}--".encode(), f"multipart/form-data; boundary={word}") for word in "ab"]
    assert len({store.submit("ann", "batch", *form, idempotency_key="form").id for form in forms}) == 1
    store.dismiss("ann", job.id)
    assert submit(store, key="k").status == "dismissed"
    pass_time(store, 3601)
    assert submit(store, key="k").id != job.id


def test_each_job_is_claimed_once(new_store):
    stores = [new_store() for _ in range(4)]
    ids = [submit(stores[0]).id for _ in range(12)]
    claimed = at_once(lambda store: [lease.job.id for lease in iter(store.leases.claim, None)], stores)
    assert sorted(one for some in claimed for one in some) == sorted(ids)


def test_a_stalled_holder_can_neither_end_nor_damage_a_job(new_store):
    store = new_store()
    submit(store)
    stale = store.leases.claim()
    (stale.job.tasks_folder / "0.task").touch()
    pass_time(store, 31)
    assert store.leases.renew(stale)  # Nobody has taken it yet.
    assert store.leases.claim() is None
    pass_time(store, 31)
    lease = store.leases.claim()
    (lease.job.results_folder / "result").write_bytes(b"right")
    assert not any([finish(store, stale, b"wrong"), store.leases.fail(stale, PROBLEM), store.leases.release(stale)])
    assert (lease.job.tasks_folder / "0.task").exists()
    assert store.leases.succeed(lease)
    assert not store.leases.fail(stale, PROBLEM)
    assert (store.get("ann", lease.job.id).results_folder / "result").read_bytes() == b"right"

    store.dismiss("ann", submit(store).id)
    assert store.leases.claim() is None
    submit(store)
    lease = store.leases.claim()
    store.dismiss("ann", lease.job.id)
    assert not any([store.leases.renew(lease), store.leases.succeed(lease), store.leases.release(lease)])


def test_only_a_job_that_keeps_killing_its_service_fails(new_store):
    store = new_store()
    job = submit(store)
    for _ in range(MAX_ATTEMPTS + 1):
        assert store.leases.release(store.leases.claim(), delay_s=5)
        assert store.leases.claim() is None
        pass_time(store, 6)
    for done in [1, 2, 3, 4, *[4] * (MAX_ATTEMPTS - 1)]:
        assert store.leases.renew(store.leases.claim(), done, 9)
        pass_time(store, 31)
    later = submit(store)
    assert store.leases.claim().job.id == later.id
    assert store.get("ann", job.id).problem["errors"][0]["code"] == "job_abandoned"


def test_limits_on_number_and_bytes(new_store):
    store = new_store(job_max_count=2, job_max_bytes=100, job_key_share=1)
    assert code_of(lambda: submit(store, bytes(101)), LimitError) == "limit_exceeded"
    first = submit(store, bytes(60))
    assert code_of(lambda: submit(store, bytes(41))) == "job_store_full"
    second = submit(store)
    assert code_of(lambda: submit(store)) == "job_store_full"
    finish(store, store.leases.claim(), bytes(40))
    assert code_of(store.leases.claim) == "job_store_full"
    store.dismiss("ann", first.id)
    assert store.leases.claim().job.id == second.id
    assert submit(store, bytes(98)).status == "accepted"


def test_one_key_leaves_room_for_the_others(new_store):
    store = new_store(job_max_count=4, job_max_bytes=100)
    assert code_of(lambda: submit(store, bytes(51)), LimitError) == "limit_exceeded"
    first = submit(store, bytes(30))
    assert code_of(lambda: submit(store, bytes(21))) == "job_store_full"
    second = submit(store)
    with pytest.raises(BusyError, match=r"Your key's share .* 2 jobs"):
        submit(store)
    finish(store, store.leases.claim(), bytes(20))
    others = submit(store, owner="bob")
    assert (store.leases.claim().job.id, store.leases.claim()) == (others.id, None)
    store.dismiss("ann", first.id)
    assert store.leases.claim().job.id == second.id
    assert submit(store, bytes(96), owner=NO_KEY).status == "accepted"


def test_a_sweep_removes_only_expired_jobs_and_old_orphans(new_store):
    store = new_store(job_retention_s=100)
    old, recent, waiting = (submit(store) for _ in range(3))
    finish(store, store.leases.claim())
    pass_time(store, 101)
    finish(store, store.leases.claim())
    assert store.get("ann", old.id) is None
    root = old.folder.parent
    for folder in (root / ("a" * 32), root / ("b" * 32), recent.folder / "results-0"):
        folder.mkdir()
    for folder in (root / ("a" * 32), recent.folder, waiting.folder):
        os.utime(folder, (0, 0))
    store.sweep()
    assert {path.name for path in root.iterdir()} == {"id", "b" * 32, recent.id, waiting.id}
    assert {path.name for path in recent.folder.iterdir()} == {"request", "results-1"}
    assert [job.id for job in store.jobs_of("ann")] == [waiting.id, recent.id]


def test_a_job_whose_request_is_gone_fails_and_says_so(new_store):
    store = new_store()
    job = submit(store)
    files.remove(job.folder)
    assert store.leases.claim() is None
    assert store.get("ann", job.id).problem["errors"][0]["code"] == "job_lost"


def test_an_unusable_state_folder_is_refused_until_it_is_mended(new_store, tmp_path):
    (tmp_path / "state").touch()
    store = new_store()
    with pytest.raises(BusyError, match="RADIOREL_STATE_DIR"):
        submit(store)
    (tmp_path / "state").unlink()
    assert submit(store).status == "accepted"


@pytest.fixture
def small_disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    with suppress(FileNotFoundError):
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=20m", "tmpfs", folder]).returncode == 0:
            yield folder
            subprocess.run(["umount", "--lazy", folder], check=True)
            return
    pytest.skip("needs the right to mount a tmpfs")


def test_a_full_disk_loses_no_accepted_job(new_store, small_disk):
    store = new_store(state_dir=small_disk)
    large, small = submit(store, bytes(2**21)), submit(store, key="k")
    assert code_of(lambda: submit(store, bytes(2**22))) == "disk_full"  # It would leave less than the reserve.
    with pytest.raises(OSError, match="No space"):
        (small_disk / "other").write_bytes(bytes(2**25))
    store = new_store(state_dir=small_disk)
    assert code_of(lambda: submit(store)) == "disk_full"
    assert submit(store, key="k") == small
    store.sweep()
    store.dismiss("ann", large.id)
    assert finish(store, store.leases.claim(), bytes(2**20))
    assert store.get("ann", small.id).status == "successful"


def test_a_disk_that_fills_during_a_write_leaves_nothing(new_store, monkeypatch):
    store = new_store()
    job = submit(store)
    lease = store.leases.claim()

    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert code_of(lambda: submit(store)) == code_of(lambda: finish(store, lease)) == "disk_full"
    assert {path.name for path in job.folder.parent.iterdir()} == {"id", job.id}
    assert [one.status for one in store.jobs_of("ann")] == ["running"]
