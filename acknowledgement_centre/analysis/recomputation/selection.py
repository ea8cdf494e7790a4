"""Finds what a bundle must disclose, by noting what a judgement of each call reads."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime

from django.db.models import Model, Q, QuerySet

from acknowledgement_centre.analysis.recomputation import coverage, findings
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import Position, Reconstruction
from acknowledgement_centre.calls.reconstruction.assembly import judge
from acknowledgement_centre.calls.reconstruction.database import Database
from acknowledgement_centre.calls.reconstruction.facts import Account, Period, Window
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.source import RECENT, RESTART, Asked
from acknowledgement_centre.evidence.wire.questions import Places, Question, Span
from sectors.broadcast.models import LinkStatus, Outage, Record
from sectors.node.models import Registration, Subscription, Update
from sectors.plan.models import Bsc
from sectors.trains import held_positions, search
from sectors.trains.search import Stored


class Selection(Database):
    """The database as the source of one call, with a note of all that was read."""

    def __init__(self, subjects: set[str] | None = None) -> None:
        """`subjects` are judged in place of those that the search would find."""
        self.subjects = subjects
        self.places: list[Places] = []
        self.spans: dict[str, Span] = {}
        self.located: Mapping[str, list[Stored]] = {}
        self.rows: dict[type[Model], set[int]] = defaultdict(set)
        self.keys: dict[type[Model], set[str]] = defaultdict(set)  # by which rows were looked for
        self.anchors: set[int] = set()  # messages of the other calls that bear on this one

    @property
    def question(self) -> Question:
        return Question(dict(sorted(self.spans.items())), self.places)

    def holds_any(self) -> tuple[bool, bool]:
        return True, True  # that there are none must be proved too

    def unanswered_earlier(self, call: Call, account: Account) -> bool:
        lately = call.started_at - RESTART, call.started_at
        earlier = Call.objects.filter(gc_ref=call.gc_ref, ended_at__range=lately)
        self.anchors.update(earlier.values_list("id", flat=True))
        return super().unanswered_earlier(call, account)

    def other_accounts(
        self, call: Call, window: Window, msisdns: Collection[str], endings: Collection[str]
    ) -> Iterable[Account]:
        found = list(super().other_accounts(call, window, msisdns, endings))
        self.anchors.update(account.id for account in found)
        return found

    def subjects_near(self, call: Call, scene: Scene, window: Window) -> set[str]:
        self.places = coverage.places(scene, window)
        if self.subjects is None:
            self.subjects = super().subjects_near(call, scene, window)
        self.subjects = self.subjects | search.visitors(self.places)
        return self.subjects

    def positions(self, subjects: Collection[str], window: Window) -> Mapping[str, list[Stored]]:
        self.located = super().positions(subjects, window)
        nearest = search.nearest_positions(
            subjects, window.first.timestamp(), window.last.timestamp()
        )
        for subject in subjects:
            rows = sorted(nearest.get(subject, ()), key=lambda row: row.at)
            _, self.spans[subject] = held_positions.around(rows, window.first, window.last)
        return self.located

    def periods(self, radios: Sequence[Asked]) -> Iterable[tuple[int, str, Period]]:
        for model in (Registration, Subscription) if radios else ():
            held = Q(until=None) | Q(until__gte=radios[0].first - RECENT)
            self._note(self._of(model, radios).filter(held, since__lte=radios[0].last))
        return super().periods(radios)

    def updates(
        self, radios: Sequence[Asked]
    ) -> Iterable[tuple[int, str, datetime, str, str, str]]:
        if radios:
            updates = self._of(Update, radios).exclude(state="superseded")
            self._note(updates.filter(queued_at__range=(radios[0].first, radios[0].last)))
            before = updates.filter(queued_at__lt=radios[0].first)
            before = before.order_by("msisdn", "-queued_at").distinct("msisdn")
            self._note(before)
            self._note(before.exclude(state__in=("failed", "queued")))
        return super().updates(radios)

    def broadcasts(self, cells: Collection[int], at: datetime) -> Mapping[int, str | None]:
        on_air = super().broadcasts(cells, at)
        self.keys[Record].update(map(str, cells))
        self.keys[Outage].update(map(str, Bsc.objects.values_list("id", flat=True)))
        lost = Outage.objects.values_list("controller_id", flat=True).distinct()
        self.keys[Outage].update(map(str, lost))  # some of these BSCs may have been deleted
        self.keys[LinkStatus] = set()
        known = [cell for cell, digits in on_air.items() if digits is not None]
        records = Record.objects.filter(cell_id__in=known, at__lte=at)
        self._note(records.order_by("cell_id", "-at", "-id").distinct("cell_id"))
        return on_air

    def _of(self, model: type[Model], radios: Sequence[Asked]) -> QuerySet:
        msisdns = [asked.key for asked in radios]
        self.keys[model].update(msisdns)
        return model._default_manager.filter(msisdn__in=msisdns)

    def _note(self, rows: QuerySet) -> None:
        self.rows[rows.model].update(rows.values_list("pk", flat=True))


def select(call: Call, now: datetime) -> tuple[Selection, Reconstruction]:
    """The search also finds trains that turn out to have been elsewhere. They are left out, unless
    a finding depends on one."""
    wide = Selection()
    (found,) = judge([call], wide, now)
    shown = {_mark(position) for train in found.trains for position in train.positions}
    listed = {key for key, rows in wide.located.items() if not shown.isdisjoint(map(_mark, rows))}
    narrow = Selection(listed & (wide.subjects or set()))
    (again,) = judge([call], narrow, now)
    return (narrow, again) if findings.of(again) == findings.of(found) else (wide, found)


def _mark(row: Position | Stored) -> tuple[object, ...]:
    return row.at, row.received_at, row.lat, row.lon, row.track, row.balise, row.lac, row.ci
