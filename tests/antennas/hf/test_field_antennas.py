import pickle

import numpy as np
import pytest
from pydantic import TypeAdapter
from pytest import approx

from app.calculations.antennas.hf.request import HfAntenna
from app.calculations.registry import calculations
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.field_antennas import Dipole, InvertedV, Yagi
from app.domain.propagation.hf.antennas.wires import PERFECT_GROUND
from tests.support import ROOT, assert_agrees, codes, example, read_cases, refusal, run

DIPOLE = {"type": "dipole", "length_m": 20, "height_m": 10, "ground": "wet_ground"}
INVERTED_V = DIPOLE | {"type": "inverted_v", "end_height_m": 3}
YAGI = {"type": "yagi", "elements": 3, "height_m": 15, "ground": "wet_ground"}
WHIP = {"type": "monopole", "height_m": 8, "ground": "sea_water"}
FIXED = {"type": "fixed", "gain_dbi": 2}
LOSSES = [{"frequency_mhz": 14.2, "loss_db": 1}, {"frequency_mhz": 7.1, "loss_db": 8.1}]
TOLERANCES_DB = {
    "nec2c-dipole": 0.15,
    "nec2c-inverted_v": 0.8,
    "nec2c-yagi": 1.9,
    "nec2c-dipole-long": 3.5,
    "nec2c-inverted_v-long": 3.2,
    "voacapl-22": 0.03,
    "voacapl-23": 0.15,
    "voacapl-24": 0.5,  # One case is 0.1 wavelengths long.
}


def ioncap(kind, *sizes, **fields):
    values = [0, kind, 13, 0.005, 10, *sizes]
    lines = [f"{value} [{number}]" for number, value in enumerate(values, 1)]
    return {"type": "voacap", "text": "\n".join(["Test", f"{len(values)} {len(values)} parameters", *lines])} | fields


def horizon_dbi(antenna, mhz, is_wanted):
    built = pickle.loads(pickle.dumps(TypeAdapter(HfAntenna).validate_python(antenna))).build()
    return built.horizon_gain_dbi(np.zeros(1), np.zeros(1), np.array([mhz]), is_wanted).item()


def circuit(**changes):
    return run("hf/circuit", example("hf/circuit", hours_utc=[20], **changes))


def column(reply, field):
    return np.array([row[field] for row in reply["predictions"]])


def blocking(reply):
    return [one["code"] for one in reply["warnings"] if one["blocking"]]


def interfered(antenna=FIXED, **changes):
    interferer = {"tx_latitude_deg": 50, "tx_longitude_deg": 30, "tx_power_w": 100, "tx_antenna": antenna}
    return circuit(interferers=[interferer], required_sir_db=10, **changes)


@pytest.mark.parametrize("case", read_cases(ROOT / "tests/reference/field-antennas.jsonl"), ids=lambda case: case["id"])
def test_the_gains_agree_with_nec2c_and_voacapl(case):
    assert_agrees(run("antennas/hf", case["input"]), case["expected"], TOLERANCES_DB[case["id"].rpartition("-")[0]])


@pytest.mark.parametrize("design", [Dipole(33, 4), InvertedV(40, 12, 1), Yagi(5, 20)])
def test_perfect_ground_absorbs_nothing(design):
    azimuth, elevation = np.radians(np.arange(1, 360, 2)), np.radians(np.arange(0.25, 90, 0.5))[:, None]
    gain = 10 ** (Installation(design, ground=PERFECT_GROUND).from_beam(azimuth, elevation, np.array([9.0])) / 10)
    assert (gain * np.cos(elevation)).mean() * np.pi / 4 == approx(1, abs=0.01)


def test_voacaps_dipole_has_the_right_sign_off_its_ends_unless_read_as_voacap():
    def off_the_ends(antenna):
        request = {"antenna": antenna, "frequency_mhz": 15, "off_axis_deg": [90], "elevation_deg": [5]}
        return run("antennas/hf", request)["gain_dbi"][0]

    wire = DIPOLE | {"length_m": 10, "height_m": 5, "ground": {"relative_permittivity": 13, "conductivity_s_m": 0.005}}
    assert off_the_ends(ioncap(23, 10, 5, 0)) == approx(off_the_ends(wire), abs=1)
    assert off_the_ends(ioncap(23, 10, 5, 0, read_as="voacap")) < off_the_ends(wire) - 1.5


@pytest.mark.parametrize(("mhz", "nec2c_dbi"), [(2.182, 4.79), (8.3, 5.09), (16.5, 6.35), (22.2, 7.94)])
def test_a_ships_whip_has_nec2cs_gain_at_the_horizon_less_its_loss(mhz, nec2c_dbi):
    for is_wanted in (True, False):
        assert horizon_dbi(WHIP | {"loss_db": 6}, mhz, is_wanted) == approx(nec2c_dbi - 6, abs=0.15)


def test_an_inverted_v_interferes_by_ground_wave_whichever_way_it_faces_and_serves_by_none():
    assert horizon_dbi(INVERTED_V, 7.1, is_wanted=False) == approx(-0.62, abs=0.3)  # nec2c, off the ends
    assert horizon_dbi(INVERTED_V, 7.1, is_wanted=True) < -90


