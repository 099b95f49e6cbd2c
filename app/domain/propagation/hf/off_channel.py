"""What interferers outside the passband could do through a receiver of poor selectivity."""

from dataclasses import replace

import numpy as np

from app.domain.arrays import Bools
from app.domain.propagation.hf.above_muf import MATERIAL_PERCENT
from app.domain.propagation.hf.circuit import Performance, System, harmless_dbw, with_unwanted
from app.domain.propagation.hf.ground_wave.checks import MATERIAL_DB, is_worse
from app.domain.propagation.hf.interference import UnwantedSignal


class OffChannelLeaks:
    """The effect of a system's interferers on the frequencies that they are left out of, at their least rejection.

    `signals` are the interferers' signals with both waves, even where the result leaves the ground wave out.
    """

    def __init__(
        self, system: System, result: Performance, signals: list[UnwantedSignal], in_use: Bools | bool
    ) -> None:
        self.indices: list[int] = []
        """The interferers that leak, if together they could change a figure."""
        self.lower_reliability = False
        """Whether they could lower a circuit reliability, with the wanted signal at its median or its low end."""
        unwanted = list(result.interfering)
        leaks_dbw = {}
        for index, (one, signal) in enumerate(zip(system.interferers, signals, strict=True)):
            if one.affects.all():
                continue
            leaks_dbw[index] = np.where(one.affects, -np.inf, signal.power_dbw - one.least_rejection_db)
            # On the frequencies that it affects, it stays as the result has it.
            ground_dbw = signal.ground_wave_dbw
            if ground_dbw is not None and one.transmitter.ground is None:
                ground_dbw = np.where(one.affects, -np.inf, ground_dbw)
            weight_db = np.where(one.affects, signal.weight_db, -one.least_rejection_db)
            unwanted[index] = replace(signal, ground_wave_dbw=ground_dbw, weight_db=weight_db)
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
