from django.apps import AppConfig


class PlanConfig(AppConfig):
    name = "sectors.plan"

    def ready(self) -> None:
        from numbering import whole_check
        from sectors.plan.checks.finding import KINDS
        from sectors.plan.views import findings

        whole_check.further_codes.update(KINDS)
        whole_check.checking.connect(findings.of_the_draft)
        whole_check.areas_changing.connect(findings.of_an_area_edit)
