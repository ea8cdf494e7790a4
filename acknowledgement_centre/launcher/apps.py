from importlib import import_module

from django.apps import AppConfig


class LauncherConfig(AppConfig):
    name = "acknowledgement_centre.launcher"

    def ready(self) -> None:
        import_module("acknowledgement_centre.celery")  # so that `shared_task` finds our broker
