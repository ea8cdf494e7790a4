"""The pages of networks, areas and their history."""

from django.urls import path

from numbering.views import area_editing, areas, changes, networks

urlpatterns = [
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
