"""An HF network from coordinates, hour by hour."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.calculations.antennas.hf.request import antenna_methods
from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.hf.common.above_muf import above_muf_of, above_muf_warnings
from app.calculations.hf.common.assumed import assumed_of, assumed_station
from app.calculations.hf.common.citations import P368
from app.calculations.hf.common.entries import Table, Wave
from app.calculations.hf.common.ground_waves import ground_first
from app.calculations.hf.common.grounds import ground_text
from app.calculations.hf.common.quantities import frequency_axis
from app.calculations.hf.common.stations import Station
from app.calculations.hf.common.transmitters import is_short_whip
from app.calculations.hf.network.caveats import layout_warnings
from app.calculations.hf.network.reply import (
    HfNetworkReply,
    LinkPrediction,
    LinkReception,
    NetworkHour,
    NetworkHourFigures,
    NetworkSummary,
)
from app.calculations.hf.network.request import HfLink, HfNetworkRequest
from app.calculations.reliability.common import above_muf_advice, as_supported
from app.calculations.reliability.network import ASSUMPTION, Graph
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import depends_on_above_muf, excluded_frequencies
from app.domain.propagation.hf.circuit import best_frequency
from app.domain.propagation.hf.reception import Reception, reception_by, reception_of, two_way_percent

_WITH_SUPPORTED = ("independent_reliability_percent", "lower_percent", "upper_percent", "best_path", "ranking")
"""The figures of each hour that are also given on the supported frequencies alone."""


EXAMPLE: dict[str, Any] = {
    "month": 3,
    "sunspot_number": 60,
    "hours_utc": [9, 15],
    "frequencies_mhz": [6.8, 9.1, 12.2],
    "bandwidth_hz": 3000,
    "required_snr_db": 10,
    "source": "Oslo",
    "destination": "Athens",
    "stations": [
        {"name": name, "latitude_deg": lat, "longitude_deg": lon, "tx_power_dbw": 30, "man_made_noise": "rural"}
        for name, lat, lon in [("Oslo", 59.9, 10.7), ("Vienna", 48.2, 16.4), ("Athens", 38.0, 23.7)]
    ],
    "circuits": [{"terminals": ends} for ends in (["Oslo", "Athens"], ["Oslo", "Vienna"], ["Vienna", "Athens"])],
}


@calculation(
    "hf/network",
    heavy=True,
    examples={
        "Oslo to Athens by day, directly and through Vienna": EXAMPLE,
        "The same before dawn, when most of these frequencies are above the MUF": EXAMPLE | {"hours_utc": [3]},
    },
)
def network(request: HfNetworkRequest) -> HfNetworkReply:
    """HF network from coordinates

    Predicts each circuit in both directions, and gives the end-to-end reliability for each hour as
    `reliability/network` does.
    """
    graph = Graph(request, request.circuits)
    stations = {station.name: station for station in request.stations}
    pairs = []
    for link in request.circuits:
        a, b = (stations[name] for name in link.terminals)
        pairs.append((_predict_direction(request, link, a, b), _predict_direction(request, link, b, a)))

    warnings = layout_warnings(request) + request.solar().warnings()
    for station in request.stations:
        used = [mhz for one in request.circuits if station.name in one.terminals for mhz in request.frequencies_of(one)]
        warnings += station.power_warnings(request, station.name, into_whip=is_short_whip(station.antenna, used))
    hours = _hours(request, graph, [(forward.reception, back.reception) for forward, back in pairs], warnings)
    spaced_hours = None
    if any(forward.has_near_frequencies for forward, _ in pairs):
        spaced_hours = _hours(request, graph, [(forward.spaced, back.spaced) for forward, back in pairs], [])
    network_depends = depends_on_above_muf(*_exact_percents(hours))
    for index, pair in enumerate(pairs):
        for way in pair:
            warnings += _direction_warnings(request, index, way, network_depends)
    methods = request.supporting_methods() + antenna_methods(one.antenna for one in request.stations)
    return HfNetworkReply(
        **dict(_summary(hours)),
        spaced=None if spaced_hours is None else _summary(spaced_hours),
        hours=[
            NetworkHour(**dict(hour), spaced=None if spaced_hours is None else spaced_hours[index])
            for index, hour in enumerate(hours)
        ],
        circuits=[
            LinkPrediction(
                name=link.name,
                terminals=link.terminals,
                distance_km=forward.distance_km,
                ground=forward.ground,
                forward_wave=forward.waves,
                return_wave=back.waves,
                **dict(_link_reception(forward.reception, back.reception)),
                spaced=_link_reception(forward.spaced, back.spaced) if forward.has_near_frequencies else None,
            )
            for link, (forward, back) in zip(request.circuits, pairs, strict=True)
        ],
        assumed=assumed_of(request, stations=[assumed_station(one.name, one, one) for one in request.stations]),
        method=request.method(f"A circuit is as reliable as its weaker direction. {ASSUMPTION}"),
        supporting_methods=methods + ([P368] if any(forward.ground for forward, _ in pairs) else []),
        warnings=ground_first(warnings),
    )


def _hours(
    request: HfNetworkRequest, graph: Graph, pairs: list[tuple[Reception, Reception]], warnings: list[Caveat]
) -> list[NetworkHourFigures]:
    """The figures of each hour, from the reception of each circuit in its two directions."""
    # Both are by hour and circuit.
    weaker = np.array([two_way_percent(forward.percent, back.percent) for forward, back in pairs]).T
    weaker_supported = np.array(
        [two_way_percent(forward.supported_percent, back.supported_percent) for forward, back in pairs]
    ).T
    figures = graph.figures(weaker, warnings)
    supported = figures if (weaker == weaker_supported).all() else graph.figures(weaker_supported, [])
    return [
        NetworkHourFigures(hour_utc=hour, **fields, **as_supported({name: others[name] for name in _WITH_SUPPORTED}))
        for hour, fields, others in zip(request.hours_utc, figures, supported, strict=True)
    ]


def _exact_percents(hours: list[NetworkHourFigures]) -> tuple[Array, Array]:
    """The exact reliability of each hour, and that on supported frequencies alone."""
    return (
        np.array([hour.independent_reliability_percent for hour in hours]),
        np.array([hour.supported_independent_reliability_percent for hour in hours]),
    )


def _summary(hours: list[NetworkHourFigures]) -> NetworkSummary:
    exact, supported = _exact_percents(hours)
    return NetworkSummary(
        worst_reliability_percent=exact.min(),
        mean_reliability_percent=exact.mean(),
        supported_worst_reliability_percent=supported.min(),
        supported_mean_reliability_percent=supported.mean(),
    )


def _link_reception(forward: Reception, back: Reception) -> LinkReception:
    return LinkReception(
        forward_percent=forward.percent.tolist(),
        return_percent=back.percent.tolist(),
        supported_forward_percent=forward.supported_percent.tolist(),
        supported_return_percent=back.supported_percent.tolist(),
    )


@dataclass(frozen=True)
class _Direction:
    """One direction of a circuit."""

    label: str
    distance_km: float
    ground: str | None
    waves: list[Wave]
    """By hour, the wave that serves on the best frequency."""
    frequencies_mhz: list[float]
    has_near_frequencies: bool
    reception: Reception
    spaced: Reception
    """The reception with near frequencies counted as one."""
    warnings: list[Caveat]


def _predict_direction(request: HfNetworkRequest, link: HfLink, tx: Station, rx: Station) -> _Direction:
    direction = request.direction(link, tx, rx)
    result = direction.performance()
    above_muf = above_muf_of(direction.sky(), result, frequency_axis(direction.frequencies_mhz))
    best = best_frequency(result, excluded_frequencies(above_muf, request.allow_above_muf))
    return _Direction(
        label=f"{tx.name} to {rx.name}",
        distance_km=result.paths.distance_km.item(),
        ground=ground_text(direction.ground, is_wanted=True) if direction.has_ground_wave() else None,
        waves=Table.by_hour(request.hours_utc).waves(np.take_along_axis(result.by_ground_wave, best[None], axis=0)),
        frequencies_mhz=direction.frequencies_mhz,
        has_near_frequencies=direction.has_near_frequencies(),
        reception=_as_written(reception_by(reception_of, result, above_muf)),
        spaced=_as_written(reception_by(direction.spaced_reception, result, above_muf)),
        warnings=direction.path_warnings()
        + direction.reception_warnings()
        + direction.result_warnings(direction.system(), result, *direction.place()),
    )


def _as_written(reception: Reception) -> Reception:
    """The reception at the one receiver, rounded as in the reply."""
    return Reception(
        percent=rounded(reception.percent[..., 0], 4),
        supported_percent=rounded(reception.supported_percent[..., 0], 4),
        credited=reception.credited[..., 0],
    )


def _direction_warnings(request: HfNetworkRequest, index: int, way: _Direction, network_depends: Bools) -> list[Caveat]:
    """The warnings of one direction, each headed by its stations."""
    uses_above_muf = way.reception.uses_above_muf_in_network(network_depends)
    advice = above_muf_advice(request.allow_above_muf)
    caveats = way.warnings + above_muf_warnings(uses_above_muf, way.frequencies_mhz, request.hours_utc, advice)
    # A direction's own fields are not fields of the request, so each warning is placed at its circuit.
    return [one.model_copy(update={"location": ""}).within("circuits", index, label=way.label) for one in caveats]
