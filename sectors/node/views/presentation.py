"""Radios, lists and updates in the words of the pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from numbering import wire
from numbering.naming import load_names
from sectors.node import overview, registry
from sectors.node.models import Fix, Radio, Subscription, Update
from sectors.node.sector_names import NamedSector, name_sectors
from sectors.plan import in_force
from sectors.plan.content import Content


@dataclass(frozen=True, slots=True)
class Train:
    radio: Radio
    name: str
    numbers: list[str]
    service: Subscription | None
    place: str
    age: timedelta | None
    wanted: list[NamedSector] | None  # None: no position is known
    told: list[NamedSector] | None  # None: it was never told
    sent: Update | None  # the update that told it

    @property
    def stale(self) -> bool:
        return self.age is not None and self.age > overview.STALE

    @property
    def behind(self) -> bool:
        return bool(self.service and self.radio.sectors) and self.wanted != self.told


def trains(radios: Sequence[Radio], now: datetime) -> list[Train]:
    names, content = load_names(), in_force.content_of(in_force.plan_at(now))
    msisdns = [radio.msisdn for radio in radios]
    numbers, told = registry.numbers_at(msisdns, now), overview.told(msisdns)
    services = {s.msisdn: s for s in Subscription.objects.at(now).filter(msisdn__in=msisdns)}
    found = []
    for radio in radios:
        held, service = numbers.get(radio.msisdn, []), services.get(radio.msisdn)
        unnamed = "Shunting radio" if service and service.shunting else "No functional number"
        last = told.get(radio.msisdn)
        found.append(
            Train(
                radio,
                name=name_number(held[0], names) if held else unnamed,
                numbers=held,
                service=service,
                place=place_of(radio, content),
                age=max(now - radio.located_at, timedelta()) if radio.located_at else None,
                wanted=listed(radio.sectors, content, radio.cell_id),
                told=listed(last.sectors if last else "", content, radio.cell_id),
                sent=last,
            )
        )
    return found


def name_number(number: str, names: wire.Names) -> str:
    """Puts a functional number into words, naming its network only if that is not ours."""
    if names.home and number.startswith(names.home):
        return wire.name_radio(number[len(names.home) :], names) or number
    return wire.name_radio(number, names) or number


def listed(digits: str, content: Content, cell: int | None) -> list[NamedSector] | None:
    if not digits:
        return None
    return name_sectors(overview.identities(digits), content, [cell] if cell else [])


def place_of(where: Radio | Fix, content: Content) -> str:
    cell = content.cells.get(where.cell_id or 0)
    if where.balise:
        return f"Balise {where.balise}"
    if where.track:
        return f"Track {where.track}"
    if where.lac is not None or cell:
        label = cell.label if cell else f"{where.lac}-{where.ci}"
        return f"Cell {label} {cell.name if cell else ''}".strip()
    return "" if where.lat is None else f"{where.lat:.4f}, {where.lon:.4f}"
