"""One large request through HTTP, on one worker and on two, in the same run.

python benchmarks/workers.py
"""

from contextlib import ExitStack
from functools import partial

import httpx
from harness import median_seconds, service, sized

from app.api.operations import operations
from app.calculations.hf.common.examples import ENGLAND_TO_ROME


def workloads() -> dict[str, tuple[str, object]]:
    """By title, the route and the request."""
    area, circuit = next(iter(operations()["hf/coverage"].examples.values())), ENGLAND_TO_ROME
    world = {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": sized(1, 40)}
    day = {"hours_utc": list(range(24))}
    items = [{"id": str(index), "calculation": "hf/circuit", "input": circuit | day} for index in range(sized(600, 2))]
    require = {"require": {"worst_reception_reliability_percent": {"min": 50}}}
    return {
        "A coverage of 58,000 points": ("hf/coverage", area | day | {"grid": world, "columns": []}),
        "A batch of 600 circuits": ("batch", {"items": items}),
        "A plan of 600 circuits": ("plans/check", {"version": 1, "checks": [item | require for item in items]}),
    }


def send(client: httpx.Client, name: str, request: object) -> None:
    """Until the last byte of the reply."""
    client.post(f"/v1/{name}", json=request, headers={"accept-encoding": "identity"}).raise_for_status()


def main() -> None:
    with ExitStack() as stack:
        clients = [stack.enter_context(service(RADIOREL_HEAVY_WORKERS=count))[0] for count in ("1", "2")]
        for title, (name, request) in workloads().items():
            one, two = (median_seconds(partial(send, client, name, request), 3) for client in clients)
            print(f"{title}: {one:.2f} s on one worker, {two:.2f} s on two: {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
