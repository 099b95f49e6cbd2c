"""What a channel search and an assignment share: the candidate channels, and a study of links on each of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.rules import one_of
from app.calculations.interference.registers.arrangements import MAX_CHANNELS, Arrangement, Assignment, RadioChannel
from app.calculations.interference.registers.links import LinkFields, RegisterRow
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.request import RegisterStudy
from app.domain.errors import Location
from app.domain.interference.high_low import BandHalves


class WithChannels(RegisterStudy):
    """A study that tries links on candidate channels."""

    channels: list[RadioChannel] | None = Field(
        default=None,
        min_length=1,
        max_length=MAX_CHANNELS,
        description="Candidate channels, as a list. Alternative to `arrangement`.",
    )
    arrangement: Arrangement | None = Field(
        default=None, description="Candidate channels, as an evenly spaced arrangement. Alternative to `channels`."
    )
    either_end_high: bool = Field(
        default=True,
        description="Whether each channel pair is also tried with the go and return frequencies swapped.",
    )

    @model_validator(mode="after")
    def _has_channels(self) -> Self:
        one_of(self, "channels", "arrangement")
        return self

    def assignments(self) -> list[Assignment]:
        """The channels in the order 1, 1', 2, 2' and so on."""
        if self.arrangement is not None:
            given = self.arrangement.assignments()
        else:
            assert self.channels is not None
            given = [channel.assignment(number) for number, channel in enumerate(self.channels, start=1)]
        assignments = []
        for one in given:
            assignments.append(one)
            if self.either_end_high and (turned := one.swapped()) is not None:
                assignments.append(turned)
        return assignments

    def prepare_channels(
        self,
        register: Sequence[RegisterRow],
        trials: Sequence[Sequence[LinkFields]],
        place_of: Callable[[int], Location],
        max_listed: int,
    ) -> Prepared:
        """The study of some trials, each the directions of a link on a channel. `place_of` takes a trial's index.

        All channels of a link are rows on one path, so the test for high/low clashes is told each row's own return.
        """
        trial_of = [index for index, directions in enumerate(trials) for _ in directions]
        prepared = self.prepare(register, list(chain(*trials)), lambda row: place_of(trial_of[row]), max_listed)
        return_mhz = prepared.study.halves.return_mhz.copy()
        own_mhz = prepared.study.links.frequency_mhz[prepared.register_count :]
        back_mhz = np.array([link.frequency_mhz for some in trials for link in reversed(some)], dtype=float)
        return_mhz[prepared.register_count :] = np.where(back_mhz == own_mhz, np.nan, back_mhz)
        halves = BandHalves(return_mhz, () if self.arrangement is None else self.arrangement.halves_mhz())
        return replace(prepared, study=replace(prepared.study, halves=halves))
