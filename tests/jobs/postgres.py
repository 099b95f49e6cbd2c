"""A real PostgreSQL on loopback, for one session of tests."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pg8000.native
import trustme

from tests.support import need_program

PASSWORD = "s3cret/p@ss"


class Postgres:
    def __init__(self, folder, programs):
        self.folder, self._programs = folder, programs
        self._user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        authority = trustme.CA()
        authority.cert_pem.write_to_path(folder / "ca.pem")
        authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")
        (folder / "server.pem").chmod(0o600)
        (folder / "password").write_text(PASSWORD)
        for path in [folder, *folder.iterdir()] if self._user else []:
            shutil.chown(path, self._user)
        access = ["--username=radiorel", "--pwfile=password", "--auth-host=scram-sha-256", "--auth-local=trust"]
        self._run("initdb", *access, "--no-sync", "--no-locale", "--encoding=UTF8")
        (folder / "data/postgresql.auto.conf").write_text(
            f"port={self.port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories='{folder}'\nfsync=off\n"
            "ssl=on\nssl_cert_file='../server.pem'\nssl_key_file='../server.pem'\n"
        )

    def _run(self, program, *arguments):
        command = [self._programs / program, "--pgdata=data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self._user, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self._run("pg_ctl", "start", "--log=log")

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    @contextmanager
    def away(self):
        self.crash()
        try:
            yield
        finally:
            self.start()

    def new_url(self):
        """The URL of an empty database."""
        name = f"test_{secrets.token_hex(4)}"
        address = f"{self.folder}/.s.PGSQL.{self.port}"
        with pg8000.native.Connection("radiorel", database="postgres", unix_sock=address, ssl_context=False) as link:
            link.run(f"CREATE DATABASE {name}")
        return f"postgres://radiorel:s3cret%2Fp%40ss@127.0.0.1:{self.port}/{name}"


@contextmanager
def running_postgres():
    initdb = need_program("initdb", *map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")))
    with tempfile.TemporaryDirectory() as folder:  # Another user could not enter pytest's.
        server = Postgres(Path(folder), Path(initdb).resolve().parent)
        server.start()
        try:
            yield server
        finally:
            server.crash()
