"""The job store's format, its URLs, and what goes wrong with its database."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from app.domain.errors import BusyError
from app.execution.jobs.store import JobStore
from app.settings import Settings
from tests.jobs.test_store import code_of, finish, pass_time, submit
from tests.support import ROOT


@pytest.fixture
def store_at(tmp_path):
    return lambda url, folder="state": JobStore(Settings(state_dir=tmp_path / folder, database_url=url))


def test_a_store_of_format_1_still_opens(store_at, tmp_path):
    root = tmp_path / "state/jobs" / ("0" * 32)
    for name, text in {"id": "f" * 32, f"{'1' * 32}/results-1/result": "result", f"{'2' * 32}/request": "{}"}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    with closing(sqlite3.connect(root.parent / "jobs.sqlite")) as connection:
        connection.executescript((ROOT / "tests/promises/stored/jobs-format-1.sql").read_text())
    store = store_at(None)
    job = store.get("ann", "1" * 32)
    assert (job.outcome, (job.results_folder / "result").read_text()) == ({"passed": True}, "result")
    assert submit(store, key="k").id == store.leases.claim().job.id == "2" * 32


def test_a_store_of_a_newer_release_is_refused(new_store):
    with new_store().table.database.transaction() as (connection, _):
        connection.exec_driver_sql("UPDATE radiorel_format SET version_num = '999'")
    with pytest.raises(BusyError, match="newer release"):
        submit(new_store())


@pytest.mark.long
def test_processes_that_start_together_share_one_store(new_store):
    store = new_store()
    code = (
        "import sys; from app.execution.jobs.store import JobStore, Settings;"
        "store = JobStore(Settings(state_dir=sys.argv[1], database_url=sys.argv[2] or None));"
        "print(flush=True); input(); print(store.submit('ann', 'batch', b'', idempotency_key='k').id)"
    )
    url = store._settings.database_url
    command = [sys.executable, "-c", code, store._settings.state_dir, url.get_secret_value() if url else ""]
    runs = [subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(3)]
    for run in runs:
        run.stdout.readline()
    for run in runs:
        run.stdin.write(b"\n")
        run.stdin.flush()
    assert {run.communicate()[0].decode().strip() for run in runs} == {store.leases.claim().job.id}


def test_a_damaged_file_is_refused(store_at, tmp_path):
    (tmp_path / "state/jobs").mkdir(parents=True)
    (tmp_path / "state/jobs/jobs.sqlite").write_text("something else" * 100)
    with pytest.raises(BusyError, match="not a database"):
        submit(store_at(None))


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("s3cret", "must read"),
        ("mysql://me:s3cret@127.0.0.1/jobs", "must read"),
        ("postgres://me:p@s3cret@127.0.0.1/jobs", "percent-encoded"),
        ("postgres://me:s3cret/jobs", "must read"),
        ("postgres://me@127.0.0.1:99999/jobs", "must read"),
        ("postgres://me@127.0.0.1/jobs?s3cret=1", "only the parameters"),
        ("postgres://me@127.0.0.1/jobs?sslmode=s3cret", "sslmode must be"),
        ("postgres://me@127.0.0.1/jobs?sslmode=verify-ca&sslrootcert=/s3cret", "cannot be read"),
    ],
)
def test_a_bad_url_is_explained_and_not_quoted(store_at, monkeypatch, url, words):
    monkeypatch.setattr("pg8000.connect", lambda **_: pytest.fail("it would connect"))
    with pytest.raises(BusyError, match=words) as caught:
        submit(store_at(url))
    assert "s3cret" not in str(caught.value)


def test_urls_as_users_write_them(store_at, postgres):
    url, root = postgres.new_url(), f"sslrootcert={postgres.folder}/ca.pem"
    by_name = url.replace("127.0.0.1", "localhost")
    for good, is_encrypted in {
        url: True,
        url.replace("postgres:", "postgresql:") + "?sslmode=disable&connect_timeout=5\n": False,
        f"{url}?sslmode=require": True,
        f"{url}?sslmode=verify-ca&{root}": True,
        f"{by_name}?sslmode=verify-full&{root}": True,
        f"postgresql://radiorel@/{url.rpartition('/')[2]}?host={postgres.folder}&port={postgres.port}": False,
    }.items():
        with store_at(good).table.database.transaction() as (connection, _):
            found = connection.exec_driver_sql("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")
            assert found.scalar() == is_encrypted
    for bad, words in {
        url.replace("s3cret", "s3cret2"): "password",
        url.replace(":s3cret%2Fp%40ss", ""): "password",
        f"{url}x": "does not exist",
        f"{url}?sslmode=verify-full&{root}": "certificate",
        f"{by_name}?sslmode=verify-full": "certificate",
    }.items():
        with pytest.raises(BusyError, match=words) as caught:
            submit(store_at(bad))
        assert "s3cret" not in str(caught.value)


def test_a_lease_outlasts_a_crash_of_the_database(store_at, postgres):
    store, idle = (store_at(url) for url in [postgres.new_url()] * 2)
    job = submit(idle)
    lease = store.leases.claim()
    with postgres.away():
        assert code_of(lambda: store.leases.renew(lease)) == code_of(lambda: submit(store)) == "jobs_unavailable"
    assert finish(store, lease)
    assert idle.get("ann", job.id).status == "successful"


def test_replicas_that_share_only_the_database_say_so(store_at, postgres):
    url = postgres.new_url()
    here, there = store_at(url), store_at(url, "other")
    job = submit(here)
    assert there.leases.claim() is None
    assert code_of(lambda: there.get("ann", job.id)) == "state_not_shared"
    there.sweep()
    assert finish(here, here.leases.claim())
    submit(there)
    pass_time(here, 7 * 86_400 + 1)
    here.sweep()
    assert there.jobs_of("ann") == []


def test_replicas_that_share_only_the_folder_keep_their_files_apart(store_at, postgres):
    one, other = (submit(store_at(url)) for url in (None, postgres.new_url()))
    assert one.folder.parent != other.folder.parent
