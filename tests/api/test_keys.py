"""Names of keys, the owners of jobs, and reloading."""

import json

import pytest
from fastapi import Request
from fastapi.testclient import TestClient

from app.api.keys import Keys
from app.domain.errors import InputError, UnauthorizedError
from app.main import create_app
from app.settings import settings


@pytest.fixture
def keys_file(configure, tmp_path):
    configure(api_keys_file=tmp_path / "keys")
    return tmp_path / "keys"


def who(keys, key):
    try:
        return keys.require(Request({"type": "http", "headers": [(b"x-api-key", key.encode())]}))
    except UnauthorizedError:
        return None


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ops:abc, ops=def\tx#1 #y\n # z\n", dict.fromkeys(["ops:abc", "ops=def", "x#1"])),
        ("# key-name: ops\nka1 # rotated 2026, old\nb,#c", {"ka1": "ops", "b": None}),
        ("# key-name: ops\nk\n# key-name: ops\nk\nk", {"k": "ops"}),
        (
            "\ufeff# key-name: Planning, north \r\n\r\nold, new\r\nc",
            {"old": "Planning, north", "new": "Planning, north", "c": None},
        ),
        ("# key-name: left\n# revoked\nother", {"other": None}),
        ("# key-name:\na\n#KEY-NAME:two\n b\n# key-name: none", {"a": None, "b": "two"}),
        ("# key-name: a\na", {"a": None}),
    ],
)
def test_a_name_is_never_a_key_and_changes_none(keys_file, text, names):
    keys_file.write_bytes(text.encode())
    assert settings().accepted_keys() == names


def test_the_log_has_the_name_and_not_the_key(configure, capsys):
    configure(api_keys="secret:1,secret=2", api_key_names='ops,"north"')
    client = TestClient(create_app())
    for key in ("secret:1", "secret=2", "ops"):
        client.get("/v1/interference/criteria", headers={"x-api-key": key})
    log = capsys.readouterr().err
    lines = [(line["status"], line.get("key_name")) for line in map(json.loads, log.splitlines())]
    assert (lines, "secret" in log) == ([(200, "ops"), (200, '"north"'), (401, None)], False)


def test_names_must_be_as_many_as_the_keys(configure):
    configure(api_keys="a,b", api_key_names="ops")
    with pytest.raises(InputError, match="one name for each of the 2"):
        Keys(settings())


def test_rotation_under_one_name_keeps_the_owner(keys_file):
    keys_file.write_text("# key-name: ops\nold\nplain\nother")
    keys = Keys(settings())
    owners = [who(keys, key).owner for key in ("old", "plain", "other")]
    keys_file.write_text("other\nplain\n# key-name: ops\nnewer")
    assert who(keys, "old") is None
    assert [who(keys, key).owner for key in ("newer", "plain", "other")] == owners
    assert len(set(owners)) == 3


@pytest.mark.parametrize("content", [None, b"", b"# key-name: ops\n", b"\xff\xfe", "clé".encode()])
def test_a_bad_file_leaves_the_earlier_keys_and_is_logged_once(keys_file, caplog, content):
    keys_file.write_text("first")
    keys = Keys(settings())
    keys_file.unlink()
    if content is not None:
        keys_file.write_bytes(content)
    assert [bool(who(keys, key)) for key in ("first", "", "ops")] == [True, False, False]
    assert [(line.levelname, "API_KEYS_FILE" in line.message) for line in caplog.records] == [("ERROR", True)]
    keys_file.write_text("second")
    assert [bool(who(keys, key)) for key in ("first", "second")] == [False, True]


def test_a_key_under_two_names_is_refused(keys_file, caplog):
    keys_file.write_text("# key-name: north\nsecret")
    keys = Keys(settings())
    keys_file.write_text("# key-name: north\nsecret\n# key-name: south\nsecret, other")
    assert (who(keys, "secret").name, who(keys, "other")) == ("north", None)
    assert "Key number 1 has two names" in caplog.text
    assert "secret" not in caplog.text
    with pytest.raises(InputError, match="two names"):
        Keys(settings())
