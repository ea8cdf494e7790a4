"""Asks a source for what was recorded around calls. It reads nothing by itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from acknowledgement_centre.calls.correlation.tolerances import NEAR
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import facts, identities
from acknowledgement_centre.calls.reconstruction.database import DATABASE
from acknowledgement_centre.calls.reconstruction.identities import Party
from acknowledgement_centre.calls.reconstruction.numbers import Role, role_of, same_msisdn
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.source import Asked, Source
from acknowledgement_centre.confirmations.wire.uui import CAUSE_POWER_LOST
from sectors.node import overview
from sectors.node.wire import ussd
from sectors.trains import search
from sectors.trains.search import NUMBER, RADIO, TRAIN

_ALIGNED = timedelta(seconds=NEAR)


@dataclass(slots=True)
class Dossier:
    call: Call
    window: facts.Window
    scene: Scene
    radios: dict[str, facts.Radio] = field(default_factory=dict)  # by MSISDN
    nameless: list[facts.Account] = field(default_factory=list)  # confirmations with no MSISDN
    home: str = ""  # our international code
    subjects: set[str] = field(default_factory=set)  # what was located around the area
    parties: list[Party] = field(default_factory=list)
    reported_caller: Party | None = None  # by the switch, while the initiator has not confirmed
    assumption: str = ""

    def radio(self, msisdn: str) -> facts.Radio:
        if msisdn not in self.radios:
            self.radios[msisdn] = facts.Radio(msisdn)
        return self.radios[msisdn]

    def sort_out(self, positions: Mapping[str, list[facts.Position]]) -> None:
        """Makes parties of the radios, and of the positions by what they name."""
        for subject in positions:
            if subject[0] == RADIO:
                self.radio(subject[1:]).positions = positions[subject]
        radios = identities.merge_radios(list(self.radios.values()), self.nameless, self.window)
        self.parties = identities.parties_of(radios, positions, self.window, self.home)

    def roles(self) -> set[Role]:
        """Of every number that has come up so far."""
        radios = self.radios.values()
        accounts = [*self.nameless, *(account for radio in radios for account in radio.accounts)]
        return {
            *(role_of(account.fnr) for account in accounts),
            *(role_of(period.number, True) for radio in radios for period in radio.periods),
            *(role_of(subject[1:], True) for subject in self.subjects if subject[0] == NUMBER),
            *(Role(train=subject[1:]) for subject in self.subjects if subject[0] == TRAIN),
        }


def fill(dossiers: Sequence[Dossier], source: Source = DATABASE) -> None:
    _confirmations(dossiers, source)
    located, registered = source.holds_any()
    for dossier in dossiers if located else ():
        _candidates(dossier, source)
    if registered:
        _registrations(dossiers, source)
        _updates(dossiers, source)
    for dossier in dossiers:
        dossier.sort_out(_positions(dossier, source) if located else {})
        dossier.reported_caller = _reported_caller(dossier, source)
        if located:
            _broadcasts(dossier, source)
            _other_calls(dossier, source)


def _reported_caller(dossier: Dossier, source: Source) -> Party | None:
    call = dossier.call
    if call.initiator_id or not (dossier.parties and (call.start_reported or call.end_reported)):
        return None
    if named := source.reported_caller(call):
        msisdn, number = named
        role = role_of(number)
        for party in dossier.parties:
            same_train = role.train and role.train == party.role.train
            if same_train or any(msisdn and m.radio.msisdn == msisdn for m in party.members):
                return party
    return None


def _confirmations(dossiers: Sequence[Dossier], source: Source) -> None:
    by_call = {dossier.call.id: dossier for dossier in dossiers}
    for call_id, account in source.accounts(by_call):
        dossier = by_call[call_id]
        named = dossier.radio(account.msisdn).accounts if account.msisdn else dossier.nameless
        named.append(
            account._replace(placement_doubtful=True)
            if _may_be_earlier(account, dossier, source)
            else account
        )


def _may_be_earlier(account: facts.Account, dossier: Dossier, source: Source) -> bool:
    """Timers that stopped with the power can carry a confirmation into a later call."""
    call = dossier.call
    if (
        not account.cause & CAUSE_POWER_LOST
        or abs(account.started_at - call.started_at) <= _ALIGNED
    ):
        return False
    return source.unanswered_earlier(call, account)


def _candidates(dossier: Dossier, source: Source) -> None:
    """Adds whatever was located where it could have come near the area."""
    if dossier.scene.labels:
        dossier.subjects = source.subjects_near(dossier.call, dossier.scene, dossier.window)
    for subject in sorted(dossier.subjects):  # so that every source gives the same result
        if subject[0] == RADIO:
            dossier.radio(subject[1:])


def _registrations(dossiers: Sequence[Dossier], source: Source) -> None:
    """Of the radios known so far, then of the other radios on their trains."""
    known = [set(dossier.radios) for dossier in dossiers]
    _periods(dossiers, known, source)
    stems = [
        {f"2{r.train.zfill(5)}" if r.train else r.national[:-2] for r in dossier.roles()} - {""}
        for dossier in dossiers
    ]
    for n, msisdn in sorted(source.holders(_asked(dossiers, stems))):
        dossiers[n].radio(msisdn)
    added = [set(d.radios) - old for d, old in zip(dossiers, known, strict=True)]
    _periods(dossiers, added, source)


def _periods(dossiers: Sequence[Dossier], radios: Sequence[Iterable[str]], source: Source) -> None:
    for n, msisdn, period in source.periods(_asked(dossiers, radios)):
        dossiers[n].radios[msisdn].periods.append(period)


def _updates(dossiers: Sequence[Dossier], source: Source) -> None:
    served = [
        [key for key, radio in dossier.radios.items() if any(not p.number for p in radio.periods)]
        for dossier in dossiers
    ]
    for n, msisdn, at, digits, state, text in source.updates(_asked(dossiers, served)):
        message = ussd.parse(text)
        tsi = message.settings.tsi if isinstance(message, ussd.Indication) else None
        until = None if tsi is None else at + timedelta(seconds=tsi)
        telling = facts.SectorUpdate(at, overview.identities(digits), state, until)
        dossiers[n].radios[msisdn].tellings.append(telling)


def _positions(dossier: Dossier, source: Source) -> dict[str, list[facts.Position]]:
    subjects = dossier.subjects | {RADIO + msisdn for msisdn in dossier.radios}
    for role in dossier.roles():
        subjects |= {TRAIN + role.train} if role.train else set()
        subjects |= (
            {NUMBER + (role.code or dossier.home) + role.national} if role.national else set()
        )
    return {
        subject: [_position(dossier.scene, row) for row in rows]
        for subject, rows in sorted(source.positions(subjects, dossier.window).items())
    }


def _position(scene: Scene, row: search.Stored) -> facts.Position:
    reported = row.lac is not None and row.ci is not None
    cell, label = scene.content.cells.get(row.cell_id or 0), ""
    if row.lac is not None and row.ci is not None:
        cell, label = scene.ground.cells.get((row.lac, row.ci)), f"{row.lac}-{row.ci}"
    label = cell.label if cell else label
    inside = label in scene.labels if label and scene.labels else None
    known = {
        "cell_id": cell.id if cell else None,
        "cell": label,
        "cell_reported": reported,
        "sectors": overview.identities(row.sectors),
        "inside": inside,
    }
    fields: dict[str, Any] = row._asdict() | known
    return facts.Position(**fields)


def _broadcasts(dossier: Dossier, source: Source) -> None:
    """They bear only on a radio that stayed out although it was where the call was for."""
    start = dossier.window.start.at
    doubted = [
        (radio, position)
        for party in dossier.parties
        for radio, *_ in party.members
        for account in radio.accounts[:1]
        for position in [p for p in party.positions if p.at <= account.ended_at][-1:]
        if account.declined and position.cell_id
        if set(position.sectors) - set(account.erec_sect_id or ())
    ]
    if not doubted:
        return
    on_air = source.broadcasts({position.cell_id or 0 for _, position in doubted}, start)
    for radio, position in doubted:
        if digits := on_air[position.cell_id or 0]:
            radio.broadcasts.append(facts.OnAir(start, position.cell, overview.identities(digits)))


def _other_calls(dossier: Dossier, source: Source) -> None:
    """Gives each silent train what it confirmed of other calls at the time, or in doubt."""
    silent = [party for party in dossier.parties if party.positions and not party.confirmed]
    if dossier.window.running or not silent:
        return
    msisdns = [m.radio.msisdn for party in silent for m in party.members if m.radio.msisdn]
    endings = [party.role.train.zfill(5)[-5:] for party in silent if party.role.train]
    for account in source.other_accounts(dossier.call, dossier.window, msisdns, endings):
        train = role_of(account.fnr).train
        for party in silent:
            named = any(same_msisdn(m.radio.msisdn, account.msisdn) for m in party.members)
            if (named and account.msisdn) or (train and train == party.role.train):
                party.elsewhere.append(account)


def _asked(dossiers: Sequence[Dossier], keys: Sequence[Iterable[str]]) -> list[Asked]:
    return [
        Asked(n, key, dossier.window.first, dossier.window.last)
        for n, dossier in enumerate(dossiers)
        for key in keys[n]
    ]
