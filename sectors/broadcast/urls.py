"""Pages under `/broadcast/`."""

from django.urls import path

from sectors.broadcast.views import bscs, cells, preview, rollout, schedules

ROLLOUT_PAGES = [
    path("", rollout.rollout, name="rollout"),
    path("retry/", rollout.retry, name="retry"),
    path("cells/", cells.cell_list, name="cells"),
    path("cells/<int:cell_id>/", cells.cell_page, name="cell"),
    path("controllers/", bscs.bsc_list, name="controllers"),
    path("controllers/new/", bscs.bsc_form, name="controller-new"),
    path("controllers/<int:pk>/", bscs.bsc_form, name="controller"),
    path("controllers/<int:pk>/delete/", bscs.delete, name="controller-delete"),
]


SCHEDULE_PAGES = [
    path("schedules/", schedules.schedules, name="schedules"),
    path("schedules/add/", schedules.edit, name="schedule-add"),
    path("schedules/<int:pk>/", schedules.schedule, name="schedule"),
    path("schedules/<int:pk>/edit/", schedules.edit, name="schedule-edit"),
    path("schedules/<int:pk>/end/", schedules.end, name="schedule-end"),
    path("schedules/<int:pk>/delete/", schedules.delete, name="schedule-delete"),
    path("preview/", preview.preview, name="preview"),
]

app_name = "broadcast"
urlpatterns = [*ROLLOUT_PAGES, *SCHEDULE_PAGES]
