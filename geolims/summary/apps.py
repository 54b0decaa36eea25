from django.apps import AppConfig


class SummaryConfig(AppConfig):
    name = "geolims.summary"
    label = "geolims_summary"  # a project that mounts geolims may have an app called summary
    document_modules = ["documents"]
