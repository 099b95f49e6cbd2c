"""What every source of a simulation has: a name, a category and an emission."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat, Method
from app.calculations.core.quantities import Bandwidth, Name
from app.calculations.core.rules import needs
from app.calculations.core.work import Work
from app.calculations.interference.registers.masks import MaskTable, WithMasks, narrow_mask_caveats
from app.calculations.shared.bandwidth import narrow_bandwidth_caveat, narrowest_channel_hz
from app.domain.availability.degradation import Category
from app.domain.errors import InputError, located
from app.domain.simulation.sources import Source
from app.domain.simulation.victim import Victim

NARROWEST_CARRIER_HZ = 4000


@dataclass(frozen=True)
class Context:
    """What a source is built for."""

    victim: Victim
    refraction: bool = True
    gases: bool = True
    receiver_table: MaskTable | None = None


@dataclass(frozen=True)
class BuiltSource:
    """A source that is ready to be sampled, and what building it showed."""

    source: Source
    methods: list[Method]
    """The texts that its levels rest on."""
    caveats: list[Caveat] = field(default_factory=list)
    """Those that depend on the victim, located within the source."""
    is_beyond_horizon: bool = False
    """Whether P.452 or P.1812 finds any of its paths beyond the horizon."""
    left_out_db: Callable[[float], float] = lambda _exclusion_km: 0.0
    """About how much the transmitters beyond its edge would add, with an exclusion zone of at least some radius."""


class SourceBase(WithAccept):
    """Transmitters of one kind."""

    name: Name = Field(description="Name of the source.")
    category: Category = Field(
        default="co_primary", description="The source's category in F.1094, which sets its share of the degradation."
    )
    frequency_mhz: float | None = Field(
        default=None, ge=30, le=1e6, description="Centre frequency of the emission. By default it is the victim's."
    )
    emission_bandwidth_hz: Bandwidth | None = Field(
        default=None, description="Bandwidth of the emission. By default it is the victim's."
    )
    emission_mask: Literal["us-digital", "rectangular", "table"] | None = Field(
        default=None,
        description="The emission's spectrum. `us-digital` is the limit of 47 CFR 101.111(a)(2), and `rectangular` "
        "has nothing outside the bandwidth. The default is `table` with `emission_table`, else `us-digital` with "
        "`frequency_mhz`, else `rectangular`.",
    )
    emission_table: MaskTable | None = Field(
        default=None,
        description="The corners of your own emission mask, from the centre outwards, joined by straight lines in "
        "decibels. Nothing is emitted beyond the last. The mask is scaled to hold the transmitter's power.",
    )

    @model_validator(mode="after")
    def _has_a_spectrum(self) -> Self:
        if self.frequency_mhz is not None:
            needs(self, ["emission_bandwidth_hz"], "with frequency_mhz")
        self._masks(None)  # Raises on an invalid table.
        return self

    @input_check
    def _mask_fits_bandwidth(self) -> Iterator[Caveat]:
        if self.emission_bandwidth_hz is not None:
            yield from narrow_mask_caveats("emission_table", self.emission_table, self.emission_bandwidth_hz)

    @input_check
    def _carrier_is_plausible(self) -> Iterator[Caveat]:
        if self.emission_bandwidth_hz is not None and self.emission_bandwidth_hz < self._narrowest_carrier_hz():
            yield narrow_bandwidth_caveat(self.emission_bandwidth_hz, "emission_bandwidth_hz")

    def _narrowest_carrier_hz(self) -> float:
        """A bandwidth in MHz keeps a power out of a neighbouring channel. On the victim's own it hides nothing."""
        return min(narrowest_channel_hz(self.frequency_mhz or 0, is_hop=False), NARROWEST_CARRIER_HZ)

    def _masks(self, receiver_table: MaskTable | None) -> WithMasks:
        is_plain = self.frequency_mhz is None and self.emission_table is None
        mask = self.emission_mask or ("rectangular" if is_plain else None)
        return WithMasks(emission_mask=mask, emission_table=self.emission_table, receiver_table=receiver_table)

    def band_share(self, context: Context) -> float:
        """The part of a transmitter's whole power that the victim takes in, from 0 to 1."""
        victim = context.victim
        emission = (self.frequency_mhz or victim.frequency_mhz, self.emission_bandwidth_hz or victim.bandwidth_hz)
        if self.emission_bandwidth_hz is not None and self.emission_bandwidth_hz > 2e6 * emission[0]:
            message = (
                f"An emission {self.emission_bandwidth_hz / 1e6:g} MHz wide at {emission[0]:g} MHz would reach below "
                "0 Hz. Give it in Hz: 100 MHz is 100e6."
            )
            raise InputError(message, "emission_bandwidth_hz", code="out_of_range")
        masks = self._masks(context.receiver_table).masks()
        return float(masks.share(*emission, victim.frequency_mhz, victim.bandwidth_hz))

    def own_channel_share(self, context: Context) -> float:
        """The part of what the victim takes in that comes from the emission's own channel, through its filter."""
        own = self.model_copy(update={"emission_mask": "rectangular", "emission_table": None}).band_share(context)
        return own / max(own, self.band_share(context)) if own else 0.0

    def channel_gap(self, victim: Victim) -> float:
        """The space between its channel and the victim's, in its own bandwidths; negative where they overlap."""
        own_hz = self.emission_bandwidth_hz or victim.bandwidth_hz
        offset_hz = 1e6 * abs((self.frequency_mhz or victim.frequency_mhz) - victim.frequency_mhz)
        return round(offset_hz - (own_hz + victim.bandwidth_hz) / 2, 3) / own_hz

    def received_bandwidth_hz(self, context: Context) -> float:
        """What a density within the emission's band is multiplied by, for the power that the victim takes in."""
        return self.band_share(context) * (self.emission_bandwidth_hz or context.victim.bandwidth_hz)

    def mask_methods(self, context: Context) -> list[Method]:
        """The texts that `band_share` rests on; none on the victim's channel without a mask."""
        given = (self.frequency_mhz, self.emission_mask, self.emission_table, context.receiver_table)
        return self._masks(None).mask_methods() if any(given) else []

    def build(self, context: Context) -> BuiltSource:
        """Solve its paths to a victim."""
        raise NotImplementedError

    def paths_per_sample(self) -> float:
        """How many paths a sample has on average, for the limit on work."""
        raise NotImplementedError

    def paths_per_batch(self, samples: int) -> float:
        """The further work that a batch of so many samples shares, counted as paths."""
        return 0.0

    def time_caveats(self, percents: Sequence[float]) -> list[Caveat]:
        """The caveats on levels for some percentages of the time, if its methods do not reach them."""
        return []

    def includes_ducting(self) -> bool:
        """Whether all its paths follow P.452, which has ducting down to the percentages of an outage."""
        return False

    def work_at(self, victim: Victim) -> Work:
        """The work of building it."""
        return self.work()


def build_all(sources: Sequence[SourceBase], context: Context) -> list[BuiltSource]:
    """A request's `sources`, each with the methods of its mask too."""
    found = []
    for index, source in enumerate(sources):
        with located("sources", index):
            built = source.build(context)
        found.append(replace(built, methods=[*built.methods, *source.mask_methods(context)]))
    return found
