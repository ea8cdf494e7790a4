import pytest
from django.core.management import CommandError, call_command

from tests.support import free_port, wait_for


def test_a_real_centre_gets_simulated_calls_only_on_request(start_centre):
    centre = start_centre()
    refused = centre.run("simulate", "--calls", 1, check=False)
    assert refused.returncode
    assert "--allow-real" in refused.stderr
    assert centre.sql("SELECT count(*) FROM confirmations_message") == [(0,)]

    lines = centre.run("simulate", "--calls", 25, "--seed", 1, "--allow-real").stdout.splitlines()
    told = sorted((line.split()[2].rstrip(":"), int(line.split()[3])) for line in lines)
    assert len(told) == 25
    query = "SELECT gc_ref, confirmation_count FROM calls_call"
    wait_for(lambda: sorted(centre.sql(query)) == told)


@pytest.mark.parametrize("calls", [0, -1, 10**9])
def test_the_number_of_calls_has_limits(calls, settings):
    settings.AC_SIP_ADDRESS = ("127.0.0.1", free_port())
    with pytest.raises(CommandError, match="from 1 to 100,000"):
        call_command("simulate", calls=calls)
