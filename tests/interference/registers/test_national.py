"""National registers: a row for each station, no header, and options kept in a file."""

import json
import math
import random

import httpx
import pytest
import yaml
from pytest import approx

from app.cli.main import main
from app.domain.errors import RefusalError
from app.formats.files import among, read_bytes
from app.formats.tables.options import TableOptions
from app.formats.terrain.reader import read_profile
from tests.interference.registers.files import read, resolved, table
from tests.interference.registers.invented import FREE_SPACE, by_pair, random_links
from tests.support import ROOT, SHARED, answer, needs_shared, run

MAPPINGS = ROOT / "examples/registers"
SAMPLE = SHARED / "samples/registers/ised-stations-lines-2500-2999.csv"
TX = {
    "Licence": "L1", "Role": "T", "Frequency (MHz)": 7000, "Bandwidth (MHz)": 28, "EIRP (dBW)": 40, "Lat": 50, "Lon": 1,
    "Ground (m)": 100, "Height (m)": 30, "Gain (dBi)": 38, "Azimuth": 0, "Elevation angle": 0.1, "Pol": "V",
    "Feeder loss (dB)": 1,
}  # fmt: skip
RX = TX | {"Role": "R", "EIRP (dBW)": "", "Lat": 50.2, "Height (m)": 45, "Azimuth": 180, "Feeder loss (dB)": 2}
HOP = {
    "id": "L1/7000", "frequency_mhz": 7000, "bandwidth_hz": 28e6, "eirp_dbw": 40, "polarization": "vertical",
    "tx_latitude_deg": 50, "tx_longitude_deg": 1, "tx_ground_m": 100, "tx_height_m": 30, "tx_gain_dbi": 38,
    "rx_latitude_deg": 50.2, "rx_longitude_deg": 1, "rx_ground_m": 100, "rx_height_m": 45, "rx_gain_dbi": 38,
    "tx_feeder_loss_db": 1, "rx_feeder_loss_db": 2,
}  # fmt: skip


def stations(*rows, **options):
    return read(table(*rows), **{"rows": "stations"} | options)


def kinds(rows):
    """T for a transmitter alone, R for a receiver alone, TR for a link and ? for an unusable row."""
    return ["?" if "unreadable" in row else "T" * ("tx_gain_dbi" in row) + "R" * ("rx_gain_dbi" in row) for row in rows]


def with_mapping(name, files):
    uploads = {file: text.encode() for file, text in files.items()} | {name: (MAPPINGS / name).read_bytes()}
    return resolved(among(uploads), next(iter(files)), options=name)


def test_two_ends_become_a_link_in_either_order():
    assert stations(TX, RX)[0] == stations(RX, TX)[0] == [HOP]


def test_a_link_needs_no_pointing_and_a_receiver_no_power():
    assert stations(TX | {"Elevation angle": "######"}, RX | {"Azimuth": "", "EIRP (dBW)": "n/a"})[0] == [HOP]


@pytest.mark.parametrize(
    ("rows", "expected", "note"),
    [
        ([TX, RX | {"Licence": "L2"}], ["T", "R"], "No usable other end"),
        ([TX, RX | {"Frequency (MHz)": 7028}], ["T", "R"], "No usable other end"),
        ([TX | {"Licence": ""}, RX | {"Licence": ""}], ["T", "R"], "No usable other end"),
        ([TX, RX | {"Azimuth": 170}], ["T", "R"], "does not fit"),
        ([TX, RX | {"Pol": "H"}], ["T", "R"], "does not fit"),
        ([TX, RX | {"Bandwidth (MHz)": 56}], ["T", "R"], "does not fit"),
        ([TX, RX | {"Lat": 50}], ["T", "R"], "does not fit"),
        ([TX, RX, RX | {"Height (m)": 35}], ["T", "R", "R"], "More than one"),
        ([TX, RX, RX | {"Lat": "?"}], ["T", "R", "?"], "More than one"),
        ([TX | {"Azimuth": ""}, RX, RX | {"Lat": 49.8, "Azimuth": 0}], ["?", "R", "R"], "More than one"),
        ([TX, RX, RX | {"Lat": 49.8, "Azimuth": 0}], ["TR", "R"], "alone: 4."),
        ([TX | {"Azimuth": 358}, RX, TX | {"Pol": "H"}, RX | {"Pol": "H"}], ["TR", "TR"], "4 were paired"),
        ([TX, RX | {"Gain (dBi)": ""}], ["T", "?"], "No usable other end"),
        ([TX, RX | {"Role": "X"}], ["T", "?"], "No usable other end"),
        ([TX | {"Role": "both"}, RX | {"Role": "both", "EIRP (dBW)": 30}], ["TR", "TR"], "4 were paired"),
        ([TX] * 51 + [RX] * 51, ["T"] * 51 + ["R"] * 51, "More than one"),
    ],
)
def test_only_a_certain_pairing_is_made_and_no_end_is_lost(rows, expected, note):
    found, notes = stations(*rows)
    assert kinds(found) == expected
    assert note in notes
    assert len({row["id"] for row in found}) == len(found)


