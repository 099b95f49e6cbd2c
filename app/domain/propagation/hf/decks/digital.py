"""The reliability of a digital system as a deck reports it, for paths that are all within 9000 km or all beyond."""

from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.circuit import Performance, System
from app.domain.propagation.hf.decks.window import NOTHING_DB, window
from app.domain.propagation.hf.digital import Modem, multipath
from app.domain.propagation.hf.signal import KILOWATT_DBW, received_power_dbw
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.circuit import Level, signal_to_interference
from app.domain.reliability.digital import Spreads
from app.domain.reliability.signal_variability import WITHIN_HOUR_LOWER_DB, WITHIN_HOUR_UPPER_DB, Deciles

_ZERO_DB = np.zeros(())


@dataclass(frozen=True)
class Digital:
    """What a DIGITAL deck says of its receiver."""

    modem: Modem
    required_sir_db: float


@dataclass(frozen=True)
class DigitalFigures:
    """The digital columns of a deck's report, by frequency, hour and path."""

    snr: Level
    """The S/N of the modes in the time window."""
    sir: Level | None
    """The ratio of those modes to the others; None beyond 9000 km, where there are no modes."""
    basic_percent: Array
    multimode_percent: Array
    overall_percent: Array
    scatter_percent: Array
    with_scatter_percent: Array
    spreads: Spreads | None


def digital_figures(
    result: Performance, system: System, sky: Sky, digital: Digital, rx_gain_dbi: Array
) -> DigitalFigures:
    """Sort the modes by ITURHFProp's time window, and find the reliabilities from the two sums."""
    signal = result.signal
    spread = multipath(sky, signal, result.paths.distance_km, system.frequency_mhz, digital.modem)
    snr = result.snr
    sir = None
    multimode_percent = spread.multimode_percent
    if structure := signal.workings.structure:
        modes = window(signal.workings.modes, structure, digital.modem)
        above_1_kw_db = system.transmitter.power_dbw - KILOWATT_DBW
        field = np.maximum(modes.field_db + above_1_kw_db, NOTHING_DB)
        in_window_dbw = received_power_dbw(field, rx_gain_dbi, system.frequency_mhz)
        wanted_dbw = np.where(modes.has_one_mode, signal.power_dbw, in_window_dbw)
        snr = replace(snr, median_db=snr.median_db + (wanted_dbw - signal.power_dbw))
        # The interfering modes have their receiving gains already.
        unwanted_dbw = received_power_dbw(modes.interfering_db + above_1_kw_db, _ZERO_DB, system.frequency_mhz)
        sir, multimode_percent = _against_other_modes(wanted_dbw, unwanted_dbw, digital.required_sir_db)
    basic_percent = snr.reliability_percent(system.required_snr_db)
    overall_percent = basic_percent * multimode_percent / 100  # P.533 equation 48
    return DigitalFigures(
        snr=snr,
        sir=sir,
        basic_percent=basic_percent,
        multimode_percent=multimode_percent,
        overall_percent=overall_percent,
        scatter_percent=spread.scatter_percent,
        with_scatter_percent=overall_percent * (1 - spread.scatter_percent / 100),
        spreads=spread.spreads,
    )


def _against_other_modes(wanted_dbw: Array, unwanted_dbw: Array, required_db: float) -> tuple[Level, Array]:
    """S/I and its reliability, by P.842 Table 3 without variation from day to day.

    Where no mode interferes, the reliability is 100 %, and the deciles are those of the signal within the hour.
    """
    interferes = np.isfinite(unwanted_dbw)
    interference = Level(np.where(interferes, unwanted_dbw, wanted_dbw), _ZERO_DB, _ZERO_DB)
    sir = signal_to_interference(wanted_dbw, Deciles(_ZERO_DB, _ZERO_DB), interference)
    reported = Level(
        median_db=np.where(interferes, sir.median_db, NOTHING_DB),
        lower_db=np.where(interferes, sir.lower_db, WITHIN_HOUR_LOWER_DB),
        upper_db=np.where(interferes, sir.upper_db, WITHIN_HOUR_UPPER_DB),
    )
    return reported, np.where(interferes, sir.reliability_percent(required_db), 100)
