import numpy as np
import pytest
from pytest import approx

from app.domain.errors import InputError
from app.domain.propagation.hf.antennas.gain_tables import tabulated
from app.domain.propagation.hf.antennas.wires import dipole, monopole
from app.domain.propagation.p368.grounds import Ground
from app.formats.antennas.voacap import read_antenna
from tests.support import SHARED, codes, example, needs_shared, refusal, run

METAL = Ground(10, 1e8)
ONE_METRE_WAVES = np.array([299.792458])


def type_13(gain, header=0.0, mhz=10.1):
    blocks = "".join(f"{az:5}" + "".join(f"{gain(az, el):7.2f}" for el in range(91)) + "\n" for az in range(360))
    return (
        f"Test\n 4  4 parameters\n {header} [ 1] Max Gain\n 13 [ 2] Type\n 0.0 [ 3] Efficiency\n {mhz} [ 4] Frequency\n"
        + blocks
    )


@pytest.mark.parametrize(
    "pattern", [dipole(0.15, METAL), dipole(0.5, METAL), monopole(None, METAL), monopole(0.6, METAL)]
)
def test_over_perfect_ground_all_the_power_is_radiated(pattern):
    azimuth, elevation = np.radians(np.arange(0.5, 360)), np.radians(np.arange(0.125, 90, 0.25))[:, None]
    gain = np.broadcast_to(10 ** (pattern(azimuth, elevation, ONE_METRE_WAVES) / 10), (360, 360))
    assert (gain * np.cos(elevation)).mean() * np.pi / 4 == approx(1, abs=0.005)


def test_a_quarter_wave_has_5_15_dbi_and_real_ground_takes_its_low_angles():
    low = np.radians([1.0])
    assert monopole(None, METAL)(low, low, ONE_METRE_WAVES) == approx(5.15, abs=0.02)
    assert monopole(None, Ground(15, 0.001))(low, low, np.array([10.0])) < -10


@needs_shared
def test_the_dipole_agrees_with_a_modelled_one():
    table = read_antenna((SHARED / "samples/iturhfprop/dipole_14mhz_10m_aagl.13").read_text()).gains_dbi()[0]
    for azimuth, elevation in ((0, 5), (0, 15), (0, 30), (0, 60), (40, 20), (60, 45), (90, 45)):
        gain = dipole(10, Ground(13, 0.005))(*np.radians([[azimuth], [elevation]]), np.array([14.0]))
        assert gain == approx(table[azimuth, elevation], abs=0.5)


@needs_shared
@pytest.mark.parametrize(
    ("name", "frequency", "azimuth", "elevation", "gain"),
    [
        ("const17.voa", 9, 77, 1.5, 17 - 9.5),
        ("sample.11", 9, 0, 3, -7.6),
        ("sample.13", 9, 0.5, 1, 6.084),
        ("sample.14", 2.2, 0, 11, -9.782),
    ],
)
def test_the_sample_files_as_printed(name, frequency, azimuth, elevation, gain):
    table = read_antenna((SHARED / "samples/antennas" / name).read_text())
    pattern = tabulated(table.gains_dbi(), table.frequencies_mhz, nearest_frequency=True)
    assert pattern(*np.radians([[azimuth], [elevation]]), np.array([frequency])) == approx(gain, abs=1e-3)


@needs_shared
def test_the_published_moscow_run_with_its_antennas():
    folder = SHARED / "samples/iturhfprop"
    antenna = {"type": "voacap", "text": (folder / "dipole_14mhz_10m_aagl.13").read_text()}
    lines = (folder / "moscow_201805_10_31_B4.out").read_text().splitlines()
    rows = [[float(cell) for cell in line.split(",")[:5]] for line in lines if line.startswith("05,")]
    request = example(
        "hf/circuit", tx_latitude_deg=55.75, tx_longitude_deg=37.58, rx_latitude_deg=52.4862, rx_longitude_deg=-1.8904,
        month=5, sunspot_number=10, frequencies_mhz=[14], tx_power_dbw=20, bandwidth_hz=1, man_made_noise="residential",
        hours_utc=[int(row[1]) % 24 for row in rows], tx_antenna=antenna, rx_antenna=antenna, conventions="iturhfprop",
    )  # fmt: skip
    assert len(rows) == 12
    assert [one["signal_dbw"] for one in run("hf/circuit", request)["predictions"]] == approx(
        [row[4] for row in rows], abs=0.1
    )


