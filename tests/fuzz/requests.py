"""A request of any size for each route whose work depends on its size. benchmarks/growth.py measures them."""

import json
import math
from dataclasses import dataclass

from app.calculations.registry import calculations
from tests.fuzz.files import SEASON, TRANSMISSION, YEAR, element_sets_of, links, ring, schedule
from tests.support import answer, example


@dataclass(frozen=True)
class Posted:
    """A request in JSON."""

    route: str
    request: dict

    def send(self, form="json"):
        return answer(self.route, json.dumps(self.request).encode(), form)


def batch_of(name, count):
    """Any calculation grows by being asked for many times."""
    request = example(name) if calculations()[name].examples else {}
    return Posted("batch", {"items": [{"calculation": name, "input": request}] * count})


def _changed(route, **fields):
    return Posted(route, example(route, **fields))


def _between(first, last, count):
    return [first + (last - first) * index / (count - 1) for index in range(count)]


def dish_angles(count):
    return _changed("antennas/dish", off_axis_deg=_between(0, 180, count))


def hf_antenna_directions(count):
    return _changed("antennas/hf", off_axis_deg=_between(-180, 180, count), elevation_deg=_between(0, 90, count))


def imt_directions(count):
    return _changed("antennas/imt", azimuth_deg=_between(-180, 180, count), elevation_deg=_between(-90, 90, count))


def _in_free_space(route, **fields):
    return Posted(route, {"propagation": {"method": "free-space"}, "noise_figure_db": 5} | fields)


def audited_links(count):
    return _in_free_space("interference/audit", register=links(count), max_distance_km=60)


def screened_links(count):
    """As many proposed links as there are in the register."""
    both = links(2 * count)
    return _in_free_space("interference/screening", proposed=both[::2], register=both[1::2], max_distance_km=60)


def searched_channels(count):
    proposed, *register = links(200)
    arrangement = {"first_mhz": 7442, "spacing_mhz": 200 / count, "count": count}
    return _in_free_space("interference/channels", proposed=proposed, register=register, arrangement=arrangement)


def assigned_links(count):
    """Each lies beside a link of the register."""
    both = links(2 * count)
    proposed = [{name: link[name] for name in link if name != "frequency_mhz"} for link in both[::2]]
    arrangement = {"first_mhz": 7442, "spacing_mhz": 28, "count": 4, "duplex_spacing_mhz": 154}
    fields = {"proposed": proposed, "register": both[1::2], "arrangement": arrangement, "max_distance_km": 30}
    return _in_free_space("interference/assignment", **fields)


def _links_near_the_hop(count):
    hop = example("degradation/hop")
    return [
        link
        | {f"{end}_latitude_deg": link[f"{end}_latitude_deg"] + 40.3 + hop["rx_latitude_deg"] for end in ("tx", "rx")}
        | {f"{end}_longitude_deg": link[f"{end}_longitude_deg"] / 20 + hop["rx_longitude_deg"] for end in ("tx", "rx")}
        | {"frequency_mhz": hop["frequency_mhz"]}
        for link in links(count)
    ]


def links_into_a_hop(count):
    return _changed("degradation/hop", interfering_links=_links_near_the_hop(count))


def links_into_a_route(count):
    return _changed("degradation/route", interfering_links=_links_near_the_hop(count))


