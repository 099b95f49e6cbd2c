"""Levels and ratios at given percentages of time and locations (Handbook § 4.2)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge_limit
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output, Result, Verdict
from app.calculations.core.quantities import Decibels, Spread
from app.calculations.core.rules import one_of, unused
from app.calculations.shared.percentages import QUANTILE_IN_PERCENT
from app.domain.errors import InputError
from app.domain.interference import variability as law

Quantile = Annotated[float, Field(ge=1e-6, le=100 - 1e-6)]
Reliability = Annotated[float, Field(ge=50, le=100 - 1e-6)]


class VariabilityRequest(WithAccept):
    """A loss or a field strength that varies with time and location."""

    median_loss_db: Decibels | None = Field(default=None, description="Median basic transmission loss, Lb(0.5, 0.5).")
    median_field_strength_dbuv_m: Decibels | None = Field(
        default=None, description="Median field strength. Alternative to `median_loss_db`."
    )
    time_sigma_db: Spread | None = Field(default=None, description="Standard deviation with time, σT.")
    loss_10_percent_db: Decibels | None = Field(
        default=None, description="Loss not exceeded for 10 % of the time. Alternative to `time_sigma_db`."
    )
    field_strength_10_percent_dbuv_m: Decibels | None = Field(
        default=None, description="Field strength exceeded for 10 % of the time. Alternative to `time_sigma_db`."
    )
    location_sigma_db: Spread = Field(description="Standard deviation with location, σL; 0 for a fixed path.")
    time_percent: Annotated[Quantile | None, QUANTILE_IN_PERCENT] = Field(
        default=None, description="Percentage of time for which the signal level is exceeded, qT."
    )
    location_percent: Annotated[Quantile | None, QUANTILE_IN_PERCENT] = Field(
        default=None, description="Percentage of locations at which the signal level is exceeded, qL."
    )
    combined_percent: Annotated[Quantile | None, QUANTILE_IN_PERCENT] = Field(
        default=None,
        description="Combined percentage of time and locations, as for a mobile receiver. Alternative to "
        "`time_percent` and `location_percent`.",
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        one_of(self, "median_loss_db", "median_field_strength_dbuv_m")
        one_of(self, "time_sigma_db", "loss_10_percent_db", "field_strength_10_percent_dbuv_m")
        one_of(self, ("time_percent", "location_percent"), "combined_percent")
        other = "loss_10_percent_db" if self.median_loss_db is None else "field_strength_10_percent_dbuv_m"
        unused(self, [other], "without the median of the same quantity")
        if self.enhancement_db() < 0:
            raise InputError(
                "The signal exceeded for 10 % of the time cannot be weaker than the median. Check whether the two "
                "values are swapped."
            )
        return self

    def enhancement_db(self) -> float:
        """How far the signal for 10 % of the time lies above the median, where that is given."""
        if self.median_loss_db is not None and self.loss_10_percent_db is not None:
            return self.median_loss_db - self.loss_10_percent_db
        if self.median_field_strength_dbuv_m is not None and self.field_strength_10_percent_dbuv_m is not None:
            return self.field_strength_10_percent_dbuv_m - self.median_field_strength_dbuv_m
        return 0.0


class VariabilityReply(Result):
    """The quantile that was asked for."""

    loss_db: Figure[float | None] = Field(description="The loss that is not exceeded (equation 4.4).")
    field_strength_dbuv_m: Figure[float | None] = Field(
        description="The field strength that is exceeded (equation 4.3)."
    )
    deviation_db: Figure[float] = Field(description="How far the signal lies above its median, YT + YL.")
    time_sigma_db: Figure[float] = Field(description="Standard deviation with time, σT, as given or by equation 4.6.")
    combined_sigma_db: Figure[float] = Field(
        description="Standard deviation with time and location together, σc (equation 4.7)."
    )


@calculation(
    "interference/variability",
    examples={
        "1 % of the time at 10 % of locations": {
            "median_loss_db": 160,
            "loss_10_percent_db": 152,
            "location_sigma_db": 5.5,
            "time_percent": 1,
            "location_percent": 10,
        }
    },
)
def variability(request: VariabilityRequest) -> VariabilityReply:
    """Time and location variability

    The loss or field strength at given percentages of time and locations (Handbook equations 4.1 to 4.7).
    """
    sigma = request.time_sigma_db
    if sigma is None:
        sigma = float(law.time_sigma_db(request.enhancement_db()))
    variation = law.Variation(sigma, request.location_sigma_db)
    if request.combined_percent is None:
        assert request.time_percent is not None
        assert request.location_percent is not None
        deviation = variation.above_median_db(request.time_percent, request.location_percent)
    else:
        deviation = variation.combined_above_median_db(request.combined_percent)
    warnings = []
    is_fading = any(one is not None and one > 50 for one in (request.time_percent, request.combined_percent))
    if request.time_sigma_db is None and is_fading:
        message = "Equation 4.6 describes enhancements. Fading, beyond 50 % of the time, can have another spread."
        warnings.append(Caveat(code="sigma_from_enhancement", message=message))
    loss = request.median_loss_db
    field = request.median_field_strength_dbuv_m
    return VariabilityReply(
        loss_db=None if loss is None else loss - deviation,
        field_strength_dbuv_m=None if field is None else field + deviation,
        deviation_db=deviation,
        time_sigma_db=sigma,
        combined_sigma_db=variation.combined_sigma_db,
        method=cite("Handbook", "§ 4.2, equations 4.1 to 4.7"),
        warnings=warnings,
    )


class VaryingSignal(Input):
    """How a signal varies, and what fixes its median if the median ratio is not given."""

    time_sigma_db: Spread = Field(description="Standard deviation with time, σT.")
    location_sigma_db: Spread = Field(description="Standard deviation with location, σL.")
    eirp_dbw: Decibels | None = Field(default=None, description="E.i.r.p., plus any gain of the receiving antenna.")
    median_loss_db: Decibels | None = Field(default=None, description="Median basic transmission loss.")

    def variation(self) -> law.Variation:
        """How it varies, in the terms of the method."""
        return law.Variation(self.time_sigma_db, self.location_sigma_db)

    def median_dbw(self) -> float:
        """Its median level, where the request gives no median ratio."""
        assert self.eirp_dbw is not None
        assert self.median_loss_db is not None
        return self.eirp_dbw - self.median_loss_db


class WantedToUnwantedRequest(WithAccept):
    """Two signals that vary independently."""

    median_ratio_db: Decibels | None = Field(
        default=None, description="The median ratio, R(0.5, 0.5); or give both signals' medians."
    )
    wanted: VaryingSignal = Field(description="The wanted signal, D.")
    unwanted: VaryingSignal = Field(description="The unwanted signal, U.")
    time_percent: Reliability = Field(description="Percentage of time for which the ratio must be exceeded, qT.")
    location_percent: Reliability = Field(
        description="Percentage of locations at which the ratio must be exceeded, qL."
    )
    required_ratio_db: Decibels | None = Field(default=None, description="Required protection ratio, Rr.")

    @model_validator(mode="after")
    def _median_once(self) -> Self:
        needs_medians = self.median_ratio_db is None
        for side, signal in (("wanted", self.wanted), ("unwanted", self.unwanted)):
            for name in ("eirp_dbw", "median_loss_db"):
                is_given = getattr(signal, name) is not None
                if is_given != needs_medians:
                    message = "Give either median_ratio_db, or eirp_dbw and median_loss_db for both signals."
                    raise InputError(message, side, name)
        return self


class RatioSteps(Output):
    """The terms of equation 4.8."""

    median_ratio_db: Figure[float] = Field(description="The median ratio, R(0.5, 0.5) (equation 4.10).")
    time_deviation_db: Figure[float] = Field(description="The ratio's deviation with time, YTR (equation 4.11a).")
    location_deviation_db: Figure[float] = Field(
        description="The ratio's deviation with location, YLR (equation 4.11b)."
    )


class WantedToUnwantedReply(Verdict):
    """The ratio that is exceeded."""

    ratio_db: Figure[float] = Field(
        description="The ratio that is exceeded for the percentages of time and locations, R(qT, qL)."
    )
    steps: RatioSteps = Field(description="Intermediate values.")


@calculation(
    "interference/wanted-to-unwanted",
    examples={
        "90 % of the time at 95 % of locations": {
            "median_ratio_db": 40,
            "time_percent": 90,
            "location_percent": 95,
            "wanted": {"time_sigma_db": 3, "location_sigma_db": 5.5},
            "unwanted": {"time_sigma_db": 8, "location_sigma_db": 5.5},
            "required_ratio_db": 15,
        }
    },
)
def wanted_to_unwanted(request: WantedToUnwantedRequest) -> WantedToUnwantedReply:
    """Wanted-to-unwanted ratio

    The ratio that is exceeded for given percentages of time and locations (Handbook equations 4.8 to 4.12).
    """
    wanted, unwanted = request.wanted, request.unwanted
    median = request.median_ratio_db
    if median is None:
        median = wanted.median_dbw() - unwanted.median_dbw()  # equation 4.10
    ratio = law.ratio(median, wanted.variation(), unwanted.variation(), request.time_percent, request.location_percent)
    return WantedToUnwantedReply(
        ratio_db=ratio.exceeded_db,
        steps=RatioSteps(
            median_ratio_db=ratio.median_db,
            time_deviation_db=ratio.time_deviation_db,
            location_deviation_db=ratio.location_deviation_db,
        ),
        findings=judge_limit("ratio_db", ratio.exceeded_db, "min", request.required_ratio_db),
        method=cite("Handbook", "§ 4.2, equations 4.8 to 4.12"),
    )
