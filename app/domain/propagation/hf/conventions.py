"""The six points on which ITURHFProp 14.2 is defective, as switches of one engine."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Conventions:
    """The defaults are the corrected method."""

    sun_lag_h: int = 0
    """The sun, and the local times of auroral loss and noise, are taken this long before the ionosphere."""
    mirrored_cells: bool = False
    """Map interpolation is mirrored within each cell in the southern and western hemispheres."""
    polar_night_south_of_deg: float = -72.5622
    """From May to July, foE follows the polar-night rule south of this latitude."""
    coarse_table_2: bool = False
    """P.842 Table 2 is read by the next row, and high latitude is tested at three points, north, beyond 2000 km."""
    short_equation_14: bool = False
    """G of equation 14 lacks its term 90.47·xr, which lowers the mirror height and so moves E-layer screening."""
    whole_hour_zones: bool = False
    """The local time of auroral loss and noise is UTC plus a whole hour for each full 15° of longitude."""


CORRECTED = Conventions()
ITURHFPROP = Conventions(
    sun_lag_h=1,
    mirrored_cells=True,
    polar_night_south_of_deg=72.5622,
    coarse_table_2=True,
    short_equation_14=True,
    whole_hour_zones=True,
)
