"""How far from its transmitter a service is free of another's interference (Handbook § 4.2)."""

from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Fact, Figure
from app.calculations.core.citations import cite, each_method_once
from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge_limit
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output, Verdict, once_each
from app.calculations.core.quantities import Decibels, Spread
from app.calculations.core.rules import needs
from app.calculations.core.work import Work, radial_work, total
from app.calculations.interference.study.caveats import about_path
from app.calculations.propagation.common.loss import Curve, ReplyOverTerrain
from app.calculations.propagation.p1546 import ByP1546
from app.calculations.propagation.p1812 import ByP1812
from app.domain.errors import InputError, located
from app.domain.interference import free_distance as model
from app.domain.propagation.terrestrial.alignment import slack_km

_LOCATION_FIELDS = ("location_sigma_db", "variability_area_width_m", "building_entry")


def _losses(curve: Curve) -> model.LossCurve:
    sampler = curve.sampler
    loss_at = None if sampler is None else lambda distance_km: sampler(distance_km).loss_db
    return model.LossCurve(curve.samples.distance_km, curve.samples.loss_db, loss_at)


class SignalOnLine(Input):
    """A transmitter, and its path to the site of the other one."""

    eirp_dbw: Decibels = Field(
        description="E.i.r.p. along the line (e.r.p. + 2.15 dB), plus the receiving antenna's gain towards it."
    )
    propagation: ByP1546 | ByP1812 = Field(
        discriminator="method",
        description="A `method`, and that method's request for 50 % of the time and of locations. The path runs from "
        "this transmitter all the way to the other one, and the receiver is moved along it.",
    )
    location_sigma_db: Spread | None = Field(
        default=None, description="Standard deviation with location, σL; required unless `location_percent` is 50."
    )
    time_sigma_db: Spread | None = Field(
        default=None,
        description="Standard deviation with time, σT. By default the method gives the variation at each distance.",
    )

    @model_validator(mode="after")
    def _varies_once(self) -> Self:
        for name in ("time_percent", "location_percent"):
            if getattr(self.propagation, name) != 50:
                message = f"Give 50 here, or the variability would count twice. The ratio has its own `{name}`."
                raise InputError(message, "propagation", name)
        for name in _LOCATION_FIELDS:
            if getattr(self.propagation, name, None) is not None:
                message = (
                    "Leave this out: the path gives the median outdoors. The signal's own `location_sigma_db`, beside "
                    "`propagation`, gives its spread."
                )
                raise InputError(message, "propagation", name)
        return self

    def predict(self, enhanced_percent: float) -> tuple[model.Signal, Curve]:
        """The signal in the terms of the method, and its median curve.

        Unless σT is given, a second curve for `enhanced_percent` of the time shows how the signal varies.
        """
        curve = self.propagation.curve()
        with_time: model.LossCurve | float
        if self.time_sigma_db is not None:
            with_time = self.time_sigma_db
        elif enhanced_percent == 50:
            with_time = 0.0
        else:
            with_time = _losses(self.propagation.model_copy(update={"time_percent": enhanced_percent}).curve())
        # The spread is absent only at 50 % of locations, where it has no effect.
        location_sigma_db = 0.0 if self.location_sigma_db is None else self.location_sigma_db
        return model.Signal(self.eirp_dbw, _losses(curve), with_time, location_sigma_db), curve


class FreeDistanceRequest(WithAccept):
    """Two transmitters, and the protection that a receiver on the line between them needs."""

    wanted: SignalOnLine = Field(description="The wanted signal, D.")
    unwanted: SignalOnLine = Field(description="The unwanted signal, U.")
    required_ratio_db: Decibels = Field(description="The protection ratio, Rr.")
    time_percent: float = Field(ge=50, le=99, description="Time for which the ratio must be exceeded, qT.")
    location_percent: float = Field(ge=50, le=99.9999, description="Locations at which it must be exceeded, qL.")
    required_distance_km: float | None = Field(
        default=None, gt=0, le=10_000, description="The distance to judge it by, such as the service area's radius."
    )

    @model_validator(mode="after")
    def _spreads_known(self) -> Self:
        if self.location_percent != 50:
            for side, signal in (("wanted", self.wanted), ("unwanted", self.unwanted)):
                with located(side):
                    needs(signal, ["location_sigma_db"], "unless location_percent is 50")
        return self

    def work(self) -> Work:
        radials = [radial_work(signal.propagation.work()) for signal in (self.wanted, self.unwanted)]
        return total(radials + radials)  # Each path is predicted for two percentages of the time.


