"""Damaged files get a result or a clear refusal, and nothing else. FUZZ_EXAMPLES and FUZZ_SEED make a longer run."""

import importlib
import io
import json
import os
import pkgutil
import random
import re
import sys
import zipfile
from dataclasses import replace

import openpyxl
import pytest

import app.formats
import app.plans
import app.uploads
from app.calculations.hf.decks.run import EXAMPLE as DECK
from tests.fuzz.files import FILES, TRANSMISSION, Upload, zipped
from tests.fuzz.replies import assert_sound
from tests.support import ROOT, answer, example

ROUNDS, SEED = int(os.environ.get("FUZZ_EXAMPLES", "4")), os.environ.get("FUZZ_SEED", "1")
WORDS = [
    *"\"',;\t\n\r|.-+:/=%*&{}[]\0\\ °−ⅷ²٣\u2028\ufeff", "", "1e999", "nan", "9" * 400, "0000-00-00",
    "9999-12-31T23:59-23:59", "0001-01-01 00:00+23", "24:00", "1,234", "03/04/05", "sep=", "{file: x}", "<<: *a",
    "!!python/none", "min:", "[*]", "[0]", ".0", "99999d", "input", "file", "{Begin of Profile}", "{End of Profile}",
    "-1", "0", "1e-320", "true", "+2AA-", '"\\ud800"',
    "null", "[]", "{}", "1e300", "-1e300", "1e9", "90", "-180", "360", "<a>", "&#0;",
]  # fmt: skip
OPTIONS = [{}] * 6 + [
    {"timezone": "Europe/Berlin"}, {"timezone": "../x"}, {"decimal": "comma"}, {"date_order": "mdy"}, {"sheet": "x"},
    {"encoding": "rot13"}, {"encoding": "utf-7"}, {"delimiter": " "}, {"columns": "id=cause"}, {"labels": "{"},
]  # fmt: skip
LINKS = (ROOT / "examples/links.csv").read_bytes().replace(b"month,", b"hours_utc,month,").replace(b",6,", b",12,6,")
ANTENNA = (
    "Whip\n 3  3 parameters\n 2.0 [ 1] Max Gain dBi..:\n 11 [ 2] Antenna Type..:\n -1.0 [ 3] Efficiency\n"
    + " 1.5\n" * 91
)
DATABANK = "First Point TX or RX:,R\n{Begin of Profile}\n"
DATABANK += "Number of Points:,4\n0,10,2,,4\n1,20,3,,4\n2,5,2,0,3\n3,0,1,0,1\n{End of Profile}\n"


def workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for line in LINKS.decode().splitlines():
        book.active.append(line.split(","))
    book.save(saved)
    return saved.getvalue()


def upload(name, data, route, field=None):
    """The file stands in for that field of the route's example."""
    return Upload(name, data, route, example(route, **{field: None}) if field else None)


LOG = "availability/interruptions", "events"
SAMPLES = [
    upload("links.csv", LINKS, "plans/check"),
    upload("links.xlsx", workbook(), "plans/check"),
    upload("links.xls", (ROOT / "tests/uploads/data/merged.xls").read_bytes(), "plans/check"),
    upload("plan.yaml", (ROOT / "examples/satellite-into-fixed-link.yaml").read_bytes(), "plans/check"),
    upload("log.csv", (ROOT / "examples/data/outages-2025-03.csv").read_bytes(), *LOG),
    upload(
        "export.csv",
        b"Date;Start (UTC);Duration (min);Component;Cause\n"
        b"14/03/2025;2:10 PM;21:40;LES;equipment\n45730;14:00;1 h 5 s;MES;blockage\n",
        *LOG,
    ),
    upload(
        "states.csv",
        b"Event,Monitor,Time (UTC),Reason,Duration\nUp,a,2025-03-04 02:30,OK,3M 2d\nDown,a,2025-03-04 02:00,Lost,30m\n",
        *LOG,
    ),
    upload(
        "changes.csv",
        b"Time,Ship,State\n2025-03-04 02:00Z,a,down\n2025-03-04 02:01Z,b,problem\n2025-03-04 02:05Z,b,resolved\n",
        *LOG,
    ),
    upload(
        "series.csv",
        b"time,ber,los\n1740787200,1e-3,no\n1 Mar 2025 00:00:05 UTC,,yes\n",
        "availability/measurements",
        "samples",
    ),
    upload(
        "nagios.log",
        b"[1740787200] LOG ROTATION: DAILY\n[1740787200] CURRENT HOST STATE: a;UP;HARD;1;ok\n"
        b"[1740787300] HOST DOWNTIME ALERT: a;STARTED; x\n[1740787400] HOST ALERT: a;DOWN;SOFT;1;lost\n"
        b"[1740787500] Nagios 4.4.6 starting... (PID=1)\n[1740787600] EXTERNAL COMMAND: DISABLE_HOST_CHECK;a\n",
        *LOG,
    ),
    upload(
        "query.json",
        b'{"status": "success", "data": {"resultType": "matrix", "result": [{"metric": {"__name__": "up", "job": "a"}, '
        b'"values": [[1740787200, "1"], [1740787205.5, "0"], [1740787210, "NaN"]]}]}}',
        "availability/measurements",
        "samples",
    ),
    upload(
        "prtg.csv",
        b"Date Time,Date Time(RAW),Downtime,Downtime(RAW),Coverage,Coverage(RAW)\n"
        b"3/1/2025 1:00:00 AM - 2:00:00 AM,45717.0416666667,<1 %,0.2000,95 %,0000009541\nSums (of 1 values),,,,,\n",
        "availability/measurements",
        "samples",
    ),
    Upload("locators.csv", b"call,grid,country\nA,JN61fv,IT\n", "hf/coverage", TRANSMISSION),
    Upload("points.csv", "name;lat;lon;weight\nRome;41°54'N;12,5;2\n".encode(), "hf/coverage", TRANSMISSION),
    upload("profile.csv", b"d (km),h (m),zone\n0,10,A2\n1,20,A2\n2,5,A1\n3,0,B\n", "propagation/p452", "profile"),
    upload("databank.csv", DATABANK.encode(), "propagation/p452", "profile"),
    upload(
        "deck.in", (DECK + "SE.lat 40\nSE.lng 12\nNW.lat 42\nNW.lng 10\nlatinc 2\nlnginc 2\n").encode(), "hf/iturhfprop"
    ),
    Upload(
        "of-a-deck.11",
        ANTENNA.encode(),
        "hf/iturhfprop",
        {"deck": DECK.replace("ISOTROPIC", "whip"), "antennas": {"whip": {"file": "of-a-deck.11"}}},
        "attachments",
    ),
    Upload(
        "whip.11",
        ANTENNA.encode(),
        "hf/circuit",
        TRANSMISSION | {"rx_locator": "JN61", "tx_antenna": {"file": "whip.11"}},
        "attachments",
    ),
]


