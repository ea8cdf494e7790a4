"""Writes planning data, logs each change, and stops one planner from overwriting another."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import ProtectedError, QuerySet, RestrictedError
from django.db.models.deletion import Collector
from django.utils import timezone

from ac_core.db.tracked import Tracked
from numbering.differences import kind_of
from numbering.models import Change

Row = TypeVar("Row", bound=Tracked)
RACE = "Somebody else saved something that clashes with this at the same moment."


class Conflict(Exception):
    """Somebody else changed it first. Nothing was written. The message says who, and what to do."""

    @classmethod
    def over(cls, kind: str, object_id: int, label: str) -> "Conflict":
        last = changes_of(kind, object_id).first()
        what = "deleted" if last and last.after is None else "changed"
        who = f" by {last.actor} at {timezone.localtime(last.at):%H:%M:%S %Z}" if last else ""
        return cls(f"{label} was {what}{who}, after you read it. Nothing was saved.")


def changes_of(kind: str, object_id: int) -> QuerySet[Change]:
    """Returns the changes of one row, newest first."""
    return Change.objects.filter(kind=kind, object_id=object_id).order_by("-id")


@contextmanager
def changing(row: Row, actor: str, version: int | None = None) -> Iterator[Row]:
    """Logs what the block does to a new or stored row. The block saves or deletes it.

    `version` is the one that the editor read; the default is the row's own.
    """
    model, kind = type(row), kind_of(row)
    with transaction.atomic():
        before, object_id, key = None, row.pk, row.history_key
        peers = _peers(row)
        if object_id is not None:
            stored = model._default_manager.select_for_update().filter(pk=object_id).first()
            if stored is None or stored.version != (row.version if version is None else version):
                raise Conflict.over(kind, object_id, str(stored or row))
            before, row.version = stored.snapshot(), stored.version
        yield row
        after = None if row.pk is None else row.snapshot()
        if after == before:
            return
        if before is not None and after is not None:
            row.version += 1
            model._default_manager.filter(pk=row.pk).update(version=row.version)
        entry(kind, row.pk or object_id, key, before, after, actor, timezone.now()).save()
        if peers:
            _log_peers(peers, (before or {}, after or {}), actor)


def _mutual(row: Tracked) -> list[str]:
    return [field.name for field in row._meta.many_to_many if field.remote_field.symmetrical]


def _peers(row: Tracked) -> dict[Tracked, dict[str, Any]]:
    """A mutual relation, such as a border, also changes the row at its other end."""
    if not _mutual(row):
        return {}
    rows = type(row)._default_manager.select_for_update().order_by("pk")
    return {peer: peer.snapshot() for peer in rows if peer != row}


def _log_peers(peers: dict[Tracked, Any], states: tuple[Any, Any], actor: str) -> None:
    for peer, before in peers.items():
        old, new = (
            [str(peer) in state.get(name, ()) for name in _mutual(peer)] for state in states
        )
        if old != new:
            type(peer)._default_manager.filter(pk=peer.pk).update(version=peer.version + 1)
            kind, after = kind_of(peer), peer.snapshot()
            entry(kind, peer.pk, peer.history_key, before, after, actor, timezone.now()).save()


def delete(row: Tracked, actor: str, version: int | None = None) -> None:
    """Deletes a row, and logs it and its dependent rows. Raises `Conflict` while others need it."""
    try:
        with changing(row, actor, version):
            collector = Collector("default")
            collector.collect([row])
            found = [other for rows in collector.data.values() for other in rows]
            found += [other for rows in collector.fast_deletes for other in rows]
            for other in found:
                if isinstance(other, Tracked) and other != row:
                    other.refresh_from_db()
                    kind, state = kind_of(other), other.snapshot()
                    key = other.history_key
                    entry(kind, other.pk, key, state, None, actor, timezone.now()).save()
            row.delete()
    except (ProtectedError, RestrictedError) as error:
        users = list(error.args[1])
        names = ", ".join(sorted(f"{user._meta.verbose_name} {user}" for user in users[:5]))
        more = f" and {len(users) - 5:,} more" if len(users) > 5 else ""
        raise Conflict(f"{row} is still used by {names}{more}. Nothing was deleted.") from error


def entry(
    kind: str, object_id: int, key: str, before: Any, after: Any, actor: str, at: datetime
) -> Change:
    return Change(
        at=at, actor=actor, kind=kind, object_id=object_id, key=key, before=before, after=after
    )
