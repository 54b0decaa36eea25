from django.apps import AppConfig


class BoreholesConfig(AppConfig):
    name = "geolims.boreholes"
    label = "geolims_boreholes"  # a project that mounts geolims may have an app called boreholes
    document_modules = ["documents"]
