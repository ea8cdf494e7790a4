from typing import Any

from django.apps import AppConfig


class BroadcastConfig(AppConfig):
    name = "sectors.broadcast"

    def ready(self) -> None:
        from sectors.plan.in_force import plan_published

        plan_published.connect(_roll_out)


def _roll_out(**kwargs: Any) -> None:
    from sectors.broadcast.reconcile.wakeup import wake

    wake()
