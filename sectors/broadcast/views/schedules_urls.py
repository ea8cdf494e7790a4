from django.urls import path

from sectors.broadcast.views import preview, schedules

urlpatterns = [
    path("schedules/", schedules.schedules, name="schedules"),
    path("schedules/add/", schedules.edit, name="schedule-add"),
    path("schedules/<int:pk>/", schedules.schedule, name="schedule"),
    path("schedules/<int:pk>/edit/", schedules.edit, name="schedule-edit"),
    path("schedules/<int:pk>/end/", schedules.end, name="schedule-end"),
    path("schedules/<int:pk>/delete/", schedules.delete, name="schedule-delete"),
    path("preview/", preview.preview, name="preview"),
]
