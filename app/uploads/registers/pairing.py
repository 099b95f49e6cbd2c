"""Finds which transmitter and receiver of a register are the two ends of one link."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from app.domain.interference.designators import agrees
from app.domain.interference.links import LONGEST_HOP_KM, SHORTEST_HOP_KM
from app.domain.sphere import EARTH_RADIUS_KM, wrap_deg

_AZIMUTH_TOLERANCE_DEG = 3.0
_POSITION_ERROR_KM = 0.03
"""About a second of arc. On a short hop it widens the tolerance of the azimuths."""
_MOST_COMBINATIONS = 2500
"""A licence with more on one frequency is for an area, and trying them all would take quadratic time."""


@dataclass(slots=True)
class End:
    """A transmitter or a receiver. The fields of its antenna start with `tx_` in either case."""

    row: int
    transmits: bool
    fields: dict[str, Any]
    fault: str | None


class Unpaired(Enum):
    """Why an end stays alone."""

    NO_PARTNER = "No usable other end has the same id and frequency"
    CONTRADICTED = "The other end's position, azimuth, polarisation or bandwidth does not fit"
    AMBIGUOUS = "More than one pairing is possible"


def pair(ends: Sequence[End]) -> tuple[dict[int, int], dict[int, Unpaired]]:
    """The receiver of each paired transmitter, and why each other end is alone, all by their indices.

    Two ends are paired only if each is the other's sole candidate. A faulty end is never paired, but is a rival.
    """
    groups: dict[tuple[str, float], list[int]] = defaultdict(list)
    for index, end in enumerate(ends):
        if "id" in end.fields and "frequency_mhz" in end.fields:
            groups[end.fields["id"], round(end.fields["frequency_mhz"], 3)].append(index)
    partners = {}
    alone = dict.fromkeys(range(len(ends)), Unpaired.NO_PARTNER)
    for group in groups.values():
        senders = [index for index in group if ends[index].transmits]
        receivers = [index for index in group if not ends[index].transmits]
        if not senders or not receivers:
            continue
        if len(senders) * len(receivers) > _MOST_COMBINATIONS:
            alone.update(dict.fromkeys(group, Unpaired.AMBIGUOUS))
            continue
        candidates = [(tx, rx) for tx in senders for rx in receivers if _fit(ends[tx].fields, ends[rx].fields)]
        counts = Counter(index for candidate in candidates for index in candidate)
        alone.update((index, Unpaired.CONTRADICTED) for index in group if index not in counts)
        for tx, rx in candidates:
            if counts[tx] > 1 or counts[rx] > 1:
                alone[tx] = alone[rx] = Unpaired.AMBIGUOUS
            elif ends[tx].fault is None and ends[rx].fault is None:
                partners[tx] = rx
                del alone[tx], alone[rx]
    return partners, alone


def _fit(tx: dict[str, Any], rx: dict[str, Any]) -> bool:
    """Whether nothing that is known of two ends speaks against their being one link."""
    if "polarization" in tx and "polarization" in rx and tx["polarization"] != rx["polarization"]:
        return False
    if "bandwidth_hz" in tx and "bandwidth_hz" in rx and not agrees(tx["bandwidth_hz"], rx["bandwidth_hz"]):
        return False
    if not all("tx_latitude_deg" in end and "tx_longitude_deg" in end for end in (tx, rx)):
        return True
    return _points_at(tx, rx) and _points_at(rx, tx)


def _points_at(end: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether the other end is one hop away, and along the azimuth if there is one. NumPy would be slower here."""
    lat, other_lat = math.radians(end["tx_latitude_deg"]), math.radians(other["tx_latitude_deg"])
    across = math.radians(other["tx_longitude_deg"] - end["tx_longitude_deg"])
    east = math.cos(other_lat) * math.sin(across)
    north = math.cos(lat) * math.sin(other_lat) - math.sin(lat) * math.cos(other_lat) * math.cos(across)
    up = math.sin(lat) * math.sin(other_lat) + math.cos(lat) * math.cos(other_lat) * math.cos(across)
    length_km = EARTH_RADIUS_KM * math.atan2(math.hypot(east, north), up)
    if not SHORTEST_HOP_KM <= length_km <= LONGEST_HOP_KM:
        return False
    if "tx_azimuth_deg" not in end:
        return True
    off_deg: float = abs(wrap_deg(end["tx_azimuth_deg"] - math.degrees(math.atan2(east, north))))
    return off_deg <= _AZIMUTH_TOLERANCE_DEG + math.degrees(math.atan(_POSITION_ERROR_KM / length_km))
