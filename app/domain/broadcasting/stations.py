"""A requirement with its site, antenna and test points looked up."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from app.domain.arrays import Ints
from app.domain.broadcasting.requirements import BANDS_KHZ, CHANNEL_STEP_KHZ, Requirement, Site, Target, ZonePoint
from app.domain.errors import InputError
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.bs705.designations import parse_designation
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.patterns import constant
from app.domain.propagation.hf.circuit import Transmitter

Modulation = Literal["dsb", "ssb", "drm"]
MODULATIONS: Mapping[str, Modulation] = {"D": "dsb", "T": "ssb", "N": "drm"}


@dataclass(frozen=True)
class Emitter:
    """All that a field depends on. Rows with equal emitters share their predictions."""

    latitude_deg: float
    longitude_deg: float
    frequency_khz: int
    power_kw: float
    azimuth_deg: float
    installation: Installation | None
    """None is an isotropic antenna."""

    def transmitter(self) -> Transmitter:
        """The transmitter for the engine."""
        antenna = Antenna(constant(0)) if self.installation is None else self.installation.antenna(self.azimuth_deg)
        power_dbw = 30 + 10 * math.log10(self.power_kw)
        lat = math.radians(self.latitude_deg)
        lon = math.radians(self.longitude_deg)
        return Transmitter(lat, lon, power_dbw, antenna, long_way=False)


@dataclass(frozen=True)
class AntennaWarning:
    """Why an antenna cannot be modelled as notified, and what is used instead."""

    kind: Literal["antenna_not_modelled", "design_frequency"]
    message: str


@dataclass(frozen=True, eq=False)
class Station:
    """A row that can be predicted."""

    row: Requirement
    site: Site
    emitter: Emitter
    designation: str | None
    antenna_warning: AntennaWarning | None
    points: Ints
    """Its test points, as indices into the season's."""
    empty_targets: tuple[Target, ...]
    """Those of its zones that have no test point."""

    @property
    def modulation(self) -> Modulation:
        """The kind of emission."""
        return MODULATIONS[self.row.modulation]


class Tables:
    """The sites, antennas and test points of a season."""

    def __init__(self, sites: Mapping[str, Site], antennas: Mapping[int, str], points: Sequence[ZonePoint]) -> None:
        self.sites = sites
        self.antennas = antennas
        self.points = points
        self._by_zone: dict[int, list[int]] = {}
        for index, point in enumerate(points):
            self._by_zone.setdefault(point.zone, []).append(index)
        self._by_target: dict[Target, list[int]] = {}
        self._by_targets: dict[tuple[Target, ...], tuple[Ints, tuple[Target, ...]]] = {}

    def station(self, row: Requirement) -> Station:
        """The station of a row whose site is in the table. One that asks for a band is put in the middle of it."""
        frequency_khz = row.frequency_khz
        if frequency_khz is None:
            assert row.band_mhz is not None
            low_khz, high_khz = BANDS_KHZ[row.band_mhz]
            frequency_khz = CHANNEL_STEP_KHZ * round((low_khz + high_khz) / 2 / CHANNEL_STEP_KHZ)
        site = self.sites[row.site]
        designation = self.antennas.get(row.antenna_code)
        installation, antenna_warning = _installation(row, designation, frequency_khz)
        emitter = Emitter(
            site.latitude_deg, site.longitude_deg, frequency_khz, row.power_kw, row.azimuth_deg, installation
        )
        points, empty_targets = self._points_of(row.targets)
        return Station(row, site, emitter, designation, antenna_warning, points, empty_targets)

    def _points_of(self, targets: tuple[Target, ...]) -> tuple[Ints, tuple[Target, ...]]:
        """The test points of some zones, and the zones that have none. Many rows ask for the same."""
        if targets not in self._by_targets:
            held = [self._held_by(target) for target in targets]
            empty = tuple(target for target, points in zip(targets, held, strict=True) if not points)
            self._by_targets[targets] = np.array(sorted(set().union(*held)), dtype=np.intp), empty
        return self._by_targets[targets]

    def _held_by(self, target: Target) -> list[int]:
        if target not in self._by_target:
            in_zone = self._by_zone.get(target.zone, [])
            self._by_target[target] = [index for index in in_zone if target.holds(self.points[index])]
        return self._by_target[target]


def _installation(
    row: Requirement, designation: str | None, frequency_khz: int
) -> tuple[Installation | None, AntennaWarning | None]:
    """A row's antenna as it is modelled, where None is isotropic, and why it differs from the one notified."""
    instead = "An isotropic antenna is used instead, so its field may be wrong by 20 dB."
    if designation is None:
        message = f"The table of antennas gives no designation for code {row.antenna_code}. {instead}"
        return None, AntennaWarning("antenna_not_modelled", message)
    try:
        design = parse_designation(designation)
    except InputError as error:
        return None, AntennaWarning("antenna_not_modelled", f"Antenna {row.antenna_code}: {error} {instead}")

    design_mhz = None if row.design_frequency_khz is None else row.design_frequency_khz / 1000
    installation = Installation(design, design_mhz, row.slew_deg)
    band = installation.band_mhz
    if band is None or installation.is_valid_at(frequency_khz / 1000):
        return installation, None
    lowest_mhz, highest_mhz = band
    span = f"{1000 * lowest_mhz:.0f} to {1000 * highest_mhz:.0f} kHz"
    if design.ratio_range is None:
        message = f"Antenna {row.antenna_code} is built for {span}. It is modelled at {frequency_khz} kHz anyway."
        return installation, AntennaWarning("design_frequency", message)
    # Far from its design frequency an array's beam splits or vanishes. No station would use it so.
    message = (
        f"An antenna with the design frequency {row.design_frequency_khz} kHz works from {span}, and not at "
        f"{frequency_khz} kHz. It is taken as designed for the operating frequency."
    )
    return replace(installation, design_frequency_mhz=None), AntennaWarning("design_frequency", message)
