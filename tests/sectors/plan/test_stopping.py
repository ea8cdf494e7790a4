from dataclasses import replace
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from sectors.plan.atlas import Atlas
from sectors.plan.content import CallArea, Content, PlannedCell, PlannedSector, PlannedTrack
from sectors.plan.who_would_stop import MAX_OUTCOMES, NoTrackNear, who_would_stop

KINDS = ("join", "standby", "spared", "unreached")


def place(x, y):
    """Kilometres east and north of 0° 0°, by WGS 84's length of a degree there."""
    return [x / 111.3195, y / 110.5743]


def line(*points):
    return {"type": "LineString", "coordinates": [place(*point) for point in points]}


def box(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"type": "Polygon", "coordinates": [[place(*corner) for corner in corners]]}


def by_id(*parts):
    return {part.id: part for part in parts}


def area(key, *cells, group="299"):
    return CallArea(key, str(10000 + key), "", [group], False, list(cells))


# Two lines of 20 km, 1 km apart. Two cells cover their first 10 km.
CELL = PlannedCell(1, "", 1, 1, lat=0, lon=0, coverage=box(-1, -2, 6, 2))
MAIN = PlannedSector(1, "Main", 1, box(-1, -0.2, 12, 0.2), [1, 2])
FREIGHT = PlannedSector(2, "Freight", 2, box(-1, 0.8, 7, 1.2), [1, 2])
PLAN = Content(
    cells=by_id(CELL, CELL._replace(id=2, ci=2, coverage=box(5, -2, 10, 2))),
    tracks=by_id(
        PlannedTrack(1, "main", "", line((0, 0), (20, 0))),
        PlannedTrack(2, "freight", "", line((0, 1), (20, 1))),
    ),
    sectors=by_id(MAIN, FREIGHT),
    areas=by_id(area(1, 1, 2)),
)


def ask(x, y, group="299", **parts):
    return who_would_stop(Atlas(replace(PLAN, **parts)), *place(x, y)[::-1], group)


def lengths(outcome):
    return [round(outcome.km(kind), 2) for kind in KINDS]


def codes(answer):
    return {note.code for note in answer.notes}


def test_the_own_sector_and_unsectored_track_stop_and_the_parallel_line_is_spared():
    answer = ask(2, 0.3)
    (outcome,) = answer.outcomes
    assert (answer.track.ref, round(answer.distance), outcome.identity) == ("main", 300, 1)
    assert [answer.lon, answer.lat] == pytest.approx(place(2, 0), abs=1e-6)
    assert lengths(outcome) == [10, 3, 7, 2]
    assert codes(answer) == {"standby", "unreached"}
    assert "unverified" in dict(answer.notes)["standby"]


def test_another_sector_with_the_same_identity_stops_too():
    answer = ask(2, 0, sectors=by_id(MAIN, FREIGHT._replace(identity=1)))
    assert lengths(answer.outcomes[0]) == [17, 3, 0, 2]


@pytest.mark.parametrize("sectors", [by_id(FREIGHT), by_id(MAIN._replace(identity=None)), {}])
def test_a_call_from_outside_every_sector_spares_nobody(sectors):
    answer = ask(2, 0, sectors=sectors)
    assert (answer.outcomes[0].identity, lengths(answer.outcomes[0])) == (0, [20, 0, 0, 0])
    assert codes(answer) == {"no_sector"}


def test_without_a_cell_or_an_area_of_the_group_there_is_no_call():
    for answer, code in [(ask(15, 0), "no_cell"), (ask(2, 0, "599"), "no_area")]:
        assert (answer.outcomes, codes(answer)) == ([], {code})


def test_each_area_and_sector_that_could_be_used_has_an_outcome_and_the_likeliest_is_first():
    crossing = PlannedSector(0, "Crossing", 3, box(5.7, -2, 5.9, 2), [1, 2])
    answer = ask(5.8, 0, sectors=by_id(crossing, MAIN), areas=by_id(area(1, 1), area(2, 2)))
    assert [(o.area.id, o.identity) for o in answer.outcomes] == [(2, 1), (2, 3), (1, 1), (1, 3)]
    assert {"several_areas", "several_sectors"} <= codes(answer)


