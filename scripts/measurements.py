"""Compares radiorel's routes with measurements, and prints the tables of docs/reference/measurements.md.

    python -m scripts.measurements FOLDER

That page lists what the folder must hold. Its maps go into a temporary data directory, so yours is not used.
"""

import json
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from app.calculations.core.execution import run_one
from app.calculations.entries import job_of
from app.datasets.store import install
from app.domain.arrays import Array

_MAPS = ("DN50.TXT", "N050.TXT", "h0.txt", "v7_r001.npz", "v13_nwet_annual_50.npz", "p840/v9_l_5.npz")
_ENDS = ["tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg"]
_D1 = {"tx_power_w": 1000, "bandwidth_hz": 3000, "required_snr_db": 10, "man_made_noise": "rural"}
_D1_BANDS_KM = {
    "Up to 500": (0, 500),
    "500 to 2,000": (500, 2000),
    "2,000 to 7,000": (2000, 7000),
    "7,000 to 12,000": (7000, 12_000),
    "Beyond 12,000": (12_000, np.inf),
    "All": (0, np.inf),
}
_BEACON = {"tx_locator": "OF78wa", "frequencies_mhz": [10.14], "service": "wspr", "man_made_noise": "rural"}
_FEBRUARY_2023 = {"month": 2, "sunspot_number": 118, "sunspot_scale": "version_2"}
_BEACON_W = 0.2
_TIME_BANDS_PERCENT = {"0.001 to 0.1": (0, 0.1), "0.3 to 3": (0.1, 3), "10 to 50": (3, 50), "All": (0, 50)}
_LOUVAIN = {"latitude_deg": 50.67, "longitude_deg": 4.61, "earth_height_km": 0.16, "elevation_deg": 30}
_ALPHASAT_TILTS_DEG = {19_700: 90, 39_402: 45}
_ERROR_COLUMNS = ["Values", "Mean", "Rms", "Lower decile", "Median", "Upper decile"]


def call(route: str, request: dict[str, Any]) -> dict[str, Any]:
    """A route's reply, as a client gets it."""
    return json.loads(run_one(*job_of(route, request)).model_dump_json())


def d1_table(path: Path) -> str:
    """Predicted less measured field strength, by distance."""
    rows = _rows(path)
    _, month_of = np.unique(rows[["month", "sunspot_number", "long_path", *_ENDS]], return_inverse=True)
    predicted = np.empty((len(rows), 4))
    for month in range(month_of.max() + 1):
        predicted[month_of == month] = _d1_month(rows[month_of == month])
    distance_km, field, low, high = predicted.T
    measured = rows["measured_dbuv_m"]
    lines = []
    for name, (shortest, longest) in _D1_BANDS_KM.items():
        here = (distance_km > shortest) & (distance_km <= longest)
        outside = [f"{100 * np.mean(beyond[here]):.0f} %" for beyond in (measured < low, measured > high)]
        lines.append([name, *_error_cells((field - measured)[here]), *outside])
    lines.append(["All, by ITURHFProp 14.2", *_error_cells(rows["iturhfprop_dbuv_m"] - measured), "", ""])
    return _table(["Distance, km", *_ERROR_COLUMNS, "Below the range", "Above it"], lines)


def _d1_month(rows: np.ndarray) -> list[list[float]]:
    """For each row of one path and month: the distance, the field strength and the ends of its error range."""
    request = {name: rows[name][0].item() for name in (*_ENDS, "month", "sunspot_number")} | {
        "long_path": bool(rows["long_path"][0]),
        "frequencies_mhz": np.unique(rows["frequency_mhz"]).tolist(),
        "hours_utc": np.unique(rows["hour_utc"]).tolist(),
    }
    reply = call("hf/circuit", _D1 | request)
    found = {(one["hour_utc"], one["frequency_mhz"]): one for one in reply["predictions"]}
    fields = [f"field_strength_{end}dbuv_m" for end in ("", "low_", "high_")]
    keys = rows[["hour_utc", "frequency_mhz"]].tolist()
    return [[reply["distance_km"], *(found[key][name] for name in fields)] for key in keys]


def wspr_table(path: Path) -> str:
    """The share of a beacon's transmissions that was decoded, and the reliability, over all receivers and hours."""
    rows = _rows(path)
    receivers = [rows[rows["receiver"] == number] for number in np.unique(rows["receiver"])]
    offsets = [_offset_db(own) for own in receivers]
    heard = np.concatenate([_heard_percent(own) for own in receivers])
    span = f"{min(offsets):+} to {max(offsets):+} dB, median {np.median(offsets):+} dB"
    cases = {
        "Predicted": [_reliability_percent(own) for own in receivers],
        "At the low end of the error range": [_reliability_percent(own, end="low_") for own in receivers],
        f"With an offset for each receiver: {span}": [
            _reliability_percent(own, offset) for own, offset in zip(receivers, offsets, strict=True)
        ],
    }
    lines = [["Decoded", f"{heard.mean():.0f} %", ""]]
    for name, parts in cases.items():
        percent = np.concatenate(parts)
        lines.append([name, f"{percent.mean():.0f} %", f"{_rms(percent - heard):.0f}"])
    return _table(["Reception", "Mean", "Rms error, points"], lines)