def test_an_end_alone_keeps_its_pointing_and_needs_one():
    [row], _ = stations(RX)
    assert (row["rx_azimuth_deg"], row["rx_elevation_deg"]) == (180, 0.1)
    [row], _ = stations(RX | {"Elevation angle": "######"})
    assert "cell L2" in row["unreadable"]
    with pytest.raises(RefusalError, match="a station alone needs azimuth_deg"):
        stations(RX | {"Azimuth": ""}, field="proposed")


def test_a_table_of_stations_is_refused_where_it_could_be_misread():
    with pytest.raises(RefusalError, match="If each row is one station"):
        read(table(TX, RX))
    with pytest.raises(RefusalError, match="Give each a row"):
        stations(TX | {"Receive antenna gain (dBi)": 44})


def test_a_profile_takes_the_option_for_no_header():
    for columns in ({}, {"1": "distance_km", "B": "height_m"}):
        profile = read_profile(b"0,500\n10,510\n30,505\n44,500\n", TableOptions(header="none", columns=columns)).value
        assert list(profile["height_m"]) == [500, 510, 505, 500]


def test_a_station_may_give_both_of_its_frequencies():
    near, far = ({name: value for name, value in row.items() if name != "Role"} for row in (TX, RX))
    far |= {"Frequency (MHz)": 7154, "EIRP (dBW)": 35}
    (go, back), _ = stations(near | {"RX frequency (MHz)": 7154}, far | {"RX frequency (MHz)": 7000})
    assert go == HOP
    assert (back["frequency_mhz"], back["eirp_dbw"], back["tx_latitude_deg"], back["rx_height_m"]) == (
        7154,
        35,
        50.2,
        30,
    )


COLUMNS = {str(number): heading for number, heading in enumerate(TX, 1)}
BODY = table(TX, RX).partition("\n")[2]


def test_columns_without_a_header_go_by_number_or_letter():
    letters = dict(zip("ABCDEFGHIJKLMN", TX, strict=True))
    assert read(BODY, header="none", columns=COLUMNS)[0] == read(BODY, header="none", columns=letters)[0] == [HOP]
    shifted = BODY.splitlines()[1].replace("L1,", "")
    assert kinds(read(BODY + shifted, header="none", columns=COLUMNS)[0]) == ["TR", "?"]


@pytest.mark.parametrize(
    ("columns", "advice"),
    [
        ({"15": "ignore"}, "has 14 columns"),
        ({"A": "id"}, "column 1 twice"),
        ({"Licence": "id"}, "by its number"),
        ({"9": "height"}, "Column 9: .* has no unit"),
        ({"9": "ignore"}, "maps no column to tx_height_m"),
        ({"14": "feeder_los_db"}, "not a field of a station"),
        ({"14": "RX frequency (MHz)"}, "only one of"),
        ({"1": "role", "2": "id"}, "option labels"),
    ],
)
def test_a_wrong_mapping_is_named(columns, advice):
    with pytest.raises(RefusalError, match=advice):
        read(BODY, header="none", columns=COLUMNS | columns)


def test_a_fault_in_an_options_file_has_its_line():
    with pytest.raises(RefusalError) as refusal:
        resolved(among({"r.csv": b"", "o.yaml": b"rows: stations\nheadr: none"}), "r.csv", options="o.yaml")
    assert (refusal.value.faults[0].file, refusal.value.faults[0].line) == ("o.yaml", 2)


def test_the_layout_of_iseds_frequency_list():
    def line(role, latitude, height, azimuth, power, loss):
        cells = {1: role, 2: 7000, 11: 28000, 12: "28M0D7W", 16: power, 17: loss, 24: 38, 28: "B", 29: height}
        cells |= {30: azimuth, 31: 0, 32: "Hill, ON", 41: latitude, 42: 1, 43: 100, 44: 60, 48: "L1"}
        return ",".join(f'"{cells.get(column, "")}"' for column in range(1, 62)) + "\r\n"

    rows, _ = with_mapping("ised-tafl.yaml", {"t.csv": line("TX", 50, 30, 0, 10, 1) + line("RX", 50.2, 45, 180, 0, 2)})
    assert rows == [{name: value for name, value in HOP.items() if name != "eirp_dbw"} | {"tx_power_dbw": 10}]


