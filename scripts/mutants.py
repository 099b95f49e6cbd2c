"""Mutation testing with mutmut: python -m scripts.mutants [SET...]

Each set runs on a copy of the project under mutants/. There, `python -m mutmut browse` shows what survived.
"""

import json
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
_STATUS = {0: "survived", 1: "killed", 3: "killed", 5: "no test", 33: "no test"}
"""By the exit code that mutmut records. Any other means that the tests timed out or crashed."""


class MutationSet(NamedTuple):
    """Code to mutate, and the tests that should notice."""

    code: list[str]
    tests: list[str]


_RULE = ("verdict", "provisos", "basis", "fields", "findings", "input_checks")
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
}


def run(name: str) -> Counter[str]:
    """How many of a set's mutants were killed, and what became of the others."""
    folder = ROOT / "mutants" / name
    shutil.rmtree(folder, ignore_errors=True)
    for part in ("app", "tests"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    settings = {
        "source_paths": ["app"],
        "only_mutate": SETS[name].code,
        "pytest_add_cli_args_test_selection": SETS[name].tests,
        "pytest_add_cli_args": ["-m", "not long"],
        "disable_mutation_types": ["string.lower", "string.upper"],  # One mutant of each text is enough.
    }
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    (folder / "pyproject.toml").write_text("\n".join([project, "[tool.mutmut]", *lines]), encoding="utf-8")
    with (folder / "log").open("w") as log:
        subprocess.run([sys.executable, "-m", "mutmut", "run"], cwd=folder, stdout=log, stderr=log, check=True)
    records = (json.loads(path.read_text()) for path in folder.glob("mutants/app/**/*.meta"))
    return Counter(_STATUS.get(code, "timed out") for one in records for code in one["exit_code_by_key"].values())


if __name__ == "__main__":
    for chosen in sys.argv[1:] or SETS:
        tally = run(chosen)
        print(f"{chosen}: {tally['killed'] / tally.total():.1%} of {tally.total()} killed, {dict(tally)}", flush=True)
