"""Polled logs, and the states of the signal in a series. The rows are invented."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from app.domain.errors import RefusalError
from app.formats.logs.reader import read_log
from app.formats.measurements.reader import read_samples
from app.formats.tables.options import TableOptions
from tests.support import codes, run

CODES = "0=down; 1=up"


def at(second):
    return (datetime(2025, 3, 1, tzinfo=UTC) + timedelta(seconds=second)).isoformat()


def judged(head, rows, labels="", **fields):
    """Four hours against 99 %, which allows 144 s."""
    events = read_log("\n".join([head, *rows]).encode(), TableOptions(labels=labels)).value
    request = {"period_start": at(0), "period_end": at(14_400), "objective_percent": 99, "events": events}
    return run("availability/interruptions", request | fields)


def polls(minutes, down=(10,), more=""):
    return [f"{at(60 * minute)},{int(minute not in down)}{more}" for minute in minutes]


@pytest.mark.parametrize("more", [("", ""), (",duration_s", ",60"), (",duration_s", ",0")])
@pytest.mark.parametrize("down", [(), (110,)])
@pytest.mark.parametrize(
    ("minutes", "gap_s"),
    [(range(240), 0), ([*range(120), *range(180, 240)], 3600), (range(200), 2400), (range(31, 240), 1800)],
)
def test_time_without_polls_is_lost_in_the_worst_case(minutes, gap_s, down, more):
    log = "Time,probe_success" + more[0], polls(minutes, down, more[1]), CODES
    reply = judged(*log)
    assert (reply["interruption_s"], sum(gap["duration_s"] for gap in reply["gaps"])) == (60 * len(down), gap_s)
    assert (reply["passed"], "gaps" in codes(reply)) == (gap_s == 0, gap_s > 0)
    if gap_s:
        assert reply["cautious"]["interruption_s"] == 60 * len(down) + gap_s
        assert judged(*log, accept=["gaps"])["passed"] is True


def test_jitter_and_one_missed_poll_fail_nothing():
    rng = random.Random(828)
    rows = [f"{at(60 * minute + 20 + rng.randrange(9))},up" for minute in range(240) if minute != 77]
    reply = judged("time,state", rows)
    assert (reply["passed"], len(reply["gaps"])) == (True, 1)


def test_polls_cannot_show_less_lost_time_than_their_interval():
    reply = judged("time,state", polls(range(0, 240, 10), down=()), CODES)
    assert (reply["passed"], reply["cautious"]["interruption_s"], codes(reply)) == (False, 600, ["coarse_sampling"])


def test_a_log_of_changes_has_no_gap_unless_it_begins_with_a_recovery():
    changes = [f"{at(second + 20 * up)},{up}" for second in range(1000, 7000, 1000) for up in (0, 1)]
    for rows in (changes, [f"{at(0)},1", f"{at(500)},1", *changes]):
        reply = judged("time,state", rows, CODES)
        assert (reply["passed"], reply["interruption_s"], reply["gaps"]) == (True, 120, [])
    reply = judged("time,state", changes[1:], CODES)
    assert (reply["passed"], reply["cautious"]["interruption_s"]) == (False, 1020 + 100)


@pytest.mark.parametrize(
    "reading",
    [lambda m: m % 100 == 10, lambda m: int(m % 100 == 10), lambda m: 600 + m % 7, lambda m: "AB"[m // 11 % 2]],
)
def test_a_reading_beside_the_state_names_no_device(reading):
    rows = [f"{at(60 * m)},{'OBSTRUCTED' if m in (10, 11) else 'CONNECTED'},{reading(m)}" for m in range(240)]
    reply = judged("time,state,reading", rows)
    assert (reply["interruption_s"], reply["passed"]) == (120, True)


@pytest.mark.parametrize("offset_s", [0, 1, 30])
@pytest.mark.parametrize(("heading", "names"), [("monitor_id", "12"), ("id", "12"), ("Vessel", "AB")])
def test_devices_that_are_polled_side_by_side_are_kept_apart(heading, names, offset_s):
    rows = polls(range(240), range(10, 20), f",{names[0]}")
    rows += [f"{at(60 * minute + offset_s)},1,{names[1]}" for minute in range(240)]
    reply = judged(f"time,state,{heading}", rows, CODES)
    assert (reply["interruption_s"], reply["gaps"]) == (600, [])


def test_an_ignored_device_leaves_no_gap():
    rows = polls(range(240), more=",hub") + polls(range(30), more=",lab")
    assert [judged("time,state,host", rows, CODES + more)["passed"] for more in ("", "; lab=ignore")] == [False, True]


@pytest.mark.parametrize("labels", ["", "0=down"])
def test_codes_of_which_none_means_up_are_refused(labels):
    with pytest.raises(RefusalError, match="0=down; 1=up"):
        judged("time,status,duration_s", [f"{at(0)},0,60", f"{at(7200)},1,60"], labels)


def series(heading, good, bad, ber_when_bad=0, **options):
    """An hour, of which the second quarter has the bad value."""
    rows = [f"{at(s)},{f'{bad},{ber_when_bad}' if 900 <= s < 1800 else f'{good},0'}" for s in range(0, 3600, 10)]
    samples = read_samples("\n".join([f"Time,{heading},BER", *rows]).encode(), TableOptions(**options)).value
    request = {"period_start": at(0), "period_end": at(3600), "sample_interval_s": 10, "samples": samples}
    return run("availability/measurements", request)["availability_percent"]


@pytest.mark.parametrize(
    "column",
    [
        ("Demod Lock", "Locked", "Unlocked"),
        ("Rx Lock Status", "LOCK", "NO LOCK"),
        ("carrierLock", "true", "false"),
        ("Demod 1 locked", "1", "0"),
        ("Frame Sync", "In Sync", "Out of sync"),
        ("Carrier detect", "On", "Off"),
        ("Demod unlock", "0", "1"),
        ("Sync loss", "No", "Yes"),
        ("LOS", "no", "yes"),
        ("Modem State", "Tracking", "Searching"),
        ("Status", "OK", "No signal"),
        ("Carrier lock,FEC lock", "1,1", "1,0"),
    ],
)
def test_a_modem_out_of_lock_has_lost_the_signal(column):
    assert series(*column) == 75


@pytest.mark.parametrize(
    "column",
    [
        ("Demod status", "1", "0"),
        ("Empfang", "yes", "no"),
        ("GPS", "Locked", "Unlocked"),
        ("Alarms", "", "E17"),
        ("State", "IN_NETWORK", "WAITING"),
    ],
)
def test_an_unread_state_that_varies_is_refused_until_it_is_mapped(column):
    with pytest.raises(RefusalError, match="option columns"):
        series(*column)
    assert series(*column, columns=f"{column[0]}=ignore") == 100


def test_options_resolve_a_state():
    assert series("Demod status", "1", "0", columns="Demod status=locked") == 75
    assert series("Lock", "3", "1", labels="3=locked; 1=unlocked") == 75
    as_released = {"columns": "Lock=signal_lost", "labels": "Locked=no; Unlocked=yes"}
    assert series("Lock,FEC lock", "Locked,Locked", "Unlocked,Unlocked", **as_released) == 75


def test_columns_that_cannot_hide_lost_time_are_skipped():
    assert series("MODCOD,Es/N0,Errors,Tx state", "8PSK,9.1,0,On", "QPSK,4.2,1,On") == 100
    assert series("Demod status", "1", "0", ber_when_bad=0.5) == 75


def spells(*rows):
    return judged("Start,End,State", [f"{at(start)},{at(end)},{state}" for start, end, state in rows])


@pytest.mark.parametrize(
    ("last", "gap_s"),
    [((1020, 14_400), 0), ((1080, 14_400), 0), ((1020, 9000), 5400), ((5020, 14_400), 4000)],
)
def test_time_that_no_up_or_down_period_covers_is_a_gap(last, gap_s):
    reply = spells((0, 1000, "up"), (1000, 1020, "down"), (*last, "up"))
    assert (reply["interruption_s"], sum(gap["duration_s"] for gap in reply["gaps"])) == (20, gap_s)
    assert reply["passed"] is (gap_s == 0)


def test_a_log_of_durations_ends_at_its_export():
    reply = judged("Time,State,Duration (s)", [f"{at(0)},up,1000", f"{at(1000)},down,20", f"{at(1020)},up,6180"])
    assert [gap["duration_s"] for gap in reply["gaps"]] == pytest.approx([7200], abs=1)
    assert reply["passed"] is False


def hour(heading, good, bad, **options):
    """The availability of an hour whose second quarter has the bad cells."""
    rows = [f"{at(second)},{bad if 900 <= second < 1800 else good}" for second in range(0, 3600, 10)]
    samples = read_samples("\n".join([f"Time,{heading}", *rows]).encode(), TableOptions(**options)).value
    request = {"period_start": at(0), "period_end": at(3600), "sample_interval_s": 10, "samples": samples}
    return run("availability/measurements", request)["availability_percent"]


def test_a_bound_on_the_ber_is_read_if_it_tells_good_from_bad():
    assert hour("BER", "<1E-9", "> 1.0E-2") == 75
    for unclear in (">1E-3", "<0.5"):
        with pytest.raises(RefusalError, match="whether the BER"):
            hour("BER", "<1E-9", unclear)


def test_a_ber_of_0_without_a_state_of_lock_is_a_gap():
    assert hour("BER,Lock", "0,Locked", "0,") == 75
    assert hour("BER,Lock", "0,Locked", "1e-7,") == 100
    assert hour("BER,Lock", "0,", "0,Unlocked") == 75


@pytest.mark.parametrize("no_signal", ["N/A", "", "-99.9"])
def test_a_ber_of_0_without_a_signal_is_refused(no_signal):
    log = "BER,Eb/N0 (dB)", "0,8.2", f"0,{no_signal}"
    with pytest.raises(RefusalError, match="out of lock"):
        hour(*log)
    assert hour(*log, columns="Eb/N0 (dB)=ignore") == 100


def test_a_series_is_of_one_device_at_a_time():
    rows = [f"{at(second)},{'AB'[second % 2]},0" for second in range(60)]
    with pytest.raises(RefusalError, match="several devices"):
        read_samples("\n".join(["Time,Modem,BER", *rows]).encode(), TableOptions())
    assert hour("Modem,BER", "main,0", "standby,0") == 100