def test_the_layout_of_ofcoms_register():
    def row(role, latitude, height, azimuth, loss, product=301010):
        parts = {"N_S": "N", "DEG": 50, "MIN": 0, "SEC": 0}, {"E_W": "E", "DEG": 1, "MIN": 0, "SEC": 0}
        place = {
            f"SID_{axis}_{name}": value
            for axis, some in zip(("LAT", "LONG"), parts, strict=True)
            for name, value in some.items()
        }
        return {"Licence Number": "L1", "Licence issue date": "01/02/2020"} | place | {
            "NGR": "TV 000 000", "Frequency (Hz)": 7_000_000_000, "Station Type": role, "Channel Width (Hz)": 28e6,
            "Height above sea level": 100, "Antenna ERP": 37.85, "Antenna ERP Unit": "dBW", "Antenna ERP Type": "ERP",
            "Antenna Type": "Dish", "Antenna Gain": 38, "Antenna AZIMUTH": azimuth, "Horizontal Elements": "",
            "Antenna Height": height, "Antenna Location": "O", "EFL_UPPER_LOWER": "L", "Antenna Direction": "D",
            "Antenna Elevation": 0, "Antenna Polarisation": "V", "Antenna Name": "A/07", "Feeding Loss": loss,
            "Fade Margin": 30, "Emission Code": "", "Licencee Company": "Acme", "Status": "Live",
            "Product Code": product, "Latitude(Deg)": latitude, "Longitude(Deg)": 1,
        }  # fmt: skip

    text = table(row("T", 50, 30, 0, 1), row("T", 50, 9, 0, 0, product=408010), row("R", 50.2, 45, 180, 2))
    rows, notes = with_mapping("ofcom-wtr.yaml", {"WTR.csv": text})
    assert rows == [HOP]
    assert "is not 301010 were skipped: 1." in notes


def test_the_layout_of_acmas_register():
    def device(role, site, height, azimuth, loss, eirp="", unit=""):
        return {
            "SDD_ID": height, "LICENCE_NO": "L1", "FREQUENCY": 7_000_000_000, "BANDWIDTH": 28e6, "CARRIER_FREQ": "",
            "EMISSION": "28M0D7W", "DEVICE_TYPE": role, "TRANSMITTER_POWER": eirp and 2,
            "TRANSMITTER_POWER_UNIT": unit and "W",
            "SITE_ID": site, "ANTENNA_ID": 5, "POLARISATION": "V", "AZIMUTH": azimuth, "HEIGHT": height, "TILT": 0,
            "FEEDER_LOSS": loss, "EIRP": eirp, "EIRP_UNIT": unit, "CALL_SIGN": "VK1", "EQ_FREQ_RANGE_MIN": 6.9e9,
            "POWER_IND": "Mean", "LPON_CENTER_LONGITUDE": "", "LPON_CENTER_LATITUDE": "", "STATION_NAME": "Hill",
        }  # fmt: skip

    lost = device("R", 3, 9, 0, 0) | {"LICENCE_NO": "L2"}
    files = {
        "device_details.csv": table(device("T", 1, 30, 0, 1, 10, "kW"), device("R", 2, 45, 180, 2), lost),
        "site.csv": "SITE_ID,LATITUDE,LONGITUDE,NAME,STATE,ELEVATION\n1,50,1,A,NSW,100\n2,50.2,1,B,NSW,100\n",
        "antenna.csv": "ANTENNA_ID,GAIN,FRONT_TO_BACK,BAND_MIN_FREQ,ANTENNA_SIZE,MODEL\n5,38,60,6.4,1.8,HP6\n",
    }
    rows, notes = with_mapping("acma-rrl.yaml", files)
    assert rows[0] == HOP
    assert kinds(rows) == ["TR", "?"]
    assert "site.csv has no readable row for the SITE_ID of these lines: 4." in notes
    with pytest.raises(RefusalError, match="Duplicate key '2'"):
        with_mapping("acma-rrl.yaml", files | {"site.csv": files["site.csv"] + "2,51,1,B,NSW,100\n"})


OPTIONS = {"header": "none", "columns": dict(enumerate(
    ["id", "role", "frequency_mhz", "bandwidth_hz", "eirp_dbw", "latitude_deg", "longitude_deg", "ground_m", "height_m",
     "gain_dbi"], 1
))}  # fmt: skip


