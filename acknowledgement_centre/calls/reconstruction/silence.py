"""What can be said of a radio that did not confirm. No Django."""

from datetime import datetime, timedelta

from acknowledgement_centre.calls.reconstruction import presence, words
from acknowledgement_centre.calls.reconstruction.facts import Period, Radio, Window
from acknowledgement_centre.calls.reconstruction.judging import Finding, Verdict

DUE = timedelta(minutes=5)  # EIRENE's functional requirements: 99% of confirmations by then


def missing(radio: Radio, window: Window, now: datetime) -> Finding:
    """For an expected radio. Nothing here says that the call did not reach it."""
    near = presence.around(radio.positions, window.start.first, window.end.last)
    cell = next(p.cell for p in near if p.inside)
    if window.running:
        reason = f"Located in cell {cell}. A radio in a call confirms only after it."
        return Finding(Verdict.UNKNOWN, reason)
    where = f"It was in the area, in cell {cell}."
    if near[-1].at < window.start.first:
        age = words.lapse(window.start.at - near[-1].at)
        where = f"It was last located in the area, in cell {cell}, {age} before the call."
    return Finding(Verdict.NO_CONFIRMATION, f"{where} {_circumstance(radio, window, now)}")


def perhaps(radio: Radio, window: Window) -> Finding:
    near = presence.around(radio.positions, window.start.first, window.end.last)
    seen = next(p for p in near if p.inside)
    if not window.trusted:
        doubt = "The times of the call are in doubt."
    elif (gone := departure(radio, window)) and gone.at_border:
        doubt = "It had crossed the border, where it is not located and confirms to the neighbour."
    elif not all(p.inside for p in near):
        doubt = "It crossed the area's edge too close to the call to tell."
    elif seen.at < window.start.at:
        doubt = f"Its last position there is from {words.lapse(window.start.at - seen.at)} before."
    else:
        doubt = "It was located there only as the call ended."
    return Finding(Verdict.UNKNOWN, f"It may have been in the area, in cell {seen.cell}. {doubt}")


def at_edge(radio: Radio, window: Window) -> Finding:
    cell = (radio.position_at(window.end.at) or radio.positions[0]).cell
    reason = f"The call was not sent to where it was, in cell {cell}."
    if entry := next((p for p in radio.positions if p.inside and p.at > window.end.at), None):
        reason += f" It entered the area about {words.lapse(entry.at - window.end.at)} afterwards."
    return Finding(Verdict.NOT_CALLED, reason)


def of_other_kind(shunter: bool, group: str) -> Finding:
    who = "shunters listen to 599" if shunter else "trains listen to 299"
    reason = f"It was in the area, but the call was to group {group}, and {who}."
    return Finding(Verdict.NOT_CALLED, reason)


def departure(radio: Radio, window: Window) -> Period | None:
    """The registration with which it signed off before the call, if nothing was heard since."""
    start, end = window.start.first, window.end.last
    periods = [p for p in radio.periods if not p.number] or radio.periods
    if any(p.since <= end and (p.until is None or p.until > start) for p in periods):
        return None
    last = radio.position_at(end)
    ended = (p for p in reversed(periods) if p.ending and p.until and p.until <= start)
    return next((p for p in ended if p.until and (last is None or last.at <= p.until)), None)


def _circumstance(radio: Radio, window: Window, now: datetime) -> str:
    start, end = window.start.first, window.end.at
    ended = [p for p in radio.periods if p.ending and p.until and start < p.until <= end + DUE]
    if border := next((p.until for p in ended if p.at_border), None):
        when = "during the call" if border <= end else f"{words.lapse(border - end)} after the call"
        # FFFS for GSM-R border crossing, 2.3 and 2.4
        return f"It crossed the border {when}, so it would confirm to the neighbouring network."
    if now - end < DUE:
        return "Its confirmation may still be on its way."
    if ended:
        return f"Its registration ended around the call: {ended[-1].ending.rstrip('.')}."
    if radio.tellings and radio.tellings[-1].state in ("failed", "unconfirmed"):
        return "It did not answer its last sector update either, so its radio may be out of order."
    if not radio.periods:
        return "It was not registered, so its radio may have been off."
    return "Nothing recorded shows whether it heard the call."
