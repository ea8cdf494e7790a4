"""Strings are the examples of UIC O-3152; timers are those of its table 11 and of the FIS."""

from itertools import pairwise
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.confirmations.wire.uui import Answer
from acknowledgement_centre.simulator.mobile import Attempt, Dialogue, Mobile, Mode
from acknowledgement_centre.simulator.radio import ConfirmationResult

CELL, NEXT_CELL = (0x0001, 0x2BA3), (0x0001, 0x2BA4)
GC_REF = "10104299"
identities = st.integers(1, 9)
lists = st.lists(identities, unique=True).map(tuple)


def switched_on(seed=0, **options):
    mobile = Mobile("31840001", "03120055501", Random(seed), **options)
    mobile.camp(CELL, 0)
    return mobile


def registered(sectors=None, validity="S,21600,86400", **options):
    mobile = switched_on(**options)
    (dialogue,) = mobile.poll(0)
    mobile.registrar.answered(dialogue, f"01 EREC204,021,XXUX,{validity}", 0)
    if sectors is not None:
        indicate(mobile, sectors, 0, validity)
    return mobile


def indicate(mobile, sectors, now, validity="S,21600,86400"):
    digits = "".join(map(str, sectors)).ljust(9, "0")
    mobile.take_indication(f"##214*EREC{digits},HXUX,204,021,{validity}#", now)


def sent(mobile, since, until, kind=Attempt):
    """Polls each second, and answers nothing."""
    return [m for now in range(since, until) for m in mobile.poll(now) if isinstance(m, kind)]


@pytest.mark.parametrize(
    ("erec", "text"),
    [(True, "**214*03120055501***EREC0001,2BA3,,,,,,,#"), (False, "**214*03120055501***#")],
)
def test_a_radio_registers_when_it_is_switched_on(erec, text):
    assert [dialogue.text for dialogue in switched_on(erec=erec).poll(0)] == [text]


def test_an_unanswered_registration_is_retried_three_times_and_again_after_a_pause():
    assert [d.at for d in sent(switched_on(), 0, 101, Dialogue)] == [0, 10, 20, 30, 100]


@pytest.mark.parametrize("answer", ["61", "01", "nonsense"])
def test_without_the_networks_settings_a_mobile_stays_in_rec_mode(answer):
    mobile = switched_on()
    mobile.registrar.answered(*mobile.poll(0), answer, 0)
    assert mobile.service.mode is Mode.REC


def test_an_indication_counts_only_during_or_after_a_registration():
    mobile = switched_on()
    indicate(mobile, (1,), 0)
    assert mobile.service.mode is Mode.REC
    (dialogue,) = mobile.poll(0)
    indicate(mobile, (2,), 1)
    mobile.registrar.answered(dialogue, "01 EREC204,021,XXUX,S,21600,86400", 2)
    assert mobile.service.sectors == (2,)


@given(st.integers(1, 99999), st.integers(1, 99999), st.integers(0, 100_000))
def test_tsi_ends_erec_mode_and_tsr_ends_the_registration(tsi, tsr, now):
    mobile = registered((1,), f"S,{tsi},{tsr}")
    mobile.poll(now)
    assert mobile.service.mode is (
        Mode.REC if now >= tsr else Mode.STANDBY if now >= tsi else Mode.EREC
    )


def test_null_timers_never_run_out():
    mobile = registered((1,), "S,00000,00000")
    assert (mobile.poll(10**9), mobile.service.mode) == ([], Mode.EREC)


def test_a_mobile_registers_again_before_tsr():
    (renewal,) = sent(registered((1,), "S,21600,100"), 0, 100, Dialogue)
    assert renewal.text.startswith("**214*03120055501***EREC")


def test_a_mobile_in_standby_asks_for_sectors_once_in_each_new_cell():
    mobile = registered(())
    assert mobile.poll(1) == []
    mobile.camp(NEXT_CELL, 2)
    (request,) = mobile.poll(2)
    assert request.text == "**214*03120000001***EREC0001,2BA4,,,,,,,#"
    mobile.registrar.answered(request, "01", 2)
    assert sent(mobile, 2, 100, Dialogue) == []


