"""One HF circuit: its prediction, and what that means for each hour."""

from typing import Any

import numpy as np

from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.hf.circuit.predictions import PredictedCircuit, prediction_rows
from app.calculations.hf.circuit.reply import CircuitReply
from app.calculations.hf.circuit.request import CircuitRequest
from app.calculations.hf.common.above_muf import above_muf_of, above_muf_warnings, sky_mode_availability_of
from app.calculations.hf.common.assumed import assumed_of
from app.calculations.hf.common.entries import Table
from app.calculations.hf.common.examples import CIRCUIT_EXAMPLES
from app.calculations.hf.common.ground_waves import ground_first
from app.calculations.reliability.common import above_muf_advice
from app.datasets.ionosphere import decile_table, month_coefficients
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import depends_on_above_muf, excluded_frequencies, without_above_muf
from app.domain.propagation.hf.circuit import Performance, best_frequency
from app.domain.propagation.hf.error_range import at_high_end, at_low_end
from app.domain.propagation.hf.luf import Search, luf_mhz, performance_and_search
from app.domain.propagation.hf.operational_muf import LOWER, UPPER, mufs_of
from app.domain.propagation.hf.reception import Combine, reception_by
from app.domain.propagation.hf.short_path import Detail
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.circuit import compatibility_percent

SWEPT = Caveat(
    code="frequencies_swept",
    message="No frequencies_mhz were given, so 2 to 30 MHz were swept. Each reception reliability is that of the "
    "hour's best frequency alone. Give frequencies_mhz, or sweep_step_mhz to confirm the sweep.",
)
SWEEP_NOTE = (
    "A sweep runs far above the MUF, where the method still gives a level although there is no mode. In "
    "`predictions`, read the fields that start with supported_."
)


@calculation("hf/circuit", examples=CIRCUIT_EXAMPLES)
def circuit(request: CircuitRequest) -> CircuitReply:
    """HF circuit from coordinates

    MUF, sky wave (P.533), ground wave (P.368), noise (P.372) and reliability (P.842) for each hour and frequency, with
    their error range. For each hour, the reception reliability, the best frequency and the lowest usable one. Without a
    list of frequencies it sweeps 2 to 30 MHz. The ionosphere is that of P.1239.
    """
    system = request.system()
    sky = request.sky()
    noise = month_coefficients(request.month).noise
    detail: Detail = "delays" if request.include_modes else "modes"
    result, search = performance_and_search(system, sky, noise, *request.place(), detail)
    frequency = system.frequency_mhz
    deciles = decile_table(request.month)
    predicted = PredictedCircuit(
        result=result,
        low=at_low_end(system, result),
        high=at_high_end(system, result),
        mufs=mufs_of(sky, deciles.factors, result, request.tx_power_dbw, frequency),
        above_muf=above_muf_of(sky, result, frequency),
        mode_availability_percent=sky_mode_availability_of(sky, result, frequency),
    )
    hourly = _hourly_reception(request, predicted, request.reception)
    spaced = None
    if request.has_near_frequencies():
        spaced = _hourly_reception(request, predicted, request.spaced_reception)
    is_sweep = request.swept_step_mhz() is not None
    return CircuitReply.model_validate(
        {
            **_over_the_hours(hourly),
            "spaced": None if spaced is None else _over_the_hours(spaced),
            "luf_reliability_percent": request.luf_reliability_percent,
            "is_sweep": is_sweep,
            "sweep_step_mhz": request.swept_step_mhz(),
            "assumed": assumed_of(request),
            "distance_km": result.paths.distance_km.item(),
            "tx_azimuth_deg": np.degrees(result.paths.tx_bearing).item(),
            "rx_azimuth_deg": np.degrees(result.paths.rx_bearing).item() % 360,
            "hours": _hours(request, predicted, hourly | _lufs(request, sky, search), spaced),
            "predictions": prediction_rows(request, predicted),
            "steps": _steps(result) | {"r12": request.r12(), "muf_decile_table": deciles.source},
            "method": request.method(SWEEP_NOTE if is_sweep else ""),
            "supporting_methods": request.supporting_methods(),
            "warnings": _warnings(request, result, predicted.above_muf),
        }
    )


def _hourly_reception(request: CircuitRequest, predicted: PredictedCircuit, combine: Combine) -> dict[str, Array]:
    """The fields of `HourReception`, by hour."""
    above_muf = predicted.above_muf
    receptions = {
        "reception_reliability_percent": reception_by(combine, predicted.result, above_muf),
        "basic_reception_reliability_percent": reception_by(
            combine, predicted.result, above_muf, "against_noise_percent"
        ),
        "reception_reliability_low_percent": reception_by(combine, predicted.low, above_muf),
        "reception_reliability_high_percent": reception_by(combine, predicted.high, above_muf),
    }
    figures: dict[str, Array] = {}
    for name, reception in receptions.items():
        figures |= {name: reception.percent, f"supported_{name}": reception.supported_percent}
    for prefix in ("", "supported_"):
        overall = figures[f"{prefix}reception_reliability_percent"]
        if request.interferers:
            compatibility = compatibility_percent(overall, figures[f"{prefix}basic_reception_reliability_percent"])
        else:
            compatibility = np.full_like(overall, np.nan)  # It is written as null.
        figures[f"{prefix}compatibility_percent"] = compatibility
    return figures


