"""The ground wave as the path of an interferer."""

from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Caveat
from app.calculations.core.work import Work
from app.calculations.propagation.common.loss import Allowance, LossReply, PathLoss, PathModel
from app.calculations.propagation.p368.request import P368Path, P368Request
from app.calculations.propagation.p368.run import p368
from app.domain.decibels import power_sum_db
from app.domain.propagation.ends import Direction, Ends, PositionEstimate, ReceiverLocation
from app.domain.propagation.p368 import link_budget

SKY_WAVE = Caveat(
    code="sky_wave_not_included",
    message="This is the ground wave alone, so the worst case adds a sky wave without absorption. From 2 MHz up, "
    "`method: p533` predicts both waves.",
)
_HANDLED_HERE = (SKY_WAVE.code, "raised_antennas")
_NEGLIGIBLE_DB = 0.1


class ByP368(P368Path, PathModel):
    """A ground wave. Give a vertical's gain over perfect ground, 4.77 dBi if it is short and lossless.

    For an antenna that is horizontal, or a quarter of a wavelength or more above the ground, give that in free space.
    """

    method: Literal["p368"] = Field(description="The propagation method.")

    def work(self) -> Work:
        return self._of_1_kw().work()

    def loss(self) -> PathLoss:
        result = p368(self._of_1_kw())
        loss_db = result.basic_transmission_loss_db
        is_vertical = self.polarization == "vertical"
        sky_db = link_budget.least_sky_wave_loss_db(self.frequency_mhz, result.distance_km, is_vertical)
        less_db = float(power_sum_db(np.array([0, loss_db - sky_db])))
        allowances = [Allowance(SKY_WAVE, less_db)] if less_db > _NEGLIGIBLE_DB else []
        reply = LossReply(
            basic_transmission_loss_db=loss_db,
            method=result.method,
            supporting_methods=result.supporting_methods,
            warnings=[one for one in result.warnings if one.code not in _HANDLED_HERE]
            + [one.caveat for one in allowances],
        )
        level = Direction(azimuth_deg=None, elevation_deg=0.0)
        places = () if self.sections else (PositionEstimate.at_place(*self.ends_rad()[2:]),)
        victim = ReceiverLocation(places, above_ground=(PositionEstimate.at_height(self.rx_height_m),))
        return PathLoss(reply, Ends(level, level, victim), allowances=allowances)

    def gain_correction_db(self) -> float:
        """What to add to the sum of the two gains."""
        return sum(
            link_budget.gain_correction_db(self.frequency_mhz, height_m, self.polarization == "vertical")
            for height_m in (self.tx_height_m, self.rx_height_m)
        )

    def _of_1_kw(self) -> P368Request:
        path = {name: getattr(self, name) for name in P368Path.model_fields}
        return P368Request.model_construct(**path, tx_power_dbw=30)