@pytest.mark.parametrize(
    ("code", "parts"),
    [
        ("estimated", {"cells": PLAN.cells | by_id(CELL._replace(coverage=None))}),
        ("unplaced_cells", {"cells": PLAN.cells | by_id(PlannedCell(1, "", 1, 1))}),
        ("cell_without_area", {"areas": by_id(area(1, 1))}),
        ("not_broadcast", {"sectors": by_id(MAIN, FREIGHT._replace(cells=[1]))}),
        ("more_outcomes", {"areas": by_id(*(area(n, 1) for n in range(MAX_OUTCOMES + 1)))}),
    ],
)
def test_the_answer_says_what_it_rests_on(code, parts):
    assert code not in codes(ask(5.5, 0))
    assert code in codes(ask(5.5, 0, **parts))


def test_a_place_far_from_any_track_is_refused():
    for lat, lon in [place(2, -1.1)[::-1], (0, 180), (90, 0)]:
        with pytest.raises(NoTrackNear, match="within 1,000 m"):
            who_would_stop(Atlas(PLAN), lat, lon)
    with pytest.raises(NoTrackNear, match="no tracks"):
        ask(0, 0, tracks={})


def test_a_sector_that_crosses_itself_or_has_no_ground_still_gives_an_answer():
    bow = line((0, -1), (4, 1), (4, -1), (0, 1), (0, -1))["coordinates"]
    sectors = by_id(
        MAIN._replace(geometry={"type": "Polygon", "coordinates": [bow]}),
        FREIGHT._replace(geometry=box(3, 0, 3, 2)),
    )
    assert ask(1, 0, sectors=sectors).outcomes[0].km("join") == pytest.approx(4, abs=0.01)


def random_plan(random):
    def spot():
        return random.uniform(0, 8), random.uniform(0, 8)

    def some(ids):
        return [key for key in ids if random.random() < 0.7]

    def ground():
        x, y = spot()
        return random.choice([None, *[box(x - 3, y - 2, x + 2, y + 3)] * 3])

    ids = range(1, 5)
    cells = (
        PlannedCell(n, "", 1, n, "", *place(*spot())[::-1], 4000, random.choice([None, 80 * n]))
        for n in ids
    )
    identities = [None, 1, 1, 2, 3]
    return Content(
        cells=by_id(*cells),
        tracks=by_id(*(PlannedTrack(n, "", "", line(spot(), spot(), spot())) for n in (1, 2))),
        sectors=by_id(
            *(PlannedSector(n, "", random.choice(identities), ground(), some(ids)) for n in ids)
        ),
        areas=by_id(area(1, *some(ids)), area(2, *some(ids))),
    )


def trains(atlas):
    """One every 5 m of track, each with the kilometres that it stands for on the ellipsoid."""
    for track in atlas.content.tracks.values():
        corners = shapely.get_coordinates(atlas.tracks.shapes[track.id])
        ends = pairwise(track.geometry["coordinates"])
        for (a, b), (start, end) in zip(pairwise(corners), ends, strict=True):
            metres = Geod(ellps="WGS84").inv(*start, *end)[2]
            count = int(metres / 5) + 1
            t = (np.arange(count)[:, None] + 0.5) / count
            yield np.column_stack([a + t * (b - a), np.full(count, metres / count / 1000)])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 2**32))
def test_lengths_agree_with_asking_a_train_every_few_metres(seed):
    content = random_plan(Random(seed))
    atlas = Atlas(content)
    x, y, km = np.vstack(list(trains(atlas))).T

    def within(layer, keys):
        shapes = [layer.shapes[key] for key in keys if key in layer.shapes]
        return np.any([np.zeros(len(x)), *(shapely.contains_xy(s, x, y) for s in shapes)], axis=0)

    def holding(*identities):
        sectors = content.sectors.values()
        return within(atlas.sectors, [s.id for s in sectors if s.identity in identities])

    caller = seed % len(x)
    lon, lat = atlas.to_geojson(shapely.Point(x[caller], y[caller]))["coordinates"]
    answer = who_would_stop(atlas, lat, lon)
    areas = [a.id for a in content.areas.values() if within(atlas.cells, a.cells)[caller]]
    identities = [identity for identity in (1, 2, 3) if holding(identity)[caller]] or [0]
    assert {(o.area.id, o.identity) for o in answer.outcomes} == set(product(areas, identities))
    for outcome in answer.outcomes:
        hears, has_list = within(atlas.cells, outcome.area.cells), holding(1, 2, 3)
        selected = holding(outcome.identity) | (outcome.identity == 0)
        own = within(atlas.sectors, [outcome.sector.id] if outcome.sector else [])
        others = hears & ~selected
        expected = [hears & selected, others & ~has_list, others & has_list, own & ~hears]
        found = [outcome.km(kind) for kind in KINDS]
        assert found == pytest.approx([km[those].sum() for those in expected], abs=0.025)