def _over_the_hours(hourly: dict[str, Array]) -> dict[str, float]:
    """The fields of `CircuitReception`."""
    figures = {}
    for prefix in ("", "supported_"):
        for end in ("", "_low", "_high"):
            name = f"reception_reliability{end}_percent"
            figures[f"{prefix}worst_{name}"] = rounded(hourly[prefix + name], 4).min()
        reception = rounded(hourly[f"{prefix}reception_reliability_percent"], 4)
        figures[f"{prefix}mean_reception_reliability_percent"] = reception.mean().round(4)
    return figures


def _lufs(request: CircuitRequest, sky: Sky, search: Search) -> dict[str, Array]:
    above_muf = above_muf_of(sky, search.result, search.system.frequency_mhz)
    excluded = excluded_frequencies(above_muf, request.allow_above_muf)
    low = at_low_end(search.system, search.result)
    return {
        "luf_mhz": luf_mhz(search.result.against_noise_percent, excluded, request.luf_reliability_percent),
        "luf_at_low_end_mhz": luf_mhz(low.against_noise_percent, excluded, request.luf_reliability_percent),
    }


def _hours(
    request: CircuitRequest, predicted: PredictedCircuit, further: dict[str, Array], spaced: dict[str, Array] | None
) -> list[dict[str, Any]]:
    """The fields of each `HourSummary`. `further` has the values of some more fields, by their names."""
    result = predicted.result
    above_muf = predicted.above_muf
    table = Table.by_hour(request.hours_utc)
    supported = without_above_muf(result.overall_percent, above_muf)
    best = best_frequency(result, excluded_frequencies(above_muf, request.allow_above_muf))
    return table.rows(
        hour_utc=request.hours_utc,
        best_frequency_mhz=[request.frequencies_mhz[index] for index in best.ravel().tolist()],
        wave=table.waves(np.take_along_axis(result.by_ground_wave, best[None], axis=0)),
        best_reliability_percent=np.take_along_axis(result.overall_percent, best[None], axis=0),
        supported_best_reliability_percent=supported.max(axis=0),
        basic_muf_mhz=result.signal.basic_muf_mhz,
        basic_muf_90_mhz=predicted.mufs.basic_deciles_mhz[LOWER],
        basic_muf_10_mhz=predicted.mufs.basic_deciles_mhz[UPPER],
        spaced=[None] * len(request.hours_utc) if spaced is None else table.rows(**spaced),
        **further,
    )


def _steps(result: Performance) -> dict[str, Any]:
    structure = result.signal.workings.structure
    composite = result.signal.workings.composite
    hourly: dict[str, Array] = {}
    if structure:
        middle = structure.middle
        hourly |= {"midpath_fof2_mhz": middle.fof2, "midpath_m3000f2": middle.m3000, "midpath_foe_mhz": middle.foe}
    if composite:
        hourly |= {"upper_reference_mhz": composite.upper_mhz, "lower_reference_mhz": composite.lower_mhz}
    return {name: rounded(values, 4).ravel().tolist() for name, values in hourly.items()} | {
        "regime": result.signal.workings.regime,
        "high_latitude": result.signal.high_latitude.item(),
    }


def _warnings(request: CircuitRequest, result: Performance, above_muf: Bools) -> list[Caveat]:
    is_listed = request.swept_step_mhz() is None
    warnings = request.warnings()
    if is_listed:
        warnings += request.reception_warnings()
    elif request.sweep_step_mhz is None:
        warnings.append(SWEPT)
    warnings += request.result_warnings(request.system(), result, *request.place())
    # The basic reliability is the highest of a prediction's figures.
    uses_above_muf = depends_on_above_muf(result.basic_percent, without_above_muf(result.basic_percent, above_muf))
    if not is_listed and not request.allow_above_muf:
        # Every sweep runs past the MUF. Its hourly figures leave those frequencies out, unless an hour has no other.
        uses_above_muf &= above_muf.all(axis=0)
    advice = above_muf_advice(request.allow_above_muf)
    warnings += above_muf_warnings(uses_above_muf, request.frequencies_mhz, request.hours_utc, advice)
    is_useless = above_muf.all(axis=(1, 2)) & ~uses_above_muf.any(axis=(1, 2))
    if is_listed and is_useless.any():
        listing = ", ".join(f"{frequency:g}" for frequency in np.sort(np.array(request.frequencies_mhz)[is_useless]))
        message = (
            f"No mode supports {listing} MHz in these hours. It adds nothing to the reliability, and its predicted "
            "levels are not meaningful. Remove it."
        )
        warnings.append(Caveat(code="frequency_unsupported", message=message))
    if request.interferers and not result.against_noise_percent.all():
        message = "compatibility_percent is null where there is no service even without interference."
        warnings.append(Caveat(code="undefined_ratio", message=message))
    return ground_first(warnings)
