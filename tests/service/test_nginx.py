"""deploy/nginx.conf, with a DNS server of the test's own and replicas at addresses of loopback."""

import json
import socket
import struct
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from socketserver import BaseRequestHandler, UDPServer

import psutil
import pytest

from tests.support import ROOT, example, http, metric, need_program, running_service, wait_for, workers_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8 on loopback")


@contextmanager
def serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Names(BaseRequestHandler):
    """Answers every question with the server's addresses (RFC 1035 section 4.1), valid for 600 s as Docker's are."""

    def handle(self):
        query, channel = self.request
        addresses = list(self.server.addresses)
        head = query[:2] + struct.pack("!5H", 0x8180, 1, len(addresses), 0, 0)
        records = [struct.pack("!HHHIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(one) for one in addresses]
        channel.sendto(head + query[12:] + b"".join(records), self.client_address)


class Echo(BaseHTTPRequestHandler):
    """A replica that tells its address, and what it was sent."""

    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"])).decode()
        self.send_response_only(200)
        self.send_header("idempotency-key", self.headers["idempotency-key"])
        self.end_headers()
        self.wfile.write(json.dumps([self.server.server_address[0], self.path, body]).encode())


@contextmanager
def nginx(folder, replica_port, addresses):
    """Yields its URL. Only its ports, its DNS server and its folder are changed; `addresses` may change later."""
    program = need_program("nginx", "/usr/sbin/nginx")
    with serving(UDPServer(("127.0.0.1", 0), Names)) as names:
        names.addresses = addresses
        address = f"127.0.0.1:{free_port()}"
        text = (ROOT / "deploy/nginx.conf").read_text()
        for old, new in {
            "/tmp/": f"{folder}/",
            "resolver 127.0.0.11 ": f"resolver 127.0.0.1:{names.server_address[1]} ",
            "radiorel:8000": f"radiorel:{replica_port}",
            "listen 8080": f"listen {address}",
        }.items():
            assert old in text
            text = text.replace(old, new)
        (folder / "nginx.conf").write_text(text)
        with subprocess.Popen([program, "-c", folder / "nginx.conf", "-g", "daemon off; master_process off;"]) as run:
            try:
                wait_for(lambda: http.get(f"http://{address}/metrics").status_code == 404)
                yield f"http://{address}"
            finally:
                run.terminate()


def test_nginx_follows_replicas_whose_addresses_change(tmp_path):
    port = free_port()
    addresses = ["127.0.0.2", "127.0.0.3"]

    def who_answers():
        replies = [http.post(f"{url}/v1/a%20b?format=csv", content="body").json() for _ in range(30)]
        assert all(reply[1:] == ["/v1/a%20b?format=csv", "body"] for reply in replies)
        return {reply[0] for reply in replies}

    with nginx(tmp_path, port, addresses) as url, serving(HTTPServer(("127.0.0.2", port), Echo)):
        with serving(HTTPServer(("127.0.0.3", port), Echo)):
            assert who_answers() == {"127.0.0.2", "127.0.0.3"}
            given = ({}, {}, {"idempotency-key": "mine"})
            keys = [http.post(url, content="body", headers=one).headers["idempotency-key"] for one in given]
            assert (len(set(keys)), keys[2]) == (3, "mine")  # So that its own retry makes no second job.
        assert who_answers() == {"127.0.0.2"}  # The other is gone, but still has the name.
        with serving(HTTPServer(("127.0.0.4", port), Echo)):
            addresses[:] = ["127.0.0.4"]
            wait_for(lambda: who_answers() == {"127.0.0.4"})


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def has_a_client(pid):
    return any(one.status == psutil.CONN_ESTABLISHED for one in psutil.Process(pid).net_connections("tcp"))


def test_a_large_plan_spreads_over_the_replicas_and_survives_the_death_of_one(tmp_path):
    check = {
        "calculation": "hf/circuit",
        "input": example("hf/circuit", hours_utc=[0, 12]),
        "require": {"distance_km": {"min": 1}},
    }
    checks = [check | {"id": str(index)} for index in range(320)]
    checks[277] |= {"input": check["input"] | {"month": 13}}
    (tmp_path / "plan.json").write_text(json.dumps({"version": 1, "checks": checks}))
    port = free_port()
    addresses = ["127.0.0.2", "127.0.0.3"]
    with ExitStack() as stack:
        (_, doomed), (other_url, _) = (
            stack.enter_context(running_service("--host", host, "--port", str(port), heavy_workers=1))
            for host in addresses
        )
        url = stack.enter_context(nginx(tmp_path, port, addresses))
        assert http.post(f"{url}/v1/batch", content=b" " * (2**25 + 1)).json()["errors"][0]["code"] == "limit_exceeded"
        assert http.get(f"{url}/openapi.json").headers["content-encoding"] == "gzip"

        (worker,) = workers_of(doomed.pid)
        psutil.Process(worker).suspend()  # So that its replica surely has a part of the plan when it dies.
        command = [sys.executable, "-m", "app.cli.main", "check", tmp_path / "plan.json", "--format", "json"]
        with subprocess.Popen([*command, "--url", url], cwd=ROOT, stdout=subprocess.PIPE) as run:
            try:
                wait_for(lambda: has_a_client(doomed.pid))
            finally:
                doomed.kill()
                psutil.Process(worker).resume()
            report = json.load(run.stdout)
        assert metric(other_url, "radiorel_requests_total", route="/v1/plans/check") > 1
    assert [one["id"] for one in report["checks"]] == [one["id"] for one in checks]
    assert report["counts"] == {"passed": 319, "failed": 0, "error": 1}
    assert report["checks"][277]["errors"][0]["location"] == "checks[277].input.month"
    wait_for(lambda: has_ended(worker))  # A worker ends by itself when its service is killed.
