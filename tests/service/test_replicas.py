"""The command against services that are busy or away, and the files of the deployment."""

import json
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import yaml

from app.cli import client as talking
from tests.support import ROOT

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


def test_the_compose_file_and_the_ci_recipes_fit_their_schemas(tmp_path):
    *_, github, gitlab = (
        part.partition("```")[0] for part in (ROOT / "docs/guides/plans.md").read_text().split("```yaml")
    )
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
