"""A result rests on one state of the data directory, and an installation is all or nothing."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from app.api import pipeline
from app.datasets import digests, directory, kinds, store
from app.datasets.broadcasting import SITES, installed_text
from app.datasets.store import install
from app.datasets.terrain import elevation, zones
from app.domain.errors import BusyError, InputError, MissingDataError
from app.settings import settings
from tests.datasets.test_data import MAP, N0_MAP
from tests.datasets.test_rasters import geotiff, level, zipped
from tests.support import ROOT, example, stand_in_curves

SITE = "NOR Northern site                  G   54N30 002W30\n"


def tile(height_m):
    return np.full((1201, 1201), height_m, ">i2").tobytes()


def height_m(lat=10.5, lon=20.5):
    return elevation.heights_at(np.array([lat]), np.array([lon])).height_m[0]


@pytest.mark.parametrize("is_replaced", [False, True])
@pytest.mark.parametrize(
    ("name", "content", "read"),
    [
        ("N10E020.hgt", tile(100), height_m),
        ("a.tif", geotiff(level(100)), height_m),
        ("z.tif", geotiff(level(4).astype("uint8")), lambda: zones.zones_at(np.array([10.5]), np.array([20.5]))),
        ("DN50.TXT", MAP.encode(), lambda: store.load(kinds.DELTA_N)),
        ("curves.csv", stand_in_curves().encode(), lambda: store.load(kinds.P1546_CURVES)),
        ("site.txt", SITE.encode(), lambda: installed_text(SITES)),
    ],
    ids=["tile", "raster", "zones", "map", "curves", "table"],
)
def test_each_kind_of_file_is_watched_from_its_first_use(name, content, read, is_replaced):
    def calculation():
        try:
            read()
        except MissingDataError:
            assert not is_replaced
        install(name, content)

    if is_replaced:
        install(name, content)
        for path in settings().data_dir.rglob("*"):
            os.utime(path, (0, 0))
    with pytest.raises(BusyError, match="changed during the calculation"):
        directory.with_names_read(calculation)


@pytest.fixture
def area(monkeypatch, configure):
    """A request of several tasks over one tile. `area(change)` makes that change before the second task."""
    configure(heavy_workers=1)
    monkeypatch.setattr("app.calculations.propagation.area.run._POINTS_PER_TASK", 500)
    install("N10E020.hgt", tile(100))
    request = example("propagation/area", latitude_deg=10.5, longitude_deg=20.5)
    request["propagation"]["profile"]["source"] = "terrain"

    def with_change(change):
        async def one_by_one(executor, function, arguments):
            for number, argument in enumerate(arguments):
                if number == 1:
                    change()
                yield function(argument)

        monkeypatch.setattr("app.execution.workers.in_order", one_by_one)
        return request

    return with_change


def test_the_service_refuses_a_mix_of_tiles_and_ignores_a_tile_elsewhere(area, client):
    def post(change):
        return client.post("/v1/propagation/area", json=area(change))

    undisturbed = post(lambda: None)
    assert undisturbed.status_code == 200
    assert post(lambda: install("N50E050.hgt", tile(5))).content == undisturbed.content
    mixed = post(lambda: install("N10E020.hgt", tile(900)))
    assert (mixed.status_code, mixed.json()["errors"][0]["code"]) == (503, "data_changed")


def test_a_change_before_the_merge_is_refused_if_the_merge_reads_the_file(area, client, monkeypatch):
    finish = pipeline.finish

    def reading(*arguments):
        store.is_installed(kinds.N0)
        return finish(*arguments)

    monkeypatch.setattr(pipeline, "finish", reading)
    request = area(lambda: install("N050.TXT", N0_MAP.encode()))
    assert client.post("/v1/propagation/area", json=request).status_code == 503


def test_the_command_keeps_no_task_of_the_old_tile_for_its_next_run(area, cli, tmp_path):
    command = "call", "propagation/area", tmp_path / "area.json"
    command[2].write_text(json.dumps(area(lambda: install("N10E020.hgt", tile(900)))))
    stopped = cli(*command)
    assert (stopped.status, "srtm/N10E020.hgt" in stopped.err) == (2, True)
    area(lambda: None)
    again = cli(*command)
    assert "starts from the beginning" in again.err
    assert (again.status, again.out) == (0, cli(*command).out)


STOPPED = """
import os, sys
from app.cli.main import main

step, count, number = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
real = getattr(os, step)

def stopping(*arguments):
    global count
    count -= 1
    if count == 0:
        os.kill(os.getpid(), number)
    return real(*arguments)

setattr(os, step, stopping)
sys.exit(main(["data", "add", sys.argv[4]]))
"""


def hidden():
    return [path for path in settings().data_dir.rglob(".*") if path.name != digests.RECORD]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("step", "count", "stop", "is_new"),
    [
        ("fsync", 2, "SIGTERM", False),
        ("fsync", 3, "SIGKILL", False),
        ("replace", 2, "SIGKILL", True),  # The first is the journal's, which commits.
        ("replace", 3, "SIGKILL", True),
    ],
)
def test_a_killed_installation_gives_all_its_files_or_none(cli, tmp_path, step, count, stop, is_new):
    def state():
        return store.load(kinds.DELTA_N)[0, 0], height_m(), height_m(lat=30.5)

    install("old.zip", zipped({"DN50.TXT": MAP, "N10E020.hgt": tile(100), "a.tif": geotiff(level(1, 10), 31, 20, 0.1)}))
    assert state() == (45, 100, 1)
    new = {"DN50.TXT": MAP.replace("45.", "50."), "N10E020.hgt": tile(200), "b.tif": geotiff(level(2), north=31)}
    (tmp_path / "new.zip").write_bytes(zipped(new))
    command = [sys.executable, "-c", STOPPED, step, str(count), str(getattr(signal, stop).value), tmp_path / "new.zip"]
    assert subprocess.run(command, cwd=ROOT).returncode != 0
    expected = (50, 200, 2) if is_new else (45, 100, 1)
    assert (state(), bool(hidden())) == (expected, stop == "SIGKILL")
    assert cli("data", "list").status == 0
    assert (state(), hidden()) == (expected, [])


def test_a_file_that_cannot_be_written_keeps_the_others_out_and_old_leftovers_go():
    (settings().data_dir / "N050.TXT").mkdir(parents=True)
    (settings().data_dir / "srtm/.adding-abc").mkdir(parents=True)
    (settings().data_dir / "srtm/.adding-abc/N10E020.hgt").write_bytes(b"half")
    with pytest.raises(InputError, match="N050"):
        install("maps.zip", zipped({"DN50.TXT": MAP, "N050.TXT": N0_MAP}))
    assert (store.is_installed(kinds.DELTA_N), hidden()) == (False, [])
