from playwright.sync_api import expect

from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from harness.browser import log_in
from sectors.broadcast.wire.cbsp import Cause, in_words
from tests.support import wait_for

CELL = (60505, 1)


def test_a_failure_raises_an_alarm_that_a_retry_clears(page, start_centre):
    centre = start_centre()  # publishing would change the shared centre's plan
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    log_in(page, centre, "admin")
    board = page.context.new_page()
    board.goto(centre.url)
    alarms = board.locator("#alarms")

    with SimulatedBsc([CELL]) as bsc:
        bsc.refuse(CELL)
        page.goto(f"{centre.url}/broadcast/controllers/")
        page.get_by_role("link", name="Add a BSC").click()
        page.get_by_label("Name").fill("North")
        page.get_by_label("Mode").select_option("client")
        page.get_by_label("Address").fill(bsc.address)
        page.get_by_label("Port").fill(str(bsc.port))
        page.get_by_role("button", name="Save").click()
        expect(page.locator("#bscs .badge")).to_have_text("Connected")

        page.get_by_role("link", name="Rollout").click()
        cell = {"lac": CELL[0], "ci": CELL[1], "bsc": "North", "lat": 52, "lon": 5, "range": 2000}
        sector = {"name": "Main", "identity": 4, "cells": ["60505-1"]}
        for path, body in (("cells", cell), ("sectors", sector), ("plans/draft/publish", {})):
            status, answer = centre.request(f"/api/v1/{path}/", body, role="planner")
            assert status == 201, answer
        expect(page.locator("#failures")).to_contain_text(
            in_words(Cause.CELL_BROADCAST_NOT_SUPPORTED)
        )
        expect(alarms).to_contain_text("Sector broadcast failed in 1 cell")
        notes = (
            "() => [...map.mapView.plan.cells.values()].map((c) => map.mapView.style.cell(c).note)"
        )
        page.locator("#map[data-ready]").wait_for()
        wait_for(lambda: page.evaluate(notes) == ["Failed"])

        # Mended only now, or the centre's own retries could take the button away first.
        page.route("**/retry/", lambda route: bsc.refuse(CELL, None) or route.continue_())
        page.get_by_role("button", name="Retry 60505-1").click()
        expect(page.get_by_role("heading", name="The one cell is confirmed")).to_be_visible()
        expect(alarms.locator("p")).to_have_count(0)
        assert bsc.on_air() == {CELL: ["400000000"]}

    expect(alarms).to_contain_text("North is out of reach")
    alarms.get_by_role("link").click()
    expect(board.locator("#bscs .badge")).to_have_text("Out of reach")
    assert errors == []
