"""The command in a project that has its own `app`. `.ci/try-install` tries the same with an installation."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, example

SCRIPT = """
import sys
from radiorel_launcher import main
if __name__ == "__main__":
    sys.exit(main())
"""
WORLD = {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": 2}


@pytest.mark.parametrize("own", ["app/__init__.py", "app.py"])
def test_the_command_and_its_workers_find_radiorel(tmp_path, configure, own):
    installed, project = tmp_path / "bin", tmp_path / "project"
    installed.mkdir()
    shutil.copy(ROOT / "deploy/launcher.py", installed / "radiorel_launcher.py")
    (installed / "radiorel").write_text(SCRIPT)
    (project / own).parent.mkdir(parents=True)
    (project / own).write_text("raise SystemExit('the wrong app')")
    # Over 3 s of work by the estimate, which starts worker processes. One variant is enough for that.
    request = example("hf/coverage")
    if own == "app.py":
        request = example("hf/coverage", grid=WORLD, hours_utc=None, frequencies_mhz=list(range(4, 13)), columns=[])
    configure(heavy_workers=2)
    done = subprocess.run(
        [sys.executable, installed / "radiorel", "call", "hf/coverage", "-"],
        input=json.dumps(request),
        cwd=project,
        env=os.environ | {"PYTHONPATH": os.pathsep.join((".", str(ROOT)))},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["point_count"] > 0
