"""Screenings and audits of a real register on one core, and how they grow.

    python benchmarks/screening.py [PATH/TO/PEERS/python]

Times are the processor's, from the request's JSON to the reply's. With a Python that has Py452, a pair over terrain
(its profile included) is held against Py452 on a profile that it is given.
"""

import csv
import json
import os
import tempfile
import time
import tracemalloc
from itertools import pairwise
from typing import Any

import numpy as np
from harness import SHARED, beside_peer, sized, use_one_core

from app.api import pipeline
from app.api.calls import Call, RawReply
from app.calculations.interference.registers.installed import stored_form
from app.datasets.registers import file_for
from app.datasets.store import install
from app.datasets.transaction import write_all
from app.execution.tasks import run_task

Rows = list[dict[str, Any]]
STUDY = {"propagation": {"method": "free-space"}, "noise_figure_db": 5, "max_distance_km": 150}
CLIMATE = {"delta_n": 45, "n0": 325}


def answered(name: str, body: bytes) -> bytes:
    """The steps of the service, in this process."""
    call = Call(name, body, "application/json", "json", {})
    task_set = pipeline.begin(call)
    if isinstance(task_set, RawReply):
        return task_set.body
    return pipeline.finish(call, task_set.split, [run_task(task)[0] for task in task_set.tasks]).body


def timed(name: str, request: dict[str, Any], repeats: int = 1) -> tuple[float, dict[str, Any]]:
    """The least time of some runs, and the reply."""
    body = json.dumps(request).encode()
    times = []
    for _ in range(sized(repeats, 1)):
        start = time.process_time()
        reply = answered(name, body)
        times.append(time.process_time() - start)
    return min(times), json.loads(reply)


