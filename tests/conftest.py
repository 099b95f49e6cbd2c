import os

# As in the service's workers, and before NumPy is loaded. More threads add in another order, which moves a last digit.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import gc
import subprocess
import sys
from functools import cache
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from app.cli.main import main
from app.datasets.store import install
from app.execution.jobs import job_store
from app.main import create_app
from app.settings import ENV_PREFIX, Settings, settings
from tests.browser import browser_page
from tests.support import ROOT, SHARED, running_service, stand_in_curves


def pytest_collection_modifyitems(items):
    """Tests of the running service, and the sweep over every field, are `long`, and left to `make test-long`."""
    for item in items:
        drives_a_program = item.name.startswith(("test_conformance", "test_schemathesis")) or {
            "page",
            "postgres",
        } & set(item.fixturenames)
        if drives_a_program or item.path.parent.name == "service" or item.path.name == "test_every_field_counts.py":
            item.add_marker("long")


@pytest.fixture(autouse=True)
def configure(monkeypatch, tmp_path, tmp_path_factory):
    """Starts each test from the default settings and no data; call it to change some: `configure(max_items=3)`."""
    for name in list(os.environ):
        if name.startswith(ENV_PREFIX):
            monkeypatch.delenv(name)

    def change(**values):
        for name, value in values.items():
            monkeypatch.setenv(ENV_PREFIX + name.upper(), str(value))
        settings.cache_clear()
        job_store.cache_clear()

    change(data_dir=tmp_path / "data", cache_dir=tmp_path_factory.getbasetemp() / "caches" / tmp_path.name)
    change(state_dir=tmp_path_factory.getbasetemp() / "states" / tmp_path.name)
    yield change
    settings.cache_clear()


_default_app = cache(create_app)


@pytest.fixture
def client():
    """The service with the default settings for keys and CORS, and with threads for its heavy work."""
    return TestClient(_default_app(), raise_server_exceptions=False)


@pytest.fixture(scope="session")
def full_data_dir(tmp_path_factory):
    """A data directory with the ITU's files if ../shared has them, and otherwise with stand-in curves."""
    folder, reference = tmp_path_factory.mktemp("data"), SHARED / "reference"
    if SHARED.is_dir():
        files = [*reference.glob("maps/*.TXT"), *reference.glob("p1546/*.xls"), *reference.glob("p533/P1239*")]
    else:
        files = [tmp_path_factory.mktemp("curves") / "curves.csv"]
        files[0].write_text(stand_in_curves())
    command = [sys.executable, "-m", "app.cli.main", "data", "add", *files]
    subprocess.run(
        command, cwd=ROOT, env=os.environ | {"RADIOREL_DATA_DIR": str(folder)}, check=True, capture_output=True
    )
    return folder


@pytest.fixture
def with_data(configure, full_data_dir):
    configure(data_dir=full_data_dir)


@pytest.fixture
def with_stand_in_curves():
    install("curves.csv", stand_in_curves().encode())


@pytest.fixture(scope="session")
def shared_service(full_data_dir):
    """The URL and the process of a service with the default settings. Tests must leave it as they found it."""
    with running_service(data_dir=full_data_dir) as running:
        yield running


@pytest.fixture(scope="session")
def service_url(shared_service):
    return shared_service[0]


@pytest.fixture(scope="session")
def postgres():
    from tests.jobs.postgres import running_postgres

    with running_postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.long)])
def new_store(request, tmp_path):
    """Call it, with any settings, for one more process's view of the same job store."""
    from app.execution.jobs.store import JobStore

    url = request.getfixturevalue("postgres").new_url() + "?sslmode=disable" if request.param != "sqlite" else None
    return lambda **changes: JobStore(Settings(**{"state_dir": tmp_path / "state", "database_url": url} | changes))


@pytest.fixture
def cli(capsys):
    def invoke(*arguments):
        status = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(status=status, out=captured.out, err=captured.err)

    return invoke


@pytest.fixture
def page():
    with browser_page() as tab:
        yield tab


def pytest_collection_finish():
    """The models and the collected tests live to the end, so the garbage collector need not go through them again."""
    gc.collect()
    gc.freeze()
