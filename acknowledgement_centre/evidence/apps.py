from django.apps import AppConfig
from django.db.models.signals import post_migrate


class EvidenceConfig(AppConfig):
    name = "acknowledgement_centre.evidence"

    def ready(self) -> None:
        from acknowledgement_centre.evidence.records import enrolment

        post_migrate.connect(enrolment.enrol, sender=self)
