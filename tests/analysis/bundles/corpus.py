"""Seeded calls on the straight test line, as the records that a bundle would prove.

Changing this file changes the digests in `test_rules_version.py`, and says nothing of the rules.
"""

import json
import random
from collections import defaultdict
from itertools import count
from unittest.mock import patch

from acknowledgement_centre.analysis.recomputation import coverage, derivation
from acknowledgement_centre.analysis.recomputation.grounds import Grounds
from acknowledgement_centre.analysis.recomputation.judging import recompute
from acknowledgement_centre.evidence.wire import positions
from acknowledgement_centre.evidence.wire.proofs import Proven, Row
from acknowledgement_centre.evidence.wire.questions import Question
from tests.calls.reconstruction import line
from tests.calls.reconstruction.line import at

NOW, EVER = at(900), (at(-1e5), at(1e5))


class _Always(dict):
    def get(self, subject):
        return EVER


class Case:
    def __init__(self, seed):
        self.chance, self.ids = random.Random(seed), count(1)
        self.messages, self.rows, self.positions = [], defaultdict(dict), defaultdict(list)
        pick = self.chance.choice
        self.end, self.group = pick([8, 30, 30, 120]), pick(["299"] * 9 + ["599"])
        content = line.ground(pick(["main", "main", "gap", "none"])).atlas.content.to_json()
        self.row("plan_plan", id=1, digest="", content=content)
        self.row("plan_publication", plan_id=1, effective_at=-1e4, cancelled_at=None)
        area = {"sides": [{"mcc_mnc": "", "cells": [f"1-{k}" for k in range(3, 7)]}]}
        self.row("numbering_change", kind="area", key="10001", at=-1e4, object_id=1, after=area)
        for event, t in pick([[], [("start", 0)], *[[("start", 0), ("end", self.end)]] * 4]):
            self.message("call_event", "", t, event=event, at=at(t).isoformat())
        for train in range(1, 9):
            self.train(train)

    def row(self, table, **values):
        times = {k: at(v).isoformat() for k, v in values.items() if isinstance(v, float)}
        values = {"id": next(self.ids)} | values | times
        self.rows[table][values["id"]] = Row(values, NOW, False)

    def message(self, kind, msisdn, t, **fields):
        raw = json.dumps(fields | {"gc_ref": f"10001{self.group}", "msisdn": msisdn}).encode()
        plain = {"transport": "http", "uui": None, "fault": "", "origin": "", "peer": ""}
        stored = {"id": next(self.ids), "received_at": at(t), "stored_at": at(t), "raw": raw}
        self.messages.append(plain | stored | {"kind": kind, "msisdn": msisdn})

    def train(self, train):
        pick, msisdn = self.chance.choice, f"3184000{train}"
        km, kmh = 18 if train == 1 else self.chance.uniform(9, 31), pick([0, 0, 80, -140])
        step, until, by_cell = pick([10, 10, 60, 240]), pick([400] * 5 + [-100]), pick([0, 0, 0, 1])
        for t in range(-self.chance.randrange(200, 300), until, step):
            here = km + kmh * t / 3600
            lon, lat = (round(degrees, 6) for degrees in line.lon_lat(here))
            place = {"lac": 1, "ci": int(here // 4)} if by_cell else {"lat": lat, "lon": lon}
            blank = {name: "" if kind is str else None for name, kind in positions.COLUMNS.items()}
            told = {"at": at(t), "received_at": at(t), "speed": abs(kmh)}
            self.positions[f"T{train}"].append(Row(blank | told | place, NOW, False))
        if pick([0, 1]):
            period = {"msisdn": msisdn, "since": -600.0, "until": pick([None] * 4 + [-60.0])}
            self.row("node_registration", **period, ending="", number=line.number(train))
            self.row("node_subscription", **period, ending="", shunting=False)
            update = {"queued_at": -50.0, "sent_at": -50.0, "state": pick(["confirmed", "failed"])}
            sectors = pick("12") + "0" * 8
            self.row("node_update", msisdn=msisdn, sectors=sectors, text="01", **update)
        if train == 1 or pick([0, 1, 1, 1]):
            self.confirm(train, pick([msisdn] * 9 + [""]))

    def confirm(self, train, msisdn):
        pick, whole = self.chance.choice, (0, self.end, 0)
        edges = [(t, self.end, 0) for t in (4, 6)] + [(0, self.end / 2, c) for c in (0, 1, 2, 16)]
        since, until, cause = whole if train == 1 else pick([whole] * 3 + [(1, 1, 0)] * 5 + edges)
        fields = {"role": "initiator" if train == 1 else "receiver", "fnr": line.number(train)}
        fields |= {"t_dur": round((until - since) * 10), "pl_call": 5, "cause": cause}
        fields |= {"erec_sect_id": [1 if train == 1 else pick([1, 2, 2])]}
        fields |= {"erec_join": until > since}
        for wait in pick([[5], [20], [5, 30]]):
            arrival = until + wait + self.chance.uniform(1, 9)
            self.message("confirmation", msisdn, arrival, t_rel=wait * 10, **fields)

    def judge(self):
        calls = derivation.derive(self.messages, [], lambda asked: [], NOW).calls
        grounds = Grounds.today(NOW, {key: list(self.positions) for key in sorted(calls)})
        proven = Proven(Question(_Always()), NOW, [], dict(self.rows), dict(self.positions))
        with patch.object(coverage, "require"):
            return recompute(grounds, self.messages, [proven] * (1 + len(calls)))