def test_a_beam_on_a_bearing_and_the_receivers_beam_against_an_interferer():
    text = type_13(lambda az, el: 10 if min(az, 360 - az) < 20 else -5 if az < 180 else -15)
    north = {"tx_latitude_deg": 60, "tx_longitude_deg": 12.5, "tx_power_dbw": 30}

    def levels(**changes):
        one = run("hf/circuit", example("hf/circuit", interferers=[north], required_sir_db=0, **changes))[
            "predictions"
        ][0]
        return np.array([one["signal_dbw"], one["interferers"][0]["signal_dbw"]])

    # The path leaves at 133° and arrives from 323°; the interferer lies 37° clockwise of that.
    beam = {"type": "voacap", "text": text}
    assert levels(tx_antenna=beam) - levels() == approx([10, 0], abs=0.001)
    assert levels(tx_antenna=beam | {"azimuth_deg": 200}) - levels() == approx([-15, 0], abs=0.001)
    assert levels(rx_antenna=beam) - levels() == approx([10, -5], abs=0.001)


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [(" 13 [", " 23 [", "type 23"), ("\n    5   1.00", "\n    5", "Block 6"), ("1.00\n", "1,00\n", "Line 7")],
)
def test_a_damaged_file_is_refused_with_its_line(old, new, word):
    text = type_13(lambda az, el: 1).replace(old, new, 1)
    with pytest.raises(InputError, match=word):
        read_antenna(text)
    assert refusal("hf/circuit", example("hf/circuit", tx_antenna={"type": "voacap", "text": text})).location == (
        "tx_antenna",
        "text",
    )


def type_14(gain):
    blocks = "".join(
        f"{mhz:3} 0.0" + "".join(f"{gain(mhz, el):8.3f}" for el in range(91)) + "\n" for mhz in range(1, 31)
    )
    return "Test\n 3  3 parameters\n 0.0 [ 1] Max Gain\n 14 [ 2] Type\n 10.0 [ 3] Frequency\n" + blocks


def gain_and_codes(text, mhz=10.1, **fields):
    """What an antenna adds to the isotropic signal, and its warnings."""
    request = example("hf/circuit", frequencies_mhz=[mhz], hours_utc=[12])
    plain, reply = (
        run("hf/circuit", request | more) for more in ({}, {"tx_antenna": {"type": "voacap", "text": text} | fields})
    )
    gain = reply["predictions"][0]["signal_dbw"] - plain["predictions"][0]["signal_dbw"]
    return approx(gain, abs=0.02), [code for code in codes(reply) if code.startswith("antenna")]


@pytest.mark.parametrize(
    ("header", "table", "fields", "gain", "warned"),
    [
        (12, 0, {}, 12, True),  # a table that is relative to its peak
        (-3, 12, {}, 9, True),  # a feeder's loss
        (12, 12, {}, 12, False),  # the ITU's files
        (3, 12, {}, 12, True),
        (0, 12, {}, 12, False),
        (3, 12, {"read_as": "voacap"}, 15, False),
        (12, 0, {"read_as": "iturhfprop"}, 0, False),
    ],
)
def test_the_header_of_type_13(header, table, fields, gain, warned):
    expected = ["antenna_header_gain"] if warned else []
    assert gain_and_codes(type_13(lambda az, el: table, header), **fields) == (gain, expected)


def test_a_type_11_header_that_repeats_the_peak_gets_a_warning():
    text = "Test\n 3  3 parameters\n 5.0 [ 1] Max Gain\n 11 [ 2] Type\n 0.0 [ 3] Efficiency\n" + " 5.0" * 91
    assert gain_and_codes(text) == (10, ["antenna_header_gain"])


def test_a_table_by_compass_bearing_without_a_frequency_is_not_turned_in_silence():
    text = type_13(lambda az, el: 12 if 110 < az < 150 else -10, mhz=0)
    assert gain_and_codes(text) == (-10, ["antenna_beam_off_axis"])
    assert gain_and_codes(text, azimuth_deg=0) == (12, [])  # The path leaves at 133°.
    reply = run("hf/coverage", example("hf/coverage", tx_antenna={"type": "voacap", "text": text}))
    assert "antenna_follows_each_point" in codes(reply)


@pytest.mark.parametrize(
    ("mhz", "fields", "gain"), [(10.4, {}, 6), (10, {}, 10), (10.9, {}, 1), (10.4, {"read_as": "iturhfprop"}, 10)]
)
def test_type_14_between_whole_megahertz(mhz, fields, gain):
    text = type_14(lambda f, el: (10 if f == 10 else 0) - (el == 90))
    assert gain_and_codes(text, mhz, **fields) == (gain, [])


def test_type_14_is_linear_in_frequency_and_elevation_at_random_places():
    table = read_antenna(type_14(lambda f, el: 0.5 * f - 0.1 * el))
    random = np.random.default_rng(14)
    mhz, elevation = np.append(random.uniform(1, 30, 20), [1, 7, 30])[:, None, None], random.uniform(0, 90, (3, 5))
    gains = tabulated(table.gains_dbi(), table.frequencies_mhz)(np.zeros(5), np.radians(elevation), mhz)
    assert gains == approx(0.5 * mhz - 0.1 * elevation, abs=1e-3)


def test_a_frequency_that_type_14_only_fills_in_is_named():
    text = type_14(lambda f, el: 0 if f < 11 else -6 - (el == 90))
    assert gain_and_codes(text, 10.5) == (-3, ["antenna_frequency"])
    assert gain_and_codes(text, 11) == (-6, [])
