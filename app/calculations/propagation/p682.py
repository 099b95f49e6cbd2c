"""Fading of a satellite terminal by reflection from the sea (ITU-R P.682)."""

from dataclasses import asdict
from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Output, Result
from app.calculations.core.rules import one_of
from app.domain.errors import InputError
from app.domain.propagation import p682, rice

P682 = cite(
    "P.682",
    "§ 4.2.1",
    note="For waves of 1 to 3 m. The method is for aircraft. A ship is predicted by it at its antenna's height, since "
    "P.680 was not at hand. No official case or measurement checks it.",
)
P527 = cite("P.527", "the permittivity of sea water", note="At 20 °C and a salinity of 35 g/kg.")


class SeaMultipathRequest(WithAccept):
    """An antenna above the sea, and either a share of the time or a fade depth."""

    frequency_mhz: float = Field(ge=p682.LOWEST_MHZ, le=p682.HIGHEST_MHZ, description="Frequency, f.")
    elevation_deg: float = Field(
        ge=p682.LOWEST_DEG, le=90, description="Elevation of the satellite, θ; at least 8° for vertical polarisation."
    )
    height_m: float = Field(ge=0, le=20_000, description="The antenna's height above the sea, H.")
    gain_dbi: float = Field(
        ge=0,
        le=40,
        description="The antenna's gain, Gm, with its beam on the satellite. At 1.5 θ off the beam it may be at most "
        "10 dB less.",
    )
    polarization: p682.Polarization = Field(description="The polarisation of the wave and the antenna.")
    time_percent: float | None = Field(
        default=None, ge=0.001, le=99, description="Percentage of the time over a rough sea with a deeper fade, p."
    )
    fade_depth_db: float | None = Field(
        default=None,
        ge=-10,
        le=100,
        description="Fade depth for which to compute the percentage of time, in place of `time_percent`.",
    )

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        one_of(self, "time_percent", "fade_depth_db")
        return self


class SeaMultipathSteps(Output):
    """The angles, and the four terms whose sum is the multipath power."""

    specular_deg: Figure[float] = Field(description="Angle of the specular point below the horizontal, θs.")
    horizon_deg: Figure[float] = Field(description="Angle of the horizon below the horizontal, θh.")
    antenna_db: Figure[float] = Field(description="Gain midway between those two, against that on the beam, G.")
    reflection_db: Figure[float] = Field(description="Fresnel reflection coefficient of the sea, R.")
    grazing_db: Figure[float] = Field(description="Correction for a specular angle below 7°, C.")
    divergence_db: Figure[float] = Field(description="Divergence by the Earth's curvature, D.")


class SeaMultipathReply(Result):
    """A fade depth, and the share of the time for which it is exceeded."""

    fade_depth_db: Figure[float] = Field(
        description="The fade below the direct wave. It is negative where the level is above the direct wave."
    )
    time_percent: Figure[float] = Field(
        description="Percentage of the time over a rough sea, not of the year, with a deeper fade."
    )
    multipath_power_db: Figure[float] = Field(description="Mean power of the scattered wave against the direct one.")
    steps: SeaMultipathSteps = Field(description="Intermediate values.")


_L_BAND = {"frequency_mhz": 1540, "elevation_deg": 10, "polarization": "circular"}


@calculation(
    "propagation/p682-sea-multipath",
    examples={
        "A ship's fade for 1 % of the time": _L_BAND | {"height_m": 20, "gain_dbi": 12, "time_percent": 1},
        "The time that 3 dB loses on an aircraft": _L_BAND | {"height_m": 10_000, "gain_dbi": 6, "fade_depth_db": 3},
    },
)
def p682_sea_multipath(request: SeaMultipathRequest) -> SeaMultipathReply:
    """Multipath from the sea (P.682)

    The fade that an aircraft's or a ship's satellite terminal exceeds for a share of its time over a rough sea, or the
    share for a fade. The sea's constants are those of P.527.
    """
    path = p682.SeaPath(
        request.frequency_mhz, request.elevation_deg, request.height_m, request.gain_dbi, request.polarization
    )
    if fault := path.out_of_range():
        field, reason = fault
        raise InputError(f"{reason} availability/satellite-path bounds the effect.", field, code="out_of_range")
    reflection = path.reflection()
    percent = request.time_percent
    depth_db = request.fade_depth_db
    if depth_db is None:
        assert percent is not None
        depth_db = float(rice.depth_db(reflection.power_db, percent))
    else:
        percent = float(rice.percent_beyond(reflection.power_db, depth_db))
    return SeaMultipathReply(
        fade_depth_db=depth_db,
        time_percent=percent,
        multipath_power_db=reflection.power_db,
        steps=SeaMultipathSteps(**asdict(reflection)),
        method=P682,
        supporting_methods=[P527],
    )
