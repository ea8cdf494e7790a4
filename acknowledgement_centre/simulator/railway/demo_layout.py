"""The demo railway's layout. Every name is invented. Places are kilometres east and north."""

from typing import NamedTuple

ORIGIN = (52.3, 6.7)  # puts the border about where the real one runs
BORDER = 24.0
FOREIGN_NETWORK = "262-10"

Place = tuple[float, float]


class Stretch(NamedTuple):
    """A track, and the sector along it. It ends at its last place, where the next begins."""

    ref: str
    name: str
    identity: int
    speed: int
    places: tuple[Place, ...]


MAIN = (
    Stretch("MAIN-1", "Zandwolde", 1, 140, ((-38, -5), (-32.5, -4.6), (-27, -2))),
    Stretch("MAIN-2", "Eikendam", 2, 160, ((-22, 0.8), (-16, 1.9))),
    Stretch("MAIN-3", "Veldhaven Junction", 3, 130, ((-12, 1.8), (-7, 1.0))),
    Stretch("MAIN-4", "Brinkerloo", 4, 160, ((-2, 0.3), (3, 0.6), (6, 1.4))),
    Stretch("MAIN-5", "Oostermarke", 5, 160, ((12, 3.0), (18, 2.6))),
    Stretch("MAIN-6", "Grensmolen", 1, 140, ((24, 1.4), (28, 1.6))),
    Stretch("MAIN-7", "Tannenbrück", 2, 140, ((32, 3.0), (36, 5.4))),
)
BRANCH = (
    Stretch("BRANCH-1", "Lijsterbeek", 6, 80, ((-12, 1.8), (-11, 1.85), (-8.6, 4), (-8.4, 9))),
    Stretch("BRANCH-2", "Heidewijk", 5, 100, ((-10.6, 13.5), (-11, 18))),
    Stretch("BRANCH-3", "Noorderwolde", 1, 100, ((-8, 22.5), (-3, 25))),
)
FREIGHT = (
    Stretch("FREIGHT-1", "Kanaalhaven", 8, 80, ((-29, -20), (-24, -18.4), (-19.5, -14))),
    Stretch("FREIGHT-2", "Rietbroek", 9, 100, ((-16.4, -8), (-12.4, -2.6), (-7.2, 0.35))),
    Stretch("FREIGHT-3", "Brinkerloo freight", 7, 100, ((-2, -0.2), (3, 0.1), (5.4, 0.75))),
    Stretch("FREIGHT-4", "Wilgenkamp", 8, 80, ((7.4, 2.8), (8.6, 7), (11.4, 11.6), (15, 14))),
)
LINES = {"Main line": MAIN, "Branch line": BRANCH, "Freight line": FREIGHT}
YARD = Stretch("YARD", "Kolkwaard Yard", 9, 40, ((15, 14), (17.7, 15.8)))
SIDINGS = 7

# Number, name, centre, and the radius within which masts belong to it.
TRAIN_AREAS: tuple[tuple[str, str, Place, float], ...] = (
    ("10101", "Zandwolde", (-32.5, -4.6), 7.5),
    ("10102", "Eikendam", (-22, 0.8), 7.8),
    ("10103", "Veldhaven Junction", (-11, 1.5), 7.8),
    ("10104", "Brinkerloo", (-1.5, 0.3), 7.5),
    ("10105", "Wilgenkamp Flyover", (7, 2.5), 7.5),
    ("10106", "Oostermarke", (15, 3), 7.2),
    ("10201", "Lijsterbeek", (-9, 11), 7.5),
    ("10202", "Noorderwolde", (-8.5, 21), 7.5),
    ("10301", "Kanaalhaven", (-24, -18), 7.5),
    ("10302", "Rietbroek", (-17, -9), 7.8),
    ("10303", "Kolkwaard", (12.5, 12), 7.5),
    ("91001", "Grensmolen", (23, 1.5), 7.5),  # 9XYYY: X is the anchor network's AMNI
    ("92001", "Tannenbrück", (29.5, 2), 9.5),
)
SHUNTING_AREA = ("20310", "Kolkwaard Yard", (16.4, 14.9), 3.6)

# Tracks in running order. Trains run each route both ways.
ROUTES = {
    "Zandwolde – Tannenbrück": [stretch.ref for stretch in MAIN],
    "Zandwolde – Noorderwolde": ["MAIN-1", "MAIN-2", "MAIN-3", *(s.ref for s in BRANCH)],
    "Kanaalhaven – Kolkwaard Yard": [*(stretch.ref for stretch in FREIGHT), "YARD-4"],
    "Kolkwaard Yard shunt": ["YARD-2"],
}
