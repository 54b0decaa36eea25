from importlib import import_module

from django.apps import AppConfig


class LabelsConfig(AppConfig):
    name = "geolims.labels"
    label = "geolims_labels"  # a project that mounts geolims may have an app called labels

    def ready(self) -> None:
        import_module(f"{self.name}.documents")  # registers its kinds
