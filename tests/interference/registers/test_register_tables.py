"""Registers as CSV and XLSX."""

import io
import random
from contextlib import suppress

import openpyxl
import pytest

from app.domain.errors import RefusalError
from tests.interference.registers.files import LINK, read, table, with_columns


@pytest.mark.parametrize(
    ("field", "columns"),
    [
        ("id", {"Link ID": "007"}),
        ("frequency_mhz", {"Frequency (GHz)": 6.175}),
        ("frequency_mhz", {"TX freq [kHz]": 6175000}),
        ("frequency_mhz", {"Frequency": 6.175}),
        ("frequency_mhz", {"Frequency": "6175 MHz", "RX frequency": "6175 MHz"}),
        ("bandwidth_hz", {"Bandwidth MHz": 30}),
        ("bandwidth_hz", {"Bandwidth": "30M0D7W"}),
        ("bandwidth_hz", {"Emission": "30M0D7WET"}),
        ("bandwidth_hz", {"occupied_bandwidth_khz": 30000, "Designator": "D7WET"}),
        ("eirp_dbw", {"EIRP (dBm)": 70}),
        ("eirp_dbw", {"e.i.r.p. in W": 10000}),
        ("eirp_dbw", {"EIRP": "10 kW", "TX power (dBm)": 20}),
        ("tx_ground_m", {"Transmitter ground elevation (ft AMSL)": 1000}),
        ("tx_height_m", {"TxAntennaHeight_ft": 100}),
        ("tx_gain_dbi", {"Gain TX (dBd)": 35.85}),
        ("tx_longitude_deg", {"TX Lon": "84°15'00''W"}),
        ("tx_longitude_deg", {"TX longitude (°W)": 84.25}),
        ("tx_longitude_deg", {"tx_lon_deg": 84, "tx_lon_min": 15, "tx_lon_sec": 0, "tx_lon_dir": "W"}),
        ("eirp_dbw", {"ERP (dBW)": 37.85}),  # A half-wave dipole has 2.15 dBi.
        ("eirp_dbw", {"e.r.p.": "67.85 dBm"}),
        ("", {"ERP (dBW)": 37.85, "Max EIRP density (dBW/MHz)": 25, "Passive repeater": "no"}),
        ("", {"Channel spacing (MHz)": 60, "Band (GHz)": 6, "Lower frequency (MHz)": 6160, "Duplex": "FDD"}),
        ("", {"Duplex spacing (MHz)": 0, "City": "Dayton"}),
        ("", {"Licensee": "Acme", "TX azimuth": 322, "Pol": "dual"}),
    ],
)
def test_a_link_reads_the_same_in_its_owners_terms(field, columns):
    assert read(table(with_columns(field, columns)))[0] == [LINK]


def test_a_transmitters_power_stands_for_its_eirp():
    rows, _ = read(table(with_columns("eirp_dbw", {"Power (mW)": 100, "TX feeder loss": 2, "Polarisation": "H"})))
    assert rows == [
        with_columns("eirp_dbw", {"tx_power_dbw": -10, "tx_feeder_loss_db": 2, "polarization": "horizontal"})
    ]


@pytest.mark.parametrize(
    ("field", "columns", "advice"),
    [
        ("eirp_dbw", {"EIRP": 40}, "eirp_dbw or eirp_dbm"),
        ("eirp_dbw", {"EIRP (dBW/MHz)": 25}, "no column for eirp_dbw"),
        ("bandwidth_hz", {"Bandwidth": 30}, "bandwidth_khz or bandwidth_mhz"),
        ("tx_height_m", {"TX height": 30}, "tx_height_m or tx_height_ft"),
        ("tx_height_m", {"TX height (m AMSL)": 335}, "no column for tx_height_m"),
        ("", {"Frequency 2 (MHz)": 6427}, "other direction"),
        ("", {"F2": 6427}, "other direction"),
        ("", {"Gegenfrequenz (GHz)": 6.427}, "other direction"),
        ("", {"Offset (MHz)": -252}, "other direction"),
        ("", {"Duplex": 252}, "other direction"),
        ("", {"Peak EIRP (dBW)": 50}, "second power"),
        ("", {"Passive repeater": "Y"}, "each leg"),
        ("", {"E/W": "W"}, "part of a coordinate"),
        ("", {"Feeder loss (dB)": 2}, "does not say TX or RX"),
        ("", {"noise_figuer_db": 2}, "noise_figure_db"),
    ],
)
def test_a_column_that_could_be_misread_is_refused_with_the_option(field, columns, advice):
    with pytest.raises(RefusalError, match=advice) as refusal:
        read(table(with_columns(field, columns)))
    assert "option columns" in str(refusal.value)


