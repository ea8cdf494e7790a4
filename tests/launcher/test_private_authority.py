"""SSL_CERT_FILE makes every outgoing connection trust a private authority."""

import json
import socketserver
import subprocess
import threading
from contextlib import ExitStack, contextmanager

import pytest
from psycopg.conninfo import conninfo_to_dict

from harness.centre import CHECKOUT, MANAGE, Centre
from tests.support import oidc_provider, time_stamps, tls

PROGRAM = "from tests.launcher.outgoing_connections import main; main()"


class Web(socketserver.StreamRequestHandler):
    def handle(self):
        self.rfile.readline()
        self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}")
        self.rfile.read()


class Mail(socketserver.StreamRequestHandler):
    """Takes over after STARTTLS."""

    def handle(self):
        for line in self.rfile:
            if line.upper() == b"DATA\r\n":
                self.wfile.write(b"354 Go on\r\n")
                while self.rfile.readline() not in (b".\r\n", b""):
                    pass
            self.wfile.write(b"221 Bye\r\n" if line.upper() == b"QUIT\r\n" else b"250 OK\r\n")


async def start_mail(reader, writer):
    for answer in (b"220 Ready\r\n", b"250-Hello\r\n250 STARTTLS\r\n"):
        writer.write(answer)
        await reader.readline()
    writer.write(b"220 Go on\r\n")


async def start_postgres(reader, writer):
    await reader.readexactly(8)  # SSLRequest
    writer.write(b"S")


@contextmanager
def serving(handler):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


@pytest.fixture(scope="module")
def peers(tmp_path_factory, postgres_server, redis_server):
    """The authority's certificate, and the environment of a centre whose peers all use it."""
    folder = tmp_path_factory.mktemp("authority")
    authority, certificate = tls.certify(folder)
    with ExitStack() as stack:
        front = stack.enter_context(tls.fronts(certificate))
        web = f"https://127.0.0.1:{front(stack.enter_context(serving(Web)))}/"
        stamps = stack.enter_context(time_stamps.Authority(folder))
        stack.callback(stamps.shutdown)
        sockets = conninfo_to_dict(postgres_server.url)["host"]
        database = front(f"{sockets}/.s.PGSQL.5432", start_postgres)
        client = {"client_id": "centre", "client_secret": "secret"}
        env = {
            "AC_SECRET_KEY": "k" * 50,
            "AC_ALARM_WEBHOOK_URL": web,
            "AC_POSITION_FEEDS": web,
            "AC_SMTP_ADDRESS": f"127.0.0.1:{front(stack.enter_context(serving(Mail)), start_mail)}",
            "AC_ALARM_EMAIL_FROM": "centre@rail.example",
            "AC_ALARM_EMAIL_TO": "desk@rail.example",
            "AC_TIMESTAMP_URL": f"https://127.0.0.1:{front(stamps.server_port)}/",
            "AC_TIMESTAMP_ROOTS_FILE": str(stamps.root),
            "AC_OIDC_ISSUER": stack.enter_context(oidc_provider.running(client, {}, certificate)),
            "AC_OIDC_CLIENT_ID": "centre",
            "AC_OIDC_CLIENT_SECRET": "secret",
            "AC_OIDC_ROLES": "desk=dispatcher",
            "DATABASE_URL": f"postgresql://ackcentre@127.0.0.1:{database}/ackcentre"
            "?sslmode=verify-full&gssencmode=disable",
            "REDIS_URL": f"rediss://127.0.0.1:{front(redis_server.url.removeprefix('unix://'))}/6",
            "no_proxy": "127.0.0.1",
            "HOME": str(folder),
        }
        env = Centre(folder, env=env).env
        for name in ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "PGSSLROOTCERT"):
            env.pop(name, None)
        yield str(authority), env


def faults(env):
    done = subprocess.run(
        [*MANAGE, "shell", "--no-imports", "--command", PROGRAM],
        env=env,
        cwd=CHECKOUT,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_one_file_serves_every_connection(peers):
    authority, env = peers
    found = faults(env | {"SSL_CERT_FILE": authority})
    assert found
    assert {kind: fault for kind, fault in found.items() if fault} == {}


def test_without_it_no_connection_trusts_the_authority_unless_told_otherwise(peers):
    authority, env = peers
    found = faults(env | {"REQUESTS_CA_BUNDLE": authority})
    assert [kind for kind, fault in found.items() if not fault] == ["sign-on"]
