"""What is in the way of a start or a command is said in one line."""

import json
import socket
import subprocess

import pytest
from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre.web import proxy
from harness.centre import MANAGE, Centre
from tests.support import free_port


def refusal(centre):
    assert centre.process.wait(120) == 1, centre.output
    (line,) = centre.output.splitlines()
    return line


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("AC_HTTP_ADDRESS", socket.SOCK_STREAM),
        ("AC_SIP_ADDRESS", socket.SOCK_STREAM),
        ("AC_SIP_ADDRESS", socket.SOCK_DGRAM),
    ],
)
def test_a_busy_port_is_named_with_its_setting(start_centre, name, kind):
    port = free_port()
    with socket.socket(type=kind) as squatter:
        squatter.bind(("127.0.0.1", port))
        line = refusal(start_centre(env={name: f"127.0.0.1:{port}"}, wait=False))
    assert f"127.0.0.1:{port}" in line
    assert "already in use" in line
    assert name in line


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("AC_HTTP_ADDRESS", "8000"),
        ("AC_EREC_LAYOUT", "{broken"),
        ("AC_SIP_PEERS", "everyone"),
        ("AC_TIME_ZONE", "Europe/Atlantis"),
        ("AC_PUBLIC_URL", "https://user:s3cret@rail.example/centre/"),
        ("SSL_CERT_FILE", "/nonexistent/authority.pem"),
        ("AC_DATA_DIR", "/dev/null/data"),
        ("DATABASE_URL", "postgresql://user:s3cret@localhost:port/db"),
        ("DATABASE_URL", "postgresql://user:s3cret@/db?host=/nonexistent"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_shown(start_centre, name, value):
    line = refusal(start_centre(env={name: value}, wait=False))
    assert name in line
    assert "s3cret" not in line


@pytest.mark.parametrize("end", ["/centre", "/?desk=1", "?", "/#board"])
def test_a_public_url_ends_after_its_port(end):
    proxy.check_public_url("https://rail.example:8443/")
    with pytest.raises(ImproperlyConfigured, match="host name of its own"):
        proxy.check_public_url(f"https://rail.example:8443{end}")


def test_a_process_started_alone_refuses_a_public_url_with_a_path(tmp_path):
    env = {"DATABASE_URL": "postgresql:///db?host=/nonexistent", "AC_PUBLIC_URL": "https://a/b"}
    env = Centre(tmp_path, env=env).env
    done = subprocess.run([*MANAGE, "serve_web"], env=env, capture_output=True, timeout=120)
    assert done.returncode == 1
    assert done.stderr.startswith(b"AC_PUBLIC_URL must end")


def test_a_second_start_on_the_same_data_leaves_the_first_alone(centre, start_centre):
    line = refusal(start_centre(env=centre.env, wait=False))
    assert "already running" in line
    assert str(centre.process.pid) in line
    assert centre.run("token", "after", "--role", "gateway").stdout.startswith("ac_")


@pytest.mark.parametrize("command", ["token x --role admin", "migrate"])
def test_a_command_is_not_fooled_by_the_file_of_a_killed_instance(tmp_path, command):
    stale = {"DATABASE_URL": "postgresql:///old?host=/nonexistent"}
    (tmp_path / "instance.json").write_text(json.dumps(stale))
    done = Centre(tmp_path).run(*command.split(), check=False)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert line.startswith(f"No centre is running on {tmp_path}.")
