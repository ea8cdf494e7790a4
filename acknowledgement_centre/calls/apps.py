from django.apps import AppConfig


class CallsConfig(AppConfig):
    name = "acknowledgement_centre.calls"

    def ready(self) -> None:
        from acknowledgement_centre.calls import backdating
        from sectors.plan.assumptions import assumption_changed

        assumption_changed.connect(backdating.reassess)
