"""The records behind a verdict are found in the database, wherever and whenever they lie."""

from dataclasses import replace

import pytest

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import reconstruct
from benchmarks.staging import publish
from sectors.node.models import Registration
from sectors.plan.content import CallArea
from tests.calls.pages.radios import deliver, radio
from tests.calls.reconstruction.line import POWER, T0, at, ground, lon_lat, number

REFERENCE = "10001299"


class Feed:
    def __init__(self, api):
        self.api = api

    def send(self, who, *reports):
        """Each report is a second, and a kilometre or the fields of a place."""
        body = []
        for t, place in reports:
            if not isinstance(place, dict):
                place = dict(zip(("lon", "lat"), lon_lat(place), strict=True))
            named = who if isinstance(who, dict) else {"train_number": str(who)}
            body.append(named | place | {"at": at(t).isoformat()})
        assert self.api.post("/api/v1/positions/", body).status_code == 200

    def stands(self, who, place):
        self.send(who, *((t, place) for t in range(-20, 61, 10)))

    def confirms(self, msisdn, train, reference=REFERENCE, **fields):
        deliver(self.api, radio(msisdn, reference, at=T0, fnr=number(train), **fields))

    def said(self):
        call = Call.objects.filter(gc_ref=REFERENCE).earliest("started_at")
        return {t.train_number or t.msisdn: t for t in reconstruct([call])[0].trains if t.leads}

    def verdicts(self):
        return {key: train.verdict for key, train in self.said().items()}


@pytest.fixture
def feed(api_as):
    area = CallArea(1, REFERENCE[:5], "Middle", ["299"], False, [4, 5, 6, 7])
    publish(replace(ground().atlas.content, areas={1: area}))
    feed = Feed(api_as("gateway"))
    feed.confirms(31840001, 1, initiator=True)
    return feed


def test_trains_are_found_by_every_form_of_position_with_no_registration(feed):
    feed.stands(1, 18), feed.stands(2, 22), feed.stands(3, {"track": "Tunnel"})
    feed.stands(4, {"balise": "B22"}), feed.stands(5, {"lac": 1, "ci": 5})
    feed.stands({"functional_number": number(6)}, 24), feed.stands({"msisdn": "31840007"}, 25)
    feed.stands(8, 10.5), feed.stands(9, 50)
    silent = dict.fromkeys([*"23456", "31840007"], "no_confirmation")
    assert feed.verdicts() == {"1": "joined", "8": "not_called"} | silent


def test_trains_are_found_however_far_their_reports_lie_from_the_call(feed):
    feed.send(2, (-600, 1), (600, 45))  # from one station to the next
    feed.send(3, (-7200, 22), (1200, 22.5))
    feed.send(4, (-700, 55))
    feed.send(5, (-400, {"lac": 1, "ci": 10}))
    feed.send(6, (-7200, 22))
    feed.send(7, (-5, 58), (40, 58.5))
    assert feed.verdicts() == {"1": "joined"} | dict.fromkeys("2345", "unknown")


def test_a_long_run_of_repeats_or_of_zeros_does_not_hide_a_train(feed):
    feed.send(2, (-420, 44), *((t, 43) for t in range(-400, 301, 10)), (310, 8))
    feed.send(3, (-200, 31), *((t, {"lat": 0, "lon": 0}) for t in range(-190, 61, 10)))
    assert feed.verdicts() == {"1": "joined", "2": "no_confirmation", "3": "unknown"}


def test_a_trains_radios_are_found_through_the_registry(feed):
    for msisdn, held in [("31840002", number(2)), ("31840012", number(2, "10"))]:
        Registration.objects.create(msisdn=msisdn, number=held, since=at(-1))
    Registration.objects.create(msisdn="31840003", number=number(3), since=at(-900))
    feed.stands({"msisdn": "31840012"}, 22), feed.stands(3, 23), feed.confirms("0840003", 3)
    said = feed.said()
    assert (said["2"].msisdn, said["2"].verdict) == ("31840002", "no_confirmation")
    assert (said["3"].msisdn, said["3"].verdict) == ("31840003", "joined")


def test_a_caller_whom_only_the_switch_names_is_the_caller(feed):
    start = {"event": "start", "gc_ref": "10002299", "at": T0.isoformat(), "fnr": number(2)}
    assert feed.api.post("/api/v1/call-events/", start).status_code == 200
    deliver(feed.api, radio(31840002, "10002299", at=T0, fnr=number(2, "02")))
    (found,) = reconstruct([Call.objects.get(gc_ref="10002299")])
    assert [consist.initiator for consist in found.consists] == [True]


def test_stopped_timers_do_not_credit_a_train_to_the_next_call(feed):
    feed.confirms(31840001, 1, initiator=True, start=100, lasted=90)
    feed.confirms(31840002, 2, start=130, lasted=10, cause=POWER)
    feed.confirms(31840003, 3, start=101, lasted=10, cause=POWER)
    (found,) = reconstruct([Call.objects.latest("started_at")])
    verdicts = {train.train_number: train.verdict for train in found.trains}
    assert verdicts == {"1": "joined", "2": "unknown", "3": "left_early"}


def test_what_a_silent_train_confirmed_elsewhere_is_found(feed):
    feed.stands(2, 22), feed.confirms(31840002, 2, "10002299", start=-10, lasted=60)
    feed.stands(3, 23), feed.confirms(31840003, 3, start=200, lasted=10, cause=POWER)
    feed.stands(4, 24), feed.confirms(31840004, 4, "10002299", start=200)
    said = feed.said()
    assert "in another call, to 10002299" in said["2"].reason
    assert "power" in said["3"].reason
    assert "No radio is known" in said["4"].reason
