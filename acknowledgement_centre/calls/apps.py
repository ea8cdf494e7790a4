from django.apps import AppConfig


class CallsConfig(AppConfig):
    name = "acknowledgement_centre.calls"

    def ready(self) -> None:
        from acknowledgement_centre.calls.alarms import review_queue
        from acknowledgement_centre.calls.interpreter import audit
        from acknowledgement_centre.evidence.records.verification import verifying
        from sectors.plan.assumptions import assumption_changed

        assumption_changed.connect(review_queue.reassess)
        verifying.connect(audit.check_all)
