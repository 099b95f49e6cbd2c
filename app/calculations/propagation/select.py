"""The Handbook's guide to the propagation methods."""

from pydantic import Field

from app.calculations.core.basis import Fact
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output, Result
from app.domain.propagation.guide import METHODS, PathKind, SignalKind

METHOD = cite(
    "Handbook",
    "chapters 3 and 5",
    "The ranges are those of the editions implemented here, not the Handbook's older ones.",
)


class MethodName(Output):
    """A propagation method."""

    id: str = Field(
        description="Identifier of the method, and its `method` value in `interference/study` if studies support it."
    )
    recommendation: str = Field(description="The Recommendation and edition.")
    calculation: str = Field(description="The route that runs the method, without `/v1/`.")
    purpose: str = Field(description="Purpose of the method.")


class MethodRanges(MethodName):
    """A method and its validity ranges. Each range is a minimum and a maximum; null where it is not an input."""

    path_kinds: list[PathKind] = Field(description="Kinds of path that the method covers.")
    frequency_mhz: Fact[list[float]] = Field(description="Minimum and maximum frequency.")
    distance_km: Fact[list[float] | None] = Field(
        description="Minimum and maximum distance; null if it is not an input."
    )
    time_percent: Fact[list[float] | None] = Field(
        description="Minimum and maximum time percentage; null if it is not an input."
    )
    needs_terrain: Fact[bool] = Field(description="Whether the method needs a terrain profile.")
    signals: list[SignalKind] = Field(description="Whether the method predicts interference, a wanted signal, or both.")
    is_supplement: Fact[bool] = Field(
        description="Whether the method only supplements or runs another, and so is never recommended."
    )


class MethodsReply(Result):
    """The Handbook's seven methods, and then the others."""

    methods: list[MethodRanges] = Field(description="The methods.")


@calculation("propagation/methods", examples={}, verb="GET")
def methods(request: Input) -> MethodsReply:
    """The propagation methods

    The Handbook's seven methods and the others that have a route, what each is for, and its ranges.
    """
    fields = MethodRanges.model_fields.keys() - {"id"}
    rows = [MethodRanges(id=name, **{field: getattr(one, field) for field in fields}) for name, one in METHODS.items()]
    return MethodsReply(methods=rows, method=METHOD)


class SelectRequest(WithAccept):
    """A path. What is left out is not checked."""

    path_kind: PathKind = Field(
        description="The kind of path. `point_to_point` and `point_to_area` are between stations on the ground."
    )
    frequency_mhz: float = Field(gt=0, le=3e6, description="Frequency, f.")
    distance_km: float | None = Field(default=None, ge=0, le=1e13, description="Distance, d.")
    time_percent: float | None = Field(default=None, gt=0, lt=100, description="Time percentage, p.")
    has_terrain: bool | None = Field(default=None, description="Whether a terrain profile is available.")
    signal: SignalKind = Field(
        default="unwanted", description="What is to be predicted: interference, or a wanted signal and its fading."
    )


class RejectedMethod(MethodName):
    """A method that does not apply."""

    reasons: list[str] = Field(description="Reasons why the method does not apply.")


class SelectReply(Result):
    """Which methods apply, and why the others do not."""

    recommended: str | None = Field(description="The id of the most specific method that applies; null if none does.")
    applicable: list[MethodName] = Field(description="The methods that apply, the most specific first.")
    supplements: list[MethodName] = Field(
        description="Methods that apply, but only supplement or run the applicable ones."
    )
    not_applicable: list[RejectedMethod] = Field(description="The methods that do not apply, with the reasons.")


@calculation(
    "propagation/select",
    examples={
        "Rare interference at 2 GHz": {
            "path_kind": "point_to_point",
            "frequency_mhz": 2000,
            "distance_km": 80,
            "time_percent": 0.1,
        },
        "Fading of a 23 GHz hop": {
            "path_kind": "point_to_point",
            "signal": "wanted",
            "frequency_mhz": 23_000,
            "distance_km": 4,
            "time_percent": 0.01,
        },
    },
)
def select(request: SelectRequest) -> SelectReply:
    """Choose a propagation method

    Given the kind of path, the frequency, the distance and the time percentage: which methods apply, and why the others
    do not. It looks for a method for interference, unless `signal` is `wanted`.
    """
    fits = []
    supplements = []
    others = []
    for name, guide in METHODS.items():
        known = {
            "id": name,
            "recommendation": guide.recommendation,
            "calculation": guide.calculation,
            "purpose": guide.purpose,
        }
        reasons = guide.reasons_against(
            kind=request.path_kind,
            signal=request.signal,
            frequency_mhz=request.frequency_mhz,
            distance_km=request.distance_km,
            time_percent=request.time_percent,
            has_terrain=request.has_terrain,
        )
        if reasons:
            others.append(RejectedMethod(**known, reasons=reasons))
        elif guide.is_supplement:
            supplements.append(MethodName(**known))
        else:
            fits.append(MethodName(**known))
    warnings = [] if fits else [Caveat(code="no_method", message="None of the methods covers this path.")]
    return SelectReply(
        recommended=fits[0].id if fits else None,
        applicable=fits,
        supplements=supplements,
        not_applicable=others,
        method=METHOD,
        warnings=warnings,
    )
