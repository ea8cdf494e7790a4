"""A radio's records in words, in order of event time. No Django."""

from datetime import datetime
from typing import NamedTuple

from acknowledgement_centre.calls.reconstruction import words
from acknowledgement_centre.calls.reconstruction.facts import Account, Position, Radio

_ANSWERS = {
    "confirmed": "which the radio confirmed",
    "failed": "which could not be delivered",
    "queued": "which was still waiting to be delivered",
}


class Evidence(NamedTuple):
    at: datetime  # when it happened
    kind: str  # "registration", "position", "update", "broadcast" or "confirmation"
    text: str
    received_at: datetime | None = None  # when the centre learnt of it, if that was later
    estimated: bool = False


def of(radio: Radio) -> list[Evidence]:
    found = []
    for period in radio.periods:
        what = f"as {period.number}" if period.number else "for eREC"
        found.append(Evidence(period.since, "registration", f"Registered {what}"))
        if period.until and period.ending:
            text = f"No longer registered {what}: {period.ending}"
            found.append(Evidence(period.until, "registration", text))
    for position in _telling(radio):
        found.append(Evidence(position.at, "position", _place(position), position.received_at))
    for told in radio.tellings:
        answer = _ANSWERS.get(told.state, "which the radio did not confirm")
        text = f"Update to {words.sectors(told.sectors)}, {answer}"
        found.append(Evidence(told.at, "update", text))
    for sent in radio.broadcasts:
        text = f"Cell {sent.cell} was broadcasting {words.sectors(sent.sectors)}"
        found.append(Evidence(sent.at, "broadcast", text))
    for account in radio.accounts:
        found += _accounted(account)
    return sorted(found, key=lambda evidence: evidence.at)


def _telling(radio: Radio) -> list[Position]:
    """The positions on either side of the call, and those in it that said something new."""
    positions = radio.positions
    if (where := radio.whereabouts) and where.anchors and not where.stay.contested:
        first, last = where.anchors[0].since, max(anchor.until for anchor in where.anchors)
        positions = [p for p in positions if first <= p.at.timestamp() <= last]
    said = [(p.cell or (p.lat, p.lon), p.track, p.sectors, p.ambiguous) for p in positions]
    return [p for n, p in enumerate(positions) if n in (0, len(said) - 1) or said[n] != said[n - 1]]


def _place(position: Position) -> str:
    cell = f"{'In' if position.cell_reported else 'Probably in'} cell {position.cell}"
    if not position.cell:
        cell = "In no known cell"
        if position.report.has_coordinates:
            cell = f"At {position.lat:.4f}, {position.lon:.4f}"
    area = {True: "inside the area", False: "outside the area", None: ""}[position.inside]
    track = position.track and f"on {position.track}"
    sectors = f"{'perhaps ' * position.ambiguous}in {words.sectors(position.sectors)}"
    return ", ".join(filter(None, [cell, area, track, position.cell and sectors]))


def _accounted(account: Account) -> list[Evidence]:
    held = account.erec_sect_id
    rest = "" if held is None else f", holding {words.sectors(held)}"
    rest += account.origin and f" (from {account.origin})"
    if not account.heard:
        did = "Decided not to join" if account.declined else "Spent no time in the call"
        events = [(account.ended_at, did + rest)]
    else:
        verb = "Started" if account.role == "initiator" else "Joined"
        events = [
            (account.started_at, f"{verb} the call{rest}"),
            (account.ended_at, f"Out of the call after {account.t_dur / 10:.1f} s"),
        ]
    return [Evidence(at, "confirmation", text, account.received_at, True) for at, text in events]
