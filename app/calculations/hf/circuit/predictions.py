"""The `predictions` of `hf/circuit`: an entry for each hour and frequency."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.calculations.hf.circuit.request import CircuitRequest
from app.calculations.hf.common.entries import Table
from app.calculations.hf.common.quantities import frequency_axis
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import without_above_muf
from app.domain.propagation.hf.circuit import Performance
from app.domain.propagation.hf.digital import Multipath, delay_ms
from app.domain.propagation.hf.ground_wave.checks import loss_by_map_db
from app.domain.propagation.hf.ground_wave.two_waves import GroundWave
from app.domain.propagation.hf.operational_muf import E_DECILES, LOWER, UPPER, Mufs, support_percent
from app.domain.propagation.hf.signal import mode_field_dbuv_m, received_power_dbw
from app.domain.reliability.circuit import compatibility_percent


@dataclass(frozen=True)
class PredictedCircuit:
    """All that is predicted for a circuit, by frequency, hour and its one receiver."""

    result: Performance
    low: Performance
    """The result with the wanted signal at the low end of its error range."""
    high: Performance
    """The result with the wanted signal at the high end of its error range."""
    mufs: Mufs
    above_muf: Bools
    mode_availability_percent: Array


def prediction_rows(request: CircuitRequest, predicted: PredictedCircuit) -> list[dict[str, Any]]:
    """The fields of each `Prediction`."""
    result = predicted.result
    above_muf = predicted.above_muf
    mufs = predicted.mufs
    table = Table(request.hours_utc, request.frequencies_mhz)
    optional = _interference(request, result, above_muf, table) if request.interferers else {}
    if result.multipath is not None:
        optional["digital"] = _digital(result, result.multipath, above_muf, table)
    if result.ground_wave is not None:
        optional["ground_wave"] = _ground_wave(request, result, result.ground_wave, table)
    if request.include_modes:
        optional["modes"] = _modes(request, result, mufs, table)
    rows = table.rows(
        wave=table.waves(result.by_ground_wave),
        mode_availability_percent=predicted.mode_availability_percent,
        reliability_percent=result.overall_percent,
        basic_reliability_percent=result.basic_percent,
        supported_reliability_percent=without_above_muf(result.overall_percent, above_muf),
        supported_basic_reliability_percent=without_above_muf(result.basic_percent, above_muf),
        snr_db=result.snr.median_db,
        snr_upper_decile_db=result.snr.upper_db,
        snr_lower_decile_db=result.snr.lower_db,
        field_strength_dbuv_m=result.signal.field_dbuv_m,
        signal_dbw=result.signal.power_dbw,
        basic_muf_mhz=result.signal.basic_muf_mhz,
        operational_muf_mhz=mufs.operational_mhz,
        operational_muf_90_mhz=mufs.operational_deciles_mhz[LOWER],
        operational_muf_10_mhz=mufs.operational_deciles_mhz[UPPER],
        noise=table.sources(result.noise),
        field_strength_low_dbuv_m=predicted.low.signal.field_dbuv_m,
        field_strength_high_dbuv_m=predicted.high.signal.field_dbuv_m,
        reliability_low_percent=predicted.low.overall_percent,
        reliability_high_percent=predicted.high.overall_percent,
        supported_reliability_low_percent=without_above_muf(predicted.low.overall_percent, above_muf),
        supported_reliability_high_percent=without_above_muf(predicted.high.overall_percent, above_muf),
        **optional,
    )
    return [key | row for key, row in zip(table.keys, rows, strict=True)]


def _interference(request: CircuitRequest, result: Performance, above_muf: Bools, table: Table) -> dict[str, Any]:
    """The fields of `Prediction` that are null without interferers."""
    assert result.sir is not None
    assert result.against_interference_percent is not None
    by_interferer = [
        table.rows(signal_dbw=signal.power_dbw, basic_muf_mhz=signal.basic_muf_mhz, name=[one.name] * len(table.keys))
        for one, signal in zip(request.interferers, result.interfering, strict=True)
    ]
    by_ground = [table.column(_or_null(signal.ground_wave_dbw)) for signal in result.interfering]
    compatibility = compatibility_percent(result.overall_percent, result.against_noise_percent)
    return {
        "sir_db": np.where(request.system().interfered(), result.sir.median_db, np.nan),
        "interference_reliability_percent": result.against_interference_percent,
        "overall_reliability_percent": result.overall_percent,
        "compatibility_percent": compatibility,
        "supported_compatibility_percent": without_above_muf(compatibility, above_muf),
        "supported_interference_reliability_percent": without_above_muf(result.against_interference_percent, above_muf),
        "supported_overall_reliability_percent": without_above_muf(result.overall_percent, above_muf),
        "interferers_ground_wave_dbw": [list(of_one_entry) for of_one_entry in zip(*by_ground, strict=True)],
        "interferers": [list(of_one_entry) for of_one_entry in zip(*by_interferer, strict=True)],
    }


def _or_null(level_dbw: Array | None) -> Array:
    """NaN, which is written as null, where there is no level."""
    return np.array(np.nan) if level_dbw is None else np.where(np.isfinite(level_dbw), level_dbw, np.nan)


def _ground_wave(
    request: CircuitRequest, result: Performance, wave: GroundWave, table: Table
) -> list[dict[str, Any] | None]:
    """The fields of each entry's `GroundWavePrediction`; None where it is out of reach."""
    system = request.system()
    sir_db = np.array(np.nan) if wave.sir is None else np.where(system.interfered(), wave.sir.median_db, np.nan)
    rows = table.rows(
        field_strength_dbuv_m=wave.field_dbuv_m,
        signal_dbw=wave.power_dbw,
        error_db=wave.error_db,
        unstated_loss_db=system.transmitter.antenna.unstated_loss_db(system.frequency_mhz),
        loss_by_raster_db=loss_by_map_db(system, result),
        fading_db=wave.deciles.lower_db,
        snr_db=wave.snr.median_db,
        snr_upper_decile_db=wave.snr.upper_db,
        snr_lower_decile_db=wave.snr.lower_db,
        sir_db=sir_db,
        reliability_percent=wave.overall_percent,
    )
    in_reach = table.column(wave.in_reach.astype(float))
    return [row if is_in_reach else None for row, is_in_reach in zip(rows, in_reach, strict=True)]


