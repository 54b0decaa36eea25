from importlib import import_module

from django.apps import AppConfig


class StudiesConfig(AppConfig):
    name = "geolims.studies"
    label = "geolims_studies"  # a project that mounts geolims may have an app called studies

    def ready(self) -> None:
        import_module(f"{self.name}.documents")  # registers its kinds
