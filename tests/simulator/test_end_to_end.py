"""From a published plan to the call page, on one real centre."""

import asyncio
import time

from playwright.sync_api import expect

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from acknowledgement_centre.simulator.live.network import Endpoints, connected
from acknowledgement_centre.simulator.world import FREIGHT, MAIN, Journey, World
from harness.browser import log_in
from sectors.node.wire.ussd import SectorList
from tests.support import free_port, need, wait_for

SECRET = "a secret for this test alone"
DRAW = (
    "from acknowledgement_centre.simulator import railway, controller_demo;"
    "railway.install(railway.demo()); controller_demo.add_links()"
)
LAC, ITS_CONTROLLER = 102, "127.0.48.2"
BRINKERLOO = 38_000  # metres along the main line (sector 4) and the freight line (sector 7)
CALLER, FOLLOWER, FREIGHT_TRAIN = "31840001", "31840002", "31840003"


def test_an_erec_stops_the_train_on_its_line_and_spares_the_one_beside_it(start_centre, request):
    need("chromium")
    port = free_port()
    centre = start_centre(
        env={"AC_USSD_WEBHOOK_URL": f"http://127.0.0.1:{port}/", "AC_USSD_WEBHOOK_SECRET": SECRET}
    )
    centre.run("shell", "-c", DRAW)
    centre.run("publish_plan")

    world = World(now=time.time(), max_rand=0)
    for msisdn, train, route in [
        (CALLER, 555, MAIN),
        (FOLLOWER, 557, MAIN),
        (FREIGHT_TRAIN, 45001, FREIGHT),
    ]:
        journey = Journey.passing(route, BRINKERLOO, world.now)
        world.halt(world.add(msisdn, f"0312{train:05d}01", journey))
    (cell,) = {(train.cell.lac, train.cell.ci) for train in world.vehicles.values()}

    cells = [(c.lac, c.ci) for c in railway.demo().cells.values() if c.lac == LAC]
    host, _, cbsp_port = centre.env["AC_CBSP_ADDRESS"].rpartition(":")
    with SimulatedBsc(cells, address=ITS_CONTROLLER, centre=(host, int(cbsp_port))) as bsc:
        (broadcast,) = wait_for(lambda: bsc.on_air().get(cell))
    world.on_air = {cell: SectorList.parse(broadcast).identities}

    endpoints = Endpoints(centre.url, centre.token("gateway"), centre.sip_address, port, SECRET)
    call = asyncio.run(register_and_call(world, endpoints))
    assert (call.joined, call.declined) == ({CALLER, FOLLOWER}, {FREIGHT_TRAIN})

    def confirmations():
        found = centre.request("/api/v1/confirmations/", role="analyst")[1]["results"]
        return found if len(found) == 3 and all(each["call"] for each in found) else None

    stored = wait_for(confirmations)
    assert {c["msisdn"]: (c["erec_join"], c["erec_v_stat"]) for c in stored} == {
        CALLER: (True, 1),
        FOLLOWER: (True, 1),
        FREIGHT_TRAIN: (False, 1),
    }
    (call_id,) = {each["call"] for each in stored}

    page = request.getfixturevalue("page")  # only now: it has an event loop of its own
    log_in(page, centre, "dispatcher")
    page.goto(f"{centre.url}/calls/{call_id}/")
    for train, reason in [
        ("Train 557", "Joined: the call was for sector 4, and it reported sector 4."),
        ("Train 45001", "Did not join: the call was for sector 4, and it reported sector 7."),
    ]:
        lane = page.locator("details:has(> summary.lane)", has_text=train)
        lane.locator("summary.lane").click()
        expect(lane.get_by_text(reason)).to_be_visible()
    spared = page.locator("details:has(> summary.lane)", has_text="Train 45001")
    expect(spared).to_contain_text("Brinkerloo freight")
    expect(spared).to_contain_text("Confirmed by the radio")


async def register_and_call(world, endpoints):
    mobiles = [train.mobile for train in world.vehicles.values()]
    async with connected(world, endpoints) as network, asyncio.timeout(90):

        async def until(condition):
            while not condition():
                await asyncio.sleep(0.05)
                network.step()

        await until(lambda: [mobile.service.sectors for mobile in mobiles] == [(4,), (4,), (7,)])
        told = time.time()
        await until(lambda: world.now > told + 0.5)  # a radio's timers count in tenths of a second
        call = world.raise_call(world.vehicles[CALLER], seconds=1.5)
        await until(lambda: all(mobile.confirmer.recorder for mobile in mobiles))
    return call
