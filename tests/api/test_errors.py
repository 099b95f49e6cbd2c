import json

import pytest

from app.calculations.registry import calculations
from tests.support import example

BASIC = "reliability/basic-circuit"
GOOD = json.dumps(example(BASIC), indent=1)


def first_fault(reply, status):
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert reply.json()["status"] == status
    return reply.json()["errors"][0]


@pytest.mark.parametrize(
    ("text", "code", "word"),
    [
        ('"median_db": NaN', "not_finite", "NaN"),
        ('"median_db": 1e999', "not_finite", "Infinity"),
        ('"median_db": true', "wrong_type", "true"),
        ('"median_db": "40"', "wrong_type", "number"),
        ('"median_db": 501', "out_of_range", "500"),
        ('"median_db": 40, "median_dB": 1', "unknown_field", "'median_db'"),
    ],
)
def test_a_bad_value_is_named_by_its_place(client, text, code, word):
    fault = first_fault(client.post(f"/v1/{BASIC}", content=GOOD.replace('"median_db": 40.1', text)), 422)
    assert (fault["location"].lower(), fault["code"]) == ("noise.man_made.median_db", code)
    assert word in fault["message"]


@pytest.mark.parametrize(
    ("body", "kind", "code", "line"),
    [
        ('{\n"a": 1,\n"a": 2}', "json", "duplicate_key", 3),
        ('{\n"a": 1,,}', "json", "invalid_json", 2),
        (b'{"a":\n"\xe9"}', "json", "unreadable", 2),
        ("", "json", "unreadable", None),
        ("a: 1\nb: 2\na: 3", "yaml", "duplicate_key", 3),
        ("a: 1\n b: [", "yaml", "invalid_yaml", 2),
        ("a: &x [*x]", "yaml", "invalid_yaml", 1),
        ("a: 1\nb: \x07", "yaml", "invalid_yaml", 2),
        ("a: !!python/name:os.getcwd ''", "yaml", "invalid_yaml", 1),
    ],
)
def test_a_broken_document_is_named_by_its_line(client, body, kind, code, line):
    fault = first_fault(client.post(f"/v1/{BASIC}", content=body, headers={"content-type": f"application/{kind}"}), 400)
    assert (fault["code"], fault["line"]) == (code, line)


@pytest.mark.parametrize("kind", ["json", "yaml"])
@pytest.mark.parametrize(("depth", "status"), [(64, 422), (65, 413), (100_000, 413)])
def test_nesting(client, kind, depth, status):
    body = "[" * depth + '"[[\\"["' + "]" * depth
    assert client.post("/v1/batch", content=body, headers={"content-type": f"application/{kind}"}).status_code == status


def test_unknown_routes_and_methods(client):
    assert f"/v1/{BASIC}" in first_fault(client.post("/v1/reliability/basic_circuit"), 404)["message"]
    assert "POST" in first_fault(client.get(f"/v1/{BASIC}"), 405)["message"]


def test_the_service_opens_no_file(client):
    reply = client.post(
        "/v1/availability/interruptions", json=example("availability/interruptions", events={"file": "x"})
    )
    assert first_fault(reply, 422)["code"] == "file_reference"


def leaves(value, place=()):
    members = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    for key, member in members:
        yield (*place, key)
        yield from leaves(member, (*place, key))


@pytest.mark.parametrize("name", [name for name, one in calculations().items() if one.examples])
@pytest.mark.long
def test_no_odd_value_anywhere_is_a_server_error(with_data, client, name):
    items = []
    for *parents, last in leaves(example(name)):
        for odd in (None, 0, -1, 1e-300, 1e300, "", [], {}, True):
            holder = request = example(name)
            for key in parents:
                holder = holder[key]
            holder[last] = odd
            items.append({"calculation": name, "input": request})
    results = client.post("/v1/batch", json={"items": items}).json()["results"]
    for item, result in zip(items, results, strict=True):
        assert result["status"] != 500, item
        assert result["result"] or result["error"]["errors"][0]["code"] != "no_finite_result", item


@pytest.mark.parametrize(
    ("propagation", "words"),
    [({"method": "P.452"}, "Unknown method 'P.452'. Use one of: "), ({}, "The field 'method' is required.")],
)
def test_a_wrong_or_missing_method_is_named(client, propagation, words):
    fault = first_fault(client.post("/v1/propagation/radial", json={"propagation": propagation}), 422)
    assert (fault["location"], fault["code"]) == ("propagation", "invalid")
    assert words in fault["message"]


def test_a_level_in_dbm_is_to_be_converted_and_not_only_renamed(client):
    request = example("interference/study") | {"victim": {"max_interference_dbm": -116}}
    message = first_fault(client.post("/v1/interference/study", json=request), 422)["message"]
    assert message.endswith("'max_interference_dbw'? Subtract 30 to convert dBm to dBW.")


@pytest.mark.parametrize(
    ("noise", "location", "word"),
    [("citi", "man_made_noise", "'city'"), ({"median": 3}, "man_made_noise.median", "'median_db'")],
)
def test_a_field_that_takes_a_word_or_an_object_reports_only_the_form_given(client, noise, location, word):
    errors = client.post("/v1/hf/circuit", json=example("hf/circuit") | {"man_made_noise": noise}).json()["errors"]
    assert [one["location"] for one in errors] == [location]
    assert word in errors[0]["message"]
