"""A transmitter's power, in dBW or in watts."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field, model_validator

from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Decibels
from app.calculations.shared.alternatives import is_number
from app.domain.errors import InputError

_MIN_W = 1e-6
_MAX_W = 1e8
_SAME_POWER_DB = 0.5
"""A table may have a power both in watts and rounded to whole decibels."""
_MAX_FED_DBW = 13.0  # into the antenna, Radio Regulations No. 21.5
_MAX_EIRP_DBW = 55.0  # No. 21.3
_MICROWAVE_MHZ = 1000.0
_OVERLOAD_DBW = -50.0
"""Our own limit. Microwave receivers are overloaded from about -20 dBm."""
_ABOVE_FREE_SPACE_DB = 15.0
"""Half the difference between dBm and dBW."""

Watts = Annotated[float, Field(ge=_MIN_W, le=_MAX_W)]


class WithPower(Input):
    """The power of a transmitter. A route may declare `tx_power_dbw` again, with its own bounds and meaning."""

    tx_power_w: Watts | None = Field(
        default=None, description="Transmitter power in watts, in place of `tx_power_dbw`."
    )
    tx_power_dbw: Decibels | None = Field(default=None, description="Power into the transmitting antenna, Pt.")

    @model_validator(mode="before")
    @classmethod
    def _from_watts(cls, data: Any) -> Any:
        if not isinstance(data, dict) or "tx_power_w" not in data:
            return data
        watts = data["tx_power_w"]
        if not is_number(watts, _MIN_W, _MAX_W):
            return data  # The field itself reports it.
        from_watts_dbw = 10 * math.log10(watts)
        given_dbw = data.get("tx_power_dbw")
        if given_dbw is None:
            return data | {"tx_power_dbw": from_watts_dbw}
        if is_number(given_dbw, -1e9, 1e9) and abs(given_dbw - from_watts_dbw) > _SAME_POWER_DB:
            message = f"tx_power_w is {watts:g} W, which is {from_watts_dbw:.1f} dBW. Give only one of the two fields."
            raise InputError(message, "tx_power_dbw", code="conflicting_fields")
        return data

    def power_field(self) -> str:
        """The field in which the power was given."""
        if self.tx_power_w is not None:
            return "tx_power_w"
        return "eirp_dbw" if self.tx_power_dbw is None else "tx_power_dbw"


def fixed_link_power_caveats(eirp_dbw: float, gain_dbi: float, field: str) -> Iterator[Caveat]:
    """A power above the limits of the Radio Regulations for the fixed service."""
    fed_dbw = eirp_dbw - gain_dbi
    # The allowance is for the rounding of a power that is exactly at a limit.
    if max(fed_dbw - _MAX_FED_DBW, eirp_dbw - _MAX_EIRP_DBW) > 1e-9:
        message = (
            f"{fed_dbw:.1f} dBW into the antenna and an e.i.r.p. of {eirp_dbw:.1f} dBW are more than fixed links have. "
            "Check the unit of the power: 30 dBm is 0 dBW, or 1 W."
        )
        yield Caveat(code="unusual_power", message=message, location=field)


def carrier_caveats(carrier_dbw: float, frequency_mhz: float, free_space_dbw: float | None = None) -> Iterator[Caveat]:
    """A wanted level far above that of its own hop in free space or, without a hop, one that overloads a receiver."""
    if free_space_dbw is not None and carrier_dbw > free_space_dbw + _ABOVE_FREE_SPACE_DB:
        fault = f"is {carrier_dbw - free_space_dbw:.0f} dB above the hop's level in free space"
    elif free_space_dbw is None and frequency_mhz >= _MICROWAVE_MHZ and carrier_dbw > _OVERLOAD_DBW:
        fault = "would overload a microwave receiver"
    else:
        return
    message = f"A carrier of {carrier_dbw:g} dBW {fault}. Check its unit: -40 dBm is -70 dBW."
    yield Caveat(code="unusual_carrier", message=message, location="carrier_dbw")