def test_the_option_gives_a_unit_but_cannot_contradict_the_heading():
    assert read(table(with_columns("eirp_dbw", {"EIRP": 70})), columns="EIRP=eirp_dbm")[0] == [LINK]
    with pytest.raises(RefusalError, match="Map it to eirp_dbm"):
        read(table(with_columns("eirp_dbw", {"PIRE (dBm)": 70})), columns="PIRE (dBm)=eirp_dbw")


@pytest.mark.parametrize(("designator", "hertz"), [("28M0D7W", 30e6), ("40M0D7W", 40e6)])
def test_the_wider_of_two_bandwidths_counts(designator, hertz):
    rows, notes = read(table(LINK | {"Emission": designator, "Owner": "Acme"}))
    assert rows[0]["bandwidth_hz"] == hertz
    assert "contradicts the bandwidth in these lines, and the wider was used: 2" in notes
    assert "not used: Owner" in notes


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"eirp_dbw": "n/a"}, "cell D3 (eirp_dbw): Expected a number"),
        ({"rx_gain_dbi": ""}, "cell N3 (rx_gain_dbi): The cell is empty"),
        ({"tx_latitude_deg": 393000}, "must be from -90 to 90"),
        ({"eirp_dbw": "40,5"}, "more cells than the header"),
    ],
)
def test_a_faulty_row_is_marked_and_affects_no_other(change, cause):
    text = table(LINK, LINK | {"id": "bad"} | change, LINK)
    first, bad, last = read(text)[0]
    assert first == last == LINK
    assert bad["id"] == "bad"
    assert bad["unreadable"].startswith("Line 3")
    assert cause in bad["unreadable"]
    with pytest.raises(RefusalError) as refusal:
        read(text, "proposed")
    assert refusal.value.faults[0].line == 3


def test_a_workbooks_formula_without_a_value_invalidates_only_its_row():
    book = openpyxl.Workbook()
    for row in (["Northern region"], LINK, LINK.values(), (LINK | {"eirp_dbw": "=2+38"}).values()):
        book.active.append(list(row))
    book.save(saved := io.BytesIO())
    good, bad = read(saved.getvalue())[0]
    assert good == LINK
    assert "formula" in bad["unreadable"]


def test_a_damaged_table_is_read_or_refused():
    chance = random.Random(12)
    clean = table(*[with_columns("eirp_dbw", {"EIRP (W)": "10 kW", "Emission": "30M0D7W", "Pol": "V"})] * 2)
    outcomes = []
    for _ in range(200):
        at = chance.randrange(len(clean))
        with suppress(RefusalError):
            junk = chance.choice([",", '"', "\n", "-", "e999", "°", "0", "²", "_", ""])
            outcomes += read(clean[:at] + junk + clean[at + chance.randrange(4) :])[0]
    assert all("id" in row for row in outcomes)
    assert any("unreadable" in row for row in outcomes)


@pytest.mark.parametrize(
    ("columns", "mapping"), [({"Rayonnée ERP (dBW)": 37.85}, "eirp_dbw"), ({"Leistung": 10**0.785}, "erp_kw")]
)
def test_a_mapped_erp_is_converted(columns, mapping):
    (row,) = read(table(with_columns("eirp_dbw", columns)), columns=dict.fromkeys(columns, mapping))[0]
    assert row["eirp_dbw"] == pytest.approx(40)


