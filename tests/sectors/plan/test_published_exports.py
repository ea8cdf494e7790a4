import csv
import io

import pytest
from django.core.management import CommandError, call_command

from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Msc, Network
from sectors.plan.models import Balise, Sector, Track
from tests.sectors.plan.drafts import lonely_track, publish, two_sectors


def table(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def area(number, origin, relays=(), **more):
    side = SideSpec(Network.own().pk, ("1-1", "1-2"), ("555",), relays, (origin,))
    store.save([AreaSpec(number, "Yard", (side,), **more)], "Ada")


def test_a_plan_exports_as_the_draft_did_when_it_was_published(client_as):
    two_sectors()
    lonely_track()
    area("10001", "1-2")
    Balise.objects.create(ref="B1", lat=52.5, lon=5, track=Track.objects.get())
    client, kinds = client_as("analyst"), ("sectors", "tracks", "balises", "cells")

    def exported(kind, query=""):
        rows = table(client.get(f"/sectors/export/{kind}/?format=csv{query}"))
        return sorted([item for item in row.items() if item[0] != "bsc"] for row in rows)

    before = {kind: exported(kind) for kind in kinds}
    publish(1, reason="A trial.")
    Sector.objects.update(identity=9)
    Track.objects.update(speed=40)
    assert {kind: exported(kind, "&plan=1") for kind in kinds} == before
    assert dict(exported("areas", "&plan=current")[0])["originating_cells"] == "1-2"
    assert client.get("/sectors/export/areas/").status_code == 400


def test_the_command_names_a_plan_that_does_not_exist(db):
    with pytest.raises(CommandError, match="There is no plan 7"):
        call_command("export_sectors", plan="7")


def test_each_msc_gets_the_references_that_concern_it(api_as):
    north, south, _ = (
        Msc.objects.create(network=Network.own(), name=name, number=number)
        for name, number in [("North", "311"), ("South", "312"), ("Spare", "313")]
    )
    area("10001", "1-1", (south.pk,), anchor=north.pk, group_ids=("200", "299"))
    area("10002", "1-2")
    client = api_as("analyst")

    def register(msc, *names):
        rows = table(client.get(f"/api/v1/group-call-areas/register/?msc={msc}"))
        return [tuple(row[name] for name in names) for row in rows]

    assert register("north", "group call reference", "role", "relay numbers") == [
        ("10001200", "anchor", "312"),
        ("10001299", "anchor", "312"),
        ("10002299", "not stated", ""),
    ]
    assert register(south.pk, "role", "anchor number", "cells", "originating cells")[0] == (
        *("relay", "311", "1-1 1-2", "1-1"),
    )
    assert register("Spare", "area") == [("10002",)]
    assert len(register("", "msc")) == 7
    assert client.get("/api/v1/group-call-areas/register/?msc=East").status_code == 400


def test_a_network_that_names_no_msc_has_one_register(db, tmp_path):
    area("10001", "1-1")
    call_command("export_register", str(file := tmp_path / "register.csv"))
    assert "10001299" in file.read_text()
