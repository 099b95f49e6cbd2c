"""The request of a channel assignment, and the options that it gives each link."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from app.calculations.core.quantities import WHOLE
from app.calculations.core.rules import distinct, needs
from app.calculations.core.shapes import NO_EMPTY_FILE
from app.calculations.core.work import Work
from app.calculations.interference.registers.arrangements import Assignment
from app.calculations.interference.registers.candidates import WithChannels
from app.calculations.interference.registers.installed import Register
from app.calculations.interference.registers.links import Frequency, LinkFields
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.request import REGISTER_DESCRIPTION, with_a_field_named_register
from app.calculations.interference.registers.untuned_link import UntunedLink
from app.domain.assignment.search import Preference
from app.domain.errors import InputError, located
from app.domain.interference.links import Polarization
from app.domain.interference.screening import searches_of
from app.settings import settings

LOWEST_PRIORITY = 5
_SAME_MHZ = 0.001
_LINKS_PER_OPTION = 10
"""Preparing both directions of an option takes about as long as reading this many rows of a register."""


class LinkToAssign(UntunedLink):
    """A two-way link that needs a channel pair. Its return direction has the same antennas and transmitter output."""

    frequency_mhz: Frequency | None = Field(
        default=None,
        description="Fixes the link on the channel pair that has this frequency from `tx` to `rx`. A fixed link comes "
        "before every priority.",
    )
    priority: Annotated[int, Field(ge=1, le=LOWEST_PRIORITY), WHOLE] = Field(
        default=LOWEST_PRIORITY,
        description="Priority of the link, 1 being the highest. No link is left out to place links of lower priority.",
    )

    @model_validator(mode="after")
    def _is_a_hop(self) -> Self:
        needs(self, ("tx_gain_dbi", "rx_gain_dbi"), "for a two-way link")
        if self.signal_id is not None:
            message = "The legs of a passive repeater cannot be assigned together. Put them in the register."
            raise InputError(message, "signal_id")
        return self


class Option(NamedTuple):
    """One way to place a link."""

    link: int
    channel: Assignment
    polarization: Polarization | None


@dataclass(frozen=True)
class Options:
    """Every option of every link, each as two further rows of the register's table."""

    listed: list[Option]
    prepared: Prepared
    seconds: float
    """How long they took to prepare, which counts towards the time limit."""


with with_a_field_named_register():

    class AssignmentRequest(WithChannels):
        """Two-way links, the channel pairs that they may have, and the register that they are to join."""

        proposed: list[LinkToAssign] = Field(
            min_length=1, max_length=5000, description="Two-way links that need a channel pair, each listed once."
        )
        choose_polarization: bool = Field(
            default=False,
            description="Whether to choose the polarisation of each link that states none and is not fixed. Needs a "
            "cross-polar discrimination to have any effect.",
        )
        prefer: Preference = Field(
            default="more_margin", description="What to improve once as many links as possible are placed."
        )
        time_limit_s: float = Field(
            default=60,
            ge=0.1,
            le=3600,
            description="Time after which the search returns its best plan. The interference levels and a first-come "
            "plan are always completed.",
        )
        register: Annotated[Register, NO_EMPTY_FILE] = Field(
            default_factory=list, description=f"{REGISTER_DESCRIPTION} Give an empty list for a green field."
        )

        @model_validator(mode="after")
        def _can_be_assigned(self) -> Self:
            names = [link.id for link in self.proposed]
            distinct(names, "proposed", "id")
            returns = {f"{name} (return)" for name in names}
            for index, name in enumerate(names):
                if name in returns:
                    message = "This is the id of another link's return direction. List each two-way link once."
                    raise InputError(message, "proposed", index, "id", code="duplicate")
            if self.arrangement is not None:
                with located("arrangement"):
                    needs(self.arrangement, ["duplex_spacing_mhz"], "for two-way links")
            for index, channel in enumerate(self.channels or ()):
                with located("channels", index):
                    needs(channel, ["return_frequency_mhz"], "for two-way links")
            if self.same_path == "set_aside":
                message = "An assignment must judge links on the same path, or it would give them one channel."
                raise InputError(f"{message} Remove same_path.", "same_path")
            return self

        @cached_property
        def options(self) -> Options:
            """No pair is examined yet."""
            start = time.monotonic()
            channels = self.assignments()
            register, _ = self.register_table(self.register)
            listed: list[Option] = []
            for index in range(len(self.proposed)):
                listed += self._options_of(index, channels)
                settings().allow("links", len(register) + _LINKS_PER_OPTION * len(listed))
            return Options(listed, self.with_options(listed), time.monotonic() - start)

        def with_options(self, options: list[Option]) -> Prepared:
            """The study of the register and both directions of these options."""
            directions = list(map(self.directions, options))
            return self.prepare_channels(self.register, directions, lambda at: ("proposed", options[at].link), 1)

        def directions(self, option: Option) -> list[LinkFields]:
            """The go and the return direction of a link with this option."""
            link = self.proposed[option.link]
            if option.polarization != link.polarization:
                link = link.model_copy(update={"polarization": option.polarization})
            with located("proposed", option.link):
                return link.directions(option.channel)

        def work(self) -> Work:
            prepared = self.options.prepared
            searches = searches_of(prepared.register_rows, prepared.proposed_rows)
            links = prepared.register_count + _LINKS_PER_OPTION * len(self.options.listed)
            return {**prepared.work(prepared.pair_count(searches), searches), "links": links}

        def _options_of(self, index: int, channels: list[Assignment]) -> list[Option]:
            link = self.proposed[index]
            if (fixed_mhz := link.frequency_mhz) is not None:
                nearest = min(channels, key=lambda channel: abs(channel.frequency_mhz - fixed_mhz))
                if abs(nearest.frequency_mhz - fixed_mhz) > _SAME_MHZ:
                    message = (
                        f"No channel is at {fixed_mhz:.10g} MHz; the nearest is at {nearest.frequency_mhz:.10g} MHz. "
                        "Fix the link on a channel, omit its frequency to have one chosen, or put it in the register."
                    )
                    raise InputError(message, "proposed", index, "frequency_mhz")
                return [Option(index, nearest, link.polarization)]
            polarizations: list[Polarization | None] = [link.polarization]
            if self.choose_polarization and link.polarization is None:
                polarizations = ["vertical", "horizontal"]
            return [Option(index, channel, polarization) for channel in channels for polarization in polarizations]