def test_stations_give_the_verdict_of_the_same_links_as_json(tmp_path, capsys):
    fields = list(OPTIONS["columns"].values())
    links = [
        {name: value for name, value in one.items() if name in fields or name[3:] in fields}
        for one in random_links(5, 30)
    ]
    lines = [
        ",".join(str((one | {"role": end}).get(name, one.get(f"{end}_{name}"))) for name in fields)
        for one in links
        for end in ("tx", "rx")
    ]
    random.Random(1).shuffle(lines)
    named = [one | {"id": f"{one['id']}/{one['frequency_mhz']:.10g}"} for one in links]
    expected = run("interference/audit", FREE_SPACE | {"register": named})
    assert expected["cases"]

    files = {"r.csv": "\n".join(lines), "o.yaml": yaml.safe_dump(OPTIONS), "request.json": json.dumps(FREE_SPACE)}
    reference = {"register": {"file": "r.csv", "options": "o.yaml"}}
    files["named.json"] = json.dumps(FREE_SPACE | reference)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    replies = []
    for arguments in (
        [tmp_path / "request.json", "--table", tmp_path / "r.csv", "--options", tmp_path / "o.yaml"],
        [tmp_path / "named.json"],
    ):
        main(["call", "interference/audit", *map(str, arguments)])
        replies.append(json.loads(capsys.readouterr().out))
    parts = [("file", ("r.csv", files["r.csv"])), ("attachments", ("o.yaml", files["o.yaml"]))]
    form = httpx.Request("POST", "/", data={"request": files["request.json"], "options": "o.yaml"}, files=parts)
    replies.append(
        json.loads(answer("interference/audit", form.read(), content_type=form.headers["content-type"]).body)
    )
    for reply in replies:
        assert (reply["passed"], reply["pairs"]) == (expected["passed"], expected["pairs"])
        margins = [
            {pair: case["margin_db"] for pair, case in by_pair(one["cases"]).items()} for one in (reply, expected)
        ]
        assert margins[0] == approx(margins[1])


@needs_shared
def test_iseds_extract_runs_unedited():
    rows, _ = resolved(read_bytes, SAMPLE, options=str(MAPPINGS / "ised-stations.yaml"))
    assert len(rows) == 500
    assert rows[0] == {
        "id": "010280392-003/6404.79", "frequency_mhz": 6404.79, "bandwidth_hz": 30e6, "polarization": "vertical",
        "rx_latitude_deg": 48.92963889, "rx_longitude_deg": -89.23761111, "rx_ground_m": 488, "rx_height_m": 127,
        "rx_azimuth_deg": 347, "rx_elevation_deg": -0.173, "rx_gain_dbi": 41.6, "rx_feeder_loss_db": 10.7,
    }  # fmt: skip
    assert (rows[1]["polarization"], rows[249]["rx_ground_m"]) == ("horizontal", 852.26)
    # Five angles read ######, and the observatory has no gain.
    assert [line for line, row in enumerate(rows, 1) if "unreadable" in row] == [47, 249, 338, 381, 428, 435]

    # A transmitter 20 km along the first receiver's beam, pointing back at it.
    lat, arc, azimuth = math.radians(48.92963889), 20 / 6371, math.radians(347)
    far = math.asin(math.sin(lat) * math.cos(arc) + math.cos(lat) * math.sin(arc) * math.cos(azimuth))
    east = math.degrees(math.asin(math.sin(arc) * math.sin(azimuth) / math.cos(far)))
    rise_m = 20e3 * math.tan(math.radians(-0.173) + 20 / (2 * 6371 * 4 / 3))
    new = {"id": "new", "frequency_mhz": 6404.79, "bandwidth_hz": 30e6, "eirp_dbw": 20, "tx_gain_dbi": 30}
    new |= {"tx_latitude_deg": math.degrees(far), "tx_longitude_deg": -89.23761111 + east, "tx_ground_m": 488}
    new |= {"tx_height_m": 127 + rise_m, "tx_azimuth_deg": 166.95, "tx_elevation_deg": 0.04}
    reply = run("interference/screening", FREE_SPACE | {"register": rows, "proposed": [new]})
    loss_db = 32.45 + 20 * math.log10(6404.79 * 20)
    noise_dbw = -203.98 + 10 * math.log10(30e6) + 5
    case = by_pair(reply["cases"])["new", rows[0]["id"]]
    assert case["i_over_n_db"] == approx(20 - loss_db + 41.6 - 10.7 - noise_dbw, abs=0.06)
    assert reply["passed"] is False
    assert not any(row["may_matter"] for row in reply["unusable_rows"])

    # Receivers alone cannot disturb each other, and that is no pass.
    audit = run("interference/audit", FREE_SPACE | {"register": rows})
    assert (audit["passed"], audit["cases"]) == (False, [])
