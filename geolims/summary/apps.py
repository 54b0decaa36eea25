from importlib import import_module

from django.apps import AppConfig


class SummaryConfig(AppConfig):
    name = "geolims.summary"
    label = "geolims_summary"  # a project that mounts geolims may have an app called summary

    def ready(self) -> None:
        import_module(f"{self.name}.documents")  # registers its kinds
