"""A map leaves out the modes that are too weak to matter. Its levels must be those of the sum of all modes."""

import numpy as np
import pytest

from app.datasets.ionosphere import f2_maps
from app.domain.propagation.hf.antennas.patterns import Aimed, constant
from app.domain.propagation.hf.conventions import CORRECTED
from app.domain.propagation.hf.geometry import paths_between, single
from app.domain.propagation.hf.signal import predict
from app.domain.propagation.hf.sky import Sky


def skywards(azimuth, elevation, frequency_mhz):
    """Deaf towards the horizon by 90 dB, so that the weakest fields give the most power."""
    return single(-90 * np.cos(elevation) ** 4 + 0 * azimuth + 0 * frequency_mhz)


@pytest.mark.parametrize("rx_pattern", [constant(0), skywards])
@pytest.mark.parametrize(("hours", "frequencies"), [([18], [12]), ([2, 13], [3, 9, 24])])
def test_the_sum_is_that_of_all_modes(hours, frequencies, rx_pattern):
    draw = np.random.default_rng(4)
    lat, lon = np.radians(draw.uniform(-20, 85, 500)), np.radians(draw.uniform(-70, 70, 500))
    paths = paths_between(0.9, 0.0, lat, lon, long_way=False)
    sky = Sky(6, 80, np.array(hours)[:, None], *f2_maps(6, 80), CORRECTED)
    ahead = single(np.zeros(500))
    given = sky, paths, single(frequencies)[:, None, None], 30, Aimed(constant(0), ahead), Aimed(rx_pattern, ahead)
    quick, whole = predict(*given, "sum"), predict(*given, "modes")

    def count(signal):
        return sum(np.isfinite(mode.field_db).sum() for mode in signal.workings.modes)

    assert count(quick) < count(whole)
    # At most eight modes are left out, each 36 dB below the strongest: 10 log (1 + 8 × 10^-3.6) is 0.0087 dB.
    assert quick.field_dbuv_m == pytest.approx(whole.field_dbuv_m, abs=0.009)
    assert quick.power_dbw == pytest.approx(whole.power_dbw, abs=0.009)