class SignalPercentages(Output):
    """The percentages for which a signal's deviations from its median are taken (equation 4.12)."""

    time_percent: Fact[float] = Field(description="Time for which the signal is exceeded.")
    location_percent: Fact[float] = Field(description="Locations at which it is exceeded.")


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
        description="The nearest point at which it is not met; null if none is."
    )
    last_protected_km: Figure[float | None] = Field(
        description="The farthest point at which it is met, which on terrain can lie beyond others that fail; null "
        "if it is met nowhere."
    )
    length_km: Figure[float] = Field(description="The length of the line between the transmitters, s.")
    required_ratio_db: Figure[float] = Field(description="The protection ratio, Rr.")
    wanted: SignalPercentages = Field(description="The percentages of the wanted signal, qT and qL.")
    unwanted: SignalPercentages = Field(description="Those of the unwanted signal, 100 - qT and 100 - qL.")
    steps: FreeDistanceSteps = Field(description="Intermediate values.")


FADING_MIRRORED = Caveat(
    code="sigma_from_enhancement",
    message="The methods predict no fading, so the wanted signal's is taken to mirror its enhancement for 10 % of the "
    "time (equation 4.6). Fading can have another spread: give `wanted.time_sigma_db` if you know it.",
    location="wanted",
)
NOT_OPPOSITE = Caveat(
    code="paths_not_opposite",
    message="The two paths do not seem to be one line seen from its two ends, so the result may be wrong. The unwanted "
    "path starts at the unwanted transmitter: its places, profile and sections are the wanted path's in reverse.",
)
TWO_RECEIVERS = Caveat(
    code="different_victims",
    message="The two paths differ in the receiver's height or surroundings, though one receiver takes both signals.",
    location="unwanted.propagation",
)
NEVER_FAILS = Caveat(
    code="protected_throughout",
    message="The ratio is met at every point examined, so the last one is given. Closer to the unwanted transmitter "
    "it may not be met.",
)


def _are_opposite(request: FreeDistanceRequest, line: model.Line, wanted: Curve, unwanted: Curve) -> bool:
    """Whether the paths are each other's reverse, as far as their heights, sections and places tell."""
    out_m = wanted.height_m
    back_m = unwanted.height_m
    if out_m is not None and back_m is not None and not model.is_same_ground(line, out_m, back_m):
        return False
    out, back = request.wanted.propagation, request.unwanted.propagation
    if isinstance(out, ByP1546) and isinstance(back, ByP1546) and out.path is not None:
        # The usual slip is to copy the sections of land and sea without reversing them.
        is_copied = back.path == out.path and len({section.zone for section in out.path}) > 1
        if is_copied and back.path != out.path[::-1]:
            return False
    if out.outward_azimuth_deg() is None or back.outward_azimuth_deg() is None:
        return True
    # The unwanted path must start where the wanted one ends, and end where that starts.
    course = out.course()
    length_km = line.wanted.length_km if course.apart_km is None else course.apart_km
    latitudes, longitudes = course.places_deg(np.array([length_km, 0]))
    return back.course().miss_km(latitudes, longitudes, length_km) <= slack_km(length_km)


def _request_warnings(request: FreeDistanceRequest) -> list[Caveat]:
    out, back = request.wanted.propagation, request.unwanted.propagation
    warnings = []
    if request.time_percent > 50 and request.wanted.time_sigma_db is None:
        warnings.append(FADING_MIRRORED)
    surroundings_differ = (
        isinstance(out, ByP1546)
        and isinstance(back, ByP1546)
        and (out.rx_environment, out.rx_clutter_height_m) != (back.rx_environment, back.rx_clutter_height_m)
    )
    if out.rx_height_m > back.rx_height_m or surroundings_differ:
        warnings.append(TWO_RECEIVERS)
    elif out.rx_height_m < back.rx_height_m:
        warnings.append(
            TWO_RECEIVERS.advisory()
        )  # The higher antenna takes the unwanted signal, which is the safe side.
    return warnings


