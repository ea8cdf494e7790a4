"""The 16 fields of UIC O-3152, table 1, in the three groups in which they travel."""

import re
from dataclasses import dataclass
from typing import Self

_PER_DEGREE = 360_000  # hundredths of a second of arc
# Fields 11 to 15: the width, the lowest and the highest. The table gives the distance no unit.
_MEASURES = {
    "height": (4, -100, 4500),
    "speed": (3, 0, 500),
    "heading": (3, 0, 350),
    "elapsed": (4, 0, 2047),
    "distance": (8, 0, 99_999_999),
}


class Malformed(ValueError):
    """The string cannot be read. The message names the part at fault."""


def expect(pattern: str, text: str, what: str, shape: str) -> re.Match[str]:
    if not (found := re.fullmatch(pattern, text, re.ASCII)):
        raise Malformed(f"{what} must be {shape}, but is {text!r}.")
    return found


def _within(what: str, value: float | None, lowest: int, highest: int) -> None:
    if value is not None and not lowest <= value <= highest:
        raise Malformed(f"{what} must be from {lowest} to {highest}, but is {value}.")


@dataclass(frozen=True, slots=True)
class SectorList:
    """Field 16: a radio's active sectors. Its own calls go to the first. Empty is NULL."""

    identities: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        _within("The number of sectors", len(self.identities), 0, 9)
        for identity in self.identities:
            _within("A sector identity", identity, 1, 9)

    @classmethod
    def parse(cls, text: str) -> Self:
        expect(r"\d{9}", text, "The sector list", "nine digits")
        return cls(tuple(int(digit) for digit in text.split("0")[0]))  # 2.6.2: a 0 ends it

    @property
    def initiating(self) -> int | None:
        return self.identities[0] if self.identities else None

    def __str__(self) -> str:
        return "".join(map(str, self.identities)).ljust(9, "0")


@dataclass(frozen=True, slots=True)
class Settings:
    """Fields 1 to 6. A timer of None is the table's "Null": it never runs out."""

    mcc: str
    mnc: str
    by_hand: bool = False
    by_balise: bool = False
    by_ussd: bool = True
    validation: bool = True
    tsi: int | None = 21600
    tsr: int | None = 86400

    def __post_init__(self) -> None:
        expect(r"\d{3}", self.mcc, "The MCC", "three digits")
        expect(r"\d{3}", self.mnc, "The MNC", "three digits")
        _within("Tsi", self.tsi, 1, 99999)
        _within("Tsr", self.tsr, 1, 99999)

    @classmethod
    def parse(cls, mcc: str, mnc: str, methods: str, validation: str, tsi: str, tsr: str) -> Self:
        expect("[HX][BX][UX][A-Z]", methods, "The update methods", "like HBUX, with X for none")
        expect("[SN]", validation, "The validation method", "S or N")
        by_hand, by_balise, by_ussd = (letter != "X" for letter in methods[:3])
        timers = _timer("Tsi", tsi), _timer("Tsr", tsr)
        return cls(mcc, mnc, by_hand, by_balise, by_ussd, validation == "S", *timers)

    @property
    def methods(self) -> str:
        allowed = {"H": self.by_hand, "B": self.by_balise, "U": self.by_ussd, "X": False}
        return "".join(letter if on else "X" for letter, on in allowed.items())

    @property
    def validity(self) -> str:
        return f"{'S' if self.validation else 'N'},{self.tsi or 0:05},{self.tsr or 0:05}"


def _timer(what: str, text: str) -> int | None:
    if text.upper() in ("", "NULL"):
        return None
    return int(expect(r"\d{1,5}", text, what, "up to five digits")[0]) or None


@dataclass(frozen=True, slots=True)
class Location:
    """Fields 7 to 15."""

    lac: int
    ci: int
    lat: float | None = None  # degrees north
    lon: float | None = None  # degrees east
    height: int | None = None  # metres
    speed: int | None = None  # km/h
    heading: int | None = None  # degrees, at most 350
    elapsed: int | None = None  # seconds since the last satellite fix
    distance: int | None = None  # run since that fix, as sent

    def __post_init__(self) -> None:
        _within("The LAC", self.lac, 0, 0xFFFF)
        _within("The cell identity", self.ci, 0, 0xFFFF)
        _within("The latitude", self.lat, -90, 90)
        _within("The longitude", self.lon, -180, 180)
        for name, (_, lowest, highest) in _MEASURES.items():
            _within(f"The {name} field", getattr(self, name), lowest, highest)

    @classmethod
    def parse(cls, text: str) -> Self:
        if len(parts := text.split(",")) != 9:
            raise Malformed(f"EREC must be followed by 9 fields, but has {len(parts)}.")
        lac, ci = (
            int(expect("[0-9A-Fa-f]{4}", part, what, "four hexadecimal digits")[0], 16)
            for what, part in (("The LAC", parts[0]), ("The cell identity", parts[1]))
        )
        lat = _read_angle("The latitude", parts[2], "NS", 90)
        lon = _read_angle("The longitude", parts[3], "EW", 180)
        measures = map(_read_measure, _MEASURES, parts[4:])
        return cls(lac, ci, lat, lon, *measures)

    def __str__(self) -> str:
        parts = [f"{self.lac:04X}", f"{self.ci:04X}"]
        parts += [_write_angle(self.lat, "NS", 90), _write_angle(self.lon, "EW", 180)]
        for name, (width, _, _) in _MEASURES.items():
            parts.append("" if (value := getattr(self, name)) is None else f"{value:0{width}}")
        return ",".join(parts)


def _read_measure(name: str, text: str) -> int | None:
    if not text:
        return None
    width, lowest, _ = _MEASURES[name]
    signed = r"|[-+]\d{1,3}" if lowest < 0 else ""
    expect(rf"\d{{1,{width}}}{signed}", text, f"The {name} field", f"up to {width} digits")
    return int(text)


def _read_angle(what: str, text: str, sides: str, limit: int) -> float | None:
    if not text:
        return None
    width = len(str(limit))
    shape = f"degrees, minutes, seconds and hundredths, like {17:0{width}}330809{sides[0]}"
    found = expect(rf"(\d{{{width}}})([0-5]\d)([0-5]\d{{3}})[{sides}]", text, what, shape)
    degrees, minutes, hundredths = map(int, found.groups())
    _within(f"{what}'s degrees", degrees, 0, limit - 1)
    total = degrees * _PER_DEGREE + minutes * 6000 + hundredths
    return (total if text[-1] == sides[0] else -total) / _PER_DEGREE


def _write_angle(angle: float | None, sides: str, limit: int) -> str:
    if angle is None:
        return ""
    total = min(round(abs(angle) * _PER_DEGREE), limit * _PER_DEGREE - 1)
    degrees, rest = divmod(total, _PER_DEGREE)
    return f"{degrees:0{len(str(limit))}}{rest // 6000:02}{rest % 6000:04}{sides[angle < 0]}"
