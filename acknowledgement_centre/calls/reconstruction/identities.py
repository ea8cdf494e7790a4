"""Works out which records are one radio, and which radios and positions one train. No Django."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from pyproj import Geod

from acknowledgement_centre.calls.correlation.radios import are_several
from acknowledgement_centre.calls.reconstruction.facts import Account, Position, Radio, Window
from acknowledgement_centre.calls.reconstruction.numbers import Kind, Role, role_of, same_msisdn
from sectors.trains.motion.limits import TOP_SPEED

_EARTH = Geod(ellps="WGS84")
_APART = 3000  # metres; more than a train's length and two errors of position
_COMPARED = 20  # positions
TRAIN, NUMBER, RADIO = "T", "F", "R"  # what a position names; see `sectors.trains.search`
_FEED_LAG = timedelta(seconds=60)  # by which a location system may follow a new number late


class Member(NamedTuple):
    radio: Radio
    number: str  # the functional number that it is shown under
    role: Role


@dataclass(slots=True, eq=False)
class Party:
    """A train with its radios, of which none may be known; or a person with a radio."""

    key: str
    role: Role
    members: list[Member] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)
    elsewhere: list[Account] = field(default_factory=list)  # its confirmations of other calls
    twin: "Party | None" = None  # another that may be this one under a second number
    claimed_by: str = ""  # a radio that confirmed under its number, but did not hold it

    @property
    def confirmed(self) -> bool:
        return any(member.radio.accounts for member in self.members)

    @property
    def unidentified(self) -> bool:
        """It confirmed and may be a train, but nothing says which one, or where."""
        return (
            self.role.kind is Kind.TRAIN
            and self.confirmed
            and not (self.role.train or self.positions)
        )


def merge_radios(radios: Sequence[Radio], nameless: list[Account], window: Window) -> list[Radio]:
    """A confirmation goes to the radio that it names in another spelling, or by its number."""
    trunks = [radio for radio in radios if _is_trunk(radio)]
    nameless = nameless + [account for trunk in trunks for account in trunk.accounts]
    radios = [radio for radio in radios if not any(radio is trunk for trunk in trunks)]
    known = [r for r in radios if r.periods or r.positions or r.tellings]
    others = [r for r in radios if not (r.periods or r.positions or r.tellings)]
    others.sort(key=lambda radio: -len(radio.msisdn.lstrip("0")))
    by_ending, by_number = defaultdict(list), defaultdict(list)

    def index(radio: Radio) -> None:
        by_ending[radio.msisdn[-6:]].append(radio)
        for role in _held(radio, window):
            by_number[role.national].append((role, radio))

    for radio in known:
        index(radio)
    for radio in others + [Radio("", [account]) for account in nameless]:
        if not radio.accounts:
            continue
        role = role_of(radio.accounts[0].fnr)
        holders = [r for held, r in by_number[role.national] if held.is_same(role)]
        alike = [r for r in by_ending[radio.msisdn[-6:]] if same_msisdn(r.msisdn, radio.msisdn)]
        if not radio.msisdn:
            alike = holders
        elif role.train:  # subscribers of two countries may share their national digits
            alike = [r for r in alike if not _is_another_train(r, role, window)]
        if radio.msisdn:
            alike = [r for r in alike if not _is_trunk(r, *radio.accounts)]
        if len({id(each) for each in alike}) == 1:
            accounts = alike[0].accounts + radio.accounts
            alike[0].accounts = sorted(accounts, key=lambda a: (a.ended_at, a.id))
        else:
            known.append(radio)
            index(radio)
    return known


def _is_trunk(radio: Radio, *more: Account) -> bool:
    """Whether several radios confirmed under this MSISDN, as they do behind a private exchange.

    One radio can change its number too, but then it has registered, or has been located.
    """
    if radio.periods or radio.positions or radio.tellings:
        return False
    return are_several(account.fnr for account in (*radio.accounts, *more))


def _held(radio: Radio, window: Window) -> list[Role]:
    held = [p.number for p in radio.periods if p.number and p.overlaps(window.first, window.last)]
    return [role_of(n, True) for n in held] + [role_of(a.fnr) for a in radio.accounts if a.fnr]


def _is_another_train(radio: Radio, role: Role, window: Window) -> bool:
    trains = {held.train for held in _held(radio, window) if held.train}
    return bool(trains) and role.train not in trains


def member_of(radio: Radio, window: Window) -> Member:
    """What it says of itself outranks the registry, where its newest role counts. It keeps that
    role between two numbers (EIRENE SRS 13.4.2). A radio that nothing describes is a train's."""
    said = [(a.fnr, role_of(a.fnr)) for a in reversed(radio.accounts) if a.fnr]
    periods = sorted(radio.periods, key=lambda p: (p.since, bool(p.number)), reverse=True)
    held = [p for p in periods if p.overlaps(window.first, window.last)]
    roles = {
        p: role_of(p.number, True) if p.number else Role(Kind.SHUNTER if p.shunting else Kind.TRAIN)
        for p in periods
    }
    newest = next((p for p in periods if roles[p].kind), None)
    kind = roles[newest].kind if newest else Kind.TRAIN
    if newest not in held and any(roles[p].train for p in held):
        kind = Kind.TRAIN
    kind = next((role.kind for _, role in said if role.kind), kind)
    numbers = said + [(p.number, roles[p]) for p in held + periods if p.number]
    fitting = [pair for pair in numbers if pair[1].kind is kind and pair[1].national]
    number, role = next(iter(fitting + numbers), ("", Role()))
    if role.kind not in (kind, None):
        number, role = "", Role()
    return Member(radio, number, role._replace(kind=kind))


