"""EIRENE SRS 15, 11.3.6."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from sectors.node import access, dialogue
from sectors.node.models import Exchange, Registration, Subscription

pytestmark = pytest.mark.django_db
CAB, HANDHELD, EREC = "31840001", "31850001", "EREC0001,2BA3,,,,,,,"
NUMBERS = {
    "TRAIN": "03120055501",
    "ENGINE": "03131234567801",
    "COACH": "031484123456701",
    "SHUNTING": "0316123455001",
    "MAINTENANCE": "0316123456001",
}


def say(msisdn, text):
    return dialogue.answer(msisdn, text, "http")


@pytest.fixture
def allow(settings):
    def limit(kind, radios):
        variables = {f"AC_USSD_ALLOW_{kind}": radios.split()}
        settings.AC_USSD_ALLOW = access.limits(lambda name: variables.get(name, []))

    return limit


@pytest.mark.parametrize("limited", NUMBERS)
def test_each_type_of_number_is_limited_by_itself(allow, limited):
    allow(limited, "none")
    answers = {kind: say(CAB, f"**214*{number}***#") for kind, number in NUMBERS.items()}
    assert answers == dict.fromkeys(NUMBERS, "01") | {limited: "22"}


@pytest.mark.parametrize(
    ("radios", "answer"),
    [("3184*", "01"), ("999 +31840001", "01"), ("3184", "22"), ("318400011 3185*", "22")],
)
def test_a_radio_is_named_whole_or_by_its_first_digits(allow, radios, answer):
    allow("TRAIN", radios)
    assert say(CAB, "**214*03120055501***#") == answer


def test_a_radio_without_access_changes_nothing_but_may_ask(allow):
    allow("TRAIN", "3184*")
    say(CAB, "**214*03120055501***#")
    assert say(HANDHELD, f"##214*03120055501*88*{CAB}*#") == "22"
    assert say(HANDHELD, "##214*03120055501***#") == "22"
    assert say(HANDHELD, f"**214*03120055601***{EREC}#") == "22"
    assert say(HANDHELD, "*#214*03120055501***#") == f"03 {CAB}"
    assert (Registration.objects.get().open, Subscription.objects.count()) == (True, 0)
    [fault] = {each.fault for each in Exchange.objects.filter(answer="22")}
    assert fault == f"AC_USSD_ALLOW_TRAIN does not name radio {HANDHELD}."
    assert say("31840002", f"##214*03120055501*88*{CAB}*#") == "02"


@pytest.mark.parametrize(
    ("kind", "dummy"), [("TRAIN", "03120000001"), ("SHUNTING", "0316000005001")]
)
def test_erec_with_a_dummy_number_is_open_to_every_radio(allow, kind, dummy):
    allow(kind, "none")
    assert say(CAB, f"**214*{dummy}***{EREC}#").startswith("01 EREC")
    assert say(CAB, f"##214*{dummy}***EREC#") == "02"


def test_a_bulk_list_does_not_get_round_the_limit_behind_the_dummy(allow):
    allow("TRAIN", "none")
    assert say(CAB, "**214*03120000001***BULK01 02#") == "81"


@pytest.mark.parametrize("radios", ["31*84", "cab", "none 3184*", "1" * 16])
def test_a_mistake_names_its_variable(allow, radios):
    with pytest.raises(ImproperlyConfigured, match="AC_USSD_ALLOW_COACH"):
        allow("COACH", radios)
