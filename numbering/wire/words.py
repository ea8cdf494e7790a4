"""Says a number in words, whole and part by part."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from numbering.wire import numbers
from numbering.wire.codes import NATIONAL, TABLES, CodeKind
from numbering.wire.countries import COUNTRIES, country_of

_CALL_TYPES = {  # table 9-1
    "2": "train",
    "3": "engine",
    "4": "coach",
    "50": "group call",
    "51": "broadcast call",
    "6": "team",
    "7": "controller",
    "8": "subscriber",
}


@dataclass(frozen=True, slots=True)
class Part:
    digits: str
    label: str
    meaning: str = ""


@dataclass(frozen=True, slots=True)
class Reading:
    kind: str
    text: str
    parts: tuple[Part, ...]
    when: str = ""  # where the digits must have been seen for this reading to hold
    area: str = ""  # the group call area that it names


@dataclass(frozen=True, slots=True)
class Names:
    """What a railway adds to the standard. It cannot replace a standard code's meaning."""

    networks: Mapping[str, str] = field(default_factory=dict)  # by international code
    codes: Mapping[tuple[str, str], str] = field(default_factory=dict)  # by kind and code
    areas: Mapping[str, str] = field(default_factory=dict)  # by number; a name may be empty
    home: str = ""  # our international code: national codes hold in our network alone

    def network(self, code: str) -> str | None:
        return self.networks.get(code) or COUNTRIES.get(code)

    def code(self, kind: CodeKind, code: str) -> str | None:
        return TABLES[kind].named.get(code) or self.codes.get((kind, code))


STANDARD = Names()


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def coded(kind: CodeKind, code: str, names: Names, noun: str) -> tuple[str, Part]:
    """A code's name, or failing that the noun and its digits; and the code as a part."""
    name, table = names.code(kind, code), TABLES[kind]
    return name or f"{noun} {code}", Part(code, table.label, name or table.reserve(code))


def area_words(area: str, names: Names) -> tuple[str, Part]:
    name = names.areas.get(area, "")
    border = f"in the international range, AMNI {area[1]}" if area.startswith("9") else ""
    part = Part(area, "Group call area", "; ".join(filter(None, (name, border))))
    return f"area {area} {name}".strip(), part


def reference_words(area: str, group: str, names: Names) -> tuple[str, list[Part]]:
    place, area_part = area_words(area, names)
    name, group_part = coded(CodeKind.GROUP, group, names, "group")
    return f"{name}, {place}", [area_part, group_part]


def describe(number: numbers.Number, names: Names = STANDARD) -> Reading:
    code = number.international_code
    area = number.area if isinstance(number, numbers.GroupCall) else ""
    if code and names.home and code != names.home:
        area = area if area.startswith("9") else ""  # only an international area is shared
        names = replace(names, codes={}, areas=names.areas if area else {})
    kind, text, parts = _national(number, names)
    if number.call_type:
        parts.insert(0, Part(number.call_type, "Call type", _CALL_TYPES[number.call_type]))
    if code:
        network = names.network(code)
        parts.insert(0, Part(code, "International code", network or "no network known by it"))
        text += f", {network or f'network {code}'}"
    return Reading(kind, sentence(text), tuple(parts), area=area)


def _national(number: numbers.Number, names: Names) -> tuple[str, str, list[Part]]:
    match number:
        case numbers.Train():
            role, last = coded(CodeKind.FUNCTION, number.function, names, "function")
            text = f"train {number.running_number}, {role}"
            first = Part(number.number, "Train number", number.running_number)
            if number.is_dummy:
                text, first = "dummy train number", replace(first, meaning="stands for no train")
            return "train", text, [first, last]
        case numbers.Engine(digits, function):
            role, last = coded(CodeKind.FUNCTION, function, names, "function")
            return "engine", f"engine {digits}, {role}", [Part(digits, "Engine number"), last]
        case numbers.Coach(railway, digits, function):
            role, last = coded(CodeKind.FUNCTION, function, names, "function")
            parts = [Part(railway, "Owning railway"), Part(digits, "Vehicle number"), last]
            return "coach", f"coach {digits} of railway {railway}, {role}", parts
        case numbers.GroupCall(area, group, broadcast):
            text, parts = reference_words(area, group, names)
            kind = "broadcast" if broadcast else "group"
            return f"{kind}_call", f"{kind} call: {text}", parts
        case numbers.Team():
            return "team", *_team(number, names)
        case numbers.Controller(location, function):
            role, last = coded(CodeKind.CONTROLLER, function, names, "controller function")
            return "controller", f"{role}, location {location}", [Part(location, "Location"), last]
        case numbers.Subscriber(digits):
            return "subscriber", f"subscriber 8{digits}", [Part(digits, "Subscriber number")]
        case numbers.ShortCode(code):
            text, part = coded(CodeKind.SHORT, code, names, "short code")
            return "short_code", text, [part]
        case numbers.Outside(prefix, digits):
            return _outside(prefix, digits)
    raise TypeError(f"{number!r} has no call type")


def _team(number: numbers.Team, names: Names) -> tuple[str, list[Part]]:
    kind, kind_part = coded(CodeKind.TEAM, number.team_type, names, "team type")
    role, role_part = f"function {number.member}", Part(number.member, "Team member function")
    group = ""
    if number.team_type == "5":
        role, role_part = coded(CodeKind.MEMBER, number.member, names, "function")
        group = f"uses group 5{number.team}" if "01" <= number.team <= "29" else "reserved"
    team = kind if names.code(CodeKind.TEAM, number.team_type) else f"{kind}, team"
    text = f"{team} {int(number.team)}, {role}, location {number.location}"
    parts = [Part(number.location, "Location"), kind_part, role_part]
    parts.append(Part(number.team, "Team number", group))
    return "dummy shunting number" if number.is_dummy else text, parts


def _outside(prefix: str, digits: str) -> tuple[str, str, list[Part]]:
    kind, label, country = "national_use", "Breakout code", ""
    if prefix == "00":  # tables 9-12b and 9-13
        kind, label, what = "e164", "Access code", "MSISDN or public number"
        country = country_of(digits) or ""
    elif prefix == "0":
        kind, label, what = "public", "Access code", "national public network"
    elif prefix == "901":  # table 9-12c
        kind, what = "private", "private railway network"
    elif prefix == "9":
        label, what = "Call type", "railway fixed network or system"
    elif prefix.startswith("9"):
        what = f"national breakout {prefix}"
    else:
        label, what = "Call type", f"call type {prefix}, {NATIONAL}"
    text = f"{what} +{digits}" if prefix == "00" else f"{what}, number {digits}"
    parts = [Part(prefix, label, what), Part(digits, "Number", country)]
    return kind, f"{text}, {country}" if country else text, parts