def parties_of(
    radios: Iterable[Radio], positions: Mapping[str, list[Position]], window: Window, home: str
) -> list[Party]:
    """`positions` are by what they name, and `home` is our international code."""
    members = [member_of(radio, window) for radio in radios]
    holders = defaultdict(list)
    for member in members:
        for period in member.radio.periods:
            if period.number and period.overlaps(window.first, window.last):
                holders[role_of(period.number, True).national].append((period.number, member.radio))
    trains: dict[str, list[Party]] = defaultdict(list)
    parties, claims = [], []

    def train(role: Role) -> Party:
        alike = [party for party in trains[role.train] if party.role.shares_code(role)]
        if len(alike) > 1:  # where a number runs in several networks, ours is meant
            alike = [party for party in alike if party.role.code in (home, "")]
        if not alike:
            key = f"{TRAIN}{role.train}" + f"@{role.code}" * bool(trains[role.train])
            alike = [Party(key, role._replace(kind=Kind.TRAIN))]
            trains[role.train] += alike
            parties.extend(alike)
        return alike[0]

    for member in sorted(members, key=lambda m: (m.role.code != home, m.radio.msisdn)):
        radio, role = member.radio, member.role
        holding = [r for number, r in holders[role.national] if role_of(number, True).is_same(role)]
        usurped = bool(holding) and not any(r is radio for r in holding)
        if role.train and not usurped:
            train(role).members.append(member)
            continue
        if usurped and radio.accounts:
            claims.append(member)
        elif usurped:  # it lost its number to another radio
            member = Member(radio, "", Role(role.kind))
        key = RADIO + (radio.msisdn or f"#{radio.accounts[0].id}")
        parties.append(Party(key, member.role, [member]))
    for member in claims:
        for party in trains.get(member.role.train, ()):
            party.claimed_by = member.radio.msisdn

    for subject, reported in positions.items():
        if subject[0] == RADIO:
            continue
        role = role_of(subject[1:], True) if subject[0] == NUMBER else Role(train=subject[1:])
        owner = train(role) if role.train else _holder(role, parties, window)
        if owner is None:
            role = role._replace(kind=role.kind or Kind.TRAIN)
            parties.append(owner := Party(subject, role, [Member(Radio(""), subject[1:], role)]))
        elif role.train and _runs_elsewhere(owner, reported):
            claimant = next((m.radio.msisdn for m in owner.members if m.radio.accounts), "")
            role = Role(Kind.TRAIN, train=role.train)
            parties.append(owner := Party(f"{subject}@feed", role, claimed_by=claimant))
        owner.positions += reported
    parties = _follow_renumbering(parties, trains, window)
    for party in parties:
        # A handheld can be left behind, so it places its train only if nothing else does.
        found = party.positions + _of_drivers(party)
        if not any(window.first - _FEED_LAG <= p.at <= window.last + _FEED_LAG for p in found):
            found += [p for m in party.members if not m.role.driver for p in m.radio.positions]
        party.positions = sorted(found, key=lambda position: position.at)
    return parties


def _of_drivers(party: Party) -> list[Position]:
    return [p for member in party.members if member.role.driver for p in member.radio.positions]


def _runs_elsewhere(party: Party, reported: list[Position]) -> bool:
    """Whether its radios are always far from the train that a feed reports under its number, as
    when the number was entered wrongly, or runs in two countries."""
    own = [p for p in _of_drivers(party) if p.report.has_coordinates]
    apart = []
    for one in own[:: len(own) // _COMPARED + 1]:
        other = min(reported, key=lambda position: abs(position.at - one.at))
        if (pause := abs(other.at - one.at)) <= _FEED_LAG and other.report.has_coordinates:
            metres = _EARTH.inv(one.lon, one.lat, other.lon, other.lat)[2]
            apart.append(metres > _APART + TOP_SPEED * pause.total_seconds())
    return bool(apart) and all(apart)


def _holder(role: Role, parties: list[Party], window: Window) -> Party | None:
    for party in parties:
        if any(role.is_same(held) for m in party.members for held in _held(m.radio, window)):
            return party
    return None


def _follow_renumbering(
    parties: list[Party], trains: Mapping[str, list[Party]], window: Window
) -> list[Party]:
    """A number with no radio of its own, which a radio held before, is that radio's train if its
    positions end with the change. If they go on, the number may have been entered wrongly."""
    gone = set()
    for party in parties:
        for member in party.members:
            changed = _took_its_number(member, window)
            numbers = {role_of(p.number, True).train for p in member.radio.periods if p.number}
            for former in (each for number in numbers for each in trains.get(number, ())):
                if former.members or former in gone or not former.positions:
                    continue
                if max(p.at for p in former.positions) <= changed + _FEED_LAG:
                    party.positions += former.positions
                    gone.add(former)
                else:
                    former.twin = party
    return [party for party in parties if party not in gone]


def _took_its_number(member: Member, window: Window) -> datetime:
    taken = (p.since for p in member.radio.periods if p.number == member.number)
    return max(taken, default=window.last)
