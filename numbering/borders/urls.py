from django.urls import path

from numbering.views import crossings

urlpatterns = [
    path("crossings/", crossings.index, name="crossings"),
    path("crossings/add/", crossings.edit, name="crossing-add"),
    path("crossings/<int:pk>/", crossings.detail, name="crossing"),
    path("crossings/<int:pk>/edit/", crossings.edit, name="crossing-edit"),
    path("crossings/<int:pk>/delete/", crossings.delete, name="crossing-delete"),
]
