from django.apps import AppConfig


class StudiesConfig(AppConfig):
    name = "geolims.studies"
    label = "geolims_studies"  # a project that mounts geolims may have an app called studies
    document_modules = ["documents"]
