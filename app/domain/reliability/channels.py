"""Whether an unwanted emission falls into a receiver's passband."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Values

ASSUMED_EMISSION_HZ = 10_000.0
"""An emission of unknown width is taken to fill an HF broadcast channel, or the passband if that is wider."""
EDGE_REJECTION_DB = 30.0
REJECTION_DB_PER_DECADE = 60.0
MAX_REJECTION_DB = 100.0
"""These three describe a receiver of poor selectivity. They are radiorel's own."""
_ROUNDING_HZ = 1e-6


def offset_within(wanted_mhz: Values, unwanted_mhz: Values, reach_hz: float) -> Bools:
    """Whether two frequencies are no farther apart than `reach_hz`."""
    return np.asarray(1e6 * np.abs(np.subtract(unwanted_mhz, wanted_mhz)) <= reach_hz + _ROUNDING_HZ)


def overlaps_passband(
    wanted_mhz: Values, unwanted_mhz: Values, passband_hz: float, emission_hz: float | None = None
) -> Bools:
    """Both are centred on their frequencies. Channels that only touch do not overlap."""
    return offset_within(wanted_mhz, unwanted_mhz, _touching_hz(passband_hz, emission_hz) - 2 * _ROUNDING_HZ)


def _touching_hz(passband_hz: float, emission_hz: float | None) -> float:
    """The offset at which an emission just touches the passband."""
    return (passband_hz + (max(passband_hz, ASSUMED_EMISSION_HZ) if emission_hz is None else emission_hz)) / 2


def least_rejection_db(
    wanted_mhz: Values, unwanted_mhz: Values, passband_hz: float, emission_hz: float | None
) -> Array:
    """A pessimistic rejection of an emission outside the passband, which grows with its offset."""
    ratio = np.maximum(1e6 * np.abs(np.subtract(unwanted_mhz, wanted_mhz)) / _touching_hz(passband_hz, emission_hz), 1)
    return np.asarray(np.minimum(EDGE_REJECTION_DB + REJECTION_DB_PER_DECADE * np.log10(ratio), MAX_REJECTION_DB))


@dataclass(frozen=True)
class ChannelEffect:
    """What an interferer does to each wanted frequency."""

    affects: Bools
    left_out: Bools
    """It is near enough to be an adjacent channel, but does not count, since it has no protection ratio."""
    taken_as_co_channel: Bools
    """It counts in full, although nothing shows that it reaches the passband."""
    least_rejection_db: Array
    """Where it does not count, a pessimistic rejection, or that of its protection ratio if that is more."""


def channel_effect(
    wanted_mhz: Values,
    unwanted_mhz: Values,
    *,
    passband_hz: float,
    emission_hz: float | None,
    protection_ratio_db: float | None,
    ratio_reach_hz: float,
) -> ChannelEffect:
    """An interferer counts where it overlaps the passband and, with a protection ratio, up to `ratio_reach_hz` away."""
    overlaps = overlaps_passband(wanted_mhz, unwanted_mhz, passband_hz, emission_hz)
    is_near = offset_within(wanted_mhz, unwanted_mhz, ratio_reach_hz)
    affects = overlaps if protection_ratio_db is None else overlaps | is_near

    is_beside = affects & ~offset_within(wanted_mhz, unwanted_mhz, passband_hz / 2)
    if emission_hz is not None:
        is_beside &= ~overlaps
    counts_in_full = protection_ratio_db is None or protection_ratio_db >= 0
    rejection_db = least_rejection_db(wanted_mhz, unwanted_mhz, passband_hz, emission_hz)
    return ChannelEffect(
        affects,
        left_out=is_near & ~affects,
        taken_as_co_channel=is_beside & counts_in_full,
        least_rejection_db=np.maximum(rejection_db, -(protection_ratio_db or 0)),
    )
