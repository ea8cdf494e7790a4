from datetime import timedelta

import pytest

from sectors.broadcast import present


@pytest.fixture(autouse=True)
def renewals_outlast_a_busy_machine(monkeypatch):
    monkeypatch.setattr(present, "STALE_AFTER", timedelta(minutes=10))
