"""A register that is installed under a name gives the result of the same register sent with the request."""

import csv
import hashlib
import json

import pytest

from app.api import pipeline
from app.api.calls import Call
from app.calculations import entries
from app.calculations.core.validation import validate
from app.calculations.interference.registers import installed, screening
from app.calculations.interference.registers.request import RegisterStudy
from app.datasets.directory import with_names_read
from app.domain.errors import BusyError, LimitError
from app.execution.tasks import run_task
from app.settings import settings
from tests.interference.registers.invented import FREE_SPACE, install_hills, random_links
from tests.support import answer, codes, example, refusal, run

*LINKS, NEW = random_links(3, 41)
ARRANGEMENT = {"first_mhz": 7000, "spacing_mhz": 28, "count": 3, "duplex_spacing_mhz": 154}
UNTUNED = {name: value for name, value in NEW.items() if name != "frequency_mhz"}
REQUESTS = {
    "interference/screening": {"proposed": [NEW], "leave_out": ["L9"]},
    "interference/audit": {},
    "interference/channels": {"proposed": UNTUNED, "arrangement": ARRANGEMENT},
    "interference/assignment": {"proposed": [UNTUNED], "arrangement": ARRANGEMENT},
}
SCREENING = FREE_SPACE | {"proposed": [NEW], "register_name": "north"}


def faulty_links():
    """With a bandwidth in the wrong unit, a gain that is no number, a repeated id, and a missing ground height."""
    links = [dict(link) for link in LINKS]
    links[0] |= {"frequency_mhz": NEW["frequency_mhz"], "bandwidth_hz": 28}
    links[1] |= {"frequency_mhz": NEW["frequency_mhz"], "tx_gain_dbi": "high"}
    links[2]["id"] = "L3"
    del links[4]["rx_ground_m"]
    return links


@pytest.fixture
def add(cli, tmp_path):
    def add(links, name="north"):
        (tmp_path / "links.json").write_text(json.dumps(links))
        done = cli("data", "add", tmp_path / "links.json", "--register", name)
        assert done.status == 0, done.err
        return done

    return add


def without_times(reply):
    return {name: value for name, value in reply.items() if not name.endswith("_s")}


@pytest.mark.parametrize("has_terrain", [False, True])
@pytest.mark.parametrize("name", REQUESTS)
def test_the_result_is_that_of_the_same_rows_in_the_request(add, name, has_terrain):
    if has_terrain:
        install_hills()
    assert "unusable rows: 1." in add(faulty_links()).out
    named = run(name, FREE_SPACE | REQUESTS[name] | {"register_name": "north"})
    inline = run(name, FREE_SPACE | REQUESTS[name] | {"register": faulty_links()})
    assert without_times(named) == without_times(inline)
    assert {"unusual_bandwidth", "repeated_ids"} <= set(codes(named))
    assert ("ground_from_terrain" in codes(named)) == has_terrain
    assert named["passed"] is False


