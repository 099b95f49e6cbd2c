"""Runs the programs of docs/guides/clients.md, and checks what they print. `.ci/clients` brings the tools."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pytest import approx

from tests.clients.round_trip import check_round_trip, examples_with_replies
from tests.support import ROOT, openapi_document, running_service

WAVELENGTH_KM = 299_792.458 / 1e9
KM_PER_DEG = 6371 * math.pi / 180


def free_space_db(distance_km):
    """P.525 at 1 GHz."""
    return 20 * math.log10(4 * math.pi * distance_km / WAVELENGTH_KM)


REACH_KM = 10 ** ((120 - free_space_db(1)) / 20)
EXPECTED = {
    # Ten degrees of a meridian; every hour, since none is set; rural noise at 10 MHz by P.372 Table 1.
    "circuit": approx([10 * KM_PER_DEG, 24, 67.2 - 27.7], abs=0.01),
    "study": approx([10 - free_space_db(50) + 120, False], abs=0.01),
    "contour": [approx(REACH_KM, abs=0.02), approx(50 + REACH_KM / KM_PER_DEG, abs=0.001)],
    # Not the period of the document's example. The log has four interruptions in it that count.
    "upload": [15 * 86_400, 1300 + 390 + 55 + 180],
    "batch": approx([free_space_db(10)], abs=0.01),
    "plan": approx([False, free_space_db(10), 110 - free_space_db(10)], abs=0.01),
    "job": approx([free_space_db(10)], abs=0.01),
}
ROUND_TRIPS = {
    "Python": "python echo.py examples.json Python.json",
    "Java": 'java -cp "classes:$CLASSPATH" Echo.java examples.json Java.json',
}


def shell(commands, folder, url=""):
    """All that some commands print."""
    done = subprocess.run(
        ["bash", "-ec", commands],
        cwd=folder,
        env=os.environ | {"URL": url},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert done.returncode == 0, f"{commands}\n{done.stdout[-6000:]}"
    return done.stdout


def blocks_of(language):
    """The commands and the program under a heading of the page."""
    page = (ROOT / "docs/guides/clients.md").read_text(encoding="utf-8")
    section = page.split(f"\n## {language}\n")[1].split("\n## ")[0]
    return re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)


def check_language(language, folder, url, examples):
    commands, program = blocks_of(language)
    file_name = program.split()[1]  # The first line is a comment that names the file.
    (folder / file_name).write_text(program, encoding="utf-8")
    output = shell(commands, folder, url)
    if language == "Python":
        assert "warning" not in output.lower(), output  # Its generator only warns when it drops a route.
    lines = [line.lower().split() for line in output.splitlines()[-len(EXPECTED) :]]
    printed = {name: [json.loads(word) for word in words] for name, *words in lines}
    assert printed == EXPECTED, f"{language} printed {printed}, not {EXPECTED}"
    if language in ROUND_TRIPS:
        shell(ROUND_TRIPS[language], folder)
        check_round_trip(examples, json.loads((folder / f"{language}.json").read_text(encoding="utf-8")), language)
    print(f"{language}: the client gives the expected numbers")


def lint(folder):
    shell("redocly lint --extends recommended-strict openapi.json", folder)
    print("Redocly: no error and no warning")


def main(folder):
    folder.mkdir(parents=True)
    (folder / "openapi.json").write_text(json.dumps(openapi_document()))
    for path in ("examples/data/outages-2025-03.csv", "tests/clients/echo.py", "tests/clients/Echo.java"):
        shutil.copy(ROOT / path, folder)
    service = running_service(data_dir=folder / "data", state_dir=folder / "state", heavy_workers=1)
    with service as (url, _), ThreadPoolExecutor(2) as pool:
        examples = examples_with_replies(url)
        (folder / "examples.json").write_text(json.dumps(examples))
        jobs = [pool.submit(check_language, name, folder, url, examples) for name in ("Java", "Python", "TypeScript")]
        jobs.append(pool.submit(lint, folder))
    failures = [str(job.exception()) for job in jobs if job.exception()]
    if failures:
        sys.exit("\n\n".join(failures))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
