"""The signal of a digital system as ITURHFProp 14.2 finds it, which decks follow so that their levels match.

It departs from P.533-14 § 10.2.3, which `digital.py` follows, in five ways: the window opens with the first mode even
if that is weak or screened; the delay has a wrong sign; F2 modes beyond 4000 km are delayed as if reflected at the
ground; the modes in the window add as the root of the sum of their squared powers; and A is taken off the interferers.
"""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.decibels import to_db, to_linear
from app.domain.propagation.free_space import LIGHT_M_PER_US
from app.domain.propagation.hf.basic_muf import LONGEST_E_PATH_KM, ModeStructure
from app.domain.propagation.hf.digital import Modem
from app.domain.propagation.hf.geometry import RADIUS_KM, elevation
from app.domain.propagation.hf.short_path import Mode
from app.domain.propagation.hf.signal import COMPOSITE_START_KM

NOTHING_DB = -307.0
"""What ITURHFProp holds for a level that does not exist."""


@dataclass(frozen=True)
class Window:
    """By frequency, hour and path. Levels are in dB(µV/m) for 1 kW, and -inf where no mode contributes."""

    field_db: Array
    """The modes in the window, without the receiving antenna."""
    interfering_db: Array
    """The other modes, each with its receiving gain, less A."""
    has_one_mode: Bools


def deck_delay_ms(mode: Mode, distance_km: Array) -> Array:
    """The delay of a mode as ITURHFProp has it: equations 19 and 47, with Δ - d/2R0 in place of Δ + d/2R0."""
    distance = distance_km[: mode.count].astype(float)
    hop = distance / mode.hops
    half_arc = hop / (2 * RADIUS_KM)
    angle = elevation(hop, np.where(distance <= LONGEST_E_PATH_KM, mode.height_km, 0.0))
    delay: Array = mode.hops * 2 * RADIUS_KM * np.sin(half_arc) / np.cos(angle - half_arc) / LIGHT_M_PER_US
    return delay


def window(modes: list[Mode], structure: ModeStructure, modem: Modem) -> Window:
    """Sort the modes of paths up to 9000 km into signal and interference."""
    distance = structure.distance_km
    # Arrays are (mode, frequency, hour, path).
    shape = (len(modes), *modes[0].field_db.shape[:-1], len(distance))
    fields, received = np.full((2, *shape), -np.inf)
    delays = np.full(shape, np.inf)
    for index, mode in enumerate(modes):
        at = np.s_[index, ..., : mode.count]
        fields[at] = mode.field_db
        received[at] = mode.field_db + mode.rx_gain_dbi
        delays[at] = np.where(mode.exists, deck_delay_ms(mode, distance), np.inf)
    dominant = np.take_along_axis(received, fields.argmax(axis=0)[None], axis=0)
    # Beyond 7000 km the program has no power for each mode, so none is too weak and none interferes.
    has_powers = distance <= COMPOSITE_START_KM
    is_strong = (received >= dominant - modem.amplitude_ratio_db) | ~has_powers
    is_inside = is_strong & (delays <= delays.min(axis=0) + modem.time_window_ms)
    others = np.where(has_powers & ~is_inside, received, -np.inf)
    return Window(
        field_db=_power_sum_db(np.where(is_inside, 2 * fields, -np.inf)) / 2,  # the root of the squared powers' sum
        interfering_db=_power_sum_db(others) - modem.amplitude_ratio_db,
        has_one_mode=np.isfinite(delays).sum(axis=0) < 2,
    )


def _power_sum_db(levels_db: Array) -> Array:
    with np.errstate(divide="ignore"):
        return to_db(to_linear(levels_db).sum(axis=0))
