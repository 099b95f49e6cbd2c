"""Holds P.528 against its official tables. For all 900,900 entries: python -m tests.propagation.p528_tables"""

import csv
import re
import sys

import numpy as np

from tests.support import SHARED, run


def columns():
    """Each column of each table, as a request for its curve and the losses that are printed."""
    for path in sorted((SHARED / "reference/p528/Data Tables").glob("*.csv")):
        frequency, fraction = re.match(r"([\d,]+) MHz - Lb\((.*)\)", path.name).groups()
        _, high, low, _, *rows = csv.reader(path.read_text().splitlines())
        printed = np.array(rows, dtype=float)
        for column in range(2, printed.shape[1]):
            request = {
                "distance_km": 1000,
                "step_km": 1,
                "low_height_m": float(low[column]),
                "high_height_m": float(high[column]),
                "frequency_mhz": float(frequency.replace(",", "")),
                "polarization": "horizontal",
                "time_percent": round(100 * float(fraction)),
            }
            yield request, printed[:, column]


def differences(request, printed):
    """In dB, at each distance."""
    return np.abs(run("propagation/p528", request)["curve"]["basic_transmission_loss_db"] - printed)


if __name__ == "__main__":
    found = np.concatenate([differences(*column) for column in columns()])
    print(
        f"{len(found):,} entries; the greatest difference is {found.max():.3f} dB; {(found > 0.1).sum()} above 0.1 dB"
    )
    sys.exit(int(found.max().round(1) > 0.1))  # The rule of the reference's own tests.
