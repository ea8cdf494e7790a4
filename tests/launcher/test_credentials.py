import io

import pytest
from django.core.management import CommandError, call_command

from acknowledgement_centre.accounts.models import Token, User

pytestmark = pytest.mark.django_db


def last_line(*command):
    call_command(*command, stdout=(output := io.StringIO()))
    return output.getvalue().splitlines()[-1]


def test_a_token_works_until_it_is_revoked(client):
    headers = {"Authorization": f"Bearer {last_line('token', 'msc 1', '--role', 'gateway')}"}
    assert Token.objects.get().role == "gateway"
    assert client.get("/metrics", headers=headers).status_code == 200
    last_line("token", "msc 1", "--revoke")
    assert client.get("/metrics", headers=headers).status_code == 401
    with pytest.raises(CommandError, match="No valid token"):
        last_line("token", "msc 1", "--revoke")


def test_the_user_command_replaces_password_and_role():
    old = last_line("user", "desk1", "--role", "analyst")
    new = last_line("user", "desk1", "--role", "dispatcher")
    user = User.objects.get()
    assert user.role == "dispatcher"
    assert user.check_password(new)
    assert not user.check_password(old)


@pytest.mark.parametrize("command", ["token", "user"])
@pytest.mark.parametrize("name", ["", "x" * 151, "two\nlines", "\udcff"], ids=ascii)
def test_an_unusable_name_is_refused(command, name):
    with pytest.raises(CommandError, match=r"(?i)name"):
        last_line(command, name, "--role", "admin")
    assert not Token.objects.exists()
    assert not User.objects.exists()
