"""The proposed link of a channel search, which has no frequency yet."""

from typing import Any, Self

from pydantic import Field, model_validator

from app.calculations.core.quantities import Name
from app.calculations.interference.registers.arrangements import Assignment
from app.calculations.interference.registers.links import STATION, Frequency, LinkFields
from app.domain.errors import InputError

_OF_AN_END = (*STATION, "locator", "diameter_m", "pattern", "feeder_loss_db")
"""The fields that change places in the return direction, after `tx_` or `rx_`."""


class UntunedLink(LinkFields):
    """A link or a station that is to be given a channel."""

    id: Name = Field(description="Name of the link. The return direction has ` (return)` after it.")
    frequency_mhz: Frequency | None = Field(
        default=None, description="A preferred frequency. Of channels that are equally good, the nearest ranks first."
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.check_complete()
        return self

    def directions(self, assignment: Assignment) -> list[LinkFields]:
        """The link on one channel: the direction as given, and then its return if the channel has one.

        The return direction has the same radios and antennas, and so the same output power.
        """
        go = self.model_copy(update={"frequency_mhz": assignment.frequency_mhz})
        go.check_complete()
        if assignment.return_frequency_mhz is None:
            return [go]
        if self.tx_gain_dbi is None or self.rx_gain_dbi is None:
            raise InputError("A single station has no return direction. Give channels of one frequency each.")
        changes: dict[str, Any] = {"id": f"{self.id} (return)", "frequency_mhz": assignment.return_frequency_mhz}
        for name in _OF_AN_END:
            changes[f"tx_{name}"] = getattr(self, f"rx_{name}")
            changes[f"rx_{name}"] = getattr(self, f"tx_{name}")
        if self.eirp_dbw is not None:
            output_dbw = self.eirp_dbw - _net_gain_db(self.tx_gain_dbi, self.tx_feeder_loss_db)
            changes["eirp_dbw"] = output_dbw + _net_gain_db(self.rx_gain_dbi, self.rx_feeder_loss_db)
        return [go, self.model_copy(update=changes)]


def _net_gain_db(gain_dbi: float, feeder_loss_db: float | None) -> float:
    return gain_dbi if feeder_loss_db is None else gain_dbi - feeder_loss_db
