"""A small draft for the tests of a plan's life: two sectors that share one of three cells."""

from numbering.models import Network
from sectors.plan import publishing
from sectors.plan.models import Cell, Sector, Track


def two_sectors(main=1, branch=2):
    cells = [
        Cell.objects.create(
            network=Network.own(), lac=1, ci=ci, lat=52, lon=5 + ci / 50, range=2000
        )
        for ci in (1, 2, 3)
    ]
    Sector.objects.create(name="Main", identity=main).cells.set(cells[:2])
    Sector.objects.create(name="Branch", identity=branch).cells.set(cells[1:])


def lonely_track(ref="Far", lat=52.5):
    """No cell covers it, which is a warning."""
    line = {"type": "LineString", "coordinates": [[5.0, lat], [5.1, lat]]}
    Track.objects.create(ref=ref, geometry=line)


def publish(identity, **options):
    """Publishes the draft with this identity for Main."""
    Sector.objects.filter(name="Main").update(identity=identity)
    return publishing.publish("planner", **options).publication
