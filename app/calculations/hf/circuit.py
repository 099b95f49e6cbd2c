"""One HF circuit, by hour and frequency."""

from typing import Any

import numpy as np
from pydantic import Field

from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Notice
from app.calculations.hf.circuit_reply import CircuitReply
from app.calculations.hf.conditions import DigitalModem, PointToPoint, frequency_axis, path_warnings
from app.calculations.hf.entries import Table
from app.datasets.ionosphere import decile_table
from app.domain.arrays import Array
from app.domain.propagation.hf.circuit import Performance, best_frequency, reception_percent_of
from app.domain.propagation.hf.digital import Multipath, delay_ms
from app.domain.propagation.hf.operational_muf import E_DECILES, Mufs, mufs_of, support_percent
from app.domain.propagation.hf.signal import received_power_dbw
from app.domain.reliability.circuit import compatibility_percent
from app.domain.reliability.digital import spreads

TRANSMISSION_EXAMPLE: dict[str, Any] = {
    "tx_latitude_deg": 52.0,
    "tx_longitude_deg": -1.0,
    "month": 6,
    "sunspot_number": 80,
    "hours_utc": [0, 6, 12, 18],
    "frequencies_mhz": [7.1, 10.1, 14.2],
    "tx_power_dbw": 30,
    "bandwidth_hz": 3000,
    "required_snr_db": 10,
    "man_made_noise": "rural",
}
EXAMPLE = {"rx_latitude_deg": 41.9, "rx_longitude_deg": 12.5} | TRANSMISSION_EXAMPLE


class CircuitRequest(PointToPoint):
    """Two stations, a month and some frequencies."""

    include_modes: bool = Field(default=False, description="Whether to list each mode with its losses and delay.")


@calculation(
    "hf/circuit",
    examples={
        "England to Rome in June": EXAMPLE,
        "Antennas, a modem and an interferer": EXAMPLE
        | {
            "hours_utc": [18],
            "tx_antenna": {"type": "dipole", "height_m": 12, "ground": "wet_ground"},
            "rx_antenna": {"type": "monopole", "ground": "medium_dry_ground"},
            "digital": {"amplitude_ratio_db": 10, "time_window_ms": 2, "frequency_window_hz": 3},
            "required_sir_db": 10,
            "interferers": [{"tx_latitude_deg": 55.7, "tx_longitude_deg": 37.6, "tx_power_dbw": 20}],
            "include_modes": True,
        },
    },
)
def circuit(request: CircuitRequest) -> CircuitReply:
    """HF circuit from coordinates

    MUF, signal (P.533), noise (P.372) and reliability (P.842) for each hour and frequency, and for each hour the
    reception reliability and the best frequency.
    """
    result, deciles = request.performance(request.include_modes), decile_table(request.month)
    frequency, table = frequency_axis(request.frequencies_mhz), Table(request.hours_utc, request.frequencies_mhz)
    signal, snr, paths = result.signal, result.snr, result.paths
    mufs = mufs_of(request.sky(), deciles.factors, result, request.tx_power_dbw, frequency)
    optional = _interference(request, result, table) if request.interferers else {}
    if request.digital and result.multipath:
        optional["digital"] = _digital(request.digital, result, result.multipath, frequency, table)
    if request.include_modes:
        optional["modes"] = _modes(request, result, mufs, table)
    rows = table.rows(
        reliability_percent=result.overall_percent,
        basic_reliability_percent=result.basic_percent,
        snr_db=snr.median_db,
        snr_upper_decile_db=snr.upper_db,
        snr_lower_decile_db=snr.lower_db,
        field_strength_dbuv_m=signal.field_dbuv_m,
        signal_dbw=signal.power_dbw,
        basic_muf_mhz=signal.basic_muf_mhz,
        operational_muf_mhz=mufs.operational_mhz,
        operational_muf_90_mhz=mufs.operational_deciles_mhz[0],
        operational_muf_10_mhz=mufs.operational_deciles_mhz[1],
        noise=table.sources(result.noise),
        **optional,
    )
    reception = rounded(reception_percent_of(result.overall_percent), 4)
    return CircuitReply.model_validate(
        {
            "worst_reception_reliability_percent": reception.min(),
            "mean_reception_reliability_percent": reception.mean().round(4),
            "distance_km": paths.distance_km.item(),
            "tx_azimuth_deg": np.degrees(paths.tx_bearing).item(),
            "rx_azimuth_deg": np.degrees(paths.rx_bearing).item() % 360,
            "hours": _hours(request, result, mufs),
            "predictions": [key | row for key, row in zip(table.keys, rows, strict=True)],
            "steps": _steps(result) | {"r12": request.r12(), "muf_decile_table": deciles.source},
            "method": request.method(),
            "warnings": request.warnings() + path_warnings(paths) + _warnings(request, result, mufs),
        }
    )


