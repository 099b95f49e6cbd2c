"""The command against services that are busy, away or killed, and behind the deployment's nginx."""

import json
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest
import yaml

from app.cli import client as talking
from tests.support import ROOT, example, metric, need_program, running_service, wait_for

RESULT = json.dumps(
    {
        "result": {
            "passed": True,
            "name": None,
            "counts": {"passed": 1, "failed": 0, "error": 0},
            "checks": [{"id": "a", "status": "passed"}],
        }
    }
)
MISSING = {
    "code": "missing_data",
    "message": "No curves.",
    "location": "",
    "path": [],
    "file": None,
    "line": None,
    "column": None,
}


@contextmanager
def scripted(*steps):
    """A server that gives each request the next status and body, or drops it for None. Yields what is left, too."""
    left = list(steps)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["content-length"]))
            if step := left.pop(0):
                self.send_response_only(step[0])
                self.send_header("content-type", "application/x-ndjson")
                self.end_headers()
                self.wfile.write(step[1].encode() + b"\n")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", left
        server.shutdown()


@pytest.mark.parametrize(
    ("steps", "status", "unused"),
    [
        ([(503, "busy"), None, (502, "<html>"), (200, '{"part": {"done": 0, "total": 1}}'), (200, RESULT)], 0, 0),
        ([(503, "busy")] * 7, 2, 1),
        ([(503, json.dumps({"title": "", "status": 503, "detail": "", "errors": [MISSING]})), (200, RESULT)], 2, 1),
        ([(404, "another service"), (200, RESULT)], 2, 1),
    ],
)
def test_what_is_tried_again(cli, monkeypatch, steps, status, unused):
    monkeypatch.setattr(talking, "FIRST_WAIT_S", 0.001)
    with scripted(*steps) as (url, left):
        assert (cli("check", ROOT / "examples/microwave-budget.yaml", "--url", url).status, len(left)) == (
            status,
            unused,
        )


@pytest.fixture
def behind_nginx(tmp_path):
    """deploy/nginx.conf with only its addresses and its folder changed, in front of two instances."""
    with ExitStack() as stack, socket.create_server(("127.0.0.1", 0)) as probe:
        program = need_program("nginx", "/usr/sbin/nginx")
        replicas = [stack.enter_context(running_service(heavy_workers=1)) for _ in range(2)]
        address, lines = f"127.0.0.1:{probe.getsockname()[1]}", []
        probe.close()
        for line in (ROOT / "deploy/nginx.conf").read_text().replace("/tmp/", f"{tmp_path}/").splitlines():
            lines += (
                [line.replace("radiorel:8000", url[7:]) for url, _ in replicas] if "radiorel:8000" in line else [line]
            )
        (tmp_path / "nginx.conf").write_text("\n".join(lines).replace("listen 8080", f"listen {address}"))
        command = [program, "-c", tmp_path / "nginx.conf", "-g", "daemon off; master_process off;"]
        stack.callback(stack.enter_context(subprocess.Popen(command)).terminate)
        wait_for(lambda: httpx.get(f"http://{address}/readyz").status_code == 200)
        yield f"http://{address}", replicas


def test_a_large_plan_spreads_over_the_replicas_and_survives_the_death_of_one(behind_nginx, tmp_path):
    url, replicas = behind_nginx
    assert httpx.post(f"{url}/v1/batch", content=b" " * (2**25 + 1)).json()["errors"][0]["code"] == "limit_exceeded"
    check = {
        "calculation": "hf/circuit",
        "input": example("hf/circuit", hours_utc=None),
        "require": {"distance_km": {"min": 1}},
    }
    checks = [check | {"id": str(index)} for index in range(800)]
    checks[777] |= {"input": check["input"] | {"month": 13}}
    (tmp_path / "plan.json").write_text(json.dumps({"version": 1, "checks": checks}))
    command = [sys.executable, "-m", "app.cli.main", "check", tmp_path / "plan.json", "--url", url, "--format", "json"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as run:
        wait_for(lambda: all(metric(own, "radiorel_requests_total", route="/v1/plans/check") for own, _ in replicas))
        wait_for(lambda: metric(replicas[0][0], "radiorel_heavy_running"))
        replicas[0][1].kill()
        report = json.load(run.stdout)
    assert [one["id"] for one in report["checks"]] == [one["id"] for one in checks]
    assert report["counts"] == {"passed": 799, "failed": 0, "error": 1}
    assert report["checks"][777]["errors"][0]["location"] == "checks[777].input.month"


def test_the_compose_file_and_the_ci_recipes_fit_their_schemas(tmp_path):
    *_, github, gitlab = (part.partition("```")[0] for part in (ROOT / "docs/plans.md").read_text().split("```yaml"))
    compose = (ROOT / "docker-compose.yml").read_text()
    for schema, text in {"compose-spec": compose, "github-workflows": github, "gitlab-ci": gitlab}.items():
        (tmp_path / "file.yml").write_text(text)
        command = [
            sys.executable,
            "-m",
            "check_jsonschema",
            "--builtin-schema",
            f"vendor.{schema}",
            tmp_path / "file.yml",
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout
    assert all(service["read_only"] for service in yaml.safe_load(compose)["services"].values())


def test_the_help_loads_no_numpy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "app.cli.main", "--help"], cwd=ROOT, capture_output=True
    )
    assert (b"argparse" in done.stderr, b"numpy" in done.stderr, done.returncode) == (True, False, 0)
