"""What a route is made of: sites, antennas, radios, and the hops that refer to them."""

from copy import copy
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.patterns import PatternChoice
from app.calculations.core.models import Input
from app.calculations.core.quantities import Bandwidth, Name
from app.calculations.core.rules import distinct, one_of
from app.calculations.degradation.hop.parts import HopDiversity, HopSignature, SteadyInterferer
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.interference.registers import links
from app.calculations.interference.registers.antennas import NamedAntenna
from app.calculations.propagation.common.fading import Dn75, LogK, RainRate
from app.calculations.propagation.terrain.profile import Terrain
from app.calculations.shared.place import ON_A_MAST, Place
from app.calculations.shared.power import WithPower
from app.domain.errors import InputError
from app.domain.interference.links import Polarization

ShortName = Annotated[str, Field(min_length=1, max_length=80)]
Capacity = Annotated[float, Field(ge=0.001, le=1e6)]
MAX_MODULATIONS = 16
_MAX_DUPLEX_RATIO = 1.5
"""The widest paired band, 71 to 86 GHz, spans a ratio of 1.21."""


def as_in_hop(name: str) -> Any:
    """A field with the default, bounds and description that it has in `degradation/hop`."""
    return copy(HopRequest.model_fields[name])


class RouteSite(Place):
    """A terminal or a repeater."""

    name: ShortName = Field(description="Name by which hops refer to the site.")
    ground_m: links.Ground | None = Field(
        default=None, description="Height of the site above sea level; by default that of each hop's profile."
    )


class RouteAntenna(NamedAntenna):
    """A model of antenna. Without a pattern of its own, it has the request's `pattern`."""

    name: links.PatternLabel = Field(description="Name by which hops refer to the antenna, such as the maker's model.")
    gain_dbi: links.Gain = Field(description="Gain of the antenna in its main beam.")
    diameter_m: links.Diameter | None = Field(
        default=None, description="Diameter of the dish, for its reference pattern; by default from the gain."
    )
    xpd_db: float | None = Field(
        default=None,
        ge=0,
        le=60,
        description="For `dual_polarization`, the guaranteed cross-polar discrimination on boresight, XPDg.",
    )

    @property
    def own_pattern(self) -> str | None:
        """The name of its pattern, if it has one of its own."""
        return self.name if any(getattr(self, name) is not None for name in PatternChoice.model_fields) else None


