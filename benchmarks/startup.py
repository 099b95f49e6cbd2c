"""The CPU time of a start: of the command, of the service until it is idle, and of the service's first requests.

    python benchmarks/startup.py [PATH/TO/ANOTHER/CHECKOUT]

The checkouts take turns under the same interpreter, and each figure is the least of its runs. Python must be free to
write its bytecode. The service may have two workers. Its times and memory are summed over its processes.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import chdir
from functools import partial
from pathlib import Path

from harness import cpu_seconds, memory_mib, service, sized, timed

FIRST_REQUESTS = ("reliability/basic-circuit", "hf/circuit", "hf/coverage", "plans/check")


def command(*arguments: object) -> bytes:
    """The output of `radiorel`, from the checkout that is the working folder."""
    words = [sys.executable, "-m", "app.cli.main", *map(str, arguments)]
    return subprocess.run(words, check=True, capture_output=True).stdout


def others_cpu_s() -> float:
    """The CPU time so far of the processes that this one has started."""
    return cpu_seconds() - time.process_time()


def figures(plan: Path, examples: dict[str, object]) -> Iterator[tuple[str, str, float]]:
    """What is measured, its unit and its value."""
    yield "radiorel --help", "s", timed(partial(command, "--help"), 1, warm_ups=0).cpu_s
    yield "radiorel check, the starter plan", "s", timed(partial(command, "check", plan), 1, warm_ups=0).cpu_s
    before_s = others_cpu_s()
    with service(RADIOREL_HEAVY_WORKERS="2") as (client, pid):
        time.sleep(sized(1, 0))
        yield "service, until idle", "s", others_cpu_s() - before_s
        yield "service, idle", "MiB", memory_mib(pid, "VmRSS")
        for route, example in examples.items():
            before_s = others_cpu_s()
            client.post(f"/v1/{route}", json=example).raise_for_status()
            yield f"then the first {route}", "s", others_cpu_s() - before_s


def main() -> None:
    checkouts = [Path(__file__).resolve().parents[1], *(Path(one).resolve() for one in sys.argv[1:])]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    runs = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as folder, chdir(checkouts[-1]):
        plan = Path(folder, "plan.yaml")
        command("init", plan)
        examples = {route: json.loads(command("call", route, "--example")) for route in sized(FIRST_REQUESTS, ())}
        for checkout in checkouts * sized(3, 1):
            with chdir(checkout):
                for label, unit, value in figures(plan, examples):
                    runs[label, unit][checkout].append(value)
    for (label, unit), by_checkout in runs.items():
        own, *others = map(min, by_checkout.values())
        print(f"{label}: {own:.2f} {unit}", *(f"against {other:.2f} {unit}" for other in others))


if __name__ == "__main__":
    main()