def damaged(data, draw):
    """A zip's checksums would stop nearly all damage at the door, so it is mostly done to one member."""
    if data.startswith(b"PK\3\4") and draw.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = draw.choice([name for name in members if "theme" not in name])
        return zipped(members | {name: damaged(members[name], draw)})
    for _ in range(draw.choice([1, 1, 2, 5])):
        at = draw.randrange(min(len(data), draw.choice([120, 10**6])) + 1)
        token = draw.choice(list(re.finditer(draw.choice([rb"[^\s,;]+|$", rb"[-\w.]+|$"]), data)))
        word = draw.choice(WORDS).encode()
        data = draw.choice(
            [
                data[:at] + word + data[at:],
                data[: token.start()] + word + data[token.end() :],
                data[: token.start()] + word + data[token.end() :],
                data[:at] + draw.randbytes(1) + data[at + 1 :],
                data[:at] + data[at + draw.randrange(40) :],
                data[:at] + data[token.start() :],
            ]
        )
    return data


def check_damaged(sample, rounds):
    draw, statuses = random.Random(sample.name + SEED), set()
    assert sample.send().status == 200
    for _ in range(rounds):
        data, options = damaged(sample.data, draw), draw.choice(OPTIONS)
        reply = replace(sample, data=data).send(**options)
        assert b"internal_error" not in reply.body, (data[:2000], options)
        assert_sound(reply.status, reply.media_type, reply.body)
        statuses.add(reply.status)
    assert statuses != {200}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_damaged_samples(configure, sample):
    configure(max_hf_predictions=20_000)
    check_damaged(sample, 40 * ROUNDS)


@pytest.mark.parametrize("kind", FILES)
def test_damaged_files(configure, kind):
    configure(max_hf_predictions=20_000)
    check_damaged(kind(4), 10 * ROUNDS)


def readers():
    """Each function whose name begins with `read_` in the packages that read files."""
    found = set()
    for package in (app.formats, app.plans, app.uploads):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for name, member in vars(importlib.import_module(module.name)).items():
                if name.startswith("read_") and getattr(member, "__module__", None) == module.name:
                    found.add((module.name, name))
    return found


def forget_files():
    """What was read in an earlier test would come from a cache."""
    for name, module in list(sys.modules.items()):
        for member in vars(module).values() if name.startswith("app.") else ():
            if hasattr(member, "cache_info") and member.cache_info().maxsize is not None:
                member.cache_clear()


def functions_called_by(samples):
    called = set()
    sys.setprofile(lambda frame, *_: called.add((frame.f_globals.get("__name__"), frame.f_code.co_name)))
    try:
        for sample in samples:
            sample.send()
    finally:
        sys.setprofile(None)
    return called


def test_every_reader_has_a_sample_whose_growth_is_measured():
    """Antenna tables have a fixed layout, a deck is a few dozen lines, and benchmarks/scale.py has the link table."""
    wanted = readers() - {("app.formats.files", "read_bytes")}  # That one only opens a path for the command.
    forget_files()
    unmeasured = wanted - functions_called_by([kind(4) for kind in FILES])
    names = {name for _, name in unmeasured}
    assert names <= {"read_antenna", "read_deck", "read_link_table"}, "Add a file that needs it to tests/fuzz/files.py."
    forget_files()
    assert unmeasured <= functions_called_by(SAMPLES)


@pytest.mark.parametrize("key", ["[a]", "{a: 1}"])
def test_an_anchor_under_a_key_that_is_no_text(key):
    reply = answer("plans/check", f"version: 1\n{key}: &b 1\n".encode(), content_type="application/yaml")
    error = json.loads(reply.body)["errors"][0]
    assert (reply.status, error["line"]) == (400, 2)
    assert error["message"].startswith("A key must be text.")
