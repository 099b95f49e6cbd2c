"""The FCC's ULS tables."""

import csv
import math
import random
from contextlib import suppress

import pytest

from app.domain.errors import LimitError, RefusalError
from app.formats.files import among, read_bytes
from app.formats.registers.uls_tables import require_all
from app.settings import settings
from tests.interference.registers.files import LINK, read, resolved, uls_tables, zipped
from tests.support import SHARED, needs_shared

EXPECTED = [LINK | {"id": "7-1-3", "polarization": "vertical", "rx_feeder_loss_db": 2}]


def changed(name, old, new):
    tables = uls_tables()
    assert old in tables[name]
    return read(zipped(tables | {name: tables[name].replace(old, new, 1)}))[0]


def test_a_folder_a_zip_and_uploads_give_the_licences_in_force(tmp_path):
    tables = uls_tables()
    for name, data in tables.items():
        (tmp_path / name).write_bytes(data)
    for rows, notes in (
        resolved(read_bytes, tmp_path),
        resolved(read_bytes, tmp_path / "PA.dat"),
        resolved(among(tables), "uls"),
        read(zipped({f"l_micro/{name.lower()}": data for name, data in tables.items()})),
    ):
        assert rows == EXPECTED
        assert "left out: 1" in notes


def test_a_missing_table_is_named(tmp_path):
    (tmp_path / "HD.dat").write_bytes(b"")
    with pytest.raises(RefusalError, match=r"Missing here: LO\.dat"):
        resolved(read_bytes, tmp_path)


def test_tables_beyond_the_limit_are_refused():
    large = bytes(settings().max_body_bytes)
    with pytest.raises(LimitError):
        require_all({name[:2]: large for name in uls_tables()})


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("FR.dat", b"|70|", b"||", "FR.dat, line 1: The e.i.r.p. (field 21) is empty."),
        ("FR.dat", b"6175|", b"6175|6425", "6175 to 6425 MHz, and no channel"),
        ("EM.dat", b"30M0D7W", b"D7W", "EM.dat, line 2"),
        ("LO.dat", b"Rear", b"Rear|gate", "Expected 51 fields, found 52"),
        ("LO.dat", b"|W|", b"||", "not a valid angle"),
        ("PA.dat", b"|1|1|1|2|1|", b"|1|1|1|9|1|", "location 9 is not in the tables"),
    ],
)
def test_a_link_that_has_a_missing_value_is_marked(name, old, new, cause):
    (row,) = changed(name, old, new)
    assert row["id"] == "7-1-3"
    assert cause in row["unreadable"]


def test_a_frequency_without_a_path_is_not_dropped():
    rows = changed("PA.dat", b"|1|1|1|2|1|", b"|1|1|5|2|1|")
    assert "no frequency" in rows[0]["unreadable"]
    assert "No path" in rows[1]["unreadable"]


def test_a_channel_given_by_its_edges_lies_between_them():
    assert changed("FR.dat", b"6175|", b"6160|6190") == EXPECTED


def test_a_block_keeps_its_band_so_that_it_can_be_ruled_out():
    (row,) = changed("FR.dat", b"6175|", b"6425|6525")
    assert (row["frequency_mhz"], row["bandwidth_hz"]) == (6475, 100e6)


def over_a_repeater(repeater, segments=True):
    """The link by way of a repeater 0.05° north of its transmitter."""

    def record(name, width, fields):
        return "|".join(str(({1: name, 2: 7} | fields).get(at, "")) for at in range(1, width + 1)).encode() + b"\r\n"

    tables = uls_tables()
    tables["PA.dat"] = record("PA", 22, {7: 1, 8: 1, 9: 1, 10: 2, 11: 1, 14: "Y"})
    place = {20: 39, 21: 33, 22: 0, 23: "N", 24: 84, 25: 15, 26: 0, 27: "W"}
    tables["LO.dat"] += record("LO", 51, {9: 3, 19: 500} | place)
    tables["AN.dat"] += record("AN", 36, {7: 1, 8: 3, 10: "P", 12: 10, 33: 1} | repeater)
    if segments:
        legs = ({8: 3, 10: 2, 12: 2}, {8: 1, 10: 3, 12: 1})
        tables["SG.dat"] = b"".join(record("SG", 15, {7: 1, 9: 1, 11: 1} | leg) for leg in legs)
    return read(zipped(tables))[0]


