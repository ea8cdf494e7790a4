"""A straight railway, and one call on it that is judged with no database.

The line runs 60 km east at 160 km/h. Cell k has its mast at km 4k + 2 and reaches 2.5 km. The area
is cells 3 to 6: only they cover km 12.5 to 27.5, and they reach from km 11.5 to 28.5. Sector 1 is
west of km 20, sector 2 east of it. Times are seconds from the start of the call.
"""

from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import count

from pyproj import Geod

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import assembly, facts, records
from acknowledgement_centre.calls.reconstruction.scene import Scene
from numbering.wire import name_radio
from sectors.plan.atlas import Atlas
from sectors.plan.content import Content, PlannedBalise, PlannedCell, PlannedSector, PlannedTrack
from sectors.trains.motion import Ground
from sectors.trains.search import Stored

T0 = datetime(2026, 3, 3, 13, tzinfo=UTC)
POWER, LINK, HAND = 0x01, 0x02, 0x10
_EARTH = Geod(ellps="WGS84")


def at(seconds):
    return T0 + timedelta(seconds=seconds)


def lon_lat(km, north=0.0):
    """On the equator's doorstep, where a line to the east is straight."""
    lon, lat, _ = _EARTH.fwd(30, 0.5, 90, km * 1000)
    return list(_EARTH.fwd(lon, lat, 0, north * 1000)[:2])


def track(key, ref, *corners, speed=160):
    points = [lon_lat(*corner) for corner in corners]
    return PlannedTrack(key, ref, ref, {"type": "LineString", "coordinates": points}, speed)


def sector(identity, west, east, cells, drawn):
    ring = [
        lon_lat(*c) for c in [(west, -0.3), (east, -0.3), (east, 0.3), (west, 0.3), (west, -0.3)]
    ]
    outline = {"type": "Polygon", "coordinates": [ring]} if drawn else None
    return PlannedSector(identity, f"Sector {identity}", identity, outline, [k + 1 for k in cells])


TRACKS = {
    "main": [track(1, "Main", (0,), (60,)), track(2, "Tunnel", (17, 0.03), (19, 0.03))],
    "none": [],
    "gap": [track(1, "Main", (0,), (8,)), track(2, "On", (8.1,), (60,))],
    "apart": [track(1, "Main", (0,), (60,)), track(2, "Other", (0, 7), (60, 7))],
    "broken": [
        track(1, "Main", (0,), (9,)),
        track(2, "On", (10,), (30,)),
        track(3, "End", (31,), (60,)),
    ],
    "horseshoe": [track(1, "Main", (9, 0.5), (11.9, 0.5), (11.9, -0.1), (9, -0.1))],
}


@cache
def ground(tracks="main", missing=(), unplaced=(), drawn=True, overlap=0):
    cells = {}
    for k in sorted(set(range(15)) - set(missing)):
        lon, lat = (None, None) if k in unplaced else lon_lat(4 * k + 2)
        cells[k + 1] = PlannedCell(k + 1, "", 1, k, "", lat, lon, 2500)
    west, east = ([k for k in ks if k + 1 in cells] for ks in (range(5), range(5, 15)))
    sectors = {1: sector(1, -1, 20 + overlap, west, drawn), 2: sector(2, 20, 61, east, drawn)}
    balises = {1: PlannedBalise(1, "B22", "", *lon_lat(22)[::-1])}
    return Ground(Atlas(Content(cells, {t.id: t for t in TRACKS[tracks]}, balises, sectors)))


class Line:
    def __init__(
        self, end=30, group="299", reported=True, running=False, cells=range(3, 7), **plan
    ):
        self.end, self.ids, self.positions = end, count(1), {}
        self.call = Call(id=0, gc_ref="10001" + group, started_at=T0, ended_at=at(end))
        self.call.times_trusted, self.call.running = True, running
        self.call.start_reported, self.call.end_reported = reported, reported and not running
        sides = [{"mcc_mnc": "", "cells": [f"1-{k}" for k in cells]}]
        self.scene = Scene({"sides": sides}, None)
        vars(self.scene).update(ground=ground(**plan), content=ground(**plan).atlas.content)
        self.radios, self.nameless, self.elsewhere = {}, [], {}
        self.reported_caller = None  # the number of the train that the switch names

    def radio(self, msisdn):
        return self.radios.setdefault(msisdn, facts.Radio(msisdn))

    def report(self, who, t, km=None, north=0.0, cell=None, speed=None, track="", **more):
        """`who` is a train's number, or a subject such as "R3184001"."""
        lon, lat = (None, None) if km is None else lon_lat(km, north)
        row = Stored(at(t), at(t), None, "", False, lat, lon, None, speed, track, "", None, None)
        row = row._replace(**more | ({} if cell is None else {"lac": 1, "ci": cell}))
        subject = who if isinstance(who, str) else f"T{who}"
        self.positions.setdefault(subject, []).append(records._position(self.scene, row))

    def runs(self, who, km, kmh=0, times=range(-40, 101, 10), **more):
        for t in times:
            self.report(who, t, km + kmh * t / 3600, **{"speed": abs(kmh)} | more)

    def holds(self, msisdn, number, since=-600, until=None, ending="", shunting=False):
        ended = None if until is None else at(until)
        ending = ending or ("Deregistered" if ended else "")
        self.radio(msisdn).periods.append(facts.Period(number, at(since), ended, ending, shunting))

    def told(self, msisdn, t, sectors, state="confirmed", valid=None):
        self.radio(msisdn).tellings.append(
            facts.SectorUpdate(at(t), sectors, state, valid and at(valid))
        )

    def account(self, train, since=0, until=None, msisdn=None, **more):
        until = self.end if until is None else until
        msisdn = f"3184000{train}" if msisdn is None else msisdn
        times = at(until + 7), at(since), at(until)
        plain = "receiver", round((until - since) * 10), 0, number(train), None, None, None, None
        return facts.Account(next(self.ids), msisdn, *plain, *times, [], "")._replace(**more)

    def confirms(self, train, since=0, until=None, msisdn=None, **more):
        account = self.account(train, since, until, msisdn, **more)
        (self.radio(account.msisdn).accounts if account.msisdn else self.nameless).append(account)
        if account.role == "initiator":
            self.call.initiator_id = account.id

    def calls(self, train=1, km=18, **more):
        if km is not None:
            self.runs(train, km)
        self.confirms(train, **{"role": "initiator", "cause": HAND} | more)

    def declines(self, train, sectors, t=1, **more):
        self.confirms(train, t, t, erec_sect_id=sectors, erec_join=False, **more)

    def judge(self, after=600):
        now = at(self.end + after * (not self.call.running))
        dossier = records.Dossier(self.call, assembly._window(self.call, now), self.scene)
        dossier.radios, dossier.nameless, dossier.home = self.radios, self.nameless, "031"
        dossier.sort_out(self.positions)
        for party in dossier.parties:
            party.elsewhere = self.elsewhere.get(party.role.train, [])
            if party.role.train == self.reported_caller:
                dossier.reported_caller = party
        self.found = assembly._assemble(dossier, name_radio, now)
        return self.found

    def train(self, train, **when):
        """The entry that speaks for it, or None if it is not listed."""
        listed = (t for t in self.judge(**when).trains if t.leads and t.train_number == str(train))
        return next(listed, None)

    def verdict(self, train):
        found = self.train(train)
        return found and found.verdict.value


def number(train, function="01", code="031"):
    return f"{code}2{train:05}{function}"
