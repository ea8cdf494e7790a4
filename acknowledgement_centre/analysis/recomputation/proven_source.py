"""A bundle's proven records as the source of one call's reconstruction.

Each method gives what its twin in `calls.reconstruction.database` selects.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from operator import itemgetter
from typing import Any

from django.db.models import DateTimeField, Model

from acknowledgement_centre.analysis.recomputation import coverage
from acknowledgement_centre.analysis.recomputation.derivation import Derived, Row
from acknowledgement_centre.calls.models import Call, Correction
from acknowledgement_centre.calls.reconstruction.facts import Account, Period, Window
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.source import ELSEWHERE, RECENT, RESTART, Asked
from acknowledgement_centre.evidence.wire.proofs import Proven
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from numbering.areas import past
from numbering.models import Backdating, Change, NationalCode, Network
from numbering.wire import Names
from sectors.broadcast.current_state import Broadcast
from sectors.broadcast.models import Record
from sectors.node.models import Registration, Subscription, Update
from sectors.plan import assumptions
from sectors.plan.atlas import Atlas
from sectors.plan.content import Content
from sectors.plan.models import Plan, Publication
from sectors.trains import held_positions
from sectors.trains.motion import Ground
from sectors.trains.search import Stored


@dataclass(frozen=True, eq=False)
class _Scene(Scene):
    codes: set[str]
    proven_ground: Ground

    @cached_property
    def content(self) -> Content:
        return self.proven_ground.atlas.content

    @cached_property
    def ground(self) -> Ground:
        return self.proven_ground

    def our_codes(self) -> set[str]:
        return self.codes


class Tables:
    """The proven rows, which all calls of a bundle share."""

    def __init__(self, proven: Proven) -> None:
        self._proven = proven
        self._rows: dict[type[Model], list[Row]] = {}
        self._grounds: dict[int | None, Ground] = {None: Ground(Atlas(Content()))}

    def of(self, model: type[Model]) -> list[Row]:
        """In the order of their ids, with their times read."""
        if model not in self._rows:
            times = [f.name for f in model._meta.fields if isinstance(f, DateTimeField)]
            self._rows[model] = [
                values
                | {name: datetime.fromisoformat(values[name]) for name in times if values.get(name)}
                for _, (values, *_) in sorted(
                    self._proven.rows.get(model._meta.db_table, {}).items()
                )
            ]
        return self._rows[model]

    def holders_of(
        self, asked: Sequence[tuple[int, str, float, float]]
    ) -> Iterator[tuple[int, str, str]]:
        """The twin of `renumbering.stored_holders`."""
        for key, fnr, first, last in asked:
            for row in self.of(Registration):
                ended = row["until"] and row["until"].timestamp() < first
                named = fnr in (row["number"], row["number"][3:])
                if named and row["since"].timestamp() <= last and not ended:
                    yield key, row["msisdn"], row["number"]

    def statement(self) -> Backdating | None:
        return next((Backdating(**row) for row in reversed(self.of(Backdating))), None)

    def scene(self, call: Call) -> Scene:
        codes, plan = self._our_codes(), self._plan_at(call.started_at)
        logs: dict[str, list[list[Any]]] = defaultdict(list)
        for row in self.of(Change):
            if row["kind"] == "area":
                logs[row["key"]].append([row["at"], row["object_id"], row["after"]])
        wanted = [(call.gc_ref[:-3].zfill(5), call.started_at)]
        (area,) = past.areas_in(logs, wanted, codes, self.statement)
        if plan and plan["id"] not in self._grounds:
            self._grounds[plan["id"]] = Ground(Atlas(Content.from_json(plan["content"])))
        heading = Plan(id=plan["id"], digest=plan["digest"]) if plan else None
        return _Scene(area, heading, codes, self._grounds[plan["id"] if plan else None])

    def _our_codes(self) -> set[str]:
        own = {row["id"]: row["mcc_mnc"] for row in self.of(Network) if row["ours"]}
        changes = (row for row in self.of(Change) if row["kind"] == "network" and row["before"])
        earlier = (row["before"].get("mcc_mnc") for row in changes if row["object_id"] in own)
        return {"", *own.values(), *earlier}

    def _plan_at(self, moment: datetime) -> Row | None:
        if (stated := self.statement()) and stated.covers(moment):
            moment = stated.until
        begun = [r for r in self.of(Publication) if r["effective_at"] <= moment]
        if not (standing := [row for row in begun if not row["cancelled_at"]]):
            return None
        number = max(standing, key=itemgetter("effective_at", "id"))["plan_id"]
        if plan := next((row for row in self.of(Plan) if row["id"] == number), None):
            return plan
        raise EvidenceError(f"Plan {number} was in force, but is left out.")


@dataclass(frozen=True, slots=True)
class ProvenSource:
    call: int
    derived: Derived
    tables: Tables
    located: Proven  # the positions of this call
    subjects: set[str]

    def names(self) -> Names:
        networks = [row for row in self.tables.of(Network) if row["international_code"]]
        return Names(
            networks={row["international_code"]: row["name"] for row in networks},
            codes={(row["kind"], row["code"]): row["name"] for row in self.tables.of(NationalCode)},
            home=next((row["international_code"] for row in networks if row["ours"]), ""),
        )

    def scenes(self, calls: Sequence[Call]) -> list[Scene]:
        return [self.tables.scene(call) for call in calls]

    def assumptions(self, moments: Sequence[datetime]) -> list[str]:
        stated = self.tables.statement()
        assumed = assumptions.of(stated)
        return [assumed.text if assumed and stated and stated.covers(at) else "" for at in moments]

    def holds_any(self) -> tuple[bool, bool]:
        return True, True

    def accounts(self, calls: Collection[int]) -> Iterable[tuple[int, Account]]:
        return [pair for pair in self.derived.accounts if pair[0] in calls]

    def unanswered_earlier(self, call: Call, account: Account) -> bool:
        def same_radio(other: Account) -> bool:
            if not account.msisdn:
                return other.fnr == account.fnr
            return other.msisdn == account.msisdn and account.fnr in ("", other.fnr)

        answered = {call.id, *(key for key, other in self.derived.accounts if same_radio(other))}
        corrected = any(row["message"] == account.id for row in self.tables.of(Correction))
        return not corrected and any(
            other.gc_ref == call.gc_ref
            and call.started_at - RESTART <= other.ended_at <= call.started_at
            for other in self.derived.calls.values()
            if other.id not in answered
        )

    def other_accounts(
        self, call: Call, window: Window, msisdns: Collection[str], endings: Collection[str]
    ) -> Iterable[Account]:
        first, last = window.first, window.last
        for key, other in self.derived.accounts:
            named = other.msisdn in msisdns or other.fnr[:-2][-5:] in endings
            in_doubt = other.gc_ref == call.gc_ref and (other.doubts or other.placement_doubtful)
            near = first - ELSEWHERE <= other.started_at <= last + ELSEWHERE
            bears = other.ended_at >= first and (other.started_at <= last or in_doubt)
            if key != call.id and named and near and bears:
                yield other

    def reported_caller(self, call: Call) -> tuple[str, str] | None:
        named = ((r["msisdn"], r["fnr"]) for r in self.derived.reports if r["call_id"] == call.id)
        return next(filter(any, named), None)

    def subjects_near(self, call: Call, scene: Scene, window: Window) -> set[str]:
        coverage.require(call.id, self.located, coverage.places(scene, window), self.subjects)
        return set(self.subjects)

    def positions(self, subjects: Collection[str], window: Window) -> Mapping[str, list[Stored]]:
        found = {}
        for subject in subjects:
            span = self.located.question.subjects.get(subject)
            held = [
                held_positions.stored(r.values) for r in self.located.positions.get(subject, ())
            ]
            chosen, (since, until) = held_positions.around(held, window.first, window.last)
            if span is None or since < span[0] or span[1] < until:
                raise EvidenceError(
                    f"The proof of call {self.call} leaves out positions of {subject!r:.60}."
                )
            if chosen:
                found[subject] = chosen
        return found

    def periods(self, radios: Sequence[Asked]) -> Iterable[tuple[int, str, Period]]:
        found = []
        for model in (Registration, Subscription):
            for asked, rows in _by_radio(self.tables.of(model), radios):
                for row in (row for row in rows if _held(row, asked)):
                    number = row.get("number", "")
                    shunting = row.get("shunting", number[3:4] == "6")
                    period = Period(number, row["since"], row["until"], row["ending"], shunting)
                    found.append((asked.n, asked.key, period))
        return sorted(found, key=lambda each: (each[2].since, each[2].number))

    def holders(self, stems: Sequence[Asked]) -> Iterable[tuple[int, str]]:
        by_stem = {asked.key: asked for asked in stems}
        return {
            (asked.n, row["msisdn"])
            for row in self.tables.of(Registration)
            if (asked := by_stem.get(row["number"][3:-2])) and _held(row, asked)
        }

    def updates(
        self, radios: Sequence[Asked]
    ) -> Iterable[tuple[int, str, datetime, str, str, str]]:
        found = set()
        for asked, rows in _by_radio(self.tables.of(Update), radios):
            rows = sorted(
                (r for r in rows if r["state"] != "superseded"), key=itemgetter("queued_at")
            )
            before = [row for row in rows if row["queued_at"] < asked.first]
            sent = [row for row in before if row["state"] not in ("failed", "queued")]
            during = [row for row in rows if asked.first <= row["queued_at"] <= asked.last]
            for row in before[-1:] + sent[-1:] + during:
                at = row["sent_at"] or row["queued_at"]
                found.add((asked.n, asked.key, at, row["sectors"], row["state"], row["text"]))
        return sorted(found, key=itemgetter(2, 3))

    def broadcasts(self, cells: Collection[int], at: datetime) -> Mapping[int, str | None]:
        """The exporter leaves out a record that an outage had voided."""
        on_air: dict[int, str | None] = dict.fromkeys(cells)
        for row in sorted(self.tables.of(Record), key=itemgetter("at", "id")):
            if row["cell_id"] in on_air and row["at"] <= at:
                state = Broadcast(state=row["state"], confirmed=row["confirmed"])
                on_air[row["cell_id"]] = state.broadcasting
        return on_air


def _by_radio(rows: Iterable[Row], radios: Sequence[Asked]) -> list[tuple[Asked, list[Row]]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row["msisdn"]].append(row)
    return [(asked, grouped[asked.key]) for asked in radios]


def _held(row: Row, asked: Asked) -> bool:
    return row["since"] <= asked.last and not (row["until"] and row["until"] < asked.first - RECENT)
