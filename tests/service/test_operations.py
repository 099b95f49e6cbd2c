import asyncio
import json
import logging
import re
import signal
from contextlib import suppress

import psutil
import pytest
import yaml
from fastapi.testclient import TestClient

from app.domain.errors import InputError
from app.execution import logs
from app.main import create_app
from app.settings import Settings
from tests.support import ROOT, example, http, metric, running_service, wait_for

URL, HOP = "/v1/propagation/free-space", example("propagation/free-space")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 401),
        ({"x-api-key": "secret-on"}, 401),
        ({"x-api-key": "planners"}, 401),
        ({"x-api-key": "secret-two"}, 200),
        ({"authorization": "Bearer secret-from-file"}, 200),
    ],
)
def test_keys(guarded, headers, status):
    assert http.post(guarded[0] + URL, json=HOP, headers=headers).status_code == status


def test_the_command_sends_its_key_and_needs_none_on_its_own(guarded, cli, configure):
    plan = ROOT / "examples/microwave-budget.yaml"
    refused = cli("check", plan, "--url", guarded[0])
    assert (refused.status, "RADIOREL_API_KEY" in refused.out) == (2, True)
    configure(api_key="secret-one", api_keys="another")
    assert cli("check", plan, "--url", guarded[0]).status == cli("check", plan).status == 0


def test_a_key_in_swagger_ui(guarded, page):
    page.goto(guarded[0])
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux input").fill("secret-one")
    page.locator(".modal-ux .authorize").click()
    page.locator(".modal-ux .btn-done").click()
    block = page.locator("[id$='propagation_free_space']")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Execute").click()
    assert "wavelength_m" in block.locator(".live-responses-table .highlight-code").inner_text()


@pytest.mark.parametrize("content", [None, "# none yet\n"])
def test_a_file_without_keys_does_not_leave_the_service_open(configure, tmp_path, content):
    if content:
        (tmp_path / "keys").write_text(content)
    configure(api_keys_file=tmp_path / "keys")
    with pytest.raises(InputError, match="API_KEYS_FILE"):
        create_app()


@pytest.mark.parametrize("setting", ["api_keys", "api_keys_file"])
def test_an_empty_setting_for_keys_stops_the_start_but_not_other_commands(configure, cli, setting):
    configure(**{setting: ""})
    with pytest.raises(InputError, match=f"RADIOREL_{setting.upper()} is set but empty"):
        create_app()
    assert cli("data", "list").status == 0


def test_an_empty_setting_beside_keys_leaves_the_service_guarded(configure):
    configure(api_keys="secret", api_keys_file="")
    assert TestClient(create_app()).post(URL, json=HOP).status_code == 401


def test_compose_passes_on_every_setting():
    """Compose leaves a variable unset if it is listed without a value and the operator has not set it."""
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    passed = services["radiorel"]["environment"]
    names = {f"RADIOREL_{name.upper()}" for name in Settings.model_fields}
    assert names - set(passed) == set(re.findall(r"RADIOREL_\w+(?==/)", (ROOT / "Dockerfile").read_text()))
    assert all(value is None or value.startswith(f"${{{name}:-") for name, value in passed.items())
    assert [passed[name] for name in names if "API_KEYS" in name] == [None, None]
    limits = {name for name in names if name.startswith("RADIOREL_MAX_")} - {"RADIOREL_MAX_QUEUE"}
    assert set(services["worker"]["environment"]) == limits
    assert services["database"]["network_mode"] == "none"


def test_an_empty_host_is_not_taken_for_every_interface(cli, monkeypatch):
    monkeypatch.setattr("app.cli.serve._free_port", lambda *_: pytest.fail("it would listen"))
    done = cli("serve", "--host", "")
    assert (done.status, "--host is empty" in done.err) == (2, True)