def _digital(result: Performance, multipath: Multipath, above_muf: Bools, table: Table) -> list[dict[str, Any]]:
    """The fields of each entry's `DigitalPrediction`."""
    spreads = {}
    if multipath.spreads is not None:
        spreads["time_spread_probability_percent"] = multipath.spreads.time_percent
        spreads["frequency_spread_probability_percent"] = multipath.spreads.frequency_percent
    return table.rows(
        reliability_percent=result.against_noise_percent,
        supported_reliability_percent=without_above_muf(result.against_noise_percent, above_muf),
        multimode_reliability_percent=multipath.multimode_percent,
        scatter_probability_percent=multipath.scatter_percent,
        signal_in_window_dbw=result.signal.power_dbw + multipath.in_window_db,
        **spreads,
    )


def _modes(request: CircuitRequest, result: Performance, mufs: Mufs, table: Table) -> list[list[dict[str, Any]]]:
    """For each entry, the fields of a `ModePrediction` for each mode that exists in its hour."""
    frequency = frequency_axis(request.frequencies_mhz)
    entries: list[list[dict[str, Any]]] = [[] for _ in table.keys]
    for mode in result.signal.workings.modes:
        field = np.where(np.isfinite(mode.field_db), mode_field_dbuv_m(mode, request.tx_power_dbw), np.nan)
        rows = table.rows(
            basic_muf_mhz=mode.basic_muf_mhz,
            support_percent=support_percent(
                frequency / mode.basic_muf_mhz, E_DECILES if mode.layer == "E" else mufs.f2_deciles
            ),
            screening_mhz=mode.screening_mhz,
            elevation_deg=np.degrees(mode.elevation),
            delay_ms=delay_ms(mode, result.paths.distance_km),
            absorption_loss_db=mode.absorption_db,
            above_muf_loss_db=mode.above_muf_db,
            auroral_loss_db=mode.auroral_db,
            basic_transmission_loss_db=mode.loss_db,
            tx_gain_dbi=mode.tx_gain_dbi,
            rx_gain_dbi=mode.rx_gain_dbi,
            field_strength_dbuv_m=field,
            signal_dbw=received_power_dbw(field, mode.rx_gain_dbi, frequency),
        )
        for entry, row, exists in zip(entries, rows, table.column(mode.exists.astype(float)), strict=True):
            if exists:
                entry.append(row | {"name": f"{mode.hops}{mode.layer}", "screened": row["signal_dbw"] is None})
    return entries
