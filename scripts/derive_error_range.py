"""Derives the tables of `app/domain/propagation/hf/error_range.py` from CCIR data bank D1, and checks them.

    python -m scripts.derive_error_range d1.csv

The file has a row for each measured monthly median, for 1 kW e.i.r.p., with the columns that `errors_of` reads.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from app.calculations.antennas.hf.request import ISOTROPIC
from app.datasets.ionosphere import f2_maps
from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.hf.conventions import CORRECTED
from app.domain.propagation.hf.error_range import distance_shares, near_muf_share, offset_db
from app.domain.propagation.hf.geometry import paths_between, single
from app.domain.propagation.hf.signal import KILOWATT_DBW, predict
from app.domain.propagation.hf.sky import Sky

LOW, HIGH = 0.1, 0.9
LENGTHS_KM = {"short": (0, 2000), "middle": (2000, 7000), "long": (7000, 40_000), "all": (0, 40_000)}
ENDS = ["tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg"]


@dataclass(frozen=True)
class Errors:
    """A value for each measurement."""

    error_db: Array
    """Measured less predicted."""
    distance_km: Array
    muf_ratio: Array
    site: Ints
    """The number of its receiving site."""

    def __getitem__(self, chosen: Bools) -> "Errors":
        return Errors(*(values[chosen] for values in vars(self).values()))


def errors_of(path: Path) -> Errors:
    """Predict every measurement, with all the circuits of a month at once."""
    rows = np.genfromtxt(path, delimiter=",", names=True)
    field, distance, muf = np.empty((3, len(rows)))
    batches, batch_of = np.unique(rows[["month", "sunspot_number", "long_path"]], return_inverse=True)
    for batch, (month, r12, long_way) in enumerate(batches.tolist()):
        chosen = batch_of == batch
        field[chosen], distance[chosen], muf[chosen] = _predicted(rows[chosen], int(month), r12, bool(long_way))
    return Errors(rows["measured_dbuv_m"] - field, distance, rows["frequency_mhz"] / muf, _sites(rows))


def _predicted(rows: np.ndarray, month: int, r12: float, long_way: bool) -> tuple[Array, Array, Array]:
    """The field strength, the distance and the basic MUF of each row."""
    ends, path = np.unique(rows[ENDS], return_inverse=True)
    frequencies, frequency = np.unique(rows["frequency_mhz"], return_inverse=True)
    hour = rows["hour_utc"].astype(int)
    paths = paths_between(*(np.radians(ends[name]) for name in ENDS), long_way)
    sky = Sky(month, r12, np.arange(24)[:, None], *f2_maps(month, r12), CORRECTED)
    antenna = ISOTROPIC.build().aimed(paths.tx_bearing, paths.tx_bearing)
    signal = predict(sky, paths, single(frequencies)[:, None, None], KILOWATT_DBW, antenna, antenna)
    return signal.field_dbuv_m[frequency, hour, path], paths.distance_km[path], signal.basic_muf_mhz[hour, path]


def _sites(rows: np.ndarray) -> Ints:
    """Receivers within a degree of each other are one site, since D1 gives some with slightly different places."""
    places, place_of = np.unique(np.column_stack([rows[name] for name in ENDS[2:]]), axis=0, return_inverse=True)
    near = np.abs(places[:, None] - places).max(axis=-1) < 1
    return near.argmax(axis=1)[place_of.ravel()]


def table_db(errors: Errors, share: float) -> Array:
    """A quantile of the error in each class, to 0.1 dB. A measurement counts as much as it belongs to the class."""
    near = near_muf_share(errors.muf_ratio)
    table = [
        [
            np.quantile(errors.error_db, share, weights=of_distance * of_ratio, method="inverted_cdf")
            for of_ratio in (1 - near, near)
        ]
        for of_distance in distance_shares(errors.distance_km).T
    ]
    return np.round(table, 1)


def left_out_db(errors: Errors, share: float) -> Array:
    """For each measurement, the offset from a table that was derived without its receiving site."""
    offsets = np.empty(len(errors.site))
    for site in np.unique(errors.site):
        here = errors.site == site
        offsets[here] = offset_db(table_db(errors[~here], share), errors.distance_km[here], errors.muf_ratio[here])
    return offsets


def main(path: Path) -> None:
    """Print the tables, and how they do at receivers that were left out."""
    errors = errors_of(path)
    print(f"LOW_DB = np.array({table_db(errors, LOW).tolist()})")
    print(f"HIGH_DB = np.array({table_db(errors, HIGH).tolist()})")
    low = left_out_db(errors, LOW)
    high = left_out_db(errors, HIGH)
    print(f"With each of {len(np.unique(errors.site))} receiving sites left out in turn:")
    for name, (shortest, longest) in LENGTHS_KM.items():
        chosen = (errors.distance_km > shortest) & (errors.distance_km <= longest)
        below = 100 * np.mean((errors.error_db < low)[chosen])
        above = 100 * np.mean((errors.error_db > high)[chosen])
        print(
            f"{name}: {chosen.sum()} values, {100 - below - above:.1f} % held, {below:.1f} % below, "
            f"{above:.1f} % above, mean width {np.mean((high - low)[chosen]):.1f} dB"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
