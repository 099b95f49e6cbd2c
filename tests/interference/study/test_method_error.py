"""The warning for a verdict within the measured error of P.452."""

import pytest

from tests.support import codes, example, run

STUDY = "interference/study"


@pytest.mark.parametrize(
    ("length_km", "margin_db", "is_warned"), [(80, 6.7, True), (80, 6.9, False), (80, -1, False), (5, 1, False)]
)
def test_a_pass_within_the_error_beyond_the_horizon_is_told_and_stands(length_km, margin_db, is_warned):
    level = {"source": "flat", "zone": "inland", "length_km": length_km}
    path = example("propagation/p452", profile=level, rx_latitude_deg=None, rx_longitude_deg=None, azimuth_deg=0)
    request = {
        "victim": {"bandwidth_hz": 1e6, "noise_temperature_k": 300},
        "interferers": [{"eirp_dbw": -30, "rx_gain_dbi": 0, "propagation": path | {"method": "p452"}}],
    }
    request["victim"]["max_i_over_n_db"] = run(STUDY, request)["i_over_n_db"] + margin_db
    reply = run(STUDY, request)
    assert ("within_method_error" in codes(reply)) == is_warned
    assert reply["passed"] == (margin_db > 0)
