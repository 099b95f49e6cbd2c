"""Fading by multipath on a line-of-sight hop (ITU-R P.530)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Output, Result
from app.calculations.core.rules import one_of, unused
from app.calculations.propagation.common.fading import DN75_TEXT, LOG_K_TEXT, P841, Centred, Dn75, LogK, TimeBasis
from app.domain.errors import InputError
from app.domain.propagation import worst_month
from app.domain.propagation.p530.multipath import MONOTONIC_BELOW_PERCENT, MultipathPath, has_multipath

NO_MULTIPATH = Caveat(
    code="multipath_neglected", message="On a path of 5 km or less, P.530 § 2.3.1 takes multipath fading to be zero."
)

Altitude = Annotated[float, Field(ge=-500, le=10_000)]


class MultipathRequest(WithAccept, Centred):
    """A hop, and either a fade depth or a percentage of time."""

    frequency_mhz: float = Field(ge=100, le=175_000, description="Frequency, f.")
    distance_km: float = Field(ge=0.01, le=500, description="Length of the path, d.")
    tx_altitude_m: Altitude = Field(description="Height of the transmitting antenna above sea level, he.")
    rx_altitude_m: Altitude = Field(description="Height of the receiving antenna above sea level, hr.")
    mean_ground_m: Altitude = Field(description="Mean terrain along the path above sea level, without trees, ht.")
    log_k: LogK | None = Field(default=None, description=LOG_K_TEXT)
    dn75: Dn75 | None = Field(default=None, description=DN75_TEXT)
    fade_depth_db: float | None = Field(
        default=None,
        ge=0,
        le=200,
        description="Fade depth, A, for which to compute the time percentage; in place of `time_percent`.",
    )
    time_percent: float | None = Field(
        default=None,
        ge=1e-9,
        le=50,
        description="Time percentage for which to compute the fade depth; in place of `fade_depth_db`.",
    )
    time_basis: TimeBasis = Field(default="worst_month", description="Period that `time_percent` refers to.")

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        one_of(self, "fade_depth_db", "time_percent")
        if self.time_percent is None and self.time_basis != "worst_month":
            unused(self, ["time_basis"], "without time_percent")
        self.check_centre(self.log_k, self.dn75)
        return self


class MultipathSteps(Output):
    """The values that lead to the distribution of fades."""

    log_k: Figure[float] = Field(description="Logarithm of the geoclimatic factor K, as given or from the map.")
    dn75: Figure[float] = Field(
        description="Rise of refractivity over the lowest 75 m, dN75, as given or from the map."
    )
    mean_ground_m: Figure[float] = Field(description="Mean terrain above sea level, ht.")
    inclination_mrad: Figure[float] = Field(description="Inclination of the path, |εp| (equation 5).")
    mean_clearance_m: Figure[float] = Field(description="Mean clearance of the path, hc (equation 6).")
    subrefraction: Figure[float] = Field(description="Subrefractive parameter, vsr (equation 8).")
    occurrence_percent: Figure[float] = Field(description="Multipath occurrence factor, p0 (equation 11).")
    transition_db: Figure[float] = Field(description="Fade depth at which deep fading begins, At (equation 12).")

    @classmethod
    def of(cls, path: MultipathPath) -> Self:
        """The steps on a path."""
        fading = path.fading()
        return cls(
            log_k=path.log_k,
            dn75=path.dn75,
            mean_ground_m=path.mean_ground_m,
            inclination_mrad=path.inclination_mrad,
            mean_clearance_m=path.mean_clearance_m,
            subrefraction=path.subrefraction,
            occurrence_percent=fading.occurrence_percent,
            transition_db=fading.transition_db,
        )


class MultipathReply(Result):
    """A fade depth, and the time for which it is exceeded."""

    fade_depth_db: Figure[float] = Field(description="The fade depth, A.")
    worst_month_percent: Figure[float] = Field(
        description="Percentage of the average worst month with a deeper fade, pw."
    )
    annual_percent: Figure[float] = Field(description="Percentage of the average year with a deeper fade, p (§ 2.3.4).")
    steps: MultipathSteps | None = Field(description="Intermediate values; null on a path of 5 km or less.")


def multipath_warnings(path: MultipathPath | None) -> list[Caveat]:
    """Caveats on the model's range. `path` is None if the hop is too short for multipath."""
    if path is None:
        return [NO_MULTIPATH]
    warnings = []
    if differences := path.outside_fitted_range():
        message = (
            "The multipath model is used outside the range of the links that it was fitted to: "
            f"{'; '.join(differences)}."
        )
        warnings.append(Caveat(code="multipath_extrapolated", message=message))
    if (occurrence := path.fading().occurrence_percent) >= MONOTONIC_BELOW_PERCENT:
        message = (
            f"The multipath occurrence factor is {occurrence:.3g} %, and the shallow-fade model is valid below 2000 %. "
            "Each fade is assumed to be at least as frequent as any deeper one."
        )
        warnings.append(Caveat(code="severe_multipath", message=message))
    return warnings


def _multipath_path(request: MultipathRequest) -> MultipathPath | None:
    if not has_multipath(request.distance_km):
        return None
    path = MultipathPath(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=request.distance_km,
        tx_altitude_m=request.tx_altitude_m,
        rx_altitude_m=request.rx_altitude_m,
        mean_ground_m=request.mean_ground_m,
        log_k=request.climate("log_k"),
        dn75=request.climate("dn75"),
    )
    if path.mean_clearance_m < 0:
        message = (
            f"The ray is on average {-path.mean_clearance_m:.4g} m below the terrain, so there is no line of sight. "
            "Give tx_altitude_m and rx_altitude_m above sea level, not above the ground."
        )
        raise InputError(message, "mean_ground_m", code="out_of_range")
    return path


_LONG_HOP = {
    "frequency_mhz": 7500,
    "distance_km": 40,
    "tx_altitude_m": 420,
    "rx_altitude_m": 365,
    "mean_ground_m": 260,
    "log_k": -4.9,
    "dn75": 20,
}


@calculation(
    "propagation/p530-multipath",
    examples={
        "How often a 40 km hop fades by 35 dB": _LONG_HOP | {"fade_depth_db": 35},
        "The margin for 0.001 % of the worst month": _LONG_HOP | {"time_percent": 0.001},
    },
    heavy=True,  # It may have to read a map first.
)
def p530_multipath(request: MultipathRequest) -> MultipathReply:
    """Multipath fading on a hop (P.530)

    The time for which a flat fade is exceeded, or the depth for a time, without diversity. Selective fading is left
    out.
    """
    path = _multipath_path(request)
    if request.time_percent is None:
        assert request.fade_depth_db is not None
        depth_db = request.fade_depth_db
        month_percent = 0.0 if path is None else path.fading().percent_exceeding(depth_db)
    else:
        month_percent = request.time_percent
        if request.time_basis == "average_year":
            month_percent = float(worst_month.worst_month_percent(request.time_percent))
        depth_db = 0.0 if path is None else path.fading().depth_db(month_percent)
    return MultipathReply(
        fade_depth_db=depth_db,
        worst_month_percent=month_percent,
        annual_percent=float(worst_month.annual_percent(month_percent)),
        steps=None if path is None else MultipathSteps.of(path),
        method=cite("P.530", "§§ 2.3.1, 2.3.2 and 2.3.4"),
        supporting_methods=[P841],
        warnings=multipath_warnings(path),
    )