def _heard_percent(rows: np.ndarray) -> Array:
    return 100 * rows["decoded"] / rows["transmissions"]


def _reliability_percent(rows: np.ndarray, offset_db: float = 0, end: str = "") -> Array:
    """The reliability in each of a receiver's hours, with the signal changed by an offset."""
    request = {
        "rx_locator": str(rows["rx_locator"][0]),
        "hours_utc": rows["hour_utc"].tolist(),
        "tx_power_w": _BEACON_W * 10 ** (offset_db / 10),
    }
    predictions = call("hf/circuit", _BEACON | _FEBRUARY_2023 | request)["predictions"]
    return np.array([one[f"reliability_{end}percent"] for one in predictions])


def _offset_db(rows: np.ndarray) -> float:
    """The change of S/N, to 0.5 dB and the same in every hour, that best describes a receiver's gap."""

    @cache
    def error(offset_db: float) -> float:
        return _rms(_reliability_percent(rows, offset_db) - _heard_percent(rows))

    best_db = -12.0
    for step_db in (8, 4, 2, 1, 0.5):
        best_db = min((best_db - step_db, best_db, best_db + step_db), key=error)
    return best_db


def p452_table(path: Path) -> str:
    """Predicted less measured loss, by the percentage of time."""
    pairs = []
    for link in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
        for percent, measured_db in link["measured_db"].items():
            reply = call("propagation/p452", link["request"] | {"time_percent": float(percent)})
            pairs.append((float(percent), reply["basic_transmission_loss_db"] - measured_db))
    percents, errors_db = np.array(pairs).T
    lines = []
    for name, (least, most) in _TIME_BANDS_PERCENT.items():
        own = errors_db[(percents > least) & (percents <= most)]
        lines.append([name, *_error_cells(own), f"{own.max():+z.1f}"])
    return _table(["Time, %", *_ERROR_COLUMNS, "Greatest"], lines)


def alphasat_tables(path: Path) -> Iterator[str]:
    """For each frequency, the measured attenuation and how far three predictions are from it."""
    rows = _rows(path)
    for frequency_mhz, tilt_deg in _ALPHASAT_TILTS_DEG.items():
        own = rows[rows["frequency_mhz"] == frequency_mhz]
        # As an uplink, so that the fades are without the rise in noise, which a beacon's level does not show.
        carrier = {"frequency_mhz": frequency_mhz, "polarization_tilt_deg": tilt_deg, "direction": "uplink"}
        reply = call("availability/satellite-path", _LOUVAIN | carrier | {"margin_db": 10})
        lines = [
            ["Measured", *(f"{db:.1f}" for db in own["both_db"])],
            ["Second year less first", *(f"{db:+z.1f}" for db in own["year2_db"] - own["year1_db"])],
        ]
        for name, fades, field in (
            ("Error of rain alone", reply["fades"], "rain_db"),
            ("Error of the total", reply["fades"], "total_fade_db"),
            ("Error of the worst case", reply["cautious"]["fades"], "total_fade_db"),
        ):
            predicted = {fade["time_percent"]: fade[field] for fade in fades}
            lines.append([name, *(f"{predicted[row['time_percent']] - row['both_db']:+z.1f}" for row in own)])
        yield _table([f"{frequency_mhz / 1000:.1f} GHz", *(f"{one:g} %" for one in own["time_percent"])], lines)


def _rows(path: Path) -> np.ndarray:
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def _rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _error_cells(errors_db: Array) -> list[str]:
    quantiles = (f"{db:+z.1f}" for db in np.percentile(errors_db, [10, 50, 90]))
    return [f"{len(errors_db):,}", f"{errors_db.mean():+z.1f}", f"{_rms(errors_db):.2f}", *quantiles]


def _table(header: list[str], lines: Iterable[list[str]]) -> str:
    rule = "| --- |" + " ---: |" * (len(header) - 1)
    first, *rest = (f"| {' | '.join(cells)} |".replace("-", "−") for cells in (header, *lines))
    return "\n".join([first, rule, *rest])


def tables(folder: Path) -> list[str]:
    """Install the folder's maps into the data directory, and make every table as Markdown."""
    for name in _MAPS:
        install(name, (folder / "maps" / name).read_bytes())
    return [
        d1_table(folder / "p533/d1.csv"),
        wspr_table(folder / "measurements/wspr.csv"),
        p452_table(folder / "measurements/p452_trans_horizon.jsonl"),
        *alphasat_tables(folder / "measurements/alphasat.csv"),
    ]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["RADIOREL_DATA_DIR"] = scratch
        print(*tables(Path(sys.argv[1])), sep="\n\n")
