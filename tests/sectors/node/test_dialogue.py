from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from numbering.models import Network
from sectors.node import dialogue, registry
from sectors.node.models import Exchange, NetworkSettings, Radio, Registration, Subscription, Update
from sectors.node.positions import tracking

pytestmark = pytest.mark.django_db
A, B, TRAIN = "31840001", "31840002", "03120055501"
EREC = "EREC0001,2BA3,,,,,,,"
REGISTER, REQUEST = f"**214*{TRAIN}***{EREC}#", f"**214*03120000001***{EREC}#"


def say(msisdn, text):
    return dialogue.answer(msisdn, text, "http")


def held(moment=None):
    return registry.numbers_at([A, B], moment or timezone.now())


def served(moment=None):
    return registry.erec_at([A, B], moment or timezone.now())


@pytest.fixture
def skip_ahead(monkeypatch):
    def skip(**length):
        later = timezone.now() + timedelta(**length)
        monkeypatch.setattr(timezone, "now", lambda: later)

    return skip


def test_a_registration_is_answered_with_the_settings_and_an_indication_is_queued():
    Network.objects.all().delete()
    Network.objects.create(ours=True, name="NL", mcc_mnc="204-21")
    assert dialogue.answer(A, REGISTER, "gsup", "204210001") == "01 EREC204,021,XXUX,S,21600,86400"
    assert (held(), served()) == ({A: [TRAIN]}, {A})
    assert Update.objects.get().text == "##214*EREC000000000,XXUX,204,021,S,21600,86400#"
    assert Radio.objects.values_list("transport", "imsi").get() == ("gsup", "204210001")
    say(A, REQUEST)
    assert Radio.objects.get().transport == "http"


def test_a_new_installation_takes_its_identity_from_the_number():
    Network.objects.all().delete()
    assert say(A, REGISTER).startswith("01 EREC000,000,")
    Network.objects.create(name="NL", mcc_mnc="204-21", international_code="031")
    assert say(A, REGISTER).startswith("01 EREC204,021,")


@pytest.mark.parametrize("number", ["03220000001", "0326000005001"])
def test_the_answer_and_the_indication_name_the_same_network(number):
    Network.objects.all().delete()
    Network.objects.create(name="NL", mcc_mnc="204-21", international_code="031")
    Network.objects.create(name="BE", mcc_mnc="206-02", international_code="032")
    say(A, REGISTER)
    assert say(A, f"**214*{number}***{EREC}#").startswith("01 EREC206,002,")
    assert ",206,002," in Update.objects.latest("id").text


def test_a_plain_registration_does_not_start_erec():
    assert say(A, f"**214*{TRAIN}***#") == "01"
    assert (held(), served(), Update.objects.count()) == ({A: [TRAIN]}, set(), 0)


def test_a_radio_takes_over_a_number_as_in_srs_11_3_9i():
    say(A, REGISTER)
    before = timezone.now()
    assert say(B, REGISTER) == "61"
    assert served() == {A}
    assert say(B, f"##214*{TRAIN}***#") == "63"
    assert say(B, f"*#214*{TRAIN}***#") == f"03 {A}"
    assert say(B, f"##214*{TRAIN}*88*999*#") == "63"
    assert say(B, f"##214*{TRAIN}*88*{A}*#") == "02"
    assert say(B, f"*#214*{TRAIN}***#") == "62"
    assert say(B, REGISTER).startswith("01 ")
    assert (held(), served()) == ({B: [TRAIN]}, {A, B})
    assert registry.holder_at(TRAIN, before) == A
    assert Exchange.objects.get(answer="61").fault == f"Radio {A} holds {TRAIN}."


def test_bulk_is_all_or_nothing():
    say(B, "**214*03120055503***#")
    assert say(A, f"**214*{TRAIN}***BULK02 0203 {EREC}#") == "61"
    assert (held(), served()) == ({B: ["03120055503"]}, set())
    say(A, f"**214*{TRAIN}***BULK1 02 {EREC}#")
    assert say(A, f"##214*{TRAIN}***BULK02 0204 EREC#") == "62"
    assert (held()[A], served()) == ([TRAIN, "03120055502"], {A})
    assert say(A, f"##214*{TRAIN}***BULK01 02 EREC#") == "02"
    assert (held(), served()) == ({B: ["03120055503"]}, set())


