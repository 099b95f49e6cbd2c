"""From a register's file to the forms of its results."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest
import yaml

from app.calculations.interference.registers.examples import SETTINGS
from app.cli.main import main
from app.reports.core.geojson import line
from tests.interference.registers.files import LINK, table, uls_tables, zipped
from tests.support import answer, codes, example, run, without_provenance

BESIDE = LINK | {"id": "new", "tx_latitude_deg": 39.51, "rx_latitude_deg": 39.76}
"""A hop 1 km north of LINK, on its channel: each transmitter is nearly in the other receiver's beam."""
REQUEST = SETTINGS | {"emission_mask": "rectangular", "proposed": [BESIDE]}
ODD_NAME = "=$a$<b>"


def form_of(name, request, form):
    reply = answer(f"interference/{name}", json.dumps(request).encode(), form)
    assert reply.status == 200, reply.body
    return reply.body.decode("utf-8-sig")


def test_a_register_gives_the_same_cases_by_every_way_in(client, tmp_path, capsys):
    (tmp_path / "uls").mkdir()
    for name, data in uls_tables().items():
        (tmp_path / "uls" / name).write_bytes(data)
    (tmp_path / "request.json").write_text(json.dumps(REQUEST), encoding="utf-8")
    link = LINK | {"id": "7-1-3", "rx_feeder_loss_db": 2}
    expected = run("interference/screening", REQUEST | {"register": [link]})["cases"]
    assert len(expected) == 2

    main(["call", "interference/screening", str(tmp_path / "request.json"), "--table", str(tmp_path / "uls")])
    printed = capsys.readouterr()
    assert json.loads(printed.out)["cases"] == expected
    assert "file_note" in codes(json.loads(printed.out))
    assert "left out: 1. (file_note)" in printed.err
    for name, data in (("uls.zip", zipped(uls_tables())), ("links.csv", table(link))):
        form = {"request": json.dumps(REQUEST)}
        assert (
            client.post("/v1/interference/screening", files={"file": (name, data)}, data=form).json()["cases"]
            == expected
        )

    check = {"id": "new", "calculation": "interference/screening", "input": REQUEST | {"register": {"file": "uls"}}}
    (tmp_path / "plan.yaml").write_text(yaml.safe_dump({"version": 1, "checks": [check]}), encoding="utf-8")
    assert main(["check", str(tmp_path / "plan.yaml")]) == 1


def test_an_unreadable_row_is_listed_with_its_line(client):
    files = {"file": ("links.csv", table(LINK, LINK | {"id": "bad", "eirp_dbw": "?"}))}
    reply = client.post("/v1/interference/screening", files=files, data={"request": json.dumps(REQUEST)}).json()
    (row,) = reply["unusable_rows"]
    assert (reply["register_count"], row["id"]) == (1, "bad")
    assert row["reason"].startswith("Line 3, cell D3")


def test_the_forms_hold_the_cases_and_keep_names_as_text():
    request = REQUEST | {"register": [LINK | {"id": ODD_NAME}]}
    cases = run("interference/screening", request)["cases"]
    rows = list(csv.DictReader(io.StringIO(form_of("screening", request, "csv"))))
    assert [float(row["i_over_n_db"]) for row in rows] == [case["i_over_n_db"] for case in cases]
    assert {row["victim"] for row in rows} == {"new", f"'{ODD_NAME}"}

    features = json.loads(form_of("screening", request, "geojson"))["features"]
    lines = {(one["properties"]["role"], one["properties"]["name"]): one["geometry"]["coordinates"] for one in features}
    assert lines == {
        ("proposed", "new"): [[-84.25, 39.51], [-84.5, 39.76]],
        ("register", ODD_NAME): [[-84.25, 39.5], [-84.5, 39.75]],
        ("interference", f"new → {ODD_NAME}"): [[-84.25, 39.51], [-84.5, 39.75]],
        ("interference", f"{ODD_NAME} → new"): [[-84.25, 39.5], [-84.5, 39.76]],
    }

    words = " ".join(ElementTree.fromstring(form_of("screening", request, "svg")).itertext())
    assert f"new → {ODD_NAME}" in words
    assert "The proposal disturbs 1 link, and is disturbed by 1." in words