def test_a_table_keeps_its_options_and_notes_in_a_plan(cli, tmp_path):
    with (tmp_path / "links.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["Ref", *list(LINKS[0])[1:], "polarization"])
        rows.writerows([*link.values(), "circular"] for link in LINKS)
    added = cli("data", "add", tmp_path / "links.csv", "--register", "north", "--columns", "Ref=id")
    assert hashlib.sha256((tmp_path / "links.csv").read_bytes()).hexdigest() in added.out
    from_file = FREE_SPACE | {"proposed": [NEW], "register": {"file": "links.csv", "columns": {"Ref": "id"}}}
    checks = [
        {"id": label, "calculation": "interference/screening", "input": request}
        for label, request in (("named", SCREENING), ("file", from_file))
    ]
    (tmp_path / "plan.json").write_text(json.dumps({"version": 1, "checks": checks}))
    report = json.loads(cli("check", tmp_path / "plan.json", "--format", "json").out)
    named, inline = report["checks"]
    assert named["findings"] == inline["findings"] != []
    assert sorted(codes(named)) == sorted(codes(inline))
    assert "file_note" in codes(named)
    stored = hashlib.sha256((settings().data_dir / "registers/north.npz").read_bytes()).hexdigest()
    source = hashlib.sha256((tmp_path / "links.csv").read_bytes()).hexdigest()
    assert report["provenance"]["data_sha256"] == {
        "registers/north.npz": stored,
        "registers/north.npz/links.csv": source,
    }


def test_another_version_validates_the_rows_anew(add, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(installed, "__version__", "0.0.1")
        earlier.setattr(installed.RegisterRow, "suspected_errors", lambda *_, **__: [])
        add(faulty_links())
    installed._read.cache_clear()
    assert "unusual_bandwidth" in codes(run("interference/screening", SCREENING))


def test_a_register_is_listed_replaced_and_removed(add, cli):
    add(LINKS)
    first = (settings().data_dir / "registers/north.npz").read_bytes()
    add(LINKS[:7])
    assert run("interference/screening", SCREENING)["register_count"] == 7
    assert "register north: 7 rows" in cli("data", "list").out
    add(LINKS)
    assert (settings().data_dir / "registers/north.npz").read_bytes() == first
    assert cli("data", "remove", "--register", "north").status == 0
    assert refusal("interference/screening", SCREENING).code == "unknown_register"


@pytest.mark.parametrize("name", ["south", "../registers/north", "north.npz", "North"])
def test_an_unknown_name_lists_the_installed_ones(add, name):
    add(LINKS)
    fault = refusal("interference/screening", SCREENING | {"register_name": name})
    assert (fault.code, fault.location) == ("unknown_register", ("register_name",))
    assert "Installed: north." in fault.message


@pytest.mark.parametrize(("name", "content"), [("../x", LINKS), ("north", []), ("north", [{"colour": "red"}])])
def test_a_bad_name_or_file_installs_nothing(cli, tmp_path, name, content):
    (tmp_path / "links.json").write_text(json.dumps(content))
    assert cli("data", "add", tmp_path / "links.json", "--register", name).status == 2
    assert not settings().data_dir.exists()


def test_a_request_has_exactly_one_register(add):
    add(LINKS)
    assert refusal("interference/screening", SCREENING | {"register": LINKS}).code == "conflicting_fields"
    assert run("interference/screening", SCREENING | {"register": []})["register_count"] == len(LINKS)
    for name in REQUESTS:
        fault = refusal(name, example(name, register=None))
        assert (fault.code, fault.location) == ("missing_field", ("register",))
    fault = refusal("interference/audit", FREE_SPACE | {"register": []})
    assert (fault.code, fault.location) == ("invalid", ("register",))


def test_the_limit_on_links_counts_it(add, configure):
    add(LINKS)
    configure(max_links=len(LINKS))
    assert refusal("interference/screening", SCREENING).code == "limit_exceeded"


@pytest.mark.parametrize("name", ["interference/screening", "interference/channels"])
def test_many_searches_of_a_register_are_prepared_by_their_tasks(add, configure, monkeypatch, name):
    add(faulty_links())
    request = FREE_SPACE | REQUESTS[name] | {"register_name": "north", "leave_out": []}
    requests = [request, request, request | {"leave_out": ["absent"]}]
    body = json.dumps({"items": [{"calculation": name, "input": one} for one in requests]}).encode()
    prepared_at_once = json.loads(answer("batch", body).body)
    assert (prepared_at_once["succeeded"], prepared_at_once["refused"]) == (2, 1)

    monkeypatch.setattr(entries, "_MOST_HELD_ROWS", len(LINKS))
    monkeypatch.setattr(entries, "TASK_S", 0)
    configure(max_links=len(LINKS) + 20)
    assert json.loads(answer("batch", body).body) == prepared_at_once
    with monkeypatch.context() as splitting:
        splitting.delattr(RegisterStudy, "prepare")
        assert len(pipeline.begin(Call("batch", body)).tasks) == 3

    configure(max_links=len(LINKS))  # Each is still held to the limits, with its proposed links.
    assert json.loads(answer("batch", body).body)["refused"] == 3
    configure(max_pairs=3 * len(LINKS) - 1)
    with pytest.raises(LimitError, match="MAX_PAIRS"):
        pipeline.begin(Call("batch", body))


def test_the_terrain_pairs_of_many_searches_add_up(add, configure, monkeypatch):
    add(LINKS)
    request = SCREENING | {"propagation": {"method": "p452", "delta_n": 45, "n0": 325}}
    pairs = validate(screening.ScreeningRequest, request).work()["terrain_pairs"]
    body = json.dumps({"items": 3 * [{"calculation": "interference/screening", "input": request}]}).encode()
    monkeypatch.setattr(entries, "_MOST_HELD_ROWS", len(LINKS))
    configure(max_terrain_pairs=3 * pairs)
    monkeypatch.setattr(entries, "TASK_S", 0)
    assert len(pipeline.begin(Call("batch", body)).tasks) >= 3
    configure(max_terrain_pairs=3 * pairs - 1)
    with pytest.raises(LimitError, match="MAX_TERRAIN_PAIRS"):
        pipeline.begin(Call("batch", body))


def test_a_damaged_file_is_refused(add, cli):
    add(LINKS)
    path = settings().data_dir / "registers/north.npz"
    path.write_bytes(path.read_bytes()[:-500])
    assert refusal("interference/screening", SCREENING).code == "missing_data"
    assert "DAMAGED   register north" in cli("data", "list").out


def test_a_replacement_during_a_run_is_detected(add):
    add(LINKS)
    call = Call("interference/screening", json.dumps(SCREENING).encode())
    task_set = pipeline.begin(call)
    values = [run_task(task)[0] for task in task_set.tasks]
    add(LINKS[:7])
    _, names = with_names_read(pipeline.finish, call, task_set.split, values)
    with pytest.raises(BusyError, match=r"north\.npz"):
        task_set.require_same_data(names)


def test_a_brief_search_of_a_large_register_stays_in_one_process(add, monkeypatch):
    add(LINKS)
    body = json.dumps(SCREENING).encode()
    shared_out = answer("interference/screening", body)
    monkeypatch.setattr(screening, "_MANY_ROWS", 10)
    assert pipeline.begin(Call("interference/screening", body)).body == shared_out.body


def test_a_file_without_a_usable_row_does_not_replace_a_register(add, cli, tmp_path):
    add(LINKS)
    (tmp_path / "low.json").write_text(json.dumps([link | {"frequency_mhz": 7.5} for link in LINKS]))
    done = cli("data", "add", tmp_path / "low.json", "--register", "north")
    assert done.status == 2
    assert "No row is usable" in done.err
    assert "frequency_mhz" in done.err
    assert list(installed.installed_register("north").sources) == ["links.json"]


def test_the_provenance_names_the_file_that_a_register_was_read_from(add, client, tmp_path):
    for links in (LINKS, LINKS[:5]):
        add(links)
        digests = client.post("/v1/interference/screening", json=SCREENING).json()["provenance"]["data_sha256"]
        source = hashlib.sha256((tmp_path / "links.json").read_bytes()).hexdigest()
        assert digests["registers/north.npz/links.json"] == source
