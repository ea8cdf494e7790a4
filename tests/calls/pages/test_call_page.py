import re

import pytest

from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.intake import Arrival, store
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.confirmations.wire.uui import T_REL_MAX
from tests.calls.pages.radios import NOON, interpret_pending, radio

# As tshark decodes them: an initiator's confirmation, and a position.
VECTOR = "00030D2C01003200000005101932249905063021005505F1"
POSITION = "060E682A19A0A3384006E30900607D20"
DECLINED = Erec(sectors=(2, 7), method=2, validation=1, joined=False)


def the_call():
    return f"/calls/{Call.objects.get().id}/"


def test_every_field_is_shown_in_words(deliver, read):
    deliver({"msisdn": "31840001", "uui": VECTOR + POSITION + "0A02BEEF"})
    page = read(the_call())
    for words in (
        "Role Initiator",
        "Functional number 03120055501",
        "Group call reference 91234299",
        "Time in the call 30.0 s",
        "Wait before confirming 5.0 s",
        "Priority eMLPP level 0",
        "Cause of the end Left by the user",
        "Position 52.08931° N, 5.11000° E",
        "120 km/h, heading 90°, height 10 m",
        "Undecoded element 10 BE EF",
        "eREC decision not reported",
    ):
        assert words in page
    assert "Left early" not in page
    assert "Decided not to join" not in page


@pytest.mark.parametrize("confirmed", [False, True])
def test_erec_values_are_provisional_until_confirmed(deliver, read, settings, confirmed):
    settings.AC_EREC_LAYOUT = '{"confirmed": true}' if confirmed else ""
    deliver(radio(1, lasted=0, erec=DECLINED))
    page = read(the_call())
    assert "eREC sectors 2, 7" in page
    assert "Balise (2)" in page
    assert "Decided not to join" in page
    assert ("provisional" in page) is not confirmed


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"cause": 0x10, "lasted": 20}, "Left early"),
        ({"cause": 0x02, "lasted": 20}, "Lost radio link"),
        ({"cause": 0x01}, "its timers may have stopped"),
        ({"start": 25, "lasted": 35}, "Joined late"),
        ({"start": 7, "lasted": 53}, "Joined late"),
    ],
)
def test_a_radio_in_trouble_is_named_and_can_be_singled_out(deliver, read, fields, words):
    deliver(radio(1, initiator=True, lasted=60, cause=0x10), radio(2, lasted=60))
    assert words not in read(the_call())
    deliver(radio(3, **{"lasted": 60} | fields))
    page = read(the_call() + "?show=remarks")
    assert words in page
    assert "With a warning 1" in page
    assert "MSISDN 3" in page
    assert "MSISDN 2" not in page


def test_bars_follow_event_time_however_late_the_arrival(deliver, dispatcher, read):
    deliver(radio(1, initiator=True, lasted=60), radio(2, lasted=30, cause=0x10, wait=3 * 3600))
    html = dispatcher.get(the_call()).text
    whole, half = re.findall(r'<rect class="bar[^>]* x="([\d.]+)%"[^>]* width="([\d.]+)%"', html)
    assert half[0] == whole[0]
    assert float(half[1]) == pytest.approx(float(whole[1]) / 2, abs=0.01)
    assert "15:00:30 UTC 3 h 00 min later" in read(the_call())


def test_a_saturated_counter_is_a_lower_bound(deliver, read):
    deliver(radio(1) | {"uui": f"00020D2C0100{T_REL_MAX:08X}050019322499"})
    page = read(the_call())
    assert "429,496,729.5 s or more" in page
    assert "rest on times that are in doubt" in page


def test_the_address_of_a_merged_call_leads_to_the_call_that_took_it(deliver, dispatcher):
    deliver(radio(1), radio(2, start=100))
    later = Call.objects.latest("id")
    deliver(radio(3, lasted=130, initiator=True))
    assert dispatcher.get(f"/calls/{later.id}/").headers["Location"] == the_call()


def test_a_large_call_is_paged(deliver, dispatcher, read, django_assert_max_num_queries):
    deliver(*(radio(n) for n in range(1000)))
    path = the_call()
    with django_assert_max_num_queries(40):
        assert dispatcher.get(path).text.count('class="lane"') == 50
    assert "951–1,000 of 1,000" in read(path + "?page=20")


def test_each_attempt_shows_its_own_bytes(deliver, read):
    first, again = radio(1), radio(1, wait=20)
    deliver(first, again)
    page = read(f"/confirmations/{Confirmation.objects.get().id}/")
    assert "Attempt 2 of 2" in page
    for attempt in (first, again):
        assert bytes.fromhex(attempt["uui"]).hex(" ").upper() in page


def test_what_a_peer_sent_stays_text(dispatcher):
    markup = "<script>x</script>"
    raw = markup.encode() + b"\x00\xff"
    good = Arrival(NOON, "sip-udp", markup, markup, bytes.fromhex(VECTOR), raw, "ACK", "")
    store([good, good._replace(uui=None, answer="NACK-2", fault=markup)])
    interpret_pending()
    first = Message.objects.earliest("id").id
    for path in ("/", "/calls/", the_call(), f"/confirmations/{first}/", "/unreadable/"):
        html = dispatcher.get(path).text
        assert markup not in html
        assert "&lt;script&gt;x" in html
    download = dispatcher.get(f"/messages/{first}/raw/")
    assert (download.content, download["Content-Type"]) == (raw, "application/octet-stream")


def test_an_unreadable_message_is_listed_with_its_reason_and_bytes(deliver, read):
    assert "No unreadable messages" in read("/unreadable/")
    deliver({"msisdn": "1", "uui": "07AB"})
    page = read("/unreadable/")
    assert "The protocol discriminator is 07, not 00." in page
    assert "07 AB" in page


@pytest.mark.parametrize("number", ["0", "9" * 30, "x", "²"])
def test_an_unknown_number_is_not_found(dispatcher, number):
    for path in ("/calls/%s/", "/calls/?before=%s", "/confirmations/%s/", "/messages/%s/raw/"):
        assert dispatcher.get(path % number).status_code == 404


@pytest.mark.parametrize(
    ("role", "status"),
    [("dispatcher", 200), ("analyst", 200), ("admin", 200), ("planner", 403), ("gateway", 403)],
)
def test_only_roles_that_watch_see_calls(deliver, client, client_as, role, status):
    deliver(radio(1))
    n, user = Call.objects.get().id, client_as(role)
    paths = "/calls/", the_call(), f"/confirmations/{n}/", f"/messages/{n}/raw/", "/unreadable/"
    for path in paths:
        assert user.get(path).status_code == status
        assert client.get(path).headers["Location"] == f"/login/?next={path}"
    assert ("Train emergency" in user.get("/", follow=True).text) is (status == 200)
