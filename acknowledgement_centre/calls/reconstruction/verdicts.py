"""Judges each train of a call and its radios, from plain values alone. No Django."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from acknowledgement_centre.calls.reconstruction import confirmed_radios, silent_radios
from acknowledgement_centre.calls.reconstruction.confirmed_radios import Case, Finding, Verdict
from acknowledgement_centre.calls.reconstruction.facts import Moment, Period, Radio
from acknowledgement_centre.calls.reconstruction.identities import Member, Party
from acknowledgement_centre.calls.reconstruction.numbers import Kind, Role
from acknowledgement_centre.calls.reconstruction.presence import Presence
from acknowledgement_centre.calls.reconstruction.tally import Standing
from acknowledgement_centre.calls.reconstruction.trains import Consist, Train
from acknowledgement_centre.calls.reconstruction.whereabouts import EDGE, Whereabouts

LISTENERS = {"299": Kind.TRAIN, "599": Kind.SHUNTER}  # by group
_TOP_SPEED = 140  # metres a second: GSM-R is specified up to 500 km/h
_BETWEEN_NUMBERS = timedelta(minutes=2)  # so long a train may run on after signing off
_HEARD = (Verdict.JOINED, Verdict.JOINED_LATE, Verdict.LEFT_EARLY)
_STANDINGS = dict.fromkeys(_HEARD, Standing.WARNED) | {
    Verdict.NO_CONFIRMATION: Standing.NO_CONFIRMATION,
    Verdict.RIGHTLY_STAYED_OUT: Standing.SPARED,
    Verdict.NOT_CALLED: Standing.NOT_CALLED,
}


@dataclass(frozen=True, slots=True)
class Hearing:
    """What the trains of one call are judged with."""

    case: Case
    group: str
    now: datetime
    shared: bool  # the area goes on across a border
    name: Callable[[str], str | None]  # of a functional number
    distance: Callable[[float, float], float | None]  # of a place from the area's coverage
    unidentified: bool = False  # a radio confirmed that nothing ties to a train or a place


def judge_party(party: Party, where: Whereabouts | None, hearing: Hearing) -> Consist | None:
    """None if it had nothing to do with the call."""
    window = hearing.case.window
    members = list(party.members)
    if party.role.train and not any(member.role.driver for member in members):
        members.append(Member(Radio(""), "", party.role._replace(driver=True)))
    shared: dict[str, Any] = {"positions": party.positions, "elsewhere": party.elsewhere}
    radios = [replace(member.radio, whereabouts=where, **shared) for member in members]
    presence = where.presence if where else Presence.UNKNOWN
    departures = [gone for radio in radios if (gone := silent_radios.departure(radio, window))]
    if where and len(departures) == len(radios) and presence in (Presence.INSIDE, Presence.PERHAPS):
        presence = Presence.PERHAPS
        if not party.confirmed and _has_left(departures, where, hearing):
            return None
    entries = [
        _entry(party, member._replace(radio=radio), presence, finding, hearing)
        for member, radio in zip(members, radios, strict=True)
        if (finding := _finding(party, radio, presence, hearing))
    ]
    if not entries:
        return None
    lead, *others = sorted(entries, key=_precedence)
    addressed = LISTENERS.get(hearing.group) is party.role.kind
    # Its confirmation settles what its positions leave open.
    settled = presence is Presence.PERHAPS and lead.confirmed and window.trusted
    lead = lead._replace(
        leads=True, expected=addressed and (presence is Presence.INSIDE or settled)
    )
    standing = _standing(lead, window.running)
    if standing is Standing.NO_CONFIRMATION:
        lead = lead._replace(overdue=hearing.now - window.end.at >= silent_radios.OVERDUE)
    elif standing is Standing.WARNED:
        heard = "It sent no confirmation, but a driver's radio on its train heard the call."
        others = [each if each.confirmed else each._replace(reason=heard) for each in others]
    name = f"Train {party.role.train}" if party.role.train else lead.name
    if not (party.role.train or lead.number):
        name = f"MSISDN {lead.msisdn or 'not reported'}"
    return Consist(name, party.role.train, standing, lead, [lead, *others])


def _has_left(departures: list[Period], where: Whereabouts, hearing: Hearing) -> bool:
    """For a train whose radios signed off, and that was not located since."""
    if any(gone.at_border for gone in departures):
        return not hearing.shared
    lately = hearing.case.window.first - _BETWEEN_NUMBERS
    ended = all(gone.until and gone.until < lately for gone in departures)
    return ended and where.stopped_outside


def _finding(party: Party, radio: Radio, presence: Presence, hearing: Hearing) -> Finding | None:
    window, where = hearing.case.window, radio.whereabouts
    if radio.accounts:
        return confirmed_radios.judge(radio, hearing.case)
    if party.role.kind is Kind.STAFF:
        return None
    if LISTENERS.get(hearing.group) is not party.role.kind:
        other_kind = silent_radios.of_other_kind(party.role.kind is Kind.SHUNTER, hearing.group)
        return other_kind if presence is Presence.INSIDE else None
    if presence is Presence.INSIDE and party.twin and party.twin.confirmed and not window.running:
        other = party.twin.role.train
        doubt = f"It may be the train that confirmed as {other or 'another'}, under its old number."
        return Finding(Verdict.UNKNOWN, f"It was in the area. {doubt}")
    if presence is Presence.INSIDE:
        verdict, reason, *_ = silent_radios.missing(radio, window, hearing.now)
        if party.claimed_by:
            reason += f" Another radio, MSISDN {party.claimed_by}, confirmed under its number."
        if hearing.unidentified and not (radio.msisdn or window.running):
            reason += " A radio that gave no train number did confirm, and may be on this train."
        return Finding(verdict, reason)
    if presence is Presence.PERHAPS:
        return silent_radios.perhaps(radio, window)
    near = where and (where.metres_outside <= EDGE or (window.running and where.approaching))
    if presence is Presence.OUTSIDE and near:
        return silent_radios.at_edge(radio, window)
    if party.confirmed:  # by a radio that is not the driver's
        return Finding(Verdict.UNKNOWN, "No position shows it in the area during the call.")
    return None


def _entry(
    party: Party, member: Member, presence: Presence, finding: Finding, hearing: Hearing
) -> Train:
    (radio, number, role), case = member, hearing.case
    where, accounts = radio.whereabouts, radio.accounts
    outside = bool(accounts) and _from_outside(radio, presence, hearing)
    passed_over = finding.verdict is Verdict.NOT_CALLED and not accounts
    beyond = passed_over and presence is Presence.OUTSIDE
    joined = [account for account in accounts if account.heard]
    declined = next((account for account in accounts if not account.heard), None)
    if number:
        name = hearing.name(number) or "Unrecognised number"
    else:
        name = f"Train {role.train}" if role.train else "No functional number"
    return Train(
        radio.msisdn,
        name,
        number,
        role.kind is Kind.SHUNTER,
        presence,
        expected=False,
        near_edge=bool(beyond and where and where.metres_outside <= EDGE),
        outside=outside,
        other_kind=passed_over and not beyond,
        verdict=finding.verdict,
        reason=finding.reason + " It was outside the area." * outside,
        left_by=finding.left_by,
        joined_at=Moment.of(joined[0].started_at, trusted=not joined[0].doubts) if joined else None,
        left_at=Moment.of(joined[-1].ended_at, trusted=not joined[-1].doubts) if joined else None,
        declined_at=Moment.of(declined.ended_at, trusted=not declined.doubts) if declined else None,
        facts=radio,
        train_number=party.role.train,
        driver=role.driver,
        should_have_stopped=finding.should_have_stopped,
        ring=radio.msisdn or number or _drivers_number(role),
        approaching=bool(case.window.running and beyond and where and where.approaching),
        distance=where.metres_from(case.caller) if where else None,
        key=party.key,
    )


def _drivers_number(role: Role) -> str:
    """The leading driver's functional number (EIRENE SRS table 9-2), if the train can have one."""
    dialable = role.train.isascii() and role.train.isdigit() and len(role.train) <= 8
    return f"{role.code}2{role.train.zfill(5)}01" if dialable else ""


