"""The warning that a result depends on frequencies that no mode supports."""

from collections.abc import Sequence

import numpy as np

from app.calculations.core.models import Caveat
from app.datasets.ionosphere import decile_table
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import is_above_muf, mode_availability_percent
from app.domain.propagation.hf.circuit import Performance
from app.domain.propagation.hf.sky import Sky
from app.domain.wording import first_few, spans_text

MAX_NAMED = 8


def above_muf_of(sky: Sky, result: Performance, frequency_mhz: Array) -> Bools:
    """Where a frequency is unsupported, by frequency, hour and receiver, with the installed table of MUF deciles."""
    return is_above_muf(sky, decile_table(sky.month).factors, result, frequency_mhz)


def mode_availability_of(sky: Sky, result: Performance, frequency_mhz: Array) -> Array:
    """The share of the days on which the serving wave exists, for choosing frequencies: 100 % by ground wave."""
    percent = sky_mode_availability_of(sky, result, frequency_mhz)
    return percent if result.ground_wave is None else np.where(result.by_ground_wave, 100, percent)


def sky_mode_availability_of(sky: Sky, result: Performance, frequency_mhz: Array) -> Array:
    """The share of the days on which each frequency is below the basic MUF. The sky wave's levels depend on it."""
    return mode_availability_percent(sky, decile_table(sky.month).factors, result, frequency_mhz)


def above_muf_warnings(
    uses_above_muf: Bools, frequencies_mhz: Sequence[float], hours_utc: Sequence[int], advice: str = ""
) -> list[Caveat]:
    """The warning `above_muf`, or nothing.

    `uses_above_muf` marks the results that depend on an unsupported frequency, by frequency, hour and any other axes.
    """
    uses_above_muf = np.asarray(uses_above_muf.reshape(len(frequencies_mhz), len(hours_utc), -1).any(axis=-1))
    rows = sorted(np.flatnonzero(uses_above_muf.any(axis=1)).tolist(), key=frequencies_mhz.__getitem__)
    if not rows:
        return []
    named = [
        f"{frequencies_mhz[row]:g} MHz at {hour_spans(np.array(hours_utc)[uses_above_muf[row]].tolist())} UTC"
        for row in rows
    ]
    listing = first_few(named, MAX_NAMED, "; ")
    message = (
        f"A reliability or a level is given where no mode supports the frequency: {listing}. Above the upper "
        "decile of the basic MUF, P.533 still gives a level although there is a mode on fewer than one day in ten. "
        f"{advice}"
    )
    return [Caveat(code="above_muf", message=message.strip())]


def hour_spans(hours: list[int]) -> str:
    """Some hours as text, with those in a row joined: `00-05, 22`."""
    return spans_text(hours, digits=2)
