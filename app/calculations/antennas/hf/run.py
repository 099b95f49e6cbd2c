"""An HF antenna's gain by azimuth and elevation."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.hf.bs705 import BS705
from app.calculations.antennas.hf.caveats import antenna_warnings
from app.calculations.antennas.hf.request import Bs705Antenna, HfAntenna, installation_of
from app.calculations.antennas.hf.voacap import VoacapAntenna
from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Output, Result
from app.calculations.core.rules import one_of
from app.calculations.core.work import Work
from app.domain.arrays import Array
from app.domain.errors import InputError, located
from app.domain.propagation.hf.antennas.patterns import gains_towards, maximum_of

_AROUND_DEG = np.arange(-180.0, 181)
_OVERHEAD_DEG = np.arange(361) / 2
_GRID_STEP_DEG = 5.0
_FROM_FILE = cite("VOACAP file", "a table interpolated linearly in dB, or VOACAP's equations for types 22 to 24")
_FROM_THEORY = cite("Antenna theory", "a constant gain, or thin wires and their images in flat ground")


class HfPatternRequest(WithAccept):
    """An HF antenna, and the directions in which its gain is wanted."""

    antenna: HfAntenna = Field(description="The antenna, as in any HF route.")
    frequency_mhz: float = Field(ge=1, le=30, description="The operating frequency, f.")
    off_axis_deg: list[Annotated[float, Field(ge=-180, le=360)]] | None = Field(
        default=None,
        min_length=1,
        max_length=100_000,
        description="Azimuths clockwise from the antenna's axis, φ. For a curtain that is its physical broadside, "
        "also when it is slewed. By default the directions cover the sky in steps of 5°.",
    )
    elevation_deg: list[Annotated[float, Field(ge=0, le=90)]] | None = Field(
        default=None,
        min_length=1,
        max_length=100_000,
        description="The elevation that goes with each azimuth, θ. A single value in either list applies to all "
        "directions.",
    )

    @model_validator(mode="after")
    def _paired(self) -> Self:
        one_of(self, ("off_axis_deg", "elevation_deg"), optional=True)
        if self.off_axis_deg is None or self.elevation_deg is None:
            return self
        azimuths = len(self.off_axis_deg)
        elevations = len(self.elevation_deg)
        if azimuths != elevations and min(azimuths, elevations) > 1:
            message = f"There are {azimuths} azimuths and {elevations} elevations. Give as many of each, or one."
            raise InputError(message, "elevation_deg", code="conflicting_fields")
        return self

    def work(self) -> Work:
        return {"hf_predictions": self.directions_deg()[0].size}

    def directions_deg(self) -> tuple[Array, Array]:
        """The azimuth and the elevation of each direction."""
        if self.off_axis_deg is None or self.elevation_deg is None:
            azimuths = np.arange(-180, 180, _GRID_STEP_DEG)[:, None]
            elevations = np.arange(0, 91, _GRID_STEP_DEG)
        else:
            azimuths = np.array(self.off_axis_deg, dtype=float)
            elevations = np.array(self.elevation_deg, dtype=float)
        azimuths, elevations = np.broadcast_arrays(azimuths, elevations)
        return azimuths.ravel(), elevations.ravel()


class HfPatternCut(Output):
    """The gain along a circle through the maximum."""

    angle_deg: Figure[Column] = Field(description="The angles along the cut.")
    gain_dbi: Figure[Column] = Field(description="The gain at each angle of `angle_deg`.")


class HfPatternReply(Result):
    """The maximum, and the gain in each direction."""

    designation: str | None = Field(description="The BS.705 designation that was given or looked up; otherwise null.")
    frequency_mhz: Figure[float] = Field(description="The operating frequency, f.")
    max_gain_dbi: Figure[float] = Field(description="The greatest gain in any direction, net of any loss, Gmax.")
    max_off_axis_deg: Figure[float] = Field(
        description="Azimuth of the maximum from the antenna's axis. For a slewed curtain it is less than the nominal "
        "slew."
    )
    max_elevation_deg: Figure[float] = Field(description="Elevation of the maximum.")
    axis_azimuth_deg: Figure[float | None] = Field(
        description="Azimuth of the axis, east of true north: the antenna's `azimuth_deg` minus its slew. Null "
        "without an azimuth."
    )
    off_axis_deg: Figure[Column] = Field(description="The azimuth of each direction from the axis, φ.")
    elevation_deg: Figure[Column] = Field(description="The elevation of each direction, θ.")
    gain_dbi: Figure[Column] = Field(description="The gain in each direction, as a prediction uses it.")
    azimuth_cut: HfPatternCut = Field(description="The gain round the antenna, at the elevation of the maximum.")
    elevation_cut: HfPatternCut = Field(
        description="The gain from the horizon at the azimuth of the maximum, over the zenith at 90°, to the horizon "
        "behind."
    )


@calculation(
    "antennas/hf",
    examples={
        "A slewed curtain": {
            "antenna": {"type": "bs705", "designation": "AHR(S)4/4/0.5", "design_frequency_mhz": 11.8, "slew_deg": 15},
            "frequency_mhz": 11.9,
            "off_axis_deg": [13],
            "elevation_deg": [3, 6, 9, 12, 15, 20, 30],
        },
        "A low dipole": {
            "antenna": {"type": "dipole", "height_m": 12, "ground": "medium_dry_ground"},
            "frequency_mhz": 5.3,
        },
        "An inverted V with a feeder": {
            "antenna": {
                "type": "inverted_v",
                "length_m": 27,
                "height_m": 9,
                "end_height_m": 2,
                "ground": "medium_dry_ground",
                "loss_db": 1.5,
            },
            "frequency_mhz": 5.3,
        },
    },
)
def hf_pattern(request: HfPatternRequest) -> HfPatternReply:
    """HF antenna pattern

    The gain of any antenna that the HF routes take, by azimuth and elevation, with its maximum and the two cuts through
    it: a curtain or another antenna of BS.705, a dipole, an inverted V, a Yagi, a monopole, a whip or a VOACAP file.
    """
    antenna = request.antenna
    frequency_mhz = request.frequency_mhz
    with located("antenna"):
        installation = installation_of(antenna)
    built = antenna.build()
    if installation is None:
        pattern = built.pattern
        maximum = maximum_of(pattern, frequency_mhz)
        slew = 0.0
        method = _FROM_FILE if isinstance(antenna, VoacapAntenna) else _FROM_THEORY
    else:
        pattern = installation.from_broadside
        maximum = installation.maximum(frequency_mhz)
        slew = installation.slew
        method = BS705

    loss_db = float(built.loss_db(np.array(frequency_mhz)))

    def gain_dbi(azimuth: Array, elevation: Array) -> Array:
        return gains_towards(pattern, azimuth, elevation, frequency_mhz) - loss_db

    azimuths_deg, elevations_deg = request.directions_deg()
    overhead = np.radians(_OVERHEAD_DEG)
    fore_and_aft = np.where(overhead > np.pi / 2, maximum.azimuth + np.pi, maximum.azimuth)
    return HfPatternReply(
        designation=antenna.name() if isinstance(antenna, Bs705Antenna) else None,
        frequency_mhz=frequency_mhz,
        max_gain_dbi=round(maximum.gain_dbi - loss_db, 3),
        max_off_axis_deg=_tenths_deg(maximum.azimuth),
        max_elevation_deg=_tenths_deg(maximum.elevation),
        axis_azimuth_deg=None if built.bearing is None else round(math.degrees(built.bearing - slew), 6) % 360,
        off_axis_deg=azimuths_deg,
        elevation_deg=elevations_deg,
        gain_dbi=gain_dbi(np.radians(azimuths_deg), np.radians(elevations_deg)),
        azimuth_cut=HfPatternCut(
            angle_deg=_AROUND_DEG, gain_dbi=gain_dbi(np.radians(_AROUND_DEG), np.array([maximum.elevation]))
        ),
        elevation_cut=HfPatternCut(
            angle_deg=_OVERHEAD_DEG, gain_dbi=gain_dbi(fore_and_aft, np.minimum(overhead, np.pi - overhead))
        ),
        method=method,
        warnings=antenna_warnings(antenna, "the antenna", np.array([frequency_mhz])),
    )


def _tenths_deg(angle: float) -> float:
    return round(math.degrees(angle), 1) + 0.0  # -0.0 becomes 0.0
