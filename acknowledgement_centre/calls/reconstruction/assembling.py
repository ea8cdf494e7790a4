"""Puts a call's facts and the judgements on them together."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import cache, partial

from django.utils import timezone

from acknowledgement_centre.calls import joining, tolerances
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import gathering, judging, silence
from acknowledgement_centre.calls.reconstruction.facts import Moment, Radio, Window
from acknowledgement_centre.calls.reconstruction.judging import Case, Verdict
from acknowledgement_centre.calls.reconstruction.presence import Presence, around, presence
from acknowledgement_centre.calls.reconstruction.results import Reconstruction, Train
from acknowledgement_centre.calls.reconstruction.scene import EDGE, Scene, scenes_of
from numbering import wire
from numbering.naming import load_names

_FOR_SHUNTERS = {"299": False, "599": True}  # by group
_LONGEST = timedelta(seconds=tolerances.LONGEST_CALL)
_TOP_SPEED = 140  # metres a second: GSM-R is specified up to 500 km/h
_RANK = {verdict: rank for rank, verdict in enumerate(Verdict)}


def reconstruct(calls: Sequence[Call], now: datetime | None = None) -> list[Reconstruction]:
    """One for each call, in their order."""
    if not calls:
        return []
    now = now or timezone.now()
    dossiers = {
        call.id: gathering.Dossier(call, _window(call, now), scene)
        for call, scene in zip(calls, scenes_of(calls), strict=True)
    }
    gathering.fill(list(dossiers.values()))
    name = cache(partial(wire.name_radio, names=load_names()))
    return [_assemble(dossiers[call.id], name, now) for call in calls]


def _window(call: Call, now: datetime) -> Window:
    trusted = call.times_trusted and call.ended_at - call.started_at <= _LONGEST
    start = Moment.of(call.started_at, reported=call.start_reported, trusted=trusted)
    until = min(max(now, call.ended_at) if call.running else call.ended_at, start.at + _LONGEST)
    end = Moment.of(until, reported=call.end_reported or call.running, trusted=trusted)
    return Window(start, end, call.running)


def _assemble(
    dossier: gathering.Dossier, name: Callable[[str], str | None], now: datetime
) -> Reconstruction:
    call, window, scene, radios = dossier.call, dossier.window, dossier.scene, _radios(dossier)
    accounts = [(radio, account) for radio in radios for account in radio.accounts]
    initiator = next((pair for pair in accounts if pair[1].id == call.initiator_id), None)
    sector = joining.call_sector(judging.holding(*initiator) if initiator else None)
    length = timedelta(seconds=max((a.t_dur for _, a in accounts if not a.doubts), default=0) / 10)
    if call.start_reported and call.end_reported:
        length = call.ended_at - call.started_at
    case, group = Case(window, sector, length), call.gc_ref[-3:]
    trains = [train for radio in radios if (train := _train(radio, case, scene, group, name, now))]
    trains.sort(key=lambda t: (_RANK[t.verdict], t.confirmed, not t.expected, t.name, t.msisdn))
    if not scene.labels:
        why = "No cells were recorded for this area when the call started."
    elif group not in _FOR_SHUNTERS:
        why = f"The centre does not know who listens to group {group}."
    elif not window.trusted:
        why = "The times of the call are in doubt."
    elif not any(t.presence is Presence.INSIDE or t.near_edge or t.expected for t in trains):
        why = "No radio was located in or around the area at that time."
    else:
        why = ""
    return Reconstruction(call, window, scene, sector, not why, why, trains)


def _radios(dossier: gathering.Dossier) -> list[Radio]:
    """A confirmation with no MSISDN goes to the radio that held its functional number."""
    radios, start = list(dossier.radios.values()), dossier.window.start.at
    holders = {p.number: r for r in radios for p in r.periods if p.number and p.holds(start)}
    for account in dossier.nameless:
        if (holder := holders.get(account.fnr)) and not holder.accounts:
            holder.accounts.append(account)
        else:
            radios.append(Radio("", [account]))
    return radios


def _train(
    radio: Radio,
    case: Case,
    scene: Scene,
    group: str,
    name: Callable[[str], str | None],
    now: datetime,
) -> Train | None:
    """None for a radio that had nothing to do with the call."""
    window, accounts = case.window, radio.accounts
    number, shunter = _identity(radio, window)
    where = presence(radio.positions, window) if radio.positions and scene.labels else None
    addressed = _FOR_SHUNTERS.get(group) == shunter
    if where is Presence.INSIDE and silence.departure(radio, window):
        where = Presence.PERHAPS
    expected = addressed and where is Presence.INSIDE
    near_edge = outside = other_kind = False
    if accounts:
        finding, outside = judging.judge(radio, case), _from_outside(radio, where, window, scene)
        # Its confirmation settles what its positions leave open.
        expected = expected or (addressed and where is Presence.PERHAPS and window.trusted)
    elif expected:
        finding = silence.missing(radio, window, now)
    elif other_kind := where is Presence.INSIDE:
        finding = silence.of_other_kind(shunter, group)
    elif addressed and where is Presence.PERHAPS:
        if (gone := silence.departure(radio, window)) and not (gone.at_border and scene.shared):
            return None
        finding = silence.perhaps(radio, window)
    elif near_edge := addressed and where is Presence.OUTSIDE and _at_edge(radio, window, scene):
        finding = silence.at_edge(radio, window)
    else:
        return None
    joined = [account for account in accounts if not account.declined]
    declined = next((account for account in accounts if account.declined), None)
    return Train(
        radio.msisdn,
        (name(number) or "Unrecognised number") if number else "No functional number",
        number,
        shunter,
        where or Presence.UNKNOWN,
        expected,
        near_edge,
        outside,
        other_kind,
        finding.verdict,
        finding.reason + " It was outside the area." * outside,
        finding.left_by,
        Moment.of(joined[0].started_at, trusted=not joined[0].doubts) if joined else None,
        Moment.of(joined[-1].ended_at, trusted=not joined[-1].doubts) if joined else None,
        Moment.of(declined.ended_at, trusted=not declined.doubts) if declined else None,
        radio,
    )


def _identity(radio: Radio, window: Window) -> tuple[str, bool]:
    """Its number and whether it was shunting. A radio that nothing describes counts as a train."""
    held = [p for p in radio.periods if p.holds(window.start.at)] or radio.periods[-2:]
    numbers = sorted((p.number for p in held if p.number), key=lambda number: number[3:4] != "2")
    number = next(filter(None, [*(a.fnr for a in radio.accounts), *numbers]), "")
    return number, any(p.shunting for p in held) if held else number[3:4] == "6"


def _at_edge(radio: Radio, window: Window, scene: Scene) -> bool:
    for p in around(radio.positions, window.start.first, window.end.last):
        if p.cell_id in scene.edge and (
            p.lat is None or p.lon is None or (scene.distance(p.lat, p.lon) or 0) <= EDGE
        ):
            return True
    return False


def _from_outside(radio: Radio, where: Presence | None, window: Window, scene: Scene) -> bool:
    if where is Presence.OUTSIDE:
        # A cell that was only guessed from coordinates proves nothing within the area's coverage.
        return all(
            p.cell_reported or (p.lat and p.lon and scene.distance(p.lat, p.lon))
            for p in around(radio.positions, window.start.first, window.end.last)
        )
    account = radio.accounts[0]
    if where in (Presence.INSIDE, Presence.PERHAPS) or account.doubts or not scene.labels:
        return False
    if account.latitude is None or account.longitude is None:
        return False
    # Nothing says when a confirmation's own position was taken.
    reach = EDGE + _TOP_SPEED * (account.received_at - account.started_at).total_seconds()
    return (scene.distance(account.latitude, account.longitude) or 0) > reach