def _example_signal(eirp_dbw: float, latitudes_deg: list[float], heights_m: list[int]) -> dict[str, Any]:
    path = {
        "method": "p1812",
        "frequency_mhz": 600,
        "time_percent": 50,
        "tx_latitude_deg": latitudes_deg[0],
        "tx_longitude_deg": 11.0,
        "rx_latitude_deg": latitudes_deg[1],
        "rx_longitude_deg": 11.0,
        "tx_height_m": 150,
        "rx_height_m": 10,
        "polarization": "horizontal",
        "delta_n": 45,
        "n0": 325,
        "profile": {"distance_km": list(range(0, 101, 4)), "height_m": heights_m, "zone": ["inland"] * 26},
    }
    return {"eirp_dbw": eirp_dbw, "location_sigma_db": 5.5, "propagation": path}


_HILLS_M = [620, 590, 570, 560, 575, 600, 640, 560, 570, 620, 660, 600, 610]
_HILLS_M += [680, 720, 650, 600, 570, 560, 540, 550, 530, 520, 540, 560, 580]


@calculation(
    "interference/free-distance",
    examples={
        "Two co-channel television transmitters, 100 km apart over stand-in hills": {
            "wanted": _example_signal(42, [48.0, 48.9], _HILLS_M),
            "unwanted": _example_signal(39, [48.9, 48.0], _HILLS_M[::-1]),
            "required_ratio_db": 8,
            "time_percent": 99,
            "location_percent": 95,
            "required_distance_km": 20,
        }
    },
)
def free_distance(request: FreeDistanceRequest) -> FreeDistanceReply:
    """Interference-free distance

    How far from the wanted transmitter, towards an unwanted one, the protection ratio is met for given percentages of
    time and locations, by P.1546 or P.1812. On terrain the ratio does not fall steadily, so this is the last point
    before the first failure. Noise is not considered.
    """
    time_percent = request.time_percent
    with located("wanted", "propagation"):
        wanted, wanted_curve = request.wanted.predict(model.enhanced_percent(time_percent, is_wanted=True))
    with located("unwanted", "propagation"):
        unwanted, unwanted_curve = request.unwanted.predict(model.enhanced_percent(time_percent, is_wanted=False))
        line = model.Line(wanted, unwanted, time_percent, request.location_percent)
        found = model.free_distance(line, request.required_ratio_db)
    sides = ("wanted", request.wanted, wanted_curve), ("unwanted", request.unwanted, unwanted_curve)
    warnings = [
        caveat.within(side, "propagation")
        for side, signal, curve in sides
        for caveat in curve.warnings + about_path(signal.propagation)
    ]
    warnings += _request_warnings(request)
    if not _are_opposite(request, line, wanted_curve, unwanted_curve):
        if NOT_OPPOSITE.code not in request.accepted_codes():
            message = f"{NOT_OPPOSITE.message} If it is right as given, name {NOT_OPPOSITE.code} in accept."
            raise InputError(message, "unwanted", "propagation", code="conflicting_fields")
        warnings.append(NOT_OPPOSITE)
    if found.first_failure_km is None:
        warnings.append(NEVER_FAILS)
    ratios = found.ratios
    height_m = None
    if wanted_curve.height_m is not None:
        height_m = np.interp(ratios.distance_km, wanted.median.distance_km, wanted_curve.height_m)
    reply = FreeDistanceReply(
        free_distance_km=found.distance_km,
        first_failure_km=found.first_failure_km,
        last_protected_km=found.last_protected_km,
        length_km=wanted.length_km,
        required_ratio_db=request.required_ratio_db,
        wanted=SignalPercentages(time_percent=time_percent, location_percent=request.location_percent),
        unwanted=SignalPercentages(
            time_percent=round(100 - time_percent, 10), location_percent=round(100 - request.location_percent, 10)
        ),
        steps=FreeDistanceSteps(
            distance_km=ratios.distance_km,
            ratio_db=ratios.exceeded_db,
            median_ratio_db=ratios.median_db,
            wanted_dbw=ratios.wanted_dbw,
            unwanted_dbw=ratios.unwanted_dbw,
            time_deviation_db=ratios.time_deviation_db,
            location_deviation_db=ratios.location_deviation_db,
            height_m=height_m,
        ),
        findings=judge_limit("free_distance_km", found.distance_km, "min", request.required_distance_km),
        method=cite("Handbook", "§ 4.2, equations 4.8 to 4.12"),
        supporting_methods=each_method_once([wanted_curve.method, unwanted_curve.method]),
        warnings=once_each(warnings),
    )
    return reply.over(wanted_curve.profile)