@pytest.mark.parametrize("dummy", ["0336000005001", "03320000001"])
def test_dummy_numbers_belong_to_nobody(dummy):
    assert [say(radio, f"**214*{dummy}***{EREC}#")[:2] for radio in (A, B)] == ["01", "01"]
    assert (held(), served()) == ({}, {A, B})
    assert say(A, f"##214*{dummy}*88*{B}*#") == "62"
    assert say(A, f"##214*{dummy}***EREC#") == "02"
    assert served() == {B}


def test_neither_an_update_request_nor_a_border_takes_the_train_number():
    say(A, REGISTER)
    say(A, REQUEST)
    assert Update.objects.latest("pk").reason == "request"
    assert say(A, "##214*03120000001***EREC#") == "02"
    assert (held(), served()) == ({A: [TRAIN]}, set())


def test_an_update_request_keeps_the_mode_and_a_registration_changes_it():
    for text in (f"**214*0336000005001***{EREC}#", REQUEST, REGISTER):
        say(A, text)
    assert [row.shunting for row in Subscription.objects.order_by("pk")] == [True, False]


def test_a_registration_expires_exactly_at_tsr(skip_ahead):
    say(A, REGISTER)
    end = Registration.objects.get().since + timedelta(seconds=86400)
    last = end - timedelta(microseconds=1)
    assert (held(last), served(last), held(end), served(end)) == ({A: [TRAIN]}, {A}, {}, set())
    skip_ahead(days=2)
    say(A, REQUEST)
    assert say(B, REGISTER).startswith("01 ")
    assert (held(last), held(end), served(end), held()) == ({A: [TRAIN]}, {}, set(), {B: [TRAIN]})


@pytest.mark.parametrize("text", [REGISTER, REQUEST])
def test_a_renewal_restarts_tsr(skip_ahead, text):
    say(A, REGISTER)
    skip_ahead(hours=20)
    say(A, text)
    skip_ahead(hours=20)
    assert (held(), served(), Registration.objects.count()) == ({A: [TRAIN]}, {A}, 1)


@pytest.mark.parametrize("number", ["03131234567801", "031484123456701"])
def test_an_engine_or_coach_number_outlasts_tsr_and_erec_does_not(skip_ahead, number):
    """SRS 9.2.5, 9.2.6 and 11.3.8iii."""
    say(A, f"**214*{number}***{EREC}#")
    say(A, REGISTER)
    say(A, REQUEST)
    skip_ahead(days=2)
    assert (held(), served()) == ({A: [number]}, set())
    assert say(A, f"##214*{number}***#") == "02"


def test_a_null_tsr_never_expires(skip_ahead):
    NetworkSettings.objects.update_or_create(id=1, defaults={"tsr": None})
    assert say(A, REGISTER).endswith(",00000")
    skip_ahead(days=999)
    assert (held(), served()) == ({A: [TRAIN]}, {A})


def test_a_failure_leaves_nothing_half_applied(monkeypatch):
    monkeypatch.setattr(tracking, "reported", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        say(A, REGISTER)
    assert (held(), served()) == ({}, set())


@pytest.mark.django_db(transaction=True)
def test_of_radios_racing_for_a_number_one_wins():
    start = Barrier(4)

    def race(msisdn):
        try:
            codes = []
            for train in range(1, 6):
                start.wait(30)
                codes.append(say(msisdn, f"**214*0312{train:05}01***BULK01 02 {EREC}#")[:2])
            return codes
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        rounds = list(zip(*pool.map(race, "1234"), strict=True))
    assert [sorted(codes) for codes in rounds] == [["01", "61", "61", "61"]] * 5
    assert Registration.objects.count() == 10
