"""Pages under `/numbering/`."""

from django.urls import path

from numbering.views import (
    area_editing,
    area_files,
    areas,
    changes,
    crossings,
    international,
    networks,
    numbers,
    reservations,
)

CROSSING_PAGES = [
    path("crossings/", crossings.index, name="crossings"),
    path("crossings/add/", crossings.edit, name="crossing-add"),
    path("crossings/<int:pk>/", crossings.detail, name="crossing"),
    path("crossings/<int:pk>/edit/", crossings.edit, name="crossing-edit"),
    path("crossings/<int:pk>/delete/", crossings.delete, name="crossing-delete"),
]


INTERNATIONAL_PAGES = [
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


AREA_PAGES = [
    path("areas/", areas.areas, name="areas"),
    path("areas/add/", area_editing.add, name="area-add"),
    path("areas/<int:pk>/", areas.area, name="area"),
    path("areas/<int:pk>/edit/", area_editing.edit, name="area-edit"),
    path("areas/<int:pk>/delete/", area_editing.delete, name="area-delete"),
    path("networks/", networks.networks, name="networks"),
    path("networks/add/", networks.add, name="network-add"),
    path("networks/<int:pk>/", networks.network, name="network"),
    path("networks/<int:pk>/edit/", networks.edit, name="network-edit"),
    path("networks/<int:pk>/delete/", networks.delete, name="network-delete"),
    path("networks/<int:pk>/ours/", networks.make_ours, name="network-ours"),
    path("networks/<int:pk>/mscs/add/", networks.add_msc, name="msc-add"),
    path("networks/mscs/<int:pk>/", networks.edit_msc, name="msc-edit"),
    path("networks/mscs/<int:pk>/delete/", networks.delete_msc, name="msc-delete"),
    path("changes/", changes.changes, name="changes"),
]

AREA_FILE_PAGES = [
    path("areas/import/", area_files.import_areas, name="areas-import"),
    path("areas/register/", area_files.export_register, name="register-export"),
    path("areas/export/", area_files.export_areas, name="areas-export"),
    path("areas/exchange/", area_files.exchange, name="areas-exchange"),
]

NUMBER_PAGES = [
    path("numbers/", numbers.lookup, name="lookup"),
    path("codes/", numbers.codes, name="codes"),
    path("codes/new/", numbers.add_code, name="add_code"),
    path("codes/<int:pk>/", numbers.edit_code, name="edit_code"),
    path("codes/<int:pk>/delete/", numbers.delete_code, name="delete_code"),
]

app_name = "numbering"
urlpatterns = [*AREA_FILE_PAGES, *AREA_PAGES, *NUMBER_PAGES, *INTERNATIONAL_PAGES, *CROSSING_PAGES]
