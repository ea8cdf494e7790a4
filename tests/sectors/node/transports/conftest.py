import pytest
from django.utils import timezone

from ac_core.db import sql
from sectors.node.models import NetworkSettings, Update
from sectors.node.updates import wakeup


@pytest.fixture
def queue(db):
    """`queue(msisdn)` queues an update, which has two attempts of a second each."""
    NetworkSettings.objects.update_or_create(id=1, defaults={"retries": 1, "timeout": 1})

    def make(msisdn="31840000001", transport="http"):
        now = timezone.now()
        update = Update.objects.create(
            msisdn=msisdn, text="##214*EREC#", transport=transport, queued_at=now, due_at=now
        )
        sql.execute(wakeup.WAKE_SQL)
        return update

    return make
