from django.urls import path

from sectors.broadcast.views import cells, controllers, rollout

urlpatterns = [
    path("", rollout.rollout, name="rollout"),
    path("retry/", rollout.retry, name="retry"),
    path("cells/", cells.cell_list, name="cells"),
    path("cells/<int:cell_id>/", cells.cell_page, name="cell"),
    path("controllers/", controllers.controller_list, name="controllers"),
    path("controllers/new/", controllers.controller_form, name="controller-new"),
    path("controllers/<int:pk>/", controllers.controller_form, name="controller"),
]
