"""Pages under `/sectors/`."""

from django.urls import path

from sectors.plan.views import assumptions, draft, files, plans
from sectors.plan.views.map import map_page
from sectors.plan.views.proposal import proposal_page

PLAN_PAGES = [
    path("draft/", draft.draft_page, name="draft"),
    path("draft/proposal/", proposal_page, name="proposal"),
    path("plans/", plans.plans, name="plans"),
    path("plans/assumption/", assumptions.assumption_page, name="assumption"),
    path("plans/difference/", plans.compare, name="difference"),
    path("plans/rollback/", plans.roll_back, name="plan-rollback"),
    path("plans/<int:pk>/", plans.plan, name="plan"),
    path("plans/<int:pk>/cancel/", plans.cancel, name="plan-cancel"),
    path("plans/<int:pk>/restore/", plans.restore, name="plan-restore"),
]

FILE_PAGES = [
    path("import/<slug:kind>/", files.import_file, name="import"),
    path("import/<slug:kind>/undo/", files.undo_import, name="undo-import"),
    path("export/<slug:kind>/", files.export_file, name="export"),
]

app_name = "plan"
urlpatterns = [path("", map_page, name="map"), *FILE_PAGES, *PLAN_PAGES]
