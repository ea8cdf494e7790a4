"""Polls each feed on a thread of its own, so that a slow one holds up no feed and no task."""

import logging
import threading
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from ac_core.periodic import until_the_next_run
from sectors.trains import deliveries, feed_options
from sectors.trains.feeds import fetching, liveness
from sectors.trains.feeds.sources import Source
from sectors.trains.models import Feed
from sectors.trains.wire.sightings import Unreadable

log = logging.getLogger(__name__)

_REST = timedelta(seconds=5)  # from the start of one poll to the next, at the least
_LEASE = timedelta(seconds=30)  # after which the feed of a node that died is free again
_HELD_UP = "Position feeds are held up"

_lock = threading.Lock()
_threads: dict[str, threading.Thread] = {}


def start_all() -> list[threading.Thread]:
    """Starts a poll of each feed that this process is not still polling."""
    started = []
    with _lock:
        for source in settings.AC_POSITION_FEEDS:
            if source.name not in _threads or not _threads[source.name].is_alive():
                thread = threading.Thread(target=_run, args=[source], name="feed", daemon=True)
                _threads[source.name] = thread
                thread.start()
                started.append(thread)
    return started


def poll(source: Source) -> bool:
    """Polls a feed once. Returns False if another node has it, or it was polled a moment ago."""
    began, row = timezone.now(), Feed.objects.filter(name=source.name)
    Feed.objects.bulk_create([Feed(name=source.name)], ignore_conflicts=True)
    # A lease that ends too far ahead was given before the clock stepped back.
    free = Q(due_at=None) | Q(due_at__lte=began) | Q(due_at__gt=began + 2 * _LEASE)
    if not row.filter(free).update(due_at=began + _LEASE):
        return False
    try:
        chosen = feed_options.choose(source.train_field, source.gtfs, source.zone)
        liveness.heard(source, deliveries.store(deliveries.read(fetching.fetch(source), chosen)))
    except (fetching.Unanswered, Unreadable) as error:
        if liveness.failed(source, str(error)):
            log.warning("The position feed %s failed. %s", source.name, error)
    row.update(due_at=began + _REST)
    return True


def _run(source: Source) -> None:
    try:
        with until_the_next_run(log, _HELD_UP):
            poll(source)
    except Exception:
        log.exception("The position feed %s could not be handled.", source.name)
    finally:
        connection.close()
