"""Fading by rain on a line-of-sight hop (ITU-R P.530)."""

from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Output, Result
from app.calculations.core.rules import one_of, unused
from app.calculations.propagation.common.fading import P838, P841, RAIN_RATE_TEXT, Centred, RainRate, TimeBasis
from app.calculations.shared.polarization import WithTilt
from app.domain.errors import InputError
from app.domain.propagation import worst_month
from app.domain.propagation.p530 import rain_fading as rain

EXTRAPOLATE_RAIN_TEXT = (
    "Whether to extrapolate rain attenuation below 0.001 % of the year, the limit of P.530, with a warning. "
    "By default a rarer fade is given the upper bound of 0.001 %."
)


class RainRequest(WithAccept, WithTilt, Centred):
    """A level hop, and either a percentage of time or an attenuation."""

    frequency_mhz: float = Field(ge=1000, le=1e6, description="Frequency, f.")
    distance_km: float = Field(ge=0.01, le=500, description="Length of the path, d.")
    rain_rate_mm_h: RainRate | None = Field(default=None, description=RAIN_RATE_TEXT)
    time_percent: float | None = Field(
        default=None,
        ge=1e-5,
        le=2.85,  # 1 % of the year is this much of the worst month.
        description="The time for which an attenuation is exceeded, p. It must come to 0.001 to 1 % of the year, or "
        "may be less with `extrapolate_rain`.",
    )
    time_basis: TimeBasis = Field(default="average_year", description="Period that `time_percent` refers to.")
    rain_attenuation_db: float | None = Field(
        default=None,
        gt=0,
        le=10_000,
        description="Attenuation, such as the fade margin, for which to compute the time percentage; in place of "
        "`time_percent`.",
    )
    extrapolate_rain: bool = Field(default=False, description=EXTRAPOLATE_RAIN_TEXT)

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        one_of(self, "time_percent", "rain_attenuation_db")
        if self.time_percent is None and self.time_basis != "average_year":
            unused(self, ["time_basis"], "without time_percent")
        self.check_centre(self.rain_rate_mm_h)
        return self


class RainSteps(Output):
    """The values that lead to the distribution of rain attenuation."""

    rain_rate_mm_h: Figure[float] = Field(
        description="Rain rate for 0.01 % of the year, R0.01, as given or from the map."
    )
    k: Figure[float] = Field(description="The coefficient k of P.838.")
    alpha: Figure[float] = Field(description="The exponent α of P.838.")
    specific_attenuation_db_km: Figure[float] = Field(description="Specific attenuation at the rain rate R0.01, γR.")
    distance_factor: Figure[float] = Field(description="Effective over actual length of the path, r (equation 32).")
    attenuation_001_db: Figure[float] = Field(description="Attenuation for 0.01 % of the year, A0.01 (equation 33).")

    @classmethod
    def of(cls, rain_rate_mm_h: float, fading: rain.RainFading) -> Self:
        """The steps on a path."""
        return cls(
            rain_rate_mm_h=rain_rate_mm_h,
            k=fading.k,
            alpha=fading.alpha,
            specific_attenuation_db_km=fading.db_per_km,
            distance_factor=fading.distance_factor,
            attenuation_001_db=fading.attenuation_001_db,
        )


class RainReply(Result):
    """An attenuation, and the time for which it is exceeded."""

    rain_attenuation_db: Figure[float] = Field(description="The attenuation by rain, Ap.")
    annual_percent: Figure[float | None] = Field(
        description="Percentage of the average year with more attenuation, p. Beyond the end of the model, an upper "
        "bound is given; over 1 %, it is null. Both come with a warning."
    )
    worst_month_percent: Figure[float | None] = Field(
        description="Percentage of the average worst month with more attenuation, pw."
    )
    steps: RainSteps = Field(description="Intermediate values.")


def rain_warnings(frequency_ghz: float, distance_km: float) -> list[Caveat]:
    """Caveats on the model's range of frequency and distance."""
    if frequency_ghz <= rain.HIGHEST_GHZ and distance_km <= rain.LONGEST_KM:
        return []
    message = (
        "The rain model is valid up to 60 km and 175 GHz, and this path is outside that range. Keep a larger margin."
    )
    return [Caveat(code="rain_extrapolated", message=message)]


