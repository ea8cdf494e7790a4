import random

import numpy as np
import shapely

from acknowledgement_centre.simulator import railway
from sectors.node.positions.held_track import AROUND, metres_held, nearest_tracks
from sectors.plan.atlas import Atlas

ATLAS = Atlas(railway.national(200, 150))


def spots_near_tracks(count):
    chance = random.Random(0)
    for line in chance.choices(list(ATLAS.tracks.shapes.values()), k=count):
        on = line.interpolate(chance.random(), normalized=True)
        yield shapely.Point(on.x + chance.gauss(0, 1500), on.y + chance.gauss(0, 1500))


def test_a_sector_holds_as_much_track_as_shapely_measures():
    centres, pairs, measured = [], [], []
    for spot in spots_near_tracks(200):
        for track in ATLAS.tracks.near(spot, 2 * AROUND):
            nearby = ATLAS.tracks.shapes[track].intersection(spot.buffer(AROUND))
            for sector in ATLAS.sectors.near(spot, AROUND):
                centres.append((spot.x, spot.y))
                pairs.append((track, sector))
                measured.append(round(nearby.intersection(ATLAS.sectors.shapes[sector]).length))
    assert 0 in measured and len(set(measured)) > 100
    assert metres_held(ATLAS, np.array(centres), pairs) == measured


def test_a_train_on_no_known_track_is_taken_to_be_on_the_nearest():
    spots, tracks = list(spots_near_tracks(100)), ATLAS.tracks.shapes
    nearest = [min((spot.distance(line), key) for key, line in tracks.items()) for spot in spots]
    expected = [key if metres <= AROUND else None for metres, key in nearest]
    assert None in expected
    assert nearest_tracks(ATLAS, np.array(spots)) == expected
