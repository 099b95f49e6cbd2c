"""The quick test of nearness, against the distances of all pairs."""

import numpy as np
import pytest

from app.calculations.interference.registers.unusable import has_any_near
from app.domain.interference.links import position_km


@pytest.mark.parametrize("distance_km", [0.02, 2, 25, 500])
@pytest.mark.parametrize("count", [0, 1, 5])
def test_no_near_place_is_missed_and_no_far_one_is_found(distance_km, count):
    random = np.random.default_rng(count)
    places_km = position_km(*(np.array([[40], [180]]) + random.uniform(-1, 1, (2, 500)) * distance_km / 20))
    others_km = places_km[:count]
    nearest_km = np.linalg.norm(places_km[:, None] - others_km, axis=2).min(axis=1, initial=np.inf)
    found = has_any_near(places_km, others_km, distance_km)
    assert found[nearest_km < 0.99 * distance_km].all()
    assert not found[nearest_km > 3.5 * max(distance_km, 0.05)].any()
