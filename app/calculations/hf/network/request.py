"""The request of `hf/network`."""

from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.rules import distinct
from app.calculations.core.work import Work
from app.calculations.hf.common.conditions import Service
from app.calculations.hf.common.grounds import GroundOfPath, WantedGround, check_sections, from_other_end, section_work
from app.calculations.hf.common.quantities import Frequencies, MinElevation
from app.calculations.hf.common.stations import Station, check_terminals
from app.calculations.hf.common.transmission import PointToPoint
from app.calculations.reliability.network import EndToEnd, Link
from app.domain.errors import InputError

_NO_GROUND_WAVE = "This field is not used with conventions: iturhfprop, which gives the sky wave only. Remove it."


class HfLink(Link):
    """A two-way HF circuit."""

    frequencies_mhz: Frequencies | None = Field(
        default=None, description="The circuit's frequencies; by default the network's."
    )
    long_path: bool = Field(default=False, description="Whether the circuit takes the long path round the Earth.")
    min_elevation_deg: MinElevation = 3
    ground: GroundOfPath | None = Field(
        default=None,
        description="The ground under this circuit, in place of the network's. Sections run from the first terminal.",
    )

    @model_validator(mode="after")
    def _each_frequency_once(self) -> Self:
        if self.frequencies_mhz is not None:
            distinct(self.frequencies_mhz, "frequencies_mhz")
        return self


class HfNetworkRequest(Service, EndToEnd):
    """Stations, and the circuits between them."""

    stations: list[Station] = Field(min_length=2, max_length=500, description="The stations of the network.")
    circuits: list[HfLink] = Field(
        min_length=1, max_length=500, description="The two-way circuits that join the stations."
    )
    frequencies_mhz: Frequencies | None = Field(
        default=None, description="The frequencies of the circuits that name none of their own."
    )
    ground: WantedGround = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [station.name for station in self.stations]
        distinct(names, "stations", "name")
        if self.frequencies_mhz is not None:
            distinct(self.frequencies_mhz, "frequencies_mhz")
        for index, link in enumerate(self.circuits):
            check_terminals(link, index, names)
            if not self.frequencies_of(link):
                message = "The circuit has no frequencies. Give frequencies_mhz here or for the whole network."
                raise InputError(message, "circuits", index, "frequencies_mhz", code="missing_field")
        self._check_grounds()
        return self

    def _check_grounds(self) -> None:
        stations = {station.name: station for station in self.stations}
        check_sections(self.ground, (0, 0), None, "ground")
        if self.ground is not None and self.conventions == "iturhfprop":
            raise InputError(_NO_GROUND_WAVE, "ground", code="conflicting_fields")
        for index, link in enumerate(self.circuits):
            if link.ground is None:
                continue
            if self.conventions == "iturhfprop":
                raise InputError(_NO_GROUND_WAVE, "circuits", index, "ground", code="conflicting_fields")
            first, second = ((stations[name].latitude_deg, stations[name].longitude_deg) for name in link.terminals)
            check_sections(link.ground, first, second, "circuits", index, "ground")

    def frequencies_of(self, link: HfLink) -> list[float]:
        """The frequencies that a circuit uses."""
        if link.frequencies_mhz is not None:
            return link.frequencies_mhz
        return [] if self.frequencies_mhz is None else self.frequencies_mhz

    def work(self) -> Work:
        hours = len(self.hours_utc)
        one_way = sum(len(self.frequencies_of(one)) * (hours + section_work([one.ground])) for one in self.circuits)
        return {"hf_predictions": 2 * one_way}

    def direction(self, link: HfLink, tx: Station, rx: Station) -> PointToPoint:
        """One direction of a circuit, as `hf/circuit` would take it."""
        ground = self.ground if link.ground is None else link.ground
        if tx.name != link.terminals[0]:
            ground = from_other_end(ground)
        return PointToPoint(
            **{name: getattr(self, name) for name in Service.model_fields},
            tx_latitude_deg=tx.latitude_deg,
            tx_longitude_deg=tx.longitude_deg,
            tx_power_w=tx.tx_power_w,
            tx_power_dbw=tx.tx_power_dbw,
            tx_antenna=tx.antenna,
            rx_latitude_deg=rx.latitude_deg,
            rx_longitude_deg=rx.longitude_deg,
            rx_antenna=rx.antenna,
            man_made_noise=rx.man_made_noise,
            frequencies_mhz=self.frequencies_of(link),
            long_path=link.long_path,
            ground=ground,
            min_elevation_deg=link.min_elevation_deg,
        )
