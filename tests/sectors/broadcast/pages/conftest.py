from datetime import timedelta

import pytest

from sectors.broadcast import current_state


@pytest.fixture(autouse=True)
def renewals_outlast_a_busy_machine(monkeypatch):
    monkeypatch.setattr(current_state, "STALE_AFTER", timedelta(minutes=10))
