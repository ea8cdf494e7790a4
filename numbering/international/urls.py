from django.urls import path

from numbering.views import international, reservations

urlpatterns = [
    path("international/", international.amnis, name="amnis"),
    path("international/amnis/apply/", international.apply_amnis, name="amnis-apply"),
    path("international/allocate/", international.allocate, name="allocate"),
    path("international/reservations/", reservations.index, name="reservations"),
    path("international/reservations/add/", reservations.edit, name="reservation-add"),
    path("international/reservations/<int:pk>/", reservations.edit, name="reservation-edit"),
    path(
        "international/reservations/<int:pk>/delete/",
        reservations.delete,
        name="reservation-delete",
    ),
    path("plan-check/", international.plan_check, name="plan-check"),
    path("areas/<int:pk>/data-sheets/<int:network>/", international.data_sheet, name="data-sheet"),
]
