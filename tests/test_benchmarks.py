"""Every benchmark still runs, at a tiny size and without its peer. No time is judged."""

import os
import re
import subprocess
import sys

import pytest

from tests.support import ROOT, needs_shared

HELPERS = {"harness", "plain", "terrestrial_peers"}
BENCHMARKS = sorted({path.stem for path in ROOT.glob("benchmarks/*.py")} - HELPERS)


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks read /proc")
@needs_shared
@pytest.mark.parametrize("name", BENCHMARKS)
def test_a_benchmark_runs_and_prints_a_time(name):
    command = [sys.executable, f"benchmarks/{name}.py"]
    environment = os.environ | {"BENCHMARK_TINY": "1"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"\d [mµ]?s\b", done.stdout), done.stdout