def test_an_audit_without_cases_has_every_form():
    request = SETTINGS | {"register": [LINK]}
    assert json.loads(form_of("audit", request, "geojson"))["features"] == []
    assert form_of("audit", request, "csv").startswith("interferer,victim,")
    assert "FAIL: 0 pairs" in form_of("audit", request, "svg")


@pytest.mark.parametrize("count", [2, 50])
def test_channels_name_what_blocks_them(count):
    channels = [{"frequency_mhz": 6175 + 30 * step} for step in range(count)]
    request = REQUEST | {"proposed": BESIDE, "register": [LINK], "channels": channels}
    request["accept"] = ["register_of_another_band"]
    *free, blocked = csv.DictReader(io.StringIO(form_of("channels", request, "csv")))
    assert {row["passed"] for row in free} == {"true"}
    assert (blocked["frequency_mhz"], blocked["blocked_by"]) == ("6175.0", "007")
    assert f"Free: {count - 1} of {count} channels" in form_of("channels", request, "svg")


def test_a_line_is_cut_at_the_date_line():
    assert line(-17, 179.75, -16, -179.25)["coordinates"] == [
        [[179.75, -17], [180, -16.75]],
        [[-180, -16.75], [-179.25, -16]],
    ]


def test_an_msi_file_is_read_where_an_antenna_takes_one(client):
    cut = "".join(f"{angle} {min(angle, 360 - angle, 40)}\n" for angle in range(360))
    text = f"NAME Dish\nFREQUENCY 7000\nGAIN 38 dBi\nHORIZONTAL 360\n{cut}VERTICAL 360\n{cut}"
    expected = run("antennas/dish", {"frequency_mhz": 7000, "msi": {"type": "msi", "text": text}})
    form = {"request": json.dumps({"frequency_mhz": 7000, "msi": {"file": "dish.msi"}})}
    reply = client.post("/v1/antennas/dish", files={"attachments": ("dish.msi", text)}, data=form)
    assert without_provenance(reply.json()) == expected


def words_of(route, request):
    reply = answer(route, json.dumps(request).encode(), "svg")
    return " ".join(" ".join(ElementTree.fromstring(reply.body).itertext()).split())


def test_a_plot_says_why_a_study_fails_though_every_margin_is_kept():
    request = REQUEST | {"register": [LINK | {"frequency_mhz": 6400}, {"id": "blank"}], "max_i_over_n_db": -6}
    words = words_of("interference/screening", request)
    assert "FAIL: 0 pairs over the limit. It cannot pass, since unusable rows of the register may matter." in words
    assert "limit on I/N: −6 dB, in free space" in words


def test_a_links_own_return_direction_is_not_drawn_as_in_its_way():
    # The two directions do not overlap, but each is within 250 % of the other's bandwidth.
    channels = [{"frequency_mhz": 6500, "return_frequency_mhz": 6560}]
    request = REQUEST | {"proposed": BESIDE, "register": [LINK], "channels": channels}
    assert run("interference/channels", request)["channels"][0]["pairs"]["co_sited"] == 2
    assert "In the way" not in words_of("interference/channels", request)


def test_a_free_channel_shows_the_pairs_that_were_only_accepted():
    at_the_receiver = BESIDE | {"tx_latitude_deg": 39.75, "tx_longitude_deg": -84.5, "rx_latitude_deg": 39.9}
    request = REQUEST | {"proposed": at_the_receiver, "register": [LINK], "channels": [{"frequency_mhz": 6205}]}
    words = words_of("interference/channels", request)
    assert "same site: 007" in words
    assert "It cannot pass, since pairs on one site could not be assessed." in words
    words = words_of("interference/channels", request | {"accept": ["co_sited"]})
    assert "Free: 1 of 1" in words
    assert "accepted: pairs that were not assessed" in words


def test_a_hops_plot_gives_its_reasons_and_the_replys_figures():
    request = example("degradation/hop", diversity=None, min_clearance_ratio=5)
    reply = run("degradation/hop", request)
    words = words_of("degradation/hop", request)
    assert "Reasons: too little clearance; an allowance is exceeded." in words
    assert f"{reply['used_percent']['sesr']['fixed_service']:.2f} used ✗" in words
    notes = {finding["field"]: finding["note"] for finding in reply["findings"]}
    assert notes["used_percent.sesr.fixed_service"] == "The greatest part comes from the hop's own fading."
