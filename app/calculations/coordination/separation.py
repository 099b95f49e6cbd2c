"""The distance beyond which a criterion holds."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.earth_station import EarthStationAntenna, EarthStationOnPath
from app.calculations.core.basis import Bound, Figure, Proviso, condition
from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Method, Output
from app.calculations.core.rules import one_of
from app.calculations.interference.assessment.run import RequiredLossRequest, required_loss
from app.calculations.interference.study.caveats import criteria_warnings, path_warnings
from app.calculations.propagation.choice import holds_long_term
from app.calculations.propagation.common.loss import Curve, DistanceModel, ReplyOverTerrain
from app.calculations.propagation.p452.run import EXAMPLE
from app.calculations.propagation.radial import RadialRequest
from app.calculations.propagation.surroundings import WithSurroundings
from app.calculations.propagation.terrain.ground import ZONES_ASSUMED
from app.calculations.propagation.terrain.profile import RX_PLACE, TX_PLACE
from app.calculations.propagation.worst_case import over_sea
from app.calculations.shared.bandwidth import wide_bandwidth_caveats
from app.domain.errors import located
from app.domain.interference import separation as model
from app.domain.interference.earth_station import may_count_gain_twice

FLAT_EXAMPLE: dict[str, Any] = {
    name: value for name, value in EXAMPLE.items() if name not in (*TX_PLACE, *RX_PLACE)
} | {
    "method": "p452",
    "profile": {"source": "flat", "length_km": 150, "step_km": 2, "zone": "inland"},
}
UPPER_LIMITS: tuple[Bound, ...] = ("max", "equals")
NOT_BEFORE_BEAM = Proviso(None, ("beam_beyond_path",), guards=UPPER_LIMITS)
"""A distance is only a lower bound if the path ends before the other station enters the beam."""


def also_over_sea(field: str) -> Proviso:
    """An upper limit on a distance must also hold for this field, in which assumed zones are taken as sea."""
    return Proviso(field, ("zones_assumed",), guards=UPPER_LIMITS)


@dataclass(frozen=True)
class Criterion:
    """The required loss before a dish's gain is added, with its methods and warnings."""

    loss_db: float
    methods: list[Method]
    warnings: list[Caveat]


class LossCriterion(Input):
    """The required loss."""

    required_loss_db: float | None = Field(
        default=None, ge=0, le=1000, description="Required basic transmission loss, Lb. Alternative to `budget`."
    )
    budget: RequiredLossRequest | None = Field(
        default=None,
        description="An `interference/required-loss` request from which to compute the loss. Alternative to "
        "`required_loss_db`.",
    )

    @model_validator(mode="after")
    def _given_once(self) -> Self:
        one_of(self, "required_loss_db", "budget")
        return self

    def criterion(
        self, frequency_mhz: float, dish: EarthStationAntenna | None, is_long_term: bool = False
    ) -> Criterion:
        """The loss that is given, or the one that the budget needs. `is_long_term` is as for a study's paths."""
        methods = [] if dish is None else [dish.citation]
        if self.budget is None:
            assert self.required_loss_db is not None
            return Criterion(self.required_loss_db, methods, [])
        with located("budget"):
            reply = required_loss(self.budget)
        found = reply.warnings + criteria_warnings(self.budget, [frequency_mhz])
        for field in ("bandwidth_hz", "emission_bandwidth_hz"):
            found += wide_bandwidth_caveats(getattr(self.budget, field), frequency_mhz, field)
        if is_long_term:
            found += self.budget.long_term_errors(frequency_mhz)
        warnings = [one.within("budget") for one in found]
        if dish is not None:
            with located("earth_station"):
                max_gain_dbi = float(dish.antennas(dish.max_gain_dbi, frequency_mhz).max_gain_dbi)
            if may_count_gain_twice(max_gain_dbi, self.budget.tx_gain_dbi, self.budget.rx_gain_dbi):
                warnings.append(GAIN_TWICE)
        return Criterion(reply.required_loss_db, [reply.method, *methods], warnings)


class SeparationRequest(LossCriterion, RadialRequest):
    """A path from the fixed station, as its transmitter, out to the farthest distance to examine."""

    earth_station: EarthStationOnPath | None = Field(
        default=None,
        description="The fixed station's dish. At each distance, its gain towards the path is added to the loss "
        "needed at 0 dBi.",
    )


class SeparationOverSea(Output):
    """The distances if the profile's points at sea level are sea."""

    separation_distance_km: Figure[float | None] = Field(description="The farthest point with too little loss.")
    safe_from_km: Figure[float | None] = Field(description="Distance from which the required loss is always met.")


class Separation(Output):
    """Where the loss is enough, along one path."""

    separation_distance_km: Annotated[
        float | None, NOT_BEFORE_BEAM, also_over_sea("over_sea.separation_distance_km")
    ] = Field(
        description="Farthest distance at which the loss is below the required loss: a profile point, or without a "
        "profile the exact crossing. Null if the required loss is not reached at the end of the path."
    )
    safe_from_km: Annotated[float | None, NOT_BEFORE_BEAM, also_over_sea("over_sea.safe_from_km")] = Field(
        description="Distance from which the required loss is always met, the one to plan with. On a profile it is "
        "the point after `separation_distance_km`."
    )
    first_crossing_km: Annotated[
        float | None, NOT_BEFORE_BEAM, condition("safe_from_km", "min", 0, "beyond_range", guards=UPPER_LIMITS)
    ] = Field(description="Nearest distance at which the required loss is met.")
    required_loss_db: Figure[float] = Field(description="Required loss, including `earth_station_gain_dbi`.")
    examined_km: Figure[float] = Field(description="The length of the path.")
    path_elevation_deg: Figure[float] = Field(
        description="The elevation at which the path leaves the fixed station. It is that of the path to the "
        "separation distance or, if there is none, to the far end."
    )
    earth_station_gain_dbi: Figure[float | None] = Field(
        description="Gain of the dish towards the path, at `path_elevation_deg`; null if no gain is added."
    )
    over_sea: SeparationOverSea | None = Field(
        default=None, description="The worst case of a profile without zones; null unless it has points at sea level."
    )