@pytest.mark.parametrize("segments", [True, False])
@pytest.mark.parametrize(
    ("repeater", "gain_dbi"),
    [({24: 4, 25: 5}, 10 * math.log10(4 * math.pi * 20 / (299.792458 / 6175) ** 2)), ({28: 42, 29: 42}, 42)],
    ids=["reflector", "back to back"],
)
def test_each_leg_over_a_passive_repeater_is_a_link(repeater, gain_dbi, segments):
    first, second = over_a_repeater(repeater, segments)
    assert (first["id"], first["tx_latitude_deg"], first["rx_latitude_deg"]) == ("7-1-3", 39.5, 39.55)
    assert (second["id"], second["tx_latitude_deg"], second["rx_latitude_deg"]) == ("7-1-3-leg2", 39.55, 39.75)
    assert first["signal_id"] == second["signal_id"] == "7-1"
    # A degree is 111.195 km. The second leg runs 0.2° north and 0.25° west, at 39.65° N.
    legs_km = 111.195 * 0.05, 111.195 * math.hypot(0.2, 0.25 * math.cos(math.radians(39.65)))
    first_db, second_db = (32.448 + 20 * math.log10(6175 * km) for km in legs_km)
    assert (first["eirp_dbw"], second["eirp_dbw"]) == pytest.approx((40, 40 - first_db + 2 * gain_dbi), abs=0.01)
    onward_db = min(second_db - gain_dbi - 39 + 2, 50)
    assert (first["rx_feeder_loss_db"], second["rx_feeder_loss_db"]) == pytest.approx((onward_db, 2), abs=0.01)


@pytest.mark.parametrize(("repeater", "segments", "cause"), [({}, True, "gain"), ({10: ""}, False, "SG.dat")])
def test_a_repeater_that_is_not_described_makes_its_path_unusable(repeater, segments, cause):
    (row,) = over_a_repeater(repeater, segments)
    assert cause in row["unreadable"]


def test_damaged_tables_and_zips_are_read_or_refused():
    chance = random.Random(12)
    rows = []
    for _ in range(200):
        files = uls_tables() | {"zip": zipped(uls_tables())}
        name = chance.choice(list(files))
        at = chance.randrange(len(files[name]))
        files[name] = files[name][:at] + chance.choice([b"|", b"\n", b"nan", b"\xff", b""]) + files[name][at + 1 :]
        with suppress(RefusalError):
            rows += resolved(among(files), "zip" if name == "zip" else "uls")[0]
    assert all("unreadable" in row or row.keys() >= LINK.keys() for row in rows)
    assert any("unreadable" in row for row in rows)


@needs_shared
def test_the_fccs_tables_give_the_links_that_another_program_read_from_them():
    folder = SHARED / "reference/registers"
    ours = {row["id"]: row for row in resolved(read_bytes, folder / "fcc-uls")[0]}
    differences = {}
    for row in csv.DictReader((folder / "links.csv").read_text(encoding="utf-8").splitlines()):
        link = ours[row.pop("id")]
        assert "unreadable" not in link
        if last_leg := ours.get(f"{link['id']}-leg2"):  # links.csv joins the two ends of a path with a repeater.
            link |= {name: value for name, value in last_leg.items() if name.startswith("rx_")}
        differences |= {
            (link["id"], name): link[name] - float(row[name]) for name in row if link[name] != float(row[name])
        }
    # Four licences give a 25 MHz channel by its edges, in FR's fields 11 and 12. links.csv has the lower edge.
    assert differences == {(name, "frequency_mhz"): 12.5 for name in ("478-1-1", "888-1-1", "889-1-1", "927-1-1")}
