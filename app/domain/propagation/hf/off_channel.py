"""What interferers outside the passband could do through a receiver of poor selectivity."""

from dataclasses import replace

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.circuit import Performance, System, with_unwanted
from app.domain.propagation.hf.ground_wave import (
    MATERIAL_DB,
    MATERIAL_PERCENT,
    harmless_dbw,
    interferer_bound_dbw,
    is_worse,
    with_ground_wave_dbw,
)


class OffChannelLeaks:
    """The effect of a system's interferers on the frequencies that they are left out of, at their least rejection.

    Each arrives with its sky wave and the bound on its ground wave.
    """

    def __init__(self, system: System, result: Performance, lat: Array, lon: Array, in_use: Bools | bool) -> None:
        self.indices: list[int] = []
        """The interferers that leak, if together they could change a figure."""
        self.lower_reliability = False
        """Whether they could lower a circuit reliability, with the wanted signal at its median or its low end."""
        unwanted = list(result.interfering)
        leaks_dbw = {}
        for index, (one, sky) in enumerate(zip(system.interferers, result.interfering, strict=True)):
            if one.affects.all():
                continue
            arriving_dbw = with_ground_wave_dbw(sky.power_dbw, interferer_bound_dbw(system, one, result, lat, lon))
            leak_dbw = np.where(one.affects, -np.inf, arriving_dbw - one.least_rejection_db)
            leaks_dbw[index] = leak_dbw
            level = replace(sky.level, median_db=np.maximum(sky.level.median_db, leak_dbw))
            unwanted[index] = replace(sky, level=level)
        if not leaks_dbw:
            return
        floor_dbw = harmless_dbw(system, result)
        heard = [index for index, leak_dbw in leaks_dbw.items() if (leak_dbw > floor_dbw).any()]
        if not heard:
            return
        everywhere = [replace(one, affects=np.ones_like(one.affects)) for one in system.interferers]
        leaky = replace(system, interferers=everywhere)
        changed = with_unwanted(leaky, result, unwanted)
        self.lower_reliability = is_worse(leaky, changed, result, in_use)
        if self.lower_reliability or _is_worse_against_interference(system, changed, result):
            self.indices = heard


def _is_worse_against_interference(system: System, changed: Performance, result: Performance) -> bool:
    assert result.sir is not None
    assert changed.sir is not None
    assert result.against_interference_percent is not None
    assert changed.against_interference_percent is not None
    lost_percent = result.against_interference_percent - changed.against_interference_percent
    lost_db = np.where(system.interfered(), result.sir.median_db - changed.sir.median_db, 0)
    return bool((lost_percent > MATERIAL_PERCENT).any() or (lost_db > MATERIAL_DB).any())
