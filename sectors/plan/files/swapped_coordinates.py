"""Notices latitude and longitude in each other's place. No Django.

A position is doubted only if it is implausible as written and plausible when exchanged.
"""

from collections.abc import Iterable, Sequence
from statistics import median

Place = Sequence[float]  # longitude, latitude
Box = tuple[float, float, float, float]  # west, south, east, north

# By mobile country code (ITU-T E.212), rounded outwards to whole degrees.
_COUNTRIES: dict[str, Box] = {
    "202": (19, 34, 29, 42),
    "204": (3, 50, 8, 54),
    "206": (2, 49, 7, 52),
    "208": (-6, 41, 10, 52),
    "214": (-10, 35, 5, 44),
    "216": (16, 45, 23, 49),
    "222": (6, 36, 19, 48),
    "226": (20, 43, 30, 49),
    "228": (5, 45, 11, 48),
    "230": (12, 48, 19, 52),
    "231": (16, 47, 23, 50),
    "232": (9, 46, 18, 50),
    "234": (-9, 49, 2, 61),
    "238": (8, 54, 16, 58),
    "240": (10, 55, 25, 70),
    "242": (4, 57, 32, 72),
    "244": (19, 59, 32, 71),
    "246": (20, 53, 27, 57),
    "260": (14, 49, 25, 55),
    "262": (5, 47, 16, 56),
    "268": (-10, 36, -6, 43),
    "270": (5, 49, 7, 51),
    "272": (-11, 51, -5, 56),
    "284": (22, 41, 29, 45),
    "293": (13, 45, 17, 47),
    "420": (34, 16, 56, 33),
}
_EUROPE = [box for mcc, box in _COUNTRIES.items() if mcc.startswith("2")]
# The Horn of Africa and the Arabian Sea, where much of Europe lands when swapped.
_NO_RAILWAY: Box = (44, -10, 68, 20)
_NEAR, _FAR = 3, 10  # degrees


class Witnesses:
    def __init__(self, stored: Iterable[Place], listed: Sequence[Place]) -> None:
        self._stored = {(round(lon), round(lat)) for lon, lat in stored}
        self._middle = [median(place[axis] for place in listed) for axis in (0, 1)]

    def doubt(self, place: Place, mcc: str) -> str | None:
        """Why the place looks swapped, if it does."""
        other, country = place[::-1], _COUNTRIES.get(mcc)
        if _apart(place, other) < _FAR or (country and _inside(place, country)):
            return None
        if country and _inside(other, country):
            return "exchanged, they lie in the network's country"
        if _inside(place, _NO_RAILWAY):
            return "as written they lie in or beside the Indian Ocean, far from any railway"
        if _apart(place, self._middle) < _NEAR and not self._stored:
            return None
        if self._is_known(place) or any(_inside(place, box) for box in _EUROPE):
            return None
        if self._is_known(other):
            return "exchanged, they lie among what is stored"
        if _apart(other, self._middle) < _NEAR:
            return "exchanged, they lie among the file's other positions"
        return None

    def _is_known(self, place: Place) -> bool:
        lon, lat, steps = round(place[0]), round(place[1]), range(-2, 3)
        return any((lon + x, lat + y) in self._stored for x in steps for y in steps)


def is_abroad(place: Place, mcc: str) -> bool:
    """Whether a place is over a degree outside the country of that mobile country code."""
    if not (box := _COUNTRIES.get(mcc)):
        return False
    return not _inside(place, (box[0] - 1, box[1] - 1, box[2] + 1, box[3] + 1))


def _inside(place: Place, box: Box) -> bool:
    return box[0] <= place[0] <= box[2] and box[1] <= place[1] <= box[3]


def _apart(one: Place, other: Place) -> float:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))
