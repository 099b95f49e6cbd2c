"""The ground waves of a study's HF interferers. They are steady, and add to the sky waves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.models import Caveat, Output
from app.calculations.hf.common.ground_waves import (
    GROUND_CONTRADICTED,
    INTERFERER_GROUND_WAVE,
    interferer_ground_assumed,
    interferer_warning,
)
from app.calculations.hf.common.grounds import ground_text
from app.calculations.interference.study.request import StudyRequest
from app.calculations.propagation.p533 import SkyWaveLoss
from app.domain.arrays import Array
from app.domain.decibels import power_sum_db
from app.domain.interference.timetable import Timetable
from app.domain.propagation.hf.ground_wave.checks import MATERIAL_DB


class GroundWaveEntry(Output):
    """An interferer's ground wave, by P.368."""

    interference_dbw: Figure[float] = Field(description="Interference by the ground wave alone.")
    equivalent_loss_db: Figure[float] = Field(
        description="The loss that gives the sum of both waves with the sky wave's gains. A lower limit on the "
        "interferer's `basic_transmission_loss_db` must hold for it too."
    )
    ground: str = Field(description="The ground that was used, and which of it is assumed.")


class GroundWaves:
    """The powers at the receiver by ground wave. Arrays run over all interferers, with -inf where there is none."""

    def __init__(self, request: StudyRequest, paths: Mapping[int, SkyWaveLoss]) -> None:
        self._paths = paths
        self._strongest_dbw, weakest_dbw, mapped_dbw = np.full((3, len(request.interferers)), -np.inf)
        self._error_db = np.zeros(len(request.interferers))
        is_waived = np.zeros(len(request.interferers), bool)
        for index, path in paths.items():
            if path.ground_wave is None:
                continue
            one = request.interferers[index]
            power_dbw = one.tx_power_dbw if one.eirp_dbw is None else one.eirp_dbw
            assert power_dbw is not None
            self._strongest_dbw[index] = power_dbw - one.other_loss_db + path.ground_wave.strongest_db
            weakest_dbw[index] = power_dbw - one.other_loss_db + path.ground_wave.weakest_db
            mapped_dbw[index] = power_dbw - one.other_loss_db + path.ground_wave.as_mapped_db
            self._error_db[index] = path.ground_wave.error_db
            # Whoever accepts the code has assessed the wave, so it is not counted over a guessed ground.
            is_waived[index] = path.request.ground is None and INTERFERER_GROUND_WAVE in request.accept
        self.power_dbw: Array = np.where(is_waived, -np.inf, self._strongest_dbw)
        """The waves that count, over the best ground that each could have."""
        self._weakest_dbw = np.where(is_waived, -np.inf, weakest_dbw)
        self._mapped_dbw = np.where(is_waived, -np.inf, mapped_dbw)

    def added_to(self, sky_dbw: Array, error_sign: int = 0) -> Array:
        """The sum with powers by interferer and time. A sign takes the ground waves at that end of their error."""
        return _sum_dbw(sky_dbw, self.power_dbw + error_sign * self._error_db)

    def entry(self, index: int, sky_dbw: float, sky_loss_db: float, bandwidth_factor_db: float) -> dict[str, Any]:
        """The fields of an HF interferer's entry, given its sky wave at the entry's time."""
        ground_dbw = self.power_dbw[index]
        if np.isinf(ground_dbw):
            return {"wave": "sky"}
        details = GroundWaveEntry(
            interference_dbw=ground_dbw + bandwidth_factor_db,
            equivalent_loss_db=sky_loss_db - float(power_sum_db(np.array([0, ground_dbw - sky_dbw]))),
            ground=ground_text(self._paths[index].request.ground, is_wanted=False),
        )
        return {"wave": "ground" if ground_dbw > sky_dbw else "sky", "ground_wave": details}

    def warnings(self, table: Timetable, sky_dbw: Array) -> list[Caveat]:
        """Warnings where a wave that is left out, or an assumed or contradicted ground, changes the result."""
        with_all = replace(table, power_dbw=_sum_dbw(sky_dbw, self._strongest_dbw))
        over_poor_ground = replace(table, power_dbw=_sum_dbw(sky_dbw, self._weakest_dbw))
        as_mapped = replace(table, power_dbw=_sum_dbw(sky_dbw, self._mapped_dbw))
        is_blocking = not table.receiver.criteria or _least_margin_db(with_all) < 0
        return [
            *(interferer_warning(*one, is_blocking) for one in _stronger(with_all, table)),
            *(interferer_ground_assumed(*one) for one in _stronger(table, over_poor_ground)),
            *(GROUND_CONTRADICTED.within(place, label=label) for label, place in _stronger(as_mapped, table)),
        ]


def _sum_dbw(sky_dbw: Array, ground_dbw: Array) -> Array:
    ground_dbw = np.broadcast_to(ground_dbw[:, None], sky_dbw.shape)
    both = np.isfinite(sky_dbw) & np.isfinite(ground_dbw)
    return np.where(both, power_sum_db(np.stack([sky_dbw, ground_dbw]), axis=0), sky_dbw)


def _stronger(high: Timetable, low: Timetable) -> list[tuple[str, str]]:
    """The label and location of each interferer that is stronger in one table, if the result differs materially."""
    high_db, low_db = _least_margin_db(high), _least_margin_db(low)
    turns_verdict = bool(high.receiver.criteria) and high_db < 0 <= low_db
    if not turns_verdict and low_db - high_db <= MATERIAL_DB:
        return []
    rises = (high.power_dbw > low.power_dbw + MATERIAL_DB).any(axis=1)
    if not rises.any():  # A small rise has turned the verdict.
        rises = (high.power_dbw > low.power_dbw).any(axis=1)
    places = {index: f"interferers[{index}]" for index in np.flatnonzero(rises).tolist()}
    return [(high.arrivals[index].name or place, place) for index, place in places.items()]


def _least_margin_db(table: Timetable) -> float:
    """The least margin at any time. Without criteria, the negated highest level is used instead."""
    margins = table.least_margin_db()
    return float(-table.interference_dbw().max() if margins is None else margins.min())
