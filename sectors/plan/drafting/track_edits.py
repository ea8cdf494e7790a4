"""Changes to many tracks of the draft at once. Each is all or nothing, versioned and logged."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from numbering import history
from numbering.models import Change
from sectors.plan.models import Balise, Track


@transaction.atomic
def set_speed(ids: Collection[int], speed: int | None, actor: str) -> int:
    """Returns how many tracks had another line speed."""
    tracks = [track for track in _held(ids) if track.speed != speed]
    changed = Track.objects.filter(pk__in=[track.pk for track in tracks])
    changed.update(speed=speed, version=F("version") + 1)
    _log(tracks, {track.pk: track.snapshot() for track in changed}, actor)
    return len(tracks)


@transaction.atomic
def delete(ids: Collection[int], actor: str) -> int:
    """Balises on these tracks keep their place, and name no track any more."""
    tracks = _held(ids)
    for balise in Balise.objects.filter(track__in=ids).select_for_update().order_by("pk"):
        with history.changing(balise, actor):
            balise.track = None
            balise.save()
    _log(tracks, {}, actor)
    Track.objects.filter(pk__in=ids).delete()
    return len(tracks)


def _held(ids: Collection[int]) -> list[Track]:
    tracks = list(Track.objects.filter(pk__in=ids).select_for_update().order_by("pk"))
    if missing := set(ids) - {track.pk for track in tracks}:
        raise history.Conflict(
            f"The draft has no track with the id {min(missing)}; someone may have deleted it. "
            "Nothing was changed."
        )
    return tracks


def _log(before: list[Track], after: dict[int, dict[str, object]], actor: str) -> None:
    now = timezone.now()
    entries = [
        history.entry("track", t.pk, t.history_key, t.snapshot(), after.get(t.pk), actor, now)
        for t in before
    ]
    Change.objects.bulk_create(entries, batch_size=500)
