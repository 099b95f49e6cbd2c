"""An NSMA file in a request, and the antenna that its cuts describe."""

from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Input
from app.domain.antennas.envelopes import SAME_GAIN_DB
from app.domain.antennas.tabulated import Cut, Envelope, Port, TwoCuts
from app.domain.arrays import Values
from app.domain.errors import InputError, located
from app.formats.antennas.nsma import NsmaCut, NsmaPattern, read_nsma


class NsmaFile(Input):
    """An antenna's patterns in the NSMA WG16.99.050 format. In a plan, `{file: PATH}` gives it."""

    type: Literal["nsma"] = Field(description="The format of the text.")
    text: str = Field(max_length=500_000, description="The file's text, with its co-polar and cross-polar cuts.")

    @cached_property
    def contents(self) -> NsmaPattern:
        """What the text says."""
        with located("text"):
            return read_nsma(self.text)

    def antennas(self, max_gain_dbi: Values | None) -> Envelope | TwoCuts:
        """Antennas with these gains, which must be within the file's over its band; by default the mid-band gain."""
        with located("nsma"):
            lowest_dbi, highest_dbi = self.contents.gain_range_dbi
        if max_gain_dbi is None:
            max_gain_dbi = self.contents.mid_band_gain_dbi
        elif np.any(np.abs(max_gain_dbi - np.clip(max_gain_dbi, lowest_dbi, highest_dbi)) > SAME_GAIN_DB):
            gains = " to ".join(f"{gain:.4g}" for gain in sorted({lowest_dbi, highest_dbi}))
            message = f"The maximum gain of the NSMA file is {gains} dBi, which contradicts this one."
            raise InputError(message, "max_gain_dbi", code="conflicting_fields")
        return replace(self._relative, max_gain_dbi=max_gain_dbi)

    @cached_property
    def _relative(self) -> Envelope | TwoCuts:
        """The antenna with a gain of 0 dBi."""
        cuts = self.contents.cuts
        ports = {}
        for name, own, other in (("horizontal", "H", "V"), ("vertical", "V", "H")):
            co_polar = [one for one in cuts if (one.port, one.wave) == (own, own)]
            crossed = [one for one in cuts if (one.port, one.wave) == (own, other)]
            if _azimuth_cuts(co_polar) and _azimuth_cuts(crossed):
                ports[name] = Port(_highest_of(co_polar), Envelope(0.0, Cut.highest(_azimuth_cuts(crossed))))
        return replace(_highest_of([one for one in cuts if one.port == one.wave]), ports=ports)


def _azimuth_cuts(cuts: list[NsmaCut]) -> list[Cut]:
    return [one.cut for one in cuts if one.plane == "horizontal"]


def _highest_of(cuts: list[NsmaCut]) -> Envelope | TwoCuts:
    """The highest of the cuts in each plane. Where an elevation cut ends, the azimuth cut's higher side holds."""
    horizontal = Cut.highest(_azimuth_cuts(cuts))
    vertical = [
        one.cut if one.span_deg is None else one.cut.within(*one.span_deg, elsewhere=horizontal.symmetric())
        for one in cuts
        if one.plane == "vertical"
    ]
    return TwoCuts(0.0, horizontal, Cut.highest(vertical)) if vertical else Envelope(0.0, horizontal)
