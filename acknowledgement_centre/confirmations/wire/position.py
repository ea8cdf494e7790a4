"""A train's position (eLDA), as the 14 octets of user-to-user element 6."""

from dataclasses import dataclass
from typing import Self

LENGTH = 14
_HUNDREDTHS_PER_DEGREE = 360_000
# Most significant first: latitude degrees, minutes, hundredths of seconds, north; the same for
# longitude, with west; height; speed; heading; elapsed time; distance; scale; spare.
_WIDTHS = (7, 6, 13, 1, 8, 6, 13, 1, 13, 6, 6, 11, 14, 2, 5)
_DECIMETRES = {0: 1, 1: 10, 2: 100}  # by scale


@dataclass(frozen=True, slots=True)
class Position:
    latitude: float
    longitude: float
    height: int = 0  # metres
    speed: int = 0  # km/h, in steps of 10
    heading: int = 0  # degrees, in steps of 10
    elapsed: int = 0  # seconds since the fix
    distance: int = 0  # run since the fix, in the unit that `scale` names
    scale: int = 0

    @property
    def metres_run(self) -> float | None:
        """None when the radio marks its odometry as not valid."""
        decimetres = _DECIMETRES.get(self.scale)
        return None if decimetres is None else self.distance * decimetres / 10

    @classmethod
    def decode(cls, content: bytes) -> Self | None:
        """None when the octets name no place on Earth, as from a radio without a fix."""
        if len(content) != LENGTH:
            return None
        word, left, values = int.from_bytes(content), LENGTH * 8, []
        for width in _WIDTHS:
            left -= width
            values.append(word >> left & (1 << width) - 1)
        latitude, longitude = _degrees(*values[0:3]), _degrees(*values[4:7])
        if latitude > 90 or longitude > 180:
            return None
        height, speed, heading, elapsed, distance, scale, _ = values[8:]
        return cls(
            latitude if values[3] else -latitude,
            -longitude if values[7] else longitude,
            *(height - 100, speed * 10, heading * 10, elapsed, distance, scale),
        )

    def encode(self) -> bytes:
        values = (
            *_sexagesimal(self.latitude),
            self.latitude >= 0,
            *_sexagesimal(self.longitude),
            self.longitude < 0,
            *(self.height + 100, self.speed // 10, self.heading // 10),
            *(self.elapsed, self.distance, self.scale, 0),
        )
        word = 0
        for width, value in zip(_WIDTHS, values, strict=True):
            if not 0 <= value < 1 << width:
                raise ValueError(f"{self} does not fit the position element")
            word = word << width | value
        return word.to_bytes(LENGTH)


def _degrees(degrees: int, minutes: int, hundredths: int) -> float:
    if minutes >= 60 or hundredths >= 6000:
        return float("inf")
    return degrees + (minutes * 6000 + hundredths) / _HUNDREDTHS_PER_DEGREE


def _sexagesimal(angle: float) -> tuple[int, int, int]:
    degrees, rest = divmod(round(abs(angle) * _HUNDREDTHS_PER_DEGREE), _HUNDREDTHS_PER_DEGREE)
    return degrees, *divmod(rest, 6000)
