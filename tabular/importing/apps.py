from django.apps import AppConfig


class ImportingConfig(AppConfig):
    name = "tabular.importing"
    label = "tabular"
