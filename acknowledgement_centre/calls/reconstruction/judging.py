"""The verdict on a radio that confirmed. No Django."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from typing import NamedTuple

from acknowledgement_centre.calls import joining, tolerances
from acknowledgement_centre.calls.reconstruction import presence, words
from acknowledgement_centre.calls.reconstruction.facts import Account, Moment, Radio, Window
from acknowledgement_centre.confirmations.wire import uui

_LATE = timedelta(seconds=5)  # more than two timers' errors and the call's set-up explain
_SPREAD = timedelta(seconds=tolerances.SPREAD)
_TO_UPDATE = timedelta(seconds=20)  # in a new sector, before its list is called stale
_LEAVINGS = (
    (uui.CAUSE_POWER_LOST, "power", "Its radio lost power"),
    (uui.CAUSE_RADIO_LINK_LOST, "radio", "It lost the radio link"),
    (uui.CAUSE_LEFT_BY_USER, "hand", "Its user left the call"),
)


class Verdict(StrEnum):
    """In the order in which they need attention."""

    NO_CONFIRMATION = "no_confirmation"
    STALE_LIST = "stale_list"
    WRONGLY_STAYED_OUT = "wrongly_stayed_out"
    LEFT_EARLY = "left_early"
    UNKNOWN = "unknown"
    NOT_CALLED = "not_called"
    JOINED_LATE = "joined_late"
    JOINED = "joined"
    RIGHTLY_STAYED_OUT = "rightly_stayed_out"

    @property
    def label(self) -> str:
        return _LABELS.get(self) or self.replace("_", " ").capitalize()

    @property
    def warning(self) -> bool:
        return self in _WARNINGS


_LABELS = {
    Verdict.STALE_LIST: "Held a stale sector list",
    Verdict.WRONGLY_STAYED_OUT: "Stayed out though its sectors matched",
}
_WARNINGS = {Verdict.NO_CONFIRMATION, Verdict.LEFT_EARLY, *_LABELS}


class Finding(NamedTuple):
    verdict: Verdict
    reason: str
    left_by: str = ""


@dataclass(frozen=True, slots=True)
class Case:
    """What all radios of one call are judged against."""

    window: Window
    sector: joining.CallSector
    length: timedelta  # the longest that is known without transit in it


def judge(radio: Radio, case: Case) -> Finding:
    if joined := [account for account in radio.accounts if not account.declined]:
        return _left(radio, joined, case) or _joined(radio, joined[0], case)
    return _stayed_out(radio, radio.accounts[-1], case)


def holding(radio: Radio, account: Account) -> joining.Holding:
    reported = None if account.erec_sect_id is None else tuple(account.erec_sect_id)
    return joining.Holding(reported, radio.told(account.started_at))


def _left(radio: Radio, joined: list[Account], case: Case) -> Finding | None:
    window = case.window
    for account in joined:
        early = window.end.at - account.ended_at
        timed = window.trusted and not window.running and not account.doubts and early > _SPREAD
        when = f" after {words.lapse(_length(account))}" if not account.doubts else ""
        when += f", about {words.lapse(early)} before the end" if timed else ""
        when += ". It came back later." if account is not joined[-1] else "."
        for bit, how, what in _LEAVINGS:
            # An initiator who hangs up ends the call; only a receiver can leave it.
            if account.cause & bit and (how, account.role) != ("hand", "initiator"):
                place = _place_of_loss(radio, account) if how == "radio" else ""
                return Finding(Verdict.LEFT_EARLY, what + when + place, how)
        if timed and account.role == "receiver":
            return Finding(Verdict.LEFT_EARLY, f"It gave no cause, but its call ended{when}")
    return None


def _place_of_loss(radio: Radio, account: Account) -> str:
    lost = Moment.of(account.ended_at)
    crossings = (p.until for p in radio.periods if p.at_border and p.until)
    if any(abs(at - lost.at) <= presence.FRESH for at in crossings):
        # FFFS for GSM-R border crossing, 2.4.6
        return " It was crossing the border, where a radio loses the call as it changes network."
    near = presence.around(radio.positions, lost.first, lost.last)
    crossed = near and near[0].inside and not near[-1].inside
    return " It was running out of the area." if crossed else ""


def _joined(radio: Radio, account: Account, case: Case) -> Finding:
    if account.role == "initiator":
        return Finding(Verdict.JOINED, "It started the call.")
    if account.doubts or not case.window.trusted:
        return Finding(Verdict.JOINED, "It was in the call, but the times are in doubt.")
    # It stayed to the end, so what its duration lacks was at the start. Durations hold no transit.
    late = case.length - _length(account)
    if (offset := account.started_at - case.window.start.at) > _SPREAD:
        late = max(late, offset)
    hesitated = radio.accounts[0].declined
    if late <= _LATE and not hesitated:
        return Finding(Verdict.JOINED, f"It was in the call for {words.lapse(_length(account))}.")
    reason = f"It joined about {words.lapse(max(late, timedelta()))} after the start"
    if hesitated:
        reason += ", having stayed out at first"
    elif (then := radio.position_at(case.window.start.at)) and then.inside is False:
        reason += ", coming from outside the area"
    return Finding(Verdict.JOINED_LATE, f"{reason}.")


def _stayed_out(radio: Radio, account: Account, case: Case) -> Finding:
    held, identity = holding(radio, account), case.sector.identity
    why = joining.explain(case.sector, held, joined=False)
    if why.should_join is None or identity is None:
        return Finding(Verdict.UNKNOWN, f"It stayed out. {why.text}")
    if why.should_join and held.reported is None and identity != joining.NON_SELECTIVE:
        doubt = "It did not report its own list, so it may have dropped that sector."
        return Finding(Verdict.UNKNOWN, f"{why.text} {doubt}")
    if why.should_join:
        return Finding(Verdict.WRONGLY_STAYED_OUT, why.text)
    window, decided = case.window, Moment.of(account.ended_at)
    if window.trusted and not account.doubts:
        decided = decided._replace(earliest=max(decided.first, window.start.first))
        for since, until in presence.stays(
            radio.positions, lambda p: bool(p.inside) and identity in p.sectors and not p.ambiguous
        ):
            at_decision = since <= decided.first and until >= decided.last
            stayed = min(until, window.end.first) - max(since, decided.last)
            if at_decision or stayed >= _TO_UPDATE:
                cause = _cause_of_staleness(radio, account, identity, case)
                where = f"But its position lay in sector {identity}."
                return Finding(Verdict.STALE_LIST, f"{why.text} {where} {cause}".strip())
        near = presence.around(radio.positions, decided.first, window.end.last)
        if any(identity in p.sectors for p in near):
            doubt = f"It was at the edge of sector {identity}, and may have been in it."
            return Finding(Verdict.UNKNOWN, f"{why.text} {doubt}")
        if presence.covers(near, decided.first, window.end.last):
            return Finding(Verdict.RIGHTLY_STAYED_OUT, f"{why.text} Its position agrees.")
    return Finding(Verdict.UNKNOWN, f"{why.text} No position shows whether that list was right.")


def _cause_of_staleness(radio: Radio, account: Account, identity: int, case: Case) -> str:
    at = account.ended_at
    for sent in radio.broadcasts:
        if identity not in sent.sectors:  # UIC O-3152, table 10
            on_air = words.sectors(sent.sectors)
            return f"Cell {sent.cell} broadcast {on_air}, so radios there drop sector {identity}."
    last = next((t for t in reversed(radio.tellings) if t.at <= case.window.end.at), None)
    if last is None or identity not in last.sectors:
        return "No update with that sector had been sent to it."
    if last.state != "confirmed":
        return "It did not confirm the update with that sector."
    return "Its update came only afterwards." if last.at > at else ""


def _length(account: Account) -> timedelta:
    return timedelta(seconds=account.t_dur / 10)
