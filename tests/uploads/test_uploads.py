import json

import pytest

from tests.support import ROOT, example

URL = "/v1/availability/interruptions"
LOG = ROOT / "examples/data/outages-2025-03.csv"
PERIOD = "{period_start: 2025-03-01T00:00:00Z, period_end: 2025-04-01T00:00:00Z}"
LOST_S = 1300 + 390 + 55 + 180 + 390 + 720  # What § 2.5 and § 2.6 leave of the example's events.


def test_a_log_in_a_form_on_its_own_and_from_the_command_line(client, cli, tmp_path):
    (tmp_path / "request.yaml").write_text(PERIOD)
    replies = [
        client.post(
            URL, data={"request": PERIOD, "timezone": ""}, files={"file": ("März.csv", LOG.read_bytes())}
        ).json(),
        client.post(
            URL, params={"request": PERIOD}, content=LOG.read_bytes(), headers={"content-type": "text/csv"}
        ).json(),
        json.loads(cli("call", "availability/interruptions", tmp_path / "request.yaml", "--table", LOG).out),
    ]
    assert [reply["interruption_s"] for reply in replies] == [LOST_S] * 3


def test_an_error_names_the_upload_and_its_cell_and_an_option_resolves_it(client):
    files = {"file": ("log.csv", LOG.read_bytes().replace(b"02:12:00Z", b"02:12:00"))}
    refused = client.post(URL, data={"request": PERIOD}, files=files)
    assert [refused.json()["errors"][0][key] for key in ("code", "file", "line", "column")] == [
        "ambiguous",
        "log.csv",
        3,
        3,
    ]
    assert client.post(URL, data={"request": PERIOD, "timezone": "UTC"}, files=files).json()["interruption_s"] == LOST_S
    assert client.post(URL, data={"request": PERIOD, "timezon": "UTC"}, files=files).status_code == 422


def test_a_profile_goes_into_the_method_of_a_radial(client):
    request = example("propagation/radial")
    del request["propagation"]["profile"]
    files = {"file": ("hills.csv", b"Distance (m);Height (ft);Note\n0;0;a\n1000;100;\n2000;1000;\n3000;10;\n")}
    reply = client.post("/v1/propagation/radial", data={"request": json.dumps(request)}, files=files).json()
    assert (reply["distance_km"], reply["height_m"]) == ([2, 3], pytest.approx([304.8, 3.048]))
    assert "Note" in reply["warnings"][-1]["message"]


def test_a_plan_finds_its_attachments_and_nothing_on_the_servers_disk(client):
    plan = (ROOT / "examples/satellite-outages.yaml").read_text().replace("data/outages-2025-03.csv", str(LOG))
    files = [("file", ("plan.yaml", plan))]
    without = client.post("/v1/plans/check", files=files).json()
    assert without["checks"][0]["errors"][0]["code"] == "file_reference"
    assert client.post("/v1/plans/check", files=[*files, ("attachments", (LOG.name, LOG.read_bytes()))]).json()[
        "passed"
    ]


@pytest.mark.parametrize(
    "body", [b"", b"--x\r\nContent-Disposition: form-data; name=file\r\n\r\ncut short", b"\xff" * 50]
)
def test_a_damaged_form(client, body):
    assert (
        client.post(URL, content=body, headers={"content-type": "multipart/form-data; boundary=x"}).status_code == 400
    )


POLISH = (
    "id,calculation,frequency_mhz,distance_km,max:basic_transmission_loss_db\nŁódź,propagation/free-space,1000,1,99\n"
)


@pytest.mark.parametrize(
    ("encoding", "charset"),
    [("cp1250", "windows-1250"), ("iso8859-2", '"ISO-8859-2"'), ("utf-16-be", "UTF-16BE"), ("utf-8", "ISO-8859-1")],
)
def test_the_charset_of_a_content_type(client, encoding, charset):
    data, kind = POLISH.encode(encoding), f"text/csv; charset={charset}"
    plan = {"version": 1, "checks": [{"id": "Łódź", "calculation": "availability/component", "input": {}}]}
    text = json.dumps(plan, ensure_ascii=False).encode(encoding)
    for reply in (
        client.post("/v1/plans/check", content=data, headers={"content-type": kind}),
        client.post("/v1/plans/check", files={"file": ("links.csv", data, kind)}),
        client.post("/v1/plans/check", content=text, headers={"content-type": f"application/json;charset={charset}"}),
        client.post("/v1/plans/check", content=text, headers={"content-type": f"application/yaml;charset={charset}"}),
    ):
        assert (reply.json()["checks"][0]["id"], reply.json()["warnings"]) == ("Łódź", [])


def test_an_unknown_charset_is_named_and_the_option_overrides_it(client):
    sent = {"content": POLISH.encode("cp1250"), "headers": {"content-type": "text/csv; charset=polish"}}
    refused = client.post("/v1/plans/check", **sent)
    assert (refused.status_code, "'polish'" in refused.json()["detail"]) == (400, True)
    assert client.post("/v1/plans/check?encoding=cp1250", **sent).json()["checks"][0]["id"] == "Łódź"
