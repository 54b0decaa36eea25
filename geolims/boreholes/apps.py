from importlib import import_module

from django.apps import AppConfig


class BoreholesConfig(AppConfig):
    name = "geolims.boreholes"
    label = "geolims_boreholes"  # a project that mounts geolims may have an app called boreholes

    def ready(self) -> None:
        import_module(f"{self.name}.documents")  # registers its kinds
