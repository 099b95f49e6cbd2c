"""The signals and the noise that some slots need, each signal predicted once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.broadcasting.ground_waves import GroundRules, GroundWaves
from app.domain.broadcasting.on_air import Slot
from app.domain.broadcasting.runs import Runs
from app.domain.broadcasting.stations import Emitter
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.geometry import single
from app.domain.propagation.hf.many_transmitters import Circuits, predict_many
from app.domain.propagation.hf.noise import ManMadeNoise, NoiseCoefficients, external_noise
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.circuit import Level, combined
from app.domain.reliability.signal_variability import Deciles


@dataclass(frozen=True)
class ReceiverConditions:
    """A month's ionosphere and noise, and the listeners."""

    sky: Sky
    decile_table: Array
    noise: NoiseCoefficients
    environment: ManMadeNoise
    rx_antenna: Antenna | None
    lat: Array
    """The latitude of each of the season's test points, in radians."""
    lon: Array
    ground: GroundRules


class Fields:
    """The signals of some slots.

    `wanted` has a run for each slot, with a row for each of its test points. `pairs` has a run for each neighbour of
    each slot, with the same rows, and `wanted_row` gives the wanted row of each of those.
    """

    def __init__(self, slots: Sequence[Slot], conditions: ReceiverConditions) -> None:
        self.wanted = Runs([len(slot.points) for slot in slots])
        slot_of_pair = np.repeat(np.arange(len(slots)), [len(slot.neighbours) for slot in slots])
        self.pairs, self.wanted_row = self.wanted.rows_of(slot_of_pair)

        # Each different emitter gets a number.
        numbers: dict[Emitter, int] = {}
        own = np.array([numbers.setdefault(slot.emitter, len(numbers)) for slot in slots])
        neighbours = (one.emitter for slot in slots for one in slot.neighbours)
        others = np.array([numbers.setdefault(emitter, len(numbers)) for emitter in neighbours], dtype=np.intp)
        point = np.concatenate([slot.points for slot in slots])
        hour = np.array([slot.hour for slot in slots])[self.wanted.run]

        # One number stands for an emitter, an hour and a point, so that repeats are easily found.
        shape = len(numbers), 24, len(conditions.lat)
        own_keys = np.ravel_multi_index((own[self.wanted.run], hour, point), shape)
        pair_keys = np.ravel_multi_index((others[self.pairs.run], hour[self.wanted_row], point[self.wanted_row]), shape)
        keys, places = np.unique(np.concatenate([own_keys, pair_keys]), return_inverse=True)
        self.own: Ints = places[: len(own_keys)]
        """For each wanted row, its place in `signals`."""
        self.other: Ints = places[len(own_keys) :]
        """The same for each pair row."""

        source, at_hour, at_point = np.unravel_index(keys, shape)
        frequency_mhz = single([emitter.frequency_khz / 1000 for emitter in numbers])[source]
        circuits = Circuits(source, frequency_mhz, at_hour, conditions.lat[at_point], conditions.lon[at_point])
        transmitters = [emitter.transmitter() for emitter in numbers]
        self.signals = predict_many(
            conditions.sky, conditions.decile_table, transmitters, circuits, conditions.rx_antenna
        )
        ground_waves = GroundWaves(transmitters, circuits, conditions.rx_antenna, conditions.ground)
        self.wanted_ground = ground_waves.wanted(self.own)
        self.unstated_loss_db = ground_waves.unstated_loss_db(self.own)
        self.unwanted_ground = ground_waves.unwanted(self.other)
        self.noise = _noise(conditions, frequency_mhz[self.own], hour, point)

    def day_to_day(self, places: Ints) -> Deciles:
        """The variation of some of the signals."""
        deciles = self.signals.day_to_day
        return Deciles(deciles.lower_db[places], deciles.upper_db[places])


def _noise(conditions: ReceiverConditions, frequency_mhz: Array, hours: Ints, points: Ints) -> Level:
    """The combined noise factor of each row."""
    total = Level(np.empty(len(hours)), np.empty(len(hours)), np.empty(len(hours)))
    for hour in np.unique(hours):
        sky = replace(conditions.sky, hours=np.array([[hour]]))
        rows = np.flatnonzero(hours == hour)
        frequencies, frequency_of_row = np.unique(frequency_mhz[rows], return_inverse=True)
        places, place_of_row = np.unique(points[rows], return_inverse=True)
        lat = conditions.lat[places]
        lon = conditions.lon[places]
        axis = frequencies[:, None, None]  # The noise has the shape (frequencies, 1 hour, places).
        noise = combined(
            external_noise(
                conditions.noise, conditions.environment, lat, lon, sky.hours, axis, sky.conventions, sky.hour_part
            )
        )
        total.median_db[rows] = noise.median_db[frequency_of_row, 0, place_of_row]
        total.lower_db[rows] = noise.lower_db[frequency_of_row, 0, place_of_row]
        total.upper_db[rows] = noise.upper_db[frequency_of_row, 0, place_of_row]
    return total