def _precedence(entry: Train) -> tuple[bool, ...]:
    """The radio that speaks for its train comes first."""
    heard, dialable = entry.verdict in _HEARD, bool(entry.msisdn)
    marks = entry.driver, heard, entry.confirmed, entry.initiator, entry.number[-2:] == "01"
    return tuple(not mark for mark in (*marks, dialable))


def _standing(lead: Train, running: bool) -> Standing:
    if lead.should_have_stopped:
        return Standing.STAYED_OUT
    if running and lead.expected and not lead.confirmed:
        return Standing.RUNNING
    if not lead.driver and lead.verdict in _HEARD:
        return Standing.CANNOT_TELL
    return _STANDINGS.get(lead.verdict, Standing.CANNOT_TELL)


def _from_outside(radio: Radio, presence: Presence, hearing: Hearing) -> bool:
    """Only on strong evidence: a cell's coverage is an estimate, and a feed can err."""
    account, where = radio.accounts[0], radio.whereabouts
    if account.doubts or account.placement_doubtful:
        return False
    if presence is Presence.OUTSIDE and where:
        return where.served_elsewhere or (where.placed and where.metres_outside > EDGE)
    lat, lon = account.latitude, account.longitude
    if presence is not Presence.UNKNOWN or lat is None or lon is None or not (lat or lon):
        return False
    # Nothing says when a confirmation's own position was taken.
    reach = EDGE + _TOP_SPEED * (account.received_at - account.started_at).total_seconds()
    metres = hearing.distance(lat, lon)
    return metres is not None and metres > reach


def notice_renumbering(located: Sequence[tuple[Party, Whereabouts]]) -> None:
    """With no registrations, a change of number shows only in where one number ends and the
    next begins."""
    confirmed = [pair for pair in located if pair[0].confirmed]
    for party, where in located:
        if not party.members and not party.twin:
            party.twin = next((other for other, its in confirmed if where.becomes(its)), None)