class SeparationSteps(Output):
    """The curve that was examined."""

    distance_km: Figure[Column] = Field(description="The distances from the fixed station.")
    basic_transmission_loss_db: Figure[Column] = Field(description="The basic transmission loss at each distance, Lb.")
    height_m: Figure[Column | None] = Field(
        description="The height of the ground at each distance; null without a profile."
    )
    required_loss_db: Figure[Column | None] = Field(description="Required loss at each distance; null without a dish.")


class SeparationReply(ReplyOverTerrain, Separation):
    """The distance beyond which the criterion holds."""

    steps: SeparationSteps = Field(description="Intermediate values.")


BEYOND_RANGE = Caveat(
    code="beyond_range", message="The loss is still too small at the end of a path. Examine a longer one."
)
ALWAYS_ENOUGH = Caveat(
    code="enough_at_first_point",
    message="The loss is enough at every point of a path. The first point is given as an upper bound of the distance.",
)
BEAM_BEYOND = Caveat(
    code="beam_beyond_path",
    message="Beyond the end of a path the other station sinks towards the dish's beam, where the loss may be too small "
    "again. Examine a longer path.",
)
GAIN_TWICE = Caveat(
    code="gain_counted_twice",
    message="The gain of `earth_station` is added to the budget, which seems to include it already. If the dish "
    "receives, set the budget's `rx_gain_dbi` to 0. If it transmits, give `tx_power_dbw` with a `tx_gain_dbi` of 0.",
    location="budget",
)


def curve_over_sea(request: WithSurroundings, path: DistanceModel, curve: Curve) -> Curve | None:
    """The curve with sea at sea level, if the path's zones were assumed, and it does not accept that."""
    is_accepted = isinstance(path, WithAccept) and ZONES_ASSUMED.code in path.accepted_codes()
    if is_accepted or ZONES_ASSUMED not in curve.warnings or (other := over_sea(path)) is None:
        return None
    return request.surrounded(other.curve())


def separation_fields(need: model.Need, found: model.Separation, at_sea: Curve | None) -> dict[str, Any]:
    """The fields of `Separation`."""
    worst = None
    if at_sea is not None:
        other = model.separation(at_sea.samples, at_sea.sampler, need)
        worst = SeparationOverSea(separation_distance_km=other.distance_km, safe_from_km=other.crossings.safe_from_km)
    return {
        "separation_distance_km": found.distance_km,
        "safe_from_km": found.crossings.safe_from_km,
        "first_crossing_km": found.crossings.first_km,
        "required_loss_db": need.fixed_db + found.gain_dbi,
        "examined_km": found.samples.distance_km[-1],
        "path_elevation_deg": found.elevation_deg,
        "earth_station_gain_dbi": None if need.aim is None else found.gain_dbi,
        "over_sea": worst,
    }


def separation_warnings(path: DistanceModel, curve: Curve, found: model.Separation) -> list[Caveat]:
    """Warnings about the path and about crossings that it does not contain."""
    warnings = curve.warnings + path_warnings(path)
    if found.crossings.safe_from_km is None:
        warnings.append(BEYOND_RANGE)
    if found.crossings.farthest_short_km is None:
        warnings.append(ALWAYS_ENOUGH)
    if found.beam_lies_beyond:
        warnings.append(BEAM_BEYOND)
    return [caveat.within("propagation") for caveat in warnings]


@calculation(
    "coordination/separation",
    examples={
        "A 7.5 GHz link over level ground": {
            "budget": {"eirp_dbw": 20, "rx_gain_dbi": 10, "noise_dbw": -130, "criteria": ["fixed"]},
            "propagation": FLAT_EXAMPLE | {"tx_latitude_deg": 48.0, "tx_longitude_deg": 11.0, "azimuth_deg": 90},
        }
    },
)
def separation(request: SeparationRequest) -> SeparationReply:
    """Separation distance

    The distance beyond which a criterion holds, by any method. On terrain the loss does not grow steadily, so this is
    the farthest point at which it is too small; the first crossing is given too.
    """
    path = request.propagation
    dish = request.earth_station
    criterion = request.criterion(path.frequency_mhz, dish, holds_long_term(path))
    with located("propagation"):
        curve = request.surrounded(path.curve())
        at_sea = curve_over_sea(request, path, curve)
    warnings = criterion.warnings + request.surroundings_caveats(path, curve)
    aim = None
    if dish is not None:
        with located("earth_station"):
            aim = dish.aim(path.frequency_mhz, dish.azimuth_of_path(path.outward_azimuth_deg()), warnings)
    need = model.Need(criterion.loss_db, aim)
    found = model.separation(curve.samples, curve.sampler, need)
    return SeparationReply(
        **separation_fields(need, found, at_sea),
        steps=SeparationSteps(
            distance_km=found.samples.distance_km,
            basic_transmission_loss_db=found.samples.loss_db,
            height_m=curve.height_m,
            required_loss_db=None if aim is None else need.loss_db(found.samples.elevation_deg),
        ),
        method=curve.method,
        supporting_methods=criterion.methods + request.surroundings_methods(),
        warnings=warnings + separation_warnings(path, curve, found),
    ).over(curve.profile)
