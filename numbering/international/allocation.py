"""Allocates the next free 9XYYY (UIC O-8300, chapter 5)."""

from collections.abc import Collection
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db.models import Max, Q

from numbering.areas import store
from numbering.areas.spec import AreaSpec, Directory, SideSpec, faults
from numbering.history import Conflict
from numbering.international.reserved import reserved_numbers
from numbering.models import Change, Network, Side


class RangeExhausted(Conflict):
    """Each of the anchor network's thousand numbers is used or reserved somewhere."""


def allocate(draft: AreaSpec, actor: str) -> AreaSpec:
    """Stores the draft under the next free number; the draft's own number is ignored.

    A network with one MSC relays through it. Raises `ValidationError` or `RangeExhausted`.
    """
    directory = Directory.load()
    home = _anchor_network(draft, directory)
    draft = replace(draft, sides=tuple(_relayed(side, home, directory) for side in draft.sides))
    networks = [directory.networks[side.network] for side in draft.sides]
    lost: set[str] = set()
    while free := [number for number in free_numbers(home, networks) if number not in lost]:
        try:
            return store.save([replace(draft, number=free[0], id=None)], actor)[0]
        except store.NumberTaken:  # the constraint gave it to a planner who was quicker
            lost.add(free[0])
    raise RangeExhausted(
        f"Every number from 9{home.amni}000 to 9{home.amni}999 is used or reserved in one of "
        f"{', '.join(map(str, networks))}. Anchor the area in another network, or free a number."
    )


def free_numbers(home: Network, networks: Collection[Network]) -> list[str]:
    """Returns the free numbers: first those never used, then those freed longest ago.

    A switch may still know a freed number, and late confirmations may still name it.
    """
    prefix = f"9{home.amni}"
    sides = Side.objects.filter(network__in=networks, number__startswith=prefix)
    taken = set(sides.values_list("number", flat=True))
    reserved = reserved_numbers()
    held = Q(pk__in=[])
    for network in networks:
        taken.update(reserved.get(network.pk, ()))
        held |= Q(before__sides__contains=[{"mcc_mnc": network.mcc_mnc}])
        held |= Q(
            before__sides__contains=[{"mcc_mnc": ""} if network.ours else {"network": network.name}]
        )
    past = Change.objects.filter(held, kind="area", key__range=(f"{prefix}000", f"{prefix}999"))
    last_held = dict(past.values_list("key").annotate(Max("id")))
    numbers = (f"{prefix}{serial:03}" for serial in range(1000))
    return sorted((n for n in numbers if n not in taken), key=lambda n: last_held.get(n, 0))


def _anchor_network(draft: AreaSpec, directory: Directory) -> Network:
    problems = faults(replace(draft, number="90000"), directory)
    if not draft.international:
        problems["sides"] = ["An international area needs at least two networks."]
    if problems:
        raise ValidationError(problems)
    assert draft.anchor is not None
    home = directory.networks[directory.mscs[draft.anchor].network_id]
    if home.amni is None:
        raise ValidationError({"anchor": f"{home} has no AMNI yet, so it cannot be the anchor."})
    return home


def _relayed(side: SideSpec, home: Network, directory: Directory) -> SideSpec:
    if side.network == home.pk or side.relays:
        return side
    mscs = [pk for pk, msc in directory.mscs.items() if msc.network_id == side.network]
    if len(mscs) != 1:
        network = directory.networks[side.network]
        advice = "has several MSCs: choose its relay" if mscs else "has no MSC to relay: add one"
        raise ValidationError({"relays": f"{network} {advice}."})
    return replace(side, relays=tuple(mscs))