@pytest.mark.parametrize(
    ("field", "heading", "mapping"),
    [
        ("eirp_dbw", "EIRP (dBW/MHz)", "eirp_dbw"),
        ("eirp_dbw", "Output power (dBW)", "eirp_dbw"),
        ("eirp_dbw", "ERP (dBW)", "tx_power_dbw"),
        ("tx_height_m", "TX height (m AMSL)", "tx_height_m"),
        ("tx_height_m", "Mast (ft)", "tx_height_m"),
        ("tx_ground_m", "Height above ground", "tx_ground_m"),
        ("tx_latitude_deg", "Phi (rad)", "tx_latitude_deg"),
        ("", "Dish radius (m)", "tx_diameter_m"),
        ("", "Dish (in)", "tx_diameter_m"),
        ("", "Noise (K)", "noise_figure_db"),
    ],
)
def test_a_mapping_that_contradicts_its_heading_is_refused(field, heading, mapping):
    with pytest.raises(RefusalError, match="This heading") as refusal:
        read(table(with_columns(field, {heading: 3})), columns={heading: mapping})
    assert refusal.value.faults[0].code == "ambiguous"


# The same output of 40 - 38 dBW, into the other end's 39 dBi.
RETURN = {{"tx": "rx", "rx": "tx"}.get(name[:2], name[:2]) + name[2:]: value for name, value in LINK.items()}
RETURN |= {"id": "007 (return)", "frequency_mhz": 6427, "eirp_dbw": 41}


@pytest.mark.parametrize(
    ("columns", "changes"),
    [
        ({"RX frequency (MHz)": 6427}, {}),
        ({"Return freq": 6.427}, {}),
        ({"Duplex spacing (MHz)": "+252"}, {}),
        ({"Return offset (kHz)": 252_000}, {}),
        ({"TX/RX separation (MHz)": -252}, {"frequency_mhz": 5923}),
        ({"Paired frequency (MHz)": 6427, "Return EIRP (dBm)": 60}, {"eirp_dbw": 30}),
    ],
)
def test_a_second_frequency_gives_the_return_direction(columns, changes):
    assert read(table(LINK | columns))[0] == [LINK, RETURN | changes]


def test_a_return_that_has_its_own_row_is_not_added():
    spacing = {"Duplex spacing (MHz)": 252}
    assert read(table(LINK | spacing, {name: RETURN[name] for name in LINK} | spacing))[0] == [LINK, RETURN]


def test_a_return_on_an_unknown_side_is_unusable_over_both_channels():
    text = table(LINK | {"Duplex spacing (MHz)": 252})
    go, back = read(text)[0]
    assert (go, back["frequency_mhz"], back["bandwidth_hz"]) == (LINK, 6175, 2 * 252e6 + 30e6)
    assert "return_offset_mhz" in back["unreadable"]
    assert read(text, columns="Duplex spacing (MHz)=return_offset_mhz")[0] == [LINK, RETURN]


def test_a_row_whose_return_cannot_be_read_is_not_cleared_by_its_frequency():
    (row,) = read(table(LINK | {"RX frequency (MHz)": "see file"}))[0]
    assert "unreadable" in row
    assert "frequency_mhz" not in row


@pytest.mark.parametrize("remarks", [('"', 'QAM"', '"a, b"'), ('"', "QAM", "QAM"), ('"two\nlines"', "", '"')])
def test_a_quote_left_open_in_a_comment_costs_no_row(remarks):
    assert read(table(*(LINK | {"Remarks": remark} for remark in remarks)))[0] == [LINK] * 3


@pytest.mark.parametrize("change", [{"id": '"007'}, {"eirp_dbw": '"4"0'}, {"rx_gain_dbi": '"39'}])
def test_a_faulty_quote_among_the_values_costs_only_its_row(change):
    text = table(LINK, LINK | change, LINK)
    first, bad, last = read(text)[0]
    assert first == last == LINK
    assert bad["unreadable"].startswith("Line 3")
    with pytest.raises(RefusalError, match="not closed"):
        read(text, "proposed")


def test_a_coarse_locator_does_not_place_a_link():
    place = {name: value for name, value in LINK.items() if name not in ("tx_latitude_deg", "tx_longitude_deg")}
    assert "too coarse" in read(table(place | {"TX locator": "EM79vm"}))[0][0]["unreadable"]
