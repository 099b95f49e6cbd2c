"""Satellites from two-line element sets, by SGP4, at random times in a period."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.simulation.satellites.orbits import PATHS_AT_ONCE, Fleet, Sightings, Viewpoint, runs
from app.domain.sphere import EARTH_RADIUS_KM
from app.domain.wording import first_few

_DAY_S = 86_400.0
_EARTH_RAD_S = 7.2921158553e-5
_STEP_S = 120.0
"""SGP4 runs at these steps. The cubic between them is within some tens of metres of it."""
_RISE_IN_A_STEP_KM = 100.0
"""No satellite that is this far below the horizon at both ends of a step is visible within it."""
_MOST_NAMED = 10


@dataclass(frozen=True)
class ElementSet:
    """One satellite's two lines, and how a message names it."""

    label: str
    first: str
    second: str

    def record(self) -> Any:
        """The `sgp4` package's satellite. That cannot be pickled, so it is made where it is used."""
        from sgp4.api import Satrec

        return Satrec.twoline2rv(self.first, self.second)

    def epoch_jd(self) -> float:
        """The Julian date of the elements."""
        record = self.record()
        return float(record.jdsatepoch + record.jdsatepochF)


def listed(labels: list[str]) -> str:
    """The first few of some satellites, and how many more there are."""
    return first_few(labels, _MOST_NAMED, "; ")


@dataclass(frozen=True)
class TleOrbits:
    """Satellites with element sets. A sample is all of them at one moment of the period."""

    sets: tuple[ElementSet, ...]
    start_jd: float
    duration_s: float

    def fleet(self) -> Fleet:
        """The size and shape of each orbit."""
        records = (one.record() for one in self.sets)
        axis_km, eccentricity, tilt = np.array([(one.a * one.radiusearthkm, one.ecco, one.inclo) for one in records]).T
        return Fleet(axis_km - EARTH_RADIUS_KM, eccentricity, np.degrees(tilt))

    def check(self) -> None:
        """Refuse elements that fail in the period. Long after a decay SGP4 reports none, so the way there counts."""
        from sgp4.api import SGP4_ERRORS

        failed = []
        for one in self.sets:
            epoch_days = one.epoch_jd() - self.start_jd
            days = np.linspace(min(epoch_days, 0), max(epoch_days, self.duration_s / _DAY_S), 32)
            errors, position, _ = one.record().sgp4_array(np.full_like(days, self.start_jd), days)
            if errors.any() or not np.isfinite(position).all():
                failed.append(f"{one.label}: {SGP4_ERRORS.get(int(errors.max()), 'the elements give no position')}")
        if failed:
            raise _failure(failed)

    def sgp4_runs(self, count: int) -> float:
        """How many positions SGP4 gives for `count` random moments: those at both ends of each step that has one."""
        knots = self.duration_s / _STEP_S + 1
        return len(self.sets) * knots * (1 - math.exp(-2 * count / knots))

    def sightings(self, rng: np.random.Generator, count: int, view: Viewpoint) -> Iterator[Sightings]:
        """Every visible satellite at `count` random moments."""
        return self.seen(rng.uniform(0, self.duration_s, count), view)

    def seen(self, time_s: Array, view: Viewpoint) -> Iterator[Sightings]:
        """Every visible satellite at some times after the start. Those in the same step share its runs of SGP4."""
        from sgp4.api import SatrecArray

        records = SatrecArray([one.record() for one in self.sets])
        order = np.argsort(time_s)
        step, share = np.divmod(time_s[order] / _STEP_S, 1)
        steps, starts = np.unique(step, return_index=True)
        bounds = np.append(starts, len(order))
        at_once = max(1, 4 * PATHS_AT_ONCE // len(self.sets))
        for low in range(0, len(steps), at_once):
            some = steps[low : low + at_once]
            cubics, in_step = self._cubics(records, some, view)
            offsets = np.cumsum(in_step) - in_step
            samples = np.arange(bounds[low], bounds[low + len(some)])
            portion = max(1, PATHS_AT_ONCE // max(1, int(in_step.max())))
            for first in range(0, len(samples), portion):
                chosen = samples[first : first + portion]
                own = np.searchsorted(some, step[chosen])
                run, place = runs(in_step[own])
                c0, c1, c2, c3 = cubics.take(offsets[own][run] + place, axis=2)
                x = share[chosen].astype(np.float32)[run]
                yield Sightings(order[chosen][run], *(c0 + x * (c1 + x * (c2 + x * c3))))

    def _cubics(self, records: Any, steps: Array, view: Viewpoint) -> tuple[Array, Any]:
        """Hermite's cubics (power, axis, satellite in view) through some steps, and how many belong to each step."""
        knots = np.union1d(steps, steps + 1)
        position, velocity = self._local(records, knots * _STEP_S, view)
        near = position[2] + _RISE_IN_A_STEP_KM > np.sin(view.lowest) * np.sqrt((position**2).sum(axis=0))
        begins = np.searchsorted(knots, steps)
        in_view = (near[:, begins] | near[:, begins + 1]).T
        step, satellite = np.nonzero(in_view)
        knot = begins[step]
        start, change = position[:, satellite, knot], position[:, satellite, knot + 1] - position[:, satellite, knot]
        leaves, arrives = _STEP_S * velocity[:, satellite, knot], _STEP_S * velocity[:, satellite, knot + 1]
        cubics = [start, leaves, 3 * change - 2 * leaves - arrives, leaves + arrives - 2 * change]
        return np.array(cubics, dtype=np.float32), in_view.sum(axis=1)

    def _local(self, records: Any, time_s: Array, view: Viewpoint) -> tuple[Array, Array]:
        """Offsets from the victim in km, and velocities in km/s: (east, north and up, satellite, time)."""
        from sgp4.api import SGP4_ERRORS
        from sgp4.propagation import gstime

        errors, position, velocity = records.sgp4(np.full_like(time_s, self.start_jd), time_s / _DAY_S)
        if errors.any():
            worst = zip(self.sets, errors.max(axis=1).tolist(), strict=True)
            raise _failure([f"{one.label}: {SGP4_ERRORS[error]}" for one, error in worst if error])
        # SGP4's frame turns into the Earth's by the mean sidereal time. Here x + iy is the equator's plane.
        turn = np.exp(-1j * (gstime(self.start_jd) + _EARTH_RAD_S * time_s))
        place = (position[..., 0] + 1j * position[..., 1]) * turn
        speed = (velocity[..., 0] + 1j * velocity[..., 1]) * turn - 1j * _EARTH_RAD_S * place
        offset = np.tensordot(view.axes(), np.stack([place.real, place.imag, position[..., 2]]), 1)
        offset[2] -= view.radius_km
        return offset, np.tensordot(view.axes(), np.stack([speed.real, speed.imag, velocity[..., 2]]), 1)


def _failure(failed: list[str]) -> InputError:
    message = f"SGP4 fails between the epoch and the period's end for {listed(failed)}. "
    return InputError(message + "Remove these sets, get newer ones, or move the period nearer to their epoch.", "tle")
