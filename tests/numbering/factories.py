"""Planning data for tests. It works with the starting networks and without them."""

from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Msc, Network

KNOWN = {
    "Belgium": ("206-02", "032"),
    "France": ("208-14", "033"),
    "Germany": ("262-10", "049"),
    "Luxembourg": ("270-71", "352"),
    "Netherlands": ("204-21", "031"),
    "Switzerland": ("228-06", "041"),
}


def network(name="Netherlands", *, borders=(), **fields):
    """A network of `KNOWN`, or any other if `mcc_mnc` is given."""
    known = dict(zip(("mcc_mnc", "international_code"), KNOWN.get(name, ()), strict=False))
    found, _ = Network.objects.update_or_create(name=name, defaults=known | fields)
    found.neighbours.add(*borders)
    return found


def ours(name="Netherlands", **fields):
    """Takes the place of the stand-in, so call it before anything points at that."""
    Network.objects.filter(mcc_mnc="").delete()
    Network.objects.update(ours=False)
    return network(name, ours=True, **fields)


def msc(of=None, name=None, **fields):
    of = of or Network.own()
    return Msc.objects.get_or_create(network=of, name=name or f"MSC {of}", defaults=fields)[0]


def side(of=None, cells=("1-11171",), dispatchers=(), relays=()):
    relay_ids = tuple(relay.pk for relay in relays)
    return SideSpec((of or Network.own()).pk, tuple(cells), tuple(dispatchers), relay_ids)


def area(number="12345", name="Utrecht", *, sides=None, anchor=None, at=None, **fields):
    """A stored area, by default with one cell in our network."""
    spec = AreaSpec(number, name, tuple(sides or [side()]), anchor=anchor and anchor.pk, **fields)
    return store.save([spec], "planner", at)[0]


def border_area(number, *networks, name="Border", **fields):
    """The first network anchors, and the others relay."""
    first, *others = networks
    sides = [side(first), *(side(other, relays=[msc(other)]) for other in others)]
    return area(number, name, sides=sides, anchor=msc(first), **fields)
