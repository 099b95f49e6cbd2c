"""The predictions of a network plan, as tasks that each take many receivers at once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from app.calculations.core.columns import rounded
from app.calculations.core.models import Caveat, once_each
from app.calculations.core.splitting import Task
from app.calculations.hf.common.above_muf import above_muf_of, mode_availability_of
from app.calculations.hf.common.conditions import Service
from app.calculations.hf.common.grounds import GroundOfPath, from_other_end, path_ground
from app.calculations.hf.common.planning import PlanFor, as_planned
from app.calculations.hf.common.stations import Station
from app.calculations.hf.common.transmission import Transmission
from app.calculations.hf.common.transmitters import HfInterferer
from app.calculations.hf.network_plan.parts import Circuit
from app.calculations.hf.network_plan.request import NetworkPlanRequest
from app.datasets.ionosphere import month_coefficients
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.circuit import (
    Performance,
    System,
    performance,
    power_shortfall_db,
    useful_dbw,
    with_interferers,
)
from app.domain.propagation.hf.ground_wave.checks import (
    best_ground_percent,
    could_improve,
    fade_together,
    interferers_as_mapped,
    loss_by_map_db,
    rests_on_contradicted_ground,
    rests_on_unstated_loss,
)
from app.domain.propagation.hf.ground_wave.levels import NO_WAVE_DB
from app.domain.propagation.hf.interference import UnwantedSignal
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.signal_variability import signal_deciles

DIRECTIONS_PER_TASK = 30


@dataclass(frozen=True)
class Goal:
    """What every direction is predicted for."""

    candidates_mhz: list[float]
    target_percent: float
    plan_for: PlanFor
    required_sir_db: float | None
    least_availability_percent: float


@dataclass(frozen=True)
class ReceiverGroup:
    """A transmitter, and receivers that are alike in antenna, noise, traffic and ground."""

    tx: Station
    circuit: Circuit
    """Any of their circuits."""
    ground: GroundOfPath | None
    interferers: list[HfInterferer]
    """Every station with each of its antennas, if circuits interfere."""
    receivers: list[Station]
    ends: list[int]
    """For each receiver, which end of its circuit the transmitter is."""
    circuits: list[int]
    """For each receiver, the index of its circuit."""


@dataclass(frozen=True)
class Tables:
    """Predictions whose last axes are frequency and hour.

    The first axis of a task's is the receiver. Those of the whole network's are the end and the day, where the days
    are the periods of one circuit after another.
    """

    distance_km: Array
    reliability_percent: Array
    shortfall_db: Array
    above_muf: Bools
    availability_percent: Array
    by_ground_wave: Bools
    could_improve: Bools
    """Whether a ground wave that is left out, or better ground than is assumed, could raise the reliability."""
    best_ground_percent: Array
    waves_fade: Bools
    rests_on_contradicted_ground: Bools
    rests_on_unstated_loss: Bools
    wanted: Array
    unwanted: Array
    """The levels of `Interference`, with the station and then the kind of level before the frequency; or empty.

    Worst cases follow them: the wanted median over the map's ground and with an unstated loss, and the unwanted ground
    wave over the map's ground.
    """


@dataclass(frozen=True)
class Predicted:
    """A group of receivers in one period."""

    period: int
    ends: list[int]
    circuits: list[int]
    tables: Tables
    warnings: list[Caveat]


def tasks_of(request: NetworkPlanRequest) -> list[Task[list[Predicted]]]:
    """The tasks that predict both directions of each circuit in each period."""
    goal = Goal(
        request.candidates_mhz(),
        request.target_reliability_percent,
        request.plan_for,
        request.required_sir_db,
        request.min_mode_availability_percent or 0,
    )
    batches: list[list[ReceiverGroup]] = [[]]
    for group in _receiver_groups(request):
        if _directions(batches[-1]) >= DIRECTIONS_PER_TASK:
            batches.append([])
        batches[-1].append(group)
    return [
        Task(partial(_predict, index, period, batch, goal), _directions(batch))
        for index, period in enumerate(request.periods())
        for batch in batches
    ]


def _directions(groups: list[ReceiverGroup]) -> int:
    return sum(len(group.receivers) * (1 + len(group.interferers)) for group in groups)


def _receiver_groups(request: NetworkPlanRequest) -> list[ReceiverGroup]:
    """Both directions of every circuit, grouped so that one call of the engine predicts each group."""
    circuits = request.ordered_circuits()
    grounds = {(one.terminals[0], one.terminals[1]): one.ground for one in circuits}
    grounds |= {(one.terminals[1], one.terminals[0]): from_other_end(one.ground) for one in circuits}
    receivers, at_ends = request.sources()
    sources = [] if request.required_sir_db is None else receivers
    most_dbw = max(station.tx_power_dbw for one in circuits for station in one.stations)
    heard_over = [[grounds.get((tx.name, rx.name), request.ground) for tx in sources] for rx in receivers]
    kinds = [
        (station.model_dump_json(include={"antenna", "man_made_noise"}), repr(over))
        for station, over in zip(receivers, heard_over, strict=True)
    ]
    groups: dict[tuple[object, ...], ReceiverGroup] = {}
    for index, circuit in enumerate(circuits):
        for end in range(2):
            tx, rx = at_ends[end][index], at_ends[1 - end][index]
            sender, ground = circuit.stations[end], grounds[receivers[tx].name, receivers[rx].name]
            key = tx, sender.tx_power_dbw, kinds[rx], repr((circuit.traffic, ground, circuit.min_elevation_deg))
            if key not in groups:
                interferers = [_interferer(*pair, most_dbw) for pair in zip(sources, heard_over[rx], strict=True)]
                groups[key] = ReceiverGroup(sender, circuit, ground, interferers, receivers=[], ends=[], circuits=[])
            groups[key].receivers.append(receivers[rx])
            groups[key].ends.append(end)
            groups[key].circuits.append(index)
    return list(groups.values())


def _interferer(station: Station, ground: GroundOfPath | None, power_dbw: float) -> HfInterferer:
    """The power must be the most that it can have, since a ground wave that is too faint is dropped."""
    return HfInterferer(
        tx_latitude_deg=station.latitude_deg,
        tx_longitude_deg=station.longitude_deg,
        tx_power_dbw=power_dbw,
        tx_antenna=station.antenna,
        ground=ground,
    )


def _predict(index: int, period: Service, groups: list[ReceiverGroup], goal: Goal) -> list[Predicted]:
    sky = period.sky()
    noise = month_coefficients(period.month).noise
    predicted = []
    for group in groups:
        transmission = _transmission(period, group, goal)
        system = transmission.system()
        lat, lon = np.radians([(one.latitude_deg, one.longitude_deg) for one in group.receivers]).T.copy()
        median = performance(system, sky, noise, lat, lon)
        result = _within_availability(sky, system.frequency_mhz, as_planned(system, median, goal.plan_for), goal)
        wanted: Array = np.zeros((0, *result.overall_percent.shape))
        unwanted = wanted
        if goal.required_sir_db is not None:
            others = [
                one.interferer(goal.candidates_mhz, system.bandwidth_hz, path_ground(one.ground))
                for one in group.interferers
            ]
            crowded = replace(system, interferers=others, required_sir_db=goal.required_sir_db)
            disturbed = with_interferers(crowded, sky, median, lat, lon)
            mapped = interferers_as_mapped(crowded, disturbed, lat, lon)
            wanted = _wanted_levels(system, result)
            unwanted = np.array(list(map(_unwanted_dbw, disturbed.interfering, mapped)))
            unwanted -= group.interferers[0].tx_power_dbw
        by_receiver: dict[str, np.ndarray] = {
            "distance_km": result.paths.distance_km,
            "reliability_percent": rounded(result.overall_percent, 4),
            "shortfall_db": rounded(power_shortfall_db(system, result, goal.target_percent), 2),
            "above_muf": above_muf_of(sky, result, system.frequency_mhz),
            "availability_percent": rounded(mode_availability_of(sky, result, system.frequency_mhz), 4),
            "by_ground_wave": result.by_ground_wave,
            "could_improve": could_improve(system, median),
            "best_ground_percent": best_ground_percent(system, median),
            "waves_fade": fade_together(median),
            "rests_on_unstated_loss": rests_on_unstated_loss(
                system, result, goal.target_percent, sky_may_serve=not goal.least_availability_percent
            ),
            "rests_on_contradicted_ground": rests_on_contradicted_ground(
                system, result, goal.target_percent, sky_may_serve=not goal.least_availability_percent
            ),
            "wanted": wanted.astype(np.float32),
            "unwanted": unwanted.astype(np.float32),
        }
        tables = Tables(**{name: np.moveaxis(table, -1, 0) for name, table in by_receiver.items()})
        caveats = [one.within(label=f"From {group.tx.name}") for one in transmission.distance_warnings(median)]
        predicted.append(Predicted(index, group.ends, group.circuits, tables, caveats))
    return predicted


def _within_availability(sky: Sky, frequency_mhz: Array, result: Performance, goal: Goal) -> Performance:
    """A ground wave that meets the target serves in place of a better sky wave that has too little availability."""
    wave = result.ground_wave
    if wave is None:
        return result
    is_rare = rounded(mode_availability_of(sky, result, frequency_mhz), 4) < goal.least_availability_percent
    instead = is_rare & (wave.overall_percent >= goal.target_percent)
    percent = np.where(instead, wave.overall_percent, result.overall_percent)
    return replace(result, by_ground_wave=result.by_ground_wave | instead, overall_percent=percent)


def _wanted_levels(system: System, result: Performance) -> Array:
    """The median, the two decile deviations and the worst-case medians of the wave that serves against noise."""
    deciles = signal_deciles(result.signal.day_to_day)
    sky_dbw = useful_dbw(result.signal, result.multipath)
    levels = np.broadcast_arrays(sky_dbw, deciles.lower_db, deciles.upper_db, sky_dbw, sky_dbw)
    if (wave := result.ground_wave) is None:
        return np.array(levels)
    losses_db = loss_by_map_db(system, result), system.transmitter.antenna.unstated_loss_db(system.frequency_mhz)
    worst_dbw = (wave.power_dbw - loss_db for loss_db in losses_db)
    of_ground = np.broadcast_arrays(wave.power_dbw, wave.deciles.lower_db, wave.deciles.upper_db, *worst_dbw)
    return np.where(result.by_ground_wave, of_ground, levels)


def _unwanted_dbw(signal: UnwantedSignal, mapped: UnwantedSignal) -> Array:
    sky_dbw, deciles = signal.sky_wave_dbw, signal.day_to_day
    grounds_dbw = (NO_WAVE_DB if one.ground_wave_dbw is None else one.ground_wave_dbw for one in (signal, mapped))
    return np.array(np.broadcast_arrays(sky_dbw, sky_dbw - deciles.lower_db, sky_dbw + deciles.upper_db, *grounds_dbw))


def _transmission(period: Service, group: ReceiverGroup, goal: Goal) -> Transmission:
    transmission = Transmission(
        **(dict(period) | dict(group.circuit.traffic)),
        tx_latitude_deg=group.tx.latitude_deg,
        tx_longitude_deg=group.tx.longitude_deg,
        tx_power_dbw=group.tx.tx_power_dbw,
        tx_antenna=group.tx.antenna,
        rx_antenna=group.receivers[0].antenna,
        man_made_noise=group.receivers[0].man_made_noise,
        frequencies_mhz=goal.candidates_mhz,
        min_elevation_deg=group.circuit.min_elevation_deg,
    )
    # The request has checked the ground against each circuit.
    return transmission.model_copy(update={"ground": group.ground})


def joined(values: Iterable[list[Predicted]], circuit_count: int, period_count: int) -> tuple[Tables, list[Caveat]]:
    """The tables of the tasks, each in its place, and their warnings."""
    parts = [part for value in values for part in value]
    tables = {
        name: np.zeros((2, circuit_count * period_count, *table.shape[1:]), table.dtype)
        for name, table in vars(parts[0].tables).items()
    }
    for part in parts:
        for name, table in vars(part.tables).items():
            tables[name][part.ends, np.array(part.circuits) * period_count + part.period] = table
    return Tables(**tables), once_each(caveat for part in parts for caveat in part.warnings)