def test_metrics_add_up_over_the_processes_and_keep_few_labels(guarded):
    url = guarded[0]
    for index in range(20):  # Each on a new connection, so that both processes get some.
        http.get(f"{url}/v1/interference/criteria", headers={"x-api-key": "secret-one"})
        http.get(f"{url}/nowhere-{index}")
    wait_for(lambda: metric(url, "radiorel_requests_total", route="other", status="404") >= 20)
    wait_for(lambda: metric(url, "radiorel_requests_total", route="/v1/interference/criteria") >= 20)
    assert {metric(url, "radiorel_requests_total", route="/v1/interference/criteria") for _ in range(10)} == {20}
    assert "nowhere" not in http.get(f"{url}/metrics").text


def test_memory_adds_up_over_the_processes(guarded):
    url = guarded[0]
    wait_for(lambda: metric(url, "radiorel_processes", role="serving") == 2)
    assert metric(url, "radiorel_processes", role="worker") >= 2
    for role in ("serving", "worker"):
        wait_for(lambda role=role: 2 * 20e6 < metric(url, "radiorel_resident_memory_bytes", role=role) < 4e9)


def test_the_log_is_json_with_the_requests_id_and_none_of_its_content(guarded):
    url, log = guarded
    headers = {"x-api-key": "secret-one", "x-request-id": "run-7"}
    assert http.post(f"{url}{URL}?private=1", json={"private": 1}, headers=headers).headers["x-request-id"] == "run-7"
    made = http.post(url + URL, json=HOP, headers=headers | {"x-request-id": 'a"b'}).headers["x-request-id"]
    wait_for(lambda: made in log.read_text() and "run-7" in log.read_text())
    lines = {line["request_id"]: line for line in map(json.loads, log.read_text().splitlines())}
    assert [(lines[name]["route"], lines[name]["status"]) for name in ("run-7", made)] == [(URL, 422), (URL, 200)]
    assert not any(word in log.read_text() for word in ("secret", "private"))


def test_a_defect_is_logged_by_its_place_without_its_text():
    try:
        float("private")
    except ValueError as error:
        record = logging.makeLogRecord(
            {"msg": "failed", "levelname": "ERROR", "exc_info": (ValueError, error, error.__traceback__)}
        )
    line = logs._AsJson().format(record)
    assert (json.loads(line)["error"], __file__ in line, "private" in line) == ("ValueError", True, False)


def test_cors_is_off_unless_set(client, configure):
    asking = {
        "origin": "https://plans.example",
        "access-control-request-method": "POST",
        "access-control-request-headers": "x-api-key",
    }
    assert "access-control-allow-origin" not in client.options(URL, headers=asking).headers
    configure(cors_origins="https://plans.example", api_keys="k")
    opened = TestClient(create_app())
    assert opened.options(URL, headers=asking).headers["access-control-allow-origin"] == "https://plans.example"
    assert opened.options(URL, headers=asking | {"origin": "https://other.example"}).status_code == 400


def test_ready_means_that_the_data_is_loaded(client, with_stand_in_curves, tmp_path, monkeypatch):
    assert client.get("/readyz").json()["data"]["p1546-curves"] == "loaded"
    (tmp_path / "data/p1546-curves").write_text("damaged")
    assert (client.get("/readyz").status_code, client.get("/healthz").status_code) == (503, 200)
    monkeypatch.setattr("app.execution.process_pool.Processes._start_one", lambda _: asyncio.Event().wait())
    with TestClient(create_app()) as starting:
        assert starting.get("/readyz").json()["errors"][0]["code"] == "not_ready"


@pytest.mark.parametrize("workers", ["1", "2"])
def test_sigterm_fails_readiness_while_requests_are_served_and_ctrl_c_ends_that(workers):
    with running_service("--workers", workers, drain_s=3600, heavy_workers=1) as (url, process):
        wait_for(lambda: metric(url, "radiorel_processes", role="serving") == int(workers))
        everyone = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
        try:
            process.terminate()
            wait_for(lambda: all("stopping" in http.get(f"{url}/readyz").text for _ in range(10)))
            assert (http.get(f"{url}/readyz").status_code, http.get(f"{url}/healthz").status_code) == (503, 200)
            assert http.post(f"{url}/v1/degradation/hop", json=example("degradation/hop")).status_code == 200
        finally:
            for one in everyone:  # As a terminal does.
                with suppress(psutil.NoSuchProcess):
                    one.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
