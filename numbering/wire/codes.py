"""The code tables of the EIRENE SRS, and which codes they leave to each railway."""

from enum import StrEnum
from typing import NamedTuple

NATIONAL = "reserved for national use"
INTERNATIONAL = "reserved for international use"


class CodeKind(StrEnum):
    FUNCTION = "function"
    CONTROLLER = "controller"
    TEAM = "team"
    MEMBER = "member"
    GROUP = "group"
    SHORT = "short"


class Table(NamedTuple):
    label: str
    source: str
    width: int
    named: dict[str, str]
    national: tuple[tuple[str, str], ...]  # first and last; what is in neither is international

    def is_national(self, code: str) -> bool:
        return any(first <= code <= last for first, last in self.national)

    def reserve(self, code: str) -> str:
        """Says whether an unassigned code is reserved for national or for international use."""
        return NATIONAL if self.is_national(code) else INTERNATIONAL

    @property
    def national_ranges(self) -> str:
        return ", ".join(a if a == b else f"{a}–{b}" for a, b in self.national)


ALL_EMERGENCY_GROUPS = {  # table 9-8
    "299": "train emergency",
    "539": "station and security staff emergency",
    "569": "trackside maintenance emergency",
    "579": "controller emergency",
    "599": "shunting emergency",
}
# Only these make a Railway Emergency Call (SRS 13.1.2), which has eMLPP level 0 (SRS 10.2.1).
RAILWAY_EMERGENCY_GROUPS = {group: ALL_EMERGENCY_GROUPS[group] for group in ("299", "599")}
_GROUPS = {
    "200": "all trains",
    "500": "default shunting group",
    **{f"5{team:02}": f"shunting group {team}" for team in range(1, 30)},
    "530": "station and security staff",
    "560": "trackside maintenance",
    "570": "controllers",
    **ALL_EMERGENCY_GROUPS,
}
_FUNCTIONS = {
    "00": "spare alarm",
    "01": "leading driver",
    **{f"0{driver}": f"driver {driver}" for driver in range(2, 6)},
    "06": "fax",
    "07": "intercom",
    "08": "public address",
    "10": "chief conductor",
    "11": "second conductor",
    "12": "third conductor",
    "13": "fourth conductor",
    "20": "catering staff chief",
    "30": "railway security services chief",
    "40": "ERTMS/ETCS",
    "50": "train-borne recorder",
    "51": "diagnostics",
    "52": "train data bus",
    "53": "train location system",
    "60": "pre-recorded passenger information",
    "61": "displayed passenger information",
}
_CONTROLLERS = {
    "01": "primary controller",
    "02": "secondary controller",
    "03": "power supply controller",
}
_MEMBERS = {"0": "leader", **{n: f"member {n}" for n in "123"}, "4": "driver"}
_ROUTES = {
    "12": "primary controller",
    "13": "secondary controller",
    "14": "power supply controller",
    "15": "ERTMS/ETCS radio block centre",
}
_SHORT_CODES = {
    "112": "European emergency number",  # table 9-11
    **{
        f"{route}{place:02}": f"most appropriate {name}" + (f", location {place:02}" * bool(place))
        for route, name in _ROUTES.items()
        for place in range(100)
    },
    "1612": "confirmation of high priority calls",
    "1700": "driver safety device",
}

TABLES = {
    CodeKind.FUNCTION: Table("On-train function code", "9A-1", 2, _FUNCTIONS, (("80", "99"),)),
    CodeKind.CONTROLLER: Table("Controller function code", "9-7", 2, _CONTROLLERS, (("11", "99"),)),
    # Table 9A-2 makes type 4 international; tables 9-5 and 9B-1 agree that it is national.
    CodeKind.TEAM: Table("Team type", "9-5", 1, {"5": "shunting team"}, (("4", "4"), ("6", "9"))),
    CodeKind.MEMBER: Table("Shunting team function", "9A-2", 1, _MEMBERS, (("5", "9"),)),
    CodeKind.GROUP: Table(
        "Group ID",
        "9-8",
        3,
        _GROUPS,
        (("000", "199"), ("201", "298"), ("300", "499"), ("600", "999")),
    ),
    CodeKind.SHORT: Table(
        "Short code",
        "9-10",
        4,
        _SHORT_CODES,
        (("1000", "1119"), ("1130", "1199"), ("1800", "1999")),
    ),
}

PRIORITIES = {  # table 10-1, by eMLPP level; each pre-empts those after it
    0: "railway emergency",
    1: "control-command (safety)",
    2: "public emergency and calls between drivers",
    3: "railway operation",
    4: "railway information and all other calls",
}


def national_code_fault(kind: CodeKind, code: str) -> str | None:
    """Why a railway may not give this code a meaning of its own."""
    table = TABLES[kind]
    if code in table.named:
        cause = f"{code} means “{table.named[code]}” in every network"
    elif not (len(code) == table.width and code.isascii() and code.isdigit()):
        cause = f"This code has {table.width} digit{'s' * (table.width > 1)}"
    elif not table.is_national(code):
        cause = f"{code} is not for national use"
    else:
        return None
    return f"{cause} (EIRENE SRS, table {table.source}). Choose from {table.national_ranges}."