class RouteModulation(WithPower):
    """One row of a radio's data sheet."""

    name: ShortName = Field(description="Name of the modulation, such as `256QAM`.")
    capacity_mbps: Capacity = Field(description="Capacity of one direction at this modulation.")
    tx_power_dbw: links.Level | None = Field(
        default=None, description="Transmitter output power at this modulation. 30 dBm is 0 dBW."
    )
    threshold_dbw: float | None = as_in_hop("threshold_dbw")
    required_c_over_n_db: float | None = as_in_hop("required_c_over_n_db")
    signature: HopSignature | None = as_in_hop("signature")
    non_minimum_phase_signature: HopSignature | None = as_in_hop("non_minimum_phase_signature")
    required_c_over_i_db: float | None = Field(
        default=None,
        ge=0,
        le=60,
        description="For `dual_polarization`, the co-channel C/I below which seconds are severely errored without a "
        "canceller, C0/I.",
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.tx_power_dbw is None:
            raise InputError("Give tx_power_dbw or tx_power_w.", "tx_power_dbw", code="missing_field")
        one_of(self, "threshold_dbw", "required_c_over_n_db")
        return self


class RouteRadio(Input):
    """A model of radio at one channel width. Both ends of a hop have the same."""

    name: ShortName = Field(description="Name by which hops refer to the radio.")
    bandwidth_hz: Bandwidth | None = Field(default=None, description="Bandwidth of the emission and of the receiver.")
    emission_designator: Name | None = as_in_hop("emission_designator")
    noise_figure_db: links.NoiseFigure = Field(description="The receiver's noise figure.")
    transmitter_mask: links.PatternLabel | None = Field(
        default=None,
        description="The radio's emission mask, if not the request's: `us-digital`, `rectangular` or one of "
        "`radio_masks`.",
    )
    receiver_mask: links.PatternLabel | None = Field(
        default=None, description="The radio's receiver response, if not the request's: one of `radio_masks`."
    )
    xpic_improvement_db: float = Field(
        default=0, ge=0, le=40, description="For `dual_polarization`, the improvement by a cross-polar canceller, XPIF."
    )
    modulations: list[RouteModulation] = Field(
        min_length=1, max_length=MAX_MODULATIONS, description="The modulations that the radio may use, in any order."
    )

    @model_validator(mode="after")
    def _has_distinct_modulations(self) -> Self:
        distinct((one.name for one in self.modulations), "modulations", "name")
        distinct((one.capacity_mbps for one in self.modulations), "modulations", "capacity_mbps")
        return self

    def by_capacity(self) -> list[int]:
        """The indices of the modulations, from the lowest capacity up."""
        return sorted(range(len(self.modulations)), key=lambda index: self.modulations[index].capacity_mbps)

    def lowest_with(self, capacity_mbps: float) -> int:
        """The index of the lowest modulation that has at least this capacity."""
        return next(index for index in self.by_capacity() if self.modulations[index].capacity_mbps >= capacity_mbps)

    def strongest(self) -> int:
        """The index of the modulation with the most power, at which the radio interferes."""
        return max(range(len(self.modulations)), key=lambda index: self.modulations[index].tx_power_dbw or 0.0)


class RouteEnd(Input):
    """One end of a hop."""

    site: ShortName = Field(description="Name of one of `sites`.")
    antenna: links.PatternLabel = Field(description="Name of one of `antennas`.")
    height_m: Annotated[links.Height, ON_A_MAST] = Field(description="Height of the antenna above the ground.")
    feeder_loss_db: links.FeederLoss | None = Field(
        default=None, description="Loss between the radio and the antenna, sending and receiving; by default none."
    )
    diversity: HopDiversity | None = Field(default=None, description="A second receiver at this end; by default none.")
    interferers: list[SteadyInterferer] = Field(
        default_factory=list, max_length=100, description="Interferers that are given by their I/N at this end."
    )


class PathOptions(Input):
    """The climate and the clearance rules. A hop's own values replace those of the route."""

    k_factor: float | None = as_in_hop("k_factor")
    low_k_factor: float | None = as_in_hop("low_k_factor")
    min_clearance_ratio: float = as_in_hop("min_clearance_ratio")
    min_low_k_clearance_ratio: float = as_in_hop("min_low_k_clearance_ratio")
    obstacle_uncertainty_m: float = as_in_hop("obstacle_uncertainty_m")
    log_k: LogK | None = as_in_hop("log_k")
    dn75: Dn75 | None = as_in_hop("dn75")
    rain_rate_mm_h: RainRate | None = as_in_hop("rain_rate_mm_h")
    extrapolate_rain: bool = as_in_hop("extrapolate_rain")
    water_vapour_g_m3: float = as_in_hop("water_vapour_g_m3")


class RouteHop(PathOptions):
    """A two-way hop. Its forward direction runs from `a` to `b`."""

    name: Name | None = Field(default=None, description="Name of the hop; by default its sites', as `Ridge-Valley`.")
    a: RouteEnd = Field(description="The end nearer to the start of the route.")
    b: RouteEnd = Field(description="The end nearer to the end of the route.")
    radio: ShortName = Field(description="Name of one of `radios`.")
    frequency_mhz: float = Field(ge=300, le=100_000, description="Centre frequency from `a` to `b`.")
    return_frequency_mhz: float = Field(ge=300, le=100_000, description="Centre frequency from `b` to `a`.")
    polarization: Polarization = as_in_hop("polarization")
    dual_polarization: bool = Field(
        default=False,
        description="Whether a second signal uses the channel's other polarisation. Outage and capacity are those of "
        "the signal on `polarization`.",
    )
    profile: Terrain | None = Field(
        default=None, description="The terrain from `a` to `b`; by default the installed terrain."
    )

    @model_validator(mode="after")
    def _is_in_one_band(self) -> Self:
        lower_mhz, upper_mhz = sorted((self.frequency_mhz, self.return_frequency_mhz))
        if upper_mhz > _MAX_DUPLEX_RATIO * lower_mhz:
            message = (
                f"{lower_mhz:g} and {upper_mhz:g} MHz are not in one band, yet both directions have the same radio and "
                "antenna gains. Check frequency_mhz and return_frequency_mhz."
            )
            raise InputError(message, "return_frequency_mhz", code="conflicting_fields")
        return self

    @property
    def label(self) -> str:
        """The name, given or not."""
        return f"{self.a.site}-{self.b.site}" if self.name is None else self.name

    def link_id(self, is_reverse: bool) -> str:
        """The id of a direction's row in a channel assignment."""
        return f"{self.label} (return)" if is_reverse else self.label