def real_register() -> Rows:
    """The 10,994 links."""
    with (SHARED / "reference/registers/links.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [{name: text if name == "id" else float(text) for name, text in row.items()} for row in rows]


def in_free_space(register: Rows) -> None:
    """One link, a search of channels, and the audit."""
    case = json.loads((SHARED / "reference/registers/cases.jsonl").read_text().splitlines()[0])
    study = STUDY | {"register": register}
    seconds, _ = timed("interference/screening", study | {"proposed": [case["proposed"]]}, repeats=4)
    print(f"one link against {len(register):,}: {seconds:.2f} s")
    arrangement = {"first_mhz": 10_715, "spacing_mhz": 40, "count": 12, "duplex_spacing_mhz": 490}
    seconds, _ = timed("interference/channels", study | {"proposed": case["proposed"], "arrangement": arrangement})
    print(f"12 duplex channels, both ways round: {seconds:.2f} s")
    for mask, distance_km in (("rectangular", 150), ("us-digital", 150), ("us-digital", 400)):
        seconds, reply = timed("interference/audit", study | {"emission_mask": mask, "max_distance_km": distance_km})
        print(f"audit, {mask}, {distance_km} km: {seconds:.1f} s for {reply['pairs']['examined']:,} pairs")


def growth(register: Rows) -> None:
    """Copies of a part of the register round the globe: all pairs grow as the square, and near pairs in step."""
    part = [row for row in register if -125 < row["tx_longitude_deg"] < -105][: sized(2000, 5)]
    for copies in (1, 4, 12):
        rows = [
            row | {"id": f"{copy}/{row['id']}"} | {name: row[name] + 30 * copy for name in row if "longitude" in name}
            for copy in range(copies)
            for row in part
        ]
        request = STUDY | {"register": rows, "emission_mask": "rectangular"}
        seconds, reply = timed("interference/audit", request)
        body = json.dumps(request).encode()
        tracemalloc.start()
        answered("interference/audit", body)
        peak_mib = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        counts = f"{reply['pairs']['total']:,} pairs, {reply['pairs']['examined']:,} near"
        print(f"audit of {len(rows):,} links ({counts}): {seconds:.2f} s, {peak_mib:.0f} MiB")


def installed(register: Rows) -> None:
    """One link against 200,000 rows, sent with the request and installed under a name."""
    rows = [
        row | {"id": f"{copy}/{row['id']}"} | {name: row[name] + 15 * copy for name in row if "longitude" in name}
        for copy in range(19)
        for row in register
    ][: sized(200_000, 100)]
    case = json.loads((SHARED / "reference/registers/cases.jsonl").read_text().splitlines()[0])
    request = STUDY | {"proposed": [case["proposed"]]}
    start = time.process_time()
    content = stored_form(rows, {}, [])
    write_all({file_for("national"): content})
    print(f"installing {len(rows):,} rows: {time.process_time() - start:.1f} s, {len(content) / 2**20:.0f} MiB")
    named = request | {"register_name": "national"}
    first_s, _ = timed("interference/screening", named)
    seconds, reply = timed("interference/screening", named, repeats=3)
    tracemalloc.start()
    answered("interference/screening", json.dumps(named).encode())
    peak_mib = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    inline_s, inline = timed("interference/screening", request | {"register": rows})
    assert reply | {"provenance": None} == inline | {"provenance": None}
    print(f"one link against them: {seconds:.2f} s and {peak_mib:.0f} MiB; {first_s:.2f} s at a process's first")
    print(f"the same rows in the request: {inline_s:.1f} s, {inline_s / seconds:.0f} times as long")


def over_terrain() -> None:
    """Links on one channel, each on sites of its own, so that no two pairs share a profile. No bound skips any."""
    row, column = np.mgrid[:1201, :1201]
    install("N40W100.hgt", (400 + 150 * np.sin(row / 70) * np.cos(column / 45)).astype(">i2").tobytes())
    links = []
    for number, ends in enumerate(
        np.random.default_rng(1).uniform([40, -100], [41, -99], (sized(70, 3), 2, 2)).tolist()
    ):
        link = {"id": str(number), "frequency_mhz": 7000, "bandwidth_hz": 28e6, "eirp_dbw": 30}
        for end, (latitude, longitude) in zip(("tx", "rx"), ends, strict=True):
            station = {"latitude_deg": latitude, "longitude_deg": longitude, "ground_m": 400, "height_m": 30}
            link |= {f"{end}_{name}": value for name, value in (station | {"gain_dbi": 40}).items()}
        links.append(link)
    propagation = {"method": "p452", "use_bound": False, "zone": "inland"} | CLIMATE
    seconds, reply = timed("interference/audit", STUDY | {"register": links, "propagation": propagation}, repeats=3)
    own = seconds / reply["pairs"]["examined"]
    paths = [path_between(one, other) for one, other in pairwise(links)]
    print(f"pairs over terrain, a point every 100 m: {beside_peer(own, 'p452', paths, len(paths))}")


def path_between(interferer: dict[str, Any], victim: dict[str, Any]) -> dict[str, Any]:
    """A request of `propagation/p452`, with its profile."""
    places = {name: interferer[name] for name in ("tx_latitude_deg", "tx_longitude_deg")}
    places |= {name: victim[name] for name in ("rx_latitude_deg", "rx_longitude_deg")}
    _, ground = timed("propagation/profile", places | {"profile": {"source": "srtm", "step_km": 0.1}})
    count = len(ground["height_m"])
    profile = {name: ground[name] for name in ("distance_km", "height_m")}
    profile |= {"clutter_height_m": [0] * count, "zone": ["inland"] * count}
    radio = {"frequency_mhz": 7000, "time_percent": 20, "polarization": "vertical"}
    both_ends = {"height_m": 30, "gain_dbi": 0, "coast_distance_km": 500}
    ends = {f"{end}_{name}": value for end in ("tx", "rx") for name, value in both_ends.items()}
    return places | radio | ends | {"pressure_hpa": 1013.25, "temperature_c": 15, "profile": profile}


if __name__ == "__main__":
    use_one_core()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RADIOREL_DATA_DIR"] = folder
        links = real_register()
        in_free_space(sized(links, links[:50]))
        growth(links)
        installed(links)
        over_terrain()