def test_a_ground_wave_is_granted_only_to_a_known_vertical():
    assert horizon_dbi(FIXED, 7, is_wanted=True) < -90
    assert horizon_dbi(FIXED | {"polarization": "vertical"}, 7, is_wanted=True) == 2
    assert horizon_dbi(FIXED, 7, is_wanted=False) == approx(4.77)
    assert horizon_dbi(DIPOLE, 7, is_wanted=False) == approx(4.77)


def test_voacaps_own_loss_weakens_only_a_wanted_ground_wave():
    assert horizon_dbi(ioncap(22, 8, 0), 2.182, is_wanted=False) == approx(4.79, abs=0.01)
    assert horizon_dbi(ioncap(22, 8, 0), 2.182, is_wanted=True) < -10


@pytest.mark.parametrize(
    "antenna",
    [
        {"type": "isotropic"},
        {"type": "whip"},
        pytest.param({"type": "bs705", "designation": "HQ1/0.3"}, marks=pytest.mark.long),
    ],
)
def test_a_loss_comes_off_the_pattern_and_off_the_snr_at_either_end(antenna):
    lossy = antenna | {"loss_by_frequency": LOSSES}
    before, after = (run("antennas/hf", {"antenna": one, "frequency_mhz": 10.1}) for one in (antenna, lossy))
    assert after["max_gain_dbi"] == approx(before["max_gain_dbi"] - 5.1, abs=0.002)  # 1 dB less for each MHz
    assert after["gain_dbi"] == approx(np.array(before["gain_dbi"]) - 5.1, abs=0.002)
    for end in ("tx_antenna", "rx_antenna"):
        lost_db = column(circuit(**{end: antenna}), "snr_db") - column(circuit(**{end: lossy}), "snr_db")
        assert lost_db == approx([8.1, 5.1, 1], abs=0.02)


def test_a_receiving_loss_never_improves_a_ratio_to_interference():
    lossy = {"type": "isotropic", "loss_db": 10}
    assert column(interfered(rx_antenna=lossy), "sir_db") == approx(column(interfered(), "sir_db"), abs=0.02)

    def i_over_n_db(antenna):
        study = calculations()["interference/study"].examples["An HF sky wave through the year"]
        (one,) = study["interferers"]
        interferer = {"eirp_dbw": one["eirp_dbw"], "propagation": one["propagation"] | {"rx_antenna": antenna}}
        return run("interference/study", study | {"interferers": [interferer]})["i_over_n_db"]

    assert i_over_n_db(lossy) == approx(i_over_n_db({"type": "isotropic"}), abs=0.01)


@pytest.mark.parametrize(
    ("antenna", "code", "blocks_wanted", "blocks_unwanted"),
    [
        (FIXED | {"gain_dbi": 40}, "implausible_antenna", True, False),
        (ioncap(24, -0.5, -0.5, 40), "implausible_antenna", True, False),
        (DIPOLE | {"length_m": 66, "height_m": 33, "azimuth_deg": 0}, "implausible_antenna", True, False),
        (DIPOLE | {"length_m": 66, "azimuth_deg": 0}, "implausible_antenna", False, False),
        (DIPOLE | {"length_m": 5}, "antenna_loss_unknown", True, False),
        (YAGI | {"design_frequency_mhz": 14.2}, "antenna_loss_unknown", True, False),
        (
            FIXED | {"loss_by_frequency": [*LOSSES[:1], LOSSES[1] | {"frequency_mhz": 9}]},
            "antenna_loss_unknown",
            True,
            True,
        ),
        (DIPOLE | {"length_m": 42}, "antenna_gain_understated", False, True),
        (ioncap(22, 3, 0), "antenna_gain_understated", False, True),
    ],
)
def test_a_doubtful_antenna_blocks_where_it_could_flatter(antenna, code, blocks_wanted, blocks_unwanted):
    for reply, blocks in ((circuit(tx_antenna=antenna), blocks_wanted), (interfered(antenna), blocks_unwanted)):
        assert code in codes(reply)
        assert (code in blocking(reply)) == blocks


@pytest.mark.long
@pytest.mark.parametrize("antenna", [DIPOLE, INVERTED_V, YAGI, WHIP, DIPOLE | {"length_m": 5, "loss_db": 8}])
def test_an_ordinary_antenna_gets_no_warning(antenna):
    assert codes(circuit(tx_antenna=antenna, rx_antenna=antenna)) == codes(circuit())


@pytest.mark.parametrize(
    ("antenna", "words"),
    [
        (INVERTED_V | {"end_height_m": 10}, "lower than the apex"),
        (INVERTED_V | {"length_m": 10}, "both legs together"),
        (FIXED | {"loss_db": 1, "loss_by_frequency": LOSSES}, "loss_by_frequency"),
        (ioncap(23, 0.5, -0.25, 0), "written negative"),
        (ioncap(22, 8, 0, azimuth_deg=10), "no pattern in azimuth"),
    ],
)
def test_an_impossible_antenna_is_refused(antenna, words):
    assert words in refusal("antennas/hf", {"antenna": antenna, "frequency_mhz": 7}).message