def hops_of_a_route(count):
    """A zigzag of the example's second hop, on two pairs of channels."""
    hop = example("degradation/route")["hops"][1]
    sites = [
        {"name": f"S{index}", "latitude_deg": 40 + 0.127 * index, "longitude_deg": 11 + 0.17 * (index % 2)}
        for index in range(count + 1)
    ]
    hops = []
    for index in range(count):
        pair_mhz = [7442 + 56 * (index // 2 % 2), 7652 + 56 * (index // 2 % 2)]
        ends = {"a": hop["a"] | {"site": f"S{index}"}, "b": hop["b"] | {"site": f"S{index + 1}"}}
        channel = {"frequency_mhz": pair_mhz[index % 2], "return_frequency_mhz": pair_mhz[1 - index % 2]}
        hops.append(hop | ends | channel | {"profile": {"source": "flat"}})
    return _changed("degradation/route", sites=sites, hops=hops)


def _simulated(kind, samples=2000, **fields):
    """The example with that type of source, whose fields are changed."""
    examples = calculations()["interference/simulation"].examples.values()
    request = next(one for one in examples if one["sources"][0]["type"] == kind)
    source = {name: value for name, value in (request["sources"][0] | fields).items() if value is not None}
    return Posted("interference/simulation", request | {"sources": [source], "samples": samples})


def simulated_samples(count):
    return _simulated("deployment", count)


def deployed_transmitters(count):
    return _simulated("deployment", density_per_km2=None, count=count)


def deployment_corners(count):
    corners = [[11 + (longitude - 10) / 50, 48 + (latitude - 45) / 50] for longitude, latitude in ring(count)]
    return _simulated("deployment", ring=None, polygon={"type": "Polygon", "coordinates": [corners]})


def simulated_sources(count):
    request = _simulated("deployment").request
    sources = [request["sources"][0] | {"name": f"S{index}"} for index in range(count)]
    return Posted("interference/simulation", request | {"sources": sources})


def simulated_stations(count):
    stations = [
        {"latitude_deg": 48 + (latitude - 45) / 20, "longitude_deg": 11 + (longitude - 10) / 20}
        | {"height_m": 30, "eirp_dbw": -5}
        for longitude, latitude in ring(count)[1:]
    ]
    return _simulated("stations", stations=stations)


def _shell(planes):
    return {"altitude_km": 1400, "inclination_deg": 55, "planes": planes, "satellites_per_plane": 20}


def orbital_planes(count):
    return _simulated("satellites", 10_000, orbit=_shell(count))


def tracked_satellites(count):
    return _simulated("satellites", orbit=None, tle=element_sets_of(count), duration_h=24)


def _constellation(planes):
    return _simulated("satellites", orbit=_shell(planes)).request["sources"]


def planes_over_a_hop(count):
    return _changed("degradation/hop", sources=_constellation(count), samples=10_000)


def planes_over_a_route(count):
    return _changed("degradation/route", sources=_constellation(count), samples=10_000)


def studied_interferers(count):
    first, _ = example("interference/study")["interferers"]
    criteria = [{"time_percent": 20, "max_i_over_n_db": -10}, {"time_percent": 0.01, "max_i_over_n_db": -2}]
    interferers = [first | {"name": f"I{index}"} for index in range(count)]
    victim = {"bandwidth_hz": 36e6, "noise_temperature_k": 150}
    return _changed("interference/study", victim=victim, interferers=interferers, criteria=criteria)


def ground_wave_points(count):
    return _changed("propagation/p368", step_km=300 / count)


def ground_wave_sections(count):
    """Each has a ground of its own."""
    sections = [
        {"length_km": 300 / count, "relative_permittivity": 15, "conductivity_s_m": conductivity_s_m}
        for conductivity_s_m in _between(0.001, 0.03, count)
    ]
    return _changed("propagation/p368", sections=sections)


def circuit_sections(count):
    """The same sections, due north."""
    sections = ground_wave_sections(count).request["sections"]
    path = {"rx_latitude_deg": 54.7, "rx_longitude_deg": 0, "ground": {"sections": sections}}
    return Posted("hf/circuit", TRANSMISSION | path | {"frequencies_mhz": [2, 3, 4]})


def schedule_entries(count):
    return _changed(
        "hf/network-plan", schedule=[{"start_utc": "06:00", "end_utc": "18:00", "frequency_mhz": 4}] * count
    )


def samples_in_columns(count):
    values = [3 if index % 1000 < 20 else 8 for index in range(count)]
    series = {"start": YEAR["period_start"], "count": count, "columns": [{"name": "esn0_db", "values": values}]}
    limits = [{"name": "esn0_db", "min": 4.5}]
    return Posted("availability/measurements", YEAR | {"sample_interval_s": 5, "limits": limits, "series": series})


def season_requirements(count):
    return Posted("hf/schedule", SEASON | {"schedule": schedule(count, on_air=count)})


def network_circuits(count):
    """A star of stations around a hub."""
    places = [[10, 45], *ring(count)[1:]]
    stations = [
        {"name": f"S{index}", "latitude_deg": latitude, "longitude_deg": longitude}
        for index, (longitude, latitude) in enumerate(places)
    ]
    circuits = [{"terminals": ["S0", station["name"]]} for station in stations[1:]]
    return _changed("hf/network-plan", stations=stations, circuits=circuits)


def network_candidates(count):
    return _changed("hf/network-plan", frequencies_mhz=_between(3, 12, count), bands=None)


def area_cells(count):
    radius_km = example("propagation/area")["radius_km"]
    return _changed("propagation/area", cell_size_m=min(1000 * radius_km * math.sqrt(math.pi / count), 5000))


def free_distance_points(count):
    request = example("interference/free-distance")
    for signal in (request["wanted"], request["unwanted"]):
        distances_km = _between(0, signal["propagation"]["profile"]["distance_km"][-1], count)
        heights_m = [500 + 80 * math.cos(4 * math.pi * index / (count - 1)) for index in range(count)]
        signal["propagation"]["profile"] = {"distance_km": distances_km, "height_m": heights_m}
    return Posted("interference/free-distance", request)


def satellite_paths(count):
    path = example("availability/satellite-path", objective_percent=None)
    paths = [{"name": f"P{index}", "satellite_path": path} for index in range(count)]
    return Posted("availability/channel", {"components": paths})


def sampled_polygon(count):
    """Both the corners and the points inside grow."""
    polygon = {"type": "Polygon", "coordinates": [ring(count)]}
    return Posted("hf/coverage", TRANSMISSION | {"polygon": polygon, "polygon_step_deg": math.sqrt(80 / count)})


REQUESTS = {
    dish_angles: 10_000,
    hf_antenna_directions: 10_000,
    audited_links: 2000,
    screened_links: 500,
    searched_channels: 50,
    links_into_a_hop: 100,
    season_requirements: 120,
    network_circuits: 9,
    network_candidates: 30,
    area_cells: 10_000,
    free_distance_points: 500,
    satellite_paths: 30,
    sampled_polygon: 5000,
    imt_directions: 10_000,
    assigned_links: 30,
    links_into_a_route: 100,
    hops_of_a_route: 5,
    simulated_samples: 100_000,
    deployed_transmitters: 1000,
    deployment_corners: 1000,
    simulated_sources: 10,
    simulated_stations: 100,
    orbital_planes: 30,
    tracked_satellites: 100,
    planes_over_a_hop: 10,
    planes_over_a_route: 10,
    studied_interferers: 30,
    ground_wave_points: 1000,
    ground_wave_sections: 20,
    circuit_sections: 10,
    schedule_entries: 300,
    samples_in_columns: 100_000,
}
"""Each with a usual size, of which ten times is still within the limits."""

ONLY_IN_BATCHES = {
    "Each element of the list is a few sums.": (
        "compatibility/service", "degradation/assessment", "interference/assessment", "reliability/broadcast-coverage",
        "reliability/communication", "reliability/network", "reliability/overall-circuit", "reliability/path",
        "reliability/reception", "reliability/service",
    ),
    "It repeats a calculation that is measured, for each circuit, hour, frequency, radial or distance.": (
        "coordination/contour", "coordination/distance", "coordination/separation", "hf/frequency-plan",
        "hf/iturhfprop", "hf/network", "hf/noise", "propagation/p528", "propagation/radial",
    ),
    "The work is one path's, of a fixed size or over a profile as P.452's is.": (
        "availability/component", "availability/satellite-path", "propagation/p1546", "propagation/p1812",
        "propagation/p452-rain-scatter", "propagation/p619",
    ),
}  # fmt: skip
"""Calculations with a list or a stated work, but with no workload of their own, by the reason."""
