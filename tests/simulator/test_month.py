from collections import Counter
from datetime import UTC, datetime, timedelta
from random import Random

from django.utils import timezone

from acknowledgement_centre.analysis.statistics.figures import statistics
from acknowledgement_centre.analysis.statistics.period import Period
from acknowledgement_centre.calls.alarms.assessment import assess_due
from acknowledgement_centre.calls.models import Alarm, Call
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.evidence.chain import sealing
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator import seeding
from acknowledgement_centre.simulator.staging import month, storing
from tests.calls.interpreter.evidence import deliver
from tests.support.sealed import run


def test_real_data_gets_no_month(db):
    Purpose.objects.create(demo=False)
    assert not storing.store_month_once(Random(1))
    assert not Message.objects.exists()


def test_the_month_fills_the_statistics_and_raises_no_alarm(db, monkeypatch):
    start, played, play = datetime(2026, 3, 31, 12, tzinfo=UTC), [], month.played
    monkeypatch.setattr(month, "played", lambda *given: played.extend(play(*given)) or played)
    Purpose.objects.create(demo=True)
    with monkeypatch.context() as then:
        then.setattr(timezone, "now", lambda: start)
        seeding.seed()
        assert [storing.store_month_once(Random(1)) for _ in range(2)] == [True, False]
    deliver()
    assess_due(budget=600)

    found = statistics(Period(start.date() - timedelta(days=30), start.date()))
    real = [each.call for each in played if not each.test]
    assert (found.total.calls, found.test_calls) == (len(real), len(played) - len(real))
    assert (found.unassessed_calls, Alarm.objects.count()) == (0, 0)
    assert 0 < found.total.spared <= sum(len(call.declined) for call in real)
    assert found.total.stayed_out == 0  # every radio knew its sectors
    assert found.test_calls > 15
    assert found.total.late > 0
    assert found.total.never_came > 0
    assert len(found.areas) > 5
    assert found.radios[0]["msisdn"] == month.FAILING_RADIO
    assert found.loss_places[0]["radios"] > 1
    hours = Counter(call.started_at.hour for call in Call.objects.all())
    assert hours[7] + hours[17] > 3 * (hours[1] + hours[23])
    assert Message.objects.latest("received_at").received_at < start

    sealing.seal_pending()
    assert f"Intact: {Message.objects.count():,} message(s)" in run("verify_evidence")
