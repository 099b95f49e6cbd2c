"""The reply of an interference-free distance."""

from pydantic import Field

from app.calculations.core.basis import Fact, Figure
from app.calculations.core.columns import Column
from app.calculations.core.models import Output, Verdict
from app.calculations.propagation.common.loss import ReplyOverTerrain


class SignalPercentages(Output):
    """The percentages for which a signal's deviations from its median are taken (equation 4.12)."""

    time_percent: Fact[float] = Field(description="Percentage of time for which the signal level is exceeded.")
    location_percent: Fact[float] = Field(description="Percentage of locations at which the signal level is exceeded.")


class FreeDistanceSteps(Output):
    """The terms of equation 4.8 along the line."""

    distance_km: Figure[Column] = Field(description="The distances from the wanted transmitter, x.")
    ratio_db: Figure[Column] = Field(description="The ratio that is exceeded for the percentages, R(qT, qL).")
    median_ratio_db: Figure[Column] = Field(description="The median ratio, R(0.5, 0.5) (equation 4.10).")
    wanted_dbw: Figure[Column] = Field(description="The median level of the wanted signal.")
    unwanted_dbw: Figure[Column] = Field(description="The median level of the unwanted signal.")
    time_deviation_db: Figure[Column] = Field(description="The ratio's deviation with time, YTR (equation 4.11a).")
    location_deviation_db: Figure[float] = Field(
        description="The ratio's deviation with location, YLR (equation 4.11b)."
    )
    height_m: Figure[Column | None] = Field(
        description="The ground at each distance; null if the wanted path has no profile."
    )


class FreeDistanceReply(Verdict, ReplyOverTerrain):
    """Where the protection ratio is met, in distances from the wanted transmitter."""

    free_distance_km: Figure[float] = Field(
        description="The distance up to which the ratio is met at every point examined, r; 0 if the first one fails."
    )
    first_failure_km: Figure[float | None] = Field(
        description="Nearest point at which the protection ratio is not met; null if it is met everywhere."
    )
    last_protected_km: Figure[float | None] = Field(
        description="Farthest point at which the protection ratio is met, which on terrain can lie beyond others that "
        "fail; null if it is met nowhere."
    )
    length_km: Figure[float] = Field(description="The length of the line between the transmitters, s.")
    required_ratio_db: Figure[float] = Field(description="The protection ratio, Rr.")
    wanted: SignalPercentages = Field(description="The percentages of the wanted signal, qT and qL.")
    unwanted: SignalPercentages = Field(description="The percentages of the unwanted signal, 100 - qT and 100 - qL.")
    steps: FreeDistanceSteps = Field(description="Intermediate values.")
