"""Gives the numbering plan the names that planners have entered."""

from dataclasses import dataclass, replace

from numbering import wire
from numbering.models import Area, Change, NationalCode, Network


@dataclass(frozen=True, slots=True)
class Lookup:
    explanation: wire.Explanation
    areas: dict[str, Area]  # of our network, by number

    @property
    def readings(self) -> list[tuple[wire.Reading, Area | None]]:
        return [(reading, self.areas.get(reading.area)) for reading in self.explanation.readings]


def load_names() -> wire.Names:
    """Loads the names of networks and national codes in two queries. Areas are not included."""
    coded = Network.objects.exclude(international_code="")
    networks = list(coded.values_list("international_code", "name", "ours"))
    codes = NationalCode.objects.values_list("kind", "code", "name")
    return wire.Names(
        networks={code: name for code, name, _ in networks},
        codes={(kind, code): name for kind, code, name in codes},
        home=next((code for code, _, ours in networks if ours), ""),
    )


def last_change() -> int:
    """Returns a number that grows when planning data changes, so that cached names are reread."""
    return Change.objects.order_by("-id").values_list("id", flat=True).first() or 0


def look_up(text: str) -> Lookup:
    """Explains a number as it was typed, against today's plan."""
    names = load_names()
    wanted = {reading.area for reading in wire.explain(text, names).readings}
    ours = Area.objects.filter(number__in=wanted, sides__network__ours=True)
    areas = {area.number: area for area in ours}
    names = replace(names, areas={number: area.name for number, area in areas.items()})
    return Lookup(wire.explain(text, names), areas)
