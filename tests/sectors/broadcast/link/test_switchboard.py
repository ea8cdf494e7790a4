import logging
import socket
from contextlib import ExitStack

import pytest
from django.db import connection

from sectors.broadcast.link import connections, known_bscs, process
from sectors.broadcast.models import Link, LinkStatus
from sectors.plan.models import Bsc
from tests.sectors.broadcast.link.test_conversation import RESTART


@pytest.mark.django_db(transaction=True)
def test_a_brand_new_bsc_is_let_in_and_a_stop_is_no_cause_for_alarm(monkeypatch, caplog):
    load, callers = known_bscs.load, []
    monkeypatch.setattr(connections, "wake", lambda key: None)

    def load_and_then_be_called():
        known = load()
        if not callers:
            Link.objects.create(controller=Bsc.objects.create(name="N"), address="127.0.0.1")
            callers.append(stack.enter_context(socket.create_connection(listener.getsockname())))
            callers[0].sendall(RESTART)
        return known

    def stopped():
        return bool(caplog.records) or LinkStatus.objects.exists()

    monkeypatch.setattr(known_bscs, "load", load_and_then_be_called)
    with ExitStack() as stack, process.bind(("127.0.0.1", 0)) as listener:
        caplog.set_level(logging.INFO, connections.log.name)
        stack.callback(connection.close)  # it listens for notifications
        connections.Switchboard(listener, lambda: None).run(stopped)
    assert [record.levelname for record in caplog.records] == ["INFO"]
    assert LinkStatus.objects.get().fault == "The link process was stopped"
