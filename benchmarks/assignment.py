"""Channels for 200 and for 2,000 new links at 11 GHz, against a real register, on one core.

    python benchmarks/assignment.py [LINKS [TIME_LIMIT_S]]

The links are invented: networks of 25, each grown from a site of the register. The time limit runs on the clock, so a
loaded machine gives the search less.
"""

import math
import os
import random
import sys
import time

from harness import memory_mib, sized, use_one_core
from screening import STUDY, Rows, real_register, timed

ARRANGEMENT = {"first_mhz": 10_735, "spacing_mhz": 40, "count": 12, "duplex_spacing_mhz": 490}
PER_NETWORK = 25


def networks(register: Rows, count: int) -> Rows:
    """Trees of hops of 5 to 20 km, in which one link in ten closes a ring."""
    draw = random.Random(1)
    in_band = [row for row in register if 10_700 < row["frequency_mhz"] < 11_700] or register
    links: Rows = []
    for root in draw.sample(in_band, math.ceil(count / PER_NETWORK)):
        sites = [(root["tx_latitude_deg"], root["tx_longitude_deg"])]
        paths: list[set[tuple[float, float]]] = []
        while len(paths) < PER_NETWORK:
            start = draw.choice(sites)
            others = [site for site in sites if site != start and {start, site} not in paths]
            if others and draw.random() < 0.1:
                end = min(others, key=lambda site: math.dist(site, start))
            else:
                length_deg, bearing = draw.uniform(5, 20) / 111.2, draw.uniform(0, math.tau)
                east_deg = length_deg * math.sin(bearing) / math.cos(math.radians(start[0]))
                end = (start[0] + length_deg * math.cos(bearing), start[1] + east_deg)
                sites.append(end)
            paths.append({start, end})
            link = {"id": f"N{len(links)}", "bandwidth_hz": 36e6, "eirp_dbw": 30}
            for name, (latitude, longitude) in (("tx", start), ("rx", end)):
                station = {"latitude_deg": latitude, "longitude_deg": longitude, "ground_m": root["tx_ground_m"]}
                link |= {
                    f"{name}_{key}": value for key, value in (station | {"height_m": 40, "gain_dbi": 40.4}).items()
                }
            links.append(link)
    return links[:count]


def measure(register: Rows, count: int, time_limit_s: float) -> None:
    """One request, from JSON to JSON."""
    request = STUDY | {"register": register, "proposed": networks(register, count), "arrangement": ARRANGEMENT}
    start = time.perf_counter()
    seconds, reply = timed("interference/assignment", request | {"time_limit_s": time_limit_s})
    faults = [
        str(one["value"]) for one in reply["findings"] if not one["passed"] and one["field"] != "unassigned_count"
    ]
    print(
        f"{count:,} links against {len(register):,}, limit {time_limit_s:g} s: {reply['assigned_count']:,} placed, "
        f"first come {reply['first_come_count']:,}, bound {reply['assigned_count_bound']:,}; {seconds:.0f} s of CPU, "
        f"{time.perf_counter() - start:.0f} s on the clock, {memory_mib(os.getpid()):.0f} MiB; "
        f"screening: {', '.join(faults) or 'passed'}"
    )


if __name__ == "__main__":
    use_one_core()
    os.environ["RADIOREL_MAX_PAIRS"] = "200000000"  # 2,000 links on 24 channels ask for 157 million.
    rows = real_register()
    sizes = [(int(sys.argv[1]), float((*sys.argv[2:], 60)[0]))] if sys.argv[1:] else [(200, 60), (2000, 360)]
    for size, limit_s in sized(sizes, [(5, 5)]):
        measure(sized(rows, rows[:50]), size, limit_s)
