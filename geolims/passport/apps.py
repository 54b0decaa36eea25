from importlib import import_module

from django.apps import AppConfig


class PassportConfig(AppConfig):
    name = "geolims.passport"
    label = "geolims_passport"  # a project that mounts geolims may have an app called passport

    def ready(self) -> None:
        import_module(f"{self.name}.documents")  # registers its kinds
