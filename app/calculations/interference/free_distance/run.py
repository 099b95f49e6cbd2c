"""How far from its transmitter a service is free of another's interference (Handbook § 4.2)."""

from typing import Any

import numpy as np

from app.calculations.core.citations import cite, each_method_once
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge_limit
from app.calculations.core.models import Caveat, once_each
from app.calculations.interference.free_distance.reply import FreeDistanceReply, FreeDistanceSteps, SignalPercentages
from app.calculations.interference.free_distance.request import FreeDistanceRequest
from app.calculations.interference.study.caveats import path_warnings
from app.calculations.propagation.common.loss import Curve
from app.calculations.propagation.p1546 import ByP1546
from app.domain.errors import InputError, located
from app.domain.interference import free_distance as model
from app.domain.propagation.terrestrial.alignment import tolerance_km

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
        # A common input error is to copy the sections of land and sea without reversing them.
        is_copied = back.path == out.path and len({section.zone for section in out.path}) > 1
        if is_copied and back.path != out.path[::-1]:
            return False
    if out.outward_azimuth_deg() is None or back.outward_azimuth_deg() is None:
        return True
    # The unwanted path must start where the wanted one ends, and end where that starts.
    course = out.course()
    length_km = line.wanted.length_km if course.apart_km is None else course.apart_km
    latitudes, longitudes = course.places_deg(np.array([length_km, 0]))
    return back.course().miss_km(latitudes, longitudes, length_km) <= tolerance_km(length_km)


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
        for caveat in curve.warnings + path_warnings(signal.propagation)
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
