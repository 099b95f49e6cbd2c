"""Mutation testing with mutmut: python -m scripts.mutants [--sample N] [--processes N] [SET...]

Each set runs on a copy of the project under mutants/. There, `python -m mutmut browse` shows what survived.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
_STATUS = {0: "survived", 1: "killed", 3: "killed", 5: "no test", 33: "no test"}
"""By the exit code that mutmut records. Any other means that the tests timed out or crashed."""
_NEEDED = ["benchmarks", "examples"]
"""The other folders that tests read."""
_GENERATE = "from mutmut.__main__ import copy_src_dir, create_mutants; copy_src_dir(); create_mutants(1)"
"""mutmut has no command that only lists the mutants."""


class MutationSet(NamedTuple):
    """Code to mutate, and the tests that should notice."""

    code: list[str]
    tests: list[str]


_RULE = ("verdict", "provisos", "basis", "fields", "findings", "input_checks")
_SOURCES = ("deployment", "exclusion", "path_loss", "placement", "sources", "stations", "victim")
_SIMULATION = "tests/interference/simulation"
SETS = {
    "verdicts": MutationSet(
        [*(f"app/calculations/core/{name}.py" for name in _RULE), "app/plans/requirements.py"],
        ["tests/verdicts/test_rule.py", "tests/verdicts/test_fields.py"],
    ),
    "p530": MutationSet(
        ["app/domain/propagation/p530/*", "app/domain/availability/hop.py"],
        [
            "tests/propagation/p530/test_p530.py",
            "tests/degradation/hop/test_hop.py",
            "tests/degradation/hop/test_outage.py",
            "tests/test_reference_cases.py",
        ],
    ),
    "p619": MutationSet(
        ["app/domain/propagation/p619/*"], ["tests/propagation/p619/test_p619.py", "tests/test_reference_cases.py"]
    ),
    "p620": MutationSet(["app/domain/propagation/p620/*"], ["tests/coordination/distance/test_p620.py"]),
    "rain-scatter": MutationSet(
        ["app/domain/propagation/hydrometeors/*"], ["tests/propagation/p452/test_rain_scatter.py"]
    ),
    "ground-wave": MutationSet(
        ["app/domain/propagation/p368/*"],
        [
            "tests/propagation/p368",
            "tests/hf/test_ground_wave.py",
            "tests/test_reference_cases.py::test_sampled_cases[p368]",
        ],
    ),
    "statistics": MutationSet(
        [f"app/domain/simulation/{name}.py" for name in ("distribution", "sampling")],
        [f"{_SIMULATION}/test_{name}.py" for name in ("distribution", "route")],
    ),
    "sources": MutationSet(
        [
            "app/domain/simulation/satellites/*",
            *(f"app/domain/simulation/{name}.py" for name in _SOURCES),
        ],
        [f"{_SIMULATION}/test_{name}.py" for name in ("deployments", "loss_table", "route", "satellites", "stations")],
    ),
    "clutter": MutationSet(
        ["app/domain/propagation/clutter.py", "app/domain/propagation/building_entry.py"],
        ["tests/propagation/test_clutter.py"],
    ),
    "imt": MutationSet(["app/domain/antennas/imt*"], ["tests/antennas/imt"]),
    "site-diversity": MutationSet(
        ["app/domain/propagation/p618/diversity.py", "app/domain/availability/site_diversity.py"],
        ["tests/propagation/test_p618_diversity.py", "tests/availability/channel/test_site_diversity.py"],
    ),
    "sea-multipath": MutationSet(
        ["app/domain/propagation/p682.py", "app/domain/propagation/rice.py", "app/domain/availability/sea_*"],
        ["tests/propagation/test_p682.py", "tests/availability/satellite_path/test_sea_and_ionosphere.py"],
    ),
    "sun": MutationSet(["app/domain/availability/sun_*"], ["tests/availability/channel/test_sun_outages.py"]),
    "transponder": MutationSet(
        ["app/domain/availability/transponder.py"],
        [f"tests/availability/channel/test_{name}.py" for name in ("transponder", "shared_paths")],
    ),
    "assignment": MutationSet(["app/domain/assignment/*"], ["tests/interference/assignment"]),
    "selective-outage": MutationSet(
        [f"app/domain/propagation/p530/{name}.py" for name in ("selective", "cross_polar")],
        ["tests/propagation/p530/test_p530.py", "tests/degradation/hop/test_outage.py"],
    ),
    "route": MutationSet(
        [
            "app/domain/availability/route.py",
            "app/domain/propagation/p530/heights.py",
            "app/calculations/degradation/route/*",
        ],
        ["tests/degradation/route"],
    ),
    "job-store": MutationSet(
        [f"app/execution/jobs/{name}.py" for name in ("store", "database", "files", "limits", "records")],
        ["tests/jobs/test_store.py", "tests/jobs/test_store_database.py"],
    ),
}


def run(name: str, sample: int | None, processes: int) -> str:
    """Say how many of a set's mutants, or of a sample of them, were killed, and what became of the others."""
    folder = _copy_for(name)
    with (folder / "log").open("w") as log:
        python = partial(subprocess.run, cwd=folder, stdout=log, stderr=log, check=True)
        python([sys.executable, "-c", _GENERATE])
        every = sorted(_exit_codes(folder))
        drawn = random.Random(0).sample(every, sample) if sample and sample < len(every) else []
        python([sys.executable, "-m", "mutmut", "run", "--max-children", str(processes), *drawn])
    codes = _exit_codes(folder)
    tally = Counter(_STATUS.get(codes[mutant], "timed out") for mutant in drawn or every)
    return f"{name}: {len(every)} mutants, {tally.total()} run, {dict(tally)}"


def _copy_for(name: str) -> Path:
    """A fresh copy of the project, with mutmut's settings for one set."""
    folder = ROOT / "mutants" / name
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "app", folder / "app")  # With its compiled files, which saves seconds in each set.
    for part in ("tests", *_NEEDED):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    settings = {
        "source_paths": ["app"],
        "also_copy": _NEEDED,
        "only_mutate": SETS[name].code,
        "pytest_add_cli_args_test_selection": SETS[name].tests,
        "pytest_add_cli_args": ["-m", "not long"],
        "disable_mutation_types": ["string.lower", "string.upper"],  # One mutant of each text is enough.
    }
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    (folder / "pyproject.toml").write_text("\n".join([project, "[tool.mutmut]", *lines]), encoding="utf-8")
    return folder


def _exit_codes(folder: Path) -> dict[str, int]:
    records = (json.loads(path.read_text()) for path in folder.glob("mutants/app/**/*.meta"))
    return {mutant: code for record in records for mutant, code in record["exit_code_by_key"].items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS), metavar="SET", help=", ".join(SETS))
    parser.add_argument("--sample", type=int, help="run only this many mutants of each set, drawn with a fixed seed")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    for chosen in arguments.sets:
        print(run(chosen, arguments.sample, arguments.processes), flush=True)
