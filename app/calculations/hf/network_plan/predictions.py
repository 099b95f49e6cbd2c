"""The predictions of a network plan, as tasks that each take many receivers at once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from app.calculations.core.columns import rounded
from app.calculations.core.models import Caveat, once_each
from app.calculations.core.splitting import Task
from app.calculations.hf.common.above_muf import above_muf_of
from app.calculations.hf.common.conditions import Service
from app.calculations.hf.common.ground_waves import WANTED_GROUND_WAVE
from app.calculations.hf.common.planning import PlanFor, as_planned
from app.calculations.hf.common.stations import Station
from app.calculations.hf.common.transmission import Transmission
from app.calculations.hf.network_plan.request import Circuit
from app.datasets.ionosphere import month_coefficients
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.circuit import performance, power_lacking_db
from app.domain.propagation.hf.ground_wave import could_serve

DIRECTIONS_PER_TASK = 30


@dataclass(frozen=True)
class Goal:
    """What every direction is predicted for."""

    candidates_mhz: list[float]
    target_percent: float
    plan_for: PlanFor


@dataclass(frozen=True)
class Fan:
    """A transmitter, and receivers that are alike in antenna and noise."""

    tx: Station
    receivers: list[Station]
    ends: list[int]
    """For each receiver, which end of its circuit the transmitter is."""
    circuits: list[int]
    """For each receiver, the index of its circuit."""


@dataclass(frozen=True)
class Predicted:
    """A fan in one period. The tables are by receiver, frequency and hour."""

    period: int
    ends: list[int]
    circuits: list[int]
    distance_km: Array
    reliability_percent: Array
    lacking_db: Array
    above_muf: Bools
    ground_wave: Bools
    warnings: list[Caveat]


@dataclass(frozen=True)
class Tables:
    """All predictions, by end, day, frequency and hour. The days are the periods of one circuit after another."""

    distance_km: Array
    """The length of each circuit."""
    reliability_percent: Array
    lacking_db: Array
    above_muf: Bools
    ground_wave: Bools
    """By circuit: whether a ground wave could serve in either direction, in any period."""
    warnings: list[Caveat]


def tasks_of(
    stations: Sequence[Station], circuits: Sequence[Circuit], periods: Sequence[Service], goal: Goal
) -> list[Task[list[Predicted]]]:
    """The tasks that predict both directions of each circuit in each period."""
    batches: list[list[Fan]] = [[]]
    for fan in _fans(stations, circuits):
        if _directions(batches[-1]) >= DIRECTIONS_PER_TASK:
            batches.append([])
        batches[-1].append(fan)
    return [
        Task(partial(_predict, index, period, batch, goal), _directions(batch))
        for index, period in enumerate(periods)
        for batch in batches
    ]


def _directions(fans: list[Fan]) -> int:
    return sum(len(fan.receivers) for fan in fans)


def _fans(stations: Sequence[Station], circuits: Sequence[Circuit]) -> list[Fan]:
    """Both directions of every circuit, grouped so that one call of the engine predicts each group."""
    kinds = [station.model_dump_json(include={"antenna", "man_made_noise"}) for station in stations]
    fans: dict[tuple[int, str], Fan] = {}
    for index, circuit in enumerate(circuits):
        for end, (tx, rx) in enumerate((circuit.ends, circuit.ends[::-1])):
            fan = fans.setdefault((tx, kinds[rx]), Fan(stations[tx], receivers=[], ends=[], circuits=[]))
            fan.receivers.append(stations[rx])
            fan.ends.append(end)
            fan.circuits.append(index)
    return list(fans.values())


def _predict(index: int, period: Service, fans: list[Fan], goal: Goal) -> list[Predicted]:
    sky = period.sky()
    noise = month_coefficients(period.month).noise
    predicted = []
    for fan in fans:
        transmission = _transmission(period, fan, goal)
        system = transmission.system()
        lat, lon = np.radians([(one.latitude_deg, one.longitude_deg) for one in fan.receivers]).T.copy()
        median = performance(system, sky, noise, lat, lon)
        result = as_planned(system, median, goal.plan_for)
        # The plan names the circuits with a ground wave itself, and not their transmitters.
        notices = [one for one in transmission.result_warnings(system, median, lat, lon) if one != WANTED_GROUND_WAVE]
        predicted.append(
            Predicted(
                period=index,
                ends=fan.ends,
                circuits=fan.circuits,
                distance_km=result.paths.distance_km,
                reliability_percent=np.moveaxis(rounded(result.overall_percent, 4), -1, 0),
                lacking_db=np.moveaxis(rounded(power_lacking_db(system, result, goal.target_percent), 2), -1, 0),
                above_muf=np.moveaxis(above_muf_of(sky, result, system.frequency_mhz), -1, 0),
                ground_wave=could_serve(system, median),
                warnings=[one.within(label=f"From {fan.tx.name}") for one in notices],
            )
        )
    return predicted


def _transmission(period: Service, fan: Fan, goal: Goal) -> Transmission:
    return Transmission(
        **dict(period),
        tx_latitude_deg=fan.tx.latitude_deg,
        tx_longitude_deg=fan.tx.longitude_deg,
        tx_power_dbw=fan.tx.tx_power_dbw,
        tx_antenna=fan.tx.antenna,
        rx_antenna=fan.receivers[0].antenna,
        man_made_noise=fan.receivers[0].man_made_noise,
        frequencies_mhz=goal.candidates_mhz,
    )


def joined(values: Iterable[list[Predicted]], circuit_count: int, period_count: int) -> Tables:
    """The values of the tasks, each in its place."""
    parts = [part for value in values for part in value]
    shape = (2, circuit_count * period_count, *parts[0].above_muf.shape[1:])
    tables = Tables(
        distance_km=np.zeros(circuit_count),
        reliability_percent=np.zeros(shape),
        lacking_db=np.zeros(shape),
        above_muf=np.zeros(shape, dtype=bool),
        ground_wave=np.zeros(circuit_count, dtype=bool),
        warnings=once_each(notice for part in parts for notice in part.warnings),
    )
    for part in parts:
        place = part.ends, np.array(part.circuits) * period_count + part.period
        tables.distance_km[part.circuits] = part.distance_km
        tables.reliability_percent[place] = part.reliability_percent
        tables.lacking_db[place] = part.lacking_db
        tables.above_muf[place] = part.above_muf
        tables.ground_wave[part.circuits] |= part.ground_wave
    return tables
