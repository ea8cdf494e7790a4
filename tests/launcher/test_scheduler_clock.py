from datetime import UTC, datetime, timedelta

from celery import Celery

from acknowledgement_centre.launcher.management.commands.serve_tasks import DueAtStart


def test_a_step_back_of_the_clock_does_not_hold_up_scheduled_tasks():
    app = Celery(set_as_current=False, broker="memory://")
    app.conf.update(beat_schedule={"seal": {"task": "seal", "schedule": 600}}, result_expires=None)
    scheduler, sent = DueAtStart(app), []
    scheduler.apply_entry = lambda entry, producer: sent.append(entry.task)
    scheduler.tick()
    scheduler.tick()
    assert sent == ["seal"]

    scheduler.schedule["seal"].last_run_at = datetime.now(UTC) + timedelta(hours=1)
    scheduler.tick()
    assert sent == ["seal", "seal"]
