"""Makes a profile of points that have places, and refuses those that do not follow one great circle."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.domain.errors import Location, UnreadableError
from app.domain.propagation.terrestrial.alignment import SAME_PLACE_KM, Track, tolerance_km
from app.formats.document import Document, Position

_LEAST_STEP_KM = 1e-5


@dataclass
class Points:
    """The fields of a profile as they are read, each a list with a value for each point."""

    columns: dict[str, list[Any]]
    lines: Sequence[int | None]
    """The line of the file that each point is on; None in a format whose points have no lines of their own."""
    notes: list[str] = field(default_factory=list)
    distance_basis: str = "stated"

    def keep(self, indices: Sequence[int]) -> None:
        """Leave only these points, in this order."""
        self.columns = {name: [values[index] for index in indices] for name, values in self.columns.items()}
        self.lines = [self.lines[index] for index in indices]

    def document(self) -> Document:
        """The profile, with the way back from each point to its line."""
        lines = self.lines

        def position(location: Location) -> Position:
            match location:
                case (_, int(point), *_):  # a field, and the index of a point in it
                    return lines[point], None
                case _:
                    return None, None

        basis = {} if self.distance_basis == "stated" else {"distance_basis": self.distance_basis}
        return Document(self.columns | basis, position, notes=self.notes)


def measure(points: Points) -> None:
    """Give points without distances those along the great circle from the first to the last."""
    if len(points.lines) < 3:
        raise UnreadableError(f"A profile needs at least 3 points, and this has {len(points.lines)}.")
    track = _track(points)
    if track.length_km < SAME_PLACE_KM:
        raise UnreadableError("The track ends where it starts. A profile runs from one station to the other.")
    _check_course(points, track, may_refuse=True)
    if track.backward_km.max() > track.on_course_km:
        index = int(track.backward_km.argmax())
        raise _off_path(points, index, f"lies {track.backward_km[index]:.3g} km behind an earlier one")

    along = track.along_km.round(9)
    points.columns["distance_km"] = [0.0, *along[1:].tolist()]
    points.distance_basis = "places"
    # An inner point is kept if it lies beyond all points before it, and short of the last.
    farthest_before = np.maximum.accumulate(along)[:-2]
    advances = (along[1:-1] >= farthest_before + _LEAST_STEP_KM) & (along[1:-1] <= along[-1] - _LEAST_STEP_KM)
    if not advances.all():
        points.notes.append(f"Points that do not advance along the path were left out: {(~advances).sum()}.")
        points.keep([0, *(np.flatnonzero(advances) + 1).tolist(), len(along) - 1])


def check_stated_distances(points: Points) -> None:
    """Check points that have both distances and places against the great circle."""
    track = _track(points)
    stated_km = points.columns["distance_km"][-1]
    # Places that stray while the length is right may only be rounded.
    _check_course(points, track, may_refuse=stated_km > track.length_km + tolerance_km(track.length_km))
    if abs(stated_km - track.length_km) > tolerance_km(stated_km):
        points.notes.append(
            f"The distances run to {stated_km:.4g} km, but the coordinates span {track.length_km:.4g} km. The "
            "distances are used."
        )


def _track(points: Points) -> Track:
    return Track.of(np.array(points.columns["latitude_deg"]), np.array(points.columns["longitude_deg"]))


def _check_course(points: Points, track: Track, may_refuse: bool) -> None:
    """Note the point that lies farthest off the great circle, or refuse the profile if it is much too far off."""
    index = int(track.across_km.argmax())
    off = f"lies {track.across_km[index]:.3g} km off the great circle between the first and the last"
    if may_refuse and track.across_km[index] > track.off_course_km:
        raise _off_path(points, index, off)
    if track.across_km[index] > track.on_course_km:
        points.notes.append(f"Point {index + 1} {off}. The terrain on the path may differ.")


def _off_path(points: Points, index: int, problem: str) -> UnreadableError:
    message = f"Point {index + 1} {problem}. A profile runs straight from one station to the other."
    return UnreadableError(message, code="track_off_path", line=points.lines[index])
