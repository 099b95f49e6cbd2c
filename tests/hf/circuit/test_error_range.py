"""The error range of P.533: against data bank D1, and by arithmetic."""

import numpy as np
import pytest
from pytest import approx

from app.domain.propagation.hf.error_range import DISTANCES_KM, HIGH_DB, LOW_DB, offset_db
from scripts.derive_error_range import HIGH, LENGTHS_KM, LOW, Errors, errors_of, left_out_db, table_db
from tests.support import SHARED, example, needs_shared, run

CIRCUIT, COVERAGE = "hf/circuit", "hf/coverage"
MODEM = {"amplitude_ratio_db": 10, "time_window_ms": 2, "frequency_window_hz": 3}
MOSCOW = {"tx_latitude_deg": 55.7, "tx_longitude_deg": 37.6, "tx_power_dbw": 20}


@pytest.fixture(scope="module")
def d1():
    return errors_of(SHARED / "reference/p533/d1.csv")


@needs_shared
def test_the_tables_are_what_the_script_derives(d1):
    assert (len(d1.error_db), np.sqrt(np.mean(d1.error_db**2))) == (16_268, approx(9.22, abs=0.01))
    assert table_db(d1, LOW).tolist() == LOW_DB.tolist()
    assert table_db(d1, HIGH).tolist() == HIGH_DB.tolist()


@needs_shared
def test_the_range_holds_at_receiving_sites_that_were_left_out(d1):
    low, high = left_out_db(d1, LOW), left_out_db(d1, HIGH)
    held = (low <= d1.error_db) & (d1.error_db <= high)
    for shortest, longest in LENGTHS_KM.values():
        assert 0.75 <= held[(d1.distance_km > shortest) & (d1.distance_km <= longest)].mean() <= 0.85
    assert np.mean(high - low) <= 22


def test_the_script_finds_the_deciles_of_known_errors_and_leaves_a_site_out():
    rng = np.random.default_rng(1)
    count = 100_000
    site = rng.integers(0, 2, count)
    distance = np.exp(rng.uniform(np.log(200), np.log(25_000), count))
    # Uniform over ±10 dB, whose deciles are ±8 dB. The second site reads 30 dB more.
    errors = Errors(rng.uniform(-10, 10, count) + 30 * site, distance, rng.uniform(0.3, 1.5, count), site)
    assert table_db(errors[site == 0], LOW) == approx(np.full((5, 2), -8), abs=0.4)
    assert left_out_db(errors, HIGH) == approx(np.where(site == 0, 38, 8), abs=0.4)


def test_the_classes_blend_without_a_jump():
    for table in (LOW_DB, HIGH_DB):
        assert offset_db(table, np.array(DISTANCES_KM), np.array([[0.5], [1.2]])) == approx(table.T)
        # Halfway between four classes, in the logarithm of distance, is their mean.
        assert offset_db(table, np.sqrt([500 * 1500]), np.array([0.9])) == approx(table[:2].mean())
        assert offset_db(table, np.array([0, 40_000]), np.array([0.1, 9])) == approx([table[0, 0], table[-1, 1]])
        fine = offset_db(table, np.geomspace(1, 40_000, 1000), np.linspace(0, 2, 400)[:, None])
        assert max(np.abs(np.diff(fine, axis=axis)).max() for axis in (0, 1)) < 0.3
    assert (LOW_DB < 0).all()
    assert (HIGH_DB > 0).all()


@pytest.mark.parametrize("more", [{}, {"digital": MODEM}, {"interferers": [MOSCOW], "required_sir_db": 10}])
@pytest.mark.parametrize("end", ["low", "high"])
def test_an_end_is_the_circuit_with_that_much_more_power_from_the_wanted_transmitter(more, end):
    rng = np.random.default_rng(2)
    for longitude in (2, 25, 100, 170):
        request = example(CIRCUIT, rx_longitude_deg=longitude, hours_utc=[18], **more)
        request["frequencies_mhz"] = [round(rng.uniform(5, 14), 1)]
        reply = run(CIRCUIT, request)
        (one,) = reply["predictions"]
        shift = one[f"field_strength_{end}_dbuv_m"] - one["field_strength_dbuv_m"]
        ratio = np.array([one["frequency_mhz"] / one["basic_muf_mhz"]])
        table = LOW_DB if end == "low" else HIGH_DB
        assert shift == approx(offset_db(table, np.array([reply["distance_km"]]), ratio)[0], abs=0.002)
        moved = run(CIRCUIT, request | {"tx_power_dbw": request["tx_power_dbw"] + shift})
        for prefix in ("", "supported_"):
            expected = moved["predictions"][0][f"{prefix}reliability_percent"]
            assert one[f"{prefix}reliability_{end}_percent"] == approx(expected, abs=0.01)
            assert reply[f"{prefix}worst_reception_reliability_{end}_percent"] == approx(expected, abs=0.01)


def test_a_coverage_has_the_range_of_each_circuit():
    columns = ["field_strength_low_dbuv_m", "field_strength_high_dbuv_m"]
    columns += ["reliability_low_percent", "reliability_high_percent"]
    points = [{"latitude_deg": 41.9, "longitude_deg": longitude} for longitude in (140, 12.5, 60)]
    area = run(COVERAGE, example(COVERAGE, grid=None, points=points, columns=columns, hours_utc=[0, 12]))
    for index, point in enumerate(points):
        alone = run(CIRCUIT, example(CIRCUIT, rx_longitude_deg=point["longitude_deg"], hours_utc=[0, 12]))
        for name in [*columns, "supported_reliability_low_percent", "supported_reliability_high_percent"]:
            expected = [one[name] for one in alone["predictions"]]
            assert [one[name][index] for one in area["predictions"]] == approx(expected, abs=0.01)
