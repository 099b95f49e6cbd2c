"""Satellites as a source of a simulation: their orbits and their emission."""

import math
from collections.abc import Iterator
from functools import cached_property
from statistics import median
from typing import TYPE_CHECKING, Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from app.calculations.core.citations import cite
from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input, Method
from app.calculations.core.quantities import WHOLE, Bandwidth, Longitude
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.interference.simulation.source import NARROWEST_CARRIER_HZ, BuiltSource, Context, SourceBase
from app.calculations.shared.bandwidth import narrow_bandwidth_caveat
from app.calculations.shared.instants import Instant
from app.domain.errors import InputError, located
from app.domain.simulation.satellites import article21
from app.domain.simulation.satellites.elements import TleOrbits, listed
from app.domain.simulation.satellites.orbits import Fleet, Geostationary, Orbits, Walker
from app.domain.simulation.satellites.source import Emission, Satellites
from app.formats.tle import read_tle

if TYPE_CHECKING:
    LimitName: TypeAlias = str
else:
    LimitName = Literal[tuple(article21.LIMITS)]

_UNIX_EPOCH_JD = 2_440_587.5
_STALE_DAYS = 30
_FEWEST_SATELLITE_DAYS = 30
_HIGHEST_USUAL_PFD_DB_MHZ = -100.0
"""5 dB above the highest limit of Article 21."""
_NARROWEST_REFERENCE_HZ = 4000
_WIDEST_REFERENCE_HZ = 500e6
_KHZ_AS_MHZ_REFERENCES_HZ = (4e6, 40e6)
"""The 4 kHz and 40 kHz of the Radio Regulations, typed as MHz."""
_PATHS_PER_SGP4_RUN = 15


class WalkerShell(Input):
    """A Walker delta shell of circular orbits, whose ground tracks do not repeat."""

    altitude_km: float = Field(ge=150, le=50_000, description="Altitude of the orbits above a sphere of 6371 km.")
    inclination_deg: float = Field(ge=0, le=180, description="Inclination of the orbits.")
    planes: Annotated[int, Field(ge=1, le=10_000), WHOLE] = Field(
        description="Number of orbital planes, P. Their ascending nodes are spread evenly over 360°."
    )
    satellites_per_plane: Annotated[int, Field(ge=1, le=200), WHOLE] = Field(
        description="Number of satellites in each plane, S."
    )
    phasing: Annotated[int, Field(ge=0, le=9_999), WHOLE] = Field(
        default=0, description="Walker's F, below P: each plane's satellites lead the last one's by 360° F / (P S)."
    )

    @model_validator(mode="after")
    def _is_a_shell(self) -> Self:
        if self.phasing >= self.planes:
            raise InputError(f"Walker's F is a whole number from 0 to {self.planes - 1}, not an angle.", "phasing")
        if Fleet.circular(1, self.altitude_km, self.inclination_deg).geostationary_count():
            message = "These satellites stand still, which a shell does not model. Give geostationary_longitudes_deg."
            raise InputError(message, "altitude_km")
        return self


class PfdPoint(Input):
    """A corner of a mask of power flux-density."""

    arrival_angle_deg: float = Field(ge=0, le=90, description="Angle of arrival above the horizontal.")
    pfd_dbw_m2: float = Field(
        ge=-300, le=300, description="One satellite's power flux-density in the reference bandwidth, in free space."
    )


