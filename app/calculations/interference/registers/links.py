"""Request models of a link or a single station, with their validation."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import Bandwidth, Name
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.validation import refusal_of
from app.calculations.shared.antenna import hop_gain_caveats, size_caveats
from app.calculations.shared.bandwidth import narrow_bandwidth_caveat, narrowest_channel_hz
from app.calculations.shared.noise import noise_caveats
from app.calculations.shared.place import OptionalEnds, locator_caveats, low_antenna_caveats
from app.calculations.shared.power import WithPower, carrier_caveats, fixed_link_power_caveats
from app.domain.availability.degradation import SHARE_PERCENT, Category
from app.domain.errors import InputError, located
from app.domain.interference.designators import agrees, bandwidth_hz_of
from app.domain.interference.links import Polarization, hop_length_km
from app.domain.propagation.free_space import free_space_loss_db

HIGHEST_MHZ = 100_000
Frequency = Annotated[float, Field(ge=100, le=HIGHEST_MHZ)]
Level = Annotated[float, Field(ge=-100, le=100)]
Ground = Annotated[float, Field(ge=-500, le=9000)]
Height = Annotated[float, Field(ge=0, le=2000)]
Gain = Annotated[float, Field(ge=-10, le=80)]
Diameter = Annotated[float, Field(ge=0.01, le=100)]
Azimuth = Annotated[float, Field(ge=0, le=360)]
Elevation = Annotated[float, Field(ge=-90, le=90)]
FeederLoss = Annotated[float, Field(ge=0, le=50)]
PatternLabel = Annotated[str, Field(min_length=1, max_length=40)]
NoiseFigure = Annotated[float, Field(ge=0, le=50)]

_POWER_LIMITED_FROM_MHZ = 1000.0
"""Article 21 of the Radio Regulations does not limit the power of links below this."""
GROUPS = tuple(SHARE_PERCENT)
STATION = ("latitude_deg", "longitude_deg", "ground_m", "height_m", "gain_dbi")
"""The fields that each end of a link must have, after `tx_` or `rx_`."""
POINTING = ("azimuth_deg", "elevation_deg")
"""The fields that a station alone must have as well."""
PLACES = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
_TX = tuple(f"tx_{name}" for name in STATION)
_RX = tuple(f"rx_{name}" for name in STATION)
_TX_WITHOUT_GROUND = tuple(name for name in _TX if name != "tx_ground_m")
_RX_WITHOUT_GROUND = tuple(name for name in _RX if name != "rx_ground_m")
_TX_POINTING = tuple(f"tx_{name}" for name in POINTING)
_RX_POINTING = tuple(f"rx_{name}" for name in POINTING)
_TX_ONLY = (
    "eirp_dbw",
    "tx_power_w",
    "tx_power_dbw",
    "tx_diameter_m",
    "tx_pattern",
    "transmitter_mask",
    "tx_feeder_loss_db",
    *_TX_POINTING,
)
_RX_ONLY = (
    "rx_diameter_m",
    "rx_pattern",
    "receiver_mask",
    "rx_feeder_loss_db",
    "noise_temperature_k",
    "carrier_dbw",
    *_RX_POINTING,
)


class LinkFields(OptionalEnds, WithPower):
    """One direction of a link, a transmitter alone or a receiver alone."""

    id: Name | None = Field(default=None, description="Name of the link or station in the reply.")
    frequency_mhz: Frequency | None = Field(default=None, description="Centre frequency.")
    bandwidth_hz: Bandwidth | None = Field(default=None, description="Bandwidth of the emission and of the receiver.")
    emission_designator: Name | None = Field(
        default=None, description="Designator such as `30M0D7W`. Alternative to `bandwidth_hz`."
    )
    eirp_dbw: Level | None = Field(default=None, description="The e.i.r.p. in the main beam, after any feeder.")
    tx_power_dbw: Level | None = Field(default=None, description="Transmitter's output. Alternative to `eirp_dbw`.")
    polarization: Polarization | None = Field(default=None, description="Linear polarisation, if it is known.")
    category: Category = Field(
        default="fixed_service", description="F.1094 category of the transmitter as a source of interference."
    )
    signal_id: Name | None = Field(
        default=None,
        description="A name that the legs of one signal over passive repeaters share. Legs that join end to end on one "
        "frequency are then not judged against each other.",
    )
    transmitter_mask: PatternLabel | None = Field(
        default=None,
        description="The radio's emission mask, if not the request's: `us-digital`, `rectangular` or one of "
        "`radio_masks`.",
    )
    receiver_mask: PatternLabel | None = Field(
        default=None,
        description="The radio's receiver response, if not the request's: `rectangular` or one of `radio_masks`.",
    )

    tx_ground_m: Ground | None = Field(
        default=None,
        description="Height of the transmitting site above sea level; in a register, by default the terrain's.",
    )
    tx_height_m: Height | None = Field(default=None, description="Height of the transmitting antenna above the ground.")
    tx_gain_dbi: Gain | None = Field(default=None, description="Maximum gain of the transmitting antenna.")
    tx_diameter_m: Diameter | None = Field(
        default=None, description="Diameter of the transmitting dish; by default from the gain."
    )
    tx_pattern: PatternLabel | None = Field(
        default=None,
        description="The transmitting antenna's pattern, if not `pattern`: a reference pattern or one of `antennas`.",
    )
    tx_feeder_loss_db: FeederLoss | None = Field(
        default=None,
        description="Loss of the transmitting feeder. It is subtracted from `tx_power_dbw`, but not from `eirp_dbw`.",
    )
    tx_azimuth_deg: Azimuth | None = Field(
        default=None, description="Beam azimuth of a transmitter without a receiver."
    )
    tx_elevation_deg: Elevation | None = Field(
        default=None,
        description="Beam elevation of a transmitter without a receiver.",
    )

    rx_ground_m: Ground | None = Field(
        default=None,
        description="Height of the receiving site above sea level; in a register, by default the terrain's.",
    )
    rx_height_m: Height | None = Field(default=None, description="Height of the receiving antenna above the ground.")
    rx_gain_dbi: Gain | None = Field(default=None, description="Maximum gain of the receiving antenna.")
    rx_diameter_m: Diameter | None = Field(
        default=None, description="Diameter of the receiving dish; by default from the gain."
    )
    rx_pattern: PatternLabel | None = Field(
        default=None,
        description="The receiving antenna's pattern, if not `pattern`: a reference pattern or one of `antennas`.",
    )
    rx_feeder_loss_db: FeederLoss | None = Field(
        default=None, description="Loss of the receiving feeder; by default none."
    )
    rx_azimuth_deg: Azimuth | None = Field(
        default=None, description="Beam azimuth of a receiver without a transmitter."
    )
    rx_elevation_deg: Elevation | None = Field(
        default=None, description="Beam elevation of a receiver without a transmitter."
    )
    noise_figure_db: NoiseFigure | None = Field(
        default=None, description="The receiver's noise figure; by default that of the request."
    )
    noise_temperature_k: float | None = Field(
        default=None,
        ge=1,
        le=1e7,
        description="System noise temperature, as for an earth station. Alternative to `noise_figure_db`.",
    )
    carrier_dbw: float | None = Field(
        default=None,
        ge=-250,
        le=30,
        description="The wanted level at the receiver input, for C/I. For a link it is by default that of free space, "
        "less gases above 50 GHz.",
    )

    @property
    def width_hz(self) -> float:
        """The bandwidth, however it was given."""
        if self.bandwidth_hz is not None:
            return self.bandwidth_hz
        if self.emission_designator is None:
            raise InputError("Give bandwidth_hz or emission_designator.", "bandwidth_hz", code="missing_field")
        with located("emission_designator"):
            return bandwidth_hz_of(self.emission_designator)

    def check_complete(self, needs_ground: bool = True) -> None:
        """Reject an incomplete or contradictory link or station."""
        self._check_bandwidth()
        given = vars(self)
        sends = any(given[name] is not None for name in _TX)
        receives = any(given[name] is not None for name in _RX)
        if sends:
            needs(self, _TX if needs_ground else _TX_WITHOUT_GROUND, "for a transmitter")
            if (self.eirp_dbw is None) == (self.tx_power_dbw is None):  # The rule is slow, so only a fault calls it.
                one_of(self, "eirp_dbw", "tx_power_dbw")
        if receives:
            needs(self, _RX if needs_ground else _RX_WITHOUT_GROUND, "for a receiver")
            if self.noise_temperature_k is not None:
                unused(self, ["noise_figure_db"], "with noise_temperature_k")

        if sends and receives:
            unused(self, _TX_POINTING + _RX_POINTING, "in a link, whose antennas point at each other")
            self._hop_length_km()  # It refuses ends that make no hop.
        elif sends:
            needs(self, _TX_POINTING, "for a transmitter that has no receiver to point at")
            unused(self, _RX_ONLY, "without a receiver")
        elif receives:
            needs(self, _RX_POINTING, "for a receiver that has no transmitter to point at")
            unused(self, _TX_ONLY, "without a transmitter")
        else:
            raise InputError("Give a transmitter, a receiver or both.", "tx_latitude_deg", code="missing_field")

    def _check_bandwidth(self) -> None:
        width_hz = self.width_hz
        if self.bandwidth_hz is not None and self.emission_designator is not None:
            with located("emission_designator"):
                coded_hz = bandwidth_hz_of(self.emission_designator)
            if not agrees(coded_hz, width_hz):
                message = f"The designator means {coded_hz:,.0f} Hz, but bandwidth_hz is {width_hz:,.0f}."
                raise InputError(message, "emission_designator", code="conflicting_fields")
        if self.frequency_mhz is not None and width_hz > 1e6 * self.frequency_mhz:
            raise InputError("The bandwidth exceeds the frequency. Check units.", "bandwidth_hz", code="out_of_range")

    def suspected_errors(self, is_planned: bool) -> Iterator[Caveat]:
        """Caveats on a complete link's values. `is_planned` is false for an existing link, which is only a neighbour.

        This is not an `input_check`, since a row of a register blocks only if it is near the proposal.
        """
        frequency_mhz = self.frequency_mhz
        assert frequency_mhz is not None
        is_hop = self.tx_gain_dbi is not None and self.rx_gain_dbi is not None
        # A designator spells its unit out.
        if self.emission_designator is None and self.width_hz < narrowest_channel_hz(frequency_mhz, is_hop):
            yield narrow_bandwidth_caveat(self.width_hz, "bandwidth_hz")
        if self.tx_locator is not None or self.rx_locator is not None:
            yield from locator_caveats(self)
        if self.noise_figure_db is not None:
            yield from noise_caveats(self.noise_figure_db, frequency_mhz, "noise_figure_db")
        for end, gain_dbi, diameter_m, height_m in (
            ("tx", self.tx_gain_dbi, self.tx_diameter_m, self.tx_height_m),
            ("rx", self.rx_gain_dbi, self.rx_diameter_m, self.rx_height_m),
        ):
            if gain_dbi is not None and diameter_m is not None:
                yield from size_caveats(gain_dbi, diameter_m, frequency_mhz, f"{end}_diameter_m")
            elif gain_dbi is not None and is_hop and self.signal_id is None:  # A reflector may be larger than any dish.
                yield from hop_gain_caveats(gain_dbi, frequency_mhz, f"{end}_gain_dbi")
            if height_m is not None and height_m < 1:
                yield from (caveat.within(f"{end}_height_m") for caveat in low_antenna_caveats(height_m))
        # A transmitter alone may be an earth station or a radar. A neighbour that is too strong hides no interference.
        if self.tx_gain_dbi is not None and is_hop:
            for caveat in fixed_link_power_caveats(self._eirp_dbw(), self.tx_gain_dbi, self.power_field()):
                yield caveat if is_planned else caveat.advisory()
        if self.carrier_dbw is not None:
            # The verdict is on I/N. A requirement on C/I is not met beside this caveat.
            unfaded_dbw = self._unfaded_dbw(frequency_mhz) if is_hop else None
            yield from (caveat.advisory() for caveat in carrier_caveats(self.carrier_dbw, frequency_mhz, unfaded_dbw))

    def _hop_length_km(self) -> float:
        return hop_length_km(*(getattr(self, name) for name in PLACES))

    def _unfaded_dbw(self, frequency_mhz: float) -> float:
        """A hop's wanted level in free space, before the receiver's feeder."""
        assert self.rx_gain_dbi is not None
        return self._eirp_dbw() - float(free_space_loss_db(frequency_mhz, self._hop_length_km())) + self.rx_gain_dbi

    def _eirp_dbw(self) -> float:
        if self.eirp_dbw is not None:
            return self.eirp_dbw
        assert self.tx_power_dbw is not None
        assert self.tx_gain_dbi is not None
        return self.tx_power_dbw - (self.tx_feeder_loss_db or 0.0) + self.tx_gain_dbi

    def proposal_caveats(self) -> Iterator[Caveat]:
        """The caveats on a link that is proposed for a register."""
        assert self.frequency_mhz is not None
        return self.suspected_errors(is_planned=self.frequency_mhz >= _POWER_LIMITED_FROM_MHZ)


class Link(LinkFields):
    """One direction of a link on one frequency. A transmitter or a receiver alone has one end, and its own pointing."""

    id: Name = Field(description="Name of the link or station in the reply.")
    frequency_mhz: Frequency = Field(description="Centre frequency.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.check_complete()
        return self

    @input_check
    def _is_plausible(self) -> Iterator[Caveat]:
        return self.proposal_caveats()


class RegisterRow(LinkFields):
    """A link or a station of a register. A row with a missing or wrong value is listed as unusable, not rejected."""

    unreadable: str | None = Field(
        default=None, min_length=1, max_length=2000, description="Why the row cannot be used, as its reader found."
    )

    @model_validator(mode="wrap")
    @classmethod
    def _mark_if_invalid(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Mark a faulty row as unreadable. Its valid values are kept, since they may show it far from a proposal."""
        try:
            row = handler(data)
        except ValidationError as error:
            details = error.errors(include_url=False)
            fault = refusal_of(details, cls, data)
            # An unknown field is a fault of the request's shape, and would make every row unusable.
            if not isinstance(data, dict) or any(detail["type"] == "extra_forbidden" for detail in details):
                raise
            wrong = data.keys() & {one.location[0] for one in fault.faults if one.location}
            if not wrong:
                raise
            row = cls.model_validate({name: value for name, value in data.items() if name not in wrong})
            row.unreadable = reason_of(fault)
        if row.unreadable is None:
            try:
                needs(row, ("id", "frequency_mhz"), "in every row")
                row.check_complete(needs_ground=False)  # The study takes it from the terrain.
            except InputError as error:
                row.unreadable = reason_of(error)
        return row


def reason_of(error: InputError) -> str:
    """Why a row is unusable: the field, and what is wrong with it."""
    fault = error.faults[0]
    return ": ".join([*map(str, fault.location), fault.message])
