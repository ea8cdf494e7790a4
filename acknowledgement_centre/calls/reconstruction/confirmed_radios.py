"""The verdict on a radio that confirmed. No Django."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from acknowledgement_centre.calls.correlation import tolerances
from acknowledgement_centre.calls.reconstruction import joining, words
from acknowledgement_centre.calls.reconstruction.facts import Account, Moment, Radio, Window
from acknowledgement_centre.calls.reconstruction.whereabouts import Whereabouts
from acknowledgement_centre.confirmations.wire import uui

_LATE = timedelta(seconds=5)  # more than two timers' errors and the call's set-up explain
_SPREAD = timedelta(seconds=tolerances.SPREAD)
_TO_UPDATE = 20.0  # seconds in a new sector, before its list is called stale
_AT_THE_BORDER = timedelta(seconds=60)  # between losing the call and signing off there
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
    should_have_stopped: bool = False


@dataclass(frozen=True, slots=True)
class Case:
    """What all radios of one call are judged against."""

    window: Window
    sector: joining.CallSector
    length: timedelta  # the longest that is known without transit in it
    caller: Whereabouts | None = None

    def callers_sectors(self) -> dict[int, bool] | None:
        """Each sector that the caller may have been in as the call began, and whether it
        certainly was. None if its positions do not tell."""
        if not (self.caller and self.caller.placed and self.window.trusted):
            return None
        first, last = self.window.start.first, self.window.start.last
        zones = self.caller.terrain.sector_zones
        stays = {identity: self.caller.in_sector(identity, first, last) for identity in zones}
        if not all(stay.known for stay in stays.values()):
            return None
        whole = [(first.timestamp(), last.timestamp())]
        return {key: stay.certain == whole for key, stay in stays.items() if stay.possible}


def judge(radio: Radio, case: Case) -> Finding:
    if all(account.placement_doubtful for account in radio.accounts):
        return Finding(Verdict.UNKNOWN, "Its confirmation fits another call nearly as well.")
    if joined := [account for account in radio.accounts if account.heard]:
        return _left(radio, joined, case) or _joined(radio, joined[0], case)
    return _stayed_out(radio, radio.accounts[-1], case)


def wrong_sector(case: Case) -> str:
    """Says so if the call went to a sector that its caller was certainly not in."""
    called, actual = case.sector.identity, case.callers_sectors()
    if not called or not actual or called in actual:
        return ""
    where = " or ".join(map(str, sorted(actual)))
    went = "went" if case.sector.source is not joining.Source.TOLD else "seems to have gone"
    return f"The call {went} to sector {called}, but its caller was in sector {where}."


def holding(radio: Radio, account: Account) -> joining.Holding:
    reported = None if account.erec_sect_id is None else tuple(account.erec_sect_id)
    return joining.Holding(reported, radio.told(account.started_at))


def _left(radio: Radio, joined: list[Account], case: Case) -> Finding | None:
    window = case.window
    for account in reversed(joined):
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
    if any(abs(at - lost.at) <= _AT_THE_BORDER for at in crossings):
        # FFFS for GSM-R border crossing, 2.4.6
        return " It was crossing the border, where a radio loses the call as it changes network."
    before = radio.position_at(lost.first)
    after = next((position for position in radio.positions if position.at >= lost.last), None)
    crossed = before and before.inside and after and after.inside is False
    return " It was running out of the area." if crossed else ""


def _joined(radio: Radio, account: Account, case: Case) -> Finding:
    if account.role == "initiator":
        return Finding(Verdict.JOINED, f"It started the call. {wrong_sector(case)}".strip())
    if account.doubts or not case.window.trusted:
        return Finding(Verdict.JOINED, "It was in the call, but the times are in doubt.")
    # It stayed to the end, so what its duration lacks was at the start. Durations hold no transit.
    late = case.length - _length(account)
    if (offset := account.started_at - case.window.start.at) > _SPREAD:
        late = max(late, offset)
    hesitated = not radio.accounts[0].heard
    if late <= _LATE and not hesitated:
        reason = f"It was in the call for {words.lapse(_length(account))}."
        if case.window.start.earliest is None:
            reason += " Nothing shows when the call began, so it may have missed the start."
        return Finding(Verdict.JOINED, reason)
    reason = f"It joined about {words.lapse(max(late, timedelta()))} after the start"
    if hesitated:
        reason += ", having stayed out at first"
    elif (then := radio.position_at(case.window.start.at)) and then.inside is False:
        reason += ", coming from outside the area"
    return Finding(Verdict.JOINED_LATE, f"{reason}.")


def _stayed_out(radio: Radio, account: Account, case: Case) -> Finding:
    if not account.declined:
        doubt = "Its confirmation has no eREC element that the centre can read."
        return Finding(Verdict.UNKNOWN, f"It spent no time in the call. {doubt}")
    held, identity = holding(radio, account), case.sector.identity
    why = joining.explain(case.sector, held, joined=False)
    if identity is None and held.reported:
        # Whichever sector was called, a list that lacks the caller's own would keep a train out.
        sure = (key for key, certain in (case.callers_sectors() or {}).items() if certain)
        for sector in (key for key in sure if key not in held.reported):
            found = _by_its_position(radio, account, sector, case)
            if found.verdict is Verdict.STALE_LIST:
                said = f"It stayed out, holding {words.sectors(held.reported)}."
                return found._replace(reason=f"{said} {found.reason}".strip())
    if why.should_join is None or identity is None:
        return Finding(Verdict.UNKNOWN, f"It stayed out. {why.text}")
    if why.should_join and held.reported is None and identity != joining.NON_SELECTIVE:
        doubt = "It did not report its own list, so it may have dropped that sector."
        return Finding(Verdict.UNKNOWN, f"{why.text} {doubt}")
    if why.should_join:
        return Finding(Verdict.WRONGLY_STAYED_OUT, why.text, should_have_stopped=True)
    found = _by_its_position(radio, account, identity, case)
    return found._replace(reason=f"{why.text} {found.reason}".strip())


def _by_its_position(radio: Radio, account: Account, identity: int, case: Case) -> Finding:
    """For a radio whose list lacked the sector of the call."""
    where, window = radio.whereabouts, case.window
    unlocated = Finding(Verdict.UNKNOWN, "No position shows whether that list was right.")
    if not (where and window.trusted) or account.doubts:
        return unlocated
    decided = Moment.of(account.ended_at)
    first, last = max(decided.first, window.first), max(decided.last, window.first)
    stay = partial(where.in_sector, first=first, last=max(last, window.last))

    def was_in(sector: int) -> bool:
        """When it decided, or for long enough afterwards to have been told."""
        return any(
            (since <= first.timestamp() and until >= last.timestamp())
            or min(until, window.end.first.timestamp()) - max(since, last.timestamp()) >= _TO_UPDATE
            for since, until in stay(sector).certain
        )

    if was_in(identity):
        cause = _cause_of_staleness(radio, account, identity, case)
        reason = f"But its position lay in sector {identity}. {cause}"
        return Finding(Verdict.STALE_LIST, reason, should_have_stopped=True)
    actual = case.callers_sectors()
    if actual and identity not in actual:
        for sector in (sector for sector, sure in actual.items() if sure and was_in(sector)):
            reason = f"But it was in sector {sector}, like the caller, who called the wrong sector."
            return Finding(Verdict.NOT_CALLED, reason, should_have_stopped=True)
    # Where sectors overlap, a caller who was in the one that it called has chosen rightly.
    endangered = [identity] if actual and actual.get(identity) else [identity, *(actual or ())]
    for sector in (sector for sector in endangered if stay(sector).possible):
        whose = "" if sector == identity else ", where the caller may have been"
        return Finding(Verdict.UNKNOWN, f"It may have been in sector {sector}{whose}.")
    if not all(stay(sector).known for sector in endangered):
        return unlocated
    if not actual:
        return Finding(Verdict.UNKNOWN, "No position shows which sector the caller was in.")
    return Finding(Verdict.RIGHTLY_STAYED_OUT, "Its position agrees.")


def _cause_of_staleness(radio: Radio, account: Account, identity: int, case: Case) -> str:
    at = account.ended_at
    for sent in radio.broadcasts:
        if identity not in sent.sectors:  # UIC O-3152, table 10
            on_air = words.sectors(sent.sectors)
            return f"Cell {sent.cell} broadcast {on_air}, so radios there drop sector {identity}."
    last = next((t for t in reversed(radio.tellings) if t.at <= case.window.end.at), None)
    if last is None or identity not in last.sectors:
        return "No update with that sector had been sent to it."
    if last.failed:
        return "The update with that sector had not been delivered to it."
    if last.state != "confirmed":
        return "It did not confirm the update with that sector."
    return "Its update came only afterwards." if last.at > at else ""


def _length(account: Account) -> timedelta:
    return timedelta(seconds=account.t_dur / 10)
