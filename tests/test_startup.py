"""A start imports only what it needs. benchmarks/startup.py measures its time."""

import importlib
import json
import pkgutil
import subprocess
import sys

import app.reports
from app.reports.core import catalogue
from tests.support import ROOT

HEAVY = {
    "scipy", "matplotlib", "PIL", "contourpy", "pandas", "sqlalchemy", "alembic", "pg8000", "rasterio", "shapely",
    "pyproj", "openpyxl", "dask", "distributed", "jinja2", "sgp4",
}  # fmt: skip
OTHER_TOPICS = {"app.calculations.coordination.contour", "app.calculations.degradation.hop.run"}


def imported_by(code):
    """The modules that a new interpreter holds after running the code."""
    code += "\nimport json, sys; print(); print(json.dumps([name for name, one in sys.modules.items() if one]))"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(json.loads(done.stdout.splitlines()[-1]))


def test_the_help_imports_no_library():
    code = "import contextlib, app.cli.main\nwith contextlib.suppress(SystemExit): app.cli.main.main(['--help'])"
    assert not imported_by(code) & {"numpy", "pydantic", "httpx", "fastapi", *HEAVY}


def test_the_starter_plan_imports_no_heavy_library_and_no_other_topic():
    modules = imported_by("from app.cli.main import main; assert main(['check', 'app/cli/starter.yaml']) == 0")
    assert "app.calculations.hf.circuit.run" in modules
    assert not modules & {"uvicorn", "app.calculations.interference.simulation.run", *HEAVY, *OTHER_TOPICS}


def test_the_service_starts_without_a_heavy_library():
    modules = imported_by("from app.main import app; from app.api.preload import preload; preload()")
    assert modules >= OTHER_TOPICS
    assert not modules & HEAVY


def test_a_worker_starts_without_fastapi_or_the_topics():
    modules = imported_by("from app.api.preload import preload_worker; preload_worker()")
    assert not modules & {"fastapi", "starlette", "app.calculations.hf.common.conditions", *HEAVY, *OTHER_TOPICS}


def test_each_writer_is_in_the_topic_of_its_reply_where_a_worker_looks_for_it():
    for module in pkgutil.walk_packages(app.reports.__path__, "app.reports."):
        importlib.import_module(module.name)
    for kind, writers in catalogue._declared.items():
        for writer in writers.values():
            assert writer.__module__.split(".")[2] == kind.__module__.split(".")[2], writer
