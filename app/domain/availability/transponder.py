"""An uplink and a downlink through a transparent transponder, and the time for which their fades break the channel.

Noise and interference add as powers, so the sums here are of (N+I)/C.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from app.domain.availability.satellite_path import PathOutage
from app.domain.decibels import NEPERS_PER_DB, to_db, to_linear

Exceedance: TypeAlias = Callable[[float], float]
"""The percentage of the time for which a leg's C/(N+I) falls by more than a depth in dB."""
_TOLERANCE = 0.002
_MAX_STEPS = 200
_BISECTIONS = 30


def combined_db(*ratios_db: float | None) -> float:
    """The carrier against the sum of several noises and interferences, from its ratio to each that is present."""
    return -float(to_db(sum(to_linear(-ratio_db) for ratio_db in ratios_db if ratio_db is not None)))


def with_power_control(outage: PathOutage, range_db: float) -> PathOutage:
    """The fades that an ideal uplink power control leaves."""
    if range_db == 0:
        return outage
    fade_db = outage.weather.fade_db
    left_db = np.maximum(fade_db - range_db, np.minimum(fade_db, 0))
    return replace(outage, weather=replace(outage.weather, fade_db=left_db))


@dataclass(frozen=True)
class Link:
    """The ratios of a channel in a clear sky."""

    uplink_db: float
    """C/(N+I) of the uplink."""
    downlink_db: float
    """C/(N+I) of the downlink, with the overall interference."""
    overall_c_over_i_db: float | None
    required_db: float
    holds_level: bool
    """Whether the downlink's carrier stays the same when the uplink fades."""

    @property
    def clear_sky_db(self) -> float:
        return combined_db(self.uplink_db, self.downlink_db)

    @property
    def margin_db(self) -> float:
        return self.clear_sky_db - self.required_db

    @property
    def uplink_margin_db(self) -> float:
        """The uplink fade that breaks the channel while the downlink is in a clear sky."""
        if not self.holds_level or self.margin_db <= 0:
            return self.margin_db
        return float(to_db(1 + self._spare / self._fading_with_uplink))

    def downlink_margin_db(self, uplink_fade_db: float = 0.0) -> float:
        """The fall of the downlink's C/(N+I) that breaks the channel, at an uplink fade up to `uplink_margin_db`."""
        if self.margin_db <= 0:
            return self.margin_db
        fade = float(to_linear(uplink_fade_db))
        left = max(self._spare - (fade - 1) * self._fading_with_uplink, 0.0)
        downlink = float(to_linear(-self.downlink_db)) * (1 if self.holds_level else fade)
        return float(to_db(1 + left / downlink))

    def uplink_margin_left_db(self, downlink_fade_db: float) -> float:
        """The uplink fade that breaks the channel at a fall of the downlink's C/(N+I): the inverse of the above."""
        if self.margin_db <= 0:
            return self.margin_db
        added = float(to_linear(-self.downlink_db) * (to_linear(downlink_fade_db) - 1))
        fading = self._fading_with_uplink + (0 if self.holds_level else added)
        return float(to_db(1 + max(self._spare - added, 0.0) / fading))

    @property
    def _spare(self) -> float:
        """How far (N+I)/C may rise."""
        return float(to_linear(-self.clear_sky_db)) * math.expm1(self.margin_db * NEPERS_PER_DB)

    @property
    def _fading_with_uplink(self) -> float:
        """The part of (N+I)/C that an uplink fade raises. Overall interference may enter on either leg."""
        if self.holds_level:
            return float(to_linear(-combined_db(self.uplink_db, self.overall_c_over_i_db)))
        return float(to_linear(-self.clear_sky_db))


class _Point(NamedTuple):
    """A pair of fades that just breaks the channel, with the fraction of the time for which each is exceeded."""

    uplink_db: float
    uplink: float
    downlink: float


@dataclass(frozen=True)
class JointFading:
    """A channel with the fades of its legs. Time beyond a leg's method exceeds every depth, so it is all lost."""

    link: Link
    uplink: Exceedance
    downlink: Exceedance

    def _point(self, uplink_db: float) -> _Point:
        return _Point(
            uplink_db, self.uplink(uplink_db) / 100, self.downlink(self.link.downlink_margin_db(uplink_db)) / 100
        )

    def independent_percent(self) -> float:
        """The time lost if the legs fade independently.

        The uplink's fades are divided into steps, each taken at its deepest, so the sum is an upper bound. The step
        that may add the most error is halved until the bound is close. A level above clear sky counts as clear sky.
        """
        if self.link.margin_db < 0:
            return 100.0

        def error(low: _Point, high: _Point) -> float:
            return (low.uplink - high.uplink) * (high.downlink - low.downlink)

        first, last = self._point(0.0), self._point(self.link.uplink_margin_db)
        lost = (1 - first.uplink) * first.downlink + (first.uplink - last.uplink) * last.downlink + last.uplink
        total_error = error(first, last)
        steps = [(-total_error, first, last)]
        while total_error > _TOLERANCE * lost and len(steps) < _MAX_STEPS:
            _, low, high = heapq.heappop(steps)
            middle = self._point((low.uplink_db + high.uplink_db) / 2)
            lost -= (low.uplink - middle.uplink) * (high.downlink - middle.downlink)
            total_error -= error(low, high)
            for ends in pairwise((low, middle, high)):
                total_error += error(*ends)
                heapq.heappush(steps, (-error(*ends), *ends))
        return min(100 * lost, 100.0)

    def together_percent(self) -> float:
        """The time lost if both legs always have the fade of the same percentage."""
        if self.link.margin_db < 0:
            return 100.0
        low, high = self._point(0.0), self._point(self.link.uplink_margin_db)
        for _ in range(_BISECTIONS):
            middle = self._point((low.uplink_db + high.uplink_db) / 2)
            if middle.uplink > middle.downlink:
                low = middle
            else:
                high = middle
        return 100 * min(max(point.uplink, point.downlink) for point in (low, high))
