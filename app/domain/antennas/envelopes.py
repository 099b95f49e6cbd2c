"""From the points of a maker's radiation pattern envelope to an antenna, rejecting ambiguous tables."""

import numpy as np

from app.domain.antennas.tabulated import Cut, Envelope
from app.domain.arrays import Array, Values
from app.domain.errors import InputError

SAME_GAIN_DB = 0.5
"""Two statements of one maximum gain may differ by this much, as data sheets round them."""
WIDEST_GAP_DEG = 10.0
"""A table round the whole circle may stop this far short of closing it."""


def agreed_gain_dbi(own_dbi: float, stated_dbi: Values | None, source: str) -> float:
    """A table's own maximum gain. A request that states another is refused; `source` names the table for that."""
    if stated_dbi is not None and np.any(np.abs(stated_dbi - own_dbi) > SAME_GAIN_DB):
        message = f"The maximum gain of {source} is {own_dbi:.4g} dBi, which contradicts this one."
        raise InputError(message, "max_gain_dbi", code="conflicting_fields")
    return own_dbi


def from_relative_levels(angles_deg: Array, levels_db: Array, max_gain_dbi: Values | None) -> Envelope:
    """From levels in dB relative to the maximum gain, which are zero or negative."""
    if max_gain_dbi is None:
        message = "This field is required, since the envelope is relative to the maximum gain."
        raise InputError(message, "max_gain_dbi", code="missing_field")
    if _has_axis(angles_deg) and levels_db.max() < -SAME_GAIN_DB:
        message = f"The envelope stays {-levels_db.max():g} dB below the maximum gain. Give the co-polar envelope."
        raise InputError(message, "envelope")
    return Envelope(max_gain_dbi, _whole_cut(angles_deg, levels_db))


def from_gains(angles_deg: Array, gains_dbi: Array, max_gain_dbi: Values | None) -> Envelope:
    """From gains in dBi. A mask that leaves out the main beam needs the maximum gain beside it."""
    highest_dbi = float(gains_dbi.max())
    if max_gain_dbi is None and highest_dbi <= 0 and gains_dbi.min() < highest_dbi:
        message = (
            "No `gain_dbi` is above 0, so these seem to be relative to the maximum. If so, call them "
            "`relative_gain_db`. Either way, give `max_gain_dbi`."
        )
        raise InputError(message, "envelope")
    ahead_dbi = gains_dbi[np.argmin(np.abs(angles_deg))]
    behind_dbi = gains_dbi[np.argmin(np.abs(np.abs(angles_deg) - 180))]
    if ahead_dbi <= 0 < behind_dbi:
        message = "`gain_dbi` is higher behind the antenna than ahead. If these are losses, call them `below_max_db`."
        raise InputError(message, "envelope")
    if _has_axis(angles_deg):
        peak_dbi = agreed_gain_dbi(highest_dbi, max_gain_dbi, "the envelope's `gain_dbi`")
    elif max_gain_dbi is None:
        message = "This field is required, since the envelope has no point at 0°."
        raise InputError(message, "max_gain_dbi", code="missing_field")
    else:
        peak_dbi = agreed_gain_dbi(max(highest_dbi, float(np.max(max_gain_dbi))), max_gain_dbi, "the envelope")
    return Envelope(peak_dbi, _whole_cut(angles_deg, gains_dbi - peak_dbi))


def _has_axis(angles_deg: Array) -> bool:
    return bool(np.any(angles_deg % 360 == 0))


def _whole_cut(angles_deg: Array, levels_db: Array) -> Cut:
    """The cut round the whole circle. A table of one side is mirrored to the other."""
    angles_deg, levels_db = _rising(angles_deg, levels_db)
    first = angles_deg[0]
    last = angles_deg[-1]
    if first >= 0 and last == 180:
        angles_deg = np.concatenate([-angles_deg[::-1], angles_deg])
        levels_db = np.concatenate([levels_db[::-1], levels_db])
    elif first == -180 and last <= 0:
        angles_deg = np.concatenate([angles_deg, -angles_deg[::-1]])
        levels_db = np.concatenate([levels_db, levels_db[::-1]])
    elif not 360 - WIDEST_GAP_DEG <= last - first <= 360:
        message = (
            f"The envelope runs from {first:g}° to {last:g}°. Give 0° to 180° for both sides alike, or else -180° to "
            "180° or 0° to 360°."
        )
        raise InputError(message, "envelope")
    if not _has_axis(angles_deg):
        angles_deg, levels_db = _with_main_beam(angles_deg, levels_db)
    return Cut.of(angles_deg, levels_db)


def _rising(angles_deg: Array, levels_db: Array) -> tuple[Array, Array]:
    """The table with rising angles, whichever way it ran.

    An unordered table is rejected and not sorted, since it holds a typo or several envelopes.
    """
    falls = angles_deg[-1] < angles_deg[0]
    steps = np.diff(angles_deg)
    turns = np.flatnonzero(steps > 0 if falls else steps < 0)
    if turns.size:
        index = int(turns[0]) + 1
        message = f"{angles_deg[index]:g}° follows {angles_deg[index - 1]:g}°. Give one envelope, in order of angle."
        raise InputError(message, "envelope", index, "off_axis_deg")
    return (angles_deg[::-1], levels_db[::-1]) if falls else (angles_deg, levels_db)


def _with_main_beam(angles_deg: Array, levels_db: Array) -> tuple[Array, Array]:
    """The maximum gain holds between the two points that are nearest to the axis."""
    right = int(np.searchsorted(angles_deg, 0))
    if right > 0:  # The axis lies within the table, which runs from -180° to 180°.
        places = [right, right]
        edges_deg = [angles_deg[right - 1], angles_deg[right]]
    else:  # It lies beyond both ends of a table from 0° to 360°.
        places = [0, len(angles_deg)]
        edges_deg = [angles_deg[0], angles_deg[-1]]
    return np.insert(angles_deg, places, edges_deg), np.insert(levels_db, places, 0.0)
