"""A station of an HF network, as `hf/network` and `hf/network-plan` take it."""

from pydantic import Field

from app.calculations.antennas.hf.request import ISOTROPIC, HfAntenna
from app.calculations.core.quantities import Name
from app.calculations.core.validation import suggestion
from app.calculations.hf.common.receivers import Environment
from app.calculations.hf.common.transmitters import Powered
from app.calculations.reliability.network import Link
from app.calculations.shared.place import Place
from app.domain.errors import InputError


class Station(Powered, Place):
    """A station that transmits and receives."""

    name: Name = Field(description="Name of the station, as used in `circuits`.")
    antenna: HfAntenna = Field(default=ISOTROPIC, description="The antenna, for both transmitting and receiving.")
    man_made_noise: Environment


def check_terminals(link: Link, index: int, station_names: list[str]) -> None:
    """Refuse the circuit with that index in a request if it names a station that the request does not have."""
    for end, name in enumerate(link.terminals):
        if name not in station_names:
            message = f"Unknown station {name!r}.{suggestion(name, station_names)}"
            raise InputError(message, "circuits", index, "terminals", end)
