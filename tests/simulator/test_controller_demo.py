import socket
from contextlib import ExitStack

import pytest
from django.core.management import CommandError, call_command

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.bsc.demo_links import Fleet, add_links
from harness.osmo import Peer
from sectors.broadcast.models import Link
from sectors.broadcast.wire import cbsp
from sectors.plan.models import Bsc
from tests.support import need

pytestmark = pytest.mark.django_db


def test_only_invented_controllers_get_a_link_and_each_its_own_address():
    Link.objects.create(controller=Bsc.objects.create(name="Ours"), address="127.0.48.1")
    for name in ("Simulated BSC 1", "Simulated BSC 2", "Utrecht"):
        Bsc.objects.create(name=name)
    add_links()
    add_links()
    assert set(Link.objects.values_list("controller__name", "address", "simulated")) == {
        ("Ours", "127.0.48.1", False),
        ("Simulated BSC 1", "127.0.48.2", True),
        ("Simulated BSC 2", "127.0.48.3", True),
    }


@pytest.mark.parametrize("real", [False, True], ids=["simulator", "osmo-bsc"])
def test_each_controller_of_the_demo_dials_in_with_its_own_cells(real):
    if real:
        need("osmo-bsc")
    railway.install(railway.demo())
    add_links()
    expected = {
        link.address: set(link.controller.cells.values_list("lac", "ci"))
        for link in Link.objects.all()
    }
    found = {}
    with socket.create_server(("127.0.0.1", 0)) as centre, ExitStack() as held:
        centre.settimeout(30)
        fleet = Fleet(centre.getsockname(), real, print)
        try:
            fleet.tend()
            for _ in expected:
                link, (source, _) = centre.accept()
                peer = held.enter_context(Peer(link))  # or it would call again, out of turn
                peer.receive()
                answer = peer.ask(cbsp.Kill(old_serial=0x10, cells=(cbsp.ALL_CELLS,)))
                found[source] = {(each.cell.lac, each.cell.ci) for each in answer.failures}
        finally:
            fleet.stop()
    assert found == expected != {}


def test_no_controller_is_simulated_outside_a_demo(settings):
    settings.AC_DEMO = False
    with pytest.raises(CommandError, match="No demo"):
        call_command("simulate_controllers")
