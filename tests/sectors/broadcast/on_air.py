"""Run in a network namespace: publishes a plan, and prints what tshark reads off the air."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from ac_core.processes.children import finish, spawn
from harness.centre import Centre
from harness.osmo import osmo_bsc
from tests.support import wait_for

CELL = (1, 11171)
FIELDS = ["geographic_scope", "message_code", "message-identifier", "current_page", "total_pages"]


def main(folder):
    assert Path("/proc/self/ns/net").readlink() != Path(sys.argv[2]), (
        "not in a namespace of its own"
    )
    subprocess.run(["ip", "link", "set", "lo", "up", "multicast", "on"], check=True)
    subprocess.run(["ip", "route", "add", "224.0.0.0/4", "dev", "lo"], check=True)
    centre, heard = Centre(folder / "data"), folder / "heard"

    def post(path, **body):
        status, answer = centre.request(f"/api/v1/{path}", body, role="planner")
        assert status in (200, 201), answer

    with ExitStack() as stack:
        stack.callback(centre.stop)
        columns = [f"-egsm_cbs.{name}" for name in (*FIELDS, "page_content")]
        tshark = spawn(
            ["tshark", "-l", "-ilo", "-fudp port 4729", "-Ygsm_cbs", "-Tfields", *columns],
            stdout=stack.enter_context(heard.open("wb")),
        )
        stack.callback(finish, tshark, patience=10)
        stack.callback(tshark.terminate)
        bsc = stack.enter_context(osmo_bsc([CELL]))
        bsc.attach_transmitter(CELL)
        centre.start()
        post("bscs/", name="Lab", mode="client", address=bsc.address)
        post("cells/", lac=CELL[0], ci=CELL[1], bsc="Lab")
        for identity in (2, 7):
            post("sectors/", name=f"Sector {identity}", identity=identity, cells=["1-11171"])
        post("plans/draft/publish/", reason="A test")
        print(wait_for(lambda: [x for x in heard.read_text().splitlines() if "0109" in x])[0])
        wait_for(lambda: bsc.pages(CELL)[0].sent)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
