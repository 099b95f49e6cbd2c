import math

import pytest
from pytest import approx

from app.domain.errors import InputError
from tests.support import codes, example, run


def measured(*readings, bandwidth_hz=1000):
    return {"bandwidth_hz": bandwidth_hz, "readings": list(readings)}


def dbm(frequency_mhz, power_dbm):
    return {"frequency_mhz": frequency_mhz, "power_dbm": power_dbm}


def noise_at(frequencies_mhz, noise):
    request = example("hf/noise", hours_utc=[8], frequencies_mhz=frequencies_mhz, man_made_noise=noise)
    return [one["noise"]["man_made"]["median_db"] for one in run("hf/noise", request)["predictions"]]


def test_readings_are_interpolated_and_the_noise_never_falls_beyond_them():
    # kT0b is -144 dBm in 1 kHz, and 8 MHz is halfway from 4 to 16 MHz in log f.
    found = noise_at([2, 4, 8, 16, 30], measured(dbm(16, -100), dbm(4, -80)))
    assert found == approx([64 + 27.7 * math.log10(2), 64, 54, 44, 44], abs=0.001)


def test_a_field_strength_is_that_at_a_short_monopole():
    # 10 µV/m at 30 m. On perfect ground a short monopole has an aperture of 3 λ² / 16π for the field at its base.
    watts = 1e-10 / 376.73 * 3 * (299.792 / 10) ** 2 / (16 * math.pi)
    found = noise_at([10], measured({"frequency_mhz": 10, "field_dbuv_m": 20}))
    assert found == approx([10 * math.log10(watts / (1.380649e-23 * 290 * 1000))], abs=0.06)


def test_a_circuit_never_has_less_noise_than_was_measured():
    request = example("hf/circuit", frequencies_mhz=[7, 14], bandwidth_hz=3000)
    readings = {7: -95, 14: -105}
    noise = measured(*(dbm(*one) for one in readings.items()), bandwidth_hz=300)
    reply = run("hf/circuit", request | {"man_made_noise": noise})
    assert "noise_reading_low" not in codes(reply)
    for one in reply["predictions"]:
        excess_db = one["signal_dbw"] - one["snr_db"] - (readings[one["frequency_mhz"]] - 30 + 10)
        assert 0 <= excess_db < 3


def test_dbw_typed_for_dbm_blocks():
    reply = run("hf/circuit", example("hf/circuit", man_made_noise=measured(dbm(7, -95), dbm(14, -135))))
    (caveat,) = (one for one in reply["warnings"] if one["code"] == "noise_reading_low")
    assert (caveat["location"], caveat["blocking"]) == ("man_made_noise.readings[1]", True)


@pytest.mark.parametrize(
    ("noise", "code"),
    [
        ({"readings": [dbm(7, -95)]}, "missing_field"),
        ({"median_db": 40}, "missing_field"),
        (measured({"frequency_mhz": 7}), "missing_field"),
        (measured(dbm(7, -95), dbm(7, -90)), "duplicate"),
        (measured(dbm(7, 95)), "out_of_range"),
        (measured(dbm(7, -95)) | {"median_db": 40, "frequency_mhz": 7}, "conflicting_fields"),
    ],
)
def test_an_incomplete_or_ambiguous_measurement_is_refused(noise, code):
    with pytest.raises(InputError) as caught:
        run("hf/noise", example("hf/noise", man_made_noise=noise))
    assert code in [fault.code for fault in caught.value.faults]
