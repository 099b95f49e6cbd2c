"""Coordination and separation contours as GeoJSON."""

from collections.abc import Iterator
from typing import Any

from app.calculations.coordination.contour import ContourReply, RadialSeparation
from app.calculations.coordination.distance.run import DistanceReply
from app.calculations.coordination.radials import Area
from app.domain.contours import Line, open_line, outward_line
from app.reports.core.catalogue import writes
from app.reports.core.geojson import collection, feature, multi_line, point


@writes("geojson")
def coordination_geojson(reply: DistanceReply) -> Iterator[bytes]:
    """The coordination area, and its station."""
    properties = {"role": "contour", "coordination_distance_km": reply.coordination_distance_km}
    return collection(reply, [feature(reply.geometry, properties), _station(reply)])


@writes("geojson")
def separation_geojson(reply: ContourReply) -> Iterator[bytes]:
    """The area within a separation contour, and its station.

    If the contour lies beyond some path, there is no polygon, since its edge would be taken for a boundary. There are
    then lines where the contour was found, and a line along each radial.
    """
    properties = {
        "role": "contour",
        "max_distance_km": reply.max_distance_km,
        "max_safe_from_km": reply.max_safe_from_km,
    }
    if reply.max_safe_from_km is not None:
        return collection(reply, [feature(reply.geometry, properties), _station(reply)])
    found: list[Line] = []
    for azimuth_deg, distance_km in reply.known_stretches():
        if len(azimuth_deg) > 1:
            found += open_line(reply.latitude_deg, reply.longitude_deg, azimuth_deg, distance_km)
    contour = feature(multi_line(found) if found else None, properties)
    return collection(reply, [contour, _station(reply), *(_radial(reply, one) for one in reply.radials)])


def _station(reply: Area) -> dict[str, Any]:
    return feature(point(reply.latitude_deg, reply.longitude_deg), {"role": "station"})


def _radial(reply: ContourReply, radial: RadialSeparation) -> dict[str, Any]:
    """The part of a path on which the loss may be too small."""
    properties = {
        "role": "beyond_range" if radial.safe_from_km is None else "radial",
        "azimuth_deg": radial.azimuth_deg,
        "safe_from_km": radial.safe_from_km,
        "examined_km": radial.examined_km,
    }
    lines = outward_line(reply.latitude_deg, reply.longitude_deg, radial.azimuth_deg, radial.reach_km())
    return feature(multi_line(lines), properties)