def test_a_mobile_leaves_erec_at_a_border_and_registers_when_it_returns():
    mobile = registered((1,))
    mobile.camp(NEXT_CELL, 1, abroad=True)
    (leaving,) = mobile.poll(1)
    assert (leaving.text, mobile.service.mode) == ("##214*03120000001***EREC#", Mode.REC)
    mobile.registrar.answered(leaving, "02", 1)
    assert sent(mobile, 1, 100, Dialogue) == []
    mobile.camp(CELL, 100)
    assert mobile.poll(100)[0].text.startswith("**214*03120055501***EREC")


@given(lists, st.lists(lists, max_size=3), st.sampled_from("SN"))
def test_validation_keeps_in_order_only_what_every_broadcast_named(held, broadcasts, method):
    mobile = registered(held, f"{method},21600,86400")
    for broadcast in broadcasts:
        mobile.hear_broadcast(broadcast)
    kept = [n for n in held if method == "N" or all(n in heard for heard in broadcasts)]
    assert list(mobile.service.sectors) == kept
    assert mobile.start_call(GC_REF, 1) == [*kept, 0][0]


@given(st.none() | lists, st.integers(0, 9), st.booleans())
def test_only_an_erec_radio_in_other_sectors_stays_out_and_it_says_so(held, called, erec):
    mobile = registered(held, erec=erec, max_rand=0)
    spared = bool(erec and held and called and called not in held)
    assert mobile.hear_call(GC_REF, called, 100) is not spared
    mobile.leave_call(130)
    report = uui.decode(uui.encode(sent(mobile, 135, 136)[0].report))
    assert (report.t_dur, report.t_rel) == ((0, 350) if spared else (300, 50))
    method = 0 if held is None else 3
    assert report.erec == (Erec(tuple(sorted(held or ())), method, 0, not spared) if erec else None)


@pytest.mark.parametrize(
    ("broadcast", "fields"), [((1, 2), Erec((1, 2), 3, 1, True)), ((4,), Erec((), 3, 2, True))]
)
def test_a_confirmation_tells_how_validation_went(broadcast, fields):
    mobile = registered((1, 2, 3), max_rand=0)  # table 10
    mobile.hear_broadcast(broadcast)
    mobile.hear_call(GC_REF, 2, 1)
    mobile.leave_call(2)
    assert mobile.poll(2)[0].report.erec == fields


@given(st.integers(), st.lists(st.sampled_from([None, *Answer]), min_size=5, max_size=5))
def test_a_radio_tries_five_times_at_most_while_t_rel_runs_on(seed, answers):
    mobile, attempts = registered((1,), seed=seed), []
    mobile.hear_call(GC_REF, 2, 0)
    for now in range(220):
        for attempt in mobile.poll(now):
            if answer := answers[len(attempts)]:
                mobile.confirmer.answered(attempt, answer, now)
            attempts.append(attempt)
    final = next((n for n, a in enumerate(answers, 1) if a in (Answer.ACK, Answer.NACK_2)), 5)
    assert [outcome for _, outcome in mobile.confirmer.recorder] == [
        ConfirmationResult(answers[final - 1], final)
    ]
    assert [a.report.t_rel for a in attempts] == [10 * a.at for a in attempts]
    assert len(attempts) == final
    assert attempts[0].at <= 30
    for (one, following), answer in zip(pairwise(attempts), answers, strict=False):
        assert 0 <= following.at - one.at - (1 if answer else 10) <= 30


def test_an_answer_after_t_ack_is_not_heard():
    mobile = registered((1,), max_rand=0)
    mobile.hear_call(GC_REF, 2, 0)
    mobile.confirmer.answered(*mobile.poll(0), Answer.ACK, 10)
    assert [attempt.number for attempt in mobile.poll(10)] == [2]


@given(st.integers(1, 15))
def test_ten_confirmations_wait_for_coverage_and_go_oldest_first(calls):
    mobile, confirmed = registered((1,), max_rand=0), []
    for n in range(calls):
        mobile.hear_call(f"{10000 + n}299", 2, n)
    mobile.camp(None, 20)
    assert sent(mobile, 20, 100) == []
    mobile.camp(CELL, 100)
    for now in range(100, 120):
        for attempt in mobile.poll(now):
            mobile.confirmer.answered(attempt, Answer.ACK, now)
            confirmed.append(attempt.report.gc_ref)
    assert confirmed == [f"{10000 + n}299" for n in range(min(calls, 10))]
