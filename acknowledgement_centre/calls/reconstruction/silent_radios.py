"""What can be said of a radio that did not confirm. No Django."""

from datetime import datetime, timedelta

from acknowledgement_centre.calls.correlation import tolerances
from acknowledgement_centre.calls.reconstruction import words
from acknowledgement_centre.calls.reconstruction.confirmed_radios import Finding, Verdict
from acknowledgement_centre.calls.reconstruction.facts import Account, Period, Radio, Window
from acknowledgement_centre.confirmations.wire import uui

DUE = timedelta(minutes=5)  # EIRENE's functional requirements: 99% of confirmations by then
# A radio waits up to MAX_RAND, 30 s (FIS 5.1), and its message takes up to 10 s.
OVERDUE = timedelta(seconds=45)
_LAG = timedelta(seconds=tolerances.SPREAD)  # by which a confirmation's times may be late


def missing(radio: Radio, window: Window, now: datetime) -> Finding:
    """For a radio that was in the area. Nothing here says that the call did not reach it."""
    cell = _cell(radio, window, inside=True)
    if window.running:
        reason = f"It is in the area{cell}. A radio in a call confirms only after it."
        return Finding(Verdict.UNKNOWN, reason)
    where = f"It was in the area{cell}."
    if age := radio.whereabouts and radio.whereabouts.age():
        where += f" It was last located {words.lapse(age)} before the call."
    return Finding(Verdict.NO_CONFIRMATION, f"{where} {_circumstance(radio, window, now)}")


def perhaps(radio: Radio, window: Window) -> Finding:
    where = radio.whereabouts
    if not window.trusted:
        doubt = "The times of the call are in doubt."
    elif gone := departure(radio, window):
        doubt = "It had signed off before the call, so its radio may have been off."
        if gone.at_border:
            doubt = "It had crossed the border, where it is not located"
            doubt += " and confirms to the neighbour."
    elif where and where.stay.contested:
        doubt = "Its positions contradict each other."
    elif age := where and where.age():
        doubt = f"Its last position is from {words.lapse(age)} before the call."
    elif where and where.frozen:
        doubt = "Its location system kept repeating an old place."
    elif not radio.position_at(window.last):
        doubt = "It was first located after the call."
    else:
        doubt = "Its positions cannot tell on which side of the area's edge it was."
    cell = _cell(radio, window, inside=True)
    told = [f"It may have been in the area{cell}.", doubt, _other_call(radio, window)]
    return Finding(Verdict.UNKNOWN, " ".join(filter(None, told)))


def at_edge(radio: Radio, window: Window) -> Finding:
    cell, where = _cell(radio, window, inside=False), radio.whereabouts
    if window.running:
        doing = "running towards" if where and where.approaching else "just outside"
        return Finding(Verdict.NOT_CALLED, f"It is {doing} the area{cell}, and is not called.")
    reason = f"The call was not sent to where it was{cell}."
    if entry := where and where.entered_at():
        reason += f" It entered the area about {words.lapse(entry - window.end.at)} afterwards."
    return Finding(Verdict.NOT_CALLED, reason)


def of_other_kind(shunter: bool, group: str) -> Finding:
    who = "shunters listen to 599" if shunter else "trains listen to 299"
    reason = f"It was in the area, but the call was to group {group}, and {who}."
    return Finding(Verdict.NOT_CALLED, reason)


def departure(radio: Radio, window: Window) -> Period | None:
    """The registration with which it signed off before the call, if nothing was heard since."""
    periods = radio.periods
    if border := [p for p in periods if p.at_border and p.until and p.until <= window.first]:
        periods = [p for p in periods if not p.number] or border
    if any(p.overlaps(window.first, window.last) for p in periods):
        return None
    last = radio.position_at(window.last + DUE)
    ended = (p for p in reversed(periods) if p.ending and p.until and p.until <= window.first)
    return next((p for p in ended if p.until and (last is None or last.at <= p.until)), None)


def _cell(radio: Radio, window: Window, inside: bool) -> str:
    """Names the cell of its last such position before the end, or else of its first after."""
    before = [p for p in reversed(radio.positions) if p.at <= window.last]
    seen = next((p for p in before + radio.positions if p.cell and p.inside is inside), None)
    return f", {'in' if seen.cell_reported else 'probably in'} cell {seen.cell}" if seen else ""


def _circumstance(radio: Radio, window: Window, now: datetime) -> str:
    start, end = window.first, window.end.at
    ended = [p for p in radio.periods if p.ending and p.until and start < p.until <= end + DUE]
    if border := next((p.until for p in ended if p.at_border), None):
        when = "during the call" if border <= end else f"{words.lapse(border - end)} after the call"
        # FFFS for GSM-R border crossing, 2.3 and 2.4
        return f"It crossed the border {when}, so it would confirm to the neighbouring network."
    if other := _other_call(radio, window):
        return other
    if now - end < DUE:
        return "Its confirmation may still be on its way."
    if not radio.msisdn:
        return "No radio is known for it."
    if ended:
        return f"Its registration ended around the call: {ended[-1].ending.rstrip('.')}."
    # An update that failed may never have left the centre, so it says nothing of the radio.
    if radio.tellings and radio.tellings[-1].state == "unconfirmed":
        return "It did not answer its last sector update either, so its radio may be out of order."
    return "Nothing recorded shows whether it heard the call."


def _other_call(radio: Radio, window: Window) -> str:
    """Its confirmations that went to other calls can explain its silence in this one."""

    def overlaps(account: Account) -> bool:
        return account.started_at < window.end.first and account.ended_at > window.start.last + _LAG

    for account in radio.elsewhere:
        when = f"{words.lapse(account.received_at - window.end.at)} after the call"
        if account.cause & uui.CAUSE_POWER_LOST and account.ended_at >= window.first:
            return (
                f"Its radio lost power, and sent a confirmation {when}. The timers may have"
                " stopped, so that confirmation may be of this call."
            )
        if (account.doubts or account.placement_doubtful) and account.ended_at >= window.first:
            return f"A confirmation that it sent {when} is in doubt, and may be of this call."
        if account.heard and overlaps(account):
            return f"At that time it was in another call, to {account.gc_ref}, which it confirmed."
    return ""
