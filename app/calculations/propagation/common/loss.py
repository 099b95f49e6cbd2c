"""What every propagation method offers to studies, radials and separation distances."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from pydantic import Field, PrivateAttr

from app.calculations.core.basis import Figure
from app.calculations.core.models import Caveat, Input, Method, Result
from app.domain.arrays import Array, Values, with_none
from app.domain.interference.separation import Sampler, Samples
from app.domain.propagation.ends import Ends
from app.domain.propagation.terrestrial.paths import Profile


class LossReply(Result):
    """The result of a propagation method."""

    basic_transmission_loss_db: Figure[float] = Field(description="Basic transmission loss, Lb.")


@dataclass(frozen=True)
class Allowance:
    """How much less the loss may be, for the cause that a caveat names."""

    caveat: Caveat
    loss_db: float


@dataclass(frozen=True)
class PathLoss:
    """A method's reply for a whole path, and the ends of that path."""

    reply: LossReply
    ends: Ends
    allowances: Sequence[Allowance] = field(default=(), kw_only=True)

    def changed_by(self, change_db: float) -> Self:
        """The same path with more loss, or with less."""
        loss_db = self.reply.basic_transmission_loss_db + change_db
        return replace(self, reply=self.reply.model_copy(update={"basic_transmission_loss_db": loss_db}))


@dataclass(frozen=True)
class Curve:
    """The loss at rising distances along a path."""

    samples: Samples
    method: Method
    warnings: list[Caveat] = field(default_factory=list)
    profile: Profile | None = None
    """The whole terrain, which begins before the first sample. None for a method without terrain."""
    sampler: Sampler | None = None
    """Gives the loss at any other distances. None over terrain, where the loss is known only at the points."""

    @property
    def height_m(self) -> Array | None:
        """The height of the ground at each sample, or None without terrain."""
        if self.profile is None:
            return None
        return np.interp(self.samples.distance_km, self.profile.distance_km, self.profile.height_m)


class ReplyOverTerrain(Result):
    """A reply whose plot shows the whole terrain, although its columns hold only the points that have a loss."""

    _profile: Profile | None = PrivateAttr(default=None)

    def over(self, profile: Profile | None) -> Self:
        """Keep the terrain for the plot, and return the reply. The terrain is not written with it."""
        self._profile = profile
        return self

    def whole_profile(self) -> Profile | None:
        """The terrain from the transmitter on, or None if the path has none."""
        return self._profile


class PathModel(Input):
    """A method's request, as one choice among the methods."""

    @abstractmethod
    def loss(self) -> PathLoss:
        """The result for the whole path."""


class DistanceModel(PathModel):
    """A method whose variable is distance."""

    @abstractmethod
    def curve(self) -> Curve:
        """The loss at each distance up to the whole path."""

    def outward_azimuth_deg(self) -> float | None:
        """The path's azimuth at its transmitter, if the request places it."""
        return None


def smooth_curve(sampler: Sampler, first_km: float, last_km: float, method: Method) -> Curve:
    """A curve at 400 evenly spaced distances, and at 400 more in equal ratios, which crowd near the start."""
    first_km = min(first_km, last_km)
    distances = np.union1d(np.geomspace(first_km, last_km, 400), np.linspace(first_km, last_km, 400))
    return Curve(sampler(distances), method, sampler=sampler)


def gather(requests: Sequence[Input], name: str) -> Array:
    """One field of some requests as an array, with NaN where it is not given."""
    return np.array([getattr(request, name) for request in requests], dtype=float)


def per_path(requests: Sequence[Input], name: str) -> Values:
    """As `gather`, but a plain number if there is one request, on which arithmetic is many times quicker."""
    if len(requests) > 1:
        return gather(requests, name)
    value = getattr(requests[0], name)
    return math.nan if value is None else float(value)


def records(**columns: Any) -> list[dict[str, Any]]:
    """Turn arrays of one length into a record for each element, whose fields have their names. NaN becomes None."""
    lists = [with_none(column) for column in np.broadcast_arrays(*columns.values())]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]
