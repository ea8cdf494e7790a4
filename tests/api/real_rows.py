"""Random ids and bodies stop at a 404 or a 400. These lead a request further in."""

from datetime import timedelta
from functools import cache

from django.utils import timezone
from hypothesis import strategies as st
from rest_framework.test import APIClient

from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.simulator.railway.demo_layout import FOREIGN_NETWORK
from numbering.models import Area, Network
from sectors.plan.models import Bsc, Cell, Plan, Sector, Track

_NOT_COPIED = {"id", "sides", "created_at", "revoked_at", "sso_issuer", "last_login"}


class RealRows:
    def __init__(self, token):
        self._api = APIClient(headers={"Authorization": f"Bearer {token}"})
        self._row, self._file = cache(self._first_row), cache(self._read_file)
        self._samples = _samples(self._row)

    def lead_in(self, case, draw):
        """Makes it a valid request on a stored row, in which one generated value may stay."""
        route = case.path.removeprefix("/api/v1/")
        row = self._row(route.partition("{")[0] if "{" in route else route.split("/")[0] + "/")
        known = {"id": row.get("id"), "message": row.get("id"), "msisdn": row.get("msisdn")}
        known |= {"network": Network.own().pk, "digits": "03120055501", "radio": row.get("radio")}
        if route.startswith("messages/"):
            known["id"] = self._row("confirmations/")["id"]
        if route == "bscs/{id}/":
            known["id"] = Bsc.objects.get(name="Spare").pk
        given = case.path_parameters or {}
        case.path_parameters = {name: known.get(name) or given[name] for name in given}

        sample = self._samples.get(route, {})
        if route in ("confirmations/exchange/", "plans/areas/export/", "who-would-stop/"):
            case.query = _mixed(sample, case.query or {}, draw)
        elif isinstance(case.body, dict):
            if route.endswith(("import/", "compare/")):
                sample = {"file": self._file(route.rpartition("/import/")[0] or "group-call-areas")}
            elif route.endswith("{id}/"):
                sample = self._api.get(case.formatted_path).json()
            elif route.count("/") == 1:
                sample = {name: row[name] for name in row.keys() - _NOT_COPIED} | sample
            case.body = _mixed(sample, case.body, draw) if sample else case.body

    def _first_row(self, route):
        answer = self._api.get(f"/api/v1/{route}", {"history": "true", "show": "all"})
        if (answer.status_code, answer["Content-Type"]) != (200, "application/json"):
            return {}
        rows = answer.json().get("results", [answer.json()])
        return next((row for row in rows if row.get("id")), rows[0] if rows else {})

    def _read_file(self, kind):
        """The export of that kind, or else the template of its import."""
        answers = (
            self._api.get(f"/api/v1/{kind}/{way}/", {"format": "csv"})
            for way in ("export", "import")
        )
        return next((answer.getvalue() for answer in answers if answer.status_code == 200), b"")


def _mixed(sample, generated, draw):
    name = draw(st.sampled_from([None, *sorted(generated, key=str)]))
    return sample if name is None else sample | {name: generated[name]}


def _samples(row):
    """What a valid request has, where a listed row does not show it or must not be repeated."""
    now, calls = timezone.now(), list(Call.objects.order_by("id"))
    cell = Cell.objects.filter(network__ours=True).earliest("id")
    tracks = [track.pk for track in Track.objects.order_by("id")[:2]]
    sectors = list(Sector.objects.exclude(geometry=None).order_by("id")[:2])
    line = [[cell.lon, cell.lat - 0.1], [cell.lon, cell.lat + 0.1]]
    why, label = {"reason": "Seen."}, f"{cell.lac}-{cell.ci}"
    area = {"name": "New", "cells": [label], "group_ids": ["299"]}
    shared = row("group-call-areas/") | {"name": "New"}
    if found := Area.objects.filter(number__startswith="9").first():
        shared = row(f"group-call-areas/{found.pk}/")
    return {
        **{route: {"name": "New"} for route in ("border-crossings/", "control-areas/", "users/")},
        **{route: {"ref": "NEW"} for route in ("balises/", "tracks/")},
        "broadcast-schedules/": {"name": "New", "kind": "regular", "sends": "plan"},
        "broadcasts/retry/": {"cells": [cell.pk]},
        "bscs/": {"name": "New", "address": "127.0.0.10"},
        "cells/": {"ci": 60000},
        "confirmations/exchange/": {
            "neighbour": FOREIGN_NETWORK,
            "first_day": str(now.date() - timedelta(1)),
            "last_day": str(now.date()),
        },
        "corrections/": why
        | {
            "confirmation": Confirmation.objects.filter(call=calls[0]).earliest("id").id,
            "call": calls[1].id,
        },
        "group-call-areas/": area | {"number": "55555", "originating_cells": []},
        "group-call-areas/allocate/": {
            name: shared[name] for name in shared.keys() - {"id", "number", "version"}
        },
        "incidents/{id}/add-call/": {"call": calls[1].id},
        "incidents/{id}/remove-call/": why | {"call": calls[0].id},
        "map/area-cells/": {"originating_cells": [label]},
        "map/buffer/": {"tracks": tracks, "metres": 50},
        "map/suggested-cells/": {"geometry": sectors[0].geometry},
        "mscs/": {"name": "New", "number": ""},
        "national-codes/": {"code": "356"},
        "networks/": {"name": "New", "mcc_mnc": "001-99", "international_code": "", "amni": None},
        "notes/": {"text": "Again."},
        "plan-assumptions/": why | {"since": "2001-01-01T00:00Z"},
        "plans/areas/export/": {"plan": "current"},
        "plans/draft/approve/": {"digest": row("plans/draft/")["digest"]},
        "plans/draft/publish/": why,
        "plans/draft/restore/": {"plan": Plan.objects.earliest("id").pk},
        "reservations/": {"first": "92100", "last": "92109"},
        "sectors/": {"name": "New"},
        "sectors/merge/": {"sectors": [sector.pk for sector in sectors]},
        "sectors/split/": {
            "sector": sectors[0].pk,
            "line": {"type": "LineString", "coordinates": line},
        },
        "test-calls/": {"starts_at": (now + timedelta(minutes=30)).isoformat()},
        "tracks/delete/": {"tracks": tracks},
        "tracks/speed/": {"tracks": tracks, "speed": 100},
        "positions/": {"train_number": "4711", "lat": cell.lat, "lon": cell.lon},
        "ussd/": {"msisdn": "31840000001", "text": "**214*03120055501***#"},
        "who-would-stop/": {"lat": cell.lat, "lon": cell.lon},
    }