def _hours(request: CircuitRequest, result: Performance, mufs: Mufs) -> list[dict[str, Any]]:
    overall, basic = reception_percent_of(result.overall_percent), reception_percent_of(result.against_noise_percent)
    return Table(request.hours_utc, [0.0]).rows(
        hour_utc=request.hours_utc,
        reception_reliability_percent=overall,
        basic_reception_reliability_percent=basic,
        compatibility_percent=compatibility_percent(overall, basic if request.interferers else 0.0),
        best_frequency_mhz=[request.frequencies_mhz[index] for index in best_frequency(result)[:, 0].tolist()],
        best_reliability_percent=result.overall_percent.max(axis=0),
        basic_muf_mhz=result.signal.basic_muf_mhz,
        basic_muf_90_mhz=mufs.basic_deciles_mhz[0],
        basic_muf_10_mhz=mufs.basic_deciles_mhz[1],
    )


def _interference(request: CircuitRequest, result: Performance, table: Table) -> dict[str, Any]:
    assert result.sir is not None
    affected = np.any([one.interferer(request.frequencies_mhz).affects for one in request.interferers], axis=0)
    each = [table.rows(signal_dbw=power, basic_muf_mhz=muf) for power, muf in result.interfering]
    return {
        "sir_db": np.where(affected, result.sir.median_db, np.nan),
        "interference_reliability_percent": result.against_interference_percent,
        "overall_reliability_percent": result.overall_percent,
        "compatibility_percent": compatibility_percent(result.overall_percent, result.against_noise_percent),
        "interferers": list(map(list, zip(*each, strict=True))),
    }


def _digital(modem: DigitalModem, result: Performance, multipath: Multipath, frequency: Array, table: Table) -> Any:
    approximate = {}
    if modem.max_time_spread_ms is not None and modem.max_frequency_spread_hz is not None:
        limits = modem.max_time_spread_ms, modem.max_frequency_spread_hz
        spread = spreads(np.maximum(result.paths.distance_km, 1e-3), frequency, result.signal.basic_muf_mhz, *limits)
        approximate["time_spread_probability_percent"] = spread.time_percent
        approximate["frequency_spread_probability_percent"] = spread.frequency_percent
    return table.rows(
        reliability_percent=result.against_noise_percent,
        multimode_reliability_percent=multipath.multimode_percent,
        scatter_probability_percent=multipath.scatter_percent,
        signal_in_window_dbw=result.signal.power_dbw + multipath.in_window_db,
        **approximate,
    )


def _modes(request: CircuitRequest, result: Performance, mufs: Mufs, table: Table) -> list[list[dict[str, Any]]]:
    frequency = frequency_axis(request.frequencies_mhz)
    entries: list[list[dict[str, Any]]] = [[] for _ in table.keys]
    for mode in result.signal.workings.modes:
        field = np.where(np.isfinite(mode.field_db), mode.field_db + (request.tx_power_dbw - 30), np.nan)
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
        for entry, row, exists in zip(entries, rows, table.column(1.0 * mode.exists), strict=True):
            if exists:
                entry.append(row | {"name": f"{mode.hops}{mode.layer}", "screened": row["signal_dbw"] is None})
    return entries


def _steps(result: Performance) -> dict[str, Any]:
    structure, composite = result.signal.workings.structure, result.signal.workings.composite
    hourly: dict[str, Array] = {}
    if structure:
        middle = structure.middle
        hourly |= {"midpath_fof2_mhz": middle.fof2, "midpath_m3000f2": middle.m3000, "midpath_foe_mhz": middle.foe}
    if composite:
        hourly |= {"upper_reference_mhz": composite.upper_mhz, "lower_reference_mhz": composite.lower_mhz}
    return {name: rounded(values, 4).ravel().tolist() for name, values in hourly.items()} | {
        "regime": "modes" if not composite else "between" if structure else "composite",
        "high_latitude": result.signal.high_latitude.item(),
    }


def _warnings(request: CircuitRequest, result: Performance, mufs: Mufs) -> list[Notice]:
    warnings = []
    unsupported = (frequency_axis(request.frequencies_mhz) > mufs.operational_deciles_mhz[1]).all(axis=(1, 2))
    if unsupported.any():
        listing = ", ".join(f"{frequency:g}" for frequency in np.array(request.frequencies_mhz)[unsupported])
        message = f"No mode supports {listing} MHz in these hours. Its signal is only the method's loss above the MUF."
        warnings.append(Notice(code="above_muf", message=message))
    if request.interferers and not result.against_noise_percent.all():
        message = "compatibility_percent is null where there is no service even without interference."
        warnings.append(Notice(code="undefined_ratio", message=message))
    if request.digital and not result.signal.workings.structure:
        message = "Beyond 9000 km the time window is held against a typical spread, and scatter is not predicted."
        warnings.append(Notice(code="digital_beyond_9000_km", message=message))
    return warnings
