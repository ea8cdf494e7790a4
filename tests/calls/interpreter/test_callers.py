"""Who sent a message is worked out from the request, whatever was stored beside it."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre.calls.interpreter import callers
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Confirmation, Unreadable
from acknowledgement_centre.confirmations.dialling_plan import dialling_plan
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire.sip.carriage import caller
from acknowledgement_centre.confirmations.wire.sip.message import parse
from sectors.node.models import Registration
from tests.calls.interpreter.evidence import at, deliver, derived, heard
from tests.confirmations.wire.samples import iam, request, sip_i

TRAIN, OTHER, THIRD = "03120070101", "03120070201", "03120070301"
RADIO, TRUNK, SWITCH = "31840000042", "31880005000", "192.0.2.7:5060"
NOBODY = "<sip:anonymous@anonymous.invalid>"


def asserting(identity, caller=NOBODY):
    return request(p_asserted_identity=identity, from_=caller)


def found():
    return list(Confirmation.objects.order_by("id").values_list("msisdn", "fnr", "attempt_count"))


# With the first number of each request, which is what the released listener stored.
@pytest.mark.parametrize(
    ("raw", "first", "msisdn"),
    [
        (asserting(f"<sip:+{RADIO}@a;user=phone>"), RADIO, RADIO),
        (asserting(f"<sip:00{RADIO}@a;user=phone>"), f"00{RADIO}", RADIO),
        (asserting(f"<sip:0{RADIO}@a;user=gsmr>"), f"0{RADIO}", RADIO),
        (asserting(f"<sip:{RADIO}@a;user=gsmr>"), RADIO, RADIO),
        (asserting("<sip:4369912@a;user=gsmr>"), "4369912", "4369912"),
        (asserting("<sip:39184123401@a;user=gsmr>"), "39184123401", ""),
        (asserting("<sip:420840000042@a;user=gsmr>"), "420840000042", "420840000042"),
        (asserting("<tel:840000042;phone-context=+31>"), "840000042", RADIO),
        (asserting("<tel:840000042;phone-context=+49>"), "840000042", "49840000042"),
        (asserting("<sip:0840000042;Phone-Context=%2B31@a;user=phone>"), "0840000042", RADIO),
        (asserting("tel:0042;phone-context=+31-84-000"), "0042", RADIO),
        (asserting("<tel:840000042;phone-context=rail.test>"), "840000042", "840000042"),
        (asserting(f"<sip:{TRAIN}@a;user=gsmr>, <tel:+{RADIO}>"), TRAIN, RADIO),
        (asserting([f"<sip:{OTHER}@a>", f"<tel:+{RADIO}>"]), OTHER, RADIO),
        (asserting(f"<sip:{TRAIN[3:]}@a;user=gsmr>", f"<tel:+{RADIO}>"), TRAIN[3:], RADIO),
        (asserting(f"<sip:{TRAIN}@a;user=gsmr>"), TRAIN, ""),
        (asserting("<sip:0840000042@a>", f"<tel:+{RADIO}>"), "0840000042", RADIO),
        (request(from_=f"<sip:{TRAIN[3:]}@a>"), TRAIN[3:], ""),
        (request(from_=NOBODY, remote_party_id=f"<sip:+{RADIO}@a>;party=calling"), "", RADIO),
        (request(from_=f"<tel:+{TRUNK}>", remote_party_id=f"<tel:+{RADIO}>"), TRUNK, RADIO),
        (request(from_=f"<tel:+{RADIO}>", remote_party_id="<tel:1612>;party=called"), RADIO, RADIO),
        (sip_i(iam(calling=RADIO), from_=f"<tel:+{TRUNK}>"), TRUNK, RADIO),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_old_and_new_messages_give_the_same_caller(raw, first, msisdn):
    for stored in (first, caller(parse(raw))):
        assert callers.msisdn_of(stored, raw, SWITCH, TRAIN, "") == msisdn


@pytest.mark.parametrize(
    "raw",
    [
        asserting("<sip:0840000042@a;user=phone>"),
        asserting("<sip:840000042@a;user=gsmr>"),
        asserting(f"<sip:0{RADIO}@a>"),
        asserting(f"<tel:+{TRUNK}>", f"<tel:+{RADIO}>"),
        asserting(["<tel:0880005000>", "<tel:0840000042>"]),
        sip_i(iam(calling="840000042", nature=3), from_=NOBODY),
    ],
    ids=["prefix", "call type 8", "international code", "trunk", "national trunk", "isup"],
)
def test_the_operators_plan_completes_a_national_number_and_skips_a_trunk(settings, raw):
    settings.AC_COUNTRY_CODE, settings.AC_TRUNK_NUMBERS = "+31", f"192.0.2.7=+{TRUNK}"
    assert callers.msisdn_of(caller(parse(raw)), raw, SWITCH, TRAIN, "") == RADIO


def test_the_plan_holds_only_for_its_own_switch_and_country(settings):
    settings.AC_COUNTRY_CODE, settings.AC_TRUNK_NUMBERS = "31", f"2001:DB8::1={TRUNK}"
    assert callers.msisdn_of(TRUNK, None, "[2001:db8::1]:5060", TRAIN, "") == ""
    assert callers.msisdn_of(TRUNK, None, SWITCH, TRAIN, "") == TRUNK
    assert callers.msisdn_of("0840000042", None, SWITCH, TRAIN, "Germany") == "0840000042"


@pytest.mark.parametrize("name", ["AC_COUNTRY_CODE", "AC_NATIONAL_PREFIX", "AC_TRUNK_NUMBERS"])
def test_a_bad_setting_is_named(settings, name):
    setattr(settings, name, "north")
    with pytest.raises(ImproperlyConfigured, match=name):
        dialling_plan()


def test_trains_behind_an_undeclared_trunk_are_counted_apart_and_a_retry_is_not(db):
    deliver(*(heard(TRUNK, 0, 45, fnr=fnr) for fnr in (TRAIN, OTHER, THIRD)))
    deliver(heard(TRUNK, 0, 45, wait=30, fnr=OTHER[3:]))
    assert found() == [(TRUNK, TRAIN, 1), (TRUNK, OTHER, 2), (TRUNK, THIRD, 1)]
    assert Confirmation.objects.values("call").distinct().count() == 1


@pytest.mark.parametrize("order", [1, -1])
def test_a_retry_may_be_national_international_or_withheld(db, order):
    spellings = ["", "0840000042", RADIO, f"00{RADIO}", "840000042"][::order]
    for n, msisdn in enumerate(spellings):
        deliver(heard(msisdn, 0, 45, wait=5 + 15 * n, fnr=TRAIN[3 * (n % 2) :]))
    assert found() == [(RADIO, TRAIN, 5)]
    before = derived()
    rebuild()
    assert derived() == before


def test_two_subscribers_stay_two_radios_under_one_functional_number_or_national_digits(db):
    deliver(heard(RADIO, 0, 45, fnr=TRAIN), heard("49840000042", 0, 45, fnr=TRAIN))
    deliver(heard("0840000042", 0, 45, fnr=OTHER))
    assert [count for *_, count in found()] == [1, 1, 1]


@pytest.mark.parametrize("fnr", [TRAIN, TRAIN[3:]])
def test_a_registered_radio_that_changes_its_number_between_attempts_confirms_once(db, fnr):
    Registration.objects.create(msisdn=RADIO, number=TRAIN, since=at(-600))
    deliver(heard(RADIO, 0, 45, fnr=fnr))
    deliver(heard(RADIO, 0, 45, wait=30, fnr=OTHER))
    assert found() == [(RADIO, fnr, 2)]


def test_rebuild_applies_a_new_plan_and_leaves_the_messages_alone(db, settings):
    raw = asserting(f"<tel:+{TRUNK}>", "<tel:0840000042>")
    deliver(heard(TRUNK, 0, 45, fnr=TRAIN)._replace(raw=raw, peer=SWITCH))
    assert found() == [(TRUNK, TRAIN, 1)]
    settings.AC_COUNTRY_CODE, settings.AC_TRUNK_NUMBERS = "31", TRUNK
    rebuild()
    assert (found(), Message.objects.get().msisdn) == ([(RADIO, TRAIN, 1)], TRUNK)


def test_a_spelling_that_an_earlier_version_refused_is_read_now(db):
    refused = {"uui": None, "answer": "NACK-2", "fault": "The INVITE has no User-to-User value."}
    deliver(heard("", 0, 45)._replace(raw=sip_i(iam(calling=RADIO)), **refused))
    assert (found(), Unreadable.objects.count()) == ([(RADIO, "", 1)], 0)