def rain_range_warnings(fading: rain.RainFading, attenuation_db: float) -> list[Caveat]:
    """A warning if an attenuation is exceeded for more than 1 % or less than 0.001 % of the year."""
    if fading.percent_exceeding(attenuation_db) is None:
        message = (
            f"Rain attenuation exceeds {attenuation_db:.1f} dB for over 1 % of the year. That is outside the model's "
            "range, so the time is unknown."
        )
        return [Caveat(code="rain_time_unknown", message=message)]
    end_db = fading.attenuation_db(rain.MIN_PERCENT)
    if end_db == 0 or attenuation_db <= end_db:
        return []
    ending = f"The rain model is valid down to 0.001 % of the year ({end_db:.1f} dB)."
    is_extrapolated = fading.min_percent < rain.MIN_PERCENT
    if not is_extrapolated:
        message = f"{ending} The times given for {attenuation_db:.1f} dB are upper bounds."
        if fading.extrapolated().min_percent < rain.MIN_PERCENT:
            message += " For an estimate, set extrapolate_rain to true."
        return [Caveat(code="rain_time_bounded", message=message)]
    message = f"{ending} The times given for {attenuation_db:.1f} dB are extrapolated beyond the range of P.530."
    if attenuation_db > fading.deepest_db:
        message += (
            f" The extrapolation stops at {fading.min_percent:.2g} %, with {fading.deepest_db:.1f} dB, and that time "
            "is taken for any deeper fade."
        )
    return [Caveat(code="rain_time_extrapolated", message=message)]


def _asked_annual_percent(time_percent: float, basis: TimeBasis, min_percent: float) -> float:
    percent = time_percent if basis == "average_year" else float(worst_month.annual_percent(time_percent))
    if not min_percent <= percent <= rain.MAX_PERCENT:
        message = f"This is {percent:.3g} % of the year, but the method is valid from 0.001 to 1 %."
        if min_percent < rain.MIN_PERCENT:
            message += f" On this path it can be extrapolated down to {min_percent:.3g} %."
        elif percent < min_percent:
            message += " Set extrapolate_rain to true to go below that."
        raise InputError(message, "time_percent", code="out_of_range")
    return percent


_SHORT_HOP = {"frequency_mhz": 23_000, "distance_km": 8, "polarization_tilt_deg": 90, "rain_rate_mm_h": 32}


@calculation(
    "propagation/p530-rain",
    examples={
        "The margin for 99.99 % at 23 GHz": _SHORT_HOP | {"time_percent": 0.01},
        "How often rain takes 30 dB": _SHORT_HOP | {"rain_attenuation_db": 30},
        "An estimate beyond the method's range": _SHORT_HOP | {"rain_attenuation_db": 45, "extrapolate_rain": True},
    },
    heavy=True,  # It may have to read a map first.
)
def p530_rain(request: RainRequest) -> RainReply:
    """Rain attenuation on a hop (P.530)

    The attenuation that is exceeded for a time, or the time for an attenuation. Wet snow is left out. The specific
    attenuation is by P.838, and the worst month by P.841.
    """
    frequency_ghz = request.frequency_mhz / 1000
    rate = request.climate("rain_rate_mm_h")
    fading = rain.rain_fading(frequency_ghz, request.distance_km, rate, request.polarization_tilt_deg)
    if request.extrapolate_rain:
        fading = fading.extrapolated()
    warnings = rain_warnings(frequency_ghz, request.distance_km)
    if request.time_percent is None:
        assert request.rain_attenuation_db is not None
        attenuation_db = request.rain_attenuation_db
        percent = fading.percent_exceeding(attenuation_db)
        warnings += rain_range_warnings(fading, attenuation_db)
    else:
        percent = _asked_annual_percent(request.time_percent, request.time_basis, fading.min_percent)
        attenuation_db = fading.attenuation_db(percent)
        if percent < rain.MIN_PERCENT:
            warnings += rain_range_warnings(fading, attenuation_db)
    return RainReply(
        rain_attenuation_db=attenuation_db,
        annual_percent=percent,
        worst_month_percent=None if percent is None else float(worst_month.worst_month_percent(percent)),
        steps=RainSteps.of(rate, fading),
        method=cite("P.530", "§ 2.4.1"),
        supporting_methods=[P838, P841],
        warnings=warnings,
    )
