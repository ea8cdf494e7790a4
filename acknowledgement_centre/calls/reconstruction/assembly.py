"""Puts a call's facts and the judgements on them together."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import cache, partial

from django.utils import timezone

from acknowledgement_centre.calls.correlation import tolerances
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import (
    confirmed_radios,
    identities,
    joining,
    records,
    verdicts,
)
from acknowledgement_centre.calls.reconstruction.confirmed_radios import Case, Verdict
from acknowledgement_centre.calls.reconstruction.database import DATABASE
from acknowledgement_centre.calls.reconstruction.facts import Moment, Window
from acknowledgement_centre.calls.reconstruction.numbers import Kind
from acknowledgement_centre.calls.reconstruction.presence import Presence
from acknowledgement_centre.calls.reconstruction.results import Reconstruction
from acknowledgement_centre.calls.reconstruction.source import Source
from acknowledgement_centre.calls.reconstruction.tally import Standing
from acknowledgement_centre.calls.reconstruction.trains import Consist, Train
from acknowledgement_centre.calls.reconstruction.whereabouts import Whereabouts
from numbering import wire

_LONGEST = timedelta(seconds=tolerances.LONGEST_CALL)
_RANK = {verdict: rank for rank, verdict in enumerate(Verdict)}
_TROUBLED = (Standing.NO_CONFIRMATION, Standing.STAYED_OUT)


def reconstruct(calls: Sequence[Call], now: datetime | None = None) -> list[Reconstruction]:
    """One for each call, in their order."""
    return judge(calls, DATABASE, now or timezone.now())


def judge(calls: Sequence[Call], source: Source, now: datetime) -> list[Reconstruction]:
    """The result depends only on the arguments, so a bundle's verifier gets what a page gets."""
    if not calls:
        return []
    names, scenes = source.names(), source.scenes(calls)
    dossiers = {
        call.id: records.Dossier(call, _window(call, now), scene, home=names.home)
        for call, scene in zip(calls, scenes, strict=True)
    }
    records.fill(list(dossiers.values()), source)
    if planned := [dossier for dossier in dossiers.values() if dossier.scene.plan]:
        assumed = source.assumptions([dossier.call.started_at for dossier in planned])
        for dossier, assumption in zip(planned, assumed, strict=True):
            dossier.assumption = assumption
    name = cache(partial(wire.name_radio, names=names))
    return [_assemble(dossiers[call.id], name, now) for call in calls]


def _window(call: Call, now: datetime) -> Window:
    trusted = call.times_trusted and call.ended_at - call.started_at <= _LONGEST
    start = Moment.of(call.started_at, reported=call.start_reported, trusted=trusted)
    if not (call.start_reported or call.initiator_id):  # every receiver may have joined late
        start = start._replace(earliest=None)
    until = min(max(now, call.ended_at) if call.running else call.ended_at, start.at + _LONGEST)
    end = Moment.of(until, reported=call.end_reported or call.running, trusted=trusted)
    return Window(start, end, call.running)


def _assemble(
    dossier: records.Dossier, name: Callable[[str], str | None], now: datetime
) -> Reconstruction:
    call, window, scene, parties = dossier.call, dossier.window, dossier.scene, dossier.parties
    located = {
        party: Whereabouts(party.positions, scene, window)
        for party in parties
        if party.positions and scene.labels
    }
    verdicts.notice_renumbering(list(located.items()))
    case, group = _case(dossier, located), call.gc_ref[-3:]
    unidentified = any(party.unidentified for party in parties)
    hearing = verdicts.Hearing(case, group, now, scene.shared, name, scene.distance, unidentified)
    judged = [
        (consist._replace(named_as_caller=party is dossier.reported_caller), party.role.kind)
        for party in parties
        if (consist := verdicts.judge_party(party, located.get(party), hearing))
    ]
    judged.sort(key=lambda pair: _attention(pair[0]))
    trains = [radio for consist, _ in judged for radio in consist.radios]
    counted = verdicts.LISTENERS.get(group, Kind.TRAIN)
    consists = [consist for consist, kind in judged if kind is counted]
    why = _why_unknown(dossier, trains)
    remarks = confirmed_radios.wrong_sector(case), dossier.assumption
    return Reconstruction(
        call, window, scene, case.sector, not why, why, trains, consists, *remarks
    )


def _case(dossier: records.Dossier, located: dict[identities.Party, Whereabouts]) -> Case:
    call, held, caller, longest = dossier.call, None, None, 0
    for party in dossier.parties:
        for radio, *_ in party.members:
            for account in radio.accounts:
                longest = max(longest, 0 if account.doubts or not account.heard else account.t_dur)
                if account.id == call.initiator_id:
                    held, caller = confirmed_radios.holding(radio, account), located.get(party)
    if dossier.reported_caller:
        caller = located.get(dossier.reported_caller)
    length = timedelta(seconds=longest / 10)
    if call.start_reported and call.end_reported:
        length = call.ended_at - call.started_at
    return Case(dossier.window, joining.call_sector(held), length, caller)


def _attention(consist: Consist) -> tuple[bool, int, bool, bool, str, str]:
    lead = consist.lead
    marks = _RANK[lead.verdict], lead.confirmed, not lead.expected
    return consist.standing not in _TROUBLED, *marks, lead.name, lead.msisdn


def _why_unknown(dossier: records.Dossier, trains: list[Train]) -> str:
    """Why nobody can say which trains were there; empty if that is known."""
    group, there = dossier.call.gc_ref[-3:], (Presence.INSIDE, Presence.PERHAPS)
    if not dossier.scene.labels:
        return "No cells were recorded for this area when the call started."
    if group not in verdicts.LISTENERS:
        return f"The centre does not know who listens to group {group}."
    if not dossier.window.trusted:
        return "The times of the call are in doubt."
    if not any(train.presence in there or train.near_edge or train.approaching for train in trains):
        return "No train was located in or around the area at that time."
    return ""