class SatelliteSource(SourceBase):
    """Satellites that all transmit all the time. Give one kind of orbit and one kind of emission."""

    type: Literal["satellites"] = Field(description="The kind of source.")
    orbit: WalkerShell | None = Field(default=None, description="The satellites as a Walker shell.")
    geostationary_longitudes_deg: list[Longitude] | None = Field(
        default=None,
        min_length=1,
        max_length=3600,
        description="The satellites as longitudes on the arc.",
    )
    tle: str | None = Field(
        default=None,
        max_length=5_000_000,
        description="The satellites as the text of two-line element sets, with or without lines for their names.",
    )
    duration_h: float | None = Field(
        default=None, ge=0.001, le=720, description="With `tle`, the length of the period that is sampled."
    )
    start: Instant | None = Field(
        default=None, description="With `tle`, the period's start. By default its middle is the sets' median epoch."
    )
    pfd_mask: list[PfdPoint] | None = Field(
        default=None,
        min_length=2,
        max_length=1000,
        description="The emission as a pfd by arrival angle from 0° to 90°, joined by straight lines in decibels.",
    )
    reference_bandwidth_hz: Bandwidth | None = Field(default=None, description="The bandwidth of `pfd_mask`'s levels.")
    pfd_limit: LimitName | None = Field(
        default=None,
        description="The emission as a limit of Radio Regulations Article 21, named by its band in MHz and, where "
        "they differ, by geostationary or non-geostationary orbit.",
    )
    eirp_density_dbw_hz: float | None = Field(
        default=None,
        ge=-200,
        le=100,
        description="The emission as an e.i.r.p. density towards the victim.",
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        one_of(self, "orbit", "geostationary_longitudes_deg", "tle")
        one_of(self, ("pfd_mask", "reference_bandwidth_hz"), "pfd_limit", "eirp_density_dbw_hz")
        if self.category == "fixed_service":
            message = "Satellites are not in the fixed service, whose share is 89 %. Give their own, as co_primary."
            raise InputError(message, "category")
        if self.tle is None:
            unused(self, ["duration_h", "start"], "without tle")
        else:
            needs(self, ["duration_h"], "with tle")
        if self.pfd_mask is not None:
            angles = [point.arrival_angle_deg for point in self.pfd_mask]
            if angles != sorted(set(angles)) or (angles[0], angles[-1]) != (0, 90):
                raise InputError("The arrival angles must rise from 0 to 90, each given once.", "pfd_mask")
        if isinstance(self._orbits, TleOrbits):
            self._orbits.check()
        return self

    @cached_property
    def _orbits(self) -> Orbits:
        if self.orbit is not None:
            return Walker(**self.orbit.model_dump())
        if self.geostationary_longitudes_deg is not None:
            return Geostationary(tuple(self.geostationary_longitudes_deg))
        assert self.tle is not None
        assert self.duration_h is not None
        with located("tle"):
            sets = read_tle(self.tle)
        if self.start is None:
            start_jd = median(one.epoch_jd() for one in sets) - self.duration_h / 48
        else:
            start_jd = _UNIX_EPOCH_JD + self.start.timestamp() / 86_400
        return TleOrbits(sets, start_jd, 3600 * self.duration_h)

    def _density(self, carrier_hz: float | None = None) -> Emission:
        """The emission in 1 Hz."""
        if self.eirp_density_dbw_hz is not None:
            return Emission([(0, self.eirp_density_dbw_hz)], is_eirp=True)
        if self.pfd_limit is not None:
            points = article21.points_of(self.pfd_limit, self._orbits.fleet())
            reference_hz = article21.LIMITS[self.pfd_limit].reference_bandwidth_hz
        else:
            assert self.pfd_mask is not None
            assert self.reference_bandwidth_hz is not None
            points = [(point.arrival_angle_deg, point.pfd_dbw_m2) for point in self.pfd_mask]
            reference_hz = self.reference_bandwidth_hz
        # A carrier narrower than the reference bandwidth holds all of that bandwidth's power.
        reference_hz = min(reference_hz, carrier_hz or math.inf)
        return Emission([(angle, level_db - 10 * math.log10(reference_hz)) for angle, level_db in points])

    def _peak_db_mhz(self) -> float:
        """The emission's highest level in 1 MHz."""
        return max(level_db for _, level_db in self._density().points) + 60

    @input_check
    def _emission_is_plausible(self) -> Iterator[Caveat]:
        emission = self._density()
        pfd_db_mhz = self._peak_db_mhz()
        if emission.is_eirp:
            pfd_db_mhz -= 10 * math.log10(4e6 * math.pi * self._orbits.fleet().altitude_km.min() ** 2)
        is_strong = pfd_db_mhz > _HIGHEST_USUAL_PFD_DB_MHZ
        reference_hz = self.reference_bandwidth_hz or math.inf
        field = "eirp_density_dbw_hz" if emission.is_eirp else "pfd_mask"
        positive = [index for index, point in enumerate(self.pfd_mask or ()) if point.pfd_dbw_m2 >= 0]
        if positive:
            message = "A satellite's pfd is far below 0 dB(W/m²), as in -150. Check the sign."
            yield Caveat(code="sign_looks_wrong", message=message).within(field, positive[0], "pfd_dbw_m2")
        elif reference_hz < _NARROWEST_REFERENCE_HZ and (reference_hz != 1 or is_strong):
            yield narrow_bandwidth_caveat(reference_hz, "reference_bandwidth_hz")
        elif is_strong:
            message = (
                f"The pfd reaches {pfd_db_mhz:.1f} dB(W/m²) in 1 MHz, and no limit of Article 21 is above -105. Check "
                f"the sign, and that it is in dBW, not dBm, in {'1 Hz' if emission.is_eirp else 'its bandwidth'}."
            )
            yield Caveat(code="unusual_power", message=message, location=field).advisory()

    @input_check
    def _reference_is_not_too_wide(self) -> Iterator[Caveat]:
        reference_hz = self.reference_bandwidth_hz or 0
        # Read in kHz, the mask would be 30 dB stronger. If no satellite is as strong as that, it is meant in MHz.
        may_be_khz = reference_hz in _KHZ_AS_MHZ_REFERENCES_HZ and self._peak_db_mhz() + 30 <= _HIGHEST_USUAL_PFD_DB_MHZ
        if reference_hz > _WIDEST_REFERENCE_HZ or may_be_khz:
            message = (
                f"The mask's levels are spread over {reference_hz / 1e6:g} MHz, and Article 21's are in 4 kHz or "
                "1 MHz. Give it in Hz: 4 kHz is 4000, and 1 MHz is 1e6."
            )
            yield Caveat(code="unusual_bandwidth", message=message, location="reference_bandwidth_hz")

    def _narrowest_carrier_hz(self) -> float:
        """The power is a density times the bandwidth, so one in MHz would hide the satellites on any channel."""
        return NARROWEST_CARRIER_HZ

    @input_check
    def _period_is_representative(self) -> Iterator[Caveat]:
        if not isinstance(orbits := self._orbits, TleOrbits):
            return
        days = orbits.duration_s / 86_400
        middle_jd = orbits.start_jd + days / 2
        if stale := [one.label for one in orbits.sets if abs(one.epoch_jd() - middle_jd) > _STALE_DAYS]:
            message = (
                f"The epoch is over {_STALE_DAYS} days from the middle of the period for {listed(stale)}. Give newer "
                "sets, or another start."
            )
            yield Caveat(code="stale_elements", message=message, location="tle")
        fleet = orbits.fleet()
        moving = len(fleet) - fleet.geostationary_count()
        needed_h = math.ceil(24 * max(_FEWEST_SATELLITE_DAYS / moving if moving else 0, 1))
        if orbits.duration_s < 3600 * needed_h:
            message = (
                f"In {self.duration_h:g} h these satellites may miss the victim's beam, which they cross at other "
                f"times. For long-term statistics, sample at least {needed_h} h."
            )
            yield Caveat(code="short_orbit_period", message=message, location="duration_h")

    def build(self, context: Context) -> BuiltSource:
        victim = context.victim
        if self.pfd_limit is not None:
            with located("pfd_limit"):
                article21.check_applies(
                    self.pfd_limit, self._orbits.fleet(), self.frequency_mhz or victim.frequency_mhz
                )
        emission, bandwidth_hz = self._density(self.emission_bandwidth_hz), self.received_bandwidth_hz(context)
        satellites = Satellites.of(
            victim, self._orbits, emission, bandwidth_hz, refraction=context.refraction, gases=context.gases
        )
        return BuiltSource(satellites, self._citations(context))

    def paths_per_sample(self) -> float:
        if isinstance(self._orbits, Geostationary):
            return 1.0
        fleet = self._orbits.fleet()
        if isinstance(self._orbits, Walker):
            return fleet.mean_visible() + self._orbits.planes / 4
        assert isinstance(self._orbits, TleOrbits)
        # The longer the period, the fewer samples share a run of SGP4. This keeps a batch short.
        return fleet.mean_visible() + len(fleet) * self._orbits.duration_s / 1e6

    def paths_per_batch(self, samples: int) -> float:
        return _PATHS_PER_SGP4_RUN * self._orbits.sgp4_runs(samples) if isinstance(self._orbits, TleOrbits) else 0.0

    def _citations(self, context: Context) -> list[Method]:
        methods = []
        if self.pfd_limit is not None:
            (_, low_db), *_, (_, high_db) = article21.points_of(self.pfd_limit, self._orbits.fleet())
            reference_khz = article21.LIMITS[self.pfd_limit].reference_bandwidth_hz / 1000
            note = f"{self.pfd_limit}: {low_db:.1f} dB(W/m²) in {reference_khz:g} kHz to 5°, and {high_db:g} from 25°."
            methods.append(cite("Table 21-4", "Article 21, Table 21-4", note))
        if self.tle is not None:
            note = f"The percentages are of the {self.duration_h:g} h that are sampled, without manoeuvres."
            methods.append(cite("SGP4", "SGP4 and SDP4", note))
        if context.gases or context.refraction:
            note = "Rays from satellites cross the reference atmosphere, with no loss by vapour or beam spreading."
            methods.append(cite("P.676-12", "Annex 1, § 2.2", note))
        return methods
