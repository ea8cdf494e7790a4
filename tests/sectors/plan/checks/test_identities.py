import random
from itertools import combinations

import pytest

from sectors.plan.checks import check
from sectors.plan.content import Content, PlannedCell
from tests.sectors.plan.checks.plans import area, box, cell, faults, metres, plan, polygon, sector


def _random_plan(chance):
    cells = range(1, chance.randint(3, 9))
    return plan(
        *(PlannedCell(key, "", 1, key) for key in cells),
        *(
            sector(n, chance.choice([None, 1, 2, 3, 9]), chance.sample(cells, chance.randint(0, 2)))
            for n in range(chance.randint(1, 24))
        ),
        *(area(n, chance.sample(cells, 2), chance.choice(["200", "299", "599"])) for n in range(3)),
    )


def _pairs(findings, *codes):
    return {pair for f in findings if f.code in codes for pair in combinations(f.sectors, 2)}


def test_errors_are_those_found_by_comparing_every_pair_of_sectors():
    seen = set()
    for seed in range(200):
        content = _random_plan(random.Random(seed))
        findings, sectors = check(content), content.sectors.values()
        alike = [(a, b) for a, b in combinations(sectors, 2) if a.identity == b.identity != None]  # noqa: E711
        areas = [set(a.cells) for a in content.areas.values() if a.group_ids != ["200"]]
        in_cell = {(a.id, b.id) for a, b in alike if set(a.cells) & set(b.cells)}
        in_area = {
            (a.id, b.id) for a, b in alike for r in areas if r & set(a.cells) and r & set(b.cells)
        }
        assert _pairs(findings, "cell-clash") == in_cell
        assert _pairs(findings, "cell-clash", "area-clash") == in_cell | in_area
        assert {c for f in findings if f.code == "crowded-cell" for c in f.cells} == {
            c for c in content.cells if sum(c in s.cells for s in sectors) > 9
        }
        for code, part in ("no-cell", "cells"), ("no-identity", "identity"):
            lacking = [(s.id,) for s in sectors if not getattr(s, part)]
            assert [f.sectors for f in findings if f.code == code] == lacking
        assert len({f.key for f in findings}) == len(findings)
        seen |= {f.code for f in findings if f.severity == "error"}
    assert seen == {"cell-clash", "area-clash", "crowded-cell", "no-cell", "no-identity"}


def test_a_plan_from_tables_alone_gets_only_notes():
    sectors = sector(1, 1, [1]), sector(2, 2, [1, 2]), sector(3, 1, [3])
    findings = check(plan(cell(1), cell(2, 3000), cell(3, 30_000), *sectors))
    assert [(f.severity, f.code) for f in findings] == [("note", "no-areas"), ("note", "no-tracks")]


def test_an_empty_plan_has_no_fault():
    assert faults(Content()) == []


def test_cells_with_no_position_are_named_in_a_note():
    (note,) = faults(plan(cell(1), PlannedCell(2, "", 1, 2)), "cells-without-position")
    assert note.cells == (2,)


def test_many_sectors_with_one_identity_in_many_cells_are_one_clash():
    rows = [*map(cell, range(5)), *(sector(n, 4, range(5)) for n in range(60)), area(1, range(5))]
    crowded, clash = sorted(faults(plan(*rows)), key=lambda f: f.code, reverse=True)
    assert (crowded.code, clash.code) == ("crowded-cell", "cell-clash")
    assert "“S3” and 56 more" in clash.message


def test_an_outline_that_crosses_itself_is_shown_where_it_does():
    bow_tie = polygon((0, 0), (1000, 1000), (1000, 0), (0, 1000))
    (error,) = faults(plan(cell(1), sector(1, 1, [1], bow_tie)))
    assert (error.code, error.severity) == ("invalid-geometry", "error")
    assert metres(error.place) == pytest.approx((500, 500), abs=1)


@pytest.mark.parametrize(
    "geometry",
    [
        {"type": "Polygon", "coordinates": []},
        {"type": "Polygon", "coordinates": [box(0, 100)["coordinates"][0][:-1]]},
        {"type": "Polygon", "coordinates": [[[5, 52]] * 4]},
        {"type": "Polygon", "coordinates": [[[1e5, 4e5], [2e5, 4e5], [2e5, 5e5], [1e5, 4e5]]]},
        {"type": "Polygon", "coordinates": [[[5, 52], [6, 52], [6, 520], [5, 52]]]},
        {"type": "Point", "coordinates": [5, 52]},
        {"type": "GeometryCollection", "geometries": []},
    ],
)
@pytest.mark.parametrize("own", [cell(1), PlannedCell(1, "", 1, 1)])
def test_a_geometry_that_encloses_no_ground_is_an_error(geometry, own):
    content = plan(own, sector(1, 1, [1], geometry))
    assert [f.code for f in faults(content)] == ["invalid-geometry"]
