from datetime import timedelta

import pytest
from django.utils import timezone

from sectors.node.models import Subscription
from sectors.plan.models import Plan, Publication
from tests.sectors.node.positions.ground import parallel_lines


@pytest.fixture
def put_in_force(db):
    def publish(content, at=None):
        now = timezone.now()
        plan = Plan.objects.create(
            id=Plan.objects.count() + 1,
            created_at=now,
            digest=str(hash(repr(content))),
            sector_count=len(content.sectors),
            cell_count=len(content.cells),
            content=content.to_json(),
        )
        return Publication.objects.create(plan=plan, effective_at=at or now, created_at=now)

    return publish


@pytest.fixture
def radio(put_in_force):
    """The MSISDN of a radio that uses eREC, under the plan of parallel lines."""
    put_in_force(parallel_lines())
    Subscription.objects.create(msisdn="3184001", since=timezone.now() - timedelta(hours=1))
    return "3184001"
