"""The values of ITURHFProp's columns, for paths in order of length that are all within 9000 km or all beyond."""

from typing import Any

import numpy as np

from app.calculations.hf.decks.settings import Run
from app.datasets.ionosphere import decile_table
from app.domain.arrays import Array
from app.domain.propagation.hf.circuit import Performance, System
from app.domain.propagation.hf.decks.digital import DigitalFigures, digital_figures
from app.domain.propagation.hf.decks.figures import (
    DominantMode,
    arrival,
    dominant_mode,
    exceeded_db,
    method_fields,
    path_terms,
)
from app.domain.propagation.hf.decks.window import NOTHING_DB
from app.domain.propagation.hf.noise import total_noise
from app.domain.propagation.hf.operational_muf import LOWER, UPPER, Mufs, mufs_of
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.circuit import Level

F2_CODE = 10
MODE_COLUMNS = ("n0_F2", "n0_E", "DMidx")
"""The columns that name a mode. They hold its hops, plus `F2_CODE` for that layer, or 0 for none."""
UNSET = {
    **dict.fromkeys(("SIR", "DuSI", "DlSI", "MIR"), NOTHING_DB),
    **dict.fromkeys(("RSN", "RT", "RF", "OCR", "OCRs", "probocc"), 0.0),
}
"""What ITURHFProp prints in these columns for an ANALOG deck."""


def mode_name(code: float) -> str:
    """A mode as the report names it: 2E, 1F2 or NONE."""
    if code == 0:
        return "NONE"
    if code < F2_CODE:
        return f"{code:.0f}E"
    return f"{code - F2_CODE:.0f}F2"


def values_of(result: Performance, run: Run, sky: Sky, percent: float, wanted: set[str]) -> dict[str, Any]:
    """The values of the wanted columns, and maybe of others. Each broadcasts over frequency, hour and path.

    `percent` is the share of the month for which the column SNRXXp is given.
    """
    system = run.system
    signal = result.signal
    structure = result.signal.workings.structure
    found: dict[str, Any] = {
        "distance": result.paths.distance_km,
        "BMUF": signal.basic_muf_mhz,
        "MUF50": signal.basic_muf_mhz,
        "n0_F2": structure.fewest_f2_hops + F2_CODE if structure else 0,
        "n0_E": np.nan_to_num(structure.fewest_e_hops, posinf=0) if structure else 0,
        "Ep": signal.field_dbuv_m,
        "PR": signal.power_dbw,
    }
    found |= UNSET | _snr_columns(result.snr, system, percent)
    for letter, level in zip("AMG", result.noise, strict=True):
        found |= {f"Fa{letter}": level.median_db, f"Du{letter}": level.upper_db, f"Dl{letter}": level.lower_db}
    if wanted & {"FamT", "DuT"}:
        total = total_noise(result.noise)
        found |= {"FamT": total.median_db, "DuT": total.upper_db, "DlT": total.lower_db}
    if run.digital is None and wanted <= found.keys():
        return found  # The remaining columns take longer.

    mufs = mufs_of(sky, decile_table(sky.month).factors, result, system.transmitter.power_dbw, system.frequency_mhz)
    dominant = dominant_mode(result, system, mufs)
    arriving = arrival(result, system, dominant)
    found |= {"Grw": arriving.gain_dbi, "ele": arriving.elevation_deg}
    found |= _muf_columns(mufs) | _dominant_mode_columns(dominant) | _path_columns(result, system)
    if run.digital is None:
        found["DMtau"] = 0  # ITURHFProp computes delays only for digital systems.
    else:
        digital = digital_figures(result, system, sky, run.digital, arriving.gain_dbi)
        found |= _digital_columns(digital) | _snr_columns(digital.snr, system, percent)
    return found


def _snr_columns(snr: Level, system: System, percent: float) -> dict[str, Array]:
    return {
        "SNR": snr.median_db,
        "DuSN": snr.upper_db,
        "DlSN": snr.lower_db,
        "SNRXXp": exceeded_db(snr, percent),
        "BCR": snr.reliability_percent(system.required_snr_db),
    }


def _muf_columns(mufs: Mufs) -> dict[str, Array]:
    return {
        "MUF90": mufs.basic_deciles_mhz[LOWER],
        "MUF10": mufs.basic_deciles_mhz[UPPER],
        "OPMUF": mufs.operational_mhz,
        "OPMUF90": mufs.operational_deciles_mhz[LOWER],
        "OPMUF10": mufs.operational_deciles_mhz[UPPER],
    }


def _dominant_mode_columns(mode: DominantMode) -> dict[str, Array]:
    return {
        "DMidx": np.where(mode.is_f2, mode.hops + F2_CODE, mode.hops),
        "DMele": mode.elevation_deg,
        "DMtau": mode.delay_ms / 1000,  # in seconds, whatever the title says
        "DMLb": mode.loss_db,
        "DMFprob": mode.support_percent / 100,  # a fraction, whatever the title says
        "DMhr": mode.height_km,
        "DMPrw": mode.power_dbw,
        "DMGrw": mode.rx_gain_dbi,
        "DMEw": mode.field_dbuv_m,
        "DMBMUF": mode.basic_muf_mhz,
    }


def _path_columns(result: Performance, system: System) -> dict[str, Any]:
    """The columns of RPT_ESL, RPT_DMAX and RPT_LONG."""
    fields = method_fields(result, system)
    terms = path_terms(result)
    return {
        "Es": fields.short_dbuv_m,
        "El": fields.long_dbuv_m,
        "dmax": terms.dmax_km,
        "ptick": terms.slant_range_km,
        "E0": terms.free_space_db,
        "Gap": terms.focusing_db,
        "Ly": terms.other_loss_db,
        "fM": terms.upper_mhz,
        "fL": terms.lower_mhz,
    }


def _digital_columns(digital: DigitalFigures) -> dict[str, Array]:
    """The columns of `UNSET` for which a DIGITAL deck has a value."""
    found = {
        "MIR": digital.multimode_percent,
        "OCR": digital.overall_percent,
        "OCRs": digital.with_scatter_percent,
        "probocc": digital.scatter_percent,
    }
    if digital.sir is not None:
        found |= {"SIR": digital.sir.median_db, "DuSI": digital.sir.upper_db, "DlSI": digital.sir.lower_db}
    if digital.spreads is not None:
        found |= {
            "RSN": digital.basic_percent,
            "RT": digital.spreads.time_percent,
            "RF": digital.spreads.frequency_percent,
        }
    return found
