import random

from tests.support import assert_agrees, example, run

BASIC = "reliability/basic-circuit"


def test_a_batch_equals_single_calls_in_order(client):
    rng, items = random.Random(4), []
    for number in range(60):
        changes = {"signal_dbw": rng.uniform(-130, -80), "table_lookup": rng.choice(["interpolate", "next_row"])}
        name = rng.choice([BASIC, BASIC, "reliability/overall-circuit"])
        items.append({"id": str(number), "calculation": name, "input": example(name, **changes)})
    results = client.post("/v1/batch", json={"items": items}).json()["results"]
    assert [result["id"] for result in results] == [item["id"] for item in items]
    for item, result in zip(items, results, strict=True):
        assert_agrees(result["result"], run(item["calculation"], item["input"]), 1e-12)


def test_one_bad_item_does_not_affect_the_others(client):
    antipodes = {"tx_latitude_deg": 0, "tx_longitude_deg": 0, "rx_latitude_deg": 0, "rx_longitude_deg": 180}
    good = {"calculation": BASIC, "input": example(BASIC)}
    items = [
        good,
        7,
        good | {"calculation": "reliability/basic"},
        good | {"input": example(BASIC, signal_dbw=True)},
        good | {"input": example(BASIC, high_latitude=None, **antipodes)},
        good,
    ]
    reply = client.post("/v1/batch", json={"items": items}).json()
    assert [result["status"] for result in reply["results"]] == [200, 422, 422, 422, 422, 200]
    places = [result["error"]["errors"][0]["location"] for result in reply["results"][1:5]]
    assert places == ["items[1]", "items[2].calculation", "items[3].input.signal_dbw", "items[4].input"]


def test_work_adds_up(client, configure):
    configure(max_log_events=7, max_items=2)
    log = {"calculation": "availability/interruptions", "input": example("availability/interruptions")}
    statuses = [client.post("/v1/batch", json={"items": items}).status_code for items in ([log], [log] * 2, [{}] * 3)]
    assert statuses == [200, 413, 413]
