from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from numbering.areas import store
from numbering.models import Area, Change, Msc, Network, Side
from tests.numbering import factories as make
from tests.numbering.files.running import imported, plan

pytestmark = pytest.mark.django_db


def places(outcome):
    return [(problem.row, problem.column) for problem in outcome.preview.refused]


def test_a_minimal_table_needs_no_network():
    Network.objects.all().delete()
    assert imported("area,name,cells\n123,Utrecht,1-2 1-1\n").applied
    [area] = store.load()
    assert (area.number, area.group_ids, area.priority) == ("00123", ("299",), 0)
    assert area.side(Network.own().pk).cells == ("1-1", "1-2")
    assert Change.objects.get(kind="area").actor == "planner"


def test_rows_with_one_number_are_one_area_and_new_mscs_are_shown():
    make.ours(), make.network("Germany")
    table = "GCA;Network;Anchor MSC;Relay MSCs;Cells\n91001;;Utrecht;;1-1\n91001;26210;;Essen;2-2\n"
    effects = imported(table, dry_run=True).preview.effects
    assert sorted(effects) == ["New MSC: Essen, in Germany", "New MSC: Utrecht, in Netherlands"]
    assert not Msc.objects.exists()
    assert imported(table).applied
    [area] = plan()
    assert area["anchor_network"] == "Netherlands"
    assert [side["relays"] for side in area["sides"]] == [["Essen"], []]


def test_what_the_file_lacks_stays_as_stored():
    make.border_area("91001", make.ours(), make.network("Germany"), group_ids=("200",), priority=2)
    [before] = plan()
    [entry] = imported("area,cells\n91001,7-7\n").preview.changed
    assert [difference.summary for difference in entry.differences] == ["adds 7-7; removes 1-11171"]
    before["sides"][1]["cells"] = ["7-7"]
    assert plan() == [before]


@pytest.mark.parametrize(
    ("text", "level"),
    [("1", 1), ("3E+00", 3), ("Railway emergency", 0), ("railway operation", 3), ("level 4", 4)],
)
def test_priority_is_a_level_or_its_words(text, level):
    imported(f"area,priority\n12345,{text}\n")
    assert Area.objects.get().priority == level


def test_one_fault_refuses_the_file_and_each_is_placed():
    outcome = imported(
        "area,name,network,cells,anchor\n"
        "10001,Good,,1-1,New MSC\n"
        "10002,Cell,,1-70000,\n"
        "10003,Slip,999-99,1-1,\n"
        "10001,Other name,,1-2,\n"
    )
    assert places(outcome) == [(3, "cells"), (4, "network"), (5, "name")]
    assert not Area.objects.exists() and not Msc.objects.exists()


def test_a_file_cannot_join_two_stored_areas_or_double_a_number():
    make.area("12345", sides=[make.side(make.ours())])
    make.area("12345", sides=[make.side(make.network("Germany"))])
    assert places(imported("area,network\n12345,204-21\n12345,262-10\n")) == [(2, "area")]
    assert places(imported("area,variant\n20000,a\n20000,b\n")) == [(3, "area")]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_imports_back_unchanged_and_into_an_empty_installation(kind, tmp_path):
    home, far = make.ours(), make.network("Ruritania", mcc_mnc="001-01")
    many = [f"{lac}-{10_000 + ci}" for lac in range(100, 110) for ci in range(1000)]
    make.area("00012", "=1+1; “Zürich”", sides=[make.side(home, many, ["0031701"])])
    make.area("00012", "", sides=[make.side(far, ["1-2"])], group_ids=("020",), priority=4)
    relays = [make.msc(far, 'North; "old", 2'), make.msc(far, "Twin")]
    sides = [make.side(home, []), make.side(far, relays=relays)]
    make.area("91001", sides=sides, anchor=make.msc(home, "Twin"))
    before, path = plan(), tmp_path / f"areas.{kind}"
    call_command("export_areas", path, stdout=StringIO())

    again = imported(path.read_bytes(), path.name).preview
    assert (again.refused, len(again.unchanged), again.writes) == ([], 3, False)
    for model in (Side, Area, Msc, Network):
        model.objects.all().delete()
    assert imported(path.read_bytes(), path.name).applied
    assert plan() == before


def test_the_command_prints_what_it_read_and_the_findings(tmp_path):
    path, out = tmp_path / "areas.csv", StringIO()
    path.write_text("area,name,cells\n12345,Utrecht,1-1\n")
    call_command("import_areas", path, "--dry-run", stdout=out)
    assert "Area: 12345 | Name: Utrecht" in out.getvalue()
    assert not Area.objects.exists()
    call_command("import_areas", path, stdout=out)
    assert "Imported: 1 added" in out.getvalue() and "The plan check has" in out.getvalue()


def test_the_command_fails_on_a_fault_or_a_missing_file(tmp_path):
    path, err = tmp_path / "areas.csv", StringIO()
    with pytest.raises(CommandError, match=r"No such file or directory\. Nothing was imported"):
        call_command("import_areas", path)
    path.write_text("area,cells\n12345,one\n")
    with pytest.raises(CommandError, match="Nothing was imported"):
        call_command("import_areas", path, stderr=err)
    assert err.getvalue().startswith("areas.csv, row 2, column cells: ")
