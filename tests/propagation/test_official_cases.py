"""The validation sets of ITU-R Study Group 3, with their profiles read by our own readers."""

import csv

import pytest
from pytest import approx

from app.formats.tables.options import TableOptions
from app.formats.terrain.reader import read_profile
from tests.support import SHARED, assert_agrees, needs_shared, read_cases, run

pytestmark = [needs_shared, pytest.mark.usefixtures("with_data")]
REFERENCE = SHARED / "reference"
POLARIZATION = {"1": "horizontal", "2": "vertical"}
P452_INPUTS = {
    "time_percent": "p (%)", "tx_height_m": "htg (m)", "rx_height_m": "hrg (m)", "tx_longitude_deg": "phit_e (deg)",
    "tx_latitude_deg": "phit_n (deg)", "rx_longitude_deg": "phir_e (deg)", "rx_latitude_deg": "phir_n (deg)",
    "tx_gain_dbi": "Gt (dBi)", "rx_gain_dbi": "Gr (dBi)", "tx_coast_distance_km": "dct (km)",
    "rx_coast_distance_km": "dcr (km)", "pressure_hpa": "press (hPa)", "temperature_c": "temp (deg C)",
}  # fmt: skip
P452_STEPS = {
    "delta_n": "DN", "n0": "N0", "beta0_percent": "b0", "terrain_roughness_m": "hm", "diffraction_loss_db": "Ldp",
    "troposcatter_loss_db": "Lbs", "ducting_loss_db": "Lba", "tx_horizon_distance_km": "dlt",
}  # fmt: skip


def profile_in(path):
    return read_profile(path.read_bytes(), TableOptions()).value


def databank(path):
    """The header, the profile's rows and the cases of a file."""
    rows = [
        [cell.strip() for cell in row] for row in csv.reader(path.read_text(encoding="latin-1").splitlines()) if row
    ]
    keys = [row[0].lower() for row in rows]
    points = rows[keys.index("{begin of profile}") + 2 : keys.index("{end of profile}")]
    cases = rows[keys.index("{begin of measurements}") + 1 : keys.index("{end of measurements}")]
    return {row[0]: row[1] for row in rows if len(row) > 1}, points, [row for row in cases if len(row) > 17 and row[16]]


def common_inputs(row):
    return {
        "frequency_mhz": float(row[0]), "tx_height_m": float(row[1]), "rx_height_m": float(row[3]),
        "erp_kw": 10 ** (float(row[12]) / 10 - 3), "time_percent": float(row[14]),
    }  # fmt: skip


def assert_loss_and_field(reply, row, name):
    assert (reply["field_strength_dbuv_m"], reply["basic_transmission_loss_db"]) == approx(
        (float(row[16]), float(row[17])), abs=1e-5
    ), name


def test_p452():
    count = 0
    for path in (REFERENCE / "p452/validation_examples/results").glob("*.csv"):
        profile = profile_in(path.parent.parent / "profiles" / path.name.replace("result", "profile"))
        for row in csv.DictReader(path.read_text().splitlines()):
            request = {name: float(row[column]) for name, column in P452_INPUTS.items()} | {"profile": profile}
            request |= {
                "frequency_mhz": 1000 * float(row["f (GHz)"]),
                "polarization": POLARIZATION[row["pol (1-h/2-v)"]],
            }
            steps = {name: float(row[column]) for name, column in P452_STEPS.items()}
            expected = {"basic_transmission_loss_db": float(row["Lb"]), "steps": steps}
            assert_agrees(run("propagation/p452", request), expected, 1e-5, path.name)
            count += 1
    assert count == 595


def test_p1812():
    count = 0
    for path in (REFERENCE / "p1812/validation_profiles").glob("*.csv"):
        (header, _, cases), profile = databank(path), profile_in(path)
        request = {
            "profile": profile,
            "delta_n": float(header["Average annual values dN (N-units/km):"]),
            "n0": float(header["Average annual sea-level surface refractivity No (N-units):"]),
        }
        for end, zone in (("tx", profile["zone"][0]), ("rx", profile["zone"][-1])):
            request[f"{end}_latitude_deg"] = float(header[f"{end.title()} LAT:"])
            request[f"{end}_longitude_deg"] = float(header[f"{end.title()} LON:"])
            request[f"{end}_coast_distance_km"] = 0 if zone == "sea" else 500
        for row in cases:
            reply = run("propagation/p1812", request | common_inputs(row) | {"polarization": POLARIZATION[row[4]]})
            assert_loss_and_field(reply, row, path.name)
            count += 1
    assert count == 63


def test_p1546():
    environments = {"1": "sea", "2": "rural", "4": "urban", "5": "dense_urban"}
    heights = {"1": 10, "2": 10, "3": 10, "4": 15, "5": 20}
    count = 0
    for path in (REFERENCE / "p1546/validation_profiles").glob("*.csv"):
        header, points, cases = databank(path)
        turned = header["First Point TX or RX:"] == "R"
        first, last = (points[-1], points[0]) if turned else (points[0], points[-1])
        request = {
            "profile": profile_in(path),
            "rx_environment": environments.get(last[2], "suburban"),
            "rx_clutter_height_m": float(last[3] or heights.get(last[2], 0)),
            "tx_clutter_height_m": float(first[3] or (first[2] != "2") * heights.get(first[2], 0)),
        }
        for row in cases:
            inputs = common_inputs(row) | (
                {"tx_height_m": float(row[3]), "rx_height_m": float(row[1])} if turned else {}
            )
            assert_loss_and_field(run("propagation/p1546", request | inputs), row, path.name)
            count += 1
    assert count == 52


@pytest.mark.parametrize(("name", "tolerance"), [("p452", 1e-5), ("p1812", 1e-5), ("p1546", 1e-3)])
def test_a_batch_gives_every_intermediate_value_of_the_generated_cases(client, name, tolerance):
    cases = read_cases(REFERENCE / name / "cases.jsonl")
    items = [{"calculation": f"propagation/{name}", "input": case["input"]} for case in cases]
    for case, one in zip(cases, client.post("/v1/batch", json={"items": items}).json()["results"], strict=True):
        assert_agrees(one["result"] | one["result"]["steps"], case["expected"], tolerance, case["id"])
